"""Lesson 1.2: what happened in a wood, beside what the field notebook holds."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from capteach import basics, simulate
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.style import MARKED, NOTE, UNMARKED

_FOUNDERS, _DAYS, _MOST_BIRTHS = 30, 6, 2
_KEY = {
    "caught (1)": MARKED,
    "not caught (0)": "#F9E4B7",
    "never seen": UNMARKED,
    "dead, or not yet born": "white",
}
_CAUGHT, _MISSED, _NEVER_SEEN, _ABSENT = range(4)


def _compute(capture_probability: float, survival: float, births: int, seed: int) -> simulate.Studies:
    return simulate.lives(_FOUNDERS, _DAYS, capture_probability, survival=survival, births=births, seed=seed)


def _stage(figure: Figure) -> list[Axes]:
    panels = figure.subplots(1, 2)
    figure.subplots_adjust(left=0.08, right=0.88, bottom=0.16, top=0.94, wspace=0.2)
    rows = _FOUNDERS + _MOST_BIRTHS * (_DAYS - 1)
    for ax, title in zip(panels, ("What happened", "What the notebook holds"), strict=True):
        ax.set(title=title, xlabel="Day", xlim=(0.5, _DAYS + 0.5), ylim=(rows, 0))
        ax.set(xticks=range(1, _DAYS + 1), yticks=range(0, rows + 1, 10))
    panels[0].set_ylabel("Squirrels, one to a row")
    key = [
        Patch(facecolor=color, edgecolor=NOTE, linewidth=0.5, label=label) for label, color in _KEY.items()
    ]
    figure.legend(handles=key, loc="lower center", ncols=len(key))
    return list(panels)


def _paint(ax: Axes, cells: np.ndarray) -> None:
    if len(cells):
        edges = np.arange(_DAYS + 1) + 0.5, np.arange(len(cells) + 1)
        colours = ListedColormap(list(_KEY.values()))
        ax.pcolormesh(
            *edges, cells, cmap=colours, vmin=_CAUGHT, vmax=_ABSENT, edgecolor="white", linewidth=0.6
        )


def _draw(panels: list[Axes], wood: simulate.Studies) -> None:
    seen = wood.histories.any(axis=1)
    written = np.where(wood.histories, _CAUGHT, _MISSED)
    _paint(panels[0], np.where(wood.alive, np.where(seen[:, None], written, _NEVER_SEEN), _ABSENT))
    # A notebook lists animals as they are first caught, and leaves no gaps for the others.
    _paint(panels[1], written[seen][np.argsort(wood.histories[seen].argmax(axis=1), kind="stable")])
    truth_line(panels[1], wood.sizes[-1], f"truth: {wood.sizes[-1]}\non day {_DAYS}", horizontal=True)


def _caption(wood: simulate.Studies) -> str:
    seen, ever = basics.histories(wood.histories).seen, len(wood.histories)
    return (
        f"Squirrels seen: {seen}. Never seen: {ever - seen}. "
        f"Alive on day 1: {wood.sizes[0]}; on day {_DAYS}: {wood.sizes[-1]}; at some time: {ever}."
    )


def history_grid(**settings: Any) -> Demo[simulate.Studies]:
    """See which rows of a population reach the notebook, and what its zeros hide."""
    return Demo(
        settings,
        controls=[
            Slider(
                "capture_probability", "Daily chance of capture", start=0.2, low=0.05, high=0.9, step=0.05
            ),
            Slider("survival", "Chance of surviving a night", start=1.0, low=0.5, high=1.0, step=0.05),
            Slider("births", "Newcomers each night", start=0, low=0, high=_MOST_BIRTHS),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
        height=4.6,
    )
