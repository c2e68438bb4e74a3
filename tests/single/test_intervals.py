from fractions import Fraction
from itertools import product
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from capteach import datasets, simulate, single

METHODS = single.chapman(**datasets.carp).methods


@pytest.mark.parametrize(
    ("counts", "limits"),
    [
        ((330, 795, 27), (6856, 14483)),
        ((1000, 500, 20), (16453, 40511)),
        ((100, 50, 5), (472, 2969)),
        ((100, 50, 0), (1431, np.inf)),
        ((20, 20, 20), (20, 21)),
        ((20, 20, 1), (89, 15818)),
        # From the R package FSA, less one at the top: it reports the first size rejected.
        ((948, 421, 167), (2154, 2682)),
        ((124, 142, 104), (164, 178)),
        ((20, 15, 1), (69, 11866)),
        ((20, 15, 15), (20, 23)),
    ],
)
def test_known_exact_limits(counts, limits):
    assert single.chapman(*counts).interval() == limits


@pytest.mark.parametrize(("method", "weight"), [("exact", 1), ("mid-p", Fraction(1, 2))])
@pytest.mark.parametrize("level", ["0.8", "0.9"])
def test_exact_limits_match_brute_force_with_ties(method, weight, level):
    tail = (1 - Fraction(level)) / 2
    for n1, n2 in product(range(1, 6), repeat=2):
        for m in range(1, min(n1, n2) + 1):
            kept = []
            for size in range(n1 + n2 - m, 520):
                ways = [comb(n1, k) * comb(size - n1, n2 - k) for k in range(min(n1, n2) + 1)]
                if min(sum(ways[:m]), sum(ways[m + 1 :])) + weight * ways[m] > tail * comb(size, n2):
                    kept.append(size)
            assert single.chapman(n1, n2, m).interval(float(level), method) == (kept[0], kept[-1])


@pytest.mark.parametrize(
    ("estimator", "counts", "method", "limits"),
    [
        (single.petersen, (109, 177, 57), "clopper-pearson", (275.074718878765, 429.318623944597)),
        (single.petersen, (500, 149, 7), "poisson", (5165.4771484232, 26471.3537792386)),
        (single.petersen, (948, 421, 167), "wald", (2108.32857361187, 2671.40795333424)),
        (single.chapman, (500, 149, 7), "wald", (3469.37847038499, 15316.121529615)),
        (single.chapman, (20, 15, 0), "wald", (-105.010823233911, 775.010823233911)),
        (single.bailey, (500, 149, 7), "wald", (3415.68070217779, 15334.3192978222)),
        (single.ricker, (948, 421, 167), "wald", (2104.97066580732, 2662.62457228792)),
    ],
)
def test_agrees_with_the_r_packages_fsa_and_recapr(estimator, counts, method, limits):
    assert estimator(*counts).interval(method=method) == pytest.approx(limits, rel=1e-10)


def test_fsa_puts_the_poisson_limits_into_chapmans_formula():
    fewest, most = single.poisson_limits(21)
    assert [1001 * 244 / (m + 1) - 1 for m in (most, fewest)] == pytest.approx(
        [7377.80991074796, 17445.8337292561]
    )


@pytest.mark.parametrize(
    ("m", "printed"),
    [
        (1, (0.072, 19.489)),
        (2, (0.0767, 2.821)),
        (10, (0.0468, 0.188)),
        (20, (0.03004, 0.0773)),
        (50, (0.01475, 0.02625)),
    ],
)
def test_table_a1_follows_from_its_rule(m, printed):
    fewest, most = single.shortest_poisson_limits(m)
    assert (1 / most, 1 / fewest) == pytest.approx(printed, rel=0.002)


def test_the_dissertations_example_1():
    limits = single.petersen(**datasets.nyangoma_example).interval(method="poisson-shortest")
    assert np.round(limits).tolist() == [15009, 38662]


def test_the_shortest_poisson_limits_are_the_shortest():
    def width(tail):
        return 1 / stats.gamma.ppf(0.1 - tail, 12) - 1 / stats.gamma.isf(tail, 13)

    fewest, most = single.shortest_poisson_limits(12, level=0.9)
    best = optimize.minimize_scalar(width, bounds=(1e-9, 0.099), options={"xatol": 1e-10})
    assert 1 / fewest - 1 / most == pytest.approx(best.fun, rel=1e-8)


def test_the_shortest_poisson_limits_keep_their_coverage_at_zero():
    m, mean = np.arange(90), np.linspace(0.05, 30, 600)[:, None]
    coverage = (stats.poisson.pmf(m, mean) * single.shortest_poisson_limits(m).covers(mean)).sum(axis=1)
    assert coverage.min() >= 0.95


def test_rickers_limits_for_the_carp():
    assert single.ricker_limits(27) == pytest.approx((18.55, 39.29), abs=0.01)
    assert single.petersen(**datasets.carp).interval(method="ricker") == pytest.approx(
        (6677, 14144), rel=1e-3
    )


@pytest.mark.parametrize(
    "counts", [(330, 795, 27), (100, 50, 50), (60, 80, 1), (20, 20, 20), (3, 3, 3), (40, 30, 0)]
)
def test_score_limits_are_the_largest_roots_of_the_cubic(counts):
    (n1, n2, m), size = counts, np.polynomial.Polynomial([0, 1])
    cubic = (m * size - n1 * n2) ** 2 * (size - 1) - stats.norm.isf(0.025) ** 2 * n1 * n2 * (size - n1) * (
        size - n2
    )
    roots = [*sorted(cubic.roots().real), *([np.inf] if m == 0 else [])]
    assert single.chapman(*counts).interval(method="score") == pytest.approx(roots[-2:], rel=1e-6)


@pytest.mark.parametrize(
    ("share", "caught", "coverage"),
    [(0.5, 30, 0.9572), (0.3, 80, 0.9579), (0.1, 600, 0.9557), (0.05, 1400, 0.952)],
)
def test_cochrans_interval_at_the_sizes_of_his_table(share, caught, coverage):
    outcomes = simulate.every_outcome(10**8, round(share * 10**8), caught, replacement=True)
    assert simulate.score(single.petersen, outcomes, method="cochran").coverage == pytest.approx(
        coverage, abs=1e-4
    )


def test_cochrans_interval_narrows_when_much_of_the_population_is_caught():
    outcomes = simulate.every_outcome(1000, 400, 500)
    assert 0.945 < simulate.score(single.petersen, outcomes, method="cochran").coverage < 0.965


@pytest.mark.parametrize("method", ["exact", "clopper-pearson", "poisson", "poisson-shortest"])
@pytest.mark.parametrize(("marked", "caught"), [(10, 10), (20, 100), (200, 50)])
def test_the_cautious_intervals_never_cover_less_than_they_claim(method, marked, caught):
    sizes = np.unique(np.geomspace(1.25 * max(marked, caught), marked * caught, 200).round())
    assert simulate.exact_coverage(single.chapman, sizes, marked, caught, method=method).min() >= 0.95


@pytest.mark.parametrize(
    ("estimator", "method", "coverage"),
    [
        (single.chapman, "wald", 0.927),
        (single.bailey, "wald", 0.936),
        (single.petersen, "wald", 0.957),
        (single.chapman, None, 0.961),
    ],
)
def test_mean_coverage_of_the_carp_design(estimator, method, coverage):
    found = simulate.exact_coverage(estimator, np.arange(8000, 11001, 10), 330, 795, method=method)
    assert found.mean() == pytest.approx(coverage, abs=0.001)


@pytest.mark.parametrize("method", METHODS)
@given(marked=st.integers(1, 300), caught=st.integers(1, 300), share=st.floats(0, 1))
def test_limits_are_ordered_and_nest_by_level(method, marked, caught, share):
    result = single.chapman(marked, caught, round(share * min(marked, caught)))
    inner, outer = result.interval(0.8, method), result.interval(0.99, method)
    assert outer.lower <= inner.lower <= inner.upper <= outer.upper


@pytest.mark.parametrize(
    ("recaptured", "approximation"), [(0, "poisson"), (1, "poisson"), (10**6, "score"), (5 * 10**8, "score")]
)
def test_a_billion_marks_meet_the_limiting_forms(recaptured, approximation):
    result = single.chapman(10**9, 10**9, recaptured)
    assert result.interval() == pytest.approx(result.interval(method=approximation), rel=2e-6)
