"""Sheet 5.2: removal with more than two passes."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from capteach import removal
from capteach.core.arrays import Floats
from capteach.core.census import before
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def _falling(random: Stream) -> list[int]:
    return [random.randint(85, 110), random.randint(52, 64), random.randint(28, 38)]


def bullheads(random: Stream) -> Iterator[Question]:
    catches, size = _falling(random), 10 * random.randint(24, 30)
    c = np.array(catches)
    yield Number(
        name="best-p",
        given={"catches": catches, "trial": size},
        answer=c.sum() / (size - before(c)).sum(),
        within=0.001,
        slips={
            "That is the share caught in all three passes together. A fish that escapes is tried "
            "again.": c.sum() / size,
            "That gives every pass the whole population. Fish already removed cannot be tried.": c.sum()
            / (3 * size),
            "Count the fish present before each pass, not after it.": c.sum() / (size - c.cumsum()).sum(),
        },
        hints=[
            "Write down how many fish were there at the start of each pass.",
            "Those three numbers add up to the tries. Divide the total catch by that.",
        ],
        moral="A larger trial population would have more tries for the same catch, and so a smaller p.",
    )


def _frozen(population: int, catches: Floats, p: float) -> float:
    return stats.binom.logpmf(catches, population - before(catches), p).sum()


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="frozen",
        cases=[(10 * random.randint(24, 30), np.array(_falling(random)), p) for p in (0.3, 0.4, 0.5)],
        answer=_frozen,
        within=0.01,
        slips={
            "That chooses the best p for the population, which is the profile. Use the p that is "
            "given.": lambda size, c, p: _frozen(size, c, c.sum() / (size - before(c)).sum()),
            "That fishes the whole population on every pass. Take off the earlier "
            "catches.": lambda size, c, p: stats.binom.logpmf(c, size, p).sum(),
            "That adds the chances themselves. Add their logarithms, from logpmf.": lambda size, c, p: (
                stats.binom.pmf(c, size - before(c), p).sum()
            ),
        },
        hints=[
            "np.cumsum(catches) - catches is the number removed before each pass.",
            "stats.binom.logpmf takes the successes, the tries and p. Add up what it returns.",
        ],
        moral="One line separates this from the profile: here p cannot move to suit the population.",
    )


def report(random: Stream) -> Iterator[Question]:
    catches = _falling(random)
    fit = removal.mle(catches)
    frozen = fit.interval(method="fixed-p")
    yield Number(
        name="interval",
        given={"catches": catches, "published": [round(limit) for limit in frozen]},
        answer=tuple(fit.interval()),
        slips={
            "That is the published interval, with p frozen at its estimate.": tuple(frozen),
            "That is the estimate plus or minus 1.96 standard errors. The profile interval leans to the "
            "right.": tuple(fit.interval(method="wald")),
        },
        hints=["The default interval of removal.mle lets p vary.", "Its limits are .lower and .upper."],
        moral="The published interval left out the uncertainty in p, and most of all the large "
        "populations that a smaller p would allow.",
    )


def level(random: Stream) -> Iterator[Question]:
    first = random.randint(14, 30)
    catches = [first, first + random.randint(-2, 3), first - random.randint(1, 3)]
    yield Pick(
        name="level",
        given={"catches": catches},
        answer="a lower limit only",
        slips={
            "The curve has a peak, but look at the interval: far larger populations do almost as "
            "well.": "the peak of the likelihood",
            "That method gives a finite number whatever the catches. It cannot add information that they "
            "lack.": "carle and strub",
            "The catches do rule out the smallest populations, and that is worth "
            "reporting.": "nothing at all",
        },
        hints=["Look at the interval from removal.mle before you look at its estimate."],
        moral="The profile interval has no upper end, so its lower end is all that these catches give.",
    )


def charr(random: Stream) -> Iterator[Question]:
    catches = [random.randint(*span) for span in ((260, 300), (84, 94), (56, 64), (36, 43))]
    yield Number(
        name="first-pass",
        given={"catches": catches},
        answer=removal.schnute(catches).value,
        within=1,
        slips={
            "That assumes one p for every pass, which the first-pass test rejects.": removal.mle(
                catches
            ).value,
            "That is the total catch. Some charr are still in the stream.": sum(catches),
            "That counts only the charr that the first pass left behind.": removal.mle(catches[1:]).value,
        },
        hints=["Run removal.first_pass_test, and read its p-value.", "removal.schnute frees the first pass."],
        moral="The large first catch made the fall look steep, so one p for all passes gave too few charr.",
    )


def design(random: Stream) -> Iterator[Question]:
    size, p, passes = 50 * random.randint(8, 20), random.randint(25, 36) / 100, random.randint(4, 7)
    errors = [removal.forecast_variance(size, p, k) ** 0.5 for k in (passes - 1, passes)]
    yield Number(
        name="passes",
        given={"population": size, "p": p, "wanted": round(sum(errors) / 2)},
        answer=passes,
        within=0.1,
        slips={
            "That is one pass short: its standard error is above the one wanted.": passes - 1,
            "That is enough, but fewer passes would do.": passes + 1,
        },
        hints=[
            "removal.forecast_variance(population, p, passes) is a variance. Take its square root.",
            "Start with two passes, and add one at a time.",
        ],
        moral=f"With p raised by 0.1, the same passes would give a standard error of "
        f"{removal.forecast_variance(size, p + 0.1, passes) ** 0.5:.0f} in place of {errors[1]:.0f}.",
    )


PARTS = (bullheads, function, report, level, charr, design)
