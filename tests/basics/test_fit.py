import numpy as np
import pytest
from scipy import optimize, stats

from capteach import basics, datasets, simulate
from capteach.core.pooling import pooled_chi_square
from capteach.core.randomness import stream

STUDIES = 20_000


def rejects_about(test, share, reference_studies=40_000):
    error = np.sqrt(share * (1 - share) * (1 / test.p_value.size + 1 / reference_studies))
    return abs(test.rejects().mean() - share) < 3.5 * error


@pytest.mark.parametrize(
    ("test", "animals", "trials", "size"),
    [(basics.binomial_frequency_test, 200, 4, 0.048), (basics.binomial_dispersion_test, 30, 10, 0.045)],
)
def test_the_size_of_the_binomial_tests(test, animals, trials, size):
    assert rejects_about(test(**simulate.times_caught(animals, trials, 0.4, studies=STUDIES, seed=1)), size)


@pytest.mark.parametrize(
    ("test", "quadrats", "mean", "clumping", "share"),
    [
        (basics.poisson_frequency_test, 100, 2, 1, 0.048),
        (basics.poisson_dispersion_test, 100, 2, 1, 0.051),
        (basics.poisson_dispersion_test, 7, 1.5, 1, 0.038),
        (basics.poisson_dispersion_test, 21, 0.5, 1, 0.046),
        (basics.poisson_dispersion_test, 100, 2, 1.4, 0.75),
    ],
)
def test_the_size_and_power_of_the_poisson_tests(test, quadrats, mean, clumping, share):
    surveys = simulate.quadrat_counts(quadrats, mean, clumping=clumping, studies=STUDIES, seed=1)
    assert rejects_about(test(**surveys), share)


def test_the_power_of_the_frequency_test_depends_a_little_on_the_pooling():
    test = basics.poisson_frequency_test(
        **simulate.quadrat_counts(100, 2, clumping=1.4, studies=STUDIES, seed=1)
    )
    five_up = np.minimum(np.arange(test.observed.shape[-1]), 5)
    fixed = pooled_chi_square("Six classes", test.observed, test.expected, fitted=1, groups=five_up)
    assert rejects_about(fixed, 0.37)
    assert 0.3 < test.rejects().mean() < fixed.rejects().mean()


def test_five_removals_keep_their_size_with_the_population_known_or_not():
    def chances(p):
        return p[..., None] * (1 - p[..., None]) ** np.arange(5)

    true = chances(np.array(0.3))
    catches = stream(1).multinomial(500, [*true, 1 - true.sum()], STUDIES)[:, :5]
    grid = np.linspace(0.9, 0.01, 2000)
    fitted = np.interp(
        catches @ np.arange(5) / catches.sum(-1), chances(grid) @ np.arange(5) / chances(grid).sum(-1), grid
    )
    unknown = basics.multinomial_fit_test(catches, chances(fitted), fitted=1)
    known = basics.multinomial_fit_test(catches, true, fitted=0, population=500)
    assert (set(unknown.df), set(known.df)) == ({3}, {5})
    assert rejects_about(unknown, 0.052)
    assert rejects_about(known, 0.053)
    assert unknown.population.mean() == pytest.approx(500, abs=3)


def test_the_squirrels_in_the_dissertations_six_classes():
    p = optimize.brentq(lambda p: 11 * p / (1 - (1 - p) ** 11) - 223 / 72, 0.01, 0.9)
    chances = stats.binom.pmf(np.arange(1, 12), 11, p)
    test = basics.multinomial_fit_test(
        datasets.squirrel_frequencies.frequencies, chances, fitted=1, least_expected=3
    )
    assert (round(test.statistic, 1), test.df, round(test.population, 2)) == (49.5, 4, 74.22)


def test_binomial_dispersion_is_the_test_of_a_contingency_table():
    counts = stream(2).binomial(12, 0.4, 15)
    peer = stats.chi2_contingency([counts, 12 - counts])
    assert basics.binomial_dispersion_test(counts, 12).p_value == pytest.approx(peer.pvalue)


def test_a_poisson_study_gets_the_same_answer_alone_as_in_company():
    counts = stream(3).poisson([[0.8], [2], [9], [40]], (4, 80))
    counts[1] = 2  # far too even: the classes above the largest count must still be tested
    together = basics.poisson_frequency_test(counts)
    assert together.expected.sum(axis=-1) == pytest.approx(80)
    for row, statistic, df in zip(counts, together.statistic, together.df, strict=True):
        alone = basics.poisson_frequency_test(row)
        assert (alone.statistic, alone.df) == (pytest.approx(statistic), df)


@pytest.mark.parametrize(
    "call",
    [
        lambda: basics.poisson_dispersion_test([0] * 30),
        lambda: basics.poisson_dispersion_test([4]),
        lambda: basics.poisson_frequency_test([0] * 30),
        lambda: basics.binomial_frequency_test([0] * 30, 4),
        lambda: basics.binomial_frequency_test([4] * 30, 4),
        lambda: basics.binomial_frequency_test([0, 1] * 30, 1),
        lambda: basics.binomial_dispersion_test([4] * 30, 4),
        lambda: basics.binomial_dispersion_test([0, 1] * 30, 1),
        lambda: basics.multinomial_fit_test([20, 10], [0.4, 0.2], fitted=1),
        lambda: basics.multinomial_fit_test([0, 0, 0], [0.4, 0.2, 0.1], fitted=0),
        lambda: basics.multinomial_fit_test([9, 9, 9], [0, 0, 0], fitted=0),
    ],
)
def test_uninformative_counts_give_no_test_and_say_why(call):
    test = call()
    assert np.isnan(test.p_value)
    assert test.notes


def test_a_model_that_sees_nobody_puts_no_bound_on_the_population():
    assert basics.multinomial_fit_test([9, 9, 9], [0, 0, 0], fitted=0).population == np.inf


def test_few_counts_get_a_caution():
    assert "rough guide" in basics.poisson_dispersion_test([0, 1] * 10).notes[0]
    assert not basics.poisson_dispersion_test([1, 2] * 4).notes


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: basics.poisson_dispersion_test([]), "list of counts"),
        (lambda: basics.poisson_dispersion_test([1, 2.5]), "whole number"),
        (lambda: basics.poisson_frequency_test([1, 10**9]), "up to 10,000"),
        (lambda: basics.poisson_frequency_test([1, 2], least_expected=0), "must be pooled"),
        (lambda: basics.binomial_dispersion_test([1, 5], 4), "only 4 trials"),
        (lambda: basics.multinomial_fit_test([5, 5], [0.7, 0.7], fitted=0), "more than 1"),
        (lambda: basics.multinomial_fit_test([5, 5], [0.3], fitted=0), "entry for each"),
        (lambda: basics.multinomial_fit_test([5, 5], [0.3, 0.3], fitted=0, population=9), "10 animals"),
        (lambda: simulate.times_caught(10, 5, 0.8, heterogeneity=0.5), "bolder"),
        (lambda: simulate.times_caught(10**6, 5, 0.2), "fewer studies"),
        (lambda: simulate.quadrat_counts(10, 2, clumping=0.5), "from 1"),
        (lambda: simulate.quadrat_counts(10, -2), "from 0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
