import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

from capteach import open_population
from capteach.textbook import tables


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(700):
        yield


def close(value, rel):
    return pytest.approx(float(value), rel=rel, abs=0)


def weighted_mean(ratio, first, last):
    weights = {k: ratio ** (k - first) for k in range(first, last + 1)}
    return sum(k * weight for k, weight in weights.items()) / sum(weights.values())


@pytest.mark.parametrize(("m", "level"), [(1, 0.95), (2, 0.95), (20, 0.95), (50, 0.8), (400, 0.99)])
def test_a1_is_the_shortest_of_the_intervals_with_its_level(m, level):
    alpha = 1 - level
    tail = alpha * np.geomspace(1e-6, 0.99, 5000)
    widths = 1 / stats.gamma.ppf(alpha - tail, m) - 1 / stats.gamma.isf(tail, m + 1)
    limits = tables.a1(m, level)
    assert widths.min() * (1 - 1e-6) < limits.width <= widths.min()
    assert stats.poisson.sf(m - 1, 1 / limits.upper) + stats.poisson.cdf(m, 1 / limits.lower) == close(
        alpha, 1e-9
    )


def test_a1_with_no_recaptures_has_no_upper_limit_and_keeps_the_coverage():
    assert tables.a1(0) == (tables.a1(1).lower, np.inf)
    m, mean = np.arange(120), np.linspace(0.02, 50, 1000)[:, None]
    assert np.sum(stats.poisson.pmf(m, mean) * tables.a1(m).covers(1 / mean), axis=1).min() >= 0.95


@pytest.mark.parametrize("plan", [(0.5, 0.8, 0.25, 0.05), (0.65, 0.85, 0.6, 0.02), (0.9, 0.99, 0.05, 0.1)])
def test_a2_is_the_first_number_at_which_the_normal_test_has_its_power(plan):
    rho, power, p0, alpha = plan
    tags, p = np.arange(1, 30_000), p0 / (p0 + rho * (1 - p0))
    critical = stats.norm.isf(alpha, tags * p0, np.sqrt(tags * p0 * (1 - p0)))
    assert (
        tables.a2(*plan) == tags[stats.norm.sf(critical, tags * p, np.sqrt(tags * p * (1 - p))) >= power][0]
    )


@pytest.mark.parametrize("a", [1e-300, 1e-9, 0.02, 0.05, 0.3229, 0.9, 0.999, 1 - 1e-9, 1 - 1e-14])
def test_a3_is_the_root_that_lamberts_function_gives(a):
    inverse = 1 / mpmath.mpf(a)
    root = inverse + mpmath.lambertw(-inverse * mpmath.exp(-inverse)).real
    # Next to 1, a change in the last bit of a itself moves the root by 2e-16.
    assert tables.a3(a) == pytest.approx(float(root), rel=1e-14, abs=5e-16)


@pytest.mark.parametrize("share", [0, 1e-300, 1e-17, 1e-9, 0.001, 0.3, 0.999, 1 - 1e-12, 1])
@pytest.mark.parametrize("last", [1, 2, 26, 300])
def test_a4_and_a_k_are_their_sums(share, last):
    assert tables.a4(share, last) == close(weighted_mean(1 - mpmath.mpf(share), 1, last), 1e-13)
    assert tables.a_k(share, last) == close(weighted_mean(mpmath.mpf(share), 0, last), 1e-13)


@pytest.mark.parametrize("size", [1e-300, 1e-9, 1e-3, 0.0999, 0.1, 0.5, 8.9, 710, 1e300])
@pytest.mark.parametrize("sign", [1, -1])
def test_a5_keeps_its_digits(size, sign):
    x = mpmath.mpf(sign * size)
    assert tables.a5(sign * size) == close(1 / x - 1 / mpmath.expm1(x), 1e-14)


def test_a5_is_the_mean_of_an_exponential_time_that_is_cut_off():
    assert tables.a5(2.3) == close(stats.truncexpon(2.3).mean() / 2.3, 1e-12)


def test_a_k_read_backwards_is_the_truncated_catch_curve():
    catches = [90, 41, 30, 9]
    mean = np.average(range(4), weights=catches)
    root = optimize.brentq(lambda phi: tables.a_k(phi, 3) - mean, 0, 1)
    assert root == close(open_population.truncated_catch_curve(catches).value, 1e-10)


def test_the_ends():
    assert tables.a2([1, 0.5, 0.5], 0.8, [0.5, 0, 1]).tolist() == [np.inf] * 3
    assert tables.a3([0, 1]).tolist() == [np.inf, 0]
    assert tables.a5(0) == 0.5


@pytest.mark.parametrize("function", [tables.a4, tables.a_k])
def test_a_column_and_a_row_give_a_table_and_numbers_give_a_number(function):
    shares, lengths = [0, 0.4, 1], [7, 2, 7, 1]
    cells = [[function(share, length) for length in lengths] for share in shares]
    assert type(cells[0][0]) is float
    np.testing.assert_allclose(function(np.c_[shares], lengths), cells, rtol=1e-14)
    assert function([], 3).shape == (0,)


@pytest.mark.parametrize(
    ("function", "given", "cause"),
    [
        (tables.a1, (2.5,), "recaptured is 2.5"),
        (tables.a1, (3, 95), "write 0.95"),
        (tables.a2, (0.5, 80, 0.25), "power is 80"),
        (tables.a3, (1.2,), "share_new is 1.2"),
        (tables.a4, (11, 0.3), "chance is 11"),
        (tables.a4, (0.3, [4, 0]), "occasions is 0.*Entry 2"),
        (tables.a4, ([0.1, 0.2], [2, 3, 4]), "chance has 2, occasions has 3"),
        (tables.a5, ("two",), "x must be a number"),
        (tables.a5, (np.nan,), "x is missing"),
        (tables.a_k, (1.1, 3), "survival is 1.1"),
        (tables.a_k, (0.5, 10**6), "oldest is 1000000"),
        (tables.a_k, ([0.1, 0.2], [2, 3, 4]), "survival has 2, oldest has 3"),
    ],
)
def test_bad_input_is_refused(function, given, cause):
    with pytest.raises(ValueError, match=cause):
        function(*given)
