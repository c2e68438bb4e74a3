"""Lesson 2.1: what the early remedies cannot cure, and a chooser of methods."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import multiple, simulate, single
from capteach.core.arrays import Floats
from capteach.core.display import number
from capteach.demos.controls import Choice, Slider
from capteach.demos.demo import Demo
from capteach.design.chooser import ANSWERS, Advice, methods_for
from capteach.plots.distributions import spread, truth_line
from capteach.plots.style import NOTE, PLAIN, colour

_TRUTH, _NIGHTS, _STUDIES = 200, 8, 300
_ROWS = {"Petersen": 2, "Chapman": 2, "Schnabel": _NIGHTS}


def _estimates(capture: float, heterogeneity: float, turnover: float, seed: int) -> dict[str, Floats]:
    wood = simulate.histories(
        _TRUTH,
        capture,
        _NIGHTS,
        studies=_STUDIES,
        seed=seed,
        heterogeneity=heterogeneity,
        survival=1 - turnover,
        recruits=round(turnover * _TRUTH),
    )
    two_nights = wood.caught[:, 0], wood.caught[:, 1], wood.recaptured[:, 1]
    return {
        "Petersen": single.petersen(*two_nights).value,
        "Chapman": single.chapman(*two_nights).value,
        "Schnabel": multiple.schnabel(wood.caught, wood.recaptured).value,
    }


def _stage_rows(figure: Figure) -> list[Axes]:
    rows = figure.subplots(len(_ROWS), sharex=True)
    figure.subplots_adjust(left=0.13, right=0.96, bottom=0.16, top=0.92, hspace=0.25)
    for ax, (name, nights) in zip(rows, _ROWS.items(), strict=True):
        ax.set(xlim=(0, 3 * _TRUTH), ylim=(0, 1), yticks=[])
        ax.set_ylabel(
            f"{name}\n{nights} nights", rotation=0, ha="right", va="center", color=colour(name), weight="bold"
        )
        ax.spines["left"].set_visible(False)
    rows[-1].set_xlabel(
        f"Estimates from {_STUDIES} simulated studies (taller is more frequent; ▲ is the mean)"
    )
    rows[-1].tick_params(pad=5)
    return list(rows)


def _draw_rows(rows: list[Axes], estimates: dict[str, Floats]) -> None:
    for ax, (name, values) in zip(rows, estimates.items(), strict=True):
        spread(ax, values, colour(name), peak=0.95)
        truth_line(ax, _TRUTH, f"truth: {_TRUTH}" if ax is rows[0] else None)


def _means(estimates: dict[str, Floats]) -> str:
    means = [
        f"{name} {number(values[np.isfinite(values)].mean(), whole=True)}"
        for name, values in estimates.items()
    ]
    failed = np.sum(~np.isfinite(estimates["Petersen"]))
    left_out = f" Petersen's leaves out {failed} with no estimate." if failed else ""
    return f"Mean estimates: {', '.join(means)}.{left_out}"


def early_remedies(**settings: Any) -> Demo[dict[str, Floats]]:
    """See which troubles a better formula or a longer study can cure, and which they cannot."""
    return Demo(
        settings,
        controls=[
            Slider("capture", "Capture probability", start=0.15, low=0.05, high=0.4, step=0.05),
            Slider(
                "heterogeneity", "How much voles differ", start=0.0, low=0.0, high=1.0, step=0.1, shown=".1f"
            ),
            Slider(
                "turnover", "Share replaced each night", start=0.0, low=0.0, high=0.2, step=0.02, shown=".0%"
            ),
        ],
        compute=_estimates,
        stage=_stage_rows,
        draw=_draw_rows,
        caption=_means,
        height=3.2,
    )


_QUESTIONS = {
    "record": "What you record",
    "samples": "How many samples",
    "population": "Closed or open",
    "worry": "What worries you most",
}
_LINES, _SHOWN = 10.5, 3  # a newcomer needs the first few methods of a design; methods_for lists them all


def _stage_map(figure: Figure) -> Axes:
    table = figure.add_axes((0.01, 0, 0.98, 0.98))
    table.set(xlim=(0, 1), ylim=(_LINES, -0.6))
    table.set_axis_off()
    return table


def _draw_map(table: Axes, advice: Advice) -> None:
    line = 0.0
    for design, methods in advice.by_design.items():
        table.text(0, line, design.name, weight="bold", size=9.5, va="center")
        table.text(0, line + 1, design.reason, size=9, color=NOTE, va="center")
        for row, method in enumerate(methods[:_SHOWN], start=2):
            table.text(0.02, line + row, method.name, size=9, va="center")
            table.text(0.44, line + row, method.call, size=8.5, family="monospace", color=PLAIN, va="center")
            table.text(0.89, line + row, f"lesson {method.number}", size=9, va="center")
        line += len(methods[:_SHOWN]) + 2.4


def _first_choice(advice: Advice) -> str:
    first = advice.methods[0]
    return " ".join([*advice.notes, f"Start with {first.call}, in lesson {first.number}."])


def method_chooser(**settings: Any) -> Demo[Advice]:
    """Answer four questions about a study, and see the methods and lessons that fit it."""
    return Demo(
        settings,
        controls=[Choice(name, label, ANSWERS[name]) for name, label in _QUESTIONS.items()],
        buttons=(),
        hidden=(),
        compute=methods_for,
        stage=_stage_map,
        draw=_draw_map,
        caption=_first_choice,
        height=2.3,
    )
