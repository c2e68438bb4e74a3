import numpy as np
import pytest
from scipy import stats

from capteach import datasets, removal, simulate

REACH = datasets.fished_out_trout
SEVERAL = [removal.common_p_test, removal.between_sites_test]


def pearson(catches, size, p):
    expected = [size * p * (1 - p) ** i for i in range(len(catches))] + [size * (1 - p) ** len(catches)]
    return stats.chisquare([*catches, size - sum(catches)], expected).statistic


def test_seber_and_le_cren_example_3():
    pooled = removal.constant_p_test(REACH.catches[:4], REACH.population)
    assert pooled.p == 290 / 395
    assert pooled.expected == pytest.approx([215.8548, 57.3742, 15.2501, 4.0537, 1.4676], abs=0.01)
    assert (pooled.statistic, pooled.df, pooled.p_value) == pytest.approx((6.34707, 2, 0.0418554), rel=1e-5)
    whole = removal.constant_p_test(REACH.catches[:4], REACH.population, least_expected=0)
    assert (whole.statistic, whole.df, whole.p_value) == pytest.approx((8.018, 3, 0.046), abs=5e-4)


def test_pooling_costs_a_degree_of_freedom():
    reaches = simulate.removal(294, 290 / 395, 4, studies=40_000, seed=1)
    fit = removal.constant_p_test(reaches.catches, 294, groups=[0, 1, 2, 3, 3])
    assert fit.statistic.mean() == pytest.approx(2.02, abs=0.04)
    assert fit.rejects().mean() == pytest.approx(0.048, abs=0.004)
    assert np.mean(fit.statistic > stats.chi2.isf(0.05, 3)) == pytest.approx(0.019, abs=0.003)


def test_sites_with_unequal_passes_match_the_sums_done_longhand():
    a, b = [60, 25], [90, 55, 20]
    together = pearson(a, 100, 250 / 505) + pearson(b, 200, 250 / 505)
    apart = pearson(a, 100, 85 / 140) + pearson(b, 200, 165 / 365)
    common, between = (test([a, b], [100, 200]) for test in SEVERAL)
    assert (common.statistic, common.df) == pytest.approx((together, 4))
    assert (between.statistic, between.df) == pytest.approx((together - apart, 1))


def test_single_passes_give_the_contingency_table():
    table = stats.chi2_contingency([[60, 40], [90, 110], [30, 20]])
    for test in SEVERAL:
        fit = test([[60], [90], [30]], [100, 200, 50])
        assert (fit.statistic, fit.df) == pytest.approx((table.statistic, 2))


def test_each_test_has_its_size():
    sizes = [200, 300, 400]
    catches = simulate.calibrated_catch(0, 0.5, sizes, 3, studies=20_000, seed=1).catches
    for fit in (removal.constant_p_test(catches[:, 0], 200), *(test(catches, sizes) for test in SEVERAL)):
        assert fit.rejects().mean() == pytest.approx(0.05, abs=0.005)


def test_pooled_sites_raise_no_excess_of_false_alarms():
    sizes = [40, 60, 100]
    catches = simulate.calibrated_catch(0, 0.65, sizes, 4, seed=1).catches
    for test in SEVERAL:
        fit = test(catches, sizes)
        assert 0.035 < fit.rejects().mean() < 0.06
        alone = [test(study, sizes).p_value for study in catches[:10]]
        assert fit.p_value[:10] == pytest.approx(alone)


def test_the_focused_test_has_more_power_against_unlike_sites():
    catches = simulate.calibrated_catch(0, 0.5, [200] * 3, 3, site_sd=0.06, studies=2000, seed=1).catches
    common, between = (test(catches, 200).rejects().mean() for test in SEVERAL)
    assert between > common + 0.05 > 0.3


def test_a_negative_difference_is_no_evidence():
    same = removal.between_sites_test([[70, 10, 15]] * 2, 100)
    assert same.p_value == pytest.approx(1)
    catches = simulate.calibrated_catch(0, 0.65, [40, 60], 4, studies=500, seed=1).catches
    many = removal.between_sites_test(catches, [40, 60])
    assert many.statistic.min() == 0
    assert many.p_value.max() == 1
    assert "taken as 0" in many.notes[-1]


@pytest.mark.parametrize(
    ("test", "catches"),
    [
        *((removal.constant_p_test, catches) for catches in ([0, 0, 0], [50, 0, 0], [30])),
        *((test, [catches] * 2) for test in SEVERAL for catches in ([0, 0], [50, 0])),
        (removal.between_sites_test, [[30, 10]]),
    ],
)
def test_data_that_allow_no_test_say_why(test, catches):
    fit = test(catches, 50)
    assert np.isnan(fit.p_value)
    assert fit.notes


def test_a_site_that_caught_all_or_nothing_still_differs():
    assert removal.between_sites_test([[50, 0], [0, 0]], 50).p_value < 1e-9


@pytest.mark.parametrize(
    ("catches", "population", "message"),
    [
        ([[60, 25], [9, 5]], [100, 10], r"add up to 14.*Site 2"),
        ([[60, 25], [9]], [100, 0], "empty site"),
        ([[60, 25], [9, -1, 2]], 100, "Row 2, pass 2"),
        ([[60, 25], []], 100, "at least one catch"),
        ([[60, 25], [9, 5]], [100, 100, 100], "lengths differ"),
        ([60, 25], 100, "a list for each site"),
    ],
)
def test_impossible_counts_are_refused(catches, population, message):
    for test in SEVERAL:
        with pytest.raises(ValueError, match=message):
            test(catches, population)
