"""Lesson 6.2: births seen forwards, deaths seen backwards, and the triple catch that sees both."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from capteach import open_population, simulate
from capteach.core.arrays import Floats
from capteach.core.display import percent
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.style import MARKED, NOTE, TRUTH, colour

_FLIES, _PAINTED, _CAUGHT = 200_000, 20_000, 20_000
_AGES = np.arange(1, 5)
_LOWEST, _HIGHEST = 7, 150
_TOP_SURVIVAL, _TOP_DILUTION = 1.5, 3.0


@dataclass(frozen=True)
class Slopes:
    """One study of each design: its marks by age, scaled to 100 at one week, and what they estimate."""

    survival: float
    dilution: float
    forwards: Floats
    backwards: Floats
    estimated_survival: float
    estimated_dilution: float


def _slopes(survival: float, newcomers: int, seed: int) -> Slopes:
    dilution = 1 + newcomers / 100
    thicket: dict[str, Any] = {"survival": survival, "dilution": dilution, "studies": 1, "seed": seed}
    one = simulate.one_release_followed(_FLIES, _PAINTED, [_CAUGHT] * _AGES.size, **thicket)
    many = simulate.releases_then_catch(_FLIES, [_PAINTED] * _AGES.size, _CAUGHT, **thicket)
    shares, returns = (one.recaptured / one.caught)[0], (many.recaptured / many.marked)[0, ::-1]
    return Slopes(
        survival,
        dilution,
        100 * shares / shares[0],
        100 * returns / returns[0],
        open_population.jackson_negative(**many).survival.value[0],
        open_population.jackson_positive(**one).dilution.value[0],
    )


def _two_panels(figure: Figure) -> list[Axes]:
    left, right = figure.subplots(1, 2, sharey=True)
    figure.subplots_adjust(left=0.1, right=0.98, bottom=0.15, top=0.9, wspace=0.1)
    left.set(yscale="log", ylim=(_LOWEST, _HIGHEST), ylabel="Recaptures (one week = 100)")
    left.set_yticks([10, 20, 50, 100], ["10", "20", "50", "100"])
    left.yaxis.set_minor_locator(NullLocator())
    left.set(title="Forwards: one colour in four catches", xlabel="Weeks from the painting to the catch")
    right.set(title="Backwards: four colours in one catch", xlabel="Age of the colour in weeks")
    for ax in (left, right):
        ax.set(xlim=(0.7, 4.3), xticks=_AGES)
    left.plot([], [], "o", color=MARKED, label="one simulated study")
    left.plot([], [], "--", color=TRUTH, linewidth=1.3, label="truth")
    left.legend(loc="lower left")
    return [left, right]


def _draw_slopes(axes: list[Axes], study: Slopes) -> None:
    for ax, seen, ratio in zip(
        axes, (study.forwards, study.backwards), (1 / study.dilution, study.survival), strict=True
    ):
        ax.plot(_AGES, 100 * ratio ** (_AGES - 1), "--", color=TRUTH, linewidth=1.3)
        ax.plot(_AGES, seen, "o", color=MARKED, markersize=8)


def _slopes_caption(study: Slopes) -> str:
    return (
        f"Forwards, the dilution is estimated as {study.estimated_dilution:.2f} (truth "
        f"{study.dilution:.2f}). "
        f"Backwards, survival is estimated as {study.estimated_survival:.2f} (truth {study.survival:.2f})."
    )


def forwards_and_backwards(**settings: Any) -> Demo[Slopes]:
    """See births tilt the marks followed forwards, and deaths tilt the marks read backwards."""
    return Demo(
        settings,
        controls=[
            Slider("survival", "Weekly survival", start=1.0, low=0.5, high=1.0, step=0.05),
            Slider("newcomers", "Newcomers per 100 survivors", start=0, low=0, high=70, step=5),
        ],
        compute=_slopes,
        stage=_two_panels,
        draw=_draw_slopes,
        caption=_slopes_caption,
    )


@dataclass(frozen=True)
class Cloud:
    """The true rates, and the estimates from many triple catches."""

    survival: float
    dilution: float
    survivals: Floats
    dilutions: Floats
    size_ratio: float


def _cloud(survival: float, newcomers: int, caught: int, mark_loss: float, seed: int) -> Cloud:
    dilution = 1 + newcomers / 100
    studies = simulate.triple_catch(
        5000, [caught] * 3, survival=survival, dilution=dilution, mark_loss=mark_loss, studies=1000, seed=seed
    )
    result = open_population.bailey_triple_catch(**studies)
    size_ratio = float(np.nanmean(result.value / studies.truth))
    return Cloud(survival, dilution, result.survival.value, result.dilution.value, size_ratio)


def _plane(figure: Figure) -> Axes:
    ax = figure.subplots()
    figure.subplots_adjust(left=0.1, right=0.92, bottom=0.14, top=0.93)
    ax.set(xlim=(0, _TOP_SURVIVAL), ylim=(0.4, _TOP_DILUTION))
    ax.set(
        xlabel="Estimated survival (a dot for each of 1,000 studies; ▲ is the mean)",
        ylabel="Estimated dilution",
    )
    ax.fill(
        [0, 1, 1, _TOP_SURVIVAL, _TOP_SURVIVAL, 0],
        [1, 1, _TOP_DILUTION, _TOP_DILUTION, 0, 0],
        color="#EEF1F3",
        linewidth=0,
    )
    ax.text(0.02, 0.48, "negative births", color=NOTE, size=9)
    ax.text(1.48, 2.8, "survival above 1", color=NOTE, size=9, ha="right")
    return ax


def _draw_cloud(ax: Axes, cloud: Cloud) -> None:
    ax.plot(cloud.survivals, cloud.dilutions, ".", color=colour("bailey"), markersize=3.5, alpha=0.6)
    truth_line(ax, cloud.survival)
    truth_line(ax, cloud.dilution, horizontal=True)
    centre = np.nanmean(cloud.survivals), np.nanmean(cloud.dilutions)
    ax.plot(*centre, "^", color=colour("bailey"), markeredgecolor=TRUTH, markersize=10, zorder=5)


def _cloud_caption(cloud: Cloud) -> str:
    impossible = np.mean((cloud.survivals > 1) | (cloud.dilutions < 1))
    shown = (cloud.survivals <= _TOP_SURVIVAL) & (cloud.dilutions >= 0.4) & (cloud.dilutions <= _TOP_DILUTION)
    hidden = "" if shown.all() else f" Off the scale or missing: {percent(1 - shown.mean())}."
    return (
        f"Mean survival {np.nanmean(cloud.survivals):.2f}, mean dilution "
        f"{np.nanmean(cloud.dilutions):.2f}, mean size "
        f"{cloud.size_ratio:.0%} of the truth. Studies with an impossible rate: {impossible:.0%}.{hidden}"
    )


def three_catches(**settings: Any) -> Demo[Cloud]:
    """Watch the triple catch separate deaths from births, and mistake lost marks for both."""
    return Demo(
        settings,
        controls=[
            Slider("survival", "Weekly survival", start=0.7, low=0.5, high=1.0, step=0.05),
            Slider("newcomers", "Newcomers per 100 survivors", start=25, low=0, high=70, step=5),
            Slider("caught", "Flies in each catch", start=800, low=200, high=1500, step=50),
            Slider("mark_loss", "Paint lost each week", start=0.0, low=0.0, high=0.4, step=0.05, shown=".0%"),
        ],
        compute=_cloud,
        stage=_plane,
        draw=_draw_cloud,
        caption=_cloud_caption,
        height=3.6,
    )
