"""Lesson 4.5: the bar that nobody can count."""

from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import multiple, simulate
from capteach.core.display import number
from capteach.core.results import Estimate
from capteach.demos.controls import Choice, Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.zero_bar import bars_and_curve

_ANIMALS, _CHANCE = 300, 0.2
_MODELS = {
    "binomial": multiple.truncated_binomial,
    "geometric": multiple.truncated_geometric,
    "negative binomial": multiple.truncated_negative_binomial,
    "beta-binomial": multiple.truncated_beta_binomial,
    "Poisson": multiple.truncated_poisson,
}


@dataclass(frozen=True)
class ZeroBar:
    """A model's fit to one simulated study, and how many animals that study really missed."""

    result: Estimate
    missed: int


def _compute(model: str, heterogeneity: float, days: int, seed: int) -> ZeroBar:
    wood = simulate.histories(_ANIMALS, _CHANCE, days, heterogeneity=heterogeneity, studies=1, seed=seed)
    return ZeroBar(_MODELS[model](wood.frequencies[0]), _ANIMALS - int(wood.seen[0]))


def _stage(figure: Figure) -> Axes:
    ax = figure.add_axes((0.09, 0.15, 0.78, 0.76), xlim=(-0.7, 15.6), ylim=(0, 220), xticks=range(16))
    ax.set(xlabel="Times caught", ylabel="Animals", title=f"{_ANIMALS} simulated squirrels")
    return ax


def _draw(ax: Axes, study: ZeroBar) -> None:
    bars_and_curve(ax, study.result)
    truth_line(ax, study.missed, "truly\nunseen", horizontal=True)


def _caption(study: ZeroBar) -> str:
    result, p_value = study.result, study.result.fit.p_value
    if p_value < 0.001:
        verdict = "The fit is rejected (p-value below 0.001)"
    elif p_value <= 1:
        verdict = f"The fit {'is rejected' if result.fit.rejects() else 'passes'} (p-value {p_value:.3f})"
    else:
        verdict = "The fit cannot be tested"
    unseen = number(result.unseen, whole=True)
    return f"{result.seen} seen. Unseen by the model: {unseen}. Truly unseen: {study.missed}. {verdict}."


def missing_zero_bar(**settings: Any) -> Demo[ZeroBar]:
    """Fit a model to simulated capture frequencies, and compare its zero bar with the true one."""
    return Demo(
        settings,
        controls=[
            Choice("model", "Model", tuple(_MODELS)),
            Slider(
                "heterogeneity", "Heterogeneity (CV)", start=0.0, low=0.0, high=1.5, step=0.1, shown=".1f"
            ),
            Slider("days", "Days of trapping", start=11, low=4, high=15),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
