import itertools

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from capteach import demos, plots
from capteach.design.chooser import ANSWERS, methods_for


def test_unequal_voles_and_turnover_move_the_census_as_the_lesson_says():
    start, unequal, changing = (
        demos.early_remedies(**settings) for settings in ({}, {"heterogeneity": 0.8}, {"turnover": 0.1})
    )
    assert start.numbers["Schnabel"].mean() == pytest.approx(200, rel=0.02)
    assert "Schnabel 138" in unequal.caption
    assert "Chapman 221, Schnabel 276" in changing.caption
    moved = {
        name: np.median(changing.numbers[name]) - np.median(start.numbers[name]) for name in start.numbers
    }
    assert max(moved, key=moved.get) == "Schnabel"
    for demo in (start, unequal, changing):
        assert demo.numbers["Schnabel"].std() < demo.numbers["Chapman"].std() / 2


@pytest.mark.parametrize(
    ("settings", "start"),
    [
        ({"record": "removals", "samples": "three or more"}, "removal.mle, in lesson 5.2"),
        ({"samples": "three or more", "population": "open"}, "jolly_seber, in lesson 6.3"),
        ({"worry": "lost marks"}, "two_identical_tags, in lesson 3.5"),
    ],
)
def test_the_lessons_three_studies_get_the_answers_it_gives(settings, start):
    assert start in demos.method_chooser(**settings).caption


def boxes(figure, texts):
    renderer = FigureCanvasAgg(figure).get_renderer()
    return [text.get_window_extent(renderer) for text in texts]


def test_every_list_of_methods_fits_its_picture():
    studies = {methods_for(*answers).methods: answers for answers in itertools.product(*ANSWERS.values())}
    for answers in studies.values():
        figure = demos.method_chooser(**dict(zip(ANSWERS, answers, strict=True))).draw_on(Figure())
        found = boxes(figure, figure.axes[0].texts)
        assert all(box.y0 >= 0 and box.x1 <= figure.bbox.x1 for box in found), answers
        assert not any(one.overlaps(other) for one, other in itertools.combinations(found, 2)), answers


def test_no_two_names_on_the_timeline_overlap():
    figure = Figure(figsize=(7, 4))
    found = boxes(figure, plots.timeline(ax=figure.subplots()).texts)
    assert not any(one.overlaps(other) for one, other in itertools.combinations(found, 2))
