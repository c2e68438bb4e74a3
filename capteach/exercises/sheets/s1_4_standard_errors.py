"""Sheet 1.4: standard errors of means, and the delta method."""

import math
from collections.abc import Iterator

import numpy as np

from capteach import basics
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def voles(random: Stream) -> Iterator[Question]:
    offsets = np.array([-60, -20, 20, 60]) + random.randint(-15, 16, size=4)
    estimates = random.randint(220, 340) + random.permutation(offsets)
    given = {"estimates": tuple(estimates.tolist())}
    mean = basics.unweighted_mean(estimates)

    def limits(margin: float) -> tuple[float, float]:
        return mean.value - margin, mean.value + margin

    yield Number(
        name="mean-error",
        given=given,
        answer=mean.se,
        slips={
            "That is the standard deviation of one night's estimate. The mean of four is steadier.": 2
            * mean.se,
            "That is the variance. Take its square root.": mean.variance,
            "Four estimates leave three degrees of freedom: divide by 4 times 3, "
            "not 4 times 4.": estimates.std() / 2,
        },
        hints=[
            "Add up the squared distances of the estimates from their mean.",
            "Divide that by s (s - 1), and take the square root.",
        ],
        moral="With four estimates, the mean has half the standard error of a single one.",
    )
    yield Number(
        name="interval",
        given=given,
        answer=tuple(mean.interval()),
        within=3.0,  # allows for a standard error rounded to the nearest vole
        slips={
            "That uses 1.96, which ignores the doubt in a standard error from four values. Use t.": limits(
                1.96 * mean.se
            ),
            "That uses t on four degrees of freedom. Four estimates leave three.": limits(2.776 * mean.se),
            "That is one standard error either side. Multiply it by t first.": limits(mean.se),
        },
        hints=[
            "stats.t.ppf(0.975, df) gives the multiplier.",
            "df is one less than the number of estimates.",
        ],
        moral="With three degrees of freedom the multiplier is 3.18. Few repeats make a wide interval.",
    )


def weights(random: Stream) -> Iterator[Question]:
    def case(size: int) -> tuple[np.ndarray, np.ndarray]:
        return 60 + 9 * random.permutation(20)[:size], 10 + 7 * random.permutation(12)[:size]

    # The last case is lopsided for every id, so that weighting always matters.
    cases = [case(4), case(6), (np.array([100, 110, 190]), np.array([0.6, 0.5, 0.1]))]
    yield Function(
        name="weighted-error",
        cases=cases,
        answer=lambda x, w: basics.weighted_mean(x, w).se,
        within=0.05,
        slips={
            "That is the variance. Take its square root.": lambda x, w: basics.weighted_mean(x, w).variance,
            "That ignores the weights.": lambda x, w: basics.unweighted_mean(x).se,
            "s is the number of estimates, not the sum of the weights. Your answer would change if every "
            "weight were doubled.": lambda x, w: (
                basics.weighted_mean(x, w).se * np.sqrt((len(x) - 1) / (w.sum() - 1))
            ),
            "Divide by s - 1, not by s.": lambda x, w: (
                basics.weighted_mean(x, w).se * np.sqrt(1 - 1 / len(x))
            ),
        },
        hints=[
            "Square each distance from the weighted mean, multiply by its weight, and add them up.",
            "Divide by (len(values) - 1) * weights.sum(), then take the square root.",
        ],
        moral="Multiplying every weight by ten would leave your answer unchanged, as it must.",
    )


def lifespan(random: Stream) -> Iterator[Question]:
    survival, se = random.randint(74, 87) / 100, random.randint(20, 31) / 1000
    life = basics.delta_method(lambda phi: -1 / np.log(phi), survival, se**2)
    slope = life.slopes[0]
    yield Number(
        name="delta",
        given={"survival": survival, "standard_error": se},
        answer=life.se,
        within=0.01,
        slips={
            "delta_method wants the variance of the input. Square the standard error.": slope * math.sqrt(se),
            "That is the slope. Multiply it by the standard error of the survival.": slope,
            "That is the mean life itself. Its standard error was asked for.": life.value,
            "Multiply the slope by the input's standard error, not by its variance.": slope * se**2,
        },
        hints=[
            "Write a function that turns survival into mean life. np.log is the natural logarithm.",
            "Nudge the survival to find the slope, or use basics.delta_method(function, value, variance).se.",
        ],
        moral=f"Survival is known to {se / survival:.0%} of its value, but mean life only to "
        f"{life.se / life.value:.0%}. A steep formula magnifies error.",
    )


def smoothing(random: Stream) -> Iterator[Question]:
    yield Pick(
        name="smoothing",
        answer="too small",
        slips={
            "The smoothed values agree more closely than the raw ones. What does the formula "
            "make of that?": "too large",
            "The formula needs independent values, and neighbours here share a night's data.": "about right",
        },
        hints=[
            "The formula judges the error by how much the values disagree. What did smoothing do to that?"
        ],
        moral="Go back to the nightly estimates. If only the smoothed ones survive, use basics.serial_mean.",
    )


def design(random: Stream) -> Iterator[Question]:
    population, marked, target = 10 * random.randint(18, 30), random.randint(40, 70), random.randint(14, 22)
    share = marked / population
    scats = (marked / share**2) ** 2 * share * (1 - share) / target**2
    yield Number(
        name="design",
        given={"population": population, "marked": marked, "target_error": target},
        answer=scats,
        within=0.02 * scats,
        slips={
            "The variance falls in proportion to the scats, so compare it with the target squared.": scats
            * target,
            "The standard error falls with the square root of the scats. Square your ratio.": math.sqrt(
                scats
            ),
            "The variance of a share is x (1 - x) / scats. You have left out 1 - x.": scats / (1 - share),
        },
        hints=[
            "The marked share x will be about marked / population. Find the slope of marked / x there.",
            "The variance is slope**2 * x * (1 - x) / scats. Set it equal to the target squared.",
        ],
        moral=f"About {scats * share:.0f} of those scats will be marked, so the share is far from "
        f"zero and the "
        "tangent can be trusted.",
    )


PARTS = (voles, weights, lifespan, smoothing, design)
