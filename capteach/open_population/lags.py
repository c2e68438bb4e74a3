"""The one fit of recaptures that fall by a constant ratio with the lag since marking.

The expected count at lag ``a`` is ``exposure x ratio^a / size``. The likelihood of such counts is greatest
when the mean lag that the model expects is the mean lag that was seen. Lags lie along the last axis. Each
row of the axis before it has a size of its own, and all rows share the ratio.
"""

from typing import NamedTuple

import numpy as np

from capteach.core.arrays import Flags, Floats
from capteach.core.results import notes_where
from capteach.core.search import bisect
from capteach.open_population.ratio_results import NO_MARKS_SEEN

#: No counts that capteach accepts put a finite log-ratio further than this from zero.
_REACH = 100.0
_ONE_LAG = (
    "The marks that were seen had no others of a different age to be compared with, so there is no estimate."
)
_AT_AN_END = (
    "The marks that were seen all lie at one end of the range of dates, so the likelihood has no "
    "peak and the "
    "estimates cannot be used."
)


class LagFit(NamedTuple):
    """The ratio and each row's size, with the variances of their logarithms if the counts are Poisson."""

    ratio: Floats
    ratio_log_variance: Floats
    size: Floats
    size_log_variance: Floats
    notes: tuple[str, ...]


@np.errstate(all="ignore")
def fit_lags(counts: Floats, exposure: Floats, lags: Floats) -> LagFit:
    """Solve ``sum(a m_a) = sum(m abar)``, with ``m`` a row's count and ``abar`` its expected mean lag.

    ``abar`` and ``v`` are the mean and variance of the lag under weights ``exposure x ratio^a``. A row's
    size is the sum of those weights over ``m``. The variance of ``log ratio`` is ``1 / sum(m v)``, and that
    of ``log size`` is ``1/m + abar² / sum(m v)``.

    Examples
    --------
    >>> fit = fit_lags(np.array([[40.0, 20.0, 10.0]]), np.array([[8000.0] * 3]), np.array([1.0, 2.0, 3.0]))
    >>> print(fit.ratio.round(9), fit.size.round(6))
    0.5 [100.]
    """
    counts, exposure, lags = np.broadcast_arrays(counts, exposure, lags)
    possible, log_exposure = exposure > 0, np.log(exposure)
    m, lag_seen = counts.sum(axis=-1), (lags * counts).sum(axis=(-2, -1))

    def over_marks(each_row: Floats) -> Floats:
        return np.where(m > 0, m * each_row, 0).sum(axis=-1)

    def shares(log_ratio: Floats) -> Floats:
        logs = log_exposure + lags * log_ratio[..., None, None]
        weights = np.exp(logs - logs.max(axis=-1, keepdims=True))  # a long study would overflow otherwise
        return weights / weights.sum(axis=-1, keepdims=True)

    def too_old(shifted: Floats) -> Flags:
        return over_marks((lags * shares(shifted - _REACH)).sum(axis=-1)) >= lag_seen

    # The shift keeps the search from chasing ever smaller floats when the ratio is exactly 1.
    log_ratio = bisect(too_old, np.zeros_like(lag_seen), np.full_like(lag_seen, 2 * _REACH)) - _REACH
    share = shares(log_ratio)
    mean = (lags * share).sum(axis=-1)
    ratio_variance = 1 / over_marks(((lags - mean[..., None]) ** 2 * share).sum(axis=-1))

    shortest = lag_seen == over_marks(np.where(possible, lags, np.inf).min(axis=-1))
    longest = lag_seen == over_marks(np.where(possible, lags, -np.inf).max(axis=-1))
    log_ratio = np.select([shortest & longest, shortest, longest], [np.nan, -np.inf, np.inf], log_ratio)
    ratio_variance = np.where(shortest | longest, np.inf, ratio_variance)

    ratio = np.exp(log_ratio)
    size = np.where(possible, exposure * ratio[..., None, None] ** lags, 0).sum(axis=-1) / m
    size = np.where(np.isnan(ratio)[..., None], np.nan, size)
    any_seen = m.sum(axis=-1) > 0
    notes = notes_where(
        (~any_seen, NO_MARKS_SEEN),
        (any_seen & shortest & longest, _ONE_LAG),
        (shortest ^ longest, _AT_AN_END),
    )
    return LagFit(ratio, ratio_variance, size, 1 / m + mean**2 * ratio_variance[..., None], notes)
