"""Lesson 4.6: what deaths do to the waits between captures, and to the test of their fit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from capteach import multiple, simulate
from capteach.core.arrays import Floats
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spikes, spread, truth_line
from capteach.plots.style import MARKED, TRUTH, colour

_MICE, _NIGHTS, _STUDIES = 200, 12, 200
_WAITS = np.arange(1, _NIGHTS)


@dataclass(frozen=True)
class Waits:
    """The shares of all waits that had each length, and each study's estimate of ``capture``."""

    capture: float
    observed: Floats
    fitted: Floats
    at_true_chance: Floats
    estimates: Floats
    rejected: float


def _compute(survival: float, heterogeneity: float, capture: float, seed: int) -> Waits:
    woods = simulate.recapture_waits(
        _MICE, capture, _NIGHTS, survival=survival, heterogeneity=heterogeneity, studies=_STUDIES, seed=seed
    )
    fit = multiple.waiting_time_fit(**woods)
    chances = np.tri(_WAITS.size) * (1 - capture) ** _WAITS  # a row for each number of nights left
    at_true_chance = woods.could_wait.sum(axis=0) @ (chances / chances.sum(axis=1, keepdims=True))
    total = woods.waited.sum()
    return Waits(
        capture,
        woods.waited.sum(axis=0) / total,
        np.nansum(fit.expected, axis=0) / total,
        at_true_chance / total,
        fit.capture.value,
        float(np.mean(fit.rejects())),
    )


def _stage(figure: Figure) -> tuple[Axes, Axes]:
    waits = figure.add_axes((0.09, 0.15, 0.43, 0.72), xlim=(0.4, _NIGHTS - 0.4), ylim=(0, 0.75))
    waits.set(xlabel="Wait, in nights", ylabel="Share of waits", xticks=_WAITS)
    waits.set_title(f"The waits of all {_STUDIES} studies", pad=16)
    waits.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    waits.legend(
        handles=[
            Line2D([], [], color=MARKED, linewidth=6, label="observed"),
            Line2D([], [], color=colour("waiting time"), marker="o", markersize=4, label="fitted"),
            Line2D([], [], color=TRUTH, linestyle="--", linewidth=1.3, label="expected at the true p"),
        ]
    )
    estimates = figure.add_axes((0.58, 0.15, 0.39, 0.72), xlim=(0, 0.8), ylim=(0, 1.1), yticks=[])
    estimates.set_xlabel("Estimate of p")
    estimates.set_title("Each study's estimate", pad=16)
    estimates.spines["left"].set_visible(False)
    return waits, estimates


def _draw(axes: tuple[Axes, Axes], numbers: Waits) -> None:
    waits, estimates = axes
    spikes(waits, _WAITS, numbers.observed, MARKED, width=13)
    waits.plot(_WAITS, numbers.fitted, "o-", color=colour("waiting time"), markersize=4)
    waits.plot(_WAITS, numbers.at_true_chance, "--", color=TRUTH, linewidth=1.3)
    spread(estimates, numbers.estimates, colour("waiting time"), peak=1)
    truth_line(estimates, numbers.capture)


def _caption(numbers: Waits) -> str:
    return (
        f"The true p is {numbers.capture:.2f}, and the estimates average "
        f"{np.nanmean(numbers.estimates):.2f}. "
        f"The fit test rejects in {numbers.rejected:.0%} of {_STUDIES} studies."
    )


def vanishing_mice(**settings: Any) -> Demo[Waits]:
    """Let mice die or differ, and see whether the fit test notices what that does to the estimate."""
    return Demo(
        settings,
        controls=[
            Slider("survival", "Nightly survival", start=1.0, low=0.7, high=1.0, step=0.02),
            Slider("heterogeneity", "Unequal catchability (CV)", start=0.0, low=0.0, high=1.0, step=0.1),
            Slider("capture", "True capture probability", start=0.2, low=0.1, high=0.4, step=0.05),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
