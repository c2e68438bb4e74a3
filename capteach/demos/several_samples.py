"""Lesson 3.6: what repeated second samples can and cannot reveal."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from capteach import datasets, simulate, single
from capteach.core.arrays import Floats
from capteach.core.display import number
from capteach.core.results import Interval
from capteach.demos.controls import Choice, Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spread, truth_line
from capteach.plots.intervals import stack
from capteach.plots.style import FAINT, MARKED, NOTE, PLAIN, TRUTH, colour, thousands

_RACCOONS, _STUDIES, _DRAWN = 105, 2000, 100
_BEETLES, _PAINTED, _ROWS, _COLUMNS = 8000, 2000, 8, 5
_SHADES = LinearSegmentedColormap.from_list("marked share", ["white", MARKED, "#6B4200"])


@dataclass(frozen=True)
class Seasons:
    """The interval of each simulated raccoon study."""

    intervals: Interval
    coverage: float
    width: float


def _seasons(weeks: int, heterogeneity: float, marked: int, analysis: str, seed: int) -> Seasons:
    scats = np.resize(datasets.raccoons.caught, weeks)
    forest = simulate.repeated_sightings(
        _RACCOONS, marked, scats, studies=_STUDIES, seed=seed, heterogeneity=heterogeneity
    )
    if analysis == "pool the weeks":
        intervals = single.bailey(marked, scats.sum(), forest.recaptured.sum(axis=1)).interval()
    else:
        intervals = single.mean_of_repeats(**forest).interval(method="t")
    return Seasons(intervals, intervals.covers(_RACCOONS).mean(), np.median(intervals.width))


def _stage_seasons(figure: Figure) -> Axes:
    ax = figure.subplots()
    figure.subplots_adjust(left=0.09, right=0.96, bottom=0.13, top=0.93)
    ax.set(xlim=(40, 200), ylim=(0, _DRAWN + 1), xlabel="95% interval for the number of raccoons")
    ax.set_ylabel(f"The first {_DRAWN} simulated studies")
    return ax


def _draw_seasons(ax: Axes, seasons: Seasons) -> None:
    stack(ax, Interval(*(limit[:_DRAWN] for limit in seasons.intervals)), _RACCOONS)
    truth_line(ax, _RACCOONS, f"truth: {_RACCOONS}")


def _caption_seasons(seasons: Seasons) -> str:
    return (
        f"Of {_STUDIES:,} intervals, {seasons.coverage:.0%} hold the truth. "
        f"Their typical width is {number(seasons.width, whole=True)}."
    )


def more_weeks(**settings: Any) -> Demo[Seasons]:
    """See the raccoon study's interval close in as the weeks go by, but not always on the truth."""
    return Demo(
        settings,
        controls=[
            Slider("weeks", "Weeks of searching", start=5, low=2, high=40),
            Slider(
                "heterogeneity",
                "Differences in scat output",
                start=0.0,
                low=0.0,
                high=1.0,
                step=0.1,
                shown=".1f",
            ),
            Slider("marked", "Raccoons marked", start=48, low=30, high=95),
            Choice("analysis", "Analysis", ("pool the weeks", "average the weeks")),
        ],
        compute=_seasons,
        stage=_stage_seasons,
        draw=_draw_seasons,
        caption=_caption_seasons,
        height=3.8,
    )


@dataclass(frozen=True)
class Meadow:
    """One layout of marks, and many searches of it. ``claimed`` and ``coverage`` are per variance."""

    shares: Floats
    chosen: np.ndarray
    values: Floats
    real: float
    claimed: list[float]
    coverage: list[float]


def _meadow(patchiness: float, searched: int, fraction_caught: float, seed: int) -> Meadow:
    areas = _ROWS * _COLUMNS
    meadow = simulate.patchy_areas(
        _BEETLES,
        _PAINTED,
        areas=areas,
        searched=searched,
        fraction_caught=fraction_caught,
        patchiness=patchiness,
        studies=1000,
        seed=seed,
    )
    results = [
        single.pooled_areas(**meadow, areas=areas, fraction_caught=fraction_caught, variance=variance)
        for variance in ("binomial", "two-stage")
    ]
    values = results[0].value
    finite = np.isfinite(values)
    return Meadow(
        shares=meadow.marks / meadow.animals,
        chosen=meadow.chosen[0],
        values=values,
        real=values[finite].std(),
        claimed=[np.sqrt(np.nanmean(result.variance[finite])) for result in results],
        coverage=[result.interval().covers(_BEETLES).mean() for result in results],
    )


def _stage_meadow(figure: Figure) -> tuple[Axes, Axes, Axes]:
    plan = figure.add_axes((0.02, 0.14, 0.26, 0.78))
    heap, bars = figure.add_axes((0.34, 0.58, 0.62, 0.34)), figure.add_axes((0.52, 0.14, 0.44, 0.26))
    plan.set(
        xlim=(-0.1, _COLUMNS + 0.1),
        ylim=(-0.1, _ROWS + 0.1),
        xticks=[],
        yticks=[],
        title="The meadow's 40 plots",
    )
    plan.set_xlabel("Darker: larger share marked\nDots: one study's plots", size=9, color=NOTE)
    plan.spines[:].set_visible(False)
    heap.set(xlim=(3000, 15_000), ylim=(0, 1), yticks=[], xlabel="Estimates from 1,000 simulated studies")
    heap.spines["left"].set_visible(False)
    bars.set(xlim=(0, 3000), ylim=(2.6, -0.6), xlabel="Standard error, in beetles")
    bars.set_yticks(range(3), ["real", "claimed: binomial", "claimed: two-stage"], color="black")
    for ax in (heap, bars):
        ax.xaxis.set_major_formatter(thousands())
    return plan, heap, bars


def _draw_meadow(axes: tuple[Axes, Axes, Axes], meadow: Meadow) -> None:
    plan, heap, bars = axes
    plan.pcolormesh(
        meadow.shares.reshape(_ROWS, _COLUMNS), cmap=_SHADES, vmin=0, vmax=1, edgecolors=FAINT, linewidth=0.5
    )
    row, column = np.divmod(meadow.chosen, _COLUMNS)
    plan.plot(column + 0.5, row + 0.5, "o", color=TRUTH, markeredgecolor="white")
    spread(heap, meadow.values, colour("petersen"), peak=0.95)
    truth_line(heap, _BEETLES, f"truth: {_BEETLES:,}")
    errors, edge = np.array([meadow.real, *meadow.claimed]), bars.get_xlim()[1]
    bars.barh(range(3), np.minimum(errors, edge), height=0.7, color=[NOTE, PLAIN, PLAIN])
    for place in np.flatnonzero(errors > edge).tolist():
        bars.text(
            0.99 * edge, place, f"{number(errors[place])} →", ha="right", va="center", size=8, color="white"
        )
    truth_line(bars, meadow.real, None)


def _caption_meadow(meadow: Meadow) -> str:
    binomial, two_stage = (
        f"claims {number(claimed)} and covers {coverage:.0%}"
        for claimed, coverage in zip(meadow.claimed, meadow.coverage, strict=True)
    )
    return (
        f"The real standard error is {number(meadow.real)}. The binomial formula {binomial}. The "
        f"two-stage formula {two_stage}."
    )


def patchy_marks(**settings: Any) -> Demo[Meadow]:
    """Set the claimed standard errors against the real one as the marks become patchy."""
    return Demo(
        settings,
        controls=[
            Slider(
                "patchiness", "Patchiness of the marking", start=0.0, low=0.0, high=1.0, step=0.1, shown=".1f"
            ),
            Slider("searched", "Plots searched", start=10, low=4, high=40),
            Slider(
                "fraction_caught",
                "Share of a plot caught",
                start=0.2,
                low=0.1,
                high=0.8,
                step=0.05,
                shown=".0%",
            ),
        ],
        compute=_meadow,
        stage=_stage_meadow,
        draw=_draw_meadow,
        caption=_caption_meadow,
        height=3.8,
    )
