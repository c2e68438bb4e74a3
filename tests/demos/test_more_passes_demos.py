import numpy as np
import pytest

from capteach import demos, removal


@pytest.mark.parametrize(
    ("settings", "quoted"),
    [
        ({}, "frozen: 965 to 1,036. With p free: 911 to 1,131"),
        ({"capture": 0.3}, "frozen: 941 to 1,062. With p free: 765 to 1,624"),
        ({"passes": 5}, "500, 250, 125, 63, 31. With p frozen: 990 to 1,011. With p free: 987 to 1,015"),
    ],
)
def test_the_ridges_that_the_lesson_quotes(settings, quoted):
    demo = demos.removal_ridge(**settings)
    assert quoted in demo.caption
    ridge = demo.numbers
    peak = removal.log_likelihood(removal.mle(ridge.catches).value, ridge.catches)
    for edge in (ridge.lowest, ridge.highest):
        assert peak - removal.log_likelihood(ridge.sizes, ridge.catches, edge) == pytest.approx(
            1.92, abs=0.001
        )
    assert np.all(ridge.lowest < ridge.highest)


@pytest.mark.parametrize(
    ("settings", "frozen", "free"),
    [({}, 51, 95), ({"population": 10_000}, 46, 95), ({"passes": 3, "capture": 0.9}, 94, 96)],
)
def test_freezing_fails_unless_nearly_every_fish_is_caught(settings, frozen, free):
    assert (
        f"{frozen} hold the truth with p frozen, and {free} with" in demos.frozen_or_free(**settings).caption
    )
