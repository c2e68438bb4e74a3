"""The one profile-likelihood search for a population size, run for many studies at once."""

from collections.abc import Callable

import numpy as np
from scipy import special

from capteach.core.arrays import Floats
from capteach.core.results import z_value
from capteach.core.search import first_true


def log_arrangements(size: Floats, seen: Floats) -> Floats:
    """Return ``log(N! / (N - r)!)``, by way of the beta function so that a huge N does not swamp it.

    Examples
    --------
    >>> np.exp(log_arrangements(np.array([5.0, 5.0]), np.array([2.0, 0.0]))).round(9)
    array([20.,  1.])
    """
    some = np.maximum(seen, 1)
    return np.where(seen > 0, special.gammaln(some) - special.betaln(size - seen + 1, some), 0)


def profile_limits(
    log_likelihood: Callable[[Floats], Floats], peak: Floats, best: Floats, seen: Floats, level: float
) -> tuple[Floats, Floats]:
    """Keep every size from ``seen`` up whose log-likelihood is within ``z²/2`` of its ``peak``.

    ``log_likelihood`` takes one size per study, and is already maximised over any other parameters.
    ``best`` is where it peaks: ``inf`` if it rises for ever, with ``peak`` the height that it approaches.

    Examples
    --------
    >>> one = np.ones(1)
    >>> np.round(profile_limits(lambda n: -((n - 50) ** 2) / 2, 0 * one, 50 * one, 10 * one, 0.95), 2).ravel()
    array([48.04, 51.96])
    """
    cutoff = peak - z_value(level) ** 2 / 2
    start = np.where(np.isfinite(best), best, seen)
    lower = first_true(lambda size: (size >= best) | (log_likelihood(size) >= cutoff), seen, start)
    upper = first_true(lambda size: np.isinf(best) | (log_likelihood(size) < cutoff), start, 2 * start)
    return lower, np.where(np.isinf(best), np.inf, upper)
