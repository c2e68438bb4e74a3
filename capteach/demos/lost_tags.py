"""Lesson 3.5: tags that fall off or go unreported, and what can be done about them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import simulate, single
from capteach.core.arrays import Floats
from capteach.core.display import number
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo
from capteach.plots.distributions import spread, truth_line
from capteach.plots.style import MARKED, colour, thousands

_TRUTH, _MARKED, _CAUGHT, _INSPECTED, _STUDIES = 10_000, 1000, 1000, 500, 3000
_LOSS = Slider("loss", "Chance that a tag falls off", start=0, low=0, high=0.5, step=0.05, shown=".0%")
_REPORTING = Slider(
    "reporting", "Share that anglers report", start=1, low=0.5, high=1, step=0.05, shown=".0%"
)
_ROWS = {
    "Anglers, uncorrected": "petersen",
    "Anglers, loss corrected": "double tags",
    "Inspected, uncorrected": "paulik",
    "Inspected, loss corrected": "double tags",
}


@dataclass(frozen=True)
class Missing:
    """The tags counted in each study, and the estimate that they lead to."""

    counted: Floats
    estimates: Floats


def _bare(ax: Axes, limit: float) -> None:
    ax.set(xlim=(0, limit), ylim=(0, 1), yticks=[])
    ax.spines["left"].set_visible(False)
    ax.tick_params(pad=5)
    ax.xaxis.set_major_formatter(thousands())


def _compute_missing(loss: float, reporting: float, seed: int) -> Missing:
    lake = simulate.two_sample(
        _TRUTH, _MARKED, _CAUGHT, tag_loss=loss, reporting=reporting, studies=_STUDIES, seed=seed
    )
    return Missing(lake.recaptured, single.petersen(**lake).value)


def _stage_missing(figure: Figure) -> list[Axes]:
    tags, sizes = figure.subplots(2)
    figure.subplots_adjust(left=0.04, right=0.95, bottom=0.14, top=0.93, hspace=0.85)
    _bare(tags, 150)
    _bare(sizes, 6 * _TRUTH)
    tags.set_xlabel("Tags counted in the catch")
    sizes.set_xlabel(f"Petersen estimates from {_STUDIES:,} simulated studies (▲ is the mean)")
    return [tags, sizes]


def _draw_missing(axes: list[Axes], missing: Missing) -> None:
    tags, sizes = axes
    spread(tags, missing.counted, MARKED, peak=0.95)
    truth_line(tags, _MARKED * _CAUGHT / _TRUTH, "marked fish really caught: 100 on average")
    spread(sizes, missing.estimates, colour("petersen"), peak=0.95)
    truth_line(sizes, _TRUTH, f"truth: {_TRUTH:,}")


def _caption_missing(missing: Missing) -> str:
    mean = missing.estimates.mean()
    return (
        f"On average {missing.counted.mean():.0f} tags are counted, and the estimate is {number(mean)}, "
        f"which is {mean / _TRUTH:.2f} times the truth."
    )


def missing_tags(**settings: Any) -> Demo[Missing]:
    """Watch the count of tags and the estimate move in opposite directions."""
    return Demo(
        settings,
        controls=[_LOSS, _REPORTING],
        compute=_compute_missing,
        stage=_stage_missing,
        draw=_draw_missing,
        caption=_caption_missing,
    )


def _compute_repairs(loss: float, reporting: float, together: float, seed: int) -> dict[str, Floats]:
    values = []
    for caught, recorded in ((_CAUGHT, reporting), (_INSPECTED, 1)):
        lake = simulate.two_identical_tags(
            _TRUTH,
            _MARKED,
            caught,
            loss=loss,
            together=together,
            reporting=recorded,
            studies=_STUDIES,
            seed=seed,
        )
        values += [single.petersen(_MARKED, caught, lake.recaptured), single.two_identical_tags(**lake)]
    return {row: result.value for row, result in zip(_ROWS, values, strict=True)}


def _stage_repairs(figure: Figure) -> list[Axes]:
    rows = figure.subplots(len(_ROWS), sharex=True)
    figure.subplots_adjust(left=0.18, right=0.95, bottom=0.13, top=0.93, hspace=0.22)
    for ax, name in zip(rows, _ROWS, strict=True):
        _bare(ax, 4.5 * _TRUTH)
        ax.set_ylabel(name.replace(", ", ",\n"), rotation=0, ha="right", va="center")
    rows[-1].set_xlabel(f"Estimates from {_STUDIES:,} simulated double-tag studies (▲ is the mean)")
    return list(rows)


def _draw_repairs(rows: list[Axes], estimates: dict[str, Floats]) -> None:
    for ax, (name, values) in zip(rows, estimates.items(), strict=True):
        spread(ax, values, colour(_ROWS[name]), peak=0.95)
        truth_line(ax, _TRUTH, f"truth: {_TRUTH:,}" if ax is rows[0] else None)


def _caption_repairs(estimates: dict[str, Floats]) -> str:
    means = [f"{name}: {number(float(np.nanmean(values)))}." for name, values in estimates.items()]
    return f"Mean estimates. {' '.join(means)}"


def tag_repairs(**settings: Any) -> Demo[dict[str, Floats]]:
    """See which fault a second tag repairs, which an inspector repairs, and which defeats both."""
    together = Slider("together", "Pairs that share one fate", start=0, low=0, high=1, step=0.1, shown=".0%")
    return Demo(
        settings,
        # Independent loss is within the correction's assumptions, and gives the third slider work to do.
        controls=[replace(_LOSS, start=0.2), _REPORTING, together],
        compute=_compute_repairs,
        stage=_stage_repairs,
        draw=_draw_repairs,
        caption=_caption_repairs,
        height=3.8,
    )
