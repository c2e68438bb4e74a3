"""Searches for the point at which a condition turns true, run for many studies at once.

A condition returns whether it holds. It may return a pair, adding a smooth measure of how far it is from
turning. The search then interpolates, which takes about a fifth as many steps as halving does.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from capteach.core.arrays import Flags, Floats

Condition: TypeAlias = Callable[[Floats], Flags | tuple[Flags, Floats]]

#: A condition that is still false here is taken never to come true.
FAR = 1e40
_MOST_STEPS = 250
_CLOSE_ENOUGH = 1e-13


def bisect(holds: Condition, low: Floats, high: Floats, *, whole: bool = False) -> Floats:
    """Find where a condition that is false at ``low`` and true at ``high`` turns true.

    The answer is good to thirteen figures or more, and is a whole number if ``whole``.

    Examples
    --------
    >>> bisect(lambda x: x * x >= 2, np.array([0.0]), np.array([2.0])).round(6)
    array([1.414214])
    >>> bisect(lambda x: (x * x >= 2, x * x - 2), np.array([0.0]), np.array([2.0])).round(6)
    array([1.414214])
    """
    for _ in range(_MOST_STEPS):
        middle = np.floor((low + high) / 2) if whole else (low + high) / 2
        unsettled = (low < middle) & (middle < high)
        if not unsettled.any():
            break
        middle = np.where(unsettled, middle, high)
        answer = holds(middle)
        true = answer[0] if isinstance(answer, tuple) else answer
        low, high = np.where(unsettled & ~true, middle, low), np.where(true, middle, high)
        if isinstance(answer, tuple):
            return _interpolate(holds, low, high, true, np.abs(answer[1]), whole)
    return high


@np.errstate(all="ignore")
def _interpolate(
    holds: Condition, low: Floats, high: Floats, true: Flags, miss: Floats, whole: bool
) -> Floats:
    """Go on from one step of `bisect`, by the false position of Anderson and Björck (1973)."""
    latest, other, other_miss = np.where(true, high, low), np.where(true, low, high), np.nan * miss
    earlier_width = np.inf + low
    for step in range(_MOST_STEPS * 2):
        low, high = np.minimum(latest, other), np.maximum(latest, other)
        least = np.maximum(_CLOSE_ENOUGH * np.abs(high), 1e-300)
        least, width = np.maximum(least, 1) if whole else least, high - low
        unsettled = width > 1.5 * least
        if not unsettled.any():
            break
        # The first step tries just inside the far end. Later ones halve if they lack a slope, or stall.
        share = miss / (miss + other_miss) if step else 1
        share = np.where((miss < np.inf) & (other_miss < np.inf) & (share >= 0) | (step == 0), share, 0.5)
        if step % 5 == 4:
            share, earlier_width = np.where(width > earlier_width / 2, 0.5, share), width
        trial = latest + share * (other - latest)
        margin = np.minimum(least, width / 2)
        trial = np.minimum(np.maximum(trial, low + margin), high - margin)
        trial = np.where(unsettled, np.round(trial) if whole else trial, latest)
        now_true, now_miss = holds(trial)
        now_miss, crossed = np.abs(now_miss), (now_true != true) & unsettled
        shrink = 1 - now_miss / miss
        other_miss = np.where(crossed, miss, other_miss * np.where(shrink > 0, shrink, 1 - unsettled / 2))
        other, latest, true, miss = np.where(crossed, latest, other), trial, true ^ crossed, now_miss
    share = miss / (miss + other_miss)
    return np.where((share >= 0) & (not whole), latest + share * (other - latest), np.maximum(latest, other))


def first_true(holds: Condition, floor: Floats, guess: Floats, *, whole: bool = False) -> Floats:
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
        true = answer[0] if isinstance(answer := holds(high), tuple) else answer
        short = ~true & (high < FAR)
        if not short.any():
            break
        low, high = np.where(short, high, low), np.where(short, 2 * high + 1, high)
    return np.where(true, bisect(holds, np.where(true, low, high), high, whole=whole), np.inf)


def reached(gap: Floats, settled: Flags | bool = False) -> tuple[Flags, Floats]:
    """Return the condition that a smooth ``gap`` has reached 0, or that a study needs no search."""
    return (gap >= 0) | settled, gap
