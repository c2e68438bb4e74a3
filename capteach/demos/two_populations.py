"""Lesson 3.8: the size and power of the tests that compare two populations."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter

from capteach import simulate, single
from capteach.core.arrays import Floats
from capteach.core.display import percent
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.style import FAINT, MISS, UNMARKED, colour, thousands

_NORTH, _PAIRS, _SHOWN = 2000, 5000, 400
_LIMITS = (400, 30_000)
_TESTS = (single.equal_size_z_test, single.equal_size_chapman_test, single.equal_size_conditional_test)


@dataclass(frozen=True)
class Comparisons:
    """Many pairs of studies: the estimates of the first few, and how often each test rejects."""

    south: int
    expected: tuple[float, float]
    estimates: Floats
    flagged: np.ndarray
    rejected: dict[str, float]
    untested: int


def _compute(south: int, north_sample: int, south_sample: int, seed: int) -> Comparisons:
    plans = (_NORTH, north_sample, north_sample), (south, south_sample, south_sample)
    first, second = (
        simulate.two_sample(*plan, studies=_PAIRS, seed=2 * seed + lake) for lake, plan in enumerate(plans)
    )
    tests = [test(first, second) for test in _TESTS]
    return Comparisons(
        south,
        expected=(single.expected_recaptures(*plans[0]), single.expected_recaptures(*plans[1])),
        estimates=np.array([single.chapman(**lake).value[:_SHOWN] for lake in (first, second)]),
        flagged=tests[1].rejects()[:_SHOWN],
        rejected={test.name: float(test.rejects().mean()) for test in tests},
        untested=int(np.isnan(tests[1].p_value).sum()),
    )


def _stage(figure: Figure) -> list[Axes]:
    cloud, bars = figure.subplots(1, 2)
    figure.subplots_adjust(left=0.12, right=0.94, bottom=0.14, top=0.9, wspace=0.3)
    cloud.set(xscale="log", yscale="log", xlim=_LIMITS, ylim=_LIMITS, title="Orange: Chapman's test rejects")
    cloud.set(xlabel="Estimate for North Lake", ylabel="Estimate for South Lake")
    for axis in (cloud.xaxis, cloud.yaxis):
        axis.set_ticks([500, 2000, 8000, 25_000])
        axis.set_major_formatter(thousands())
        axis.set_minor_locator(NullLocator())
    cloud.plot(_LIMITS, _LIMITS, color=FAINT, linewidth=1.5)
    cloud.text(15_000, 19_000, "equal", ha="right", size=9, color=UNMARKED)
    bars.set(xlim=(-0.6, 2.6), ylim=(0, 1.1), title=f"Share of {_PAIRS:,} pairs that reject")
    bars.set_xticks(range(3), ["Z", "Chapman's", "Conditional"], color="black")
    bars.yaxis.set_major_formatter(PercentFormatter(1))
    return [cloud, bars]


def _draw(axes: list[Axes], pairs: Comparisons) -> None:
    cloud, bars = axes
    for chosen, marker, color in ((~pairs.flagged, "o", UNMARKED), (pairs.flagged, "s", MISS)):
        cloud.plot(*pairs.estimates[:, chosen], marker, color=color, markersize=3, markeredgewidth=0)
    truth_line(cloud, _NORTH, None)
    truth_line(cloud, pairs.south, None, horizontal=True)
    for place, (name, share) in enumerate(pairs.rejected.items()):
        bars.fill(place + np.array([-0.3, -0.3, 0.3, 0.3]), [0, share, share, 0], color=colour(name))
        bars.text(place, max(share, 0.05) + 0.02, percent(share), ha="center", size=9)
    truth_line(bars, 0.05, "5%", horizontal=True)


def _caption(pairs: Comparisons) -> str:
    north, south = pairs.expected
    verdict = "False alarms" if pairs.south == _NORTH else "Power"
    shares = ", ".join(f"{name} {percent(share)}" for name, share in pairs.rejected.items())
    rest = (
        f" {pairs.untested:,} pairs had a study with no recaptures, which stops the first two."
        if pairs.untested
        else ""
    )
    return f"Expected recaptures: {north:.1f} and {south:.1f}. {verdict}: {shares}.{rest}"


def two_lakes(**settings: Any) -> Demo[Comparisons]:
    """See how often three tests declare that South Lake differs from North Lake, which holds 2,000."""
    return Demo(
        settings,
        controls=[
            Slider("south", "Perch in South Lake", start=_NORTH, low=1000, high=6000, step=100),
            Slider("north_sample", "Each sample, North Lake", start=150, low=100, high=600, step=10),
            Slider("south_sample", "Each sample, South Lake", start=150, low=100, high=600, step=10),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
        height=3.6,
    )
