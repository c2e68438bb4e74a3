"""Lesson 7.1: contours of precision, and a budget line across them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from capteach import simulate, single
from capteach.core.arrays import Floats
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.design.budgets import Prices
from capteach.design.precision import (
    caught_for_sharpness,
    sharpness_needed,
    smooth_accuracy,
    two_sample_sharpness,
)
from capteach.plots.distributions import spread, truth_line
from capteach.plots.style import FAINT, MARKED, PLAIN, TRUTH, UNMARKED, colour, thousands

_GOAL, _CONFIDENCE, _STUDIES = 0.2, 0.95, 4000
_LEVELS = np.array([0.5, 0.25, _GOAL, 0.15])
_NEEDED = sharpness_needed(_LEVELS, _CONFIDENCE)
_MOST_MARKED, _MOST_CAUGHT = 1550, 5000


@dataclass(frozen=True)
class Spending:
    """The reader's split of a budget and the best one, each as (marked, caught), and what they buy."""

    population: int
    budget: int
    cost_to_mark: int
    chosen: tuple[int, int]
    best: tuple[int, int]
    accuracy: float
    best_accuracy: float
    estimates: Floats

    @property
    def successes(self) -> float:
        """The share of the simulated studies that met the goal."""
        return float(np.mean(np.abs(self.estimates - self.population) <= _GOAL * self.population))


def _compute(on_marking: int, budget: int, cost_to_mark: int, population: int, seed: int) -> Spending:
    prices = Prices(cost_to_mark, 1)
    chosen = prices.affordable(budget, budget * on_marking // (100 * cost_to_mark), population)
    best = prices.split(budget, population)
    sharpness = two_sample_sharpness(population, *np.transpose([chosen, best]))
    accuracy, best_accuracy = smooth_accuracy(sharpness, _CONFIDENCE)
    estimates = single.chapman(**simulate.two_sample(population, *chosen, studies=_STUDIES, seed=seed)).value
    return Spending(population, budget, cost_to_mark, chosen, best, accuracy, best_accuracy, estimates)


def _stage(figure: Figure) -> tuple[Axes, Axes]:
    sizes, results = figure.subplots(1, 2, width_ratios=[1.6, 1])
    figure.subplots_adjust(left=0.1, right=0.97, bottom=0.14, top=0.92, wspace=0.2)
    sizes.set(xlim=(0, _MOST_MARKED), ylim=(0, _MOST_CAUGHT), xlabel="Fish marked", ylabel="Fish caught")
    sizes.set_title("Margin of error, 19 times in 20")
    sizes.set_xticks(range(0, _MOST_MARKED, 500))
    sizes.xaxis.set_major_formatter(thousands())
    sizes.yaxis.set_major_formatter(thousands())
    sizes.plot([], [], color=MARKED, label="the budget")
    sizes.plot([], [], "o", color=TRUTH, label="your split")
    sizes.plot([], [], "o", color=TRUTH, markerfacecolor="none", markersize=12, label="the best split")
    sizes.legend(loc="upper right")
    results.set(xlim=(-0.7, 1), ylim=(0, 1), yticks=[], xlabel="Error of Chapman's estimate")
    results.axvspan(-_GOAL, _GOAL, ymax=0.88, color=FAINT, zorder=0)
    results.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    results.spines["left"].set_visible(False)
    return sizes, results


def _draw(axes: tuple[Axes, Axes], spending: Spending) -> None:
    sizes, results = axes
    marked = np.geomspace(1, _MOST_MARKED, 150)
    for level, needed in zip(_LEVELS, _NEEDED, strict=True):
        caught = caught_for_sharpness(spending.population, marked, needed)
        ink, width = (PLAIN, 2.2) if level == _GOAL else (UNMARKED, 1)
        sizes.plot(marked, caught, color=ink, linewidth=width)
        sizes.text(1.01 * _MOST_MARKED, caught[-1], f"{level:.0%}", color=ink, size=8, va="center")
    sizes.plot([0, spending.budget / spending.cost_to_mark], [spending.budget, 0], color=MARKED)
    sizes.plot(*spending.best, "o", color=TRUTH, markerfacecolor="none", markersize=12)
    sizes.plot(*spending.chosen, "o", color=TRUTH)
    spread(results, spending.estimates / spending.population - 1, colour("chapman"), peak=0.85)
    truth_line(results, 0, f"truth: {spending.population:,}")


def _caption(spending: Spending) -> str:
    def offer(sizes: tuple[int, int], accuracy: float) -> str:
        promise = f"to be within {accuracy:.0%}" if accuracy < 1 else "for no useful precision"
        return f"mark {sizes[0]:,} and catch {sizes[1]:,}, {promise}"

    return (
        f"Your split: {offer(spending.chosen, spending.accuracy)}. "
        f"The best: {offer(spending.best, spending.best_accuracy)}. "
        f"With yours, {spending.successes:.0%} of {_STUDIES:,} simulated studies were within {_GOAL:.0%}."
    )


def spend_the_budget(**settings: Any) -> Demo[Spending]:
    """Slide along a budget line, across Robson and Regier's contours of equal precision."""
    return Demo(
        settings,
        controls=[
            Slider("on_marking", "Spent on marking (%)", start=20, low=10, high=90, step=1),
            Slider("budget", "Budget", start=3000, low=1000, high=5000, step=100),
            Slider("cost_to_mark", "Cost to mark one fish", start=4, low=3, high=12),
            Slider("population", "Fish in the lake", start=10_000, low=5000, high=20_000, step=500),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
        height=3.8,
    )
