"""Lesson 1.4: the delta method's tangent against the real spread of a ratio."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import simulate
from capteach.basics.delta import delta_method
from capteach.core.arrays import Floats
from capteach.core.display import percent
from capteach.core.results import Estimate
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spikes, truth_line
from capteach.plots.style import MARKED, NOTE, colour

_TRUTH, _TOP = 110, 300


@dataclass(frozen=True)
class Tangent:
    """The marked shares of many simulated searches, and the delta method at the true share."""

    marked: int
    shares: Floats
    forecast: Estimate

    def straight(self, share: Floats) -> Floats:
        """Read estimates off the tangent."""
        return _TRUTH + self.forecast.slopes[0] * (share - self.marked / _TRUTH)

    @property
    def estimates(self) -> Floats:
        """The Petersen estimates of the searches that found a mark."""
        return self.marked / self.shares[self.shares > 0]


def _compute(caught: int, marked: int, seed: int) -> Tangent:
    searches = simulate.two_sample(_TRUTH, marked, caught, studies=40_000, seed=seed, replacement=True)
    share = marked / _TRUTH
    forecast = delta_method(lambda x: marked / x, share, share * (1 - share) / caught)
    return Tangent(marked, searches.recaptured / caught, forecast)


def _stage(figure: Figure) -> list[Axes]:
    axes = figure.subplots(1, 3, sharey=True, width_ratios=[4, 1, 1])
    figure.subplots_adjust(left=0.1, right=0.92, bottom=0.14, top=0.91, wspace=0.1)
    axes[0].set(xlim=(0, 1), ylim=(0, _TOP), xlabel="Marked share of the scats", ylabel="Estimated raccoons")
    for ax, title, color in zip(axes[1:], ("Curve", "Tangent"), (colour("petersen"), NOTE), strict=True):
        ax.set(xlim=(0, 1.05), xticks=[])
        ax.set_title(title, color=color, weight="bold")
        ax.spines["bottom"].set_visible(False)
    return list(axes)


def _draw(axes: list[Axes], tangent: Tangent) -> None:
    main, by_curve, by_tangent = axes
    grid = np.linspace(0.01, 1, 150)
    main.plot(grid, tangent.marked / grid, color=colour("petersen"))
    main.plot(grid, tangent.straight(grid), color=NOTE, linestyle="-.", linewidth=1.2)
    shares, tally = np.unique(tangent.shares, return_counts=True)
    heights = tally / tally.max()
    spikes(main, shares, 0.15 * _TOP * heights, MARKED)
    found = shares > 0
    for ax, levels, lengths, color in (
        (by_curve, tangent.marked / shares[found], heights[found], colour("petersen")),
        (by_tangent, tangent.straight(shares), heights, NOTE),
    ):
        ax.hlines(levels, 0, lengths, color=color, linewidth=1.8)
    if beyond := float(np.mean(tangent.shares * _TOP < tangent.marked)):
        by_curve.text(0.1, 0.97 * _TOP, f"higher:\n{percent(beyond)}", va="top", size=8.5, color=NOTE)
    for ax in axes:
        truth_line(ax, _TRUTH, "truth" if ax is by_tangent else None, horizontal=True)


def _caption(tangent: Tangent) -> str:
    empty = float(np.mean(tangent.shares == 0))
    left_out = f" That leaves out the {percent(empty)} of searches that found no mark." if empty else ""
    return (
        f"The tangent gives a standard error of {tangent.forecast.se:.1f}. The simulated estimates have "
        f"standard deviation {tangent.estimates.std():.1f} and mean {tangent.estimates.mean():.0f}.{left_out}"
    )


def delta_tangent(**settings: Any) -> Demo[Tangent]:
    """Pass the same luck through Petersen's curve and through its tangent."""
    return Demo(
        settings,
        controls=[
            Slider("caught", "Scats collected", start=71, low=10, high=300),
            Slider("marked", "Raccoons marked, of 110", start=48, low=8, high=90),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
        height=3.6,
    )
