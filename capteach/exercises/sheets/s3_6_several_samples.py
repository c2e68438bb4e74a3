"""Sheet 3.6: combining several second samples."""

from collections.abc import Iterator

import numpy as np

from capteach import single
from capteach.core.randomness import Stream
from capteach.core.results import t_limits
from capteach.exercises.questions import Function, Number, Pick, Question


def deer(random: Stream) -> Iterator[Question]:
    marked = random.randint(30, 42)
    # The thinnest count is also the poorest in marks, so that averaging and pooling part company.
    caught = [random.randint(*span) for span in ((70, 85), (30, 38), (90, 105), (55, 65))]
    recaptured = [random.randint(*span) for span in ((19, 24), (4, 7), (27, 33), (13, 17))]
    study = {"marked": marked, "caught": caught, "recaptured": recaptured}
    averaged = single.mean_of_repeats(marked, caught, recaptured)
    mean, sd, n2, m = averaged.value, averaged.sd, sum(caught), sum(recaptured)
    pooled = single.bailey(marked, n2, m).value
    yield Number(
        name="mean",
        given=study,
        answer=mean,
        within=1.0,
        slips={
            "That pools the counts. Make an estimate from each evening first, then average the four.": marked
            * n2
            / m,
            "That is the sum of the four estimates. Divide by four.": 4 * mean,
        },
        hints=["Each evening's estimate is marked * caught / recaptured."],
        moral=f"The evenings ran from {averaged.each.min():.0f} to {averaged.each.max():.0f}, and the "
        f"highest came from the smallest count.",
    )
    yield Number(
        name="interval",
        given=study,
        answer=tuple(t_limits(mean, sd**2 / 4, 3, 0.95)),
        within=1.5,
        slips={
            "That uses 1.96. With only four evenings you need the t multiplier.": tuple(
                averaged.interval(method="wald")
            ),
            # A wrong df and a wrong divisor happen to shorten the margin alike, so they share a reply.
            "A 4 has crept in where 3 belongs. Four evenings have three degrees of freedom, and the "
            "standard deviation needs ddof=1.": t_limits(mean, sd**2 / 4, 4, 0.95),
            "Divide the standard deviation by the square root of the number of evenings.": t_limits(
                mean, sd**2, 3, 0.95
            ),
        },
        hints=[
            "The margin is the t multiplier times the standard deviation, divided by the square root of 4.",
            "The multiplier is stats.t(df=3).ppf(0.975), and the standard deviation is .std(ddof=1).",
        ],
        moral="With four samples the multiplier is 3.18, so the interval is over 60% wider than 1.96 "
        "would make it.",
    )
    yield Number(
        name="pooled",
        given=study,
        answer=pooled,
        slips={
            "That is Petersen's formula on the totals. Bailey adds one to the sightings and to the "
            "recaptures.": marked * n2 / m,
            "That is Chapman's formula, which is for a sample of different animals. Here the recaptures "
            "outnumber the marks.": (marked + 1) * (n2 + 1) / (m + 1) - 1,
            "The same deer wore the collars on every evening, so count them once.": 4 * pooled,
        },
        hints=[
            "Add up the sightings, and the collared sightings. Can one deer be in those totals twice?",
            "Use Bailey's formula on the totals.",
        ],
        moral=f"There were {m} sightings of {marked} collars, so the model is binomial. Averaging gave "
        f"{mean - pooled:.0f} more deer.",
    )


def _plots(random: Stream) -> tuple[np.ndarray, np.ndarray]:
    count = random.randint(4, 8)
    caught = random.randint(25, 70, count)
    return caught, np.rint(caught * random.permutation(np.linspace(0.1, 0.5, count))).astype(int)


def _relative_error(caught: np.ndarray, recaptured: np.ndarray) -> float:
    result = single.pooled_areas(recaptured.sum(), caught, recaptured, variance="between-areas")
    return float(result.se / result.value)


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="relative-error",
        cases=[_plots(random) for _ in range(3)],
        answer=_relative_error,
        within=0.001,
        slips={
            "Use ddof=1 in the standard deviation.": lambda n, m: (
                _relative_error(n, m) * np.sqrt(1 - 1 / n.size)
            ),
            "You have the error of the mean count in a plot, so divide it by the mean recaptures, "
            "not by their total.": lambda n, m: _relative_error(n, m) / n.size,
            "That is the scatter of the recaptures themselves. First subtract what each plot's "
            "catch predicts.": lambda n, m: np.sqrt(n.size) * m.std(ddof=1) / m.sum(),
            "That is the error in the total recaptures. Divide by that total.": lambda n, m: (
                _relative_error(n, m) * m.sum()
            ),
        },
        hints=[
            "A plot's surplus is its recaptures less the pooled share times its catch.",
            "Divide the surpluses' standard deviation by np.sqrt(len(caught)), and then by the mean "
            "recaptures in a plot.",
        ],
        moral="Multiply that by the estimate, and you have a standard error that allows for patchy marks.",
    )


def shore(random: Stream) -> Iterator[Question]:
    caught = random.randint(50, 80, 8)
    recaptured = np.rint(caught * random.permutation(np.linspace(0.05, 0.5, 8))).astype(int)
    marked, areas = 10 * random.randint(150, 220), random.randint(24, 36)
    result = single.pooled_areas(marked, caught, recaptured, areas=areas)
    yield Number(
        name="patchy",
        given={
            "marked": marked,
            "areas": areas,
            "caught": caught.tolist(),
            "recaptured": recaptured.tolist(),
        },
        answer=result.se,
        within=5.0,
        slips={
            "That is the binomial standard error. Test whether the strips have the same "
            "marked share.": single.pooled_areas(marked, caught, recaptured, variance="binomial").se,
            "Tell the function how many strips there are in all: you searched a fair part "
            "of the shore.": single.pooled_areas(marked, caught, recaptured).se,
            "That is the estimate. Give its .se.": result.value,
        },
        hints=["Use single.pooled_areas, with areas= and its default variance."],
        moral="The marks are patchy, and the binomial formula would have claimed far too small an error.",
    )


_SHARES = {
    "steady": (0.10, 0.105, 0.095, 0.10, 0.095, 0.105, 0.10, 0.10),
    "scattered": (0.14, 0.05, 0.07, 0.15, 0.15, 0.06, 0.05, 0.14),
    "drifting": (0.15, 0.13, 0.125, 0.10, 0.095, 0.07, 0.065, 0.05),
}
_REPLIES = {
    "steady": "Run the test of equal shares: these weeks differ by more than luck allows.",
    "scattered": "That would need weeks that differ, but in no order. Run both tests, and look at "
    "the shares.",
    "drifting": "Run the trend test: these shares do not move in one direction.",
}
_MORALS = {
    "steady": "The weeks may be pooled, though their agreement cannot rule out a fault that they all share.",
    "scattered": "Pool for the estimate, but take the interval from the scatter, as single.paloheimo does.",
    "drifting": "Something is diluting or removing the tags, and the pooled estimate would be too high.",
}


def fishery(random: Stream) -> Iterator[Question]:
    pattern = list(_SHARES)[random.randint(3)]
    caught = 10 * random.randint(40, 60, 8)
    recaptured = np.rint(caught * np.array(_SHARES[pattern])).astype(int)
    yield Pick(
        name="diagnose",
        given={"caught": caught.tolist(), "recaptured": recaptured.tolist()},
        answer=pattern,
        slips={reply: other for other, reply in _REPLIES.items() if other != pattern},
        hints=["Use single.mark_ratio_trend_test first, and then single.equal_mark_ratios_test."],
        moral=_MORALS[pattern],
    )


def design(random: Stream) -> Iterator[Question]:
    sd, samples = random.randint(30, 60), np.arange(2, 100)
    widths = single.projected_width(sd, samples)
    place = random.randint(6, 14)
    wanted = int(np.ceil(widths[place]))
    yield Number(
        name="design",
        given={"sd": sd, "width": wanted},
        answer=samples[widths <= wanted][0],
        within=0.01,
        slips={
            "That is the answer for a multiplier of 1.96. The t multiplier is larger.": np.ceil(
                (2 * 1.96 * sd / wanted) ** 2
            ),
            "The width is the whole interval, which is twice the margin.": samples[widths <= 2 * wanted][0],
        },
        hints=["Try single.projected_width(plan.sd, evenings) for more and more evenings."],
        moral="That narrows the luck of the counting. It does nothing about the luck of which deer "
        "were collared.",
    )


PARTS = (deer, function, shore, fishery, design)
