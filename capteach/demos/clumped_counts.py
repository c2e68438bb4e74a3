"""Lesson 1.6: the size and power of two tests of fit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from capteach import basics, simulate
from capteach.core.arrays import Floats
from capteach.core.display import percent
from capteach.core.randomness import stream
from capteach.core.significance import Significance
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.style import FAINT, PLAIN, colour

_SURVEYS = 1000
_COLUMNS, _ROWS = 10, 12
_TESTS = {"Frequency test": basics.poisson_frequency_test, "Dispersion test": basics.poisson_dispersion_test}


@dataclass(frozen=True)
class Surveys:
    """Where the nests of one survey are, and both tests of every survey."""

    quadrats: int
    clumping: float
    nests: Floats
    tests: dict[str, Significance]

    @property
    def rejected(self) -> list[float]:
        return [float(test.rejects().mean()) for test in self.tests.values()]


def _compute(clumping: float, quadrats: int, mean: float, seed: int) -> Surveys:
    surveys = simulate.quadrat_counts(quadrats, mean, clumping=clumping, studies=_SURVEYS, seed=seed)
    row, column = np.divmod(np.repeat(np.arange(quadrats), surveys.counts[0]), _COLUMNS)
    nests = np.array([column, row]) + stream(seed).uniform(0.1, 0.9, (2, row.size))
    return Surveys(quadrats, clumping, nests, {name: test(**surveys) for name, test in _TESTS.items()})


def _stage(figure: Figure) -> list[Axes]:
    wood, bars = figure.subplots(1, 2)
    figure.subplots_adjust(left=0.01, right=0.93, bottom=0.1, top=0.9, wspace=0.2)
    wood.set(xlim=(-0.1, _COLUMNS + 0.1), ylim=(_ROWS + 0.1, -0.1), aspect="equal", title="One survey")
    wood.set_axis_off()
    bars.set(xlim=(-0.6, 1.6), ylim=(0, 1.1), title=f"Share of {_SURVEYS:,} surveys that reject")
    bars.set_xticks(range(len(_TESTS)), list(_TESTS), color="black")
    bars.yaxis.set_major_formatter(PercentFormatter(1))
    return [wood, bars]


def _draw(axes: list[Axes], surveys: Surveys) -> None:
    wood, bars = axes
    rows = surveys.quadrats // _COLUMNS
    across = [point for y in range(rows + 1) for point in ((0, y), (_COLUMNS, y), (np.nan, np.nan))]
    down = [point for x in range(_COLUMNS + 1) for point in ((x, 0), (x, rows), (np.nan, np.nan))]
    wood.plot(*np.transpose(across + down), color=FAINT, linewidth=1)
    wood.plot(*surveys.nests, "o", color=PLAIN, markersize=2.8, markeredgewidth=0)
    for place, (name, share) in enumerate(zip(_TESTS, surveys.rejected, strict=True)):
        bars.fill(place + np.array([-0.3, -0.3, 0.3, 0.3]), [0, share, share, 0], color=colour(name))
        bars.text(place, max(share, 0.05) + 0.02, percent(share), ha="center", size=9)
    truth_line(bars, 0.05, "5%", horizontal=True)


def _caption(surveys: Surveys) -> str:
    frequency, dispersion = map(percent, surveys.rejected)
    state = "right, so these are sizes" if surveys.clumping == 1 else "wrong, so these are powers"
    untested = np.count_nonzero(np.isnan(surveys.tests["Frequency test"].p_value))
    rest = f" {untested:,} surveys had too few classes for the frequency test." if untested else ""
    return (
        f"The frequency test rejects in {frequency} of surveys and the dispersion test in "
        f"{dispersion}. The Poisson model is {state}.{rest}"
    )


def clumped_nests(**settings: Any) -> Demo[Surveys]:
    """See how often the frequency and dispersion tests notice that nests are not placed at random."""
    return Demo(
        settings,
        controls=[
            Slider(
                "clumping", "Clumping (variance / mean)", start=1.0, low=1.0, high=3.0, step=0.1, shown=".1f"
            ),
            Slider("quadrats", "Quadrats surveyed", start=100, low=20, high=_COLUMNS * _ROWS, step=_COLUMNS),
            Slider("mean", "Mean nests per quadrat", start=2.0, low=0.5, high=4.0, step=0.5, shown=".1f"),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
