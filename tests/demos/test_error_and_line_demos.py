"""The settings whose numbers lessons 1.4 and 1.5 quote."""

import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("settings", "claimed", "real"),
    [({"caught": 300}, 7.2, 7.3), ({"caught": 22}, 26.7, 37.7), ({"marked": 12}, 37.3, 65.6)],
)
def test_the_tangent_understates_the_scatter(settings, claimed, real):
    caption = demos.delta_tangent(**settings).caption
    assert f"standard error of {claimed}." in caption
    assert f"standard deviation {real} " in caption


def test_the_tangents_own_heap_has_the_claimed_spread():
    tangent = demos.delta_tangent(caught=22).numbers
    assert tangent.straight(tangent.shares).std() == pytest.approx(tangent.forecast.se, rel=0.015)


@pytest.mark.parametrize(
    ("settings", "unweighted", "weighted"),
    [
        ({"ratio": 1}, "0.076, coverage 95%", "0.076, coverage 95%"),
        ({"ratio": 2}, "0.059, coverage 94%", "0.054, coverage 95%"),
        ({"ratio": 20}, "0.047, coverage 88%", "0.017, coverage 95%"),
        ({"weights": "backwards"}, "0.048, coverage 90%", "0.132, coverage 73%"),
        ({"weights": "1 / standard deviation"}, "0.048, coverage 90%", "0.031, coverage 94%"),
    ],
)
def test_weights_change_the_scatter_and_not_the_mean(settings, unweighted, weighted):
    assert demos.weighted_lines(**settings).caption == (
        f"Unweighted slopes: mean -0.20, SD {unweighted}. Weighted slopes: mean -0.20, SD {weighted}."
    )
