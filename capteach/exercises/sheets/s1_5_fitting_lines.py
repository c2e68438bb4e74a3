"""Sheet 1.5: weighted lines."""

from collections.abc import Iterator

import numpy as np

from capteach import basics
from capteach.core.arrays import Floats
from capteach.core.randomness import Stream
from capteach.core.regression import Line
from capteach.exercises.questions import Function, Number, Pick, Question


def counters(random: Stream) -> Iterator[Question]:
    boat, bank = random.randint(20, 31), random.randint(6, 11)
    ratio = boat / bank
    yield Number(
        name="weight",
        given={"boat_sd": boat, "bank_sd": bank},
        answer=ratio**2,
        within=0.1,
        slips={
            "That weights by one over the standard deviation. Use one over the variance.": ratio,
            "The steadier count deserves more weight than the boat's 1, not less.": ratio**-2,
        },
        hints=["Each weight is one over a variance.", "Divide the bank's weight by the boat's."],
        moral=f"One count from the bank is worth about {ratio**2:.0f} from the boat.",
    )


def _slope_about_plain_means(x: Floats, y: Floats, w: Floats) -> float:
    return float(np.sum(w * (x - x.mean()) * (y - y.mean())) / np.sum(w * (x - x.mean()) ** 2))


def slope(random: Stream) -> Iterator[Question]:
    cases = [(np.arange(size), random.randint(5, 60, size), random.randint(1, 10, size)) for size in (4, 6)]
    # The last case is lopsided for every id, so that weighting always matters.
    cases.append((np.array([0, 1, 2, 5]), np.array([3, 9, 8, 40]), np.array([9, 4, 4, 1])))
    yield Function(
        name="slope",
        cases=cases,
        answer=lambda x, y, w: basics.weighted_line(x, y, w).slope.value,
        within=0.005,
        slips={
            "That is the unweighted slope.": lambda x, y, w: basics.weighted_line(x, y).slope.value,
            "Measure x and y from their weighted means, not their plain ones.": _slope_about_plain_means,
            "That line is forced through the origin. Subtract the weighted means first.": lambda x, y, w: (
                basics.line_through_origin(x, y, w).slope.value
            ),
        },
        hints=[
            "np.average(x, weights=w) is a weighted mean.",
            "With dx and dy measured from those means, divide the sum of w dx dy by the sum of w dx dx.",
        ],
        moral="The weights enter twice: in the centre that the line turns about, and in the sums.",
    )


def _empty_at(line: Line) -> float:
    return float(-line.intercept.value / line.slope.value)


def crayfish(random: Stream) -> Iterator[Question]:
    # A high first catch makes the weights matter for every id.
    trend = random.randint(230, 330) * (random.randint(70, 77) / 100) ** np.arange(6)
    catches = np.round(trend * [1.22, 0.9, 0.92, 1, 1.05, 1.15]).astype(int) + random.randint(-3, 4, size=6)
    given = {"catches": tuple(catches.tolist())}
    removed = np.cumsum(catches) - catches

    def two_fits(x: Floats) -> tuple[Line, Line]:
        first = basics.weighted_line(x, catches)
        return first, basics.weighted_line(x, catches, 1 / first.at(x))

    first, line = two_fits(removed)
    yield Number(
        name="population",
        given=given,
        answer=_empty_at(line),
        within=1.0,
        slips={
            "That is the unweighted line. Use its heights to make weights, and fit again.": _empty_at(first),
            "Plot each catch against the number removed before it, leaving out the catch itself.": _empty_at(
                two_fits(removed + catches)[1]
            ),
            "Those weights are backwards. Use one over the fitted catch.": _empty_at(
                basics.weighted_line(removed, catches, first.at(removed))
            ),
        },
        hints=[
            "removed = np.cumsum(catches) - catches. Fit once with no weights, and call that line first.",
            "Fit again with weights 1 / first.at(removed). The line reaches zero at -intercept / slope.",
        ],
        moral=f"The unweighted line, which leans harder on the first catch, gives {_empty_at(first):,.0f}.",
    )
    inputs = [line.intercept.value, line.slope.value]
    size = basics.delta_method(lambda a, b: -a / b, inputs, covariance=line.covariance_matrix)
    careless = basics.delta_method(lambda a, b: -a / b, inputs, np.diag(line.covariance_matrix))
    yield Number(
        name="population-error",
        given=given,
        answer=size.se,
        within=1.0,
        slips={
            "That treats the intercept and slope as independent. Pass their covariance matrix.": careless.se,
            "That is the variance. Take its square root.": size.variance,
            "That is the standard error of the intercept alone.": line.intercept.se,
        },
        hints=["basics.delta_method(formula, [intercept, slope], covariance=line.covariance_matrix)"],
        moral=f"Without the covariance you would have reported {careless.se:.0f}.",
    )


def totals(random: Stream) -> Iterator[Question]:
    yield Pick(
        name="running-totals",
        answer="generalised",
        slips={
            "Later totals do vary more, but weights cannot allow for the luck that totals share.": "weighted",
            "The line does pass through the origin, but its points would still be treated as "
            "independent.": "origin",
            "Running totals look straight even when their slope is well off. Are the points "
            "independent?": "nothing",
        },
        hints=["If the first day was unusually good, which of the points does that raise?"],
        moral="A plainer cure is to undo the totals, and take the mean of the daily counts.",
    )


def design(random: Stream) -> Iterator[Question]:
    sd = random.randint(20, 61)
    plans = np.array([4, 5, 6, 7]), np.array([1, 2, 9, 10])
    spreads = np.array([np.sum((years - years.mean()) ** 2) for years in plans])
    errors = sd / np.sqrt(spreads)
    yield Number(
        name="design",
        given={"sd": sd},
        answer=tuple(errors),
        within=0.1,
        slips={
            "Those are the variances. Take their square roots.": tuple(errors**2),
            "Divide the standard deviation by the square root of the spread.": tuple(sd / spreads),
            "Measure the years from their mean before you square them.": tuple(
                sd / np.linalg.norm(plans, axis=1)
            ),
            "Give the plan with consecutive years first.": tuple(errors[::-1]),
        },
        hints=[
            "With every weight 1, the residual variance is sd squared.",
            "The standard error is sd / sqrt(spread), where spread sums the squared distances from "
            "the mean year.",
        ],
        moral="The same four surveys fix the slope 3.6 times as well. But with no middle years, "
        "you could not "
        "see a bend.",
    )


PARTS = (counters, slope, crayfish, totals, design)
