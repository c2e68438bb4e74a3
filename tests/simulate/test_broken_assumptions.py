import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from capteach import simulate, single


@pytest.mark.parametrize(
    ("broken", "mean"),
    [
        ({"survival": 0.7}, 1000),
        ({"recruits": 200}, 1200),
        ({"survival": 0.7, "recruits": 200}, 1000 + 200 / 0.7),
        ({"marking_deaths": 0.2}, 850 / 0.8 + 150),
        ({"heterogeneity": 0.6}, 1000 / (1 + 0.6**2)),
        ({"heterogeneity": 0.6, "persistence": 0.5}, 1000 / (1 + 0.5 * 0.6**2)),
        ({"heterogeneity": 0.6, "persistence": 0}, 1000),
        ({"trap_response": 2}, 850 / 2 + 150),
        ({"trap_response": 0.5}, 850 * 2 + 150),
        ({"trap_response": 2, "replacement": True}, (850 / 2 + 150) * 151 / 150),
        ({"tag_loss": 0.2}, 1000 / 0.8),
        ({"reporting": 0.6}, 1000 / 0.6),
        ({"mixing": 0.5}, 1000 / 1.5),
        ({"mixing": 0.5, "far_side": True}, 1000 / 0.5),
    ],
)
def test_each_violation_moves_the_estimate_as_theory_says(broken, mean):
    studies = simulate.two_sample(1000, 150, 150, studies=40_000, seed=1, **broken)
    assert single.chapman(**studies).value.mean() == pytest.approx(mean, rel=0.008)
    assert (np.mean(studies.marked), np.mean(studies.caught)) == pytest.approx((150, 150), abs=0.3)


def test_the_final_size_is_the_survivors_and_the_recruits():
    final = simulate.two_sample(1000, 150, 150, seed=1, survival=0.7, recruits=200).final
    assert (final.mean(), final.var()) == pytest.approx((900, 210), rel=0.04)


shares = st.sampled_from([0.0, 0.4, 1.0])
NAMES = [
    "survival",
    "marking_deaths",
    "heterogeneity",
    "persistence",
    "tag_loss",
    "reporting",
    "mixing",
    "trap_response",
]


@given(
    st.fixed_dictionaries(
        {}, optional=dict.fromkeys(NAMES, shares) | dict.fromkeys(["random_catch", "far_side"], st.booleans())
    ),
    st.integers(0, 40),
    st.sampled_from([1, 7]),
)
def test_any_mixture_of_violations_gives_possible_counts(broken, caught, count):
    studies = simulate.two_sample(40, 10, caught, studies=count, seed=0, recruits=caught % 3, **broken)
    assert single.chapman(**studies).value.shape == (count,)
    assert np.all(studies.caught <= studies.final)


@pytest.mark.parametrize(
    ("broken", "message"),
    [
        ({"survival": 70}, "survival is 70"),
        ({"trap_response": -1}, "negative"),
        ({"mixing": 0.5}, "Too few of the 100"),
    ],
)
def test_an_impossible_violation_is_refused(broken, message):
    with pytest.raises(ValueError, match=message):
        simulate.two_sample(100, 60, 10, **broken)
