"""Lesson 6.1: a catch curve when old fish are missing and recruitment is unsteady."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import open_population, simulate
from capteach.core.arrays import Floats
from capteach.core.results import Estimate
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spread, truth_line
from capteach.plots.style import PLAIN, TRUTH

_SURVIVAL, _CAUGHT, _STUDIES, _MOST_AGES = 0.6, 250, 500, 16
_METHODS = {
    "Heincke": open_population.heincke,
    "Chapman-Robson": open_population.chapman_robson,
    "Truncated": open_population.truncated_catch_curve,
}


@dataclass(frozen=True)
class Lakes:
    """The catch from the first of many simulated lakes, and each method's estimates for all of them."""

    catches: Floats
    estimates: dict[str, Estimate]
    coverage: float


def _compute(ages: int, recruitment_cv: float, recruitment_trend: float, seed: int) -> Lakes:
    catches = simulate.age_sample(
        _SURVIVAL,
        _CAUGHT,
        ages=ages,
        recruitment_cv=recruitment_cv,
        recruitment_trend=recruitment_trend,
        studies=_STUDIES,
        seed=seed,
    ).catches
    estimates = {name: method(catches) for name, method in _METHODS.items()}
    return Lakes(catches[0], estimates, estimates["Chapman-Robson"].interval().covers(_SURVIVAL).mean())


def _stage(figure: Figure) -> list[Axes]:
    grid = figure.add_gridspec(3, 2, left=0.08, right=0.97, bottom=0.15, top=0.86, wspace=0.12, hspace=0.2)
    curve = figure.add_subplot(grid[:, 0])
    curve.set(xlim=(-0.5, _MOST_AGES - 0.5), yscale="log", ylim=(0.7, 300), xticks=range(0, _MOST_AGES, 3))
    curve.set(xlabel="Coded age", ylabel="Fish caught (log scale)")
    curve.set_yticks([1, 3, 10, 30, 100], ["1", "3", "10", "30", "100"])
    curve.minorticks_off()
    curve.set_title("One simulated lake", pad=16)
    x = np.arange(_MOST_AGES)
    steady = _CAUGHT * (1 - _SURVIVAL) * _SURVIVAL**x
    curve.plot(x, steady, "--", color=TRUTH, linewidth=1.3, label="slope of the true survival")
    curve.legend(loc="upper right")

    rows = [figure.add_subplot(grid[i, 1]) for i in range(3)]
    for ax, name in zip(rows, _METHODS, strict=True):
        ax.set(xlim=(0.15, 1.02), ylim=(0, 1.4), yticks=[])
        ax.spines["left"].set_visible(False)
        ax.tick_params(labelbottom=ax is rows[-1])
        ax.text(0, 0.97, name, transform=ax.transAxes, va="top", size=9)
        truth_line(ax, _SURVIVAL, "truth" if ax is rows[0] else None)
    rows[0].set_title(f"{_STUDIES} lakes", pad=16)
    rows[-1].set_xlabel("Estimate of survival")
    return [curve, *rows]


def _draw(axes: list[Axes], lakes: Lakes) -> None:
    curve, *rows = axes
    curve.plot(np.where(lakes.catches > 0, lakes.catches, np.nan), "o", color=PLAIN, markeredgecolor="white")
    for ax, result in zip(rows, lakes.estimates.values(), strict=True):
        spread(ax, result.value, PLAIN, peak=1)


def _caption(lakes: Lakes) -> str:
    means = ", ".join(f"{name} {result.value.mean():.2f}" for name, result in lakes.estimates.items())
    return (
        f"Mean estimates: {means}. Chapman-Robson's interval holds the truth in "
        f"{lakes.coverage:.0%} of lakes."
    )


def unsteady_catch_curve(**settings: Any) -> Demo[Lakes]:
    """Age 250 fish whose yearly survival is 0.6, leaving out the oldest or unsettling recruitment."""
    return Demo(
        settings,
        controls=[
            Slider("ages", "Age classes counted", start=_MOST_AGES, low=3, high=_MOST_AGES),
            Slider(
                "recruitment_cv", "Uneven recruitment (CV)", 0.0, low=0.0, high=1.0, step=0.1, shown=".1f"
            ),
            Slider(
                "recruitment_trend",
                "Yearly change in recruitment",
                0.0,
                low=-0.2,
                high=0.2,
                step=0.05,
                shown="+.0%",
            ),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
