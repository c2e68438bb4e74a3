"""Lesson 2.2: prior, likelihood and posterior as the recaptures grow."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from scipy import stats

from capteach import single
from capteach.core.arrays import Floats
from capteach.core.display import number
from capteach.core.randomness import stream
from capteach.core.results import Estimate, z_value
from capteach.demos.controls import SEED, Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.style import FAINT, MARKED, MISS, PLAIN, thousands

_TRUTH, _MARKED, _WIDEST = 10_000, 330, 25_000
# The grid runs far past the picture, so that the vaguest prior on offer is not cut off.
_SIZES = np.arange(20, 150_001, 20)
_SHOWN = _SIZES <= _WIDEST


@dataclass(frozen=True)
class Update:
    """One study's three curves, each scaled to a peak of 1, and what the posterior says."""

    prior: Floats
    likelihood: Floats
    posterior: Floats
    recaptured: int
    result: Estimate


def _compute(guess: int, factor: float, caught: int, seed: int) -> Update:
    # The fish come out in one fixed order, so that a larger catch continues the smaller one.
    recaptured = int(np.sum(stream(seed).permutation(_TRUTH)[:caught] < _MARKED))
    prior = stats.lognorm.pdf(_SIZES, np.log(factor) / z_value(0.95), scale=guess)
    result = single.grid_posterior(_SIZES, prior, _MARKED, caught, recaptured)
    likelihood = np.exp(single.log_likelihood(_SIZES, _MARKED, caught, recaptured))
    prior, likelihood, posterior = (row[_SHOWN] / row.max() for row in (prior, likelihood, result.chances))
    return Update(prior, likelihood, posterior, recaptured, result)


def _stage(figure: Figure) -> Axes:
    ax = figure.subplots()
    figure.subplots_adjust(left=0.09, right=0.83, bottom=0.15, top=0.92)
    ax.set(
        xlim=(0, _WIDEST),
        ylim=(-0.09, 1.05),
        xlabel="Trial population",
        ylabel="Height, as a share of the peak",
    )
    ax.xaxis.set_major_formatter(thousands())
    keys = [
        Patch(color=FAINT, label="prior"),
        Line2D([], [], color=MARKED, label="likelihood"),
        Line2D([], [], color=PLAIN, linewidth=2.5, label="posterior"),
    ]
    ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def _draw(ax: Axes, update: Update) -> None:
    sizes, interval = _SIZES[_SHOWN], update.result.interval()
    ax.fill_between(sizes, update.prior, color=FAINT, linewidth=0)
    ax.plot(sizes, update.likelihood, color=MARKED)
    ax.plot(sizes, update.posterior, color=PLAIN, linewidth=2.5)
    color = PLAIN if interval.covers(_TRUTH) else MISS
    ax.plot(interval, [-0.045, -0.045], color=color, linewidth=5, solid_capstyle="butt")
    truth_line(ax, _TRUTH, f"truth: {_TRUTH:,}")


def _caption(update: Update) -> str:
    interval = update.result.interval()
    verdict = "holds" if interval.covers(_TRUTH) else "misses"
    return (
        f"Recaptures: {update.recaptured}. Posterior median: {number(update.result.median)}. "
        f"The 95% credible interval (the bar), {interval}, {verdict} the truth."
    )


def prior_meets_data(**settings: Any) -> Demo[Update]:
    """Watch the posterior leave the prior for the likelihood, slowly if the prior is confident."""
    return Demo(
        settings,
        controls=[
            Slider("guess", "Prior guess", start=8000, low=3000, high=20_000, step=500),
            Slider("factor", "Within a factor of", start=1.5, low=1.1, high=3.0, step=0.1, shown=".1f"),
            Slider("caught", "Fish in the second catch", start=100, low=0, high=5000, step=50),
        ],
        # The first seed gives far more recaptures than expected, which would distract from the prior.
        hidden=[replace(SEED, start=4)],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
