import numpy as np
import pytest

from capteach import demos


@pytest.mark.parametrize(("survival", "newcomers"), [(1, 0), (0.6, 0), (1, 50), (0.6, 50)])
def test_births_tilt_only_the_left_panel_and_deaths_only_the_right(survival, newcomers):
    study = demos.forwards_and_backwards(survival=survival, newcomers=newcomers).numbers
    assert study.forwards == pytest.approx(100 / (1 + newcomers / 100) ** np.arange(4), rel=0.15)
    assert study.backwards == pytest.approx(100 * survival ** np.arange(4), rel=0.15)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "Mean survival 0.70, mean dilution 1.25, mean size 99%"),
        ({"mark_loss": 0.2}, "Mean survival 0.56, mean dilution 1.57, mean size 99%"),
        ({"caught": 300}, "impossible rate: 38%"),
    ],
)
def test_the_triple_catch_settings_that_the_lesson_quotes(settings, words):
    assert words in demos.three_catches(**settings).caption
