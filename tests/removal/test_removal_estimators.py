from fractions import Fraction
from itertools import product
from math import factorial, perm

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from capteach import datasets, removal, simulate

INF = np.inf
ESTIMATORS = [removal.mle, removal.zippin, removal.carle_strub]
every_estimator = pytest.mark.parametrize("estimator", ESTIMATORS)


@pytest.mark.parametrize(
    ("catches", "exact", "conditional", "carle_strub", "profile", "integrated"),
    [
        ((79, 28), 120, (122.37, 8.80), 120, (110, 147), (111, 149)),
        ((77, 50, 37), 238, (243.07, 36.45), 233, (195, 370), (196, 377)),
        ((27, 20), 87, (104.14, 75.55), 75, (53, INF), (54, INF)),
        ((10, 10), 60, (INF, INF), 33, (22, INF), (22, INF)),
        ((10, 12), INF, (INF, INF), 43, (26, INF), (27, INF)),
        ((5, 7, 8), INF, (INF, INF), 44, (26, INF), (27, INF)),
        ((3, 0), 3, (3, 0), 3, (3, 3), (3, 20)),
        ((1, 0), 1, (1, 0), 1, (1, INF), (1, INF)),
    ],
)
def test_known_values(catches, exact, conditional, carle_strub, profile, integrated):
    assert (removal.mle(catches).value, removal.carle_strub(catches).value) == (exact, carle_strub)
    for estimator in (removal.zippin, *([removal.two_catch] if len(catches) == 2 else [])):
        result = estimator(catches)
        assert (result.value, result.se) == pytest.approx(conditional, abs=0.005)
        assert result.interval(method="profile") == profile
        assert result.interval(method="integrated") == integrated


@pytest.mark.parametrize("estimator", [removal.two_catch, *ESTIMATORS])
def test_the_default_is_widened_only_below_a_catch_of_80(estimator):
    assert estimator([3, 0]).interval() == (3, 20)
    small, large = estimator([55, 24]), estimator([56, 24])
    profile, integrated = small.interval(method="profile"), small.interval(method="integrated")
    assert small.interval() == (profile.lower, integrated.upper) != profile
    assert large.interval() == large.interval(method="profile") != large.interval(method="integrated")
    together = estimator([[55, 24], [56, 24]])
    assert together.upper.tolist() == [small.upper, large.upper]


@pytest.mark.parametrize(
    ("estimator", "catches", "value", "se", "p"),
    [
        (removal.two_catch, [79, 28], 122.372549019608, 8.79704187517431, 0.645569620253165),
        (removal.two_catch, [72, 56], 324, 178.19090885901, 0.222222222222222),
        (removal.zippin, [72, 56, 46], 353.347990367947, 104.501839066398, 0.202315237181043),
        (removal.carle_strub, [38, 26, 12], 91, 9.68704177801928, 0.444444444444444),
        (removal.carle_strub, [5, 7, 8], 44, 48.7040210555817, 0.173913043478261),
        (removal.carle_strub, [10, 0, 0], 10, 0, 1),
        (removal.mle, [124, 61, 35, 14], 249, 6.1636015346186, 0.501070663811563),
        (removal.mle, datasets.darters.catches, 900, 48.3761221634214, 0.17484904174324),
    ],
)
def test_agrees_with_the_r_package_fsa(estimator, catches, value, se, p):
    result = estimator(catches)
    assert (result.value, result.se, result.p) == pytest.approx((value, se, p), rel=1e-9)
    assert result.interval(method="wald") == pytest.approx(
        (value - 1.959964 * se, value + 1.959964 * se), rel=1e-6
    )


def test_what_fsa_calls_zippin_is_an_approximate_search_for_the_exact_peak():
    assert removal.mle([72, 56, 46, 30, 24]).value == 301
    assert removal.mle(datasets.darters.catches).value == 900  # FSA: 901
    assert removal.zippin([5, 7, 8]).value == INF  # FSA: no estimate


def test_robson_and_regier_subtract_a_different_bias_than_seber_and_le_cren():
    cowx = removal.two_catch([72, 56])
    assert cowx.value - (1 - cowx.p) / cowx.p == pytest.approx(320.5)


def test_the_peaks_match_whole_number_arithmetic():
    for catches in [*product(range(7), repeat=2), *product(range(4), repeat=3)]:
        k, caught, earlier = len(catches), sum(catches), sum(np.cumsum(catches).tolist()) - sum(catches)
        if not caught:
            continue
        trials = {n: k * n - earlier for n in range(caught, 120)}
        profile = {
            n: perm(n, caught) * Fraction((m - caught) ** (m - caught), m**m) for n, m in trials.items()
        }
        averaged = {
            n: perm(n, caught) * Fraction(factorial(m - caught), factorial(m + 1)) for n, m in trials.items()
        }
        best = max(profile, key=profile.get)
        assert removal.mle(catches).value == (INF if best == 119 else best), catches
        assert removal.carle_strub(catches).value == max(averaged, key=averaged.get), catches


@pytest.mark.parametrize(
    "catches",
    [
        (5_000_000, 3_000_000, 1_800_000),
        (2_000_000, 1_900_000),
        (3_000_000, 2_997_000, 2_994_100),
        (10**6, 10**6),
        (10**9, 9 * 10**8),
    ],
)
def test_the_peak_is_right_to_the_animal_for_huge_catches(catches):
    k, caught, earlier = len(catches), sum(catches), sum(np.cumsum(catches).tolist()) - sum(catches)

    def height(size):
        trials = mpmath.mpf(k * size - earlier)
        arrangements = mpmath.loggamma(size + 1) - mpmath.loggamma(size - caught + 1)
        return arrangements + (trials - caught) * mpmath.log(trials - caught) - trials * mpmath.log(trials)

    result = removal.mle(catches)
    best = int(result.value)
    with mpmath.workdps(80):
        assert height(best - 1) < height(best) > height(best + 1)
        assert float(height(best) - height(int(result.interval(method="profile").lower))) == pytest.approx(
            1.9207, abs=0.003
        )


def every_outcome(size, p, passes):
    """One set of catches for each pair of totals, with the chance of that pair."""
    found = {(0, 0): (1.0, ())}
    for _ in range(passes):
        following = {}
        for (caught, earlier), (chance, catches) in found.items():
            chances = chance * np.exp(stats.binom.logpmf(np.arange(size - caught + 1), size - caught, p))
            for catch in np.flatnonzero(chances > 1e-10).tolist():
                key = caught + catch, earlier + caught
                following[key] = following.get(key, (0,))[0] + chances[catch], (*catches, catch)
        found = following
    chances, catches = zip(*found.values(), strict=True)
    return simulate.Studies(
        {"catches": np.array(catches)}, truth=size, count=len(catches), chances=np.array(chances)
    )


@pytest.mark.parametrize(
    ("design", "coverages"),
    [
        ((10, 0.1, 3), (10.4, 83.2, 93.3)),
        ((20, 0.5, 3), (60.4, 91.1, 93.8)),
        ((50, 0.3, 3), (39.9, 93.3, 94.3)),
        ((1000, 0.5, 2), (48.1, 95.0, 94.84)),
    ],
)
def test_exact_coverage_of_the_likelihood_intervals(design, coverages):
    outcomes = every_outcome(*design)
    found = [
        100 * simulate.score(removal.mle, outcomes, method=name).coverage
        for name in ("fixed-p", "profile", "integrated")
    ]
    assert found == pytest.approx(coverages, abs=0.06)


def test_exact_coverage_of_the_normal_intervals():
    outcomes = every_outcome(100, 0.5, 3)
    cases = [(removal.zippin, "wald"), (removal.carle_strub, "wald"), (removal.zippin, "log-normal")]
    found = [100 * simulate.score(estimator, outcomes, method=name).coverage for estimator, name in cases]
    assert found == pytest.approx([92.3, 87.9, 94.9], abs=0.06)


def test_the_bias_and_both_variances_of_two_catches():
    outcomes = every_outcome(1000, 0.65, 2)
    results, at_truth = removal.two_catch(**outcomes), removal.two_catch([6500, 2275])
    record = simulate.score(removal.two_catch, outcomes)
    second_order = (
        at_truth.second_order_variance - 0.9 * at_truth.variance
    )  # that study is ten times the size
    assert (record.bias, record.sd**2) == pytest.approx((at_truth.bias, second_order), rel=0.015)
    assert record.sd**2 == pytest.approx(second_order, rel=0.003)
    assert outcomes.chances @ results.p - 0.65 == pytest.approx(10 * at_truth.p_bias, rel=0.01)
    assert simulate.score(
        removal.two_catch, every_outcome(122, 0.65, 2), method="two-se"
    ).coverage == pytest.approx(0.924, abs=0.001)


def test_the_validity_rule():
    assert removal.two_catch([79, 28]).valid
    assert "quarter of the estimate" in removal.two_catch([27, 20]).notes[0]


def test_zippins_variances_against_simulation():
    # The formula is for large samples: at N = 400 the true variance is 2% above it.
    result = removal.zippin(**simulate.removal(4000, 0.6, 4, studies=100_000, seed=1))
    assert result.value.var() == pytest.approx(removal.forecast_variance(4000, 0.6, 4), rel=0.02)
    assert removal.forecast_variance(400, 0.6, 4) == pytest.approx(17.18, abs=0.005)
    assert result.p.var() == pytest.approx(np.mean(result.p_se**2), rel=0.02)


def test_a_tiny_capture_probability_keeps_its_digits():
    catches = [10**9, 10**9 - 1000]
    general, closed = removal.zippin(catches), 1e18 * (1e9 - 1000) ** 2 * (2e9 - 1000) / 1000**4
    assert (general.value, general.variance) == pytest.approx((1e15, closed), rel=1e-8)


def test_zhao_and_zhangs_figure_1():
    assert removal.known_p_interval([500, 250], 0.5) == (965, 1036)
    assert removal.known_p_interval([500, 250, 125, 63, 31], 0.5) == (990, 1011)
    assert removal.mle([500, 250]).interval(method="profile") == (911, 1131)


def test_the_log_likelihood_is_the_chain_of_binomials():
    chain = stats.binom.logpmf([9, 4, 3], [30, 21, 17], 0.3).sum()
    assert removal.log_likelihood(30, [9, 4, 3], 0.3) - special.gammaln([10, 5, 4]).sum() == pytest.approx(
        chain
    )
    assert removal.log_likelihood(15, [9, 4, 3]) == -INF


@every_estimator
def test_catches_that_do_not_fall(estimator):
    result = estimator([20, 18, 31])
    assert "no depletion" in result.notes[0]
    assert (result.lower >= 69, result.upper) == (True, INF)
    assert ("rests on its prior" in repr(result)) == (estimator is removal.carle_strub)


@every_estimator
def test_nothing_caught(estimator):
    result = estimator([0, 0, 0])
    assert (np.isnan(result.value), result.interval(), len(result.notes)) == (True, (0, INF), 1)


@every_estimator
def test_boundary_cases_are_ordinary(estimator):
    assert estimator([7, 3, 0]).se > 0
    assert estimator([7, 3, 0]).lower == 10
    assert "not certainty" in estimator([10, 0, 0]).notes[0]
    assert estimator([9, 2, 1]).lower == 12


@every_estimator
@pytest.mark.parametrize(
    ("catches", "message"),
    [
        ([12.5, 6, 2], r"12\.5.*Pass 1 of 3"),
        ([30, None, 6], r"missing.*Pass 2 of 3"),
        ([30, "", 6], r"missing.*Pass 2 of 3"),
        ([[3, 1], [4, -1]], "Row 2, pass 2"),
        ([5], "it has 1"),
    ],
)
def test_an_error_names_the_pass(estimator, catches, message):
    with pytest.raises(ValueError, match=message):
        estimator(catches)


@every_estimator
def test_a_thousand_passes(estimator):
    result = estimator(simulate.removal(50_000, 0.002, 1000, studies=1, seed=1).catches[0])
    assert result.interval(0.999).covers(50_000)
    assert result.value == pytest.approx(50_000, rel=0.02)


@every_estimator
@given(
    st.lists(
        st.lists(st.integers(0, 8) | st.integers(0, 3000), min_size=3, max_size=3), min_size=2, max_size=2
    )
)
def test_arrays_agree_with_single_calls_and_limits_nest(estimator, batch):
    together, alone = estimator(batch), estimator(batch[0])
    np.testing.assert_allclose(
        [together.value[0], *np.transpose(together.interval())[0]], [alone.value, *alone.interval()]
    )
    for method in ("profile", "integrated"):
        inner, outer = alone.interval(0.8, method), alone.interval(0.95, method)
        assert alone.seen <= outer.lower <= inner.lower <= inner.upper <= outer.upper


@pytest.mark.parametrize(
    ("settings", "means"),
    [
        ({"passes": 2, "heterogeneity": 0.6}, [500, 160]),
        ({"passes": 2, "wariness": 0.2}, [500, 200]),
        ({"effort": [2, 1]}, [750, 125]),
    ],
)
def test_the_simulator_breaks_each_assumption(settings, means):
    assert simulate.removal(1000, 0.5, seed=1, **settings).catches.mean(axis=0) == pytest.approx(
        means, abs=0.6
    )
    with pytest.raises(ValueError, match="how many passes"):
        simulate.removal(1000, [0.5] * 3, **settings)
