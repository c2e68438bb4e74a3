"""Lesson 4.8: every closed model fitted to every kind of population."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from capteach import multiple, simulate
from capteach.core.arrays import Floats
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.style import MISS, PLAIN, TRUTH, colour
from capteach.simulate.studies import Studies

_TRUTH, _OCCASIONS, _STUDIES = 100, 6, 200
_WORLDS = ("Nothing varies", "Time", "Behaviour", "Heterogeneity")
_FITS = ("M0", "Mt", "Mb", "Chao", "Jackknife")
#: The (row, column) of each estimator in the world that it was made for.
_AT_HOME = ((0, 0), (1, 1), (2, 2), (3, 3), (3, 4))
_SHADES = LinearSegmentedColormap.from_list("bias", [PLAIN, "white", MISS])
_DARKEST = 0.4


@dataclass(frozen=True)
class BiasTable:
    """The median estimate's error as a share of the truth, with a row per world and a column per fit."""

    bias: Floats


@lru_cache(maxsize=8)  # most sliders change only one world
def _world(capture: float, trend: float, response: float, cv: float, seed: int) -> Studies:
    chances = capture * np.linspace(1 - trend, 1 + trend, _OCCASIONS)
    return simulate.histories(
        _TRUTH, chances, studies=_STUDIES, seed=seed, trap_response=response, heterogeneity=cv
    )


def _compute(
    capture: float, trend: float, trap_response: float, heterogeneity: float, seed: int
) -> BiasTable:
    effects = ((0, 1, 0), (trend, 1, 0), (0, trap_response, 0), (0, 1, heterogeneity))
    worlds = [_world(capture, *effect, seed) for effect in effects]
    # Stacking the worlds lets one search serve them all.
    counts: dict[str, Any] = {
        name: np.stack([getattr(world, name) for world in worlds])
        for name in ("caught", "recaptured", "frequencies")
    }
    fits = (multiple.m0, multiple.mt, multiple.mb, multiple.chao, multiple.jackknife)
    return BiasTable(np.column_stack([np.median(fit(**counts).value, axis=-1) for fit in fits]) / _TRUTH - 1)


def _stage(figure: Figure) -> Axes:
    ax = figure.subplots()
    figure.subplots_adjust(left=0.21, right=0.98, bottom=0.11, top=0.83)
    ax.set(xlim=(-0.52, len(_FITS) - 0.48), ylim=(len(_WORLDS) - 0.48, -0.52), ylabel="What really varies")
    ax.set_title("What we fit", loc="center")
    ax.set_xlabel(f"Bias of the median estimate (truth: {_TRUTH}). Dashes mark the right model.")
    ax.xaxis.tick_top()
    ax.set_xticks(range(len(_FITS)), _FITS, weight="bold", size=10)
    ax.set_yticks(range(len(_WORLDS)), _WORLDS, color="black", size=10)
    for label in ax.get_xticklabels():
        label.set_color(colour(label.get_text()))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return ax


def _signed(bias: float) -> str:
    return "unbounded" if np.isinf(bias) else f"{bias:+z,.0%}".replace("+0%", "0%")


def _draw(ax: Axes, table: BiasTable) -> None:
    for (row, column), bias in np.ndenumerate(table.bias):
        depth = np.clip(bias / _DARKEST, -1, 1)
        cell = Rectangle((column - 0.47, row - 0.45), 0.94, 0.9, facecolor=_SHADES((1 + depth) / 2))
        if (row, column) in _AT_HOME:
            cell.set(edgecolor=TRUTH, linestyle="--", linewidth=1.3)
        ax.add_artist(cell)
        ink = "white" if abs(depth) > 0.75 else "black"
        ax.text(column, row, _signed(bias), ha="center", va="center", size=11, color=ink)


def _caption(table: BiasTable) -> str:
    worst = np.abs(table.bias).argmax(axis=1)
    cases = [
        f"{world.lower()}, {_FITS[column]} {_signed(row[column])}"
        for world, row, column in zip(_WORLDS, table.bias, worst, strict=True)
    ]
    return f"The largest error in each row: {'; '.join(cases)}."


def wrong_model_table(**settings: Any) -> Demo[BiasTable]:
    """Fit five closed-population estimators in four simulated worlds, and see the bias of each."""
    return Demo(
        settings,
        controls=[
            Slider("trend", "Time: trend in the chance", start=0, low=-0.6, high=0.6, step=0.1, shown="+.0%"),
            Slider(
                "trap_response", "Behaviour: trap response", start=1, low=0.4, high=2.4, step=0.1, shown=".1f"
            ),
            Slider("heterogeneity", "Heterogeneity: CV", start=0, low=0, high=1, step=0.1, shown=".1f"),
            Slider("capture", "Average chance of capture", start=0.25, low=0.1, high=0.4, step=0.05),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
        height=3.1,
    )
