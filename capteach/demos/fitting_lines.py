"""Lesson 1.5: weighted and unweighted lines over repeated samples."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import simulate
from capteach.basics.lines import weighted_line
from capteach.core.arrays import Floats
from capteach.core.regression import Line
from capteach.demos.controls import Choice, Slider
from capteach.demos.demo import Demo
from capteach.plots.style import PLAIN, TRUTH, UNMARKED

_INTERCEPT, _SLOPE, _WORST_SD = 180, -0.2, 40
_ENDS = np.array([-30.0, 630.0])
_LINES_DRAWN = 40
#: Each rule weights a point by this power of its standard deviation.
_POWERS = {"1 / variance": -2, "1 / standard deviation": -1, "backwards": 2}


@dataclass(frozen=True)
class Fits:
    """Two ways of fitting the same simulated studies, and the points of the first study."""

    x: Floats
    y: Floats
    sd: Floats
    lines: dict[str, Line]


def _compute(ratio: int, points: int, weights: str, seed: int) -> Fits:
    x, sd = np.linspace(0, 600, points), np.geomspace(_WORST_SD, _WORST_SD / ratio, points)
    y = simulate.points_about_a_line(x, _INTERCEPT, _SLOPE, sd, studies=4000, seed=seed).y
    lines = {"Unweighted": weighted_line(x, y), "Weighted": weighted_line(x, y, sd ** _POWERS[weights])}
    return Fits(x, y[0], sd, lines)


def _stage(figure: Figure) -> list[Axes]:
    axes = figure.subplots(1, 2, sharey=True)
    figure.subplots_adjust(left=0.1, right=0.97, bottom=0.15, top=0.9, wspace=0.08)
    for ax, title in zip(axes, ("Unweighted", "Weighted"), strict=True):
        ax.set(xlim=tuple(_ENDS), ylim=(0, 300), title=title, xlabel="Fish already removed")
    axes[0].set_ylabel("Catch (simulated)")
    return list(axes)


def _draw(axes: list[Axes], fits: Fits) -> None:
    def strokes(pairs: Floats) -> Floats:
        # One broken line is much faster to draw than a line apiece.
        return np.column_stack([pairs, np.full(len(pairs), np.nan)]).ravel()

    for ax, line in zip(axes, fits.lines.values(), strict=True):
        heights = line.at(_ENDS)[:_LINES_DRAWN]
        ax.plot(
            strokes(np.tile(_ENDS, (_LINES_DRAWN, 1))), strokes(heights), color=UNMARKED, lw=0.5, alpha=0.7
        )
        bars = fits.y[:, None] + fits.sd[:, None] * [-1, 1]
        ax.plot(np.repeat(fits.x, 3), strokes(bars), color=PLAIN, linewidth=1.5)
        ax.plot(fits.x, fits.y, "o", color=PLAIN, markeredgecolor="white")
        ax.plot(_ENDS, _INTERCEPT + _SLOPE * _ENDS, "--", color=TRUTH, linewidth=1.3)


def _caption(fits: Fits) -> str:
    return " ".join(
        f"{name} slopes: mean {line.slope.value.mean():.2f}, SD {line.slope.value.std():.3f}, "
        f"coverage {line.slope.interval().covers(_SLOPE).mean():.0%}."
        for name, line in fits.lines.items()
    )


def weighted_lines(**settings: Any) -> Demo[Fits]:
    """Fit the same unequally noisy points with weights and without."""
    return Demo(
        settings,
        controls=[
            Slider("ratio", "First point's SD / last's", start=10, low=1, high=20),
            Slider("points", "Points", start=7, low=3, high=12),
            Choice("weights", "Weights", tuple(_POWERS)),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
