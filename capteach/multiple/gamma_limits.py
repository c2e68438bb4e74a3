"""Lopsided limits for estimates that divide by a count of recaptures, and for means of them."""

import numpy as np
from scipy import special

from capteach.core.arrays import Floats, Value
from capteach.core.census import Census
from capteach.core.results import Limits
from capteach.core.search import first_true, reached


def waiting_limits(value: Value, m: Value, level: float) -> tuple[Value, Value]:
    """Return limits for N, if ``2 m value / N`` is chi-square on ``2 m`` degrees of freedom."""
    tail = (1 - level) / 2
    return 2 * m * value / special.chdtri(2 * m, tail), 2 * m * value / special.chdtri(2 * m, 1 - tail)


def stretched_limits(limits: Limits, counts: Census, level: float) -> tuple[Value, Value]:
    """Raise an upper limit to the size at which a mean of Chapman estimates would average that limit.

    With ``T`` animals present, an occasion's estimate falls short by about ``T exp(-(M + 1)(n + 1)/T)``
    (Robson and Regier, 1964). A limit above all that the samples could give becomes ``inf``.
    """
    lower, upper = limits(level)
    used, most = counts.caught * counts.at_large > 0, (counts.at_large + 1) * (counts.caught + 1)
    occasions = np.count_nonzero(used, axis=-1)
    bounded = upper < np.sum(most + counts.removed, axis=-1, where=used) / occasions

    def high_enough(size: Floats) -> Value:
        present = np.maximum(size[..., None] - counts.removed, 0)
        each = np.minimum(size[..., None], counts.removed) - present * np.expm1(-most / present)
        return reached(np.sum(each, axis=-1, where=used) / occasions - upper, ~bounded)

    start = np.where(bounded, upper, 1)
    raised = first_true(high_enough, start, 2 * start)
    return lower, np.where(bounded, raised, np.where(np.isnan(upper), np.nan, np.inf))
