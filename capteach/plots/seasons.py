"""Estimates that change from one occasion to the next."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.counts import as_count
from capteach.core.histories import as_histories
from capteach.core.results import Estimate
from capteach.plots.style import FAINT, MARKED, MISS, NOTE, axes_or_new, colour

#: The estimates that belong to the gap after an occasion, with the range in which each is possible.
_BETWEEN = {"Survival": (0.0, 1.0), "Births": (0.0, np.inf)}


def whiskers(ax: Axes, at: Floats, value: Floats, lower: Floats, upper: Floats, odd: np.ndarray) -> None:
    """Draw estimates with their intervals: the ``odd`` ones in red, and any off the top as arrowheads."""
    top = ax.get_ylim()[1]
    bars = np.column_stack([lower, np.minimum(upper, top), np.full(len(at), np.nan)])
    ax.plot(np.repeat(at, 3), bars.ravel(), color=colour("jolly-seber"), linewidth=1.3)
    ax.plot(at[~odd], value[~odd], "o", color=colour("jolly-seber"), markersize=5)
    ax.plot(at[odd], value[odd], "D", color=MISS, markersize=5.5)
    ax.plot(at[value > top], np.full(np.sum(value > top), 0.98 * top), "^", color=MISS, markersize=6)


def by_occasion(result: Estimate, *, ax: Axes | None = None) -> Axes:
    """Plot one study's size, survival or births on each occasion, with 95% intervals.

    Survival and births are drawn between their two occasions, and impossible values are red diamonds.
    """
    if np.ndim(result.value) != 1:
        raise ValueError(f"{result.name} must have one estimate for each occasion of one study.")
    ax = axes_or_new(ax)
    value, (lower, upper) = result.value, result.interval()
    least, most = _BETWEEN.get(result.name, (0.0, np.inf))
    heights = np.concatenate([[0, 1], value, lower, upper])
    heights = heights[np.isfinite(heights)]
    ax.set(xlim=(0.5, value.size + 0.5), ylim=(1.1 * heights.min(), 1.05 * heights.max()))
    ax.set(xlabel="Occasion", ylabel=result.name)
    ax.xaxis.set_major_locator(MaxNLocator(15, integer=True))
    if result.name in _BETWEEN:
        ax.axhline(most if np.isfinite(most) else least, color=NOTE, linewidth=0.8, linestyle=":")
    at = np.arange(1, value.size + 1) + 0.5 * (result.name in _BETWEEN)
    whiskers(ax, at, value, lower, upper, (value < least) | (value > most))
    return ax


def released_and_missed(histories: ArrayLike, occasion: int, *, ax: Axes | None = None) -> Axes:
    """Sort the marked animals by what their histories say about one occasion, counted from 1.

    ``histories`` has a row of 0s and 1s for each animal.
    """
    found = as_histories(histories)
    grid, day = np.repeat(found.patterns, found.counts, axis=0) == 1, as_count("occasion", occasion) - 1
    if not 0 < day < found.occasions - 1:
        raise ValueError(f"occasion is {day + 1}, but it must have an occasion before it and one after.")
    now, earlier, later = grid[:, day], grid[:, :day].any(axis=1), grid[:, day + 1 :].any(axis=1)
    groups = {
        "released, and seen again": now & later,
        "released, and never seen again": now & ~later,
        "missed, and seen again: so alive": ~now & earlier & later,
        "not seen again: missed, or dead?": ~now & earlier & ~later,
    }
    ax, top = axes_or_new(ax, 4.2), 0.0
    ax.axvspan(day + 0.6, day + 1.4, color=MARKED, alpha=0.12, linewidth=0)
    for (label, members), space in zip(groups.items(), (0.6, 1.8, 0.6, 0), strict=True):
        rows = top + np.arange(members.sum())
        animal, when = np.nonzero(grid[members])
        ax.hlines(rows, 1, found.occasions, color=FAINT, linewidth=1, zorder=1)
        ax.plot(when + 1, rows[animal], "o", color=MARKED, markersize=6)
        ax.text(found.occasions + 0.3, top + (rows.size - 1) / 2, f"{rows.size} {label}", va="center")
        top += rows.size + space
    ax.set(
        xlim=(0.6, 1.6 * found.occasions + 0.6),
        ylim=(top, -1),
        yticks=[],
        xticks=range(1, found.occasions + 1),
    )
    ax.set_xlabel("Occasion", x=0.3)
    ax.set_title("A line is an animal, and a dot is a capture")
    ax.spines[["left", "bottom"]].set_visible(False)
    return ax
