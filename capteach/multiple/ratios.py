"""Estimators that combine the marked share of each catch. See Nyangoma (1991), section 4.1.

On occasion ``i``, ``n_i`` animals are caught, and ``m_i`` of them are among the ``M_i`` marks at large.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value, solve_distinct
from capteach.core.census import Census, census, total
from capteach.core.results import Estimate, Interval, Limits, t_limits, z_value
from capteach.core.search import first_true, reached
from capteach.multiple.gamma_limits import stretched_limits, waiting_limits
from capteach.multiple.reporting import census_estimate
from capteach.single.poisson import poisson_limits, shortest_poisson_limits


@np.errstate(all="ignore")
def schnabel(caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None = None) -> Estimate:
    """Estimate the population by pooling every occasion's Petersen fraction.

    ``N = sum(n_i M_i) / sum(m_i)``, with the variance of a Poisson count of recaptures. The default
    interval is the score interval, narrowed for the share of animals that are marked.

    Parameters
    ----------
    caught
        Animals caught on each occasion.
    recaptured
        How many of them were already marked. The first entry is 0.
    released
        How many were put back, all now marked; by default, all. Losses reduce the marks at large, but
        the population is taken as constant: if they are many, use `darroch`.

    References
    ----------
    Schnabel (1938), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> schnabel(caught=[30, 40, 35], recaptured=[0, 6, 11])
    Schnabel: 202 (SE 49.1; 95% interval 135 to 304).
    """
    counts = census(caught, recaptured, released)
    value = counts.pairs / counts.recaptures
    return _estimate("Schnabel", value, value**2 / counts.recaptures, counts, schnabel_limits(counts))


@np.errstate(all="ignore")
def schnabel_chapman(caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None = None) -> Estimate:
    """Estimate the population by Schnabel's formula with one more recapture, which removes most bias.

    ``N = sum(n_i M_i) / (m + 1)``, with the arguments and intervals of `schnabel`. The variance is
    Chapman's Poisson series, which wants ten recaptures and is too large when most animals are marked.

    Examples
    --------
    >>> round(schnabel_chapman(caught=[30, 40, 35], recaptured=[0, 6, 11]).value)
    191
    """
    counts = census(caught, recaptured, released)
    mu = counts.recaptures + 1
    value = counts.pairs / mu
    variance = value**2 * (1 + (2 + 6 / mu) / mu) / mu
    return _estimate("Schnabel-Chapman", value, variance, counts, schnabel_limits(counts))


@np.errstate(all="ignore")
def schnabel_mle(caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None = None) -> Estimate:
    """Maximise the binomial likelihood to which `schnabel` is the first approximation.

    ``N`` solves ``sum((n_i - m_i) M_i / (N - M_i)) = m``, and is at least the largest ``M_i``.

    Examples
    --------
    >>> round(schnabel_mle(caught=[30, 40, 35], recaptured=[0, 6, 11]).value, 1)
    202.5
    """
    counts = census(caught, recaptured, released)
    marks, m = np.where(counts.caught > 0, counts.at_large, 0), counts.recaptures
    misses = (counts.caught - counts.recaptured) * marks

    def past_peak(size: Floats) -> Value:
        return reached(m - np.sum(misses / (size[..., None] - marks), axis=-1, where=misses > 0), m == 0)

    value = np.where(
        m > 0, first_true(past_peak, marks.max(axis=-1), counts.pairs / np.maximum(m, 1)), np.inf
    )
    variance = np.where(m > 0, value**2 / total(counts.caught, marks / (value[..., None] - marks)), np.inf)
    return _estimate("Schnabel's likelihood", value, variance, counts, schnabel_limits(counts))


@np.errstate(all="ignore")
def schumacher_eschmeyer(
    caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None = None
) -> Estimate:
    """Fit a line through the origin to the marked share against the marks at large: its slope is ``1/N``.

    ``N = sum(n_i M_i²) / sum(m_i M_i)``, with the arguments of `schnabel`. The default ``"score"``
    interval keeps each N that puts ``sum(m_i M_i)`` within z binomial standard deviations of its mean.

    The standard error and the book's ``"t"`` interval rest on the scatter about the line, and need three
    occasions. They allow for catches that vary by more than chance, but take early and late points as
    equally reliable, so that ``"t"`` covers only about 90% in a long census with few animals marked.

    References
    ----------
    Schumacher and Eschmeyer (1943), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> round(schumacher_eschmeyer(caught=[30, 40, 35, 38], recaptured=[0, 6, 11, 15]).value)
    215
    """
    counts = census(caught, recaptured, released)
    n, m, marks = counts.caught, counts.recaptured, counts.at_large
    spread = total(n, marks, marks)
    slope = total(m, marks) / spread
    df = np.count_nonzero(n * marks, axis=-1) - 1
    scatter = np.sum((m - slope[..., None] * n * marks) ** 2 / n, axis=-1, where=n * marks > 0)
    slope_variance = np.where(df > 0, scatter / df / spread, np.nan)
    # Scaled by this, the weighted recaptures have a variance equal to their mean, as a plain count has.
    scale = spread / total(n, marks**3)
    narrowing = _narrowing(slope * total(n, marks**4) / total(n, marks**3))
    return _estimate(
        "Schumacher-Eschmeyer",
        1 / slope,
        np.where(slope > 0, slope_variance / slope**4, np.inf),
        counts,
        {
            "score": partial(score_limits, scale * spread, scale * spread * slope, narrowing),
            "t": partial(_turned_over, slope, slope_variance, df),
        },
        cases=(
            (df < 1, "One point cannot show scatter, so there is no standard error. Use single.chapman."),
            (
                slope_variance < 1e-24 * slope**2,
                "The points lie exactly on the line: a standard error of 0 is not certainty.",
            ),
        ),
    )


@np.errstate(all="ignore")
def mean_petersen(caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None = None) -> Estimate:
    """Average the Chapman estimates of the separate occasions, adding back any animals removed earlier.

    It takes the arguments of `schnabel`, and is much too low when single occasions have few recaptures.
    An occasion with no catch, or no marks at large, is left out. ``by_occasion`` holds the separate
    estimates; ``empirical_variance`` and the ``"t"`` interval come from their scatter.

    The default ``"stretched"`` interval is the chi-square one of `sequential_chapman`, for the number of
    recaptures that would give the same precision, with its upper limit raised to allow for the bias.

    References
    ----------
    Chapman (1952), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> mean_petersen(caught=[30, 40, 35], recaptured=[0, 6, 11]).by_occasion.round()
    array([ nan, 181., 194.])
    """
    counts = census(caught, recaptured, released)
    n, m, marks = counts.caught, counts.recaptured, counts.at_large
    usable = n * marks > 0
    k = np.count_nonzero(usable, axis=-1)
    each = (marks + 1) * (n + 1) / (m + 1) - 1 + counts.removed
    variances = (marks + 1) * (n + 1) * (marks - m) * (n - m) / ((m + 1) ** 2 * (m + 2))
    value = each.sum(axis=-1, where=usable) / k
    variance = variances.sum(axis=-1, where=usable) / k**2
    empirical = np.sum((each - value[..., None]) ** 2, axis=-1, where=usable) / (k * (k - 1))
    # Each estimate's variance as a share of N², in a form that is never 0.
    relative = (1 - m / (marks + 1)) * (1 - m / (n + 1)) / (m + 1)
    chi_square = partial(waiting_limits, value, k**2 / relative.sum(axis=-1, where=usable))
    return _estimate(
        "Mean Petersen",
        value,
        variance,
        counts,
        {
            "stretched": partial(stretched_limits, chi_square, counts),
            "wald": partial(t_limits, value, variance, np.inf),
            "t": partial(t_limits, value, empirical, k - 1),
        },
        cases=(
            (
                counts.recaptures < 4 * k,
                "With under four recaptures an occasion this mean runs low. Prefer darroch.",
            ),
            (variance == 0, "A standard error of 0 is not certainty. Prefer darroch."),
        ),
        by_occasion=np.where(usable, each, np.nan),
        empirical_variance=empirical,
    )


def schnabel_limits(counts: Census) -> dict[str, Limits]:
    """Return the intervals of Schnabel's model, the default first."""
    pairs, m = counts.pairs, counts.recaptures
    marked_share = total(counts.caught, counts.at_large, counts.at_large) * m / pairs**2
    return {
        "score": partial(score_limits, pairs, m, _narrowing(marked_share)),
        "poisson-score": partial(score_limits, pairs, m, 1),
        "poisson": partial(_through_mean, poisson_limits, pairs, m),
        "poisson-shortest": partial(_through_mean, shortest_poisson_limits, pairs, m),
        "t": partial(_turned_over, m / pairs, m / pairs**2, counts.caught.shape[-1] - 1),
    }


def score_limits(pairs: Value, m: Value, narrowing: Value, level: float) -> tuple[Value, Value]:
    """Solve ``(m - pairs/N)² = z² narrowing pairs/N`` for N."""
    c = z_value(level) ** 2 * narrowing
    root = np.sqrt(c * (4 * m + c))
    return pairs * (2 * m + c - root) / (2 * m**2), pairs * (2 * m + c + root) / (2 * m**2)


def _narrowing(marked_share: Value) -> Value:
    # A share of 1 or more leaves the narrowing with no meaning, so the Poisson form stands in.
    return np.where(marked_share < 1 - 1e-9, 1 - marked_share, 1)


def _through_mean(
    limits: Callable[[Floats, float], Interval], pairs: Value, m: Value, level: float
) -> tuple[Value, Value]:
    fewest, most = solve_distinct(lambda count: limits(count, level), np.asarray(m))
    return pairs / most, pairs / fewest


def _turned_over(reciprocal: Value, variance: Value, df: Value, level: float) -> tuple[Value, Value]:
    low, high = t_limits(reciprocal, variance, df, level)
    return 1 / high, np.where(low <= 0, np.inf, 1 / low)


def _estimate(
    name: str, value: Value, variance: Value, counts: Census, limits: dict[str, Limits], **more: Any
) -> Estimate:
    return census_estimate(
        name,
        value,
        variance,
        seen=counts.seen,
        recaptures=counts.recaptures,
        pairs=counts.pairs,
        limits=limits,
        **more,
    )
