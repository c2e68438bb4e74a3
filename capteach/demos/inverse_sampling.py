"""Lesson 3.7: a fixed catch against a fixed number of recaptures."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from capteach import simulate, single
from capteach.core.arrays import Floats
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spread, truth_line
from capteach.plots.style import PLAIN, colour, thousands

_GUESS, _MARKED, _STUDIES = 1000, 100, 5000


@dataclass(frozen=True)
class Plan:
    """What one plan gave in each study: the estimate as a multiple of the truth, and the catch."""

    label: str
    estimator: str
    ratios: Floats
    caught: Floats

    @property
    def error(self) -> float:
        """The root mean squared error, as a share of the truth."""
        return float(np.sqrt(np.mean((self.ratios - 1) ** 2)))


def _compute(population: int, target: int, seed: int) -> tuple[Plan, Plan]:
    catch = target * _GUESS // _MARKED
    fixed = simulate.two_sample(population, _MARKED, catch, studies=_STUDIES, seed=seed)
    inverse = simulate.inverse_sample(population, _MARKED, recaptured=target, studies=_STUDIES, seed=seed)
    return (
        Plan(f"Catch {catch}", "chapman", single.chapman(**fixed).value / population, np.full(1, catch)),
        Plan(
            f"Stop at {target} recaptures",
            "inverse",
            single.inverse_recaptures(**inverse).value / population,
            inverse.caught,
        ),
    )


def _stage(figure: Figure) -> Any:
    grid = figure.subplots(2, 2, sharex="col")
    figure.subplots_adjust(left=0.14, right=0.96, bottom=0.15, top=0.92, hspace=0.25, wspace=0.12)
    for (answers, work), name in zip(grid, ("Fixed\ncatch", "Fixed\nrecaptures"), strict=True):
        for ax, limit in ((answers, 3), (work, 1600)):
            ax.set(xlim=(0, limit), ylim=(0, 1), yticks=[])
            ax.spines["left"].set_visible(False)
            ax.tick_params(pad=5)
        answers.set_ylabel(name, rotation=0, ha="right", va="center")
    answers.set_xlabel("Estimate ÷ truth (▲ is the mean)")
    work.set(xlabel="Turtles that had to be caught", xticks=range(0, 1601, 400))
    work.xaxis.set_major_formatter(thousands())
    return grid


def _draw(grid: Any, plans: tuple[Plan, Plan]) -> None:
    for (answers, work), plan in zip(grid, plans, strict=True):
        spread(answers, plan.ratios, colour(plan.estimator), peak=0.95)
        truth_line(answers, 1, "truth" if plan is plans[0] else None)
        spread(work, plan.caught, PLAIN, peak=0.95)


def _caption(plans: tuple[Plan, Plan]) -> str:
    fixed, inverse = plans
    fewest, most = np.quantile(inverse.caught, [0.05, 0.95])
    return (
        f"{fixed.label}: typical error {fixed.error:.0%}. {inverse.label}: typical error "
        f"{inverse.error:.0%}, and nine studies in ten catch between {fewest:,.0f} and {most:,.0f}."
    )


def fixed_or_inverse(**settings: Any) -> Demo[tuple[Plan, Plan]]:
    """Compare two plans, both made for a guess of 1,000 animals, when the guess is wrong."""
    return Demo(
        settings,
        controls=[
            Slider("population", "True number of turtles", start=_GUESS, low=400, high=5000, step=100),
            Slider("target", "Recaptures wanted", start=10, low=2, high=25),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
