"""Searches for the top of a likelihood, run for many studies at once."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from capteach.core.arrays import Floats

#: Takes two coordinates, with studies on their last axes, and returns a height for each pair.
Surface: TypeAlias = Callable[[Floats, Floats], Floats]

_GOLDEN = (5**0.5 - 1) / 2
_NUDGE = 1e-3
_ACROSS, _UP = _NUDGE * (np.indices((3, 3)) - 1)
_STRIDES = np.array([0, 1, 2, 0.4, 0.1, 0.01, 0.001])
_MOST_STEPS = 80


def golden_section(height: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Find the peak of a curve that has just one between ``low`` and ``high``.

    Examples
    --------
    >>> golden_section(lambda x: -((x - 0.3) ** 2), np.zeros(1), np.ones(1)).round(6)
    array([0.3])
    """
    best = low + _GOLDEN * (high - low)
    top = height(best)
    for _ in range(60):
        # A peak is flat, so its height is known long before its place is.
        settled = np.abs(high - low) < 1e-7 * np.abs(best)
        if settled.all():
            break
        trial = high + _GOLDEN * (low - high)  # the ends swap so that `best` stays nearer `high`
        found = height(trial)
        better = (found > top) & ~settled
        far = np.where(better, best, trial)
        low, high = np.where(better | settled, low, high), np.where(settled, high, far)
        best, top = np.where(better, trial, best), np.where(better, found, top)
    return best


def slope_and_bend(surface: Surface, point: Floats) -> tuple[Floats, Floats]:
    """Return the gradient and the matrix of second derivatives at each row of ``point``."""
    z = surface(point[:, 0] + _ACROSS[..., None], point[:, 1] + _UP[..., None])
    slope = np.stack([z[2, 1] - z[0, 1], z[1, 2] - z[1, 0]], axis=-1) / (2 * _NUDGE)
    twist = (z[2, 2] - z[2, 0] - z[0, 2] + z[0, 0]) / 4
    bends = [z[2, 1] - 2 * z[1, 1] + z[0, 1], twist, twist, z[1, 2] - 2 * z[1, 1] + z[1, 0]]
    return slope, np.stack(bends, axis=-1).reshape(-1, 2, 2) / _NUDGE**2


def climb(surface: Surface, start: Floats) -> tuple[Floats, Floats]:
    """Climb by Newton's method from each row of ``start``, and return the summits and their heights.

    SciPy's optimisers take one study at a time, and a likelihood interval needs hundreds of fits for each.

    Examples
    --------
    >>> climb(lambda a, b: -((a - 1) ** 2) - (a - b) ** 2, np.zeros((1, 2)))[0].round(6)
    array([[1., 1.]])
    """
    point, rows = start, np.arange(len(start))
    for _ in range(_MOST_STEPS):
        slope, bend = (np.nan_to_num(each, posinf=0, neginf=0) for each in slope_and_bend(surface, point))
        sharpness, axes = np.linalg.eigh(bend)
        # Taking every bend as downward keeps the step uphill where the surface is not a dome.
        along = np.einsum("sij,si->sj", axes, slope) / (np.abs(sharpness) + 1e-12)
        step = np.einsum("sij,sj->si", axes, np.clip(along, -1, 1))
        trials = point + _STRIDES[:, None, None] * step
        heights = np.fmax(surface(trials[..., 0], trials[..., 1]), -np.inf)
        chosen = heights.argmax(axis=0)
        point, top = trials[chosen, rows], heights[chosen, rows]
        if not np.any(top - heights[0] > 1e-13 * (1 + np.abs(top))):
            break
    return point, top
