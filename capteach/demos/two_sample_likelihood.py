"""Lesson 1.3: the likelihood of the population, as recaptures grow and vanish."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import basics, simulate, single
from capteach.core.arrays import Floats
from capteach.core.display import number
from capteach.core.results import Interval, z_value
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.style import NOTE, PLAIN, UNMARKED, thousands

_TRUTH, _STUDIES = 10_000, 8
_SIZES = np.linspace(0, 40_000, 401)
_CUTOFF = np.exp(-(z_value(0.95) ** 2) / 2)


@dataclass(frozen=True)
class Curves:
    """The relative likelihoods of several studies, a row each, and the findings of the first."""

    heights: Floats
    recaptured: int
    peak: float
    interval: Interval


def _compute(marked: int, caught: int, tag_loss: float, seed: int) -> Curves:
    lake = simulate.two_sample(_TRUTH, marked, caught, studies=_STUDIES, seed=seed, tag_loss=tag_loss)
    m = lake.recaptured[:, None]
    peaks = single.integer_mle(marked, caught, m).value
    # With no recaptures the likelihood creeps up towards 1, whose log is 0.
    tops = np.where(m > 0, single.log_likelihood(np.where(m > 0, peaks, 0), marked, caught, m), 0)
    heights = np.exp(single.log_likelihood(_SIZES, marked, caught, m) - tops)
    first = partial(single.log_likelihood, marked=marked, caught=caught, recaptured=m[0, 0])
    return Curves(
        heights, int(m[0, 0]), peaks[0, 0], basics.likelihood_interval(first, peaks[0, 0], whole=True)
    )


def _stage(figure: Figure) -> Axes:
    ax = figure.subplots()
    figure.subplots_adjust(left=0.1, right=0.9, bottom=0.15, top=0.92)
    ax.set(xlim=(0, _SIZES[-1]), ylim=(0, 1.05), xlabel="Trial population", ylabel="Relative likelihood")
    ax.xaxis.set_major_formatter(thousands())
    ax.axhline(_CUTOFF, color=NOTE, linestyle=":", linewidth=1)
    ax.text(1.01, _CUTOFF, "cut-off", transform=ax.get_yaxis_transform(), va="center", size=9, color=NOTE)
    return ax


def _draw(ax: Axes, curves: Curves) -> None:
    first, *others = curves.heights
    ax.plot(_SIZES, np.transpose(others), color=UNMARKED, linewidth=0.9)
    ax.fill_between(_SIZES, first, where=first >= _CUTOFF, color=PLAIN, alpha=0.2, linewidth=0)
    ax.plot(_SIZES, first, color=PLAIN, linewidth=2.5)
    truth_line(ax, _TRUTH, f"truth: {_TRUTH:,}")


def _caption(curves: Curves) -> str:
    if not curves.recaptured:
        least = number(curves.interval.lower)
        return f"No recaptures: the dark curve rises for ever. It gives only a lower limit, of {least} fish."
    verdict = "holds" if curves.interval.covers(_TRUTH) else "misses"
    return (
        f"Recaptures: {curves.recaptured}. The dark curve peaks at {number(curves.peak)}. "
        f"Its interval, {curves.interval}, {verdict} the truth."
    )


def likelihood_curve(**settings: Any) -> Demo[Curves]:
    """Watch the likelihood sharpen as recaptures grow, and lose its peak when there are none."""
    return Demo(
        settings,
        controls=[
            Slider("marked", "Fish marked", start=330, low=20, high=1500, step=10),
            Slider("caught", "Fish in the second catch", start=795, low=50, high=1500, step=5),
            Slider("tag_loss", "Share of marks lost", start=0.0, low=0.0, high=0.5, step=0.05, shown=".0%"),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
