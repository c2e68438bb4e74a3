import itertools

import numpy as np
import pytest
from scipy import special, stats

from capteach import datasets, removal, simulate

EXAMPLE = datasets.revisited_fish.catches
DESIGNS = [
    (removal.survival_returned, True, [0.5, 0.7]),
    (removal.survival_returned_common_p, True, 0.5),
    (removal.survival_kept, False, [0.5, 0.7]),
    (removal.survival_kept_common_p, False, 0.5),
]
SURVIVAL = [design[0] for design in DESIGNS]
MARKS = [removal.two_catch_with_marks, removal.two_catch_of_unmarked]
# The variance of 100,000 studies has a standard error of 0.45%.
MANY, CLOSE = 100_000, 0.02


def variance_ratio(result, truth):
    return np.median(result.variance) / np.var(result.value - truth)


def test_example_4():
    result = removal.survival_returned(EXAMPLE)
    assert (result.value, result.variance) == pytest.approx((0.306117, 0.00368072), rel=1e-5)
    assert (result.first_size, result.second_size) == pytest.approx((223.811, 68.5122), rel=1e-5)
    assert (result.first_p, result.second_p) == pytest.approx((0.41, 0.77), abs=0.005)
    test = removal.two_visit_z_test(EXAMPLE)
    assert (test.difference, test.difference_se**2, test.p_value) == pytest.approx(
        (0.3670, 0.0156, 0.0033), abs=5e-5
    )


def test_common_p_without_deaths_has_the_papers_variance():
    result = removal.survival_returned_common_p(EXAMPLE)
    q, n0, nt = 66 / 144, result.first_size, result.second_size
    assert (result.value, n0) == pytest.approx((65 / 145, 145 / (1 - q**2)))
    assert result.variance == pytest.approx(q**2 * nt * (n0 + nt) / (n0**3 * (1 - q**2)))


@pytest.mark.parametrize(
    ("estimator", "returned", "capture"),
    [*DESIGNS, (removal.survival_kept, False, [0.6, 0.4]), (removal.survival_kept_common_p, False, 0.35)],
)
def test_each_variance_and_its_rates_against_simulation(estimator, returned, capture):
    studies = simulate.two_visits(200_000, capture, 0.6, returned=returned, studies=MANY, seed=1)
    result, truth = estimator(**studies), studies.truth
    assert result.value.mean() == pytest.approx(0.6, abs=0.002)
    assert variance_ratio(result, truth) == pytest.approx(1, abs=CLOSE)
    assert variance_ratio(removal.mortality_rate(result, 3), -np.log(truth) / 3) == pytest.approx(
        1, abs=CLOSE
    )
    assert variance_ratio(removal.survival_rate(result, 3), truth ** (1 / 3)) == pytest.approx(1, abs=CLOSE)


@pytest.mark.parametrize("target", ["share", "chance"])
@pytest.mark.parametrize(
    ("estimator", "capture"),
    [(removal.survival_returned, [0.7, 0.8]), (removal.survival_returned_common_p, 0.6)],
)
def test_variances_with_handling_deaths_for_each_target(estimator, capture, target):
    studies = simulate.two_visits(50_000, capture, 0.6, handling_mortality=0.5, studies=MANY, seed=2)
    result = estimator(**studies, target=target)
    assert result.value.mean() == pytest.approx(0.6, abs=0.001)
    assert variance_ratio(result, getattr(studies, target)) == pytest.approx(1, abs=CLOSE)


def test_the_variances_in_our_copy_of_the_paper_fall_short():
    def separate(p1, p2, phi=0.6):
        q1 = 1 - p1
        return phi**2 * (4 / (q1**2 * phi * p2) + 5 / p1**2 + 4 / (p1 * q1) - 3 / (q1**2 * phi * p2**2))

    n, p, q, phi = 200_000, 0.5, 0.5, 0.6
    common = phi**2 / (p * q) * ((1 - phi * q**2) / (phi * q * (1 + q)) + 4 * (1 + q) / (1 + phi * q**2))
    studies = simulate.two_visits(n, p, phi, returned=False, studies=MANY, seed=3)
    assert separate(0.6, 0.4) < 0
    assert separate(p, p) / n < 0.6 * removal.survival_kept(**studies).value.var()
    assert common / n < 0.93 * removal.survival_kept_common_p(**studies).value.var()


@pytest.mark.parametrize(("estimator", "returned", "capture"), DESIGNS)
def test_default_intervals_cover(estimator, returned, capture):
    studies = simulate.two_visits(500, capture, 0.6, returned=returned, seed=4)
    assert 0.93 < simulate.score(estimator, studies).coverage < 0.975


def test_rates_convert_the_estimate_and_its_limits():
    survival = removal.survival_returned(EXAMPLE)
    z, monthly = removal.mortality_rate(survival, 6), removal.survival_rate(survival, 6)
    phi = np.array([survival.value, *survival.interval(0.9)])
    assert np.exp(-6 * np.array([z.value, *z.interval(0.9)[::-1]])) == pytest.approx(phi)
    assert np.array([monthly.value, *monthly.interval(0.9)]) ** 6 == pytest.approx(phi)
    assert removal.mortality_rate(survival, [6, 12]).upper == pytest.approx([z.upper, z.upper / 2])


def test_the_chi_square_is_the_papers_t3_and_scipys_table_test():
    fit, test = removal.survival_kept_common_p(EXAMPLE), removal.two_visit_chi_square(EXAMPLE)
    q, phi = 1 - fit.first_p, fit.value
    expected = fit.first_size * fit.first_p * np.array([1, q, phi * q**2, phi * q**3])
    assert test.expected == pytest.approx(expected)
    assert test.statistic == pytest.approx(stats.chisquare(EXAMPLE, expected).statistic)
    assert test.p_value == pytest.approx(
        stats.chi2_contingency(np.reshape(EXAMPLE, (2, 2)), correction=False).pvalue
    )


@pytest.mark.parametrize("returned", [True, False])
@pytest.mark.parametrize("test", [removal.two_visit_z_test, removal.two_visit_chi_square])
def test_size_of_the_visit_tests(test, returned):
    studies = simulate.two_visits(5000, 0.5, 0.6, returned=returned, studies=40_000, seed=5)
    assert test(studies.catches).rejects().mean() == pytest.approx(0.05, abs=0.004)


def test_with_a_tiny_second_visit_only_the_z_test_raises_too_many_alarms():
    catches = simulate.two_visits(100, 0.7, 0.5, returned=False, seed=6).catches
    assert removal.two_visit_z_test(catches).rejects().mean() > 0.3
    assert removal.two_visit_chi_square(catches).rejects().mean() < 0.06


@pytest.mark.parametrize(
    ("estimator", "arguments", "note"),
    [
        (removal.survival_returned, ([10, 10, 9, 2],), "do not fall"),
        (removal.survival_returned, ([30, 10, 0, 0],), "do not fall"),
        (removal.survival_kept, ([30, 10, 2, 3],), "do not fall"),
        (removal.survival_returned_common_p, ([10, 12, 5, 3],), "do not fall"),
        (removal.survival_returned_common_p, ([0, 0, 5, 3],), "left no animals"),
        (removal.survival_returned, ([10, 0, 5, 1], 10), "left no animals"),
        (removal.survival_kept, ([30, 0, 5, 1],), "left no animals"),
        (removal.survival_kept_common_p, ([30, 0, 5, 0],), "left no animals"),
    ],
)
def test_no_estimate(estimator, arguments, note):
    result = estimator(*arguments)
    assert np.isnan([result.value, result.se, *result.interval(method="log")]).all()
    np.testing.assert_equal(tuple(result.interval()), (0, np.inf) if note == "do not fall" else (np.nan,) * 2)
    assert note in result.notes[0]


def test_odd_estimates_are_reported_with_a_note():
    grown = removal.survival_returned([50, 10, 80, 16], target="chance")
    assert grown.value == pytest.approx(1.6)
    assert grown.variance == removal.survival_returned([50, 10, 80, 16]).variance
    assert "cannot exceed 1" in grown.notes[0]
    assert "negative" in removal.mortality_rate(grown, 1).notes[-1]
    assert "not certainty" in removal.survival_returned([50, 0, 20, 0]).notes[0]
    assert "rough" in removal.survival_returned([27, 20, 20, 5]).notes[0]
    assert "rough" in removal.survival_kept([900, 400, 100, 2]).notes[0]


def test_an_empty_second_visit_gives_an_upper_limit():
    result = removal.survival_returned_common_p([200, 100, 0, 0])
    assert (result.value, result.lower) == (0, 0)
    assert stats.binom.pmf(0, 400, 0.75 * result.upper) == pytest.approx(0.025, abs=0.001)
    z = removal.mortality_rate(result, 1)
    assert (z.value, z.upper) == (np.inf, np.inf)
    assert z.lower == pytest.approx(-np.log(result.upper))


@pytest.mark.parametrize("catches", [[0, 0, 5, 2], [9, 0, 4, 0], [0, 0, 0, 0]])
@pytest.mark.parametrize("test", [removal.two_visit_z_test, removal.two_visit_chi_square])
def test_no_visit_test(test, catches):
    assert np.isnan(test(catches).p_value)
    assert "needs a catch" in test(catches).notes[0]


@pytest.mark.parametrize(
    ("study", "size", "p", "statistic", "p_value", "unmarked"),
    [
        (datasets.marked_trout, 102.094, 0.484848, 0.0196078, 0.888638, 104.391),
        (datasets.few_marked_trout, 81.225, 0.350877, 0.243243, 0.621873, 104.143),
    ],
)
def test_examples_5_and_6(study, size, p, statistic, p_value, unmarked):
    both, apart = (estimator(**study) for estimator in MARKS)
    test = removal.marked_catchability_test(**study)
    found = (both.value, both.p, test.statistic, test.p_value, apart.value)
    assert found == pytest.approx((size, p, statistic, p_value, unmarked), rel=1e-5)
    assert apart.marked_p == study.recaptured / study.marked


def test_marks_divide_the_variance_by_three_when_p_is_a_half():
    studies = simulate.marked_passes(50_000, 0.5, studies=MANY, seed=7)
    both, apart = (estimator(**studies) for estimator in MARKS)
    assert variance_ratio(both, 50_000) == pytest.approx(1, abs=CLOSE)
    assert variance_ratio(apart, 50_000) == pytest.approx(1, abs=CLOSE)
    assert apart.value.var() / both.value.var() == pytest.approx(3, rel=CLOSE)


def test_marks_in_a_population_of_1000():
    studies = simulate.marked_passes(1000, 0.5, studies=MANY, seed=8)
    assert removal.two_catch_with_marks(**studies).value.var() == pytest.approx(1021, rel=CLOSE)
    assert removal.marked_catchability_test(**studies).rejects().mean() == pytest.approx(0.05, abs=0.003)


@pytest.mark.parametrize(("population", "capture"), [(80, 0.35), (50, 0.7), (200, 0.2)])
def test_the_interval_with_marks_covers(population, capture):
    studies = simulate.marked_passes(population, capture, seed=9)
    assert 0.93 < simulate.score(removal.two_catch_with_marks, studies).coverage < 0.97


def test_the_interval_with_marks_by_brute_force():
    for n1, n2, m in [(49, 50, 24), (27, 30, 10), (5, 9, 1), (6, 6, 6), (20, 3, 3), (40, 42, 39)]:
        seen, captures = n1 + n2 - m, n1 + n2
        size = np.arange(seen, 5000)
        p = captures / (2 * size)
        height = special.gammaln(size + 1) - special.gammaln(size - seen + 1)
        height += special.xlogy(captures, p) + special.xlogy(2 * size - captures, 1 - p)
        kept = size[height >= height.max() - stats.chi2.ppf(0.95, 1) / 2]
        assert removal.two_catch_with_marks(n1, n2, m).interval() == (kept[0], kept[-1])


def test_uninformative_marks():
    none = removal.two_catch_with_marks(20, 25, 0)
    assert (none.value, none.upper) == (np.inf, np.inf)
    assert 45 < none.lower < np.inf
    assert np.isnan(removal.two_catch_with_marks(0, 0, 0).value)
    assert "not certainty" in removal.two_catch_with_marks(6, 6, 6).notes[0]
    assert np.isnan(removal.marked_catchability_test(6, 6, 6).p_value)


def test_each_broken_assumption_moves_the_catches_as_it_should():
    visits = simulate.two_visits(400, [0.5, 0.8], 0.5, returned=False, recruits=50, seed=10)
    assert visits.catches.mean(axis=0) == pytest.approx([200, 100, 80, 16], rel=0.01)
    passes = simulate.marked_passes(400, [0.5, 0.4], trap_response=0.5, seed=10)
    assert [counts.mean() for counts in passes.values()] == pytest.approx([200, 120, 40], rel=0.01)


@pytest.mark.filterwarnings("error")
def test_one_study_or_many_for_every_small_or_huge_count():
    grid = np.array(list(itertools.product([0, 1, 7, 10**9], repeat=4)))
    for estimator in SURVIVAL:
        many = estimator(grid)
        np.testing.assert_allclose(many.value, [estimator(row).value for row in grid])
        usable = ~np.isnan(many.value)
        assert many.interval().covers(many.value)[usable].all()
        assert (many.variance[usable] >= 0).all()
        removal.mortality_rate(many, 2).interval()
        removal.survival_rate(many, 2).interval()
    for test in (removal.two_visit_z_test, removal.two_visit_chi_square):
        np.testing.assert_allclose(test(grid).p_value, [test(row).p_value for row in grid])
    marks = np.unique(grid[grid[:, 2] <= grid[:, :2].min(axis=1), :3], axis=0)
    many = removal.two_catch_with_marks(*marks.T)
    assert (many.lower <= many.upper).all()
    assert not (many.value < many.seen * (1 - 1e-12)).any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: removal.survival_kept([9, 4, 2]), "4 passes"),
        (lambda: removal.two_visit_z_test([9, 4, -2, 1]), "Pass 3 of 4"),
        (lambda: removal.survival_returned([9, 4, 2, 1], 14), "caught only 13"),
        (lambda: removal.survival_returned([[9, 4, 2, 1]] * 2, [1, 1, 1]), "lengths differ"),
        (lambda: removal.survival_returned([9, 4, 2, 1], target="rate"), "share, chance"),
        (lambda: removal.mortality_rate(0.5, 1), "whole result"),
        (lambda: removal.mortality_rate(removal.two_catch([9, 4]), 1), "whole result"),
        (lambda: removal.survival_rate(removal.survival_returned(EXAMPLE), 0), "time is 0"),
        (lambda: removal.two_catch_with_marks(5, 9, 6), "more recaptures than marks"),
        (lambda: simulate.two_visits(100, [0.5] * 4, 0.5), "each visit"),
        (lambda: simulate.marked_passes(100, 0.8, trap_response=2), "above 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
