"""Tail probabilities of the number of marked animals in a catch.

``scipy.stats.hypergeom`` gives the same numbers for moderate counts. An interval search needs them far
faster than that, and for populations too large for its integers or for differences of log-factorials.
"""

import numpy as np

from capteach.core.arrays import Floats

_CELLS_AT_ONCE = 2_000_000


def tails(
    recaptured: Floats, population: Floats, marked: Floats, caught: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return the chances of fewer than, exactly and more than ``recaptured`` marks in the catch.

    The arguments are one-dimensional arrays of one length. The absolute error is about 1e-15.

    Examples
    --------
    >>> np.concatenate(tails(*np.array([[1.0], [5.0], [2.0], [2.0]])))
    array([0.3, 0.6, 0.1])
    """
    size = np.maximum(population, 1)
    mean = marked * caught / size
    reach = np.ceil(9 * np.sqrt(mean * (1 - marked / size) * (1 - caught / size))) + 25
    first = np.maximum(np.maximum(marked + caught - population, 0), np.floor(mean) - reach)
    last = np.minimum(np.minimum(marked, caught), np.ceil(mean) + reach)
    steps = np.arange((last - first).max(initial=0) + 1)

    chances = np.empty((3, mean.size))
    rows = max(1, _CELLS_AT_ONCE // steps.size)
    for start in range(0, mean.size, rows):
        part = slice(start, start + rows)
        n, n1, n2 = population[part, None], marked[part, None], caught[part, None]
        m = first[part, None] + steps
        # Each probability is its left neighbour times a ratio; dividing by their sum fixes the scale.
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = (n1 - m + 1) * (n2 - m + 1) / (m * (n - n1 - n2 + m))
        ratio[:, 0] = 1
        weight = np.cumprod(np.where(m <= last[part, None], ratio, 0), axis=1)
        observed = recaptured[part, None]
        for row, side in enumerate((m < observed, m == observed, m > observed)):
            chances[row, part] = weight.sum(axis=1, where=side)
    fewer, exactly, more = chances / chances.sum(axis=0)
    return fewer, exactly, more
