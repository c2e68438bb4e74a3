"""The likelihood of first captures that dwindle. It serves a removal study and model Mb alike."""

import numpy as np

from capteach.core.arrays import Flags, Floats
from capteach.core.census import before, total
from capteach.core.full_likelihood import FullLikelihood


def depletion_likelihood(catches: Floats) -> FullLikelihood:
    """Return the likelihood of N from checked first catches, with occasions on the last axis.

    Every animal not yet taken is caught with one chance ``p``. With ``r`` taken in ``s`` occasions and
    ``M_i`` of them before occasion ``i``, there were ``sN - sum(M_i)`` tries, and the likelihood is
    ``N!/(N - r)! p^r (1 - p)^(tries - r)``. The result's ``best`` and ``limits`` search it, once for
    each distinct pair of ``r`` and ``sum(M_i)``, and ``at`` gives its logarithm at any size.

    References
    ----------
    Moran (1951); Zippin (1956); Otis, Burnham, White and Anderson (1978).

    Examples
    --------
    >>> darters = depletion_likelihood(np.array([180.0, 115, 94, 84, 75, 58, 60]))
    >>> print(darters.best.round(1))
    900.4
    """
    seen = np.asarray(total(catches))
    return FullLikelihood(seen, seen[..., None], rounds=catches.shape[-1], exempt=total(before(catches)))


def catches_fall(catches: Floats) -> Flags:
    """Say whether a straight line through the catches slopes down.

    The full likelihood can have a distant peak when it does not, but such a peak means little.

    Examples
    --------
    >>> catches_fall(np.array([[9.0, 10, 8], [9, 10, 9]]))
    array([ True, False])
    """
    s = catches.shape[-1]
    return total(catches, np.arange(s) - (s - 1) / 2) < 0


@np.errstate(all="ignore")
def depletion_variance(size: Floats, capture: Floats, occasions: int) -> Floats:
    """Return Zippin's large-sample variance, ``N Q (1 - Q) / ((1 - Q)² - (s p)² q^(s-1))``.

    Here ``q = 1 - p``, and ``Q = q^s`` is the chance of never being caught.

    Examples
    --------
    >>> print(depletion_variance(np.array(100.0), np.array(0.5), 2).round(6))
    300.0
    """
    s, p = occasions, capture
    rate = -np.log1p(-p)
    taken = -np.expm1(-s * rate)
    # For a tiny p the subtraction would leave only rounding error, so its series takes over.
    gap = np.where(
        s * rate < 1e-3, (s**2 - 1) * rate**2 / 12, 1 - (s * p / taken) ** 2 * np.exp(-(s - 1) * rate)
    )
    return np.where(np.isinf(size), np.inf, size * np.exp(-s * rate) / (taken * gap))
