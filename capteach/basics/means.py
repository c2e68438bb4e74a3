"""The mean of ``s`` estimates of one quantity, with a standard error taken from their scatter.

The estimates lie along the last axis.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.regression import as_points, fit_line, t_estimate
from capteach.core.results import Estimate, notes_where, t_limits


def unweighted_mean(values: ArrayLike) -> Estimate:
    """Average independent estimates.

    The variance, ``sum((x - mean)^2) / (s (s - 1))``, is unbiased even if the estimates differ in
    precision. The interval uses t on ``s - 1`` degrees of freedom.

    References
    ----------
    Nyangoma (1991), section 1.3.

    Examples
    --------
    >>> unweighted_mean([90, 100, 110, 120])
    Mean: 105 (SE 6.45; 95% interval 84.5 to 126).
    """
    return replace(weighted_mean(values, 1), name="Mean")


def weighted_mean(values: ArrayLike, weights: ArrayLike) -> Estimate:
    """Average independent estimates, giving more say to the more precise.

    ``mean = sum(w x) / sum(w)``, with variance ``sum(w (x - mean)^2) / ((s - 1) sum(w))``.

    Parameters
    ----------
    values
        The estimates.
    weights
        Proportional to one over the variance of each. Only their ratios matter, and an estimate of
        weight zero is left out.

    References
    ----------
    Nyangoma (1991), section 1.3. There ``s`` is given as the sum of the weights; it is the number of
    estimates.

    Examples
    --------
    >>> weighted_mean([90, 100, 110, 120], weights=[4, 3, 2, 1])
    Weighted mean: 100 (SE 5.77; 95% interval 81.6 to 118).
    """
    # A weighted mean is the height of the best level line.
    level = fit_line(0, *as_points(weights, values=values), slope=False)
    return replace(level.intercept, name="Weighted mean")


@np.errstate(all="ignore")
def serial_mean(values: ArrayLike) -> Estimate:
    """Average a series of estimates in which each is correlated with its neighbours, and with no others.

    The variance is ``(3 S1 - S2) / (s (s - 3))``. ``S1`` sums the squared distances from the mean, and
    ``S2`` the squared steps between neighbours, counting the step from the last back to the first. It is
    unbiased, but it can be negative, and a trend in the series inflates it.

    The ``"t"`` interval uses ``(s - 3) / 3`` degrees of freedom, which is Satterthwaite's approximation for
    uncorrelated values. It is very wide for a short series, yet misses too often, because the variance can
    be near or below zero by luck. So the default, ``"guarded"``, uses the variance of `unweighted_mean`
    whenever that is the larger.

    References
    ----------
    Nyangoma (1991), section 1.3, which gives the variance but no interval.

    Examples
    --------
    >>> round(serial_mean([96, 104, 118, 122, 110, 98, 92, 100]).se, 2)
    6.6
    """
    x, _ = as_points(None, values=values)
    s = x.shape[-1]
    mean = x.sum(axis=-1) / s
    from_mean = ((x - mean[..., None]) ** 2).sum(axis=-1)
    steps = ((np.roll(x, -1, axis=-1) - x) ** 2).sum(axis=-1)
    variance = (3 * from_mean - steps) / (s * (s - 3) if s >= 4 else np.nan)
    notes = notes_where(
        (s < 4, "A standard error that allows for correlation needs at least four estimates."),
        (variance < 0, "The estimated variance is negative, so there is no standard error."),
        (
            (variance >= 0) & (variance <= 1e-28 * mean**2),
            "The estimated variance is zero. Do not take that for certainty.",
        ),
    )
    result = t_estimate("Serial mean", mean, variance, max(s - 3, 0) / 3, notes)
    guarded = partial(t_limits, mean, np.maximum(variance, from_mean / (s * (s - 1))), result.df)
    return replace(result, limits=(("guarded", guarded), *result.limits))
