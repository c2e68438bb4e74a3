import numpy as np
import pytest
from scipy import stats

from capteach import simulate, single

RULES = [
    (single.inverse_recaptures, {"recaptured": 10}),
    (single.inverse_unmarked, {"unmarked": 90}),
    (single.inverse_sightings, {"recaptured": 10, "replacement": True}),
]


def outcomes(size, marked, recaptured=None, unmarked=None, replacement=False):
    """Every catch and its chance, from SciPy's distributions."""
    if replacement:
        others = np.arange(700)
        chances = stats.nbinom.pmf(others, recaptured, marked / size)
    else:
        rest = marked if unmarked else size - marked
        others = np.arange(rest + 1)
        chances = stats.nhypergeom.pmf(others, size, rest, recaptured or unmarked)
    counts = {
        "marked": marked,
        "caught": others + (recaptured or unmarked),
        "recaptured": recaptured or others,
    }
    return simulate.Studies(counts, truth=size, count=others.size, chances=chances)


@pytest.mark.parametrize(("estimator", "rule"), RULES)
def test_the_forecasts_and_the_simulator_match_the_distribution(estimator, rule):
    exact, drawn = outcomes(1000, 100, **rule), simulate.inverse_sample(1000, 100, **rule, seed=1)
    catch = single.inverse_catch_size(1000, 100, **rule)
    assert catch.mean == pytest.approx(exact.chances @ exact.caught)
    assert catch.sd**2 == pytest.approx(exact.chances @ (exact.caught - catch.mean) ** 2)
    drawn_below = np.mean(drawn.caught[:, None] <= exact.caught, axis=0)
    assert np.abs(drawn_below - exact.chances.cumsum()).max() < 0.016

    score = simulate.score(estimator, exact)
    claimed, forecast = (
        exact.chances @ estimator(**exact).variance,
        single.inverse_variance(1000, 100, **rule),
    )
    assert 0.95 <= score.coverage < 0.98
    if "unmarked" in rule:
        assert score.bias == pytest.approx(single.inverse_unmarked_bias(1000, 100, 90))
        assert forecast / score.sd**2 == pytest.approx(0.91, abs=0.01)
        assert claimed == pytest.approx(score.sd**2, rel=0.01)
    else:
        assert score.mean == pytest.approx(1000)
        assert (claimed, forecast) == pytest.approx((score.sd**2, score.sd**2))


@pytest.mark.parametrize(
    ("case", "method", "coverage"),
    [
        (0, "exact", 0.952),
        (0, "wald", 0.896),
        (0, "normal", 0.972),
        (1, "score", 0.963),
        (2, "score", 0.954),
        (2, "chi-square", 0.963),
        (2, "wald", 0.897),
    ],
)
def test_coverage_of_the_named_intervals(case, method, coverage):
    estimator, rule = RULES[case]
    score = simulate.score(estimator, outcomes(1000, 100, **rule), method=method)
    assert score.coverage == pytest.approx(coverage, abs=0.001)


def test_exact_intervals_are_those_of_a_brute_force_trial():
    for n1, m, u in np.random.RandomState(2).randint([12, 3, 1], [25, 9, 20], (12, 3)):
        sizes = np.arange(n1 + u, 1200)
        for estimator, rest, target, others in [
            (single.inverse_recaptures, sizes - n1, m, u),
            (single.inverse_unmarked, np.full_like(sizes, n1), u, m),
        ]:
            chances = stats.nhypergeom.pmf(np.arange(others + 1)[:, None], sizes, rest, target)
            kept = sizes[(chances.sum(axis=0) > 0.025) & (1 - chances[:-1].sum(axis=0) > 0.025)]
            assert tuple(estimator(n1, m + u, m).interval()) == (kept.min(), kept.max())


def test_the_design_rule_gives_the_smallest_target():
    n1, error = np.arange(40, 400), 0.15
    m = single.inverse_recaptures_needed(n1, error)
    assert np.all((n1 - m + 1) / (m * (n1 + 2)) <= error**2 + 1e-12)
    assert np.all((n1 - m + 2) / ((m - 1) * (n1 + 2)) > error**2)


@pytest.mark.parametrize("replacement", [False, True])
def test_a_study_that_gives_up_is_a_direct_sample(replacement):
    season = simulate.inverse_sample(300, 40, recaptured=6, give_up_at=40, replacement=replacement, seed=3)
    direct = stats.binom(40, 40 / 300) if replacement else stats.hypergeom(300, 40, 40)
    shares = np.bincount(season.recaptured) / season.count
    assert shares == pytest.approx([*direct.pmf(range(6)), direct.sf(5)], abs=0.015)
    assert np.array_equal(season.finished, season.recaptured == 6)
    assert season.caught.max() == 40


def test_lost_tags_lengthen_the_wait_and_may_put_the_target_out_of_reach():
    leaky = simulate.inverse_sample(5000, 500, recaptured=20, tag_loss=0.2, seed=4)
    assert simulate.score(single.inverse_recaptures, leaky).relative_bias == pytest.approx(0.25, abs=0.015)
    for options, catch in [({}, 50), ({"replacement": True, "give_up_at": 70}, 70), ({"give_up_at": 9}, 9)]:
        bare = simulate.inverse_sample(50, 10, recaptured=3, tag_loss=1, studies=2, seed=1, **options)
        assert (bare.caught[0], bare.recaptured[0], bare.finished[0]) == (catch, 0, False)


def test_degenerate_studies_say_so():
    for estimator in (single.inverse_recaptures, single.inverse_sightings):
        for m in (1, 5):
            result = estimator(20, m, m)
            assert (result.value, result.variance, result.lower) == (20, 0, 20)
            assert 20 < result.upper < np.inf
            assert "not certainty" in result.notes[0]
    assert single.inverse_sightings(20, 50, 3).interval(method="score").upper == np.inf
    for caught in (1, 30):
        empty = single.inverse_unmarked(20, caught, 0)
        assert empty.upper == empty.interval(method="score").upper == np.inf
        assert "lower limit" in empty.notes[0]
    assert np.isnan(single.inverse_unmarked(0, 30, 0).value)
    assert np.isnan(single.inverse_variance(1000, 100, unmarked=2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: single.inverse_recaptures(10, 50, 0), "use single.chapman"),
        (lambda: single.inverse_sightings(10, 50, 0), "use single.bailey"),
        (lambda: single.inverse_recaptures(10, 50, 11), "more recaptures than marks"),
        (lambda: single.inverse_unmarked(10, 5, 5), "stops at an unmarked one"),
        (lambda: single.inverse_recaptures_needed(10, 0.01), "Mark more"),
        (lambda: single.inverse_recaptures_needed(100, 20), "write 0.2"),
        (lambda: single.inverse_catch_size(100, 10), "Say when to stop"),
        (lambda: single.inverse_variance(100, 10, unmarked=91), "never stop"),
        (lambda: simulate.inverse_sample(100, 10, recaptured=0), "at least 1"),
        (lambda: simulate.inverse_sample(100, 10, unmarked=5, replacement=True), "With replacement"),
    ],
)
def test_impossible_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
