import numpy as np
import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("settings", "autumn", "mean"),
    [
        ({"survival": 0.6}, 600, 1000),
        ({"recruits": 300}, 1300, 1300),
        ({"survival": 0.6, "recruits": 300}, 900, 1500),
        ({"marking_deaths": 0.2}, 960, 1200),
    ],
)
def test_the_summers_that_the_lesson_quotes(settings, autumn, mean):
    summer = demos.summer_in_the_lake(**settings).numbers
    assert sum(summer.autumn) == pytest.approx(autumn)
    assert round(summer.estimates.mean(), -1) == mean


@pytest.mark.parametrize(
    ("length", "pooled", "mean"),
    [(180, 1, 1010), (225, 1, 1110), (255, 1, 1320), (300, 1, 1510), (255, 5, 1140)],
)
def test_the_recruit_lengths_that_the_lesson_quotes(length, pooled, mean):
    estimates = demos.culling_recruits(recruit_length=length, pooled=pooled).numbers.estimates
    assert round(estimates["Chapman"].mean(), -1) == 1500
    assert round(np.mean(estimates["Robson-Flick"]), -1) == mean
