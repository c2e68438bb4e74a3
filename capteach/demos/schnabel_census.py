"""Lesson 4.1: a census, one day at a time."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import multiple
from capteach.core.arrays import Floats
from capteach.core.display import number
from capteach.core.randomness import stream
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.style import FAINT, MARKED, TRUTH, UNMARKED, colour

_ANIMALS, _DAYS, _TOP = 300, 12, 900
_ROW, _COLUMN = np.divmod(np.arange(_ANIMALS), 15)


@dataclass(frozen=True)
class Days:
    """The study so far: who was caught on each day, and the estimate and limits as of each evening."""

    catches: np.ndarray
    recaptured: np.ndarray
    estimates: Floats


@lru_cache(maxsize=64)
def _whole_study(catch: int, seed: int) -> Days:
    order = stream(seed).random_sample((_DAYS, _ANIMALS)).argsort(axis=1)
    catches = order < catch
    recaptured = np.sum(catches & (catches.cumsum(axis=0) > 1), axis=1)
    so_far = np.tri(_DAYS, dtype=int)  # a row per evening, in which the days to come have no catch
    result = multiple.darroch(catch * so_far, recaptured * so_far)
    return Days(catches, recaptured, np.column_stack([result.value, *result.interval()]))


def _compute(day: int, catch: int, seed: int) -> Days:
    study = _whole_study(catch, seed)
    return Days(study.catches[:day], study.recaptured[:day], study.estimates[:day])


def _stage(figure: Figure) -> tuple[Axes, Axes]:
    wood = figure.add_axes(
        (0.01, 0.13, 0.32, 0.78), xlim=(-1, 15), ylim=(-1, 20), title="300 simulated animals"
    )
    wood.set_axis_off()
    wood.plot(_COLUMN, _ROW, "o", color=FAINT, markersize=5.5)
    for x, y, label, face, edge in (
        (0, -1.6, "marked earlier", MARKED, "none"),
        (0, -3.0, "caught today", "none", TRUTH),
    ):
        wood.plot(x, y, "o", markerfacecolor=face, markeredgecolor=edge, markersize=7, clip_on=False)
        wood.text(x + 0.8, y, label, va="center", size=9)
    chart = figure.add_axes((0.45, 0.15, 0.48, 0.76), xlim=(0.5, _DAYS + 0.5), ylim=(0, _TOP))
    chart.set(
        xlabel="Day",
        ylabel="Animals",
        xticks=range(1, _DAYS + 1),
        title="Darroch's estimate and 95% interval",
    )
    truth_line(chart, _ANIMALS, horizontal=True)
    return wood, chart


def _draw(axes: tuple[Axes, Axes], days: Days) -> None:
    wood, chart = axes
    earlier, today = days.catches[:-1].any(axis=0), days.catches[-1]
    wood.plot(_COLUMN[earlier], _ROW[earlier], "o", color=MARKED, markersize=5.5)
    wood.plot(_COLUMN[today], _ROW[today], "o", markerfacecolor="none", markeredgecolor=TRUTH, markersize=8)
    day, (value, lower, upper) = np.arange(1, len(days.catches) + 1), days.estimates.T
    seen = np.logical_or.accumulate(days.catches).sum(axis=1)
    chart.plot(day, seen, "s-", color=UNMARKED, markersize=3, linewidth=1)
    chart.text(day[-1] + 0.25, seen[-1] - 25, "seen", color=UNMARKED, size=9, va="center")
    bars = np.column_stack([lower, np.minimum(upper, _TOP), np.full(day.size, np.nan)])[1:]
    chart.plot(np.repeat(day[1:], 3), bars.ravel(), color=colour("darroch"), linewidth=2)
    chart.plot(day, value, "o", color=colour("darroch"), markersize=6)


def _caption(days: Days) -> str:
    value, lower, upper = (number(x, whole=True) for x in days.estimates[-1])
    day, catch = len(days.catches), days.catches[-1].sum()
    if day == 1:
        return f"Day 1: {catch} animals are caught and marked. There can be no estimate until tomorrow."
    result = (
        f"Estimate {value}, interval {lower} to {upper}"
        if days.recaptured.any()
        else f"There are at least {lower}"
    )
    return (
        f"Day {day}: {days.recaptured[-1]} of {catch} were marked. Recaptures so far: "
        f"{days.recaptured.sum()}. {result}."
    )


def day_by_day(**settings: Any) -> Demo[Days]:
    """Step through a Schnabel census, watching the marks build up and the interval close."""
    return Demo(
        settings,
        controls=[
            Slider("day", "Days of trapping", start=4, low=1, high=_DAYS),
            Slider("catch", "Animals caught a day", start=25, low=5, high=60, step=5),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
        height=3.7,
    )
