"""Lesson 5.4: what a second visit and a mark add to two catches."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import removal, simulate, single
from capteach.core.arrays import Floats
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spread, truth_line
from capteach.plots.style import colour

_STUDIES = 4000
_SURVIVAL = 0.3
_FIRST_P = 0.4
_TROUT = 200
_SURVIVAL_ROWS = ("Separate p", "Common p")
_MARK_ROWS = ("Two catches", "Combined", "Chapman")
_COLOURED_AS = {"Combined": "with marks"}


@dataclass(frozen=True)
class Rivals:
    """Each estimator's results on the same studies, and the share in which the test objects."""

    truth: float
    values: dict[str, Floats]
    rejected: float


def _visits(population: int, second_p: float, recruits: int, seed: int) -> Rivals:
    reach = simulate.two_visits(
        population, [_FIRST_P, second_p], _SURVIVAL, recruits=recruits, studies=_STUDIES, seed=seed
    )
    estimators = (removal.survival_returned, removal.survival_returned_common_p)
    values = {name: each(**reach).value for name, each in zip(_SURVIVAL_ROWS, estimators, strict=True)}
    return Rivals(_SURVIVAL, values, removal.two_visit_chi_square(reach.catches).rejects().mean())


def _marks(capture: float, trap_response: float, second_pass: float, seed: int) -> Rivals:
    reach = simulate.marked_passes(
        _TROUT, [capture, capture * second_pass], trap_response=trap_response, studies=_STUDIES, seed=seed
    )
    estimators = (removal.two_catch_of_unmarked, removal.two_catch_with_marks, single.chapman)
    values = {name: each(**reach).value for name, each in zip(_MARK_ROWS, estimators, strict=True)}
    return Rivals(_TROUT, values, removal.marked_catchability_test(**reach).rejects().mean())


def _colour(row: str) -> str:
    return colour(_COLOURED_AS.get(row, row))


def _stage(names: Sequence[str], top: float, what: str, figure: Figure) -> list[Axes]:
    rows = figure.subplots(len(names), sharex=True)
    figure.subplots_adjust(left=0.17, right=0.96, bottom=0.16, top=0.92, hspace=0.22)
    for ax, name in zip(rows, names, strict=True):
        ax.set(xlim=(0, top), ylim=(0, 1), yticks=[])
        ax.set_ylabel(name, rotation=0, ha="right", va="center", color=_colour(name), weight="bold")
        ax.spines["left"].set_visible(False)
    rows[-1].set_xlabel(f"Estimates of {what} from {_STUDIES:,} simulated studies (▲ is the mean)")
    rows[-1].tick_params(pad=5)
    return list(rows)


def _draw(rows: list[Axes], rivals: Rivals) -> None:
    for ax, (name, values) in zip(rows, rivals.values.items(), strict=True):
        spread(ax, values, _colour(name), peak=0.95)
        truth_line(ax, rivals.truth, f"truth: {rivals.truth}" if ax is rows[0] else None)


def _caption(shown: str, rivals: Rivals) -> str:
    ranges = []
    for name, values in rivals.values.items():
        low, high = np.quantile(values[np.isfinite(values)], [0.1, 0.9])
        ranges.append(f"{name} {low:{shown}} to {high:{shown}}")
    return (
        f"Middle 80% of the estimates: {'; '.join(ranges)}. The test objects in {rivals.rejected:.0%} "
        f"of studies."
    )


def second_visit(**settings: Any) -> Demo[Rivals]:
    """Estimate survival with and without assuming that both visits share a capture probability."""
    return Demo(
        settings,
        controls=[
            Slider("second_p", "p at visit 2 (visit 1: 0.4)", start=_FIRST_P, low=0.2, high=0.9, step=0.05),
            Slider("population", "Fish at the first visit", start=220, low=100, high=2000, step=20),
            Slider("recruits", "Newcomers between visits", start=0, low=0, high=60, step=5),
        ],
        compute=_visits,
        stage=partial(_stage, _SURVIVAL_ROWS, 1, "survival"),
        draw=_draw,
        caption=partial(_caption, ".2f"),
        height=3.0,
    )


def fin_clips(**settings: Any) -> Demo[Rivals]:
    """See what marking the first catch gains, and what it puts at risk."""
    return Demo(
        settings,
        controls=[
            Slider("capture", "Capture probability", start=0.5, low=0.2, high=0.8, step=0.05),
            Slider("trap_response", "Catchability once clipped", start=1.0, low=0.5, high=1.1, step=0.05),
            Slider("second_pass", "Efficiency of second pass", start=1.0, low=0.5, high=1.1, step=0.05),
        ],
        compute=_marks,
        stage=partial(_stage, _MARK_ROWS, 2.25 * _TROUT, "the population"),
        draw=_draw,
        caption=partial(_caption, ",.0f"),
    )
