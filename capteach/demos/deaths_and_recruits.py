"""Lesson 3.3: a trout lake that changes between the samples."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from capteach import simulate, single
from capteach.core.arrays import Flags, Floats
from capteach.core.display import number
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spread, truth_line
from capteach.plots.style import MARKED, PLAIN, UNMARKED, colour, thousands
from capteach.plots.turnover import both_truths, length_dots

_SPRING, _MARKED, _CAUGHT = 1000, 200, 200
_KINDS = {"marked": MARKED, "unmarked": UNMARKED, "recruits": PLAIN}
_MEASURED_STUDIES = 400


@dataclass(frozen=True)
class Summer:
    """The average autumn lake, as numbers of each of ``_KINDS``, and the estimates of many studies."""

    autumn: tuple[float, float, float]
    estimates: Floats


def _pass_summer(survival: float, recruits: int, marking_deaths: float, seed: int) -> Summer:
    lake = simulate.two_sample(
        _SPRING,
        _MARKED,
        _CAUGHT,
        seed=seed,
        survival=survival,
        recruits=recruits,
        marking_deaths=marking_deaths,
    )
    autumn = _MARKED * survival * (1 - marking_deaths), (_SPRING - _MARKED) * survival, recruits
    return Summer(autumn, single.chapman(**lake).value)


def _stage_summer(figure: Figure) -> tuple[Axes, Axes]:
    lake, results = figure.subplots(2, sharex=True, height_ratios=[1, 1.7])
    figure.subplots_adjust(left=0.13, right=0.96, bottom=0.15, top=0.9, hspace=0.1)
    lake.set(xlim=(0, 3100), ylim=(1.6, -0.6))
    lake.set_yticks([0, 1], ["Spring", "Autumn"], color="black", size=10)
    lake.tick_params(length=0)
    lake.spines[:].set_visible(False)
    kinds = [Patch(color=shade, label=kind) for kind, shade in _KINDS.items()]
    both_truths(results, 0, 0)
    keys = list(results.lines)
    figure.legend(handles=[*kinds, *keys], loc="upper center", ncols=5, columnspacing=1.1, handlelength=1.5)
    for key in keys:
        key.remove()
    _name_row(results, "Chapman")
    results.set_xlabel("Trout in the lake, and estimates from 10,000 simulated studies (▲ is their mean)")
    results.tick_params(pad=5)
    results.xaxis.set_major_formatter(thousands())
    return lake, results


def _name_row(ax: Axes, name: str) -> None:
    ax.set(ylim=(0, 1), yticks=[])
    ax.set_ylabel(name, rotation=0, ha="right", va="center", color=colour(name), weight="bold")
    ax.spines["left"].set_visible(False)


def _draw_summer(axes: tuple[Axes, Axes], summer: Summer) -> None:
    lake, results = axes
    for row, trout in enumerate([(_MARKED, _SPRING - _MARKED, 0), summer.autumn]):
        lake.barh(row, trout, left=np.cumsum(trout) - trout, height=0.7, color=list(_KINDS.values()))
        lake.text(sum(trout) + 30, row, f"1 in {sum(trout) / trout[0]:.1f} is marked", va="center", size=9)
    spread(results, summer.estimates, colour("chapman"), peak=0.95)
    both_truths(results, _SPRING, sum(summer.autumn))


def _describe_summer(summer: Summer) -> str:
    return (
        f"Trout in spring: {_SPRING:,}. In autumn, on average: {number(sum(summer.autumn))}. "
        f"Mean estimate: {number(summer.estimates.mean())}."
    )


def summer_in_the_lake(**settings: Any) -> Demo[Summer]:
    """Let trout die and arrive between the samples, and see which population the estimate follows."""
    return Demo(
        settings,
        controls=[
            Slider("survival", "Share that survive", start=1.0, low=0.5, high=1.0, step=0.05, shown=".0%"),
            Slider("recruits", "Recruits", start=0, low=0, high=400, step=20),
            Slider("marking_deaths", "Killed by their tags", 0.0, low=0.0, high=0.3, step=0.05, shown=".0%"),
        ],
        compute=_pass_summer,
        stage=_stage_summer,
        draw=_draw_summer,
        caption=_describe_summer,
    )


@dataclass(frozen=True)
class Culling:
    """One measured catch with its cut, and each estimator's results over many."""

    lengths: Floats
    has_mark: Flags
    cut: float
    estimates: dict[str, Floats]


def _cull(recruits: int, recruit_length: int, pooled: int, seed: int) -> Culling:
    lake = simulate.measured_catch(
        _SPRING,
        _MARKED,
        _CAUGHT,
        studies=_MEASURED_STUDIES,
        seed=seed,
        survival=0.6,
        recruits=recruits,
        recruit_length=recruit_length,
    )
    culled = single.robson_flick(**lake, pooled=pooled)
    plain = single.chapman(_MARKED, _CAUGHT, lake.has_mark.sum(axis=1))
    estimates = {result.name: result.value for result in (plain, culled)}
    return Culling(lake.lengths[0], lake.has_mark[0], culled.cut[0], estimates)


def _stage_cull(figure: Figure) -> tuple[Axes, Axes, Axes]:
    catch = figure.add_axes((0.17, 0.7, 0.79, 0.27))
    catch.set(xlim=(50, 410), xlabel="Length in mm (dots are unmarked trout; lines are recaptures)")
    _name_row(catch, "One catch")
    plain, culled = (figure.add_axes((0.17, bottom, 0.79, 0.17)) for bottom in (0.35, 0.13))
    for ax, name in ((plain, "Chapman"), (culled, "Robson-Flick")):
        ax.set_xlim(0, 3100)
        ax.xaxis.set_major_formatter(thousands())
        _name_row(ax, name)
    plain.tick_params(labelbottom=False)
    culled.tick_params(pad=5)
    culled.set_xlabel(f"Estimates from {_MEASURED_STUDIES} simulated studies (▲ is the mean)")
    return catch, plain, culled


def _draw_cull(axes: tuple[Axes, Axes, Axes], culling: Culling) -> None:
    catch, *rows = axes
    length_dots(catch, culling.lengths, culling.has_mark, culling.cut)
    for ax, (name, values) in zip(rows, culling.estimates.items(), strict=True):
        spread(ax, values, colour(name), peak=0.95)
        truth_line(ax, _SPRING, f"spring: {_SPRING:,}" if ax is rows[0] else None)


def _describe_cull(culling: Culling) -> str:
    means = [f"{name} {number(float(np.nanmean(values)))}" for name, values in culling.estimates.items()]
    return f"The lake held {_SPRING:,} trout in spring. Mean estimates: {', '.join(means)}."


def culling_recruits(**settings: Any) -> Demo[Culling]:
    """See how much smaller than the adults recruits must be for Robson and Flick's method to remove them."""
    return Demo(
        settings,
        controls=[
            Slider("recruits", "Recruits", start=300, low=0, high=400, step=20),
            Slider("recruit_length", "Their mean length (mm)", start=180, low=150, high=300, step=5),
            Slider("pooled", "Gaps tested at a time", start=1, low=1, high=5),
        ],
        compute=_cull,
        stage=_stage_cull,
        draw=_draw_cull,
        caption=_describe_cull,
        height=4.0,
    )
