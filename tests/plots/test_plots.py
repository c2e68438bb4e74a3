import numpy as np
import pytest
from matplotlib.figure import Figure

from capteach import plots, single
from capteach.core.results import Interval


@pytest.fixture
def ax():
    return Figure().subplots()


def test_discrete_estimates_get_a_spike_each_and_nothing_is_dropped_in_silence(ax):
    plots.estimates([100, 100, 200, 900, np.inf], truth=150, ax=ax, limits=(0, 500))
    assert ax.lines[0].get_xydata()[1::3].tolist() == [[100, 0.4], [200, 0.2]]
    assert "off the scale: 20.0%\nno estimate: 20.0%" in [text.get_text() for text in ax.texts]


def test_many_whole_numbers_are_binned_evenly(ax):
    plots.estimates(np.arange(330), ax=ax, limits=(0, 329))
    heights = ax.patches[0].get_xy()[1:-4, 1]
    assert np.ptp(heights) == 0


def test_studies_that_all_failed_still_give_a_picture(ax):
    plots.estimates(single.petersen(5, 5, [0, 0]), ax=ax)
    assert [text.get_text() for text in ax.texts] == ["no estimate: 100.0%"]


def test_only_the_misses_are_coloured(ax):
    plots.interval_stack(Interval(np.array([1.0, 6, 2]), np.array([9, 8, np.inf])), truth=5, ax=ax)
    misses = next(line for line in ax.lines if line.get_color() == plots.MISS)
    assert misses.get_xydata()[:2].tolist() == [[6, 2], [8, 2]]


def test_an_unbounded_interval_is_labelled(ax):
    plots.compare_intervals({"none": single.chapman(20, 15, 0), "one": single.chapman(20, 15, 1)}, ax=ax)
    assert [text.get_text() for text in ax.texts] == ["99", "unbounded", "69", "11,866"]


def test_the_story_shows_the_counts_that_lesson_1_1_reads_from_it():
    axes = list(Figure().subplots(2, 2).flat)
    plots.pond_story(axes)
    outside_plain, outside_marked, plain, marked, *tray = (
        len(shoal.get_paths()) for shoal in axes[-1].collections
    )
    assert (plain, marked, tray) == (9, 3, [9, 3])
    assert (outside_plain + outside_marked + 12, outside_marked + 3) == (84, 20)
