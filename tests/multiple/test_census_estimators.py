from fractions import Fraction
from math import comb, perm, prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from capteach import datasets, multiple, simulate, single
from capteach.core.census import census
from capteach.multiple.different_animals import Samples

ESTIMATORS = [
    multiple.schnabel,
    multiple.schnabel_chapman,
    multiple.schnabel_mle,
    multiple.schumacher_eschmeyer,
    multiple.mean_petersen,
    multiple.darroch,
]
every_estimator = pytest.mark.parametrize("estimator", ESTIMATORS)
HARES = {"caught": [16, 28, 20, 26, 23, 32], "recaptured": [0, 4, 11, 17, 17, 28]}
COTTONTAILS = {
    "caught": [9, 8, 9, 14, 8, 5, 18, 11, 4, 3, 16, 5, 2, 7, 9, 0, 4, 10],
    "recaptured": [0, 2, 6, 3, 4, 4, 8, 4, 3, 2, 7, 5, 1, 2, 3, 0, 4, 8],
}
PIKE = {
    "caught": [2, 3, 2, 3, 20, 18, 14, 9, 17, 6, 7, 10, 7, 5, 9, 8, 6, 1, 5, 2, 1],
    "recaptured": [0, 0, 0, 0, 2, 3, 4, 4, 14, 5, 6, 7, 7, 3, 6, 7, 4, 1, 5, 2, 1],
    "released": [2, 3, 2, 3, 20, 18, 13, 9, 17, 6, 7, 9, 7, 5, 9, 7, 6, 1, 5, 2, 1],
}


@pytest.mark.parametrize(
    ("estimator", "value"), list(zip(ESTIMATORS, [69.45, 68.99, 72.94, 70.55, 70.42, 73.85], strict=True))
)
def test_the_squirrels_with_a_note_on_each_estimate_below_the_number_seen(estimator, value):
    result = estimator(**datasets.squirrels)
    assert (round(result.value, 2), result.seen, result.lower) == (value, 72, 72)
    assert any("below the number" in note for note in result.notes) == (value < 72)


@pytest.mark.parametrize(
    ("estimator", "method", "limits"),
    [
        (multiple.darroch, "score", (71.3, 77.1)),
        (multiple.schnabel, "score", (65.2, 73.9)),
        (multiple.schnabel, "poisson-score", (59.2, 81.4)),
        (multiple.schumacher_eschmeyer, "t", (64.2, 78.3)),
    ],
)
def test_the_squirrels_limits(estimator, method, limits):
    assert estimator(**datasets.squirrels).interval(method=method) == pytest.approx(limits, abs=0.05)


def test_the_squirrels_standard_errors():
    best, mean = multiple.darroch(**datasets.squirrels), multiple.mean_petersen(**datasets.squirrels)
    assert (round(best.se, 2), round(best.bias, 3)) == (1.47, 0.008)
    assert (mean.se, mean.empirical_variance**0.5) == pytest.approx((1.79, 3.13), abs=0.005)


@pytest.mark.parametrize(
    ("estimator", "counts", "method", "expected"),
    [
        (multiple.schnabel, datasets.sunfish, "poisson", (447.5, 300.75526878086, 698.434245797474)),
        (multiple.schnabel, COTTONTAILS, "poisson", (86.1060606060606, 67.680397916094, 111.334456518834)),
        (multiple.schnabel, HARES, "t", (76.6753246753247, 59.302851549981, 108.443223448125)),
        (
            multiple.schumacher_eschmeyer,
            datasets.sunfish,
            "t",
            (422.97122929381, 299.658870932023, 718.738801009355),
        ),
        (multiple.schumacher_eschmeyer, HARES, "t", (75.3433778857837, 69.705196185041, 81.97392962738)),
    ],
)
def test_agrees_with_the_r_packages_fsa_and_fishmethods(estimator, counts, method, expected):
    result = estimator(**counts)
    assert (result.value, *result.interval(method=method)) == pytest.approx(expected, rel=1e-10)


def test_fsa_adds_chapmans_one_to_its_limits_too_and_we_do_not():
    fish, pairs = multiple.schnabel_chapman(**datasets.sunfish), census(**datasets.sunfish).pairs
    shifted = [pairs / (pairs / limit + 1) for limit in fish.interval(method="poisson")]
    assert (fish.value, *shifted) == pytest.approx((429.6, 292.562556462056, 655.787640045301))
    pike = multiple.schnabel_chapman(**PIKE).value
    margin = stats.t.isf(0.025, 20) / np.sqrt(sum(PIKE["recaptured"]) + 1)
    assert (pike, pike / (1 + margin), pike / (1 - margin)) == pytest.approx(
        (87.2439024390244, 70.909471280209, 113.356196910027)
    )


def exact_outcomes(size, caught, removed=0):
    """Every number of different animals, with its chance, as a census that has those totals."""
    chances = {0: 1.0}
    for i, n in enumerate(caught):
        following = {}
        for seen, chance in chances.items():
            for new, p in enumerate(
                stats.hypergeom.pmf(np.arange(n + 1), size - i * removed, size - seen, n)
            ):
                if chance * p > 1e-14:
                    following[seen + new] = following.get(seen + new, 0) + chance * p
        chances = following
    rows = []
    for seen in chances:
        row, left, free = [], sum(caught) - seen, 0
        for n in caught:
            row.append(min(left, free, n - removed - 1))
            left, free = left - row[-1], free + n - removed - row[-1]
        assert left == 0
        rows.append(row)
    counts = {
        "caught": np.array(caught),
        "recaptured": np.array(rows),
        "released": np.array(caught) - removed,
    }
    return simulate.Studies(counts, truth=size, count=len(rows), chances=np.array(list(chances.values())))


def test_darrochs_exact_bias_variance_and_coverage():
    outcomes = exact_outcomes(500, [50] * 6)
    record = simulate.score(multiple.darroch, outcomes)
    assert (round(record.bias, 2), round(record.sd**2)) == (4.09, 2456)
    coverages = [
        simulate.score(multiple.darroch, outcomes, method=name).coverage
        for name in ("corrected-wald", "fixed-spread", "score")
    ]
    assert coverages == pytest.approx([0.939, 0.943, 0.954], abs=0.0006)
    assert Samples(np.full(6, 50.0), np.zeros(6), np.ones(6)).variance_seen(np.array(500.0)) == pytest.approx(
        30.4149, abs=1e-4
    )


def test_darroch_allows_for_known_removals():
    record = simulate.score(multiple.darroch, exact_outcomes(500, [80] * 6, removed=30))
    assert (round(record.bias, 2), round(record.sd**2), round(record.coverage, 3)) == (1.16, 603, 0.954)


def test_darroch_rounded_down_is_the_most_likely_whole_number():
    caught = [6, 5, 7, 4]
    for row in simulate.census(25, caught, studies=30, seed=1).recaptured:
        result = multiple.darroch(caught, row)
        likelihood = {
            n: Fraction(perm(n, result.seen), prod(comb(n, k) for k in caught))
            for n in range(result.seen, 200)
        }
        assert likelihood[int(result.value + 1e-9)] == max(likelihood.values())


def test_darroch_with_random_catches():
    wood = simulate.histories(300, [0.2, 0.3, 0.1, 0.25], studies=6000, seed=1)
    result = multiple.darroch(**wood)
    assert np.median(result.random_catch_variance) == pytest.approx(result.value.var(), rel=0.08)


def test_schnabels_likelihood_is_maximised():
    counts = census(**HARES)
    best = optimize.minimize_scalar(
        lambda size: -stats.binom.logpmf(counts.recaptured, counts.caught, counts.at_large / size).sum(),
        bounds=(65, 200),
    )
    assert multiple.schnabel_mle(**HARES).value == pytest.approx(best.x, abs=1e-3)


def test_schnabel_in_a_light_census():
    lake = simulate.census(5000, [60] * 8, studies=40_000, seed=1)
    plain, corrected = simulate.compare([multiple.schnabel, multiple.schnabel_chapman], lake)
    assert (plain.mean, corrected.mean) == pytest.approx((5258, 4990), abs=25)
    assert corrected.sd**2 == pytest.approx(1.30e6, rel=0.05)
    assert np.median(multiple.schnabel_chapman(**lake).variance) == pytest.approx(corrected.sd**2, rel=0.2)
    assert plain.coverage == pytest.approx(0.945, abs=0.007)


@pytest.mark.parametrize(
    ("size", "catch", "coverage"), [(1000, 150, 0.938), (500, 50, 0.930), (1000, 20, 0.895)]
)
def test_schumacher_eschmeyers_coverage(size, catch, coverage):
    lake = simulate.census(size, [catch] * 6, studies=40_000, seed=1)
    result = multiple.schumacher_eschmeyer(**lake)
    assert result.interval(method="t").covers(size).mean() == pytest.approx(coverage, abs=0.008)
    assert 0.945 < result.interval().covers(size).mean() < 0.975


def test_schumacher_eschmeyers_limits_put_the_weighted_recaptures_z_deviations_out():
    n, m, marks = np.array([[30, 40, 35, 38], [0, 6, 11, 15], [0, 30, 64, 88]])
    result = multiple.schumacher_eschmeyer(n, m)
    for size in result.interval():
        variance = np.sum(marks**2 * n * marks / size * (1 - marks / result.value))
        assert abs((m - n * marks / size) @ marks) / variance**0.5 == pytest.approx(1.959964)


@pytest.mark.parametrize(("size", "caught", "removed"), [(1000, [16] * 10, 0), (500, [30] * 5, 13)])
def test_the_mean_petersens_interval_allows_for_its_bias(size, caught, removed):
    result = multiple.mean_petersen(**simulate.census(size, caught, removed=removed, studies=2000, seed=1))
    assert result.interval(method="wald").covers(size).mean() < 0.85
    assert result.interval().covers(size).mean() > 0.95
    assert result.interval().covers(result.value)[result.value >= result.seen].all()


@pytest.mark.parametrize(("catch", "removed", "variance"), [(50, 0, 4465), (80, 30, 1573)])
def test_the_mean_petersen_and_both_its_variances(catch, removed, variance):
    result = multiple.mean_petersen(
        **simulate.census(500, [catch] * 6, removed=removed, studies=40_000, seed=1)
    )
    assert result.value.mean() == pytest.approx(499.5, abs=1)
    assert [result.value.var(), result.variance.mean(), result.empirical_variance.mean()] == pytest.approx(
        [variance] * 3, rel=0.05
    )


def test_the_mean_petersen_runs_low_when_recaptures_are_sparse_and_says_so():
    result = multiple.mean_petersen(**simulate.census(1000, [20] * 6, seed=1))
    assert result.value.mean() == pytest.approx(677, abs=6)
    assert any("runs low" in note for note in result.notes)


def test_samples_of_one_and_craig():
    times = np.random.RandomState(1).multinomial(300, np.full(200, 1 / 200), 20_000)
    frequencies = np.stack([(times == x).sum(axis=1) for x in range(1, 15)], axis=1)
    best, moments = multiple.samples_of_one(300, frequencies.sum(axis=1)), multiple.craig(frequencies)
    assert (best.value.mean(), moments.value.mean()) == pytest.approx((200.29, 201.6), abs=0.3)
    assert (
        best.value.var(),
        best.variance.mean(),
        moments.value.var(),
        moments.variance.mean(),
    ) == pytest.approx((101.3, 101.3, 179, 179), rel=0.05)
    assert all(0.935 < result.interval().covers(200).mean() < 0.965 for result in (best, moments))


def test_samuels_bounds_hold_and_the_edges_are_as_they_should_be():
    captures, seen = np.array([(s, r) for s in range(3, 60) for r in range(2, s)]).T
    result = multiple.samples_of_one(captures, seen)
    assert np.all((result.samuel_bounds[0] <= result.value) & (result.value <= result.samuel_bounds[1]))
    np.testing.assert_array_equal(
        multiple.samples_of_one([9, 9, 1, 0], [9, 1, 1, 0]).value, [np.inf, 1, np.nan, np.nan]
    )
    with pytest.raises(ValueError, match="5 captures cannot be of 6"):
        multiple.samples_of_one(5, 6)


@pytest.mark.parametrize(
    "estimator", [multiple.schnabel, multiple.schnabel_mle, multiple.schumacher_eschmeyer, multiple.darroch]
)
def test_two_occasions_give_petersen(estimator):
    assert estimator([330, 795], [0, 27]).value == pytest.approx(single.petersen(**datasets.carp).value)


@every_estimator
def test_an_occasion_with_no_catch_changes_nothing(estimator):
    plain, padded = (
        estimator([30, 40, 35, 20], [0, 6, 11, 9]),
        estimator([0, 30, 40, 0, 35, 20], [0, 0, 6, 0, 11, 9]),
    )
    assert (padded.value, padded.se, *padded.interval()) == pytest.approx(
        (plain.value, plain.se, *plain.interval())
    )


@every_estimator
def test_no_recaptures_give_a_lower_limit_only(estimator):
    result = estimator([20, 20, 20], [0, 0, 0])
    assert result.interval() == pytest.approx((1200 / np.log(20), np.inf))
    assert "No marked animal was recaptured" in result.notes[0]


@every_estimator
@pytest.mark.parametrize("caught", [[0, 0, 0], [0, 0, 9], [9, 0, 0]])
def test_no_chance_of_a_recapture_gives_no_estimate(estimator, caught):
    result = estimator(caught, [0, 0, 0])
    assert np.isnan(result.value)
    assert result.interval() == (sum(caught), np.inf)


def test_darroch_on_its_boundary():
    result = multiple.darroch([20, 8, 5], [0, 8, 5])
    assert (result.value, result.lower, np.isnan(result.se)) == (20, 20, True)
    assert 22 < result.upper < 27
    assert "Rely on the interval" in result.notes[0]
    assert int(multiple.darroch([10, 10], [0, 10]).upper) == single.chapman(10, 10, 10).upper == 11


@every_estimator
@pytest.mark.parametrize(
    ("size", "catch", "occasions"), [(5_000_000, 20_000, 6), (10**9, 10**8, 4), (50_000, 200, 1000)]
)
def test_large_studies(estimator, size, catch, occasions):
    lake = simulate.census(size, [catch] * occasions, studies=1, seed=2)
    result = estimator(lake.caught, lake.recaptured[0])
    lower, upper = result.interval(0.9999)
    assert 0.5 * size < lower < size < upper < 2 * size


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        (([10, 10], [1, 2]), "occasion 1 has 1 recaptured, but only 0"),
        (([10, 20], [0, 11]), "occasion 2 has 11 recaptured, but only 10"),
        (([10, 5], [0, 6]), "Occasion 2 has 6 recaptured, but only 5 caught"),
        (([10, 5], [0, 2], [11, 5]), "11 released, but only 10 caught"),
        (([10, 5, 4], [0, 2]), "lengths differ"),
        (([10], [0]), "for each occasion"),
        ((10, 2), "single number"),
        (([10, None], [0, 2]), "missing"),
    ],
)
def test_impossible_counts_name_the_occasion(counts, message):
    with pytest.raises(ValueError, match=message):
        multiple.schnabel(*counts)


@st.composite
def censuses(draw):
    rows, free = [], 0
    for _ in range(4):
        n = draw(st.integers(0, 12))
        rows.append((n, draw(st.integers(0, min(n, free))), n - draw(st.integers(0, n) | st.just(0))))
        free += rows[-1][2] - rows[-1][1]
    return np.transpose(rows)


@every_estimator
@given(batch=st.lists(censuses(), min_size=2, max_size=2))
def test_arrays_agree_with_single_calls_and_limits_nest(estimator, batch):
    together, alone = estimator(*np.stack(batch, axis=1)), estimator(*batch[0])
    inner, outer = alone.interval(0.8), alone.interval()
    np.testing.assert_allclose(
        [together.value[0], *np.transpose(together.interval())[0]], [alone.value, *outer]
    )
    assert alone.seen <= outer.lower <= inner.lower <= inner.upper <= outer.upper or "no interval" in repr(
        alone
    )
