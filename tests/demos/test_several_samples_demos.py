import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("settings", "coverage", "width"),
    [
        ({}, 96, 31),
        ({"weeks": 40}, 95, 11),
        ({"heterogeneity": 0.7}, 84, 31),
        ({"heterogeneity": 0.7, "weeks": 40}, 46, 11),
        ({"heterogeneity": 0.7, "weeks": 40, "marked": 90}, 48, 4),
    ],
)
def test_the_weeks_that_the_lesson_quotes(settings, coverage, width):
    assert (
        f"{coverage}% hold the truth. Their typical width is {width}." in demos.more_weeks(**settings).caption
    )


def test_the_meadows_that_the_lesson_quotes():
    even, patchy = demos.patchy_marks().numbers, demos.patchy_marks(patchiness=0.8).numbers
    assert even.claimed == pytest.approx([even.real] * 2, rel=0.05)
    assert (patchy.real, patchy.claimed[0]) == pytest.approx((1440, 770), abs=5)
    assert patchy.claimed[1] == pytest.approx(patchy.real, rel=0.05)
    assert patchy.coverage[0] == pytest.approx(0.68, abs=0.005)
    assert demos.patchy_marks(patchiness=0.8, fraction_caught=0.4).numbers.real == pytest.approx(1330, abs=5)
    assert demos.patchy_marks(patchiness=0.8, searched=20).numbers.real == pytest.approx(800, abs=5)
