"""Estimates from a likelihood that you write yourself.

Each function fits one study. See Nyangoma (1991), section 1.3.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.basics.climbing import (
    FAR,
    LEVEL,
    Model,
    as_bounds,
    as_start,
    climb,
    guarded_height,
    observed_information,
    on_a_ridge,
)
from capteach.core.arrays import Floats, Value
from capteach.core.counts import as_count, as_level, as_numbers
from capteach.core.results import Estimate, Interval, notes_where, z_value
from capteach.core.search import first_true

_NAME = "Maximum likelihood"

_RISES = "The likelihood rises for ever and has no peak, so the data limit the answer on one side only."
_FLAT = (
    "The likelihood has no single peak: different values fit equally well, so these data cannot "
    "identify every parameter."
)
_EDGE = "The peak is at the edge of the possible values, where its curvature gives no standard error."


@np.errstate(all="ignore")
def maximum_likelihood(
    log_likelihood: Model, start: ArrayLike, *, bounds: ArrayLike | None = None
) -> Estimate:
    """Climb to the peak of a log-likelihood, and take standard errors from its curvature there.

    The information is ``I_ij = -d² log L / d theta_i d theta_j``, as observed at the peak. The covariance
    matrix is the matrix inverse of ``I``. If there are several peaks, the one found depends on ``start``.

    Parameters
    ----------
    log_likelihood
        A function with an argument for each parameter. Values at which it is not finite, or raises
        ``ValueError``, count as impossible.
    start
        A guess of about the right size: a number, or a list with one for each parameter.
    bounds
        The ``(least, greatest)`` possible value, or a list of such pairs.

    Returns
    -------
    Estimate
        Shaped like ``start``, with the details ``information``, ``covariance``, ``cv`` (standard error over
        estimate) and ``log_likelihood``. The default interval is `likelihood_interval` for a single
        parameter, and Wald's for several.

    Examples
    --------
    >>> maximum_likelihood(lambda p: 27 * np.log(p) + 303 * np.log(1 - p), start=0.5)
    Maximum likelihood: 0.0818 (SE 0.0151; 95% interval 0.0555 to 0.115).
    """
    guess, scale, shape = as_start(start)
    low, high = as_bounds(bounds, guess.size)
    height = guarded_height(log_likelihood, guess, low, high)
    peak = climb(height, guess, scale)
    top = height(peak)

    # Look a long way out along each axis, to tell a peak from a slope that never turns down.
    reach = np.diag(10 * np.abs(peak) + 1e6 * scale)
    below, above = (
        np.array([height(np.clip(peak + step, low, high)) > top - LEVEL for step in steps])
        for steps in (-reach, reach)
    )
    endless = (below & np.isinf(low)) | (above & np.isinf(high))
    flat = bool(np.any(below & above) or (endless.any() and top == height(guess)))
    value = np.where(endless, np.where(above, np.inf, -np.inf), peak)

    information = np.full((guess.size, guess.size), np.nan)
    if not flat and not endless.any():
        information = observed_information(height, peak, scale)
    covariance = information
    if curved := np.isfinite(information).all():
        covariance = covariance_from_information(information)
        flat = bool(np.isnan(covariance).any()) or on_a_ridge(height, peak, np.sqrt(np.diag(covariance)))
    value = np.where(flat, np.nan, value)
    variance = np.where(np.isinf(value), np.inf, np.diag(covariance))

    def limits(level: float) -> tuple[float, float]:
        if flat:
            return np.nan, np.nan
        return likelihood_interval(log_likelihood, peak[0], level, bounds=(low[0], high[0]))

    return Estimate(
        _NAME,
        value.reshape(shape),
        variance.reshape(shape),
        notes=notes_where(
            (flat, _FLAT),
            (not flat and endless.any(), _RISES),
            (not (flat or endless.any() or curved), _EDGE),
        ),
        limits=() if shape else (("likelihood", limits),),
        details={
            "information": information.reshape(shape * 2),
            "covariance": covariance.reshape(shape * 2),
            "cv": (np.sqrt(variance) / np.abs(value)).reshape(shape),
            "log_likelihood": top,
        },
    )


@np.errstate(all="ignore")
def covariance_from_information(information: ArrayLike) -> Floats:
    """Return the matrix inverse of an information matrix, or ``nan`` throughout if it is singular.

    The reciprocal of a diagonal entry is not a parameter's variance, unless all the others are known.

    Examples
    --------
    >>> covariance_from_information([[2, 1], [1, 1]]).round(6).tolist()
    [[1.0, -1.0], [-1.0, 2.0]]
    """
    matrix = np.atleast_2d(as_numbers("information", information))
    if matrix.shape != (len(matrix),) * 2 or not np.allclose(matrix, matrix.T, atol=0):
        raise ValueError("information must be a symmetric square table, with a row for each parameter.")
    # With ones on the diagonal, being singular does not depend on the parameters' units.
    units = np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))
    if np.any(np.diag(matrix) <= 0) or np.linalg.eigvalsh(matrix / units)[0] < 1e-7:
        return np.full(matrix.shape, np.nan)
    return np.linalg.inv(matrix / units) / units


@np.errstate(all="ignore")
def integer_maximum_likelihood(log_likelihood: Model, seen: int) -> Estimate:
    """Find the last whole population at which the likelihood has not yet fallen: ``L(N) >= L(N - 1)``.

    The likelihood must have one peak. The answer is exact unless rounding error in ``log_likelihood``
    hides the difference between neighbours. One that is still rising at ten billion gives ``inf``.

    Parameters
    ----------
    log_likelihood
        A function of the population.
    seen
        The number of different animals seen, which is the smallest possible population.

    Returns
    -------
    Estimate
        With a variance from the curvature at the peak, and `likelihood_interval` as its default interval.

    Examples
    --------
    >>> from capteach import single
    >>> integer_maximum_likelihood(lambda size: single.log_likelihood(size, 330, 795, 27), seen=1098).value
    9716.0
    """
    least = as_count("seen", seen)
    guarded = guarded_height(lambda size: log_likelihood(int(size)), np.array([least]), least, np.inf)

    def height(size: float) -> float:
        return guarded(np.array([size]))

    ladder = np.unique(np.geomspace(least + 1, FAR, 36).round()) - 1
    heights = np.array([height(size) for size in ladder])
    flat, rises = np.ptp(heights) < LEVEL, heights[-1] > heights.max() - LEVEL
    peak, variance = (np.nan, np.nan) if flat else (np.inf, np.inf)
    if not rises:
        best = int(heights.argmax())
        low, high = ladder[max(best - 1, 0)], ladder[best + 1]
        # Far from the peak, comparing distant points is safer from rounding error than comparing neighbours.
        while low < high:
            third = (high - low) // 3
            if height(high - third) >= height(low + third) - 1e-12:
                low += third + 1
            else:
                high -= third + 1
        peak, step = low, max(1, (low - least) // 100)
        bend = 2 * height(peak) - height(peak - step) - height(peak + step)
        variance = step**2 / bend if 0 < bend < np.inf else np.nan
    return Estimate(
        _NAME,
        peak,
        variance,
        seen=least,
        notes=notes_where((flat, _FLAT), (rises and not flat, _RISES), (peak == least, _EDGE)),
        limits=(
            (
                "likelihood",
                partial(likelihood_interval, log_likelihood, peak, bounds=(least, np.inf), whole=True),
            ),
        ),
    )


@np.errstate(all="ignore")
def likelihood_interval(
    log_likelihood: Model,
    peak: float,
    level: float = 0.95,
    *,
    bounds: ArrayLike | None = None,
    whole: bool = False,
) -> Interval:
    """Return the values of one parameter whose log-likelihood is within ``z²/2`` of the peak: 1.92 for 95%.

    Parameters
    ----------
    log_likelihood
        A function of the parameter, with one peak.
    peak
        Where it is highest: ``inf`` if it rises for ever, and ``nan``, for no interval, if it is flat.
    bounds
        The ``(least, greatest)`` possible value.
    whole
        Whether only whole numbers are possible.

    Examples
    --------
    >>> likelihood_interval(lambda mean: -((mean - 10) ** 2) / 2, peak=10)
    8.04 to 12
    """
    drop = z_value(as_level(level)) ** 2 / 2
    if np.isnan(peak):
        return Interval(np.nan, np.nan)
    [low], [high] = as_bounds(bounds, 1)
    centre = np.array([np.sign(peak) * FAR if np.isinf(peak) else peak], dtype=float)
    far = max(FAR, abs(centre[0]))
    height = guarded_height(lambda x: log_likelihood(int(x) if whole else x), centre, low, high)
    cutoff = height(centre) - drop

    def limit(direction: int) -> float:
        def outside(distance: Floats) -> Value:
            return np.array([height(np.clip(centre + direction * distance, -far, far)) < cutoff])

        distance = first_true(outside, np.zeros(1), np.abs(centre) / 2, whole=whole)
        # That is the first value outside, and the interval ends with the last one inside.
        return float(np.clip(centre + direction * (distance - whole), low, high)[0])

    return Interval(limit(-1), limit(+1))
