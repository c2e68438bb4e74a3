"""A picture of one study: its counts on the left, and its estimates on the right."""

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from capteach import plots
from capteach.core.results import Interval
from capteach.fieldwork.analysis import Analysis
from capteach.fieldwork.studies import Study
from capteach.plots.style import MARKED, PLAIN, STYLE, UNMARKED, colour

_MOST_BARS = 60


def _bars(ax: Axes, heights: list[int], color: str, label: str | None = None) -> None:
    places = np.arange(1, len(heights) + 1)
    if len(heights) > _MOST_BARS:
        ax.stairs(heights, np.arange(len(heights) + 1) + 0.5, fill=True, color=color, label=label)
    else:
        ax.bar(places, heights, color=color, label=label)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))


def _counts(ax: Axes, study: Study) -> None:
    counts = study.counts
    if study.design == "catch-effort":
        catches = np.array(counts["catches"])
        with np.errstate(all="ignore"):
            ax.plot(catches.cumsum() - catches, catches / counts["effort"], "o", color=PLAIN)
        ax.set(xlabel="Catch already taken", ylabel="Catch per unit of effort", ylim=0)
    elif study.design == "removal":
        _bars(ax, counts["catches"], UNMARKED)
        ax.set(xlabel="Pass", ylabel="Animals caught")
    elif study.design == "frequencies":
        _bars(ax, counts["frequencies"], MARKED)
        ax.set(xlabel="Times caught", ylabel="Animals")
    else:
        two = study.design == "two-sample"
        _bars(ax, [counts["marked"], counts["caught"]] if two else counts["caught"], UNMARKED, "unmarked")
        _bars(ax, [0, counts["recaptured"]] if two else counts["recaptured"], MARKED, "already marked")
        ax.set(xlabel="Occasion", ylabel="Animals caught")
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, columnspacing=0.8, handlelength=1)


def _estimates(ax: Axes, analysis: Analysis) -> None:
    shown = [each for each in analysis.findings if np.isfinite(each.lower)]
    if not shown:
        ax.set_axis_off()
        return
    # One wild interval must not squeeze the rest into a corner.
    ends = [end for each in shown for end in (each.lower, each.value, each.upper) if np.isfinite(end)]
    best = shown[0]
    high = min(max(ends), 2.5 * (best.upper if np.isfinite(best.upper) else max(best.lower, np.median(ends))))
    low = min(each.lower for each in shown)
    margin = 0.25 * (high - low) or 1
    rows = {each.name: Interval(each.lower, each.upper) for each in shown}
    plots.compare_intervals(
        rows, ax=ax, limits=(low - margin, high + margin), label="Population, with 95% interval"
    )
    for height, each in enumerate(shown):
        ax.plot(each.value, height, "o", color=colour(each.name), markersize=8, markeredgecolor="white")
    ax.xaxis.set_major_locator(MaxNLocator(4))
    ax.get_yticklabels()[0].set_fontweight("bold" if best.recommended else "normal")


def study_figure(analysis: Analysis) -> Figure:
    """Draw a study that has findings. No text of the user's goes into the picture."""
    with mpl.rc_context(STYLE):
        if fit := analysis.results.get("open_population.jolly_seber"):
            figure = Figure(figsize=(9, 2.8), layout="constrained")
            for ax, result in zip(figure.subplots(1, 3), (fit.size, fit.survival, fit.births), strict=True):
                plots.by_occasion(result, ax=ax).xaxis.set_major_locator(MaxNLocator(7, integer=True))
        else:
            figure = Figure(figsize=(9, max(2.6, 0.9 + 0.26 * len(analysis.findings))), layout="constrained")
            left, right = figure.subplots(1, 2, width_ratios=(2, 3))
            _counts(left, analysis.study)
            _estimates(right, analysis)
    return figure
