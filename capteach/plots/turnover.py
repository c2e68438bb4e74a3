"""Pictures of a population that changes between two samples."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from capteach.plots.distributions import truth_line
from capteach.plots.style import FAINT, MARKED, NOTE, PLAIN, UNMARKED, axes_or_new


def both_truths(ax: Axes, first: float, last: float) -> None:
    """Mark the true size at marking (dashed) and at the second sample (grey), named for a legend."""
    truth_line(ax, first, None)
    ax.lines[-1].set_label("true size at marking")
    # Wide and pale, so that the dashed line still shows when the two sizes are equal.
    ax.axvline(last, color=NOTE, alpha=0.4, linewidth=6, zorder=1, label="true size at the second catch")


def length_dots(ax: Axes, lengths: ArrayLike, has_mark: ArrayLike, cut: float | None = None) -> None:
    """Draw the animals of one catch on axes that run from 0 to 1 upwards, shading those up to ``cut``."""
    sizes, marks = np.asarray(lengths, dtype=float), np.asarray(has_mark, dtype=bool)
    # Steps of the golden ratio scatter the dots evenly, and the same way every time.
    heights = 0.08 + 0.66 * (np.arange(sizes.size) * 0.618034 % 1)
    ax.plot(sizes[~marks], heights[~marks], "o", color=UNMARKED, markersize=3.5, label="unmarked")
    ends = np.tile([0, 0.82, np.nan], np.count_nonzero(marks))
    ax.plot(np.repeat(sizes[marks], 3), ends, color=MARKED, linewidth=1.2, label="recaptured")
    if cut is not None and np.isfinite(cut):
        left = ax.get_xlim()[0]
        ax.fill([left, cut, cut, left], [0, 0, 1, 1], color=FAINT, alpha=0.6, linewidth=0, zorder=0)
        ax.annotate("left out", (cut, 0.87), (-4, 0), textcoords="offset points", ha="right", color=PLAIN)


def catch_lengths(
    lengths: ArrayLike, has_mark: ArrayLike, *, cut: float | None = None, ax: Axes | None = None
) -> Axes:
    """Show one catch by length: a dot for each unmarked animal, and a line for each recapture."""
    ax = axes_or_new(ax, height=2.2)
    sizes = np.asarray(lengths, dtype=float)
    margin = 0.04 * np.ptp(sizes) or 1
    ax.set(xlim=(sizes.min() - margin, sizes.max() + margin), ylim=(0, 1), yticks=[], xlabel="Length (mm)")
    ax.spines["left"].set_visible(False)
    length_dots(ax, sizes, has_mark, cut)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 0.85), ncols=2)
    return ax
