"""The likelihood interval for a probability, found for many studies at once."""

from collections.abc import Callable

import numpy as np

from capteach.core.arrays import Floats
from capteach.core.results import z_value
from capteach.core.search import bisect

_EDGE = 1e-15


def likelihood_limits(
    log_likelihood: Callable[[Floats], Floats], best: Floats, level: float
) -> tuple[Floats, Floats]:
    """Keep every chance from 0 to 1 whose log-likelihood is within ``z²/2`` of that at ``best``.

    Where ``best`` is ``nan``, so are the limits.

    Examples
    --------
    >>> np.round(likelihood_limits(lambda p: -50 * (p - 0.1) ** 2, np.array(0.1), 0.95), 3)
    array([0.   , 0.296])
    """
    # The search stays just inside the ends, where a log-likelihood may be 0/0.
    start = np.clip(best, _EDGE, 1 - _EDGE)
    low, high = np.full_like(start, _EDGE), np.full_like(start, 1 - _EDGE)
    cutoff = log_likelihood(start) - z_value(level) ** 2 / 2
    lower = bisect(lambda p: log_likelihood(p) >= cutoff, low, start)
    upper = bisect(lambda p: log_likelihood(p) < cutoff, start, high)
    lower = np.where(log_likelihood(low) >= cutoff, 0, lower)
    upper = np.where(log_likelihood(high) >= cutoff, 1, upper)
    return np.where(np.isnan(best), np.nan, lower), np.where(np.isnan(best), np.nan, upper)
