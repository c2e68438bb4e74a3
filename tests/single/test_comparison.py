from functools import partial

import numpy as np
import pytest
from scipy import optimize, stats

from capteach import simulate, single
from capteach.core.randomness import stream

z_test, chapman_test, conditional = (
    single.equal_size_z_test,
    single.equal_size_chapman_test,
    single.equal_size_conditional_test,
)


def study(marked, caught, recaptured):
    return {"marked": marked, "caught": caught, "recaptured": recaptured}


def exact_share(holds, first_plan, second_plan):
    first, second = simulate.every_outcome(*first_plan), simulate.every_outcome(*second_plan)
    outcome = holds({**first, "recaptured": first.recaptured[:, None]}, second)
    return first.chances @ outcome @ second.chances


def rejection_rate(test, *plans):
    return exact_share(lambda first, second: test(first, second).rejects(), *plans)


@pytest.mark.parametrize(
    ("first", "second", "sizes"),
    [
        ((5000, 200, 200), (5000, 200, 200), (0.000, 0.086, 0.054, 0.066, 0.022)),
        ((2000, 200, 200), (2000, 200, 200), (0.016, 0.061, 0.053, 0.055, 0.019)),
        ((2000, 200, 200), (2000, 200, 400), (0.034, 0.057, 0.053, 0.053, 0.018)),
        ((2000, 100, 150), (2000, 400, 400), (0.104, 0.056, 0.072, 0.058, 0.021)),
        ((2000, 600, 600), (2000, 600, 600), (0.046, 0.049, 0.051, 0.050, 0.004)),
    ],
)
def test_exact_sizes(first, second, sizes):
    versions = [partial(chapman_test, variance=name) for name in ("expected", "observed", "average")]
    found = [rejection_rate(test, first, second) for test in (z_test, *versions, conditional)]
    assert found == pytest.approx(sizes, abs=0.001)
    assert rejection_rate(partial(conditional, method="normal"), first, second) == pytest.approx(
        sizes[-1], abs=0.0035
    )


@pytest.mark.parametrize("sample", [130, 160, 180, 190, 240, 290, 300, 600])
def test_the_automatic_variance_keeps_the_size_near_five_in_a_hundred(sample):
    assert 0.045 < rejection_rate(chapman_test, (2000, 130, 130), (2000, sample, sample)) < 0.07


def test_a_larger_first_population_shows_in_the_lower_tail():
    plans = (4000, 200, 400), (2000, 200, 400)
    assert rejection_rate(partial(conditional, alternative="first larger"), *plans) > 0.8
    assert rejection_rate(partial(conditional, alternative="second larger"), *plans) < 1e-4
    assert exact_share(lambda a, b: single.size_ratio(a, b).interval().covers(0.5), *plans) > 0.95


def test_random_studies_agree_with_scipy_and_with_themselves_reversed():
    random = stream(1)
    for _ in range(25):
        n1, n2, m = random.randint(60, 200, 2), random.randint(60, 200, 2), random.randint(1, 30, 2)
        a, b = map(study, n1, n2, m)
        effort = n1 * n2
        peer = stats.binomtest(int(m[0]), int(m.sum()), effort[0] / effort.sum(), alternative="less")
        assert conditional(a, b, alternative="first larger").p_value == pytest.approx(peer.pvalue)
        shares = np.array(stats.binomtest(int(m[0]), int(m.sum())).proportion_ci(0.9))
        limits = shares / (1 - shares) * effort[1] / effort[0]
        assert tuple(single.size_ratio(a, b).interval(0.9)) == pytest.approx(limits)
        assert single.size_ratio(a, b).interval().covers(1) != conditional(a, b).rejects()
        least = optimize.minimize_scalar(
            lambda x, m, e, v: np.sum((m - e * x / 1000) ** 2 / v),
            args=(m, effort, m * (n1 - m) * (n2 - m) / effort),
        )
        test = chapman_test(a, b, variance="observed")
        assert (test.statistic, test.common_size) == pytest.approx((least.fun, 1000 / least.x), rel=1e-5)
        for method in (z_test, chapman_test, conditional):
            assert method(a, b).p_value == pytest.approx(method(b, a).p_value)


@pytest.mark.parametrize("counts", [(330, 795, 27), (10**9, 10**9, 10**8)])
def test_identical_studies_do_not_differ(counts):
    for test in (z_test, chapman_test, conditional):
        assert test(study(*counts), study(*counts)).p_value == pytest.approx(1)


@pytest.mark.parametrize("recaptured", [0, 40])
def test_a_study_with_no_variance_is_left_to_the_conditional_test(recaptured):
    a, b = study(50, 40, recaptured), study(50, 40, 12)
    for test in (z_test(a, b), chapman_test(a, b)):
        assert np.isnan(test.p_value)
        assert "conditional" in test.notes[0]
    assert conditional(a, b).rejects()


def test_a_common_size_below_a_sample_falls_back_to_the_observed_variances():
    a, b = study(900, 3, 2), study(500, 500, 450)
    test = chapman_test(a, b, variance="expected")
    assert test.statistic == chapman_test(a, b, variance="observed").statistic
    assert "observed variances" in test.notes[0]


def test_no_recaptures_leave_one_limit_of_the_ratio_or_none():
    none, some = study(50, 50, 0), study(50, 50, 9)
    low, high = single.size_ratio(none, some), single.size_ratio(some, none)
    assert (low.value, low.lower, high.value, high.upper) == (0, 0, np.inf, np.inf)
    assert low.upper == pytest.approx(1 / high.lower)
    assert "upper limit" in low.notes[0]
    assert "lower limit" in high.notes[0]
    for pair in ((none, none), (study(0, 50, 0), some)):
        ratio, test = single.size_ratio(*pair), conditional(*pair)
        assert np.isnan([ratio.value, test.p_value]).all()
        assert tuple(ratio.interval()) == (0, np.inf)
        assert "nothing can be compared" in test.notes[0]


@pytest.mark.parametrize(
    ("second", "options", "message"),
    [
        ((50, 50, 5), {}, "second study must hold"),
        (study(50, 50, 60), {}, "In the second study: There are more recaptures"),
        (study(50, 50, [1, 2, 3]), {}, "lengths differ"),
        (study(50, 50, 5), {"alternative": "less"}, "first larger"),
        (study(50, 50, 5), {"method": "z"}, "exact, normal"),
    ],
)
def test_bad_input_is_named(second, options, message):
    with pytest.raises(ValueError, match=message):
        conditional(study(50, 50, [4, 5]), second, **options)
