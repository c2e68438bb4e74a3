import numpy as np
import pytest
from scipy import stats

from capteach import datasets, simulate, single
from capteach.core.randomness import stream

pytestmark = pytest.mark.filterwarnings("error")

POOLING = [single.pooled_areas, single.mean_area_ratio, single.paloheimo, single.mean_of_repeats]
ESTIMATORS = [*POOLING, single.paloheimo_exploitation]
TESTS = [single.equal_mark_ratios_test, single.mark_ratio_trend_test]
SCATS, MARKED_SCATS = datasets.raccoons.caught, datasets.raccoons.recaptured


def test_pollocks_raccoons():
    result = single.mean_of_repeats(**datasets.raccoons)
    assert result.each == pytest.approx([109.9, 96.0, 101.5, 149.3, 88.4], abs=0.05)
    assert (result.value, *result.interval()) == pytest.approx((109.04, 79.41, 138.66), abs=0.01)
    assert single.projected_width(result.sd, [5, 10]) == pytest.approx([59.24, 34.13], abs=0.01)
    assert result.notes == ()


def test_a_week_may_have_more_recaptures_than_marks():
    result = single.mean_of_repeats(10, [90, 100], [30, 25])
    assert (result.value, result.seen, result.notes) == (35, 10, ())


@pytest.mark.parametrize(("cv", "averaging", "pooling"), [(0, 0.956, 0.96), (0.7, 0.89, 0.84)])
def test_repeated_weeks_cannot_see_the_luck_of_the_marking(cv, averaging, pooling):
    forest = simulate.repeated_sightings(105, 48, SCATS, studies=40_000, seed=1, heterogeneity=cv)
    mean, pooled = single.mean_of_repeats(**forest), single.bailey(48, 230, forest.recaptured.sum(axis=1))
    assert [r.interval().covers(105).mean() for r in (mean, pooled)] == pytest.approx(
        [averaging, pooling], abs=0.012
    )
    if not cv:
        found = mean.value.mean(), mean.value.std(), pooled.value.mean(), pooled.value.std()
        assert found == pytest.approx((108.9, 10.3, 105.0, 7.6), abs=0.3)


def test_the_simulated_share_is_that_of_individual_gamma_rates():
    rates = stream(2).gamma(1 / 0.7**2, size=(4000, 30))
    share = simulate.repeated_sightings(30, 8, [5], seed=1, heterogeneity=0.7).share
    assert stats.ks_2samp(share, rates[:, :8].sum(axis=1) / rates.sum(axis=1)).pvalue > 0.01


def search(marks, searched):
    """Search plots of 200 animals each, catching 40 in each, without the package's simulator."""
    random = stream(1)
    chosen = marks[np.argsort(random.rand(20_000, marks.size), axis=1)[:, :searched]]
    return marks.sum(), np.full(searched, 40), random.hypergeometric(chosen, 200 - chosen, 40)


def claimed_over_real(result):
    return result.share_variance.mean() / result.share.var()


def test_each_pooled_variance_against_the_real_one():
    def ratios(study):
        return [
            claimed_over_real(single.pooled_areas(*study, areas=40, fraction_caught=0.2, variance=variance))
            for variance in ("binomial", "two-stage", "between-areas")
        ]

    even, uneven = search(np.full(40, 60), 10), np.arange(20, 100, 2)
    assert ratios(even) == pytest.approx([1.25, 1, 1], abs=0.04)
    assert single.equal_mark_ratios_test(*even[1:]).rejects().mean() == pytest.approx(0.012, abs=0.004)
    binomial, two_stage, between = ratios(search(uneven, 10))
    assert binomial < 0.45
    assert between > 1.15
    assert two_stage == pytest.approx(1, abs=0.04)
    _, two_stage, between = ratios(search(uneven, 40))
    assert between > 4
    assert two_stage == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize("searched", [10, 40])
def test_the_mean_ratio_and_the_sum_of_areas_claim_their_real_variance(searched):
    study = search(np.arange(20, 100, 2), searched)
    assert claimed_over_real(single.mean_area_ratio(*study, areas=40, fraction_caught=0.2)) == pytest.approx(
        1, abs=0.04
    )
    meadow = simulate.patchy_areas(
        8000, 3000, areas=40, searched=searched, fraction_caught=0.3, clumping=0.3, seed=1
    )
    total = single.sum_of_areas(meadow.marks[meadow.chosen], meadow.caught, meadow.recaptured, areas=40)
    assert total.value.mean() == pytest.approx(8000, rel=0.005)
    assert total.variance.mean() / total.value.var() == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("patchiness", [0, 0.5, 1])
def test_the_default_interval_copes_with_patchy_marks(patchiness):
    design = {"areas": 40, "fraction_caught": 0.2}
    meadows = [
        simulate.patchy_areas(
            8000, 1000, searched=10, patchiness=patchiness, studies=1000, seed=seed, **design
        )
        for seed in range(6)
    ]
    assert (
        0.93 < np.mean([single.pooled_areas(**m, **design).interval().covers(8000) for m in meadows]) < 0.97
    )


@pytest.mark.parametrize(("removed", "coverage"), [(0.08, 0.956), (0.4, 0.979)])
def test_paloheimos_coverage(removed, coverage):
    lake = simulate.repeated_catches(12_000, 1200, [round(2000 * removed)] * 6, studies=20_000, seed=1)
    assert simulate.score(single.paloheimo, lake).coverage == pytest.approx(coverage, abs=0.006)
    assert simulate.score(single.paloheimo_exploitation, lake, truth=removed).coverage == pytest.approx(
        coverage, abs=0.006
    )
    assert single.mark_ratio_trend_test(lake.caught, lake.recaptured).rejects().mean() == pytest.approx(
        0.05, abs=0.008
    )


def test_paloheimos_limits_by_the_books_sums():
    n, m = np.array([200, 300, 150]), np.array([22, 27, 19])
    h = stats.t(2).ppf(0.975) * np.sqrt((np.sum(m**2 / n) - 68**2 / 650) / 2 * 650)
    assert single.paloheimo(500, n, m).interval() == pytest.approx(
        (500 * 650 / (68 + h), 500 * 650 / (68 - h))
    )
    assert single.paloheimo(500, [100, 100], [1, 20]).upper == np.inf


def test_the_tests_agree_with_scipy_and_numpy():
    n, m = np.array(SCATS), np.array(MARKED_SCATS)
    assert single.equal_mark_ratios_test(n, m).p_value == pytest.approx(
        stats.chi2_contingency([m, n - m]).pvalue
    )
    (slope, _), covariance = np.polyfit([0, 1, 3, 4, 5], m / n, 1, w=np.sqrt(n), cov=True)
    trend = single.mark_ratio_trend_test(np.insert(n, 2, 0), np.insert(m, 2, 0))
    t = slope / np.sqrt(covariance[0, 0])
    assert (trend.slope, trend.statistic, trend.p_value) == pytest.approx(
        (slope, t, 2 * stats.t(3).sf(abs(t)))
    )


@pytest.mark.parametrize("estimator", POOLING)
def test_uninformative_counts_say_so(estimator):
    for counts, value, note in [
        ((50, [20, 30], [0, 0]), np.inf, "o mark"),
        ((50, [0, 0], [0, 0]), np.nan, "no estimate"),
        ((0, [20, 30], [0, 0]), np.nan, "no estimate"),
        ((50, [20], [5]), 200, "too few samples"),
    ]:
        result = estimator(*counts)
        assert result.value == pytest.approx(value, nan_ok=True)
        assert note in result.notes[0]
        assert result.interval() == (result.seen, np.inf)
    same = estimator(50, [30, 60, 90], [7, 14, 21])
    assert same.se == 0
    assert "not certainty" in same.notes[0]


def test_thin_samples():
    assert single.mean_of_repeats(50, [20, 30], [5, 0]).value == np.inf
    for estimator in (single.mean_of_repeats, single.paloheimo, single.paloheimo_exploitation):
        gap = estimator(50, [20, 0, 30], [5, 0, 9])
        assert gap.interval() == estimator(50, [20, 30], [5, 9]).interval()
        assert "left out" in gap.notes[0]
    assert "no marked share" in single.mean_area_ratio(50, [20, 0], [5, 0]).notes[0]
    assert np.isnan(single.pooled_areas(50, [20, 1], [5, 1], areas=4).se)
    assert np.isfinite(single.pooled_areas(50, [20, 1], [5, 1]).se)
    whole, chapman = single.sum_of_areas([50], [40], [10], areas=1), single.chapman(50, 40, 10)
    assert (whole.value, whole.se) == pytest.approx((chapman.value, chapman.se))
    assert "too few samples" in single.sum_of_areas([50], [40], [10], areas=3).notes[0]
    assert "too low" in single.sum_of_areas([50, 0], [40, 6], [10, 0], areas=3).notes[0]
    assert np.isnan(single.sum_of_areas([0, 0], [40, 6], [0, 0], areas=3).value)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    "counts", [([9], [3]), ([9, 8, 7], [0, 0, 0]), ([9, 8, 7], [9, 8, 7]), ([0, 0], [0, 0])]
)
def test_no_test_is_possible(test, counts):
    assert np.isnan(test(*counts).p_value)
    assert test(*counts).notes


def test_a_perfect_line_is_not_infinitely_strong_evidence():
    assert np.isnan(single.mark_ratio_trend_test([10, 10, 10], [1, 2, 3]).p_value)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: single.paloheimo(**datasets.raccoons), "105 recaptured in all, but only 48"),
        (lambda: single.mean_of_repeats(48, [5, 6], [2]), "lengths differ"),
        (lambda: single.mean_of_repeats(48, 5, 2), "must be a list"),
        (lambda: single.mean_of_repeats(0, [5], [2]), "no animal was marked"),
        (lambda: single.mean_of_repeats(48, [5, None], [2, 2]), "missing"),
        (lambda: single.equal_mark_ratios_test([5, 6], [2, 7]), "7 recaptured, but only 6"),
        (lambda: single.pooled_areas([40, 50], [5, 6], [2, 2]), "one number for each study"),
        (lambda: single.pooled_areas(40, [5, 6], [2, 2], areas=1), "2 sub-areas were searched"),
        (lambda: single.pooled_areas(40, [5, 6], [2, 2], variance="v1"), "Choose from"),
        (lambda: single.mean_area_ratio(40, [5, 6], [2, 2], fraction_caught=20), "from 0 to 1"),
        (lambda: single.sum_of_areas(40, [5, 6], [2, 2], areas=4), "each of the 2 sub-areas"),
        (lambda: single.projected_width(20, 1), "at least 2"),
        (lambda: single.projected_width(-1, 5), "negative"),
        (lambda: simulate.repeated_catches(100, 10, [60, 60]), "only 40 are left"),
        (lambda: simulate.repeated_sightings(10, 11, [5]), "population is only 10"),
        (lambda: simulate.repeated_sightings(10, 5, 5), "must be a list"),
        (lambda: simulate.repeated_sightings(10, 5, [5], heterogeneity=-1), "from 0 to 100"),
        (lambda: simulate.patchy_areas(99, 9, areas=4, searched=5, fraction_caught=0.2), "only 4 areas"),
    ],
)
def test_impossible_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_many_studies_give_what_each_gives_alone(estimator):
    random = stream(3)
    caught = random.randint(0, 6, (60, 3))
    recaptured = random.binomial(caught, 0.4)
    marked = recaptured.sum(axis=1) + random.randint(0, 9, 60)
    together = estimator(marked, caught, recaptured)
    alone = [estimator(*counts) for counts in zip(marked, caught, recaptured, strict=True)]
    np.testing.assert_allclose(
        np.transpose([together.value, *together.interval()]), [(r.value, *r.interval()) for r in alone]
    )
    assert not np.any(together.lower > together.upper)
    assert all(r.notes for r in alone if not 0 < r.se < np.inf)
