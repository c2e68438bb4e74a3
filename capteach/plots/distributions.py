"""How estimates and counts spread over many studies."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.display import number, percent
from capteach.core.results import Estimate
from capteach.plots.style import MARKED, NOTE, PLAIN, TRUTH, axes_or_new, colour, thousands

_MOST_SPIKES = 120
_BINS = 50


def truth_line(ax: Axes, truth: float, label: str | None = "truth", *, horizontal: bool = False) -> None:
    """Mark the true value in the way that every lesson does: a dashed black line."""
    line: dict[str, Any] = {"color": TRUTH, "linestyle": "--", "linewidth": 1.3, "zorder": 4}
    (ax.axhline if horizontal else ax.axvline)(truth, **line)
    if label and horizontal:
        ax.text(1.01, truth, label, transform=ax.get_yaxis_transform(), va="center", size=9)
    elif label:
        ax.text(truth, 1.01, label, transform=ax.get_xaxis_transform(), ha="center", va="bottom", size=9)


def spikes(ax: Axes, at: ArrayLike, heights: ArrayLike, color: str, width: float = 2.5) -> None:
    """Draw an upright line at each value. One broken line is much faster than a bar apiece."""
    tops = np.asarray(heights, dtype=float)
    ends = np.column_stack([np.zeros_like(tops), tops, np.full_like(tops, np.nan)])
    ax.plot(np.repeat(at, 3), ends.ravel(), color=color, linewidth=width, solid_capstyle="butt")


def spread(ax: Axes, values: ArrayLike, color: str, *, peak: float | None = None) -> float:
    """Draw the distribution of ``values`` between the present x limits, and return its greatest height.

    Estimates made from a count take few values, which equal bins would turn into a misleading comb, so
    each gets a spike of its own. Others get a histogram. Heights are shares of all the studies, or are
    scaled to ``peak``. A triangle marks the mean, and a label counts whatever could not be drawn.
    """
    values = np.ravel(np.asarray(values, dtype=float))
    low, high = ax.get_xlim()
    finite = values[np.isfinite(values)]
    inside = finite[(low <= finite) & (finite <= high)]
    at, tally = np.unique(inside, return_counts=True)
    discrete = at.size <= _MOST_SPIKES
    if not discrete:
        tally, at = np.histogram(inside, _bin_edges(inside, low, high))
    heights = tally / values.size if peak is None else tally * peak / tally.max(initial=1)
    if discrete:
        spikes(ax, at, heights, color)
    else:
        ax.fill(np.repeat(at, 2), np.r_[0, np.repeat(heights, 2), 0], color=color, alpha=0.8, linewidth=0)
    if finite.size and low <= finite.mean() <= high:
        marker: dict[str, Any] = {"markersize": 10, "markeredgecolor": TRUTH, "clip_on": False, "zorder": 5}
        ax.plot(finite.mean(), 0, "^", color=color, transform=ax.get_xaxis_transform(), **marker)

    hidden = [(finite.size - inside.size, "off the scale"), (values.size - finite.size, "no estimate")]
    if label := "\n".join(f"{what}: {percent(count / values.size)}" for count, what in hidden if count):
        ax.text(1, 0.97, label, transform=ax.transAxes, ha="right", va="top", size=8.5, color=NOTE)
    return float(heights.max(initial=0))


def _bin_edges(values: Floats, low: float, high: float) -> Floats:
    if np.all(values == np.round(values)):  # every bin must hold equally many whole numbers
        width = np.ceil((high - low) / _BINS)
        return np.arange(np.floor(low) - 0.5, high + width, width)
    return np.linspace(low, high, _BINS + 1)


def estimates(
    result: Estimate | ArrayLike,
    truth: float | None = None,
    *,
    ax: Axes | None = None,
    limits: tuple[float, float] | None = None,
    color: str | None = None,
    label: str = "Estimate of the population",
) -> Axes:
    """Show the estimates from many studies beside the truth. The triangle is their mean.

    Parameters
    ----------
    result
        An estimator's result, or plain numbers.
    limits
        The range of the x axis; by default wide enough for all but the most extreme studies.
    """
    ax = axes_or_new(ax)
    values = np.asarray(result.value if isinstance(result, Estimate) else result, dtype=float)
    name = result.name if isinstance(result, Estimate) else ""
    ax.set_xlim(limits or _most_of(values, truth))
    tallest = spread(ax, values, color or colour(name))
    if truth is not None:
        truth_line(ax, truth, f"truth: {number(truth)}")
    ax.set(xlabel=label, ylabel="Share of studies", ylim=(0, 1.08 * tallest or 1))
    ax.xaxis.set_major_formatter(thousands())
    _percent_axis(ax)
    return ax


def _most_of(values: Floats, truth: float | None) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    ends = [
        *(np.quantile(finite, [0.0005, 0.998]) if finite.size else []),
        *([] if truth is None else [truth]),
    ]
    low, high = min(ends, default=0), max(ends, default=0)
    margin = 0.08 * (high - low) or 1
    return low - margin, high + margin


def counts(
    values: ArrayLike,
    *,
    ax: Axes | None = None,
    observed: int | None = None,
    label: str = "Marked animals recaptured",
    color: str = MARKED,
) -> Axes:
    """Show how often each whole number came up, picking out the one that was ``observed``."""
    ax = axes_or_new(ax)
    at, tally = np.unique(values, return_counts=True)
    ax.bar(at, tally / tally.sum(), color=color)
    if observed is not None:
        ax.axvline(observed, color=PLAIN, linewidth=1.5)
        ax.text(
            observed,
            1.01,
            f"observed: {observed}",
            transform=ax.get_xaxis_transform(),
            ha="center",
            va="bottom",
            size=9,
        )
    ax.set(xlabel=label, ylabel="Share of studies")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    _percent_axis(ax)
    return ax


def _percent_axis(ax: Axes) -> None:
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0 if ax.get_ylim()[1] > 0.03 else 1))
