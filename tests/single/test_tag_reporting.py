import numpy as np
import pytest
from scipy import stats

from capteach import simulate, single

METHODS = ("exact", "normal", "two-by-two", "fisher")


def test_the_rate_and_population_are_recovered():
    lake = simulate.tag_returns(50_000, 2000, 1000, 3000, reporting=0.6, seed=1)
    rate = single.reporting_rate(**lake)
    assert np.median(rate.value) == pytest.approx(0.6, abs=0.006)
    assert np.median(rate.se) == pytest.approx(rate.value.std(), rel=0.1)
    assert 0.95 < rate.interval().covers(0.6).mean() < 0.98
    assert 0.945 < simulate.score(single.paulik, lake).coverage < 0.975


def test_careless_inspectors_raise_the_estimate():
    lake = simulate.tag_returns(10_000, 1000, 1000, 1000, inspectors_find=0.8, seed=2)
    assert np.median(single.paulik(**lake).value) == pytest.approx(12_500, rel=0.02)


def test_the_tests_agree_with_scipy():
    for ra, rb in np.random.RandomState(3).randint(1, 60, (15, 2)):
        table = [[ra, 100 - ra], [rb, 150 - rb]]
        p = {method: single.reporting_test(100, ra, 150, rb, method=method).p_value for method in METHODS}
        assert p["exact"] == pytest.approx(stats.binom.sf(ra - 1, ra + rb, 0.4))
        assert p["normal"] == pytest.approx(
            stats.norm.sf(ra - 0.5, 0.4 * (ra + rb), (0.24 * (ra + rb)) ** 0.5)
        )
        assert p["fisher"] == pytest.approx(stats.fisher_exact(table, alternative="greater").pvalue)
        half = stats.chi2_contingency(table, correction=False).pvalue / 2
        assert p["two-by-two"] == pytest.approx(half if ra / 100 > rb / 150 else 1 - half)


def test_the_first_rows_of_table_a2():
    shares = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.7, 0.9]
    assert single.recoveries_needed(0.25, shares, power=[[0.5], [0.8]]).tolist() == [
        [9, 6, 5, 5, 5, 6, 7, 8, 14, 46],
        [30, 19, 15, 13, 13, 13, 14, 15, 25, 75],
    ]
    # Two misprinted cells: the dissertation has 1913 and 8775.
    assert single.recoveries_needed(0.85, 0.2, power=0.95, alpha=0.1) == 1943
    assert single.recoveries_needed(0.8, 0.05, power=0.99, alpha=0.01) == 8275


@pytest.mark.parametrize("reporting", [0, 0.5, 1])
def test_power_is_the_chance_of_the_outcomes_that_reject(reporting):
    for tags in (1, 5, 57, 62):
        found = np.arange(tags + 1)
        rejects = single.reporting_test(100, found, 300, tags - found).rejects()
        chance = stats.binom.pmf(found, tags, 1 / (1 + 3 * reporting))[rejects].sum()
        assert single.reporting_test_power(tags, reporting, 0.25) == pytest.approx(chance)


def test_the_exact_number_is_the_first_from_the_table_up_with_the_power():
    assert single.recoveries_needed([0.5, 1], 0.25, exact=True).tolist() == [62, np.inf]
    assert (single.reporting_test_power(np.arange(57, 63), 0.5, 0.25) >= 0.8).tolist() == [False] * 5 + [True]


def test_uninformative_counts_say_so():
    assert single.reporting_rate(50, 0, 100, 4).value == single.paulik(30, 50, 0, 100, 4).value == np.inf
    assert single.reporting_rate(50, 0, 100, 4).upper == np.inf
    assert "above 1" in single.reporting_rate(50, 1, 100, 9).notes[0]
    assert "not certainty" in single.reporting_rate(50, 5, 100, 0).notes[0]
    for counts in [(50, 0, 100, 0), (0, 0, 100, 5), (50, 5, 0, 0), (0, 0, 0, 0)]:
        assert np.isnan(single.reporting_rate(*counts).value)
        for method in METHODS:
            test = single.reporting_test(*counts, method=method)
            assert np.isnan(test.p_value)
            assert test.notes
    assert np.isinf(single.recoveries_needed([1, 0.5, 0.5], [0.3, 0, 1])).all()
    assert not single.reporting_test_power([0, 20, 20], 0, [0.3, 0, 1]).any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: single.reporting_rate(5, 6, 10, 1), "6 tags on only 5"),
        (lambda: single.reporting_test(5, 1, 10, 11), "11 tags were reported"),
        (lambda: single.paulik(5, 50, 3, 50, 3), "only 5 animals marked"),
        (lambda: single.reporting_test(5, 1, 10, 1, method="t"), "Choose from"),
        (lambda: single.recoveries_needed(0.5, 0.2, power=1), "power is 1"),
        (lambda: single.reporting_test_power(9, 0.5, 0.2, alpha=0), "alpha is 0"),
        (lambda: single.recoveries_needed(0.9999, 0.2, exact=True), "too many to search"),
    ],
)
def test_impossible_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
