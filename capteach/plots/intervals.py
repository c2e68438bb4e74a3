"""Confidence intervals, side by side."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from capteach.core.arrays import Flags
from capteach.core.display import number
from capteach.core.results import Estimate, Interval
from capteach.plots.distributions import truth_line
from capteach.plots.style import MISS, NOTE, UNMARKED, axes_or_new, colour, thousands


def stack(ax: Axes, interval: Interval, truth: float) -> None:
    """Draw a line per study within the present x limits, with the misses thick and coloured."""
    low, high = ax.get_xlim()
    lower, upper = (np.clip(np.ravel(limit), low, high) for limit in interval)
    rows, covers = np.arange(1, lower.size + 1), np.ravel(interval.covers(truth))

    def lines(chosen: Flags, color: str, width: float) -> None:
        ends = np.column_stack([lower, upper, np.full(rows.size, np.nan)])[chosen]
        ax.plot(ends.ravel(), np.repeat(rows[chosen], 3), color=color, linewidth=width, solid_capstyle="butt")
        beyond = rows[chosen & (np.ravel(interval.upper) > high)]
        ax.plot(
            np.full(beyond.size, high),
            beyond,
            ">",
            color=color,
            markersize=2.5,
            clip_on=False,
            in_layout=False,
        )

    lines(covers, UNMARKED, 1.0)
    lines(~covers, MISS, 2.2)


def interval_stack(
    interval: Interval, truth: float, *, ax: Axes | None = None, limits: tuple[float, float] | None = None
) -> Axes:
    """Stack the intervals of many studies against the truth. An arrow means one runs off the scale."""
    ax = axes_or_new(ax, height=4)
    ax.set(xlim=limits or (0, 3 * truth), ylim=(0, np.size(interval.lower) + 1))
    ax.set(xlabel="Population", ylabel="Simulated study")
    ax.xaxis.set_major_formatter(thousands())
    stack(ax, interval, truth)
    truth_line(ax, truth, f"truth: {number(truth)}")
    return ax


def compare_intervals(
    rows: Mapping[str, Interval | Estimate],
    *,
    ax: Axes | None = None,
    truth: float | None = None,
    limits: tuple[float, float] | None = None,
    label: str = "Population",
) -> Axes:
    """Draw one labelled interval per row. An `Estimate` shows its default interval and its value."""
    ax = axes_or_new(ax, height=0.9 + 0.36 * len(rows))
    intervals = [row.interval() if isinstance(row, Estimate) else row for row in rows.values()]
    ends = np.append(intervals, np.nan if truth is None else truth)
    ends = ends[np.isfinite(ends)]
    margin = 0.14 * np.ptp(ends) or 1
    low, high = limits or (ends.min() - margin, ends.max() + margin)
    for height, (name, row), (lower, upper) in zip(range(len(rows)), rows.items(), intervals, strict=True):
        color = colour(row.name if isinstance(row, Estimate) else name)
        left, right = np.clip([lower, upper], low, high)
        ax.plot([left, right], [height, height], color=color, linewidth=3, solid_capstyle="butt")
        if upper > high:
            ax.plot(high, height, ">", color=color, clip_on=False)
        if isinstance(row, Estimate):
            ax.plot(row.value, height, "o", color=color, markersize=8, markeredgecolor="white")
        for x, limit, side, gap in ((left, lower, "right", -5), (right, upper, "left", 5)):
            ax.annotate(
                number(limit, whole=bool(np.abs(ends).max() >= 50)),
                (x, height),
                (gap, 0),
                textcoords="offset points",
                ha=side,
                va="center",
                size=8,
                color=NOTE,
                bbox={"color": "white", "pad": 1},  # so that the truth's line does not strike it out
                zorder=5,
            )
    if truth is not None:
        truth_line(ax, truth, f"truth: {number(truth)}")
    ax.set(xlim=(low, high), ylim=(len(rows) - 0.4, -0.6), xlabel=label)
    ax.set_yticks(range(len(rows)), list(rows), color="black")
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.xaxis.set_major_formatter(thousands())
    return ax
