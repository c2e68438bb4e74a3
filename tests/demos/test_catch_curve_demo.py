import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("settings", "means", "coverage"),
    [
        ({}, "Heincke 0.60, Chapman-Robson 0.60, Truncated 0.60", 96),
        ({"recruitment_cv": 0.5}, "Heincke 0.62, Chapman-Robson 0.60, Truncated 0.60", 51),
        ({"recruitment_trend": 0.2}, "Heincke 0.50, Chapman-Robson 0.50, Truncated 0.50", 0),
        ({"recruitment_trend": -0.15}, "Heincke 0.70, Chapman-Robson 0.70, Truncated 0.70", 0),
        ({"ages": 4, "recruitment_trend": 0.2}, "Truncated 0.50", 0),
    ],
)
def test_the_settings_that_the_lesson_quotes(settings, means, coverage):
    caption = demos.unsteady_catch_curve(**settings).caption
    assert means in caption
    assert f"in {coverage}% of lakes" in caption
