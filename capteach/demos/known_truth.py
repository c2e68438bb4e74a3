"""Lesson 7.2: every closed method on the studies whose answer is known."""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import datasets, design
from capteach.core.display import number
from capteach.core.results import Interval
from capteach.demos.controls import Choice, Switch
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.style import FAINT, MISS, NOTE, PLAIN

_STUDIES = {
    "Cottontails": datasets.cottontails,
    "Taxicabs": datasets.taxicabs,
    "Golf tees": datasets.golf_tee_survey,
    "Golf tees, as two teams": datasets.golf_tees,
    "Darters": datasets.darters,
}
# One scale serves every study, so that the axis gives no hint of the truth.
_LEFT, _RIGHT, _LINES = 0.8, 4.5, 25


class Row(NamedTuple):
    """One method's answer, and what the method assumes."""

    group: str
    name: str
    value: float
    interval: Interval


@dataclass(frozen=True)
class LineUp:
    """Every method's answer for one study. ``truth`` is ``None`` while it is hidden."""

    rows: tuple[Row, ...]
    seen: int
    truth: int | None


@cache  # the counts never change, and a few of the intervals are slow
def _fit(study: str) -> tuple[tuple[Row, ...], int]:
    groups = design.every_closed_estimate(**_STUDIES[study])
    rows = tuple(Row(group, fit.name, fit.value, fit.interval()) for group in groups for fit in groups[group])
    return rows, int(groups["animals alike"][0].seen)


def _compute(study: str, reveal: bool) -> LineUp:
    return LineUp(*_fit(study), _STUDIES[study].truth if reveal else None)


def _stage(figure: Figure) -> Axes:
    ax = figure.subplots()
    figure.subplots_adjust(left=0.235, right=0.72, bottom=0.095, top=0.955)
    ax.set(xscale="log", xlim=(_LEFT, _RIGHT), ylim=(_LINES - 0.3, -0.7), yticks=[])
    ax.set_xlabel("Population, as a multiple of the number seen")
    ax.set_xticks([1, 1.5, 2, 3, 4], ["1", "1.5", "2", "3", "4"])
    ax.minorticks_off()
    ax.spines["left"].set_visible(False)
    ax.axvspan(_LEFT, 1, color=FAINT, alpha=0.6, linewidth=0)
    return ax


def _draw(ax: Axes, line_up: LineUp) -> None:
    def write(x: float, line: float, text: str, **style: Any) -> None:
        ax.text(x, line, text, transform=ax.get_yaxis_transform(), va="center", size=8.5, **style)

    truth, seen, group = line_up.truth, line_up.seen, ""
    step = min(_LINES / (len(line_up.rows) + len({row.group for row in line_up.rows})), 1.8)
    line = -step
    for row in line_up.rows:
        if row.group != group:
            group, line = row.group, line + step
            write(-0.02, line, group.capitalize(), ha="right", weight="bold", color="black")
        line += step
        missed = truth is not None and not row.interval.covers(truth)
        ink = MISS if missed else PLAIN
        ends = np.minimum(np.divide(row.interval, seen), _RIGHT)
        ax.plot(ends, [line, line], "|-", color=ink, linewidth=2, markersize=5)
        if row.interval.upper > _RIGHT * seen:
            ax.plot(_RIGHT, line, ">", color=ink, markersize=5, clip_on=False)
        if np.isfinite(row.value):
            ax.plot(row.value / seen, line, "X" if missed else "o", color=ink, markersize=6)
        write(-0.02, line, row.name, ha="right", color=NOTE)
        value = number(row.value, whole=True) if np.isfinite(row.value) else "none"
        lower, upper = (number(limit, whole=True) for limit in row.interval)
        write(1.04, line, f"{value} ({lower} to {upper})", color=MISS if missed else NOTE)
    if truth is not None:
        truth_line(ax, truth / seen, f"truth: {truth:,}")


def _caption(line_up: LineUp) -> str:
    rows, truth = line_up.rows, line_up.truth
    if truth is None:
        values = [row.value for row in rows if np.isfinite(row.value)]
        return (
            f"{line_up.seen} were seen. The finite estimates from {len(rows)} methods run from "
            f"{min(values):,.0f} to {max(values):,.0f}. The truth is hidden."
        )
    low, high = (
        sum(row.interval.upper < truth for row in rows),
        sum(row.interval.lower > truth for row in rows),
    )
    return (
        f"{line_up.seen} were seen, out of {truth:,}. Intervals that hold the truth: "
        f"{len(rows) - low - high} "
        f"of {len(rows)}. Too low: {low}. Too high: {high}."
    )


def against_the_truth(**settings: Any) -> Demo[LineUp]:
    """See every estimate and 95% interval for a real study, and then reveal the known count."""
    return Demo(
        settings,
        controls=[Choice("study", "Study", tuple(_STUDIES)), Switch("reveal", "Reveal the truth")],
        buttons=[],
        hidden=[],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
        height=5.0,
    )
