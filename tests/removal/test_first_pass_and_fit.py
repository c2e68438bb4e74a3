from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from capteach import datasets, removal, simulate
from capteach.core.depletion import depletion_likelihood

TESTS = [removal.first_pass_test, removal.depletion_fit_test]


def brute_force(catches, sizes, *, own_first=True):
    """Chain the binomials pass by pass, with each p at its best."""
    c = np.array(catches, dtype=float)
    present = sizes[:, None] - (c.cumsum() - c)
    p = np.empty_like(present)
    for stage in (slice(0, 1), slice(1, None)) if own_first else (slice(None),):
        p[:, stage] = c[stage].sum() / np.maximum(present[:, stage].sum(axis=1, keepdims=True), 1e-300)
    ways = special.gammaln(present + 1) - special.gammaln(present - c + 1)
    return (ways + special.xlogy(c, p) + special.xlog1py(present - c, -p)).sum(axis=1)


@pytest.mark.parametrize(
    ("catches", "value", "limits", "first_p", "p"),
    [
        ([45, 11, 18, 8], 123.587969, (87.3, np.inf), 0.364113, 0.189003),
        ([52, 31, 10, 12], 114.189766, (106.0, 148.0), 0.455382, 0.462602),
    ],
)
def test_schnutes_brook_trout_agree_with_the_r_package_fsa(catches, value, limits, first_p, p):
    result = removal.schnute(catches)
    assert (result.value, result.first_p, result.p) == pytest.approx((value, first_p, p), rel=1e-5)
    assert result.interval() == pytest.approx(limits, abs=0.05)  # FSA rounds its limits to 0.1
    assert result.notes == ()


def test_morans_model_agrees_with_the_r_package_fsa():
    catches = [45, 11, 18, 8]
    size = removal.first_pass_test(catches).constant_estimate
    assert size == pytest.approx(90.638944, abs=0.001)
    assert 82 / (4 * size - 175) == pytest.approx(0.437203, abs=1e-5)
    assert depletion_likelihood(np.array(catches, float)).limits(0.95) == pytest.approx(
        (83.4, 109.2), abs=0.05
    )
    # `mle` has the same likelihood, but keeps to whole animals.
    assert (removal.mle(catches).value, *removal.mle(catches).interval(method="profile")) == (91, 84, 109)


@pytest.mark.parametrize("catches", [[45, 11, 18, 8], [0, 30, 9], [60, 14, 2], datasets.darters.catches])
def test_peak_limits_and_statistic_match_a_grid(catches):
    sizes = sum(catches) + np.arange(0, 800, 0.02)
    heights, result = brute_force(catches, sizes), removal.schnute(catches)
    kept = sizes[heights >= heights.max() - stats.chi2.ppf(0.8, 1) / 2]
    assert result.value == pytest.approx(sizes[heights.argmax()], abs=0.02)
    if kept[-1] < sizes[-1]:
        assert result.interval(0.8).upper == pytest.approx(kept[-1], abs=0.02)
    assert result.interval(0.8).lower == pytest.approx(kept[0], abs=0.02)
    # With one p, the likelihood of rising catches is greatest far beyond the grid.
    gain = heights.max() - brute_force(catches, np.append(sizes, 1e7), own_first=False).max()
    assert removal.first_pass_test(catches).statistic == pytest.approx(2 * gain, abs=0.002)


def test_the_peak_is_infinite_exactly_when_the_likelihood_keeps_rising():
    studies = [c for c in product((0, 1, 4, 9, 30), range(8), range(8)) if sum(c[1:])]
    values = removal.schnute(studies).value
    for catches, value in zip(studies, values, strict=True):
        sizes = sum(catches) + np.r_[0, np.geomspace(0.01, 5000, 60)]
        assert np.isinf(value) == (brute_force(catches, sizes).argmax() == 60), catches


def test_schnutes_variance_and_coverage_when_the_first_pass_differs():
    streams = simulate.removal(5000, [0.6, 0.4, 0.4, 0.4, 0.4], studies=2000, seed=1)
    result = removal.schnute(**streams)
    assert result.value.mean() == pytest.approx(5000, abs=3)
    assert result.variance.mean() == pytest.approx(result.value.var(), rel=0.1)
    assert result.interval().covers(5000).mean() == pytest.approx(0.95, abs=0.015)


def test_the_interval_can_hold_a_population_that_was_all_caught():
    result = removal.schnute([30, 12, 5, 3])
    assert result.value > result.lower == 50


@pytest.mark.parametrize("test", TESTS)
def test_false_alarms_and_power(test):
    assert test(**simulate.removal(400, 0.6, 4, seed=1, studies=2000)).rejects().mean() == pytest.approx(
        0.049, abs=0.015
    )
    assert test(**simulate.removal(1000, [0.5, 0.3, 0.3, 0.3], seed=1, studies=200)).rejects().mean() > 0.95


def test_the_fit_test_is_pearsons_on_two_fewer_df_than_passes():
    catches = datasets.darters.catches
    fit, zippin = removal.depletion_fit_test(catches), removal.zippin(catches)
    expected = zippin.value * stats.geom.pmf(range(1, 8), zippin.p)
    assert (fit.statistic, fit.p_value) == pytest.approx(tuple(stats.chisquare(catches, expected, ddof=1)))
    assert fit.df == 5
    assert removal.depletion_fit_test([400, 200, 100]).expected == pytest.approx([400, 200, 100])


def test_pooling_the_late_passes_costs_degrees_of_freedom():
    catches = [120, 40, 15, 4, 2, 0]
    pooled = removal.depletion_fit_test(catches)
    assert (pooled.pooled_observed.tolist(), pooled.df) == ([120, 40, 15, 6], 2)
    assert removal.depletion_fit_test(catches, least_expected=0).df == 4


@pytest.mark.parametrize("catches", [[0, 0, 0], [50, 0, 0], [300, 0, 0, 0]])
def test_empty_passes_are_treated_as_mle_treats_them(catches):
    ours, theirs = removal.schnute(catches), removal.mle(catches)
    np.testing.assert_equal(
        (ours.value, ours.se, ours.lower, ours.notes), (theirs.value, theirs.se, theirs.lower, theirs.notes)
    )
    assert ours.upper >= theirs.upper
    for test in TESTS:
        assert np.isnan(test(catches).p_value)
        assert test(catches).notes[0].startswith("Nothing was caught")


@pytest.mark.parametrize(
    "catches", [[10, 10, 10], [5, 7, 8], [5, 10, 30], [0, 0, 4], [10**9] * 3, [5] * 1000]
)
def test_catches_that_do_not_fall_give_only_a_lower_limit(catches):
    result = removal.schnute(catches)
    assert sum(catches) <= result.lower < result.upper == np.inf
    assert np.isinf(result.se) == np.isinf(result.value)
    for each in (result, *(test(catches) for test in TESTS)):
        assert each.notes[0].startswith("The catches do not fall")
    assert np.isnan(removal.depletion_fit_test(catches).p_value)


@pytest.mark.parametrize(
    ("catches", "note"),
    [([80, 20, 20], "do not fall after"), ([90, 40, 0], "after the second"), ([90, 12, 4], "fewer than 30")],
)
def test_the_notes_concern_the_later_passes(catches, note):
    [found] = removal.schnute(catches).notes
    assert note in found


@pytest.mark.parametrize("function", [removal.schnute, *TESTS])
@pytest.mark.parametrize(
    ("catches", "message"),
    [
        ([79, 28], "from 3 to"),
        ([9, -1, 2], "Pass 2 of 3"),
        ([9, 4, 2.5], "Pass 3 of 3"),
        ([9, np.nan, 2], "Pass 2 of 3"),
    ],
)
def test_impossible_catches_are_refused(function, catches, message):
    with pytest.raises(ValueError, match=message):
        function(catches)


@given(st.lists(st.lists(st.integers(0, 80), min_size=4, max_size=4), min_size=2, max_size=3))
def test_many_studies_agree_with_one_and_the_interval_holds_the_estimate(batch):
    many, one = removal.schnute(batch), removal.schnute(batch[-1])
    lower, upper = many.interval()
    np.testing.assert_allclose((many.value[-1], lower[-1], upper[-1]), (one.value, *one.interval()))
    assert not np.any((many.value < lower) | (many.value > upper))
    for test in TESTS:
        np.testing.assert_allclose(test(batch).p_value[-1], test(batch[-1]).p_value)
