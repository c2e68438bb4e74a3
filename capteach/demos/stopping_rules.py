"""Lesson 4.7: a sequential census, running to its target."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import multiple, simulate
from capteach.core.arrays import Floats
from capteach.core.display import number
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.style import MARKED, NOTE, colour

_HIGHEST_TARGET, _MOST_CAPTURES = 50, 800


@dataclass(frozen=True)
class Repeats:
    """The capture that brought each recapture, and the estimate and limits if the study stopped there."""

    population: int
    captures: np.ndarray
    estimates: Floats


@lru_cache(maxsize=64)
def _whole_study(population: int, response: float, seed: int) -> Repeats:
    study = simulate.sequential_census(
        population, _HIGHEST_TARGET, trap_response=response, studies=1, seed=seed
    )
    repeat = study.recaptured[0]
    captures = np.flatnonzero(repeat) + 1
    so_far = (np.arange(repeat.size) < captures[:, None]).astype(int)  # a row per stopping point
    result = multiple.sequential_chapman(so_far, so_far * repeat)
    return Repeats(population, captures, np.column_stack([result.value, *result.interval()]))


def _compute(target: int, population: int, trap_response: float, seed: int) -> Repeats:
    study = _whole_study(population, trap_response, seed)
    return Repeats(population, study.captures[:target], study.estimates[:target])


def _stage(figure: Figure) -> tuple[Axes, Axes]:
    top = _HIGHEST_TARGET + 4
    work = figure.add_axes((0.08, 0.15, 0.35, 0.76), xlim=(0, _MOST_CAPTURES), ylim=(0, top))
    work.set(xlabel="Captures", ylabel="Recaptures", title="One simulated census")
    chart = figure.add_axes((0.56, 0.15, 0.37, 0.76), xlim=(0, _HIGHEST_TARGET + 1), ylim=(0, 3.5))
    chart.set(xlabel="Recaptures", ylabel="Multiple of the truth", title="Estimate and 95% interval")
    truth_line(chart, 1, horizontal=True)
    return work, chart


def _draw(axes: tuple[Axes, Axes], study: Repeats) -> None:
    work, chart = axes
    target = study.captures.size
    work.plot([0, _MOST_CAPTURES], [target, target], ":", color=NOTE, linewidth=1)
    work.text(_MOST_CAPTURES, target + 0.7, "target", ha="right", color=NOTE, size=9)
    work.plot(np.r_[0, study.captures], np.arange(target + 1), drawstyle="steps-post", color=MARKED)
    work.plot(study.captures[-1], target, "o", color=MARKED)
    m, (value, lower, upper) = np.arange(1, target + 1), study.estimates.T / study.population
    ink = colour("sequential chapman")
    chart.fill(np.r_[m, m[::-1]], np.r_[lower, upper[::-1]], color=ink, alpha=0.2, linewidth=0)
    chart.plot(m, value, color=ink, linewidth=1.2)
    chart.plot([target, target], [lower[-1], upper[-1]], color=ink)
    chart.plot(target, value[-1], "o", color=ink)


def _caption(study: Repeats) -> str:
    value, lower, upper = (number(x, whole=True) for x in study.estimates[-1])
    return (
        f"Recapture {study.captures.size} came at capture {study.captures[-1]:,}. Estimate {value}, "
        f"interval {lower} to {upper}; the truth is {study.population:,}."
    )


def run_to_target(**settings: Any) -> Demo[Repeats]:
    """Catch animals one at a time until the recaptures reach a target, and see what the precision cost."""
    return Demo(
        settings,
        controls=[
            Slider("target", "Stop at this many recaptures", start=10, low=1, high=_HIGHEST_TARGET),
            Slider("population", "True population", start=1000, low=250, high=2000, step=250),
            Slider("trap_response", "Catchability once marked", start=1.0, low=0.5, high=2.0, step=0.25),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
