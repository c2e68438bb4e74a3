"""Lesson 2.4: three models of three lists, as the lists come to depend on one another."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import multiple, simulate
from capteach.core.display import number
from capteach.core.results import Estimate
from capteach.demos.controls import Choice, Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spread, truth_line
from capteach.plots.style import NOTE, PLAIN, thousands

_TRUTH, _CAPTURE, _STUDIES = 2000, (0.4, 0.3, 0.35), 1000
_PAIRS = {"1 and 2": (1, 2), "1 and 3": (1, 3), "2 and 3": (2, 3)}
_MODELS: dict[str, Any] = {"Independent": (), "1-2 linked": (1, 2), "All pairs": "all pairs"}


@dataclass(frozen=True)
class ListFits:
    """The mean number really on no list, the real link, and each model's results on the same studies."""

    unseen: float
    link: str
    fits: dict[str, Estimate]


def _compute(link: float, pair: str, hard_to_reach: float, seed: int) -> ListFits:
    town = simulate.overlapping_lists(
        _TRUTH, _CAPTURE, links={_PAIRS[pair]: link}, hard_to_reach=hard_to_reach, studies=_STUDIES, seed=seed
    )
    fits = {name: multiple.log_linear(**town, interactions=model) for name, model in _MODELS.items()}
    real = f"Lists {pair} have no link" if link == 1 else f"Lists {pair} have a link of {link:g}"
    return ListFits(town.unseen.mean(), real, fits)


def _stage(figure: Figure) -> list[Axes]:
    rows = figure.subplots(len(_MODELS), sharex=True)
    figure.subplots_adjust(left=0.16, right=0.96, bottom=0.15, top=0.92, hspace=0.22)
    for ax, name in zip(rows, _MODELS, strict=True):
        ax.set(xlim=(1100, 2900), ylim=(0, 1), yticks=[])
        ax.set_ylabel(name, rotation=0, ha="right", va="center")
        ax.spines["left"].set_visible(False)
    rows[-1].set_xlabel(f"Estimates of the population in {_STUDIES:,} simulated studies (▲ is the mean)")
    rows[-1].tick_params(pad=5)
    rows[-1].xaxis.set_major_formatter(thousands())
    return list(rows)


def _draw(rows: list[Axes], town: ListFits) -> None:
    rows[0].text(1, 1.04, town.link, transform=rows[0].transAxes, ha="right", va="bottom", size=9, color=NOTE)
    for ax, fit in zip(rows, town.fits.values(), strict=True):
        spread(ax, fit.value, PLAIN, peak=0.95)
        truth_line(ax, _TRUTH, f"truth: {_TRUTH:,}" if ax is rows[0] else None)


def _caption(town: ListFits) -> str:
    means = [
        f"{name.lower()} {number(fit.value[np.isfinite(fit.value)].mean())}"
        for name, fit in town.fits.items()
    ]
    return f"Mean estimates: {', '.join(means)}. On average {number(town.unseen)} people are on no list."


def linked_lists(**settings: Any) -> Demo[ListFits]:
    """Link two of three lists, or hide some people from them all, and see which models keep up."""
    return Demo(
        settings,
        controls=[
            Slider("link", "Link (1 is none)", start=1.0, low=0.25, high=6.0, step=0.25),
            Choice("pair", "Lists really linked", tuple(_PAIRS)),
            Slider(
                "hard_to_reach", "Share hard to reach", start=0.0, low=0.0, high=0.5, step=0.05, shown=".0%"
            ),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
