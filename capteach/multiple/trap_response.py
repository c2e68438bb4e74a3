"""Lines that allow marked and unmarked animals to differ in catchability. See Nyangoma (1991), section 4.1.

Each model turns every occasion into a point. The points fall towards zero as the marks build up, the
line through them arrives there when all ``N`` animals are marked, and its steepness (minus its slope) is 1
if a mark makes no difference. A steepness under 1 means that marked animals turn up too often.

The scatter about a line understates its error, because the early points are much the shakiest. So the default
interval, ``"widened"``, also takes in the one that chance variation in each occasion's counts would give.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Flags, Floats, Value
from capteach.core.census import Census, before, census, total
from capteach.core.counts import MAX_COUNT, as_choice, as_count
from capteach.core.crossing import zero_crossing
from capteach.core.randomness import Seed, Stream, stream
from capteach.core.regression import Line, fit_line, t_estimate
from capteach.core.results import Estimate, Limits, notes_where, t_limits
from capteach.core.significance import Significance
from capteach.multiple.darroch_census import darroch

_DRAWN_FOR_EACH_KEPT = 10
_MOST_CATCHES = 2_000_000
_FINDING = "catchability is unequal or the population is not closed"
_NO_RECAPTURES = "No marked animal was recaptured, so there is no line. Use darroch for a lower limit."
_NO_LOGARITHM = "An occasion had no recaptures, which leaves Tanaka's line with no logarithm. Try marten."
_NO_FALL = "The line does not fall, so it never meets zero and gives no estimate."
_NO_CEILING = "A level line also fits these points, so the 95% interval has no upper limit."
_UNCALIBRATED = "This t test can reject a true model far more often than it claims."


class _Points(NamedTuple):
    x: Floats
    y: Floats
    used: Flags

    def line(self) -> Line:
        return fit_line(self.x, self.y, self.used)


_Model: TypeAlias = Callable[[Census], _Points]


@np.errstate(all="ignore")
def tanaka(caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None = None) -> Estimate:
    """Estimate the population if the marked share of a catch is a power of the marked share at large.

    ``m_i / n_i = (M_i / N)^gamma``, so ``log(n_i / m_i) = gamma (log N - log M_i)``, in base 10. Every
    occasion after the first needs a recapture, and should have several. It takes three occasions to fit
    the line and four for an interval. The default is ``"fieller"``, ``"widened"`` where the counts
    are less certain than their scatter suggests. ``"t"`` is the book's, made for ``log N``.

    Parameters
    ----------
    caught, recaptured, released
        As for `schnabel`, which also takes the population as constant.

    Returns
    -------
    Estimate
        With ``steepness`` (an estimate of ``gamma``), the fitted ``line``, and its points ``x`` and ``y``,
        which are ``nan`` for an occasion with no catch or no marks at large.

    References
    ----------
    Tanaka (1951), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> from capteach.datasets import squirrels
    >>> result = tanaka(**squirrels)
    >>> round(result.value, 1), round(result.steepness.value, 3)
    (80.7, 0.556)
    """
    counts = census(caught, recaptured, released)
    points = _tanaka_points(counts)
    crossing = zero_crossing(points.line())
    value = np.power(10.0, crossing.value)
    variance = (value * np.log(10)) ** 2 * crossing.variance
    n, m = counts.caught, counts.recaptured
    by_chance = _line_by_chance(crossing.line, points, _unmarked_spread(counts) / (m * n * np.log(10) ** 2))
    limits: dict[str, Limits] = {
        "widened": partial(_unlogged, partial(_wider, crossing.fieller, zero_crossing(by_chance).fieller)),
        "fieller": partial(_unlogged, crossing.fieller),
        "t": partial(_unlogged, crossing.t),
    }
    return _estimate("Tanaka", value, variance, limits, counts, points, crossing.line, by_chance)


@np.errstate(all="ignore")
def marten(caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None = None) -> Estimate:
    """Estimate the population if unmarked animals are always ``k`` times as catchable as marked ones.

    ``u_i (M_i + 1) / (m_i + 1)`` estimates the unmarked animals as if ``k`` were 1, so its mean is about
    ``k (N - M_i)``. It takes three occasions to fit that line and four for an interval. The intervals are
    those of `tanaka`. Heterogeneity also flattens the line, but leaves the estimate too low.

    Parameters
    ----------
    caught, recaptured, released
        As for `schnabel`. Animals not released are added to ``M_i`` along the x axis, because they too have
        left the unmarked. ``N`` is then the size at the start.

    Returns
    -------
    Estimate
        With the details of `tanaka`. Here ``steepness`` estimates ``k``.

    References
    ----------
    Marten (1970), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> from capteach.datasets import squirrels
    >>> result = marten(**squirrels)
    >>> round(result.value, 1), round(result.steepness.value, 3)
    (83.9, 0.437)
    """
    counts = census(caught, recaptured, released)
    points = _marten_points(counts)
    crossing = zero_crossing(points.line())
    n, m, marks = counts.caught, counts.recaptured, counts.at_large
    variances = _unmarked_spread(counts) * (n + 1) * ((marks + 1) / (m + 1)) ** 2 / (m + 2)  # Chapman's
    by_chance = _line_by_chance(crossing.line, points, variances)
    limits: dict[str, Limits] = {
        "widened": partial(_wider, crossing.fieller, zero_crossing(by_chance).fieller),
        "fieller": crossing.fieller,
        "t": crossing.t,
    }
    return _estimate(
        "Marten", crossing.value, crossing.variance, limits, counts, points, crossing.line, by_chance
    )


def tanaka_test(
    caught: ArrayLike,
    recaptured: ArrayLike,
    released: ArrayLike | None = None,
    *,
    method: str = "simulated",
    simulations: int = 1999,
    seed: Seed = 0,
) -> Significance:
    """Test whether the steepness of Tanaka's line differs from 1, in either direction.

    Parameters
    ----------
    caught, recaptured, released
        As for `tanaka`.
    method
        ``"simulated"`` repeats the same catches in an equally catchable population of Darroch's estimated
        size, keeps the repeats that saw most nearly as many different animals as the study did, and doubles
        the share of them with a steepness as far out on the same side. Its statistic is the steepness.
        Each distinct design is simulated afresh, so many studies are quick only if their catches are equal.
        ``"t"`` is the book's ``(steepness - 1) / SE``. That assumes independent points
        of equal variance, and at the 5% level it can reject a true model 10% to 20% of the time.
    simulations, seed
        How many repeats to keep, and their seed. The p-value is at least ``2 / (simulations + 1)``.

    Examples
    --------
    >>> from capteach.datasets import squirrels
    >>> round(tanaka_test(**squirrels, method="t").p_value, 3)
    0.047
    """
    return _test("Tanaka's", _tanaka_points, caught, recaptured, released, method, simulations, seed)


def marten_test(
    caught: ArrayLike,
    recaptured: ArrayLike,
    released: ArrayLike | None = None,
    *,
    method: str = "simulated",
    simulations: int = 1999,
    seed: Seed = 0,
) -> Significance:
    """Test whether the steepness of Marten's line differs from 1, with the arguments of `tanaka_test`.

    Examples
    --------
    >>> from capteach.datasets import squirrels
    >>> marten_test(**squirrels).rejects(), marten_test(**squirrels, method="t").rejects()
    (True, False)
    """
    return _test("Marten's", _marten_points, caught, recaptured, released, method, simulations, seed)


def _tanaka_points(counts: Census) -> _Points:
    return _points(np.log10(counts.at_large), np.log10(counts.caught / counts.recaptured), counts)


def _marten_points(counts: Census) -> _Points:
    n, m, marks = counts.caught, counts.recaptured, counts.at_large
    return _points(marks + counts.removed, (n - m) * (marks + 1) / (m + 1), counts)


def _points(x: Floats, y: Floats, counts: Census) -> _Points:
    used = counts.caught * counts.at_large > 0
    # Dropping only the occasions with no logarithm would bias the line, so a nan is left in to void it.
    known = used & np.isfinite(y) & (counts.recaptures > 0)[..., None]
    return _Points(np.where(used, x, np.nan), np.where(known, y, np.nan), used)


def _unmarked_spread(counts: Census) -> Floats:
    """``u_i (1 - m_i / M_i)``, a factor of both models' variances, adjusted so that it is never 0."""
    return (counts.caught - counts.recaptured + 0.5) * (1 - counts.recaptured / (counts.at_large + 1))


def _line_by_chance(line: Line, points: _Points, variances: Floats) -> Line:
    """Give the same line the errors that follow from each point's own variance, and not from the scatter."""
    x, v = np.where(points.used, points.x, 0), np.where(points.used, variances, 0)
    share = points.used / np.count_nonzero(points.used, axis=-1, keepdims=True)
    centre = total(share, x)[..., None]
    # The slope and the intercept are each a weighted sum of the heights, whose errors are uncorrelated.
    dx = points.used * (x - centre)
    b = dx / total(dx, dx)[..., None]
    a = share - centre * b
    return replace(
        line,
        intercept=t_estimate("Intercept", line.intercept.value, total(a, a, v), np.inf),
        slope=t_estimate("Slope", line.slope.value, total(b, b, v), np.inf),
        covariance=total(a, b, v),
        df=np.inf,
    )


def _wider(limits: Limits, others: Limits, level: float) -> tuple[Value, Value]:
    (lower, upper), (low, high) = limits(level), others(level)
    return np.where(low < lower, low, lower), np.where(high > upper, high, upper)


def _unlogged(limits: Limits, level: float) -> tuple[Value, Value]:
    lower, upper = limits(level)
    return np.power(10.0, lower), np.power(10.0, upper)


def _why_no_line(counts: Census, points: _Points) -> tuple[str, ...]:
    void = np.any(points.used & np.isnan(points.y), axis=-1)
    return notes_where(
        (counts.recaptures == 0, _NO_RECAPTURES), (void & (counts.recaptures > 0), _NO_LOGARITHM)
    )


def _estimate(
    name: str,
    value: Value,
    variance: Value,
    limits: dict[str, Limits],
    counts: Census,
    points: _Points,
    line: Line,
    by_chance: Line,
) -> Estimate:
    _, upper = limits["widened"](0.95)
    notes = notes_where((np.isinf(value), _NO_FALL), (np.isfinite(value) & np.isinf(upper), _NO_CEILING))
    fall, no_line = 0 - line.slope.value, _why_no_line(counts, points)
    t, chance = (partial(t_limits, fall, each.slope.variance, each.df) for each in (line, by_chance))
    rules = (("widened", partial(_wider, t, chance)), ("t", t))
    steepness = Estimate("Steepness", fall, line.slope.variance, None, no_line, rules, {"df": line.df})
    return Estimate(
        name,
        value,
        np.where(np.isinf(value), np.inf, variance),
        counts.seen,
        (*no_line, *line.notes, *notes),
        tuple(limits.items()),
        {"steepness": steepness, "line": line, "x": points.x, "y": points.y},
    )


@np.errstate(all="ignore")
def _test(
    whose: str,
    model: _Model,
    caught: ArrayLike,
    recaptured: ArrayLike,
    released: ArrayLike | None,
    method: str,
    simulations: int,
    seed: Seed,
) -> Significance:
    counts = census(caught, recaptured, released)
    points = model(counts)
    line = points.line()
    steepness, notes = 0 - np.asarray(line.slope.value), _why_no_line(counts, points)
    details = {"steepness": steepness}

    if as_choice("method", method, ("simulated", "t")) == "t":
        # With no scatter but rounding error, any steepness would look infinitely significant.
        t = np.where(line.slope.se > 1e-12, (steepness - 1) / line.slope.se, np.nan)
        p_value = 2 * special.stdtr(line.df, -np.abs(t))
        notes += line.notes + ((_UNCALIBRATED,) if np.isfinite(t).any() else ())
        return Significance(f"{whose} t test", t, p_value, _FINDING, line.df, notes, details)

    repeats = as_count("simulations", simulations, least=39)  # fewer could never reject at 5%
    if repeats * counts.caught.shape[-1] > _MOST_CATCHES:
        raise ValueError(
            f"simulations is {repeats:,}, but times the occasions it may be at most {_MOST_CATCHES:,}."
        )
    size = np.asarray(darroch(caught, recaptured, released).value).round()
    testable = np.isfinite(steepness) & (size <= MAX_COUNT)
    lost = counts.caught - (counts.caught if released is None else np.asarray(released, dtype=float))
    n, lost, _ = np.broadcast_arrays(counts.caught, lost, counts.at_large)

    # Studies of one design that saw equally many animals share their repeats, and each design starts from the
    # seed, so that a study has the same p-value alone as in company.
    designs = np.column_stack(
        [size[testable], np.asarray(counts.seen)[testable], n[testable], lost[testable]]
    )
    distinct, which = np.unique(designs, axis=0, return_inverse=True)
    observed, found = steepness[testable], np.empty(len(designs))
    for index, design in enumerate(distinct):
        catches, losses = np.split(design[2:], 2)
        null = (
            -model(_repeat(design[0], design[1], catches, losses, repeats, stream(seed))).line().slope.value
        )
        these = which.ravel() == index
        found[these] = _two_tails(observed[these], null)
    p_value = np.full(steepness.shape, np.nan)
    p_value[testable] = found

    notes += line.notes if np.isnan(steepness).any() else ()
    notes += notes_where(
        (np.isfinite(steepness) & ~testable, f"A population above {MAX_COUNT:,} is too large to simulate.")
    )
    return Significance(f"{whose} test", steepness, p_value, _FINDING, None, notes, details)


def _repeat(size: float, seen: float, caught: Floats, lost: Floats, repeats: int, random: Stream) -> Census:
    """Draw the recaptures of the same catches again, with every animal equally catchable."""
    removed = before(lost)
    draws = _DRAWN_FOR_EACH_KEPT * repeats
    m, marks = np.zeros((draws, caught.size)), np.zeros(draws, dtype=np.int64)
    for i in np.flatnonzero(caught):
        m[:, i] = drawn = random.hypergeometric(marks, int(size - removed[i]) - marks, int(caught[i]))
        marks += int(caught[i] - lost[i]) - drawn
    # Among studies that saw equally many animals, the pattern of recaptures does not depend on the size.
    # Without this matching, the error in the estimated size cuts a 5% test to as little as 1% or 2%.
    m = m[np.argsort(np.abs(caught.sum() - m.sum(axis=1) - seen), kind="stable")[:repeats]]
    return Census(caught, m, before(caught - lost - m), removed)


def _two_tails(observed: Floats, null: Floats) -> Floats:
    # The real study had a line, so it is ranked among the repeats that have one, and counts as one of them.
    null = np.sort(null[np.isfinite(null)])
    below = np.searchsorted(null, observed + 1e-9)  # the margin keeps ties from turning on rounding error
    above = null.size - np.searchsorted(null, observed - 1e-9)
    return np.minimum(2 * (np.minimum(below, above) + 1) / (null.size + 1), 1)
