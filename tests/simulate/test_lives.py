import numpy as np
import pytest
from scipy import stats

from capteach import basics, simulate


def test_a_closed_population_has_binomial_frequencies():
    wood = simulate.lives(100_000, 6, 0.2, seed=1)
    assert wood.alive.all()
    assert basics.histories(**wood).frequencies / 100_000 == pytest.approx(
        stats.binom.pmf(range(1, 7), 6, 0.2), abs=0.005
    )


def test_only_the_living_are_caught_and_the_dead_stay_dead():
    wood = simulate.lives(20_000, 5, 0.5, survival=0.8, births=4000, seed=2)
    assert not wood.histories[~wood.alive].any()
    assert np.all((np.diff(wood.alive.astype(int), prepend=0) == 1).sum(axis=1) == 1)
    assert wood.sizes == pytest.approx(20_000, rel=0.015)  # births balance deaths


def test_births_leave_the_founders_alone():
    closed, growing = (simulate.lives(30, 6, 0.3, births=births, seed=3) for births in (0, 2))
    assert np.array_equal(closed.histories, growing.histories[:30])


@pytest.mark.parametrize(
    ("plan", "message"), [((10**8, 9, 0.5), "too many"), ((9, 0, 0.5), "at least 1"), ((9, 3, 2), "0 to 1")]
)
def test_impossible_plans_are_refused(plan, message):
    with pytest.raises(ValueError, match=message):
        simulate.lives(*plan)
