import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import special, stats

from capteach import multiple, simulate, single


def stirling_column(r, most):
    """S(r + k, r) for k up to most, in exact integers."""
    row, column = [1] * r, [1]
    for _ in range(most):
        row = list(itertools.accumulate(j * entry for j, entry in enumerate(row, start=1)))
        column.append(row[-1])
    return column


def every_stop(size, m):
    """The animals seen at the m-th recapture, and the chance of each number."""
    seen = np.arange(1, size + 1)
    chances = [
        Fraction(math.perm(size, r) * r * special.stirling2(r + m - 1, r, exact=True), size ** (r + m))
        for r in seen.tolist()
    ]
    assert sum(chances) == 1
    return seen, np.array(chances, dtype=float)


def test_chapman_caught_singly_is_unbiased_and_covers():
    pond = simulate.sequential_census(10_000, 10, studies=4000, seed=1)
    record = simulate.score(multiple.sequential_chapman, pond)
    assert record.mean == pytest.approx(10_000, abs=150)
    assert record.sd == pytest.approx(3158, rel=0.04)
    assert record.coverage == pytest.approx(0.951, abs=0.01)


def test_batches_overshoot_so_every_recapture_must_count():
    result = multiple.sequential_chapman(**simulate.sequential_census(10_000, 10, batch=50, seed=1))
    assert result.pairs.mean() / 10 == pytest.approx(11_136, abs=120)
    assert result.value.mean() == pytest.approx(10_000, abs=150)


def test_chapmans_interval_and_losses_by_hand():
    result = multiple.sequential_chapman([20, 20, 20], [0, 4, 6], released=[20, 14, 0])
    assert (result.value, result.variance, result.seen, result.notes) == (100, 1000, 50, ())
    assert result.interval(0.9) == pytest.approx(2000 / stats.chi2.ppf([0.95, 0.05], 20))


def test_samples_kept_out_use_the_first_release_throughout():
    assert multiple.sequential_chapman([100, 50, 50], [0, 4, 6], kept_out=True).value == 1000


def test_a_last_sample_with_no_recapture_is_noted_but_empty_ones_are_not():
    assert "did not meet a target" in multiple.sequential_chapman([9, 9, 9], [0, 2, 0]).notes[0]
    assert not multiple.sequential_chapman([9, 9, 0], [0, 2, 0]).notes


@pytest.mark.parametrize(("size", "m"), [(10, 1), (30, 3), (100, 5), (100, 10), (20, 40)])
def test_darrochs_estimate_and_variance_are_exactly_unbiased(size, m):
    seen, chances = every_stop(size, m)
    result = multiple.sequential_darroch(seen + m, seen)
    variance = chances @ (result.value - size) ** 2
    assert chances @ result.value == pytest.approx(size, rel=1e-12)
    assert chances @ result.variance == pytest.approx(variance, rel=1e-9)
    assert chances @ result.interval().covers(size) > 0.94
    if (size, m) == (100, 10):
        assert round(variance) == 714


def test_the_score_interval_is_near_its_level_when_marking_is_heavy():
    seen, chances = every_stop(100, 60)
    interval = multiple.sequential_darroch(seen + 60, seen).interval(method="score")
    assert chances @ interval.covers(100) == pytest.approx(0.95, abs=0.015)


@pytest.mark.parametrize(("r", "m"), [(1, 7), (25, 5), (3, 1000), (400, 1000), (100_000, 3)])
def test_the_ratio_matches_exact_integers(r, m):
    *_, below, above = stirling_column(r, m)
    assert multiple.sequential_darroch(r + m, r).value == pytest.approx(above / below, rel=1e-11)


def test_darroch_is_chapman_averaged_over_the_orders():
    # Each order is weighted by the marked animals that its recaptures could have been.
    orders = np.array([[0, *middle, 1] for middle in set(itertools.permutations([0, 0, 0, 1, 1]))])
    weights = np.prod(np.cumsum(1 - orders, axis=1) ** orders, axis=1)
    mean = np.average(multiple.sequential_chapman(np.ones(7), orders).value, weights=weights)
    assert multiple.sequential_darroch(7, 4).value == pytest.approx(mean)


def test_the_edges_and_very_large_counts():
    assert multiple.sequential_darroch(41, 40).value == 40 * 41 / 2
    for formula in (multiple.sequential_darroch, multiple.sequential_samuel):
        alone = formula(900, 1)
        assert alone.value == pytest.approx(1)
        assert "not certainty" in alone.notes[0]
    assert multiple.sequential_samuel(10**9, 10**9 - 1).value == pytest.approx(5e17, rel=1e-6)


def test_samuel_stays_close_to_darroch():
    random = simulate.stream(1)
    r, m = random.randint(50, 2000, 40), random.randint(5, 300, 40)
    exact, close = multiple.sequential_darroch(r + m, r), multiple.sequential_samuel(r + m, r)
    assert close.value == pytest.approx(exact.value, rel=0.01)
    assert close.se == pytest.approx(exact.se, rel=0.12)
    assert exact.value[7] == multiple.sequential_darroch(r[7] + m[7], r[7]).value


def test_the_simulator_stops_where_the_exact_distribution_says():
    seen, chances = every_stop(30, 3)
    found = np.bincount(simulate.sequential_census(30, 3, studies=40_000, seed=1).seen, minlength=31)
    assert found[seen] / 40_000 == pytest.approx(chances, abs=0.006)


def test_batches_are_of_different_animals_and_trap_response_weights_the_marks():
    assert simulate.sequential_census(8, 10, batch=8, studies=1, seed=1).recaptured.tolist() == [[0, 8, 8]]
    keen = simulate.sequential_census(5, 1, trap_response=4, seed=1)
    assert np.mean(keen.captures == 2) == pytest.approx(0.5, abs=0.02)


def test_quotas_of_recaptures():
    quotas = [10, 10, 15, 20]
    week = simulate.inverse_census(1000, 100, recaptured=quotas, studies=50_000, seed=1)
    result = multiple.inverse_schnabel(**week)
    marks = np.cumsum(week.caught - week.recaptured, axis=1)[:, :-1]
    exact = single.inverse_variance(1000, marks, recaptured=quotas).sum(axis=1) / 16
    assert result.value.mean() == pytest.approx(1000, abs=2)
    for variance in (result.value.var(), exact, result.variance, result.empirical_variance):
        assert np.mean(variance) == pytest.approx(14_853, rel=0.02)
    assert (1000 * multiple.inverse_schnabel_error(quotas)) ** 2 == pytest.approx(19_792, abs=0.5)
    assert 0.95 < result.interval().covers(1000).mean() < 0.985
    assert result.interval(method="t").covers(1000).mean() == pytest.approx(0.95, abs=0.01)


def test_quotas_of_unmarked_animals():
    week = simulate.inverse_census(1000, 100, unmarked=[80] * 4, studies=50_000, seed=1)
    result = multiple.inverse_schnabel_unmarked(**week)
    assert result.value.mean() == pytest.approx(999.8, abs=2)
    for variance in (result.value.var(), result.variance, result.empirical_variance):
        assert np.mean(variance) == pytest.approx(13_447, rel=0.03)
    assert 0.95 < result.interval().covers(1000).mean() < 0.985


def test_the_exact_bias_of_small_quotas():
    thin = multiple.inverse_schnabel_unmarked(**simulate.inverse_census(1000, 50, unmarked=[15] * 4, seed=1))
    assert thin.value.mean() - 1000 == pytest.approx(
        multiple.inverse_schnabel_bias(1000, [50] + [15] * 4), abs=5
    )
    assert 100 + multiple.inverse_schnabel_bias(100, [20, 15]) == pytest.approx(97.747, abs=5e-4)
    assert any("runs low" in note for note in thin.notes)


def test_quota_edges():
    none = multiple.inverse_schnabel_unmarked([10, 10, 10], [0, 0, 0])
    assert (none.value, none.upper) == (159, np.inf)
    assert "report the lower limit" in none.notes[0]
    blind = multiple.inverse_schnabel_unmarked([0, 10, 10], [0, 0, 2])
    assert np.isnan(blind.value)
    assert "no estimate" in blind.notes[0]
    assert np.isnan(multiple.inverse_schnabel([20, 30], [0, 4]).empirical_variance)
    assert "not certainty" in multiple.inverse_schnabel([20, 4], [0, 4]).notes[0]
    assert multiple.inverse_schnabel([24, 30], [0, 5], released=[19, 30]).value == 30 * 20 / 5 - 1 + 5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: multiple.sequential_chapman([5, 5], [0, 0]), "use multiple.schnabel"),
        (lambda: multiple.sequential_chapman([5, 5], [0, 1], [5, 5], kept_out=True), "leave released out"),
        (lambda: multiple.sequential_chapman([5, 9, 9], [0, 3, 3], kept_out=True), "more recaptures"),
        (lambda: multiple.sequential_darroch(9, 9), "no recaptures"),
        (lambda: multiple.sequential_samuel(9, 10), "cannot be of 10"),
        (lambda: multiple.sequential_samuel(9, 0), "cannot be of 0"),
        (lambda: multiple.sequential_darroch(9.5, 3), "whole number"),
        (lambda: multiple.sequential_darroch(10**9, 10**9 - 5), "sequential_samuel"),
        (lambda: multiple.sequential_darroch(1011, 10), "1,000 recaptures"),
        (lambda: multiple.sequential_darroch(np.arange(9000, 9500), np.arange(8000, 8500)), "too many"),
        (lambda: multiple.inverse_schnabel([9, 9, 9], [0, 2, 0]), "Occasion 3 has no marked"),
        (lambda: multiple.inverse_schnabel_unmarked([9, 4], [0, 4]), "Occasion 2 has no unmarked"),
        (lambda: multiple.inverse_schnabel_error([0, 5]), "at least 1"),
        (lambda: multiple.inverse_schnabel_bias(30, [20, 15]), "never stop"),
        (lambda: simulate.sequential_census(10**9, 10), "at most 10,000"),
        (lambda: simulate.sequential_census(100, 5, trap_response=0), "above 0"),
        (lambda: simulate.sequential_census(10, 5, batch=11), "cannot catch 11"),
        (lambda: simulate.inverse_census(100, 10), "not both"),
        (lambda: simulate.inverse_census(100, 10, recaptured=[5, 0]), "at least 1"),
        (lambda: simulate.inverse_census(100, 10, recaptured=[11]), "never stop"),
        (lambda: simulate.inverse_census(100, 10, unmarked=[50, 41]), "never stop"),
    ],
)
def test_impossible_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_stretched_interval_allows_for_the_bias_of_small_unmarked_quotas():
    week = simulate.inverse_census(1000, 15, unmarked=[15] * 9, studies=2000, seed=1)
    result = multiple.inverse_schnabel_unmarked(**week)
    assert result.interval(method="chi-square").covers(1000).mean() < 0.75
    assert result.interval().covers(1000).mean() > 0.95
