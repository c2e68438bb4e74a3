"""Lesson 3.2: how an interval is built, and how often it is right."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter
from scipy import stats

from capteach import datasets, simulate, single
from capteach.core.arrays import Floats
from capteach.core.display import percent
from capteach.core.results import Interval
from capteach.demos.controls import Choice, Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spikes, truth_line
from capteach.plots.intervals import stack
from capteach.plots.style import COLOURS, FAINT, MARKED, MISS, NOTE, PLAIN, UNMARKED, colour, thousands

_TRUTH = 1000
_METHOD = Choice(
    "method",
    "Interval",
    (
        "wald",
        "exact",
        "mid-p",
        "score",
        "cochran",
        "clopper-pearson",
        "poisson",
        "poisson-shortest",
        "ricker",
    ),
)


@dataclass(frozen=True)
class Hundred:
    """The intervals of a hundred studies."""

    interval: Interval
    expected: float


def _hundred(method: str, sample: int, level: float, seed: int) -> Hundred:
    pond = simulate.two_sample(_TRUTH, sample, sample, studies=100, seed=seed)
    return Hundred(
        single.chapman(**pond).interval(level, method), single.expected_recaptures(_TRUTH, sample, sample)
    )


def _hundred_stage(figure: Figure) -> Axes:
    ax = figure.add_axes((0.09, 0.12, 0.87, 0.82), xlim=(-300, 4000), ylim=(0, 101))
    ax.set(xlabel="Population", ylabel="Simulated study")
    ax.xaxis.set_major_formatter(thousands())
    return ax


def _hundred_draw(ax: Axes, hundred: Hundred) -> None:
    stack(ax, hundred.interval, _TRUTH)
    truth_line(ax, _TRUTH, f"truth: {_TRUTH:,}")


def _hundred_caption(hundred: Hundred) -> str:
    below, above = np.sum(hundred.interval.upper < _TRUTH), np.sum(hundred.interval.lower > _TRUTH)
    return (
        f"{100 - below - above} of 100 intervals hold the truth. Misses: {below} too low, {above} too high. "
        f"Expected recaptures: {hundred.expected:.1f}."
    )


def hundred_intervals(**settings: Any) -> Demo[Hundred]:
    """Stack the intervals of a hundred studies of one population, and count the misses."""
    return Demo(
        settings,
        controls=[
            _METHOD,
            Slider("sample", "Animals in each sample", start=70, low=30, high=400, step=10),
            Slider("level", "Confidence claimed", start=0.95, low=0.5, high=0.99, step=0.01, shown=".0%"),
        ],
        compute=_hundred,
        stage=_hundred_stage,
        draw=_hundred_draw,
        caption=_hundred_caption,
        height=4.2,
    )


@dataclass(frozen=True)
class Trial:
    """What a lake of a supposed size would have given, beside the recaptures that Mogan Lake gave."""

    population: int
    chances: Floats
    too_few: bool
    tail: float


_RECAPTURES = np.arange(76)


def _trial(population: int) -> Trial:
    carp = datasets.carp
    chances = np.exp(stats.hypergeom.logpmf(np.arange(carp.marked + 1), population, carp.marked, carp.caught))
    at_most, at_least = chances[: carp.recaptured + 1].sum(), chances[carp.recaptured :].sum()
    return Trial(population, chances[: _RECAPTURES.size], at_most < at_least, min(at_most, at_least))


def _trial_stage(figure: Figure) -> Axes:
    ax = figure.add_axes((0.09, 0.16, 0.88, 0.76), xlim=(0, _RECAPTURES[-1]), ylim=(0, 0.125))
    ax.set(xlabel="Marked carp in a catch of 795", ylabel="Chance", yticks=[0, 0.04, 0.08, 0.12])
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    observed = datasets.carp.recaptured
    ax.axvline(observed, color=PLAIN, linewidth=1)
    ax.text(observed, 0.127, f"observed: {observed}", ha="center", va="bottom", size=9)
    return ax


def _trial_draw(ax: Axes, trial: Trial) -> None:
    observed = datasets.carp.recaptured
    in_tail = observed >= _RECAPTURES if trial.too_few else observed <= _RECAPTURES
    ruled_out = trial.tail <= 0.025
    spikes(ax, _RECAPTURES[~in_tail], trial.chances[~in_tail], FAINT, width=4.5)
    spikes(ax, _RECAPTURES[in_tail], trial.chances[in_tail], MISS if ruled_out else MARKED, width=4.5)
    verdict = f"{trial.population:,} carp: {'ruled out' if ruled_out else 'kept'}"
    ax.text(74, 0.11, verdict, ha="right", size=12, weight="bold", color=MISS if ruled_out else PLAIN)


def _trial_caption(trial: Trial) -> str:
    side = "fewer" if trial.too_few else "more"
    verdict = (
        "That is not above 2.5%, so this size is ruled out"
        if trial.tail <= 0.025
        else "That is above 2.5%, so this size is kept"
    )
    return (
        f"With {trial.population:,} carp in the lake, the chance of {datasets.carp.recaptured} or {side} "
        f"recaptures is {trial.tail:.2%}. {verdict}."
    )


def lake_on_trial(**settings: Any) -> Demo[Trial]:
    """Suppose a size for Mogan Lake's carp population, and see how surprising the real catch would be."""
    return Demo(
        settings,
        controls=[Slider("population", "Suppose the lake holds", start=8000, low=4500, high=20_000, step=50)],
        buttons=[],
        hidden=[],
        compute=_trial,
        stage=_trial_stage,
        draw=_trial_draw,
        caption=_trial_caption,
        height=3.0,
    )


_SIZES = np.geomspace(250, 5000, 300).round()


@dataclass(frozen=True)
class Coverage:
    """The coverage of one interval, and of the exact one, at each true size."""

    method: str
    chosen: Floats
    exact: Floats


@lru_cache(maxsize=256)
def _coverage_of(method: str, marked: int, caught: int) -> Floats:
    return simulate.exact_coverage(single.chapman, _SIZES, marked, caught, method=method)


def _coverage_stage(figure: Figure) -> Axes:
    ax = figure.add_axes(
        (0.11, 0.15, 0.79, 0.8), xscale="log", xlim=(_SIZES[0], _SIZES[-1]), ylim=(0.6, 1.005)
    )
    ax.set(
        xlabel="True population (logarithmic scale)", ylabel="Coverage", xticks=[250, 500, 1000, 2000, 5000]
    )
    ax.xaxis.set_major_formatter(thousands())
    ax.xaxis.set_minor_locator(NullLocator())
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.axhline(0.95, color=NOTE, linestyle=":", linewidth=1.2)
    ax.text(1.01, 0.95, "claimed", transform=ax.get_yaxis_transform(), va="center", size=9, color=NOTE)
    return ax


def _coverage_draw(ax: Axes, found: Coverage) -> None:
    curves = {"exact": found.exact, found.method: found.chosen}
    for row, (method, curve) in enumerate(curves.items()):
        color = colour(method) if method in COLOURS else "#999933"
        if method != found.method:
            color = UNMARKED  # the exact curve is there for comparison, and its purple is too like Wald's
        ax.plot(_SIZES, curve, color=color, linewidth=1.3)
        ax.text(0.02, 0.11 - 0.07 * row, method, transform=ax.transAxes, color=color, weight="bold")


def _coverage_caption(found: Coverage) -> str:
    curves = {found.method: found.chosen, "exact": found.exact}
    return " ".join(
        f"The “{method}” interval covers {percent(curve.mean())} on average and "
        f"{percent(curve.min())} at worst."
        for method, curve in curves.items()
    )


def coverage(**settings: Any) -> Demo[Coverage]:
    """Trace how often a 95% interval is right, for every true size from 250 to 5,000."""
    return Demo(
        settings,
        controls=[
            _METHOD,
            Slider("marked", "Animals marked", start=100, low=40, high=200, step=10),
            Slider("caught", "Animals in the second catch", start=100, low=40, high=200, step=10),
        ],
        buttons=[],
        hidden=[],
        compute=lambda method, **plan: Coverage(
            method, _coverage_of(method, **plan), _coverage_of("exact", **plan)
        ),
        stage=_coverage_stage,
        draw=_coverage_draw,
        caption=_coverage_caption,
    )
