"""The course's pictures. Each function draws on ``ax``, or on a new figure if given none."""

from capteach.plots.distributions import counts, estimates, truth_line
from capteach.plots.intervals import compare_intervals, interval_stack
from capteach.plots.lines import falling_line
from capteach.plots.milestones import timeline
from capteach.plots.pond import pond_story
from capteach.plots.seasons import by_occasion, released_and_missed
from capteach.plots.style import COLOURS, MARKED, MISS, PLAIN, TRUTH, UNMARKED, colour, use_style
from capteach.plots.turnover import both_truths, catch_lengths
from capteach.plots.zero_bar import fitted_frequencies

__all__ = [
    "COLOURS",
    "MARKED",
    "MISS",
    "PLAIN",
    "TRUTH",
    "UNMARKED",
    "both_truths",
    "by_occasion",
    "catch_lengths",
    "colour",
    "compare_intervals",
    "counts",
    "estimates",
    "falling_line",
    "fitted_frequencies",
    "interval_stack",
    "pond_story",
    "released_and_missed",
    "timeline",
    "truth_line",
    "use_style",
]
