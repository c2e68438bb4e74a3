"""Lesson 4.4: which test detects which broken assumption."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from capteach import multiple, simulate
from capteach.demos.controls import Choice, Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import truth_line
from capteach.plots.style import MISS, colour

_STUDIES, _NIGHTS, _CHANCE, _MICE = 200, 6, 0.25, 400
_TESTS = ("Histories", "Dilution", "Sign", "Catchability", "Subcategory")
_FAULTS = ("bold and shy", "trap-happy", "trap-shy", "deaths", "newcomers", "sexes differ")
_ESTIMATES = (250, 750)


@dataclass(frozen=True)
class Alarms:
    """The share of studies in which each test rejects, and the quartiles of Darroch's estimate."""

    wood: str
    sound: bool
    rejected: dict[str, float]
    quartiles: tuple[float, ...]


def _break(fault: str, severity: float) -> tuple[dict[str, Any], str]:
    """Return the simulator's settings for each sex, and the fault in words."""
    cv, happy, shy = 0.6 * severity, 1 + severity, 1 - severity / 2
    survival, recruits, gap = 1 - severity / 5, round(30 * severity), 0.1 * severity
    faults: dict[str, tuple[dict[str, Any], str]] = {
        "bold and shy": ({"heterogeneity": cv}, f"Catchability varies with a CV of {cv:.2f}"),
        "trap-happy": ({"trap_response": happy}, f"Marked mice are {happy:.1f} times as catchable"),
        "trap-shy": ({"trap_response": shy}, f"Marked mice are {shy:.0%} as catchable"),
        "deaths": ({"survival": survival}, f"{1 - survival:.0%} die between nights"),
        "newcomers": ({"recruits": recruits}, f"{2 * recruits} arrive between nights"),
        "sexes differ": ({}, f"Capture chance: males {_CHANCE + gap:.2f}, females {_CHANCE - gap:.2f}"),
    }
    return faults[fault]


def _compute(fault: str, severity: float, seed: int) -> Alarms:
    broken, words = _break(fault, severity)
    gap = 0.1 * severity * (fault == "sexes differ")
    sexes = {
        sex: simulate.histories(_MICE // 2, chance, _NIGHTS, studies=_STUDIES, seed=f"{sex} {seed}", **broken)
        for sex, chance in (("males", _CHANCE + gap), ("females", _CHANCE - gap))
    }
    mice = np.concatenate([each.histories for each in sexes.values()], axis=1)
    counts = {
        name: np.stack([each[name] for each in sexes.values()], axis=1) for name in ("caught", "recaptured")
    }
    table = multiple.cohort_table(mice)
    tests = [
        multiple.history_fit_test(mice),
        multiple.leslie_dilution_test(table=table),
        multiple.chapman_sign_test(table=table),
        multiple.leslie_catchability_test(mice),
        multiple.subcategory_test(caught=counts["caught"], recaptured=counts["recaptured"]),
    ]
    rejected = {name: float(test.rejects().mean()) for name, test in zip(_TESTS, tests, strict=True)}
    return Alarms(words, severity == 0, rejected, tuple(np.quantile(tests[0].population, [0.25, 0.5, 0.75])))


def _stage(figure: Figure) -> list[Axes]:
    bars, size = figure.subplots(1, 2, width_ratios=[7, 1])
    figure.subplots_adjust(left=0.09, right=0.93, bottom=0.1, top=0.9, wspace=0.33)
    bars.set(xlim=(-0.6, 4.6), ylim=(0, 1.25), yticks=np.linspace(0, 1, 5))
    bars.set_title(f"Share of {_STUDIES} studies in which each test rejects")
    bars.set_xticks(range(len(_TESTS)), _TESTS, color="black", size=8.5)
    bars.yaxis.set_major_formatter(PercentFormatter(1))
    size.set(xlim=(-1, 1), ylim=_ESTIMATES, xticks=[], title="Estimate")
    return [bars, size]


def _draw(axes: list[Axes], alarms: Alarms) -> None:
    bars, size = axes
    bars.text(-0.45, 1.16, alarms.wood, size=10)
    for place, share in enumerate(alarms.rejected.values()):
        bars.fill(place + np.array([-0.3, -0.3, 0.3, 0.3]), [0, share, share, 0], color=MISS)
        bars.text(place, max(share, 0.05) + 0.02, f"{share:.0%}", ha="center", size=9)
    truth_line(bars, 0.05, "5%", horizontal=True)
    low, median, high = alarms.quartiles
    size.plot([0, 0], [low, high], color=colour("darroch"))
    size.plot(0, median, "o", color=colour("darroch"), markersize=5)
    truth_line(size, _MICE, horizontal=True)


def _caption(alarms: Alarms) -> str:
    shares = ", ".join(f"{name.lower()} {share:.0%}" for name, share in alarms.rejected.items())
    kind = "False alarms" if alarms.sound else "Power"
    return (
        f"{kind}: {shares}. The median estimate is {alarms.quartiles[1]:.0f}, for {_MICE} mice at the start."
    )


def five_alarms(**settings: Any) -> Demo[Alarms]:
    """Break one assumption of a six-night census, and see which of five tests notice."""
    return Demo(
        settings,
        controls=[
            Choice("fault", "What is wrong", _FAULTS),
            Slider(
                "severity", "How badly (0 is not at all)", start=0.0, low=0.0, high=1.0, step=0.1, shown=".1f"
            ),
        ],
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
    )
