"""The whole number of animals at which a removal likelihood peaks.

The likelihood can be so flat that its height is no guide, so these searches look at the step from one
size to the next. Where even that is lost in rounding, they repeat the search in decimal arithmetic.
"""

from collections.abc import Callable
from decimal import Decimal, localcontext
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from capteach.core.arrays import Flags, Floats
from capteach.core.search import first_true
from capteach.removal.passes import Totals

#: Takes N, the totals and a log1p, and returns the rise in log-likelihood from N to N + 1.
Step: TypeAlias = Callable[[Any, Totals, Callable[[Any], Any]], Any]

_ROUNDING = 1e-14
_DIGITS = 90


def most_likely(data: Totals) -> Floats:
    """Maximise the likelihood over N and p. The peak is finite exactly when ``D > -k``."""
    return _peak(_profile_step, data, data.decline > -data.passes)


def most_likely_on_average(data: Totals, alpha: float, beta: float) -> Floats:
    """Maximise the likelihood averaged over a beta distribution of p, which is finite if ``alpha > 0``."""
    finite = (alpha > 0) | (data.decline > 1 - data.passes)
    return _peak(partial(_averaged_step, alpha=alpha, beta=beta), data, finite)


def _profile_step(size: Any, data: Totals, log1p: Callable[[Any], Any]) -> Any:
    k, chances = data.passes, data.chances(size)
    escapes = chances - data.caught
    return (
        -log1p(-data.caught / (size + 1))
        + k * log1p(-data.caught / (chances + k))
        + escapes * log1p(k / (escapes + (escapes == 0)))
        - chances * log1p(k / (chances + (chances == 0)))
    )


def _averaged_step(size: Any, data: Totals, log1p: Callable[[Any], Any], alpha: Any, beta: Any) -> Any:
    kind: Any = Decimal if isinstance(size, Decimal) else float
    a, b = kind(alpha), kind(beta)
    escaping = sum(log1p(-(data.caught + a) / (data.chances(size) + a + b + j)) for j in range(data.passes))
    return escaping - log1p(-data.caught / (size + 1))


def _peak(step: Step, data: Totals, finite: Flags) -> Floats:
    search = finite & (data.caught > 0)
    best = first_true(
        lambda size: ~search | (step(size, data, np.log1p) <= 0), data.caught, 2 * data.caught, whole=True
    )
    blur = _ROUNDING * data.passes
    sure = (step(best, data, np.log1p) < -blur) & (
        (best == data.caught) | (step(best - 1, data, np.log1p) > blur)
    )
    for i in np.flatnonzero(search & ~sure):
        best[i] = _peak_in_decimals(step, int(data.caught[i]), int(data.earlier[i]), data.passes)
    return np.where(finite, best, np.inf)


def _peak_in_decimals(step: Step, caught: int, earlier: int, passes: int) -> int:
    exact: Any = Decimal(caught), Decimal(earlier), passes

    def rises(size: int) -> bool:
        # A step too small to show even here is a tie, which goes to the smaller size.
        return bool(
            step(Decimal(size), Totals(*exact), lambda x: (1 + x).ln()) > Decimal(10) ** (25 - _DIGITS)
        )

    with localcontext(prec=_DIGITS):
        low, high = caught - 1, caught
        while rises(high):
            low, high = high, 2 * high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if rises(middle) else (low, middle)
    return high
