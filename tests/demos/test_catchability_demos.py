import numpy as np
import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("name", "settings", "quoted"),
    [
        ("bold_and_shy", {"heterogeneity": 0.5}, "is 800"),
        ("bold_and_shy", {"heterogeneity": 1}, "is 500"),
        ("bold_and_shy", {"heterogeneity": 0.8}, "is 609"),
        ("bold_and_shy", {"heterogeneity": 0.8, "persistence": 0.5}, "is 759"),
        ("bold_and_shy", {"heterogeneity": 0.8, "persistence": 0}, "is 1,001: on target"),
        ("unfair_catch", {"trap_response": 2}, "33% of the second sample. The mean estimate is 599"),
        ("unfair_catch", {"trap_response": 0.5}, "11% of the second sample. The mean estimate is 1,795"),
        ("unfair_catch", {"mixing": 0.5}, "is 667: 33% too low"),
        ("unfair_catch", {"mixing": 0.5, "site": "on the far side"}, "is 2,003: 100% too high"),
        ("unfair_catch", {"heterogeneity": 0.5, "trap_response": 0.75}, "on target"),
    ],
)
def test_the_suggested_settings_give_what_the_lesson_says(name, settings, quoted):
    assert quoted in getattr(demos, name)(**settings).caption


def test_persistence_moves_the_rings_and_leaves_the_marks():
    same, unrelated = (demos.bold_and_shy(heterogeneity=1, persistence=p).numbers for p in (1, 0))
    assert np.array_equal(same.marked, unrelated.marked)
    assert not (same.marked | same.caught)[:500].any()
    assert unrelated.caught[:500].sum() / unrelated.caught.sum() == pytest.approx(0.5, abs=0.1)
