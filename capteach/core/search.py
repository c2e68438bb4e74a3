"""Searches for the point at which a condition turns true, run for many studies at once."""

from collections.abc import Callable

import numpy as np

from capteach.core.arrays import Flags, Floats

#: A condition that is still false here is taken never to come true.
FAR = 1e40
_MOST_HALVINGS = 250


def bisect(holds: Callable[[Floats], Flags], low: Floats, high: Floats, *, whole: bool = False) -> Floats:
    """Find where a condition that is false at ``low`` and true at ``high`` turns true.

    The answer is exact among whole numbers if ``whole``, and otherwise as fine as a float allows.

    Examples
    --------
    >>> bisect(lambda x: x * x >= 2, np.array([0.0]), np.array([2.0])).round(6)
    array([1.414214])
    """
    for _ in range(_MOST_HALVINGS):
        middle = np.floor((low + high) / 2) if whole else (low + high) / 2
        unsettled = (low < middle) & (middle < high)
        if not unsettled.any():
            break
        middle = np.where(unsettled, middle, high)
        true = holds(middle)
        low, high = np.where(unsettled & ~true, middle, low), np.where(true, middle, high)
    return high


def first_true(
    holds: Callable[[Floats], Flags], floor: Floats, guess: Floats, *, whole: bool = False
) -> Floats:
    """Find the smallest value from ``floor`` up at which a condition holds, or ``inf`` if there is none.

    The condition must stay true once it is true. ``guess`` affects only the speed.

    Examples
    --------
    >>> target = np.array([50.0, np.inf])
    >>> first_true(lambda n: n * n >= target, np.zeros(2), np.ones(2), whole=True)
    array([ 8., inf])
    """
    low = floor - 1 if whole else floor
    high = np.maximum(np.ceil(guess), floor)
    while True:
        true = holds(high)
        short = ~true & (high < FAR)
        if not short.any():
            break
        low, high = np.where(short, high, low), np.where(short, 2 * high + 1, high)
    return np.where(true, bisect(holds, np.where(true, low, high), high, whole=whole), np.inf)
