"""Sheet 2.2: priors, posteriors and credible intervals."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import stats

from capteach import single
from capteach.core.arrays import Floats
from capteach.core.randomness import Stream
from capteach.core.results import Estimate
from capteach.exercises.questions import Function, Number, Pick, Question

_SIZES = np.arange(5, 10_001, 5)


def _rough_idea(guess: float, factor: float) -> Floats:
    return np.asarray(stats.lognorm.pdf(_SIZES, math.log(factor) / 1.96, scale=guess))


def _posterior(guess: float, factor: float, study: dict[str, int]) -> Estimate:
    return single.grid_posterior(_SIZES, _rough_idea(guess, factor), **study)


def voles(random: Stream) -> Iterator[Question]:
    sizes = [100, 200, 400]
    small, large = random.randint(50, 61), random.randint(10, 16)
    prior = np.array([small, 100 - small - large, large]) / 100
    marked, caught = random.randint(28, 33), random.randint(26, 30)
    likelihood = stats.hypergeom.pmf(4, sizes, marked, caught).round(3)
    product = prior * likelihood
    yield Number(
        name="three-sizes",
        given={"sizes": sizes, "prior": prior.tolist(), "likelihood": likelihood.tolist()},
        answer=product[1] / product.sum(),
        within=0.006,
        slips={
            "That is prior times likelihood. Now divide by the total of all three products.": product[1],
            "That rescales the likelihoods alone. Multiply each by its prior first.": likelihood[1]
            / likelihood.sum(),
            "That is the chance before the trapping. Bring in the likelihood.": prior[1],
            "That is a percentage. Give the chance as a number from 0 to 1.": 100
            * product[1]
            / product.sum(),
        },
        hints=[
            "Multiply each size's prior by its likelihood.",
            "What share of the total of the three products belongs to 200 voles?",
        ],
        moral="The ecologist favoured 100 voles beforehand. The catch has made 200 the favourite.",
    )


def function(random: Stream) -> Iterator[Question]:
    def case(length: int) -> tuple[np.ndarray, ...]:
        sizes = 100.0 * np.cumsum(random.randint(2, 6, length))
        weights = np.sort(random.choice(np.arange(1, 12), length, replace=False))[::-1]
        return sizes, weights / weights.sum(), np.cumsum(random.randint(2, 6, length)) / 100

    yield Function(
        name="posterior-mean",
        cases=[case(length) for length in (3, 4, 5)],
        answer=lambda sizes, prior, likelihood: np.average(sizes, weights=prior * likelihood),
        slips={
            "Rescale the products so that they add up to 1, before you use them as chances.": (
                lambda sizes, prior, likelihood: np.sum(sizes * prior * likelihood)
            ),
            "That is the mean of the prior. The likelihood has not been used.": (
                lambda sizes, prior, likelihood: np.sum(sizes * prior)
            ),
            "That leaves out the prior, as though every size had been equally likely.": (
                lambda sizes, prior, likelihood: np.average(sizes, weights=likelihood)
            ),
        },
        hints=[
            "The posterior is prior * likelihood, divided by its own sum.",
            "The mean is the sum of each size times its posterior chance.",
        ],
        moral="Nothing in it is about two samples: it serves any study whose likelihood you can write down.",
    )


def terrapins(random: Stream) -> Iterator[Question]:
    study = {
        "marked": random.randint(60, 80),
        "caught": random.randint(50, 70),
        "recaptured": random.randint(4, 7),
    }
    n1, n2, m = study.values()
    guess, factor = 50 * random.randint(12, 19), 2
    result, alone = _posterior(guess, factor, study), single.petersen(**study).interval()
    yield Number(
        name="credible",
        given={"guess": guess, "factor": factor, **study},
        answer=tuple(result.interval()),
        within=10.0,
        slips={
            "That is the prior's own range. Update it with the counts.": (guess / factor, guess * factor),
            "That is the confidence interval, which makes no use of last year's survey.": tuple(alone),
            "That is a 90% interval. Leave 2.5% on each side.": tuple(result.interval(0.9)),
            "That is Gaskell and Parr's prior. Use the one from last year's survey.": tuple(
                single.gaskell_parr(**study).interval()
            ),
        },
        hints=[
            "rough_idea(terrapins.guess, terrapins.factor) gives the prior.",
            "Hand sizes, the prior and the three counts to single.grid_posterior, and ask for .interval().",
        ],
        moral=f"The counts alone give {alone}. With so few recaptures, even a loose prior reins in the top.",
    )
    yield Number(
        name="gaskell-parr",
        given=study,
        answer=single.gaskell_parr(**study).value,
        slips={
            "That is Petersen's estimate. The posterior mean has a smaller divisor.": n1 * n2 / m,
            "That is the mean for a flat prior, a = 0.": single.gaskell_parr(**study, power=0).value,
            "That is the mean for a = 2.": single.gaskell_parr(**study, power=2).value,
            "That is the posterior's peak. Its mean lies further out.": single.gaskell_parr(**study).mode,
            "Put brackets round the whole divisor: Python divides before it subtracts.": n1 * n2 / m - 1,
        },
        hints=["Equal weight for every doubling is the power a = 1.", "Take one from the recaptures."],
        moral=f"It is {1 / (m - 1):.0%} above Petersen's estimate, which itself tends to run high.",
    )


def consultant(random: Stream) -> Iterator[Question]:
    study = {
        "marked": random.randint(180, 220),
        "caught": random.randint(180, 220),
        "recaptured": random.randint(18, 23),
    }
    counts = single.petersen(**study)
    answer, ratio = (("too low", 0.4), ("too high", 2.5))[random.randint(2)]
    guess, factor = 50 * round(ratio * counts.value / 50), 1.1
    result = _posterior(guess, factor, study)
    yield Pick(
        name="conflict",
        given={"guess": guess, "factor": factor, **study},
        answer=answer,
        slips={
            "A narrow interval shows only that the prior was narrow. Where do the counts alone put the "
            "population?": "sound",
            "It is the other way round. Set the credible interval beside the one from the counts alone.": (
                "too high" if answer == "too low" else "too low"
            ),
        },
        hints=[
            "Find the consultant's interval with single.grid_posterior.",
            "Compare it with the interval from single.petersen, which uses no prior.",
        ],
        moral=f"The consultant reports {result.interval()}, and the counts alone give {counts.interval()}. "
        f"That prior is worth over 400 recaptures, against the study's {study['recaptured']}.",
    )


def design(random: Stream) -> Iterator[Question]:
    guess, marked = 100 * random.randint(60, 90), 10 * random.randint(40, 50)
    factor = (1.3, 1.4, 1.5)[random.randint(3)]
    worth = (1.96 / math.log(factor)) ** 2
    yield Number(
        name="design",
        given={"guess": guess, "factor": factor, "marked": marked},
        answer=3 * worth * guess / marked,
        within=1.5 * guess / marked + 5,  # the worth to whole recaptures, and the catch to tens
        slips={
            "That is the number of recaptures you need. How large a catch will hold that many?": 3 * worth,
            "That catch would only equal the prior. It should count three times as much.": worth
            * guess
            / marked,
            "Square the ratio to get the prior's worth in recaptures.": 3 * math.sqrt(worth) * guess / marked,
            "Use the natural logarithm, np.log, and not the one to base 10.": (
                3 * (1.96 / math.log10(factor)) ** 2 * guess / marked
            ),
        },
        hints=[
            "The prior is worth (1.96 / np.log(factor)) ** 2 recaptures. You need three times that.",
            "If the guess is right, a share marked / guess of the catch will be recaptures.",
        ],
        moral=f"The prior is worth about {worth:.0f} recaptures, and will have about a quarter of the say.",
    )


PARTS = (voles, function, terrapins, consultant, design)
