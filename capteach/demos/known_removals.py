"""Lesson 4.3: ignoring and allowing for the fish that leave a census."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import multiple, simulate
from capteach.core.arrays import Floats
from capteach.core.display import number
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spread, truth_line
from capteach.plots.style import NOTE, colour

_TRUTH, _CATCH, _DAYS, _STUDIES = 500, 80, 6, 1000
_ESTIMATORS = {"Schnabel": multiple.schnabel, "Overton": multiple.overton, "Darroch": multiple.darroch}


@dataclass(frozen=True)
class Depleted:
    """The fish left after the last catch, and each estimator's results on the same studies."""

    left: int
    values: dict[str, Floats]


def _compute(kept: int, unseen_deaths: int, seed: int) -> Depleted:
    lost = kept + unseen_deaths
    lake = simulate.census(_TRUTH, [_CATCH] * _DAYS, removed=lost, studies=_STUDIES, seed=seed)
    recorded = lake.caught - kept  # the notebook shows the doomed fish as released
    values = {name: each(lake.caught, lake.recaptured, recorded).value for name, each in _ESTIMATORS.items()}
    return Depleted(_TRUTH - _DAYS * lost, values)


def _stage(figure: Figure) -> list[Axes]:
    rows = figure.subplots(len(_ESTIMATORS), sharex=True)
    figure.subplots_adjust(left=0.14, right=0.96, bottom=0.15, top=0.92, hspace=0.22)
    for ax, name in zip(rows, _ESTIMATORS, strict=True):
        ax.set(xlim=(0, 1000), ylim=(0, 1), yticks=[])
        ax.set_ylabel(name, rotation=0, ha="right", va="center", color=colour(name), weight="bold")
        ax.spines["left"].set_visible(False)
    rows[-1].set_xlabel(f"Estimates from {_STUDIES:,} simulated studies (▲ is the mean)")
    rows[-1].tick_params(pad=5)
    return list(rows)


def _draw(rows: list[Axes], lake: Depleted) -> None:
    for ax, (name, values) in zip(rows, lake.values.items(), strict=True):
        spread(ax, values, colour(name), peak=0.95)
        truth_line(ax, _TRUTH, f"at the start: {_TRUTH}" if ax is rows[0] else None)
        ax.axvline(lake.left, color=NOTE, linestyle=":", linewidth=1.3)
    if lake.left < _TRUTH:
        rows[1].text(lake.left - 6, 0.9, f"left:\n{lake.left}", ha="right", va="top", size=9, color=NOTE)


def _caption(lake: Depleted) -> str:
    means = (f"{name} {number(values[np.isfinite(values)].mean())}" for name, values in lake.values.items())
    return (
        f"The lake starts with {_TRUTH} fish and ends with {lake.left}. Mean estimates: {', '.join(means)}."
    )


def shrinking_lake(**settings: Any) -> Demo[Depleted]:
    """Take fish out of a census, on the record or off it, and see which estimators still find the start."""
    return Demo(
        settings,
        controls=[
            Slider("kept", "Kept from each catch of 80", start=0, low=0, high=50, step=5),
            Slider("unseen_deaths", "Die unseen after release", start=0, low=0, high=12, step=2),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
