import numpy as np
import pytest

from capteach import datasets, simulate, single
from capteach.core.randomness import stream

EVEN = (np.arange(1000) + 0.5) / 1000


@pytest.mark.parametrize(
    ("first", "second", "if_marked", "factor"),
    [
        (EVEN, EVEN, EVEN, 0.75),
        (np.repeat(EVEN[12::25], 40), np.tile(EVEN[12::25], 40), None, 1.0),
        (np.full(1000, 0.3), 0.2, 0.3, 0.7667),
        (np.full(1000, 0.3), 0.4, 0.2, 1.7),
    ],
    ids=["one method", "unrelated methods", "trap-happy", "trap-shy"],
)
def test_the_factor_is_where_studies_of_individual_animals_aim(first, second, if_marked, factor):
    assert single.catchability_factor(first, second, second_if_marked=if_marked) == pytest.approx(
        factor, 1e-4
    )
    luck = stream(1).random_sample((2, 1500, first.size))
    marked = luck[0] < first
    caught = luck[1] < np.where(marked, second if if_marked is None else if_marked, second)
    estimates = single.chapman(marked.sum(1), caught.sum(1), (marked & caught).sum(1)).value
    assert estimates.mean() / first.size == pytest.approx(factor, rel=0.01)


def test_the_forms_of_the_factor_agree():
    x, y, w, shares = stream(2).random_sample((4, 50, 6))
    kinds = {"first": x, "second": w, "second_if_marked": y, "shares": shares}
    marked = np.average(x, weights=shares, axis=-1)
    assert single.catchability_factor(**kinds) == pytest.approx(
        marked + (1 - marked) / single.marked_advantage(**kinds)
    )
    assert single.catchability_factor(x, x / 2) == pytest.approx(
        single.heterogeneity_factor(x.std(axis=1) / x.mean(axis=1))
    )
    assert single.catchability_factor([0.3, 0.1], [0.1, 0.3]) == pytest.approx(
        single.heterogeneity_factor(0.5, -1)
    )


def test_one_fair_sample_is_enough():
    assert single.catchability_factor([0, 0.9], 0.2) == pytest.approx(1)
    assert single.catchability_factor(0.2, [0, 0.9]) == pytest.approx(1)


@pytest.mark.parametrize("persistence", [0, 0.5, 1])
def test_persistence_scales_the_squared_cv(persistence):
    studies = simulate.two_sample(1000, 200, 200, seed=1, heterogeneity=0.8, persistence=persistence)
    assert single.chapman(**studies).value.mean() / 1000 == pytest.approx(
        single.heterogeneity_factor(0.8, persistence), abs=0.005
    )


@pytest.mark.parametrize(("caught", "advantage"), [(200, 2), (200, 0.5), (15, 0.5), (15, 0)])
def test_the_bias_is_exact_for_sightings(caught, advantage):
    studies = simulate.two_sample(
        1000, 200, caught, studies=50_000, seed=1, trap_response=advantage, replacement=True
    )
    errors = single.chapman(**studies).value - 1000
    assert single.catchability_bias(1000, 200, caught, advantage) == pytest.approx(
        errors.mean(), abs=4 * errors.std() / 50_000**0.5 + 1e-9
    )


@pytest.mark.filterwarnings("error")
def test_designs_with_no_recaptures_or_no_unmarked_animals():
    assert single.catchability_factor([0.5, 0], [0, 0.5]) == np.inf
    assert single.heterogeneity_factor(1, -1) == np.inf
    assert np.isnan([single.catchability_factor(0, 0.5), single.marked_advantage(1, 0.5)]).all()
    assert single.catchability_bias(100, [100, 0], 10, 2).tolist() == [0, -90]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: single.catchability_factor(1.2, 0.1), "first is 1.2"),
        (lambda: single.catchability_factor([0.1, 0.2], [0.1] * 3), "lengths differ"),
        (lambda: single.marked_advantage(0.1, 0.1, shares=[1, -1]), "cannot be negative"),
        (lambda: single.marked_advantage([], []), "no animals"),
        (lambda: single.heterogeneity_factor(-1), "cannot be negative"),
        (lambda: single.heterogeneity_factor(0.5, 2), "from -1 to 1"),
        (lambda: single.heterogeneity_factor(2, -1), "as low as -1"),
        (lambda: single.catchability_bias(100, 10, 10, -1), "advantage is -1"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_three_summaries_of_the_golf_tees_agree():
    followed = datasets.golf_tees_followed
    assert sum(datasets.golf_tee_frequencies.frequencies) == single.chapman(**datasets.golf_tees).seen
    assert followed.second_only + followed.third_only + followed.both == datasets.golf_tees.recaptured
