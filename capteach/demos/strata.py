"""Lesson 2.3: three estimates of a lake whose two basins mix only in part."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import simulate, single
from capteach.core.arrays import Floats
from capteach.core.display import number, percent
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spread, truth_line
from capteach.plots.style import colour, thousands

_BASINS = (4000, 6000)
_SOUTH = 0.1
_STUDIES = 1000
_COLOURS = {"Pooled": "petersen", "Schaefer": "schaefer", "Matrix": "stratified"}


@dataclass(frozen=True)
class Basins:
    """Each method's estimates from the same studies, and how often the matrix gave none fit to report."""

    values: dict[str, Floats]
    unusable: float


def _compute(crossing: float, marking: float, capture: float, seed: int) -> Basins:
    movement = [[1 - crossing, crossing], [crossing, 1 - crossing]]
    lake = simulate.stratified_study(
        _BASINS, [marking, _SOUTH], [capture, _SOUTH], movement, studies=_STUDIES, seed=seed
    )
    pooled = single.petersen(
        lake.marked.sum(axis=1), lake.caught.sum(axis=1), lake.recaptured.sum(axis=(1, 2))
    )
    matrix = single.stratified(**lake)
    values = {"Pooled": pooled.value, "Schaefer": single.schaefer(**lake).value, "Matrix": matrix.value}
    return Basins(values, float(np.mean(~matrix.admissible)))


def _stage(figure: Figure) -> list[Axes]:
    rows = figure.subplots(len(_COLOURS), sharex=True)
    figure.subplots_adjust(left=0.13, right=0.96, bottom=0.15, top=0.92, hspace=0.22)
    for ax, (name, key) in zip(rows, _COLOURS.items(), strict=True):
        ax.set(xlim=(5000, 15_500), ylim=(0, 1), yticks=[])
        ax.set_ylabel(name, rotation=0, ha="right", va="center", color=colour(key), weight="bold")
        ax.spines["left"].set_visible(False)
    rows[-1].set_xlabel(
        f"Estimates from {_STUDIES:,} simulated studies (taller is more frequent; ▲ is the mean)"
    )
    rows[-1].tick_params(pad=5)
    rows[-1].xaxis.set_major_formatter(thousands())
    return list(rows)


def _draw(rows: list[Axes], basins: Basins) -> None:
    for ax, (name, values) in zip(rows, basins.values.items(), strict=True):
        spread(ax, values, colour(_COLOURS[name]), peak=0.95)
        truth_line(ax, sum(_BASINS), f"truth: {sum(_BASINS):,}" if ax is rows[0] else None)


def _caption(basins: Basins) -> str:
    middles = ", ".join(f"{name} {number(np.nanmedian(values))}" for name, values in basins.values.items())
    return (
        f"Middle estimates: {middles}. The equations have an impossible solution, or none, in "
        f"{percent(basins.unusable)} of studies."
    )


def two_basins(**settings: Any) -> Demo[Basins]:
    """Compare the pooled, Schaefer and matrix estimates as fewer fish cross between two basins."""
    return Demo(
        settings,
        controls=[
            Slider("crossing", "Fish that change basin", start=0.5, low=0, high=0.5, step=0.05, shown=".0%"),
            Slider(
                "marking",
                "Marked in north (south 10%)",
                start=0.3,
                low=0.05,
                high=0.4,
                step=0.05,
                shown=".0%",
            ),
            Slider(
                "capture",
                "Caught in north (south 10%)",
                start=0.25,
                low=0.05,
                high=0.4,
                step=0.05,
                shown=".0%",
            ),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
