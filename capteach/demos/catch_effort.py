"""Lesson 5.5: Leslie's and DeLury's plots as catchability drifts."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import removal, simulate
from capteach.core.arrays import Floats
from capteach.core.census import before
from capteach.core.display import number
from capteach.core.results import Estimate
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.style import PLAIN, TRUTH, colour, thousands

_POPULATION, _CAPTURE, _STUDIES = 1000, 0.005, 1000
_TRAPS = np.array([20.0, 30, 15, 25, 35, 20, 15, 30, 25, 35, 20, 30, 15, 25])
_MOST_CAUGHT, _MOST_TRAPS = 2000, 350


@dataclass(frozen=True)
class Season:
    """The first of many simulated seasons, its two estimates, and the estimates from all of them."""

    catches: Floats
    effort: Floats
    first: tuple[Estimate, ...]
    every: tuple[Estimate, ...]


def _compute(drift: float, days: int, heterogeneity: float, seed: int) -> Season:
    effort, chances = _TRAPS[:days], _CAPTURE * (1 + drift) ** np.arange(days)
    catches = simulate.removal(
        _POPULATION, chances, effort=effort, heterogeneity=heterogeneity, studies=_STUDIES, seed=seed
    ).catches
    first, every = (
        tuple(method(counts, effort) for method in (removal.leslie, removal.delury))
        for counts in (catches[0], catches)
    )
    return Season(catches[0], effort, first, every)


def _stage(figure: Figure) -> list[Axes]:
    left, right = figure.subplots(1, 2)
    figure.subplots_adjust(left=0.08, right=0.97, bottom=0.15, top=0.88, wspace=0.27)
    left.set(xlim=(-40, _MOST_CAUGHT), ylim=(0, 7), title="Leslie")
    left.set(xlabel="Animals already removed", ylabel="Catch per trap (simulated)")
    left.xaxis.set_major_formatter(thousands())
    truth_line(left, _POPULATION)
    right.set(xlim=(0, _MOST_TRAPS), ylim=(-1.5, 2.2), title="DeLury")
    right.set(xlabel="Traps set so far", ylabel="log(catch per trap)")
    ends, rate = np.array([0, _MOST_TRAPS]), -np.log1p(-_CAPTURE)
    true_line = np.log(rate * _POPULATION) - rate * ends
    right.plot(ends, true_line, "--", color=TRUTH, linewidth=1.3, label="truth, with steady catchability")
    right.legend(loc="lower left")
    return [left, right]


def _draw(axes: list[Axes], season: Season) -> None:
    rate = season.catches / season.effort
    points = [
        (before(season.catches), rate),
        (before(season.effort) + season.effort / 2, np.log(np.where(rate > 0, rate, np.nan))),
    ]
    for ax, (x, y), result in zip(axes, points, season.first, strict=True):
        ends = [0, ax.get_xlim()[1]]
        ax.plot(ends, result.line.at(ends), color=colour(result.name))
        ax.plot(x, y, "o", color=PLAIN, markeredgecolor="white")


def _caption(season: Season) -> str:
    def typical(result: Estimate) -> str:
        median = np.nanquantile(result.value, 0.5, method="nearest")
        covered = result.interval().covers(_POPULATION).mean()
        return f"{result.name} {number(median, whole=True)} (coverage {covered:.0%})"

    drawn = ", ".join(f"{result.name} {number(result.value, whole=True)}" for result in season.first)
    return f"This season: {drawn}. Medians of {_STUDIES:,} seasons: {', '.join(map(typical, season.every))}."


def drifting_catchability(**settings: Any) -> Demo[Season]:
    """Trap a population of 1,000 with uneven effort, while its catchability rises or falls."""
    return Demo(
        settings,
        controls=[
            Slider("drift", "Daily change in catchability", 0.0, low=-0.1, high=0.1, step=0.01, shown="+.0%"),
            Slider("days", "Days of trapping", start=10, low=4, high=len(_TRAPS)),
            Slider(
                "heterogeneity", "Heterogeneity (CV)", start=0.0, low=0.0, high=0.9, step=0.1, shown=".1f"
            ),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
