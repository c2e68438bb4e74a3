"""Lesson 5.3: where the error of a one-catch estimate comes from."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from capteach import removal, simulate
from capteach.core.arrays import Floats
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spread, truth_line
from capteach.plots.style import FAINT, NOTE, PLAIN, colour

_TRUTH = 170
_SITE_SIZE = 120
_MOST_SITES = 16
_STUDIES = 2000
_TOP = 1000


@dataclass(frozen=True)
class Budget:
    """The forecast variance for every number of calibration sites, and simulated surveys with one of them."""

    sites: int
    from_catch: float
    forecast: Floats
    values: Floats
    sd: float
    coverage: float


def _compute(sites: int, capture: float, site_sd: float, seed: int) -> Budget:
    survey = simulate.calibrated_catch(
        _TRUTH, capture, [_SITE_SIZE] * sites, site_sd=site_sd, studies=_STUDIES, seed=seed
    )
    result = removal.one_catch(survey.caught, removal.two_catch_multiplier(survey.catches.sum(axis=1)))
    p, q, calibrated = capture, 1 - capture, _SITE_SIZE * np.arange(1, _MOST_SITES + 1)
    from_catch = _TRUTH * q / p
    borrowed = (_TRUTH**2 * q * (1 + q) / p**3 + _TRUTH * q**2 * (5 + q) / p**4) / calibrated
    sd = float(result.value[np.isfinite(result.value)].std())
    coverage = float(result.interval().covers(_TRUTH).mean())
    return Budget(sites, from_catch, from_catch + borrowed, result.value, sd, coverage)


def _stage(figure: Figure) -> tuple[Axes, Axes]:
    left, right = figure.subplots(1, 2, width_ratios=(1.2, 1))
    figure.subplots_adjust(left=0.1, right=0.97, bottom=0.15, top=0.85, wspace=0.1)
    left.set(xlim=(0.5, _MOST_SITES + 0.5), ylim=(0, _TOP), xticks=[1, 4, 8, 12, 16])
    left.set(xlabel="Calibration sites", ylabel="Variance of the estimate")
    parts = [
        Patch(color=FAINT, label="forecast: the multiplier"),
        Patch(color=PLAIN, label="forecast: the catch"),
    ]
    dot = left.plot([], [], "o", color=colour("one catch"), label="simulated")
    left.legend(handles=[*parts, *dot], loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0.2)
    right.set(xlim=(90, 290), ylim=(0, 1), yticks=[], xlabel=f"Estimates from {_STUDIES:,} surveys")
    right.spines["left"].set_visible(False)
    return left, right


def _draw(axes: tuple[Axes, Axes], budget: Budget) -> None:
    left, right = axes
    edges = np.arange(_MOST_SITES + 1) + 0.5
    left.stairs(budget.forecast, edges, baseline=budget.from_catch, fill=True, color=FAINT)
    left.stairs([budget.from_catch], edges[[0, -1]], fill=True, color=PLAIN)
    height = min(budget.sd**2, 0.97 * _TOP)
    left.plot(budget.sites, height, "o", color=colour("one catch"), markersize=9, markeredgecolor="white")
    if height < budget.sd**2:
        left.text(budget.sites, 0.9 * _TOP, f"↑ {budget.sd**2:,.0f}", size=8.5, color=NOTE, va="top")
    spread(right, budget.values, colour("one catch"), peak=0.9)
    truth_line(right, _TRUTH, f"truth: {_TRUTH}")


def _caption(budget: Budget) -> str:
    return (
        f"SD of the estimates: {budget.sd:.1f}. Forecast: {budget.forecast[budget.sites - 1] ** 0.5:.1f}, or "
        f"{budget.from_catch**0.5:.1f} if p were known. The 95% intervals hold the truth in "
        f"{budget.coverage:.0%} of surveys."
    )


def borrowed_error(**settings: Any) -> Demo[Budget]:
    """Split the error of a one-catch estimate as more sites, each fished twice, calibrate p."""
    return Demo(
        settings,
        controls=[
            Slider("sites", "Calibration sites", start=1, low=1, high=_MOST_SITES),
            Slider("capture", "Capture probability, p", start=0.65, low=0.55, high=0.85, step=0.05),
            Slider("site_sd", "SD of p between sites", start=0.0, low=0.0, high=0.1, step=0.01),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
