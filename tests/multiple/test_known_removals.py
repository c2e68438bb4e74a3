from fractions import Fraction
from math import comb, log, prod

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from capteach import datasets, multiple, simulate

STOCKED, RESIDENT = multiple.single_recapture_stocked, multiple.single_recapture_resident
both_designs = pytest.mark.parametrize("estimator", [STOCKED, RESIDENT])
TROUT = {"caught": [80] * 4, "recaptured": [0, 7, 14, 26], "released": [50] * 4}
SEASON = {"marked": [30, 20, 25], "caught": [40, 55, 35], "recaptured": [4, 9, 8]}


def test_overton_solves_his_equation_and_both_intervals_solve_theirs():
    n, marks, gone, m = 80, np.array([50, 93, 129]), np.array([30, 60, 90]), 47
    result, z = multiple.overton(**TROUT), stats.norm.ppf(0.975)
    assert np.sum(n * marks / (result.value - gone)) == pytest.approx(m)
    for limit, sign in zip(result.interval(), (1, -1), strict=True):
        p = marks / (limit - gone)
        assert (np.sum(n * p) - m) / np.sqrt(np.sum(n * p * (1 - p))) == pytest.approx(sign * z)
    delta = np.sum(n * marks**2 / (result.value - gone) ** 2) / m
    for limit, sign in zip(result.interval(method="overton"), (1, -1), strict=True):
        mean = m * result.value / limit
        assert (mean - m) / np.sqrt((1 - delta) * mean) == pytest.approx(sign * z)
    assert result.variance == pytest.approx(m / np.sum(n * marks / (result.value - gone) ** 2) ** 2)


def test_with_no_removals_overton_is_schnabel():
    ours, his = multiple.overton(**datasets.squirrels), multiple.schnabel(**datasets.squirrels)
    assert (ours.value, ours.se, ours.first_guess) == pytest.approx((his.value, his.se, his.value))
    assert ours.interval(method="overton") == pytest.approx(his.interval(method="score"))
    assert ours.interval(method="poisson-shortest") == pytest.approx(his.interval(method="poisson-shortest"))
    assert "below the number" in ours.notes[0]


def test_overton_survives_removal_so_heavy_that_his_iteration_diverges():
    assert multiple.overton([900, 50], [0, 10], [20, 0]).value == pytest.approx(880 + 100)


@pytest.mark.parametrize(
    ("size", "catch", "removed", "score", "own"), [(500, 80, 30, 0.970, 0.995), (5000, 150, 50, 0.956, 0.962)]
)
def test_overtons_intervals_cover_as_measured(size, catch, removed, score, own):
    result = multiple.overton(**simulate.census(size, [catch] * 6, removed=removed, studies=12_000, seed=2))
    for method, coverage in (("score", score), ("overton", own)):
        error = np.sqrt(coverage * (1 - coverage) / 12_000)
        assert result.interval(method=method).covers(size).mean() == pytest.approx(coverage, abs=3 * error)


def test_overton_removes_schnabels_bias():
    lake = simulate.census(500, [80] * 6, removed=30, studies=4000, seed=2)
    result = multiple.overton(**lake)
    found = (result.value, result.first_guess, result.quadratic_guess, multiple.schnabel(**lake).value)
    assert [each.mean() for each in found] == pytest.approx([501, 497, 478, 392], abs=1.5)
    assert np.all(result.first_guess <= result.value)


def likelihood(size, stocked):
    """Multiply the hypergeometric chances of the catches in SEASON."""
    unmarked, marks, chances = size, 0, []
    for batch, n, m in zip(*SEASON.values(), strict=True):
        unmarked, marks = unmarked - (0 if stocked else batch), marks + batch
        chances.append(Fraction(comb(marks, m) * comb(unmarked, n - m), comb(marks + unmarked, n)))
        unmarked, marks = unmarked - (n - m), marks - m
    return prod(chances)


@both_designs
def test_the_estimate_and_interval_are_those_of_the_exact_likelihood(estimator):
    result = estimator(**SEASON)
    assert result.seen == (109 if estimator is STOCKED else 184)
    logs = {size: log(likelihood(size, estimator is STOCKED)) for size in range(result.seen, 700)}
    best = max(logs, key=logs.get)
    kept = [size for size in logs if logs[size] >= logs[best] - stats.chi2.ppf(0.95, 1) / 2]
    assert best == np.floor(result.value)
    assert (kept[0], kept[-1]) == (np.ceil(result.lower), np.floor(result.upper))


@pytest.mark.parametrize(
    ("estimator", "catches", "mean", "variance", "formula"),
    [
        (STOCKED, {"caught": [500] * 4}, 5016, 84946, 84760),
        (STOCKED, {"capture": 0.1}, 5018, 95966, 94832),
        (RESIDENT, {"caught": [500] * 4}, 5012, 50522, 50296),
    ],
)
def test_a_fishery_of_five_thousand(estimator, catches, mean, variance, formula):
    seasons = simulate.fishery(5000, [200] * 4, **catches, stocked=estimator is STOCKED, seed=2)
    result = estimator(**seasons)
    assert result.value.mean() == pytest.approx(mean, abs=3 * np.sqrt(variance / 2000))
    assert result.value.var() == pytest.approx(variance, rel=0.1)
    assert result.variance.mean() == pytest.approx(formula, rel=0.015)
    assert result.interval().covers(5000).mean() == pytest.approx(0.95, abs=0.015)
    size = multiple.mitra_test(seasons.marked, seasons.returns).rejects().mean()
    assert size == pytest.approx(0.05, abs=0.015)


def test_the_bias_of_the_stocked_estimate():
    seasons = simulate.fishery(5000, [200] * 4, [500] * 4, stocked=True, seed=2)
    assert STOCKED(**seasons).bias.mean() == pytest.approx(17, abs=0.6)


def test_no_recaptures_give_a_lower_limit_that_allows_for_animals_removed_or_added():
    present = 100 * 50 / log(20)
    results = (
        multiple.overton([400, 50], [0, 0], [100, 0]),
        STOCKED([100], [50], [0]),
        RESIDENT([100], [50], [0]),
    )
    for result, shift in zip(results, (300, -100, 0), strict=True):
        assert result.value == result.upper == np.inf
        assert result.lower == pytest.approx(present + shift)
        assert "No marked animal" in result.notes[0]


def test_no_marks_at_large_give_no_estimate():
    for result in (multiple.overton([9, 9], [0, 0], [0, 0]), STOCKED([0], [9], [0]), RESIDENT([0], [9], [0])):
        assert np.isnan(result.value)
        assert "no estimate" in result.notes[0]


@pytest.mark.parametrize(("estimator", "smallest"), [(STOCKED, 0), (RESIDENT, 10)])
@pytest.mark.parametrize("caught", [5, 10])
def test_a_catch_of_nothing_but_marks_gives_the_smallest_size_without_certainty(estimator, smallest, caught):
    result = estimator([10], [caught], [caught])
    assert result.value == result.lower == smallest < result.upper - 0.5
    assert np.isnan(result.se)
    assert "Rely on the interval" in result.notes[0]


def test_huge_counts():
    assert RESIDENT([1e9], [1e9], [1000]).value == pytest.approx(1e15, rel=1e-6)
    assert STOCKED([1e9], [1e9], [1000]).value == pytest.approx(1e15 - 1e9, rel=1e-8)
    assert multiple.overton([1e9, 1e9], [0, 1000], [5e8, 0]).value == pytest.approx(5e14 + 5e8, rel=1e-9)


@both_designs
def test_many_studies_are_each_as_alone(estimator):
    tags = [[4, 9, 8], [0, 0, 0], [30, 20, 25]]
    together = estimator(SEASON["marked"], SEASON["caught"], tags).to_frame().to_numpy()
    alone = [estimator(SEASON["marked"], SEASON["caught"], row).to_frame().to_numpy()[0] for row in tags]
    np.testing.assert_allclose(together, alone)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.tuples(*[st.integers(0, 12)] * 3), min_size=2, max_size=4))
def test_any_possible_study_has_its_estimate_inside_its_interval(occasions):
    marked, new, wanted = np.array(occasions).T
    m, again = np.zeros_like(new), np.zeros_like(new)
    back = np.minimum(marked, new)
    for i in range(m.size):
        m[i] = min(wanted[i], marked[: i + 1].sum() - m.sum())
        again[i] = min(wanted[i], back[:i].sum() - again.sum())
    for result in (STOCKED(marked, new + m, m), RESIDENT(marked, new + m, m)):
        assert np.isnan(result.value) or result.seen <= result.lower <= result.value <= result.upper
        assert result.lower < result.upper
    result = multiple.overton(new + again, again, back)
    lower, upper = result.interval(method="score")
    assert np.isnan(result.value) or lower <= result.value <= upper


def test_mitras_test_by_hand():
    result = multiple.mitra_test([100, 80], [[20, 12], [0, 20]])
    # With two batches it is the 2 by 2 test of the marks at large before the second catch.
    assert result.statistic == pytest.approx(stats.chi2_contingency([[12, 68], [20, 60]], False).statistic)
    assert (result.df, result.notes) == (1, ())
    assert result.observed.tolist() == [[20, 12, 68], [0, 20, 60]]


def test_mitras_test_drops_cells_that_expect_nothing():
    assert multiple.mitra_test([90] * 3, [[9, 8, 7], [0, 9, 8], [0, 0, 9]]).df == 3
    assert multiple.mitra_test([90] * 3, [[9, 0, 7], [0, 0, 8], [0, 0, 9]]).df == 2
    assert multiple.mitra_test([90, 0, 90], [[9, 8, 7], [0, 0, 0], [0, 0, 9]]).df == 1
    assert "rough guide" in multiple.mitra_test([20, 20], [[1, 2], [0, 1]]).notes[0]
    nothing = multiple.mitra_test([20, 20], [[0, 0], [0, 0]])
    assert np.isnan(nothing.p_value)
    assert "nothing to compare" in nothing.notes[0]


@pytest.mark.parametrize(
    ("fault", "share_in_first_catch", "power"),
    [({}, 0.04, 0.05), ({"mixed": 0.5}, 100 / 4900, 0.9), ({"reporting": 0.7}, 0.028, 0.055)],
)
def test_the_simulated_faults(fault, share_in_first_catch, power):
    seasons = simulate.fishery(5000, [200] * 4, [500] * 4, seed=3, **fault)
    assert seasons.recaptured[:, 0].mean() / 500 == pytest.approx(share_in_first_catch, rel=0.02)
    assert multiple.mitra_test(seasons.marked, seasons.returns).rejects().mean() == pytest.approx(
        power, abs=0.02
    )


def test_a_fishery_may_land_nothing_or_everything():
    seasons = simulate.fishery(50, [10, 5, 0], [0, 50, 0], studies=2, seed=1)
    assert seasons.returns[1].tolist() == [[0, 10, 0], [0, 5, 0], [0, 0, 0]]


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (multiple.overton, ([10, 10], [0, 6], [5, 5]), "only 5 marked"),
        (STOCKED, ([10, 0], [20, 20], [6, 5]), "catch 2 has 5 recaptured, but only 4"),
        (RESIDENT, ([10], [3], [4]), "only 3 caught"),
        (RESIDENT, ([10, 10], [3], [1]), "lengths differ"),
        (STOCKED, (10, 20, 3), "a count for each occasion"),
        (multiple.mitra_test, ([9, 9], [1, 2]), "2 rows of 2"),
        (multiple.mitra_test, ([9, 9], [[1, 2], [3, 4]]), "Catch 1 cannot hold 3 animals of release 2"),
        (multiple.mitra_test, ([9, 9], [[6, 4], [0, 4]]), "Release 1 has 10 returns"),
        (simulate.fishery, (100, [10]), "either caught"),
        (simulate.fishery, (100, [[10]], [5]), "one list"),
        (simulate.fishery, (100, [60, 60], [0, 0]), "cannot mark 60 fish when 40"),
        (simulate.fishery, (100, [5, 5], [60, 60]), "cannot catch 60 fish when 40"),
    ],
)
def test_impossible_input_is_refused(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
