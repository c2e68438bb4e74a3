import numpy as np
import pytest
from scipy import stats

from capteach import multiple, simulate


def test_a_census_turns_up_the_expected_number_of_animals():
    lake = simulate.census(200, [30, 0, 60, 45], studies=20_000, seed=1)
    assert (135 - lake.recaptured.sum(axis=1)).mean() == pytest.approx(
        multiple.expected_seen(200, lake.caught), abs=0.1
    )


def test_the_summaries_are_those_of_the_histories():
    wood = simulate.histories(
        40, [0.2, 0.5, 0.3], studies=20, seed=1, heterogeneity=0.5, trap_response=1.4, removal=0.2
    )
    earlier = np.cumsum(wood.histories, axis=2) > wood.histories
    assert np.array_equal(wood.caught, wood.histories.sum(axis=1))
    assert np.array_equal(wood.recaptured, (wood.histories & earlier).sum(axis=1))
    assert np.array_equal(wood.frequencies[:, 1], (wood.histories.sum(axis=2) == 2).sum(axis=1))
    assert np.array_equal(multiple.schnabel(**wood).seen, wood.seen)


def test_heterogeneity_gives_beta_binomial_frequencies():
    wood = simulate.histories(500, 0.25, 6, studies=400, seed=1, heterogeneity=0.6**0.5)
    assert wood.frequencies.mean(axis=0) == pytest.approx(
        500 * stats.betabinom.pmf(range(1, 7), 6, 1, 3), abs=1.5
    )


@pytest.mark.parametrize(
    ("broken", "new", "recaptured"),
    [
        ({}, 240, 60),
        ({"trap_response": 2}, 240, 120),
        ({"removal": 0.5}, 240, 30),
        ({"survival": 0.5}, 120, 30),
        ({"recruits": 100, "survival": 0.5}, 150, 30),
    ],
)
def test_each_argument_acts_on_the_second_occasion(broken, new, recaptured):
    wood = simulate.histories(1000, [0.2, 0.3], seed=1, **broken)
    assert (wood.new[:, 1].mean(), wood.recaptured[:, 1].mean()) == pytest.approx((new, recaptured), abs=1.3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate.census(50, [30, 30], removed=25), "when 25 are present"),
        (lambda: simulate.census(50, [5, 30], removed=6), "remove 6 animals from a catch of 5"),
        (lambda: simulate.histories(50, 0.3), "along with occasions"),
        (lambda: simulate.histories(50, 0.5, 3, heterogeneity=1), "less than 1"),
        (lambda: simulate.histories(10**8, 0.5, 3), "fewer studies"),
    ],
)
def test_an_impossible_design_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
