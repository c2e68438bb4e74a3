"""Lesson 6.3: a population that booms and crashes, under its Jolly-Seber estimates."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from capteach import open_population, simulate
from capteach.core.arrays import Floats
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.seasons import whiskers
from capteach.plots.style import NOTE, TRUTH, colour

_BIRTHS, _SURVIVAL, _STUDIES = [150, 220, 240, 160, 80, 30, 20, 20], 0.75, 150
_OCCASION = np.arange(1.0, len(_BIRTHS) + 2)
_AVERAGE: dict[str, Any] = {"color": colour("jolly-seber"), "linewidth": 7, "alpha": 0.22}
_TRUE: dict[str, Any] = {"color": TRUTH, "linewidth": 1.3, "linestyle": "--"}


@dataclass(frozen=True)
class Season:
    """The first study's estimates and limits, as rows, and the record of all the studies."""

    truth: Floats
    size: Floats
    survival: Floats
    mean_size: Floats
    mean_survival: Floats
    bias: float
    coverage: float
    above_one: float


def _compute(capture: float, heterogeneity: float, marking_deaths: float, seed: int) -> Season:
    studies = simulate.open_census(
        250,
        _OCCASION.size,
        capture,
        survival=_SURVIVAL,
        births=_BIRTHS,
        heterogeneity=heterogeneity,
        marking_deaths=marking_deaths,
        studies=_STUDIES,
        seed=seed,
    )
    fit = open_population.jolly_seber(**studies)
    size, survival = (np.array([each.value, *each.interval()]) for each in (fit.size, fit.survival))
    truth, (value, lower, upper) = studies.sizes[:, 1:-1], size[..., 1:-1]
    return Season(
        truth=studies.sizes[0],
        size=size[:, 0],
        survival=survival[:, 0],
        mean_size=size[0].mean(axis=0),
        mean_survival=survival[0].mean(axis=0),
        bias=value.sum() / truth.sum() - 1,
        coverage=np.mean((lower <= truth) & (truth <= upper)),
        above_one=float(np.mean(survival[0, :, :-2] > 1)),
    )


def _stage(figure: Figure) -> tuple[Axes, Axes]:
    sizes = figure.add_axes((0.1, 0.15, 0.47, 0.72), ylim=(0, 1400), ylabel="Animals alive")
    survival = figure.add_axes((0.67, 0.15, 0.31, 0.72), ylim=(0, 1.6), ylabel="Survival")
    for ax in (sizes, survival):
        ax.set(xlabel="Occasion", xlim=(0.6, _OCCASION.size + 0.4), xticks=_OCCASION)
    survival.axhline(1, color=NOTE, linewidth=0.8, linestyle=":")
    survival.axhline(_SURVIVAL, **_TRUE)
    keys = {
        "truth (simulated)": Line2D([], [], **_TRUE),
        "one study, with 95% intervals": Line2D([], [], color=colour("jolly-seber"), marker="o", linewidth=0),
        f"mean of {_STUDIES} studies": Line2D([], [], **_AVERAGE),
    }
    figure.legend(keys.values(), keys.keys(), loc="upper center", ncols=3)
    return sizes, survival


def _draw(axes: tuple[Axes, Axes], season: Season) -> None:
    sizes, survival = axes
    sizes.plot(_OCCASION, season.mean_size, **_AVERAGE)
    sizes.plot(_OCCASION, season.truth, **_TRUE)
    value, lower, upper = season.size
    whiskers(sizes, _OCCASION, value, lower, upper, np.zeros(value.size, bool))
    survival.plot(_OCCASION + 0.5, season.mean_survival, **_AVERAGE)
    value, lower, upper = season.survival
    whiskers(survival, _OCCASION + 0.5, value, lower, upper, value > 1)


def _caption(season: Season) -> str:
    return (
        f"Over {_STUDIES} studies the size is biased by {season.bias:+z.0%}, and its intervals "
        f"hold the truth "
        f"{season.coverage:.0%} of the time. Survival averages {season.mean_survival[:-2].mean():.2f} (truth "
        f"{_SURVIVAL}), and {season.above_one:.0%} of its estimates are above 1."
    )


def boom_and_bust(**settings: Any) -> Demo[Season]:
    """Follow a simulated population through a season with the Jolly-Seber estimates."""
    return Demo(
        settings,
        controls=[
            Slider("capture", "Capture probability", start=0.4, low=0.05, high=0.5, step=0.05),
            Slider("heterogeneity", "CV of catchability", start=0.0, low=0.0, high=0.9, step=0.1),
            Slider("marking_deaths", "Killed by first marking", start=0.0, low=0.0, high=0.5, step=0.05),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
        height=3.6,
    )
