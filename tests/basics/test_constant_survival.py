import numpy as np
import pytest
from scipy import stats

from capteach import basics, simulate


def test_mean_life_matches_animals_that_risk_death_in_small_steps():
    step = 0.1
    wood = simulate.lives(10_000, 400, 0, survival=1 - 0.3 * step, seed=1)
    phi = basics.survival_from_mortality(0.3)
    assert basics.life_expectancy(phi) == pytest.approx(10 / 3)
    assert step * wood.alive.sum(axis=1).mean() == pytest.approx(10 / 3, abs=0.1)
    assert wood.sizes[20] == pytest.approx(basics.expected_survivors(10_000, phi, 2), abs=200)


def test_lifetimes_are_exponential():
    times = np.array([0, 0.5, 7])
    assert basics.lifetime_density(0.3, times) == pytest.approx(stats.expon.pdf(times, scale=1 / 0.3))
    assert basics.survival_from_mortality(0.3, times) == pytest.approx(stats.expon.sf(times, scale=1 / 0.3))


def test_certain_life_and_certain_death():
    assert basics.life_expectancy([1, 0]).tolist() == [np.inf, 0]
    assert basics.instantaneous_mortality([1, 0]).tolist() == [0, np.inf]
    assert basics.life_expectancy(1) == np.inf


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (basics.life_expectancy, (50,), "from 0 to 1"),
        (basics.survival_from_mortality, (-1,), "negative"),
        (basics.expected_survivors, (10, 0.5, -1), "time is -1"),
        (basics.lifetime_density, ([1, 2], [1, 2, 3]), "lengths differ"),
    ],
)
def test_impossible_rates_are_refused(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
