"""Lesson 3.1: the estimators as the samples shrink."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import simulate, single
from capteach.core.arrays import Floats
from capteach.core.display import number
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spread, truth_line
from capteach.plots.style import colour, thousands

_TRUTH = 10_000
_ESTIMATORS = {
    "Petersen": single.petersen,
    "Bailey": single.bailey,
    "Chapman": single.chapman,
    "Ricker": single.ricker,
}


@dataclass(frozen=True)
class Repeats:
    """Each estimator's results on the same simulated studies."""

    expected: float
    values: dict[str, Floats]


def _compute(marked: int, caught: int, seed: int) -> Repeats:
    lake = simulate.two_sample(_TRUTH, marked, caught, studies=10_000, seed=seed)
    values = {name: estimator(**lake).value for name, estimator in _ESTIMATORS.items()}
    return Repeats(single.expected_recaptures(_TRUTH, marked, caught), values)


def _stage(figure: Figure) -> list[Axes]:
    rows = figure.subplots(len(_ESTIMATORS), sharex=True)
    figure.subplots_adjust(left=0.13, right=0.96, bottom=0.13, top=0.93, hspace=0.22)
    for ax, name in zip(rows, _ESTIMATORS, strict=True):
        ax.set(xlim=(0, 3.15 * _TRUTH), ylim=(0, 1), yticks=[])
        ax.set_ylabel(name, rotation=0, ha="right", va="center", color=colour(name), weight="bold")
        ax.spines["left"].set_visible(False)
    rows[-1].set_xlabel("Estimates from 10,000 simulated studies (taller is more frequent; ▲ is the mean)")
    rows[-1].tick_params(pad=5)
    rows[-1].xaxis.set_major_formatter(thousands())
    return list(rows)


def _draw(rows: list[Axes], repeats: Repeats) -> None:
    for ax, (name, values) in zip(rows, repeats.values.items(), strict=True):
        spread(ax, values, colour(name), peak=0.95)
        truth_line(ax, _TRUTH, f"truth: {_TRUTH:,}" if ax is rows[0] else None)


def _caption(repeats: Repeats) -> str:
    means = [
        f"{name} {number(values[np.isfinite(values)].mean())}" for name, values in repeats.values.items()
    ]
    failed = np.isinf(repeats.values["Petersen"]).sum()
    left_out = f" Petersen's leaves out the {failed:,} studies with no recaptures." if failed else ""
    return f"Expected recaptures: {repeats.expected:.1f}. Mean estimates: {', '.join(means)}.{left_out}"


def shrinking_samples(**settings: Any) -> Demo[Repeats]:
    """Watch the four two-sample estimators part company as the samples get smaller."""
    return Demo(
        settings,
        controls=[
            Slider("marked", "Fish marked", start=330, low=30, high=1000, step=10),
            Slider("caught", "Fish in the second catch", start=795, low=50, high=1500, step=5),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
        height=3.8,
    )
