"""Lesson 5.1: two passes through a trout stream."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from capteach import removal, simulate
from capteach.core.arrays import Floats
from capteach.core.display import number, percent
from capteach.core.randomness import stream
from capteach.core.results import Interval
from capteach.demos.controls import SEED, Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spread, truth_line
from capteach.plots.pond import fish
from capteach.plots.style import FAINT, NOTE, colour, thousands
from capteach.plots.trout_stream import HEIGHT, WIDTH, fill_tray, lies, reach, trout

_TROUT, _TOP, _RIGHT = 120, 600, 1.3
_PLACES, _FACING = lies(_TROUT, stream(2))
_LONG_REACH, _STUDIES = 1000, 2000
_NO_INTERVAL = Interval(np.nan, np.nan)


@dataclass(frozen=True)
class Reach:
    """The trout still in the water, the catches so far, and after two passes what they say."""

    left: np.ndarray
    catches: tuple[int, ...]
    value: float = np.nan
    interval: Interval = _NO_INTERVAL


def _fish_the_reach(passes: int, capture: float, seed: int) -> Reach:
    # Each trout keeps its luck as the sliders move, so a higher chance never puts one back.
    luck = stream(seed).random_sample((2, _TROUT))
    left, catches = np.ones(_TROUT, dtype=bool), []
    for within_reach in luck[:passes] < capture:
        catches.append(int(np.sum(left & within_reach)))
        left &= ~within_reach
    if passes < 2:
        return Reach(left, tuple(catches))
    result = removal.two_catch(catches)
    return Reach(left, tuple(catches), result.value, result.interval())


def _stage_reach(figure: Figure) -> tuple[Axes, Axes]:
    wide, high = figure.get_size_inches()
    share = wide * HEIGHT / WIDTH / high
    water = figure.add_axes((0, 1 - share, 1, share))
    reach(water)
    chart = figure.add_axes((0.1, 0.095, 0.82, 0.87 - share), xlim=(0, _RIGHT), ylim=(0, _TOP))
    chart.set(
        xlabel="Second catch as a share of the first", ylabel="Estimate", yticks=range(0, _TOP + 1, 200)
    )
    chart.xaxis.set_major_formatter(PercentFormatter(1))
    chart.axvspan(1, _RIGHT, color=FAINT, linewidth=0)
    chart.text((1 + _RIGHT) / 2, 55, "no estimate", ha="center", va="center", size=9, color=NOTE)
    truth_line(chart, _TROUT, horizontal=True)
    return water, chart


def _draw_reach(axes: tuple[Axes, Axes], now: Reach) -> None:
    water, chart = axes
    gone = ~now.left
    fish(water, _PLACES[gone], _FACING[gone], now.left[gone], length=1, opacity=0.1)
    trout(water, _PLACES[now.left], _FACING[now.left])
    for tray, catch in enumerate(now.catches):
        fill_tray(water, tray, catch)
    if not now.catches or not now.catches[0]:
        return
    first, green = now.catches[0], colour("two catches")
    shares = 1 - np.geomspace(1, 0.001, 150)
    chart.plot(shares, first / (1 - shares), color=green)
    chart.text(0.02, 0.95 * _TOP, f"Possible estimates after a first catch of {first}", size=9, va="top")
    if len(now.catches) == 2:
        at, (lower, upper) = min(now.catches[1] / first, _RIGHT - 0.02), now.interval
        chart.plot([at, at], [lower, min(upper, _TOP)], color=colour("profile"), solid_capstyle="butt")
        if upper > _TOP:
            chart.plot(at, _TOP, "^", color=colour("profile"), clip_on=False)
        chart.plot(at, now.value, "o", color=green, markeredgecolor="black", markersize=6, zorder=5)


def _describe_reach(now: Reach) -> str:
    if not now.catches:
        return f"The nets are in place, with {_TROUT} simulated trout between them."
    if len(now.catches) == 1:
        return (
            f"The first pass takes {now.catches[0]} and leaves {now.left.sum()}. One catch gives no estimate."
        )
    start = f"Catches of {now.catches[0]} and {now.catches[1]} leave {now.left.sum()} in the water."
    lower, upper = (number(limit, whole=True) for limit in now.interval)
    limits = (
        f"{lower} to {upper}" if np.isfinite(now.interval.upper) else f"at least {lower}, with no upper limit"
    )
    if not np.isfinite(now.value):
        return f"{start} They do not fall, so there is no estimate. Interval: {limits}."
    return f"{start} Estimate: {number(now.value, whole=True)}. Interval: {limits}."


def emptying_stream(**settings: Any) -> Demo[Reach]:
    """Fish a stream twice, and watch the estimate run away as the two catches draw level."""
    return Demo(
        settings,
        controls=[
            Slider("passes", "Passes made", start=2, low=0, high=2),
            Slider("capture", "Chance of capture", start=0.65, low=0.05, high=0.95, step=0.05),
        ],
        compute=_fish_the_reach,
        stage=_stage_reach,
        draw=_draw_reach,
        caption=_describe_reach,
        hidden=[replace(SEED, start=8)],
        height=5.2,
    )


@dataclass(frozen=True)
class Surveys:
    """The estimates from many surveys of one reach, and the share of them that pass the validity rule."""

    values: Floats
    valid: float


def _survey(open_water: float, under_banks: float, wariness: float, seed: int) -> Surveys:
    studies = simulate.removal(
        _LONG_REACH,
        capture=(open_water + under_banks) / 2,
        passes=2,
        heterogeneity=abs(open_water - under_banks) / (open_water + under_banks),
        wariness=wariness,
        studies=_STUDIES,
        seed=seed,
    )
    result = removal.two_catch(**studies)
    return Surveys(result.value, float(np.mean(result.valid)))


def _stage_surveys(figure: Figure) -> Axes:
    ax = figure.add_axes((0.04, 0.2, 0.92, 0.7), xlim=(0, 1600), ylim=(0, 1), yticks=[])
    ax.set_xlabel(f"Estimates from {_STUDIES:,} simulated surveys (taller is more frequent; ▲ is the mean)")
    ax.spines["left"].set_visible(False)
    ax.tick_params(pad=5)
    ax.xaxis.set_major_formatter(thousands())
    return ax


def _draw_surveys(ax: Axes, surveys: Surveys) -> None:
    spread(ax, surveys.values, colour("two catches"), peak=0.95)
    truth_line(ax, _LONG_REACH, f"truth: {_LONG_REACH:,}")


def _describe_surveys(surveys: Surveys) -> str:
    middle = float(np.median(surveys.values))
    return (
        f"Median estimate: {number(middle, whole=True)} ({middle / _LONG_REACH - 1:+z.0%}). "
        f"Surveys that pass Seber and Le Cren's rule: {percent(surveys.valid)}."
    )


def trout_that_hide(**settings: Any) -> Demo[Surveys]:
    """Make half the trout harder to catch, or all of them warier on the second pass."""
    chance: dict[str, Any] = {"start": 0.5, "low": 0.1, "high": 0.9, "step": 0.05}
    return Demo(
        settings,
        controls=[
            Slider("open_water", "Chance in open water", **chance),
            Slider("under_banks", "Chance under the banks", **chance),
            Slider("wariness", "Fall in chance on pass 2", start=0, low=0, high=0.5, step=0.05, shown=".0%"),
        ],
        compute=_survey,
        stage=_stage_surveys,
        draw=_draw_surveys,
        caption=_describe_surveys,
        height=2.7,
    )
