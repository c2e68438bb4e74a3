import numpy as np
import pytest

from capteach import simulate, single


@pytest.mark.parametrize("replacement", [False, True])
def test_simulation_agrees_with_enumeration(replacement):
    drawn = simulate.score(
        single.bailey, simulate.two_sample(400, 80, 120, studies=40_000, seed=1, replacement=replacement)
    )
    exact = simulate.score(single.bailey, simulate.every_outcome(400, 80, 120, replacement=replacement))
    assert drawn.mean == pytest.approx(exact.mean, abs=4 * exact.sd / 200)
    assert drawn.sd == pytest.approx(exact.sd, rel=0.02)
    assert drawn.coverage == pytest.approx(exact.coverage, abs=0.004)


def test_a_random_catch_leaves_chapman_and_its_variance_unbiased():
    lake = simulate.two_sample(1000, 150, 150, studies=100_000, seed=2, random_catch=True)
    result = single.chapman(**lake)
    assert lake.caught.var() == pytest.approx(150 * 0.85, rel=0.02)
    assert result.value.mean() == pytest.approx(1000, abs=2)
    assert result.variance.mean() == pytest.approx(result.value.var(), rel=0.03)


def test_a_seed_fixes_the_studies():
    first, again, other = (simulate.two_sample(500, 50, 50, seed=seed).recaptured for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(("marked", "caught", "recaptured"), [(0, 5, 0), (5, 0, 0), (10, 4, 4), (3, 10, 3)])
def test_the_edges_of_a_plan(marked, caught, recaptured):
    assert simulate.two_sample(10, marked, caught, studies=3).recaptured.tolist() == [recaptured] * 3
    assert simulate.every_outcome(10, marked, caught).recaptured.tolist() == [recaptured]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"caught": 101}, "cannot catch 101 different animals in a population of 100"),
        ({"population": 0}, "at least one animal"),
        ({"studies": 0}, "at least 1"),
        ({"studies": 10**9}, "at most 100,000,000"),
        ({"marked": [1, 2]}, "single number"),
    ],
)
def test_an_impossible_plan_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        simulate.two_sample(**{"population": 100, "marked": 10, "caught": 10, **arguments})


def test_a_score_worked_by_hand_keeps_the_study_with_no_estimate():
    studies = simulate.Studies(
        {"marked": 20, "caught": 20, "recaptured": np.array([0, 2, 4, 20])}, truth=100, count=4
    )
    score = simulate.score(single.petersen, studies)
    assert (score.no_estimate, score.coverage, score.too_low, score.too_high) == (0.25, 0.5, 0.25, 0.25)
    assert score.bias == pytest.approx((100 + 0 - 80) / 3)
    assert score.rmse == pytest.approx(((100**2 + 80**2) / 3) ** 0.5)


def test_a_students_own_function_can_be_scored():
    def mine(marked, caught, recaptured):
        return marked * caught / recaptured

    lake = simulate.every_outcome(1000, 50, 40)
    own, packaged = simulate.compare([mine, single.petersen], lake)
    assert (own.name, own.mean, own.no_estimate) == ("mine", packaged.mean, packaged.no_estimate)
    assert np.isnan(own.coverage)
    with pytest.raises(ValueError, match="one each"):
        simulate.score(lambda **counts: 3, lake)
