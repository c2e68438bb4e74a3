"""Estimators for model Mh, in which every animal has a capture probability of its own."""

from fractions import Fraction
from functools import cache
from math import comb, factorial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.census import total
from capteach.core.counts import as_count
from capteach.core.histories import HistoriesLike
from capteach.core.results import NO_RECAPTURES, Estimate, notes_where
from capteach.multiple.closed_counts import (
    NOTHING_CAUGHT,
    ClosedCounts,
    closed_counts,
    log_normal_limits,
)

_MOST_ORDERS = 5
_SIGNIFICANT = 0.05
# The bias depends on how the animals differ, and no region of the data was found to be safe from it.
_BIAS = "The interval ignores bias, so it may miss more often than it claims."


@np.errstate(all="ignore")
def chao(
    histories: HistoriesLike = None,
    *,
    caught: ArrayLike | None = None,
    recaptured: ArrayLike | None = None,
    released: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    occasions: int | None = None,
) -> Estimate:
    """Estimate the least that the population is likely to be if animals differ: ``r + f_1² / (2 f_2)``.

    If no animal was caught exactly twice, the bias-corrected form ``r + f_1 (f_1 - 1) / 2`` is used, with
    a note. The formula is derived for many occasions. With ``s`` of them and equal animals, it overstates
    the number missed by ``s / (s - 1)``, which some programs divide out.

    The arguments are those of `m0`, but ``caught`` and ``recaptured`` alone are not enough. The interval
    is log-normal in the number never caught. It does not allow for bias, and a note says so. A lower limit
    within half an animal of the number seen is taken to be that number.

    References
    ----------
    Chao (1987), Biometrics 43, 783-791.

    Examples
    --------
    >>> chao(frequencies=[142, 81, 49, 7, 3, 1])  # doctest: +ELLIPSIS
    Chao: 407 (SE 27.4; 95% interval 364 to 474). The interval ignores bias, ...
    """
    counts = closed_counts(histories, caught, recaptured, released, frequencies, occasions)
    f1, f2 = np.moveaxis(counts.first_frequencies(2, "Chao's estimator"), -1, 0)
    value = counts.seen + np.where(f2 > 0, f1**2 / (2 * f2), f1 * (f1 - 1) / 2)
    ratio = f1 / f2
    variance = np.where(
        f2 > 0,
        f2 * (ratio**4 / 4 + ratio**3 + ratio**2 / 2),
        f1 * (f1 - 1) / 2 + f1 * (2 * f1 - 1) ** 2 / 4 - f1**4 / (4 * value),
    )
    note = "No animal was caught exactly twice, so the number missed is taken as f1 (f1 - 1) / 2."
    return _from_frequencies("Chao", counts, value, variance, (f2 == 0, note))


@np.errstate(all="ignore")
def jackknife(
    histories: HistoriesLike = None,
    *,
    caught: ArrayLike | None = None,
    recaptured: ArrayLike | None = None,
    released: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    occasions: int | None = None,
    order: int | None = None,
) -> Estimate:
    """Estimate the population from how the number seen would shrink if occasions were left out.

    The first order is ``r + f_1 (s - 1)/s``. Order ``k`` is a weighted sum ``sum(a_i f_i)``, with variance
    ``sum(a_i² f_i) - N``. A higher order removes more bias and scatters more.

    The arguments are those of `chao`, and the number of occasions matters. The interval is log-normal in
    the number never caught. It allows neither for the bias that remains nor for the choice of order, and
    often holds the truth less often than it claims.

    Parameters
    ----------
    order
        From 1 to 5, and no more than the occasions. By default, find the first order that does not
        differ from the next at the 5% level, and interpolate between it and the one before by their
        p-values. The result's ``order`` is the one used, and ``by_order`` holds every order's estimate.

    References
    ----------
    Burnham and Overton (1978), Biometrika 65, 625-633, and (1979), Ecology 60, 927-936.

    Examples
    --------
    >>> jackknife(frequencies=[25, 22, 13, 5, 1, 2], order=1)  # doctest: +ELLIPSIS
    Jackknife: 89 (SE 6.18; 95% interval 80 to 105). The interval ignores bias, ...
    """
    counts = closed_counts(histories, caught, recaptured, released, frequencies, occasions)
    f, seen = counts.first_frequencies(_MOST_ORDERS, "The jackknife"), counts.seen
    weights = _weights(counts.occasions)
    if order is None:
        used, unsettled = _choose_order(f, seen, weights)
    elif (fixed := as_count("order", order, least=1)) <= len(weights):
        used, unsettled = np.full(seen.shape, float(fixed)), np.False_
    else:
        raise ValueError(f"order is {fixed}, but {counts.occasions} occasions allow 1 to {len(weights)}.")

    # A fractional order blends its two neighbours.
    blend = np.maximum(1 - np.abs(used[..., None] - np.arange(1, len(weights) + 1)), 0)
    extra = blend @ weights
    value, variance = seen + total(extra, f), total(extra, extra + 1, f)
    note = "Every order differs from the next, so the highest is used. It has not settled: distrust it."
    by_order = seen[..., None] + f @ weights.T
    return _from_frequencies(
        "Jackknife", counts, value, variance, (unsettled, note), order=used, by_order=by_order
    )


@cache
def _weights(s: int) -> Floats:
    """Return, for each order, the missed animals that one animal caught 1 to 5 times stands for."""

    def weight(order: int, times: int) -> float:
        # Leaving out j occasions loses such an animal with chance C(j, times) / C(s, times). The terms
        # nearly cancel, so they are added as exact fractions.
        terms = (
            Fraction((-1) ** (j + 1) * comb(order, j) * (s - j) ** order * comb(j, times), comb(s, times))
            for j in range(times, order + 1)
        )
        return float(sum(terms) / factorial(order))

    times = range(1, _MOST_ORDERS + 1)
    return frozen(np.array([[weight(order, k) for k in times] for order in times[:s]]))


def _choose_order(f: Floats, seen: Floats, weights: Floats) -> tuple[Floats, Value]:
    steps, r = np.diff(weights, axis=0).T, seen[..., None]
    change = f @ steps
    variance = r / (r - 1) * np.maximum(f @ steps**2 - change**2 / r, 0)
    p = np.nan_to_num(2 * special.ndtr(-np.abs(change) / np.sqrt(variance)), nan=1.0)
    settled = p > _SIGNIFICANT
    first = settled.argmax(axis=-1)
    earlier, later = (np.take_along_axis(p, i[..., None], axis=-1)[..., 0] for i in (first - 1, first))
    order = np.where(first == 0, 1, first + (_SIGNIFICANT - earlier) / (later - earlier))
    unsettled = ~settled.any(axis=-1)
    return np.where(unsettled, len(weights), order), unsettled


def _from_frequencies(
    name: str, counts: ClosedCounts, value: Floats, variance: Floats, case: tuple[Value, str], **details: Any
) -> Estimate:
    seen = counts.seen
    repeats, unmeasured = counts.captures > seen, (value <= seen) | (variance <= 0)
    value, variance = np.where(seen > 0, value, np.nan), np.where(seen > 0, variance, np.nan)
    notes = notes_where(
        (seen == 0, NOTHING_CAUGHT),
        ((seen > 0) & ~repeats, NO_RECAPTURES),
        (repeats & case[0], case[1]),
        (
            repeats & unmeasured,
            "Too few animals were caught just once for the formula to measure how many were missed. "
            "That does not show that none were, so no upper limit is given.",
        ),
        (repeats & ~unmeasured, _BIAS),
    )

    def log_normal(level: float) -> tuple[Value, Value]:
        lower, upper = log_normal_limits(value, variance, seen, level)
        # The formula always starts just above the number seen, and would miss whenever all were caught.
        return np.where(lower < seen + 0.5, seen, lower), np.where(repeats, upper, np.inf)

    return Estimate(name, value, variance, seen, notes, (("log-normal", log_normal),), details)
