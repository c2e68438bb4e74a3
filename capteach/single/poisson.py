"""Confidence limits for the expected number of recaptures, taking the count as Poisson."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Flags, Floats, frozen
from capteach.core.counts import as_counts, as_level
from capteach.core.results import Interval, z_value
from capteach.core.search import bisect


def poisson_limits(recaptured: ArrayLike, level: float = 0.95) -> Interval:
    """Return the exact limits for a Poisson mean, with equal chances of a miss on each side.

    Examples
    --------
    >>> poisson_limits(27)
    17.8 to 39.3
    """
    m, tail = as_counts("recaptured", recaptured), (1 - as_level(level)) / 2
    lower = np.where(m > 0, special.gammaincinv(np.maximum(m, 1), tail), 0)
    return Interval(frozen(lower), frozen(special.gammainccinv(m + 1, tail)))


def shortest_poisson_limits(recaptured: ArrayLike, level: float = 0.95) -> Interval:
    """Return the limits for a Poisson mean whose reciprocals are closest together.

    The chance of a miss is split between the two sides so as to give the shortest interval for the
    population. The reciprocals are the multipliers of ``n1 n2`` in Chapman's table.

    The rule has no answer for a count of 0, which here keeps the upper limit of a count of 1. That is
    a little more cautious than the table; the one-sided limit would let the coverage fall to 91%.

    References
    ----------
    Chapman (1948); Nyangoma (1991), Table A1.

    Examples
    --------
    >>> low, high = shortest_poisson_limits(20)
    >>> round(1 / high, 4), round(1 / low, 4)
    (0.03, 0.0773)
    """
    count, alpha = as_counts("recaptured", recaptured), 1 - as_level(level)
    m = np.maximum(count, 1)

    def limits(upper_tail: Floats) -> tuple[Floats, Floats]:
        return special.gammaincinv(m, alpha - upper_tail), special.gammainccinv(m + 1, upper_tail)

    def past_shortest(upper_tail: Floats) -> Flags:
        # The width is least where low^2 Poisson(m - 1; low) = high^2 Poisson(m; high).
        low, high = limits(upper_tail)
        return (m + 1) * np.log(low / high) + high - low < np.log(high / m)

    with np.errstate(all="ignore"):
        low, high = limits(bisect(past_shortest, np.zeros_like(m), np.full_like(m, alpha)))
    return Interval(frozen(np.where(count > 0, low, 0)), frozen(high))


def ricker_limits(recaptured: ArrayLike, level: float = 0.95) -> Interval:
    """Return approximate limits for a Poisson mean: ``m + z²/2 ± z sqrt(m + z²/4)``.

    At 95% this is Ricker's ``m + 1.92 ± 1.96 sqrt(m + 1)``, with his constants unrounded.

    References
    ----------
    Ricker (1975), as given by Demir and Akar, equations 16 and 17.

    Examples
    --------
    >>> ricker_limits(27)
    18.6 to 39.3
    """
    m, z = as_counts("recaptured", recaptured), z_value(as_level(level))
    centre, margin = m + z**2 / 2, z * np.sqrt(m + z**2 / 4)
    return Interval(frozen(np.where(m > 0, centre - margin, 0)), frozen(centre + margin))
