import numpy as np
import pytest

from capteach import open_population, simulate


def test_the_truth_balances():
    studies = simulate.open_census(300, 5, 0.4, survival=1, births=[10, 0, 30, 5], losses=0.2, seed=1)
    removed = studies.caught - studies.released
    np.testing.assert_array_equal(studies.survivors[:, :-1], (studies.sizes - removed)[:, :-1])
    assert studies.births[0].tolist() == [10, 0, 30, 5, 0]
    assert removed.sum() / studies.caught.sum() == pytest.approx(0.2, abs=0.005)


def test_it_agrees_with_following_every_animal():
    studies = simulate.open_census(20_000, 4, 0.3, survival=0.7, births=3000, studies=50, seed=1)
    grid = simulate.lives(20_000, 4, 0.3, survival=0.7, births=3000, seed=1).histories
    for name, counts in open_population.open_table(grid).items():
        np.testing.assert_allclose(studies[name].mean(axis=0), counts, rtol=0.05)


@pytest.mark.parametrize(
    ("broken", "size", "survival"),
    [
        ({"heterogeneity": 0.7}, (0.6, 0.8), (0.74, 0.8)),
        ({"trap_response": 2}, (0.55, 0.8), (0.79, 0.81)),
        ({"marking_deaths": 0.3}, (1.1, 1.4), (0.6, 0.76)),
        ({"tag_loss": 0.2}, (0.98, 1.02), (0.63, 0.65)),
    ],
)
def test_each_broken_assumption_pushes_its_own_way(broken, size, survival):
    studies = simulate.open_census(1000, 6, 0.3, seed=1, **broken)
    fit = open_population.jolly_seber(**studies)
    assert size[0] < fit.size.value[:, 2].mean() / studies.sizes[:, 2].mean() < size[1]
    assert survival[0] < fit.survival.value[:, :4].mean() < survival[1]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"survival": [0.5] * 4}, "each of 3 gaps"),
        ({"trap_response": 3}, "from 0 to 1"),
        ({"births": -1}, "negative"),
    ],
)
def test_bad_settings_are_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        simulate.open_census(100, 4, 0.5, **change)
