"""Lesson 3.4: who gets caught, and what that does to the estimate."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import PercentFormatter

from capteach import simulate, single
from capteach.core.arrays import Flags, Floats
from capteach.core.randomness import stream
from capteach.demos.controls import Choice, Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spread, truth_line
from capteach.plots.style import FAINT, MARKED, PLAIN, colour, thousands

_TRUTH, _SAMPLE, _STUDIES = 1000, 200, 4000
_SITES = ("where they were marked", "on the far side")
_HETEROGENEITY = Slider("heterogeneity", "Heterogeneity (CV)", start=0.0, low=0.0, high=1.0, step=0.05)

# The voles stand in rows of 50. The upper ten rows are those that the first method catches easily.
_ROW, _COLUMN = np.divmod(np.arange(_TRUTH), 50)
_BOLD = _ROW >= 10
_HEIGHT = _ROW + _BOLD
# A sketch of the meadow's two halves has one dot for ten voles, and marks them in a fixed, jumbled order.
_SKETCH_X, _SKETCH_Y = np.repeat(np.r_[0:10, 11:21], 5), np.tile(np.arange(5), 20)
_SCATTER = stream(3).permutation(50)
_DOT: dict[str, Any] = {"marker": "o", "linestyle": "", "markersize": 4.6, "markeredgewidth": 0}
_RING: dict[str, Any] = {**_DOT, "markersize": 6.6, "markeredgewidth": 1, "fillstyle": "none", "color": PLAIN}


@dataclass(frozen=True)
class Outcome:
    """Chapman's estimates from many studies, and the marked share of their second samples."""

    estimates: Floats
    marked_share: float


@dataclass(frozen=True)
class Meadow:
    """One study vole by vole, beside the outcome of many."""

    marked: Flags
    caught: Flags
    persistence: float
    outcome: Outcome


@dataclass(frozen=True)
class Survey:
    """Where the marks are and where the second sample is taken, beside the outcome of many studies."""

    mixing: float
    far_side: bool
    outcome: Outcome


def _repeat(seed: int, **faults: Any) -> Outcome:
    studies = simulate.two_sample(_TRUTH, _SAMPLE, _SAMPLE, studies=_STUDIES, seed=seed, **faults)
    return Outcome(single.chapman(**studies).value, studies.recaptured.mean() / np.mean(studies.caught))


def _stage_estimates(ax: Axes, most: int) -> None:
    ax.set(xlim=(0, most), ylim=(0, 1), yticks=[])
    ax.set_xlabel(f"Chapman's estimates from {_STUDIES:,} simulated studies (▲ is the mean)")
    ax.spines["left"].set_visible(False)
    ax.tick_params(pad=5)
    ax.xaxis.set_major_formatter(thousands())


def _draw_estimates(ax: Axes, outcome: Outcome) -> None:
    spread(ax, outcome.estimates, colour("chapman"), peak=0.95)
    truth_line(ax, _TRUTH, f"truth: {_TRUTH:,}")


def _verdict(outcome: Outcome) -> str:
    mean = outcome.estimates.mean()
    error = mean / _TRUTH - 1
    verdict = "on target" if abs(error) < 0.01 else f"{abs(error):.0%} too {'high' if error > 0 else 'low'}"
    return (
        f"On average {_SAMPLE / _TRUTH:.0%} of the voles are marked, and {outcome.marked_share:.0%} of the "
        f"second sample. The mean estimate is {mean:,.0f}: {verdict}."
    )


def _meadow(heterogeneity: float, persistence: float, seed: int) -> Meadow:
    # Each vole keeps its luck as the sliders move, so the picture changes by degrees.
    first_luck, second_luck, fickleness = stream(seed).random_sample((3, _TRUTH))
    bold_later = _BOLD ^ (fickleness < (1 - persistence) / 2)
    first, second = (
        _SAMPLE / _TRUTH * np.where(bold, 1 + heterogeneity, 1 - heterogeneity)
        for bold in (_BOLD, bold_later)
    )
    outcome = _repeat(seed, heterogeneity=heterogeneity, persistence=persistence)
    return Meadow(first_luck < first, second_luck < second, persistence, outcome)


def _stage_meadow(figure: Figure) -> tuple[Axes, Axes]:
    voles, estimates = figure.add_axes((0.12, 0.37, 0.85, 0.55)), figure.add_axes((0.12, 0.11, 0.85, 0.2))
    voles.set(xlim=(-1, 50), ylim=(-1, 21), xticks=[])
    voles.set_yticks([4.5, 15.5], ["Shy of\nthe first\nmethod", "Bold with\nthe first\nmethod"])
    voles.tick_params(length=0)
    voles.spines[:].set_visible(False)
    voles.plot(_COLUMN, _HEIGHT, color=FAINT, **_DOT)
    keys = [Line2D([], [], color=MARKED, **_DOT), Line2D([], [], **_RING)]
    labels = ["marked", "in the second sample"]
    voles.legend(keys, labels, ncols=2, loc="lower right", bbox_to_anchor=(1, 0.98), handletextpad=0.1)
    _stage_estimates(estimates, 1600)
    return voles, estimates


def _draw_meadow(axes: tuple[Axes, Axes], meadow: Meadow) -> None:
    voles, estimates = axes
    voles.plot(_COLUMN[meadow.marked], _HEIGHT[meadow.marked], color=MARKED, **_DOT)
    voles.plot(_COLUMN[meadow.caught], _HEIGHT[meadow.caught], **_RING)
    methods = {1.0: "the same method twice", 0.0: "unrelated methods"}.get(
        meadow.persistence, "related methods"
    )
    voles.text(-0.3, 21.8, f"One study, with {methods}", size=10)
    _draw_estimates(estimates, meadow.outcome)


def bold_and_shy(**settings: Any) -> Demo[Meadow]:
    """Watch both samples crowd on to the same animals, until the second uses an unrelated method."""
    return Demo(
        settings,
        controls=[
            _HETEROGENEITY,
            Slider("persistence", "Persistence (1: same method)", start=1.0, low=0.0, high=1.0, step=0.05),
        ],
        compute=_meadow,
        stage=_stage_meadow,
        draw=_draw_meadow,
        caption=lambda meadow: _verdict(meadow.outcome),
        height=4.6,
    )


def _survey(mixing: float, site: str, seed: int, **faults: float) -> Survey:
    far_side = site == _SITES[1]
    return Survey(mixing, far_side, _repeat(seed, mixing=mixing, far_side=far_side, **faults))


def _stage_survey(figure: Figure) -> tuple[Axes, Axes, Axes]:
    halves, share = figure.add_axes((0.04, 0.7, 0.3, 0.24)), figure.add_axes((0.41, 0.76, 0.55, 0.13))
    halves.set(xlim=(-1, 21), ylim=(-1, 5), yticks=[])
    halves.set_xticks([4.5, 15.5], ["marked here", "far side"])
    halves.tick_params(length=0)
    halves.spines[:].set_visible(False)
    halves.plot(_SKETCH_X, _SKETCH_Y, color=FAINT, **_DOT)
    share.set(xlim=(0, 1), ylim=(-0.6, 0.6), yticks=[], xlabel="Marked share of the second sample")
    share.spines["left"].set_visible(False)
    share.xaxis.set_major_formatter(PercentFormatter(1))
    share.barh(0, 1, color=FAINT)
    estimates = figure.add_axes((0.04, 0.14, 0.92, 0.37))
    _stage_estimates(estimates, 3500)
    return halves, share, estimates


def _draw_survey(axes: tuple[Axes, Axes, Axes], survey: Survey) -> None:
    halves, share, estimates = axes
    crossed = round(20 * survey.mixing / 2)
    marked = np.r_[_SCATTER[: 20 - crossed], 50 + _SCATTER[50 - crossed :]]
    halves.plot(_SKETCH_X[marked], _SKETCH_Y[marked], color=MARKED, **_DOT)
    left = 11 * survey.far_side - 0.7
    halves.add_patch(Rectangle((left, -0.7), 10.4, 5.4, fill=False, color=PLAIN, linewidth=1.3))
    halves.text(left + 5.2, 5, "second sample", ha="center", va="bottom", size=9, color=PLAIN)
    share.barh(0, survey.outcome.marked_share, color=MARKED)
    truth_line(share, _SAMPLE / _TRUTH, "share in the meadow")
    _draw_estimates(estimates, survey.outcome)


def unfair_catch(**settings: Any) -> Demo[Survey]:
    """See trap response, poor mixing and heterogeneity act through the marked share of the catch."""
    return Demo(
        settings,
        controls=[
            Slider("trap_response", "Trap response (1: none)", start=1.0, low=0.25, high=3.0, step=0.05),
            Slider("mixing", "Mixing (1: complete)", start=1.0, low=0.2, high=1.0, step=0.05),
            Choice("site", "Second sample taken", _SITES),
            _HETEROGENEITY,
        ],
        compute=_survey,
        stage=_stage_survey,
        draw=_draw_survey,
        caption=lambda survey: _verdict(survey.outcome),
        height=3.7,
    )
