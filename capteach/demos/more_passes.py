"""Lesson 5.2: what freezing the capture probability does to a removal interval."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from capteach import removal, simulate
from capteach.core.arrays import Flags, Floats
from capteach.core.results import Interval, z_value
from capteach.core.search import bisect
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.intervals import stack
from capteach.plots.style import UNMARKED, colour, thousands
from capteach.removal.passes import totals

_TRUTH = 1000
_LEFT, _RIGHT = 600, 1600
_PASSES = Slider("passes", "Passes", start=2, low=2, high=6)


@dataclass(frozen=True)
class Ridge:
    """The plausible pairs of N and p: at each of ``sizes``, every p from ``lowest`` to ``highest``."""

    catches: Floats
    capture: float
    sizes: Floats
    lowest: Floats
    highest: Floats
    frozen: Interval
    free: Interval


def _ridge(passes: int, capture: float) -> Ridge:
    # Zhao and Zhang round halves up.
    catches = np.floor(_TRUTH * capture * (1 - capture) ** np.arange(passes) + 0.5 + 1e-9)
    fit, data = removal.mle(catches), totals(catches)
    free = fit.interval(method="profile")
    sizes = np.linspace(free.lower, min(free.upper, _RIGHT), 120)
    crest = data.caught / data.chances(sizes)
    cutoff = removal.log_likelihood(fit.value, catches) - z_value(0.95) ** 2 / 2

    def past_an_edge(p: Floats) -> Flags:
        below, above = removal.log_likelihood(sizes, catches, p) >= cutoff
        return np.stack([below, ~above])

    lowest, highest = bisect(past_an_edge, np.stack([crest / 2, crest]), np.stack([crest, (1 + crest) / 2]))
    return Ridge(catches, capture, sizes, lowest, highest, removal.known_p_interval(catches, capture), free)


def _ridge_stage(figure: Figure) -> tuple[Axes, Axes]:
    top = figure.add_axes((0.12, 0.31, 0.84, 0.63), xlim=(_LEFT, _RIGHT), ylim=(0.1, 0.75))
    top.set(ylabel="Trial capture probability, p")
    top.tick_params(labelbottom=False)
    bars = figure.add_axes((0.12, 0.13, 0.84, 0.15), xlim=(_LEFT, _RIGHT), ylim=(-0.7, 1.7))
    bars.set(xlabel="Trial population, N", yticks=[0, 1], yticklabels=["p free", "p frozen"])
    bars.xaxis.set_major_formatter(thousands())
    return top, bars


def _ridge_draw(axes: tuple[Axes, Axes], ridge: Ridge) -> None:
    top, bars = axes
    top.fill_between(ridge.sizes, ridge.lowest, ridge.highest, color=UNMARKED, alpha=0.6, linewidth=0)
    top.axhline(ridge.capture, color=colour("fixed-p"), linewidth=0.8)
    top.plot(ridge.frozen, [ridge.capture] * 2, color=colour("fixed-p"), linewidth=3, solid_capstyle="butt")
    top.text(_RIGHT, ridge.capture + 0.01, "p frozen here", ha="right", size=9, color=colour("fixed-p"))
    for row, (name, interval) in enumerate((("profile", ridge.free), ("fixed-p", ridge.frozen))):
        ends = np.minimum(interval, _RIGHT)
        bars.plot(ends, [row, row], color=colour(name), linewidth=5, solid_capstyle="butt")
    if ridge.free.upper > _RIGHT:
        bars.plot(_RIGHT, 0, ">", color=colour("profile"), markersize=9, clip_on=False)
    truth_line(top, _TRUTH, f"truth: {_TRUTH:,}")
    truth_line(bars, _TRUTH, None)


def _ridge_caption(ridge: Ridge) -> str:
    catches = ", ".join(f"{catch:.0f}" for catch in ridge.catches)
    return f"Catches {catches}. With p frozen: {ridge.frozen}. With p free: {ridge.free}."


def removal_ridge(**settings: Any) -> Demo[Ridge]:
    """Map the pairs of N and p that explain catches with no luck in them, and cut the map in two ways."""
    return Demo(
        settings,
        controls=[_PASSES, Slider("capture", "Capture probability", start=0.5, low=0.2, high=0.7, step=0.05)],
        buttons=[],
        hidden=[],
        compute=_ridge,
        stage=_ridge_stage,
        draw=_ridge_draw,
        caption=_ridge_caption,
        height=3.9,
    )


@dataclass(frozen=True)
class TwoStacks:
    """Both intervals for each of a hundred studies, as shares of the true population."""

    frozen: Interval
    free: Interval


def _stacks(passes: int, capture: float, population: int, seed: int) -> TwoStacks:
    fit = removal.mle(**simulate.removal(population, capture, passes, studies=100, seed=seed))
    frozen, free = (np.divide(fit.interval(method=name), population) for name in ("fixed-p", "profile"))
    return TwoStacks(Interval(*frozen), Interval(*free))


def _stacks_stage(figure: Figure) -> list[Axes]:
    axes = list(figure.subplots(1, 2, sharey=True))
    figure.subplots_adjust(left=0.09, right=0.97, bottom=0.12, top=0.93, wspace=0.1)
    for ax, title in zip(axes, ("p frozen", "p free"), strict=True):
        ax.set(xlim=(0.4, 1.7), ylim=(0, 101), xticks=[0.5, 0.75, 1, 1.25, 1.5], title=title)
        ax.set_xlabel("Share of the true population")
        ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes[0].set_ylabel("Simulated study")
    return axes


def _stacks_draw(axes: list[Axes], found: TwoStacks) -> None:
    for ax, interval in zip(axes, (found.frozen, found.free), strict=True):
        stack(ax, interval, 1)
        truth_line(ax, 1)


def _stacks_caption(found: TwoStacks) -> str:
    frozen, free = (np.sum(interval.covers(1)) for interval in (found.frozen, found.free))
    text = f"Of 100 intervals, {frozen} hold the truth with p frozen, and {free} with p free."
    if unbounded := np.isinf(found.free.upper).sum():
        text += f" Free intervals with no upper limit: {unbounded}."
    if missing := np.isnan(found.frozen.lower).sum():
        text += f" Studies with no p to freeze, counted as misses: {missing}."
    return text


def frozen_or_free(**settings: Any) -> Demo[TwoStacks]:
    """Give each of a hundred removal studies two intervals, with p frozen at its estimate and with p free."""
    return Demo(
        settings,
        controls=[
            _PASSES,
            Slider("capture", "Capture probability", start=0.5, low=0.2, high=0.9, step=0.05),
            Slider("population", "Fish in the stream", start=1000, low=100, high=10_000, step=100),
        ],
        compute=_stacks,
        stage=_stacks_stage,
        draw=_stacks_draw,
        caption=_stacks_caption,
        height=4.0,
    )
