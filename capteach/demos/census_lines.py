"""Lesson 4.2: three lines through one census."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import multiple, simulate
from capteach.core.arrays import Floats
from capteach.core.census import census
from capteach.core.display import number
from capteach.core.results import Estimate
from capteach.demos.controls import SEED, Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.style import FAINT, PLAIN, colour, thousands

_ANIMALS, _CAPTURE, _RIGHT = 1000, 0.15, 1700
_ENDS = np.array([0, _RIGHT])
_LOG_ENDS = np.log([100, 2000])
_TO_NATURAL = np.log(10)  # Tanaka's result is in base 10, and the course's logarithms are natural


@dataclass(frozen=True)
class Lines:
    """One study's marks at large and marked shares, and the three estimates made from it."""

    at_large: Floats
    share: Floats
    schumacher_eschmeyer: Estimate
    marten: Estimate
    tanaka: Estimate


def _compute(trap_response: float, heterogeneity: float, days: int, seed: int) -> Lines:
    wood = simulate.histories(
        _ANIMALS,
        _CAPTURE,
        days,
        studies=1,
        seed=seed,
        trap_response=trap_response,
        heterogeneity=heterogeneity,
    )
    n, m = wood.caught[0], wood.recaptured[0]
    return Lines(
        census(n, m).at_large[1:],
        (m / n)[1:],
        multiple.schumacher_eschmeyer(n, m),
        multiple.marten(n, m),
        multiple.tanaka(n, m),
    )


def _stage(figure: Figure) -> list[Axes]:
    axes = share, marten, tanaka = [
        figure.add_axes((left, 0.15, 0.235, 0.68)) for left in (0.08, 0.425, 0.755)
    ]
    for ax in (share, marten):
        ax.set(xlim=_ENDS, xticks=[0, 500, 1000, 1500], xlabel="Marks at large")
        ax.xaxis.set_major_formatter(thousands())
    share.set(ylim=(0, 1), ylabel="Marked share of the catch")
    marten.set(ylim=(0, 2200), ylabel="Apparent unmarked animals")
    marten.yaxis.set_major_formatter(thousands())
    tanaka.set(xlim=_LOG_ENDS, ylim=(0, 3), xlabel="log (marks at large)", ylabel="log (caught / recaptured)")

    log_truth = np.log(_ANIMALS)
    fair: dict[str, Any] = {"color": FAINT, "linewidth": 12}
    share.plot(_ENDS, _ENDS / _ANIMALS, **fair)
    marten.plot(_ENDS, _ANIMALS - _ENDS, **fair)
    tanaka.plot(_LOG_ENDS, log_truth - _LOG_ENDS, **fair)
    for ax, name, truth in zip(
        axes, ("Schumacher-Eschmeyer", "Marten", "Tanaka"), (_ANIMALS, _ANIMALS, log_truth), strict=True
    ):
        ax.set_title(name, pad=20)
        truth_line(ax, truth)
    return axes


def _draw(axes: list[Axes], lines: Lines) -> None:
    share, marten, tanaka = axes
    share.plot(_ENDS, _ENDS / lines.schumacher_eschmeyer.value, color=colour("schumacher-eschmeyer"))
    share.plot(lines.at_large, lines.share, "o", color=PLAIN, markersize=4)
    for ax, result, ends, scale in (
        (marten, lines.marten, _ENDS, 1),
        (tanaka, lines.tanaka, _LOG_ENDS, _TO_NATURAL),
    ):
        ax.plot(ends, scale * result.line.at(ends / scale), color=colour(result.name))
        ax.plot(scale * result.x, scale * result.y, "o", color=PLAIN, markersize=4)


def _caption(lines: Lines) -> str:
    def reading(result: Estimate) -> str:
        if not np.isfinite(result.value):
            return f"{result.name} has no estimate."
        return f"{result.name} {number(result.value, whole=True)} (steepness {result.steepness.value:.2f})."

    return (
        f"Schumacher-Eschmeyer {number(lines.schumacher_eschmeyer.value, whole=True)}. "
        f"{reading(lines.marten)} {reading(lines.tanaka)}"
    )


def three_lines(**settings: Any) -> Demo[Lines]:
    """Fit three lines to one simulated census, and see which still points to the truth."""
    return Demo(
        settings,
        controls=[
            Slider("trap_response", "Trap response", start=1.0, low=0.5, high=3.0, step=0.1, shown=".1f"),
            Slider(
                "heterogeneity", "Heterogeneity (CV)", start=0.0, low=0.0, high=1.2, step=0.1, shown=".1f"
            ),
            Slider("days", "Days of trapping", start=10, low=4, high=14),
        ],
        hidden=[replace(SEED, start=3)],  # the first sample is unusually steep, and would mislead
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
