"""Capture frequencies, with a model's curve carried back to the animals never caught."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from capteach.core.results import Estimate
from capteach.plots.style import MARKED, axes_or_new, colour


def bars_and_curve(ax: Axes, result: Estimate) -> None:
    """Draw the observed bars, the expected curve and a hollow zero bar, within the present limits."""
    shade, times = colour(result.name), np.arange(1, len(result.observed) + 1)
    edges = np.repeat(times, 4) + np.tile([-0.4, -0.4, 0.4, 0.4], times.size)
    ax.fill(edges, np.outer(result.observed, [0, 1, 1, 0]).ravel(), color=MARKED, linewidth=0)
    ax.plot(times, result.expected, "o-", color=shade, markersize=4)
    if not np.isnan(result.unseen):
        top = min(result.unseen, 10 * ax.get_ylim()[1])  # an unbounded bar runs off the picture
        ax.fill([-0.4, -0.4, 0.4, 0.4], [0, top, top, 0], facecolor="none", edgecolor=shade, hatch="///")
        ax.plot([0, 1], [top, result.expected[0]], ":", color=shade)


def fitted_frequencies(result: Estimate, *, ax: Axes | None = None, top: float | None = None) -> Axes:
    """Show one study's capture frequencies, a model's fit to them, and the zero bar that it implies.

    Parameters
    ----------
    result
        From a model of capture frequencies, such as `capteach.multiple.truncated_geometric`.
    top
        The top of the y axis, to put several fits on one scale.
    """
    if "observed" not in result.details or np.ndim(result.value):
        raise ValueError("Give the fit of a model of capture frequencies to one study.")
    ax = axes_or_new(ax)
    heights = np.r_[1, result.unseen, result.observed, result.expected]
    most = np.flatnonzero(result.observed).max(initial=0) + 1
    ax.set(
        xlim=(-0.7, min(most + 2, len(result.observed)) + 0.6),
        ylim=(0, top or 1.1 * heights[np.isfinite(heights)].max()),
        xlabel="Times caught",
        ylabel="Animals",
        title=result.name,
    )
    ax.xaxis.set_major_locator(MaxNLocator(12, integer=True, steps=[1, 2, 5, 10]))
    bars_and_curve(ax, result)
    return ax
