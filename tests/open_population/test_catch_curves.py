import numpy as np
import pytest
from scipy import optimize, stats

from capteach import datasets, simulate
from capteach.open_population import catch_curve_fit, chapman_robson, heincke, truncated_catch_curve

METHODS = (heincke, chapman_robson, truncated_catch_curve)
every_method = pytest.mark.parametrize("method", METHODS)


def test_the_rock_bass_agree_with_fsa():
    """FSA 0.10.0, chapmanRobson with zmethod = "original"."""
    result = chapman_robson(**datasets.rock_bass)
    assert (result.value, result.se) == pytest.approx((0.447488584474886, 0.0237859712533622), rel=1e-12)
    z = result.mortality_rate
    assert (z.value, z.se) == pytest.approx((0.804104251145929, 0.0531543643314931), rel=1e-12)
    assert z.interval() == pytest.approx((-np.log(result.upper), -np.log(result.lower)))


@pytest.mark.parametrize(
    ("method", "ages", "variance"),
    [(heincke, None, 0.00240), (chapman_robson, None, 0.00097), (truncated_catch_curve, 4, 0.00355)],
)
def test_mean_variance_and_coverage_in_a_steady_lake(method, ages, variance):
    result = method(**simulate.age_sample(0.6, 100, ages=ages, studies=20_000, seed=1))
    assert result.value.mean() == pytest.approx(0.6, abs=0.002)
    assert result.value.var() == pytest.approx(variance, rel=0.04)
    assert result.variance.mean() == pytest.approx(variance, rel=0.02)
    assert 0.94 < result.interval().covers(0.6).mean() < 0.97


def test_truncation_hurts_chapman_robson_more_than_heincke():
    lakes = simulate.age_sample(0.6, 100, ages=4, studies=20_000, seed=2)
    assert heincke(**lakes).value.mean() == pytest.approx(0.6 * (1 - 0.6**3) / (1 - 0.6**4), abs=0.0015)
    assert chapman_robson(**lakes).value.mean() == pytest.approx(0.476, abs=0.001)


def test_chapman_robson_and_its_variance_are_exactly_unbiased():
    totals = np.arange(150)
    catches = np.eye(150, dtype=int)  # one fish holds the whole total, and four are of age 0
    catches[:, 0] += 4
    chances, result = stats.nbinom.pmf(totals, 5, 0.4), chapman_robson(catches)
    assert chances @ result.value == pytest.approx(0.6)
    assert chances @ result.variance == pytest.approx(chances @ (result.value - 0.6) ** 2)


def test_the_truncated_estimate_solves_the_published_equation():
    for catches in simulate.age_sample(0.55, 80, ages=5, studies=20, seed=3).catches:
        mean = catches @ np.arange(5) / 80
        phi = optimize.brentq(lambda s, mean=mean: s / (1 - s) - 5 * s**5 / (1 - s**5) - mean, 0.01, 0.99)
        v = phi / (1 - phi) ** 2 - 25 * phi**5 / (1 - phi**5) ** 2
        result = truncated_catch_curve(catches)
        assert (result.value, result.variance) == pytest.approx((phi, phi**2 / (80 * v)))


def test_heincke_has_the_binomial_interval_and_needs_no_older_ages():
    assert heincke([118, 125]).interval() == pytest.approx(tuple(stats.binomtest(125, 243).proportion_ci()))
    assert heincke([118, 125]).value == heincke(**datasets.rock_bass).value


def test_the_fit_is_pearsons_test():
    phi = 196 / (243 + 196)
    expected = 243 * np.r_[(1 - phi) * phi ** np.arange(4), phi**4]
    by_scipy, fit = (
        stats.chisquare([118, 73, 36, 14, 2], expected, ddof=1),
        catch_curve_fit(**datasets.rock_bass),
    )
    assert (fit.statistic, fit.p_value) == pytest.approx(tuple(by_scipy))


@pytest.mark.parametrize(
    ("settings", "truncated", "low", "high"),
    [
        ({}, False, 0.03, 0.07),
        ({"ages": 4}, True, 0.03, 0.07),
        ({"recruitment_trend": 0.2}, False, 0.03, 0.07),
        ({"ages": 4}, False, 0.95, 1),
        ({"recruitment_cv": 0.5}, False, 0.8, 1),
    ],
)
def test_what_the_fit_can_find(settings, truncated, low, high):
    lakes = simulate.age_sample(0.6, 250, studies=2000, seed=4, **settings)
    assert low <= catch_curve_fit(**lakes, truncated=truncated).rejects().mean() <= high


@every_method
def test_empty_and_all_young_samples_say_so(method):
    empty, young = method([0, 0, 0]), method([20, 0, 0])
    assert np.isnan([empty.value, *empty.interval()]).all()
    assert "No animal" in repr(empty)
    assert young.value == young.lower == 0 < young.upper < 0.2
    assert "upper limit" in repr(young)
    assert young.mortality_rate.value == np.inf


def test_samples_too_small_or_too_flat():
    assert np.isnan(chapman_robson([0, 1]).value)
    assert "two animals" in repr(chapman_robson([0, 1]))
    assert np.isnan(chapman_robson([2, 0]).variance)
    assert "not certainty" in repr(heincke([0, 9]))
    for catches, ratio in (([10, 10, 10], 1), ([8, 12, 18], 1.5), ([20, 60, 180], 3)):
        flat = truncated_catch_curve(catches)
        assert flat.value == pytest.approx(ratio)
        assert 0 < flat.lower < ratio < flat.upper
        assert "do not fall" in repr(flat)


@every_method
def test_many_studies_match_one_at_a_time(method):
    catches = simulate.stream(5).randint(0, 4, (25, 3)) * np.array([[1]] * 20 + [[10**8]] * 5)
    together = method(catches)
    alone = [(each.value, each.variance, *each.interval()) for each in map(method, catches)]
    np.testing.assert_allclose(np.transpose(alone), [together.value, together.variance, *together.interval()])


@pytest.mark.parametrize("method", [*METHODS, catch_curve_fit])
@pytest.mark.parametrize(
    ("catches", "message"),
    [
        (5, "two or more"),
        ([5], "two or more"),
        ([5, -1], "negative"),
        ([5, 1.5], "whole"),
        ([5, None], "blank"),
    ],
)
def test_impossible_catches(method, catches, message):
    with pytest.raises(ValueError, match=message):
        method(catches)


def test_the_simulator_breaks_each_assumption():
    def shares(**settings):
        return simulate.age_sample(0.6, 1000, ages=2, seed=6, **settings).catches

    assert shares(recruitment_trend=0.2)[:, 1].mean() == pytest.approx(1000 / 3, abs=1)
    assert shares(youngest_catchability=0.6)[:, 1].mean() == pytest.approx(500, abs=1)
    uneven = shares(recruitment_cv=0.5)
    assert np.log(uneven[:, 1] / uneven[:, 0]).var() == pytest.approx(2 * np.log(1.25), rel=0.06)
    assert (simulate.age_sample(0, 7, studies=3).catches[:, 0] == 7).all()
    assert (simulate.age_sample(0.9, 7, studies=3, recruitment_cv=1).catches.sum(axis=1) == 7).all()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"recruitment_trend": -0.5}, "Set ages"),
        ({"recruitment_trend": -1}, "above -1"),
        ({"recruitment_cv": -1}, "from 0"),
        ({"ages": 1}, "at least 2"),
        ({"ages": 5000}, "up to 1,000"),
    ],
)
def test_impossible_lakes(settings, message):
    with pytest.raises(ValueError, match=message):
        simulate.age_sample(0.6, 100, **settings)
