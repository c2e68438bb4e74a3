"""Sheet 4.5: capture frequencies."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from capteach import multiple
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def hedgehogs(random: Stream) -> Iterator[Question]:
    f = np.array([random.randint(low, high) for low, high in ((62, 76), (18, 23), (6, 10), (2, 5), (1, 3))])
    r, n = f.sum(), f @ np.arange(1, 6)
    given = {"frequencies": f.tolist()}
    yield Number(
        name="totals",
        given=given,
        answer=[r, n],
        slips={
            "Those are the right numbers in the wrong order.": [n, r],
            "The second number counts only recaptures. Include each hedgehog's first capture.": [r, n - r],
        },
        hints=["The list counts hedgehogs.", "A hedgehog in the third class accounts for three captures."],
        moral="The binomial and geometric estimates use nothing from the list but these two totals.",
    )
    yield Number(
        name="geometric",
        given=given,
        answer=r * n / (n - r),
        within=3,  # so that rounding Q, or correcting it for bias as the package does, is accepted
        slips={
            "That is the zero bar alone. Add the hedgehogs that were seen.": r * r / (n - r),
            "That multiplies by Q. Those seen are a share Q of the population, so divide.": r * (n - r) / n,
            "That divides by the share of captures that were firsts. Q is the share that were recaptures.": n,
        },
        hints=["Q is the share of all the captures that were recaptures.", "Divide the number seen by Q."],
        moral="Under this model more than half of the hedgehogs were never found.",
    )


def function(random: Stream) -> Iterator[Question]:
    seen = random.randint(40, 60, 3)
    yield Function(
        name="next-guess",
        cases=[(r + 10, r, r + random.randint(15, 30), s) for r, s in zip(seen, (4, 6, 9), strict=True)],
        answer=lambda guess, r, n, s: r / (1 - (1 - n / (s * guess)) ** s),
        slips={
            "That divides by the chance of never being caught. Use the chance of being seen.": (
                lambda guess, r, n, s: r / (1 - n / (s * guess)) ** s
            ),
            "That divides by the chance of capture on one occasion, not in the whole study.": (
                lambda guess, r, n, s: r / (n / (s * guess))
            ),
            "Work out p from all the captures, not from the animals seen.": (
                lambda guess, r, n, s: r / (1 - (1 - r / (s * guess)) ** s)
            ),
        },
        hints=[
            "There were guess * occasions opportunities for a capture. What share of them came off?",
            "An animal is seen unless it is missed on every occasion.",
        ],
        moral="Repeated until it settles, this step gives the truncated binomial estimate.",
    )


def mice(random: Stream) -> Iterator[Question]:
    size, nights = random.randint(260, 400), random.randint(12, 16)
    f = np.round(size * stats.betabinom.pmf(np.arange(1, 9), nights, 1, random.uniform(8, 10))).astype(int)
    given = {"frequencies": f.tolist(), "nights": nights}
    binomial, geometric = multiple.truncated_binomial(f, nights), multiple.truncated_geometric(f, nights)
    yield Number(
        name="unseen",
        given=given,
        answer=[binomial.unseen, geometric.unseen],
        slips={
            "Those are whole populations. Take off the mice that were seen.": [
                binomial.value,
                geometric.value,
            ],
            "The list is shorter than the study. Pass the number of nights as occasions.": [
                multiple.truncated_binomial(f).unseen,
                multiple.truncated_geometric(f).unseen,
            ],
            "Give the binomial model's number first.": [geometric.unseen, binomial.unseen],
        },
        hints=["Each function takes the frequencies and the occasions.", "Each result has an .unseen."],
        moral="The same mice give zero bars that differ several times over.",
    )
    yield Pick(
        name="rejected",
        given=given,
        answer="binomial",
        slips={
            "It is a small p-value that counts against a model.": "geometric",
            "One of the two p-values is well above 0.05.": "both",
            "One of the two p-values is far below 0.05.": "neither",
        },
        hints=["Print each result's .fit, and compare its p-value with 0.05."],
        moral="That rules out equal catchability. It does not prove the geometric model's zero bar.",
    )


def report(random: Stream) -> Iterator[Question]:
    size, p = random.randint(150, 260), random.uniform(0.27, 0.33)
    f = np.round(size * stats.binom.pmf(np.arange(1, 11), 10, p)).astype(int)
    yield Pick(
        name="review",
        given={"frequencies": f.tolist(), "published": round(multiple.truncated_geometric(f).value)},
        answer="too high",
        slips={
            "The geometric model needs every bar to be lower than the last. Are these? "
            "Test its fit.": "sound",
            "Unequal catchability makes the binomial estimate too low, but these turtles show no sign of "
            "it, and the authors used the geometric model.": "too low",
        },
        hints=["Test the fit of the geometric model, and then of the binomial."],
        moral="The bars rise before they fall, as they do when animals are alike. The geometric model "
        "has invented a crowd of shy turtles.",
    )


def design(random: Stream) -> Iterator[Question]:
    chance, wanted = random.randint(30, 71) / 1000, [0.6, 0.7, 0.8][random.randint(3)]
    days = int(np.ceil(np.log(1 - wanted) / np.log(1 - chance)))
    yield Number(
        name="days",
        given={"chance": chance, "wanted": wanted},
        answer=days,
        within=0.1,
        slips={
            "That is one day short of the share wanted.": days - 1,
            "That adds up the daily chances, which counts an animal again each time it is caught.": np.ceil(
                wanted / chance - 1e-9
            ),
        },
        hints=[
            "A shy animal is missed on all of s days with chance (1 - chance) ** s.",
            "Try s = 1, 2, 3, ...",
        ],
        moral="Doubling their daily chance, with better bait or more traps, would about halve the time.",
    )


PARTS = (hedgehogs, function, mice, report, design)
