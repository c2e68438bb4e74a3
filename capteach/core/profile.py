"""The one profile-likelihood search for a population size, run for many studies at once."""

from collections.abc import Callable

import numpy as np
from scipy import special

from capteach.core.arrays import Flags, Floats
from capteach.core.results import z_value
from capteach.core.search import first_true

_LARGE = 5000


def log_arrangements(size: Floats, seen: Floats) -> Floats:
    """Return ``log(N! / (N - r)!)``, by Stirling's series where a huge N would swamp the difference.

    Examples
    --------
    >>> np.exp(log_arrangements(np.array([5.0, 5.0]), np.array([2.0, 0.0]))).round(9)
    array([20.,  1.])
    """
    unseen = size - seen
    n, left = np.maximum(size, _LARGE), np.maximum(unseen, _LARGE)
    stirling = seen * (np.log(n) - 1) + (left + 0.5) * np.log1p(seen / left) - seen / (12 * n * left)
    return np.where(unseen < _LARGE, special.gammaln(size + 1) - special.gammaln(unseen + 1), stirling)


def profile_limits(
    log_likelihood: Callable[[Floats], Floats],
    peak: Floats,
    best: Floats,
    seen: Floats,
    level: float,
    *,
    whole: bool = False,
    at_infinity: Floats | float = -np.inf,
) -> tuple[Floats, Floats]:
    """Keep every size from ``seen`` up whose log-likelihood is within ``z²/2`` of its ``peak``.

    ``log_likelihood`` takes one size per study, and is already maximised over any other parameters.
    ``best`` is where it peaks: ``inf`` if it rises for ever, with ``peak`` the height that it approaches.
    If it levels off after its peak, giving that height ``at_infinity`` saves a long search.

    Examples
    --------
    >>> one = np.ones(1)
    >>> np.round(profile_limits(lambda n: -((n - 50) ** 2) / 2, 0 * one, 50 * one, 10 * one, 0.95), 2).ravel()
    array([48.04, 51.96])
    """
    z = z_value(level)
    cutoff = peak - z**2 / 2
    start = np.where(np.isfinite(best), best, seen)
    unbounded = np.isinf(best) | (at_infinity >= cutoff)

    def gap(height: Floats) -> Floats:
        # The root of the drop from the peak is nearly a straight line, which suits interpolation.
        with np.errstate(invalid="ignore"):
            return np.sqrt(2 * np.maximum(peak - height, 0)) - z

    def large_enough(size: Floats) -> tuple[Flags, Floats]:
        height = log_likelihood(size)
        return (size >= best) | (height >= cutoff), gap(height)

    def too_large(size: Floats) -> tuple[Flags, Floats]:
        height = log_likelihood(size)
        return unbounded | (height < cutoff), gap(height)

    lower = first_true(large_enough, seen, start, whole=whole)
    # A search over real numbers stops just above its floor, which would rule out having seen every animal.
    lower = np.where(log_likelihood(seen) >= cutoff, seen, lower)
    beyond = first_true(too_large, start, 2 * start, whole=whole)
    return lower, np.where(unbounded, np.inf, beyond - whole)
