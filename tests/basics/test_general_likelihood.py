import math
from functools import partial

import numpy as np
import pytest
from scipy import special, stats

from capteach import basics, datasets, simulate, single
from capteach.core.randomness import stream


def two_sample(n1, n2, m):
    return partial(single.log_likelihood, marked=n1, caught=n2, recaptured=m)


def test_two_sample_likelihoods_match_scipy():
    sizes = np.array([1098, 5000, 10**6])
    assert two_sample(330, 795, 27)(sizes) == pytest.approx(stats.hypergeom.logpmf(27, sizes, 330, 795))
    both = stats.binom.logpmf(27, 330, 0.1) + stats.binom.logpmf(768, sizes - 330, 0.1)
    assert single.joint_log_likelihood(sizes, 0.1, **datasets.carp) == pytest.approx(both)
    assert (
        single.log_likelihood(1097, **datasets.carp)
        == single.joint_log_likelihood(1097, 0.1, **datasets.carp)
        == -np.inf
    )


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_an_exponential_rate_has_its_textbook_variance_in_any_unit(unit):
    fit = basics.maximum_likelihood(lambda rate: 50 * math.log(rate) - rate * 100 * unit, start=3 / unit)
    assert (fit.value * unit, fit.variance * unit**2, fit.cv) == pytest.approx(
        (0.5, 0.005, 50**-0.5), rel=1e-5
    )
    # The estimate is 50 over a gamma total and the limits are multiples of it, so coverage is exact.
    for method, coverage in (("wald", 0.952), ("likelihood", 0.950)):
        lower, upper = np.array(fit.interval(method=method)) / fit.value
        assert stats.gamma.cdf(50 * upper, 50) - stats.gamma.cdf(50 * lower, 50) == pytest.approx(
            coverage, abs=0.002
        )


def test_a_line_needs_the_matrix_inverse():
    x = np.linspace(0, 1, 20)
    y = 1 + 2 * x + stream(1).normal(size=20)
    fit = basics.maximum_likelihood(lambda a, b: -np.sum((y - a - b * x) ** 2) / 2, start=[0, 0])
    assert fit.value == pytest.approx(np.polyfit(x, y, 1)[::-1], abs=1e-5)
    assert (fit.variance[1], 1 / fit.information[1, 1]) == pytest.approx((0.543, 0.146), abs=0.0005)


def test_the_joint_fit_agrees_with_the_large_sample_variance():
    fit = basics.maximum_likelihood(partial(single.joint_log_likelihood, **datasets.carp), start=[5000, 0.2])
    assert fit.value == pytest.approx([9716.7, 27 / 330], rel=0.002)
    assert fit.variance[0] == pytest.approx(330 * 795 * 303 * 768 / 27**3, rel=0.01)


@pytest.mark.parametrize(
    ("log_likelihood", "start"),
    [
        (lambda a, b: -((a + b - 3) ** 2), [1, 1]),
        (lambda n, p: 40 * np.log(n * p) - n * p, [100, 0.2]),
        (lambda a, b: -(a**2), [1, 1]),
        (lambda a: 0.0, 1),
        (two_sample(0, 20, 0), 50),
        (partial(single.joint_log_likelihood, marked=30, caught=40, recaptured=0), [500, 0.1]),
    ],
)
def test_parameters_that_cannot_be_identified_get_no_estimate(log_likelihood, start):
    fit = basics.maximum_likelihood(log_likelihood, start)
    assert np.isnan(fit.value).all()
    assert "no single peak" in repr(fit)


def test_a_peak_at_an_edge_has_an_interval_but_no_standard_error():
    fit = basics.maximum_likelihood(lambda p: 20 * np.log(1 - p), 0.5, bounds=(0, 1))
    assert (fit.value, *fit.interval()) == pytest.approx((0, 0, 1 - np.exp(-1.92073 / 20)), abs=1e-6)
    assert np.isnan(fit.se)
    assert "edge" in fit.notes[0]


def by_factorials(size):
    return (
        special.gammaln(size - 49)
        + special.gammaln(size - 199)
        - special.gammaln(size - 249)
        - special.gammaln(size + 1)
    )


@pytest.mark.parametrize("log_likelihood", [two_sample(50, 200, 0), by_factorials])
def test_no_recaptures_give_a_lower_limit_only(log_likelihood):
    sizes = np.arange(250, 9000)
    lower = sizes[np.argmax(stats.hypergeom.logpmf(0, sizes, 50, 200) > -1.92073)]
    for fit in (
        basics.integer_maximum_likelihood(log_likelihood, 250),
        basics.maximum_likelihood(log_likelihood, 1000, bounds=(250, np.inf)),
    ):
        assert fit.value == fit.upper == np.inf
        assert fit.lower == pytest.approx(lower, abs=1.5)
        assert "rises for ever" in fit.notes[0]


def test_the_integer_search_matches_the_formula_and_a_full_list():
    random, sizes = stream(1), np.arange(40_000)
    for _ in range(25):
        n1, n2 = random.randint(1, 40, 2)
        m = random.randint(1, min(n1, n2) + 1)
        fit = basics.integer_maximum_likelihood(two_sample(n1, n2, m), n1 + n2 - m)
        heights = two_sample(n1, n2, m)(sizes)
        kept = sizes[heights >= heights.max() - 1.9207294]
        assert (fit.value, *fit.interval()) == (n1 * n2 // m, kept[0], kept[-1])


def test_the_integer_search_copes_with_huge_and_with_empty_studies():
    huge = basics.integer_maximum_likelihood(two_sample(10**5, 10**5, 100), 199_900)
    assert (huge.value, huge.se) == pytest.approx((1e8, 1e7), rel=0.01)
    empty = basics.integer_maximum_likelihood(two_sample(0, 5, 0), 5)
    assert np.isnan([empty.value, empty.lower]).all()


@pytest.mark.parametrize("plan", [(1000, 100, 100), (500, 150, 100)])
def test_the_likelihood_interval_covers(plan):
    size, n1, n2 = plan
    outcomes, covered = simulate.every_outcome(*plan), 0
    for m, chance in zip(outcomes.recaptured, outcomes.chances, strict=True):
        if chance > 1e-4:
            peak = single.integer_mle(n1, n2, m).value
            covered += chance * basics.likelihood_interval(two_sample(n1, n2, m), peak, whole=True).covers(
                size
            )
    assert 0.93 < covered < 0.97


def removal(size, p):
    return size * p, size * (1 - p) * p


def test_moment_estimates_solve_the_two_catch_equations():
    assert basics.moment_estimates(removal, [100, 40], [300, 0.5]).value == pytest.approx([10_000 / 60, 0.6])
    outside = basics.moment_estimates(lambda p: 10 * p, 12, 0.5, bounds=(0, 1))
    assert (outside.value, outside.notes) == (
        pytest.approx(1.2),
        ("The solution is outside the possible values.",),
    )


@pytest.mark.parametrize(
    "problem",
    [
        (lambda size: 600 / size, 0, 100),
        (removal, [50, 50], [300, 0.5]),
        (lambda a, b: (a * b, 2 * a * b), [3, 6], [1, 1]),
    ],
)
def test_moment_equations_with_no_single_solution_say_so(problem):
    fit = basics.moment_estimates(*problem)
    assert np.isnan(fit.value).all()
    assert "No single solution" in fit.notes[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: basics.maximum_likelihood(np.log, -1), "cannot begin at -1"),
        (lambda: basics.maximum_likelihood(lambda a: a * np.ones(3), 1), "one number"),
        (lambda: basics.maximum_likelihood(np.log, 1, bounds=(2, 0)), "least, greatest"),
        (lambda: basics.maximum_likelihood(two_sample(5, 5, 9), 50), "more recaptures"),
        (lambda: basics.integer_maximum_likelihood(two_sample(5, 5, 1), 3), "cannot begin at 3"),
        (lambda: basics.moment_estimates(removal, [1, 2, 3], [9, 0.5]), "equally many"),
        (lambda: basics.covariance_from_information([[1, 2], [0, 1]]), "symmetric"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
