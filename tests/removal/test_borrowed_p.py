import numpy as np
import pytest
from scipy import stats

from capteach import datasets, removal, simulate


def weighted(catches, sizes, each=removal.known_size_multiplier):
    return removal.weighted_multiplier([each(catches[..., i, :], size) for i, size in enumerate(sizes)])


MULTIPLIERS = {
    "two-catch": lambda catches, sizes: removal.two_catch_multiplier(catches.sum(axis=-2)[..., :2]),
    "known-size": lambda catches, sizes: removal.known_size_multiplier(catches[..., 0, :], sizes[0]),
    "first-catch": lambda catches, sizes: removal.first_catch_multiplier(catches[..., 0, :], sizes[0]),
    "pooled": removal.pooled_multiplier,
    "mean": removal.mean_multiplier,
    "mean-first": removal.mean_first_catch_multiplier,
    "weighted": weighted,
    "weighted-first": lambda catches, sizes: weighted(catches, sizes, removal.first_catch_multiplier),
}
every_multiplier = pytest.mark.parametrize("multiplier", MULTIPLIERS.values(), ids=MULTIPLIERS)


def test_seber_and_le_cren_example_2():
    trout = datasets.one_catch_trout
    fit = removal.one_catch(trout.caught, removal.two_catch_multiplier(trout.calibration))
    assert (fit.value, fit.bias, fit.variance) == pytest.approx((171.941, 3.70192, 530.897), rel=1e-5)
    terms = fit.multiplier_variance, fit.catch_variance, fit.joint_variance
    assert terms == pytest.approx((431.056, 94.3991, 5.44125), rel=1e-5)
    assert fit.interval(method="two-se") == pytest.approx((122.157, 214.322), rel=1e-5)


def test_the_two_catch_interval_is_wilsons_for_the_share_in_the_second_catch():
    share = np.array(stats.binomtest(28, 107).proportion_ci(method="wilson"))
    limits = np.array(removal.two_catch_multiplier([79, 28]).interval())
    assert limits == pytest.approx((1 - share) / (1 - 2 * share))


def test_the_limits_solve_their_equation():
    multiplier = removal.two_catch_multiplier([79, 28])
    size, edge = np.array(removal.one_catch(111, multiplier).interval()), 1 / np.array(multiplier.interval())
    allowed = stats.norm.isf(0.025) ** 2 * size * edge * (1 - edge) + (size * (multiplier.p - edge)) ** 2
    assert (111 - size * multiplier.p) ** 2 == pytest.approx(allowed)


@every_multiplier
def test_variance_formulas_match_simulation(multiplier):
    sizes = [600, 300, 1200]
    survey = simulate.calibrated_catch(1500, 0.55, sizes, 3, studies=20_000, seed=1)
    borrowed = multiplier(survey.catches, sizes)
    for fit, truth in ((borrowed, 1 / 0.55), (removal.one_catch(survey.caught, borrowed), 1500)):
        assert fit.value.var() == pytest.approx(np.median(fit.variance), rel=0.05)
        assert np.mean(fit.value - fit.bias) == pytest.approx(truth, rel=0.002)


@pytest.mark.parametrize(("size", "site", "variance"), [(1710, 1220, 5156), (171, 122, 687)])
def test_the_true_variance_exceeds_the_formula_at_a_small_site(size, site, variance):
    survey = simulate.calibrated_catch(size, 0.65, [site], studies=100_000, seed=1)
    fit = removal.one_catch(survey.caught, removal.two_catch_multiplier(survey.catches[:, 0]))
    assert fit.value.var() == pytest.approx(variance, rel=0.05)


def test_the_first_catch_bias_is_exact():
    fit = removal.first_catch_multiplier([2], 9)
    every = removal.first_catch_multiplier(np.arange(10)[:, None], 9).value
    assert stats.binom.pmf(np.arange(10), 9, fit.p) @ every == pytest.approx(fit.value + fit.bias)
    assert fit.variance == pytest.approx(9 * 0.3 * 0.7 * 100 / 3.7**4)


def test_weights_do_not_favour_the_site_that_is_low_by_luck():
    pair = [removal.known_size_multiplier([catch], 100) for catch in (25, 50)]
    assert removal.weighted_multiplier(pair).value == pytest.approx(3)


@every_multiplier
@pytest.mark.parametrize(("size", "p", "sizes"), [(170, 0.65, [120]), (30, 0.4, [40, 60]), (200, 0.9, [50])])
def test_default_intervals_cover(multiplier, size, p, sizes):
    survey = simulate.calibrated_catch(size, p, sizes, 3, studies=3000, seed=1)
    borrowed = multiplier(survey.catches, sizes)
    assert 0.93 < borrowed.interval().covers(1 / p).mean() < 0.98
    assert 0.93 < removal.one_catch(survey.caught, borrowed).interval().covers(size).mean() < 0.98


@every_multiplier
def test_one_study_agrees_with_many_and_lies_in_its_interval(multiplier):
    survey = simulate.calibrated_catch(8, 0.5, [3, 6], 2, studies=200, seed=2, site_sd=0.35)
    many = removal.one_catch(survey.caught, multiplier(survey.catches, [3, 6]))
    lower, upper = many.interval()
    assert np.all(survey.caught <= lower)
    assert np.all(lower < upper)
    assert not np.any((many.value < lower) | (many.value > upper) | (many.variance < 0))
    for i in range(6):
        one = removal.one_catch(survey.caught[i], multiplier(survey.catches[i], [3, 6]))
        assert (one.value, *one.interval()) == pytest.approx((many.value[i], lower[i], upper[i]), nan_ok=True)


@every_multiplier
def test_a_calibration_that_caught_nothing_gives_no_upper_limit(multiplier):
    fit = removal.one_catch(20, multiplier(np.zeros((2, 2)), [30, 40]))
    assert fit.notes
    assert fit.lower >= 20
    assert fit.upper == np.inf


@every_multiplier
def test_a_perfect_first_pass_is_not_certainty(multiplier):
    fit = removal.one_catch(50, multiplier(np.array([[30, 0], [40, 0]]), [30, 40]))
    assert (fit.value, fit.se, fit.lower) == (50, 0, 50)
    assert fit.upper > 52
    assert "not certainty" in fit.notes[0]


@pytest.mark.parametrize("catches", [[10, 10], [10, 12]])
def test_catches_that_do_not_fall_give_only_a_lower_limit(catches):
    fit = removal.one_catch(40, removal.two_catch_multiplier(catches))
    assert fit.value == fit.upper == fit.se == np.inf
    assert 40 < fit.lower < 100
    assert "do not fall" in fit.notes[0]


def test_an_empty_catch_has_an_upper_limit():
    fit = removal.one_catch(0, 2)
    assert (fit.value, fit.lower, fit.upper) == pytest.approx((0, 0, 3.8415), abs=1e-4)
    assert "Nothing was caught" in fit.notes[0]


def test_tiny_sites_do_not_make_the_variance_negative():
    assert removal.one_catch(5, removal.mean_first_catch_multiplier([[0]] * 4, [1000, 1, 1, 1])).variance > 0


def test_huge_counts():
    fit = removal.one_catch(10**9, removal.known_size_multiplier([5 * 10**8], 10**9))
    assert fit.interval() == pytest.approx(fit.interval(method="wald"), rel=1e-7)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: removal.one_catch(111, 0.65), "give 1/p"),
        (lambda: removal.one_catch(-1, 2), "negative"),
        (lambda: removal.one_catch([1, 2], [2, 2, 2]), "lengths differ"),
        (lambda: removal.one_catch(111, removal.two_catch([79, 28])), "does not estimate 1/p"),
        (lambda: removal.two_catch_multiplier([9, 5, 2]), "2 passes"),
        (lambda: removal.first_catch_multiplier([9, 5], 12), "add up to 14"),
        (lambda: removal.weighted_multiplier([1.5, 1.6]), "list of results"),
        (lambda: removal.weighted_multiplier([]), "list of results"),
        (lambda: simulate.calibrated_catch(100, 0.5, 120), "must list"),
        (lambda: simulate.calibrated_catch(100, 0.9, [120], site_sd=0.4), "cannot vary"),
    ],
)
def test_impossible_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_simulator_varies_p_by_site_and_by_pass():
    survey = simulate.calibrated_catch(10**6, 0.6, [10**6], site_sd=0.1, wariness=0.25, seed=1)
    first, second = survey.catches[:, 0].T
    for share in (survey.caught / 10**6, first / 10**6):
        assert (share.mean(), share.std()) == pytest.approx((0.6, 0.1), abs=0.003)
    assert abs(np.corrcoef(first, survey.caught)[0, 1]) < 0.03
    assert second / (10**6 - first) == pytest.approx(0.75 * first / 10**6, abs=0.01)
