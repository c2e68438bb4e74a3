from functools import partial

import numpy as np
import pytest
from scipy import optimize

from capteach import open_population as op
from capteach import simulate, single

pytestmark = pytest.mark.filterwarnings("error")
approx = pytest.approx
STEADY = {"survival": 0.8, "dilution": 1.25, "seed": 1, "studies": 5000}


def assert_honest(result, truth, *, too_wide=1.12):
    """The claimed relative error matches the real one, and the interval covers."""
    real = np.log(result.value / truth).std()
    assert 0.95 < np.median(result.se / result.value) / real < too_wide
    assert 0.935 < result.interval().covers(truth).mean() < 0.985


def has(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize(("scale", "median"), [("raw", 5195), ("log", 5041), ("arcsine", 5137)])
def test_parkers_lines_undo_the_dilution_that_inflates_petersen(scale, median):
    flies = simulate.one_release_followed(5000, 500, [300] * 8, dilution=np.exp(0.08), seed=1)
    result = op.parker_regression(**flies, scale=scale)
    assert np.nanmedian(result.value) == approx(median, abs=30)
    assert np.sqrt(np.nanmean(result.variance)) == approx(np.nanstd(result.value), rel=0.1)
    assert result.interval().covers(5000).mean() > (0.92 if scale == "raw" else 0.935)
    pooled = single.petersen(500, flies.caught.sum(axis=1), flies.recaptured.sum(axis=1))
    assert np.median(pooled.value) == approx(7048, abs=30)
    if scale == "log":
        assert result.dilution.interval().covers(np.exp(0.08)).mean() == approx(0.95, abs=0.015)


def test_parkers_line_takes_uneven_times_and_skips_an_empty_catch():
    result = op.parker_regression(100, [800, 0, 800, 800], [80, 0, 20, 10], times=[1, 2, 3, 4])
    assert (result.value, result.dilution.value) == approx((500, 2))
    assert op.parker_regression(100, [800] * 3, [80, 20, 10], times=[1, 3, 4]).value == approx(500)


@pytest.mark.parametrize("negative", [False, True])
def test_maximum_likelihood_cuts_the_scatter_of_jacksons_sums_by_a_third(negative):
    if negative:
        flies, method = simulate.releases_then_catch(5000, [500] * 5, 500, **STEADY), op.jackson_negative
    else:
        flies, method = simulate.one_release_followed(5000, 500, [500] * 5, **STEADY), op.jackson_positive
    fits = {name: method(**flies, method=name) for name in ("mle", "sums", "two-step")}
    for fit in fits.values():
        assert np.median(fit.value) == approx(5000, abs=60)
        assert_honest(fit, flies.truth)
        assert_honest(*((fit.survival, 0.8) if negative else (fit.dilution, 1.25)))
    assert fits["mle"].value.std() == approx(935 if negative else 892, rel=0.05)
    assert fits["mle"].value.std() / fits["sums"].value.std() == approx(0.65, abs=0.04)
    if negative:
        assert np.median(fits["mle"].se / fits["mle"].value) == approx(0.178, abs=0.003)
        assert fits["mle"].survival.value.mean() == approx(0.802, abs=0.003)


def test_the_negative_method_is_the_peak_of_baileys_multinomial_likelihood():
    marked, m, n = np.array([300, 120, 250, 90]), np.array([9, 8, 17, 11]), 400

    def depth(x):
        chances = marked * x[1] ** np.arange(4, 0, -1) / (1000 * x[0])
        return -(m @ np.log(chances) + (n - m.sum()) * np.log(1 - chances.sum()))

    peak = optimize.minimize(depth, [3, 0.7], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-12}).x
    result = op.jackson_negative(marked, n, m)
    assert (result.value / 1000, result.survival.value) == approx(tuple(peak), rel=1e-5)


def test_jacksons_sums_by_hand():
    study = (100, [100] * 4, [20, 12, 10, 5])
    assert op.jackson_positive(*study, method="sums").value == approx(1e4 / (42**2 / 27 - 32))
    assert op.jackson_positive(*study, method="two-step").dilution.value == approx((32 / 15) ** 0.5)
    for method in ("sums", "mle"):
        assert op.jackson_positive(100, [100, 100], [20, 12], method=method).value == approx(1e4 * 12 / 400)


def test_births_show_only_forwards_and_deaths_only_backwards():
    for phi, dilution in ((0.6, 1), (1, 1.4), (0.6, 1.4)):
        rates = {"survival": phi, "dilution": dilution, "seed": 2, "studies": 300}
        forwards = op.jackson_positive(**simulate.one_release_followed(50_000, 5000, [3000] * 3, **rates))
        backwards = op.jackson_negative(**simulate.releases_then_catch(50_000, [5000] * 3, 3000, **rates))
        assert forwards.dilution.value.mean() == approx(dilution, rel=0.01)
        assert backwards.survival.value.mean() == approx(phi, rel=0.01)


@pytest.mark.parametrize(
    ("corrected", "means"), [(False, (23_047, 0.818, 1.384)), (True, (21_935, 0.799, 1.340))]
)
def test_the_triple_catch_when_a_twentieth_is_caught(corrected, means):
    flies = simulate.triple_catch(
        20_000, [1000, 1100, 1180], survival=0.8, births=6000, studies=40_000, seed=1
    )
    result = op.bailey_triple_catch(**flies, corrected=corrected)
    parts = result, result.survival, result.dilution
    assert [part.value.mean() for part in parts] == approx(means, rel=0.005)
    for part, truth in zip(parts, (flies.truth, 0.8, 23_600 / 17_600), strict=True):
        assert_honest(part, truth, too_wide=1.04)
    latest = op.leslie_chitty(**flies)
    assert (latest.value.var(), latest.variance.mean()) == approx((0.0344, 0.0359), rel=0.03)
    assert_honest(latest, 0.8, too_wide=1.04)


def test_the_triple_catch_overstates_its_errors_when_much_is_caught():
    flies = simulate.triple_catch(20_000, [6000, 6600, 7080], survival=0.8, births=6000, seed=1)
    result = op.bailey_triple_catch(**flies)
    for part in (result, result.survival, result.dilution, op.leslie_chitty(**flies)):
        assert 1.1 < np.sqrt(part.variance.mean()) / part.value.std() < 1.19


def test_fisher_ford_recovers_size_and_survival():
    moths = simulate.dated_marks(1000, [200] * 6, survival=0.8, births=200, studies=1500, seed=1)
    plain, result = op.fisher_ford(**moths, corrected=False), op.fisher_ford(**moths)
    assert result.survival.value.mean() == approx(0.799, abs=0.004)
    assert (plain.value[:, 2].mean(), result.value[:, 2].mean()) == approx((1017, 1000), abs=10)
    assert np.isnan(result.value[:, 0]).all()


def test_fisher_fords_errors_hold_when_births_vary_and_catches_are_small():
    moths = simulate.dated_marks(8000, [500] * 5, survival=0.8, births=3000, studies=1500, seed=1)
    result = op.fisher_ford(**moths)
    assert_honest(result.survival, 0.8)
    real = np.log(result.value / moths.sizes).std(axis=0)
    assert np.median(result.se / result.value, axis=0)[1:] == approx(real[1:], rel=0.08)
    assert result.interval().covers(moths.sizes).mean(axis=0)[1:].min() > 0.935


def test_chapmans_model_needs_a_population_without_births():
    catches = np.round(160 * 0.8 ** np.arange(6))
    result = op.chapman_poisson(**simulate.dated_marks(2000, catches, survival=0.8, studies=1500, seed=1))
    assert (result.value.mean(), result.survival.value.mean()) == approx((2053, 0.801), rel=0.015)
    for part, truth, errors in ((result, 2000, (0.142, 0.150)), (result.survival, 0.8, (0.084, 0.091))):
        assert (np.log(part.value).std(), np.median(part.se / part.value)) == approx(errors, rel=0.05)
        assert_honest(part, truth)
    diluted = op.chapman_poisson(**simulate.dated_marks(2000, catches, survival=0.8, births=300, seed=1))
    assert np.median(diluted.value) > 3000
    assert np.median(diluted.survival.value) > 0.85


def test_parkers_model_recovers_noise_free_data_from_his_closed_form():
    size, marked, births, rate, n, m = 1e8, 1e7, 8e6, 0.1, 7e6, []
    for t in range(1, 11):
        decay = np.exp(-rate * (t - np.arange(1, t)))
        alive = size * np.exp(-rate * t) - n * decay.sum() + births * (1 - np.exp(-rate * t)) / rate
        m.append(round(n * (marked * np.exp(-rate * t) - decay @ m) / alive))
    fit = op.parker_model(marked, [n] * 10, m)
    assert (fit.value, fit.recruitment.value, fit.mortality_rate.value) == approx(
        (size, births, rate), rel=1e-3
    )
    assert fit.shares == approx(np.array(m) / n, rel=1e-4)


def test_parkers_model_is_barely_identified_until_mortality_is_known():
    # 760 of 800 recruits live to the next catch. There are about 400 recaptures.
    stock = simulate.one_release_followed(
        10_000, 1000, [700] * 10, survival=np.exp(-0.1), births=760, removed=True, studies=50, seed=1
    )
    free, known = op.parker_model(**stock), op.parker_model(**stock, mortality_rate=0.1)
    assert np.nanstd(free.value) / 10_000 == approx(0.16, abs=0.04)
    assert np.nanstd(free.mortality_rate.value) / 0.1 == approx(0.83, abs=0.25)
    assert np.nanstd(free.recruitment.value) / 800 > 0.5
    assert has(free, "mortality rate is negative")
    for part, truth, cv in ((known, 10_000, 0.11), (known.recruitment, 800, 0.15)):
        assert part.value.std() / truth == approx(cv, abs=0.03)
        assert np.median(part.se) == approx(part.value.std(), rel=0.2)
    assert has(known.survival, "given")


def test_parkers_profile_limits_lie_where_the_refitted_likelihood_has_fallen_far_enough():
    n, m = np.full(6, 700), np.array([66, 60, 45, 44, 31, 27])
    fit = op.parker_model(1000, n, m)
    at_limit = op.parker_model(1000, n, m, mortality_rate=fit.mortality_rate.upper)
    best, edge = (m @ np.log(each.shares) - n @ each.shares for each in (fit, at_limit))
    assert best - edge == approx(1.92, abs=0.005)
    assert fit.survival.lower == approx(np.exp(-fit.mortality_rate.upper))


TRIPLE = partial(op.bailey_triple_catch, [100, 80, 90])
TRELLIS = ([50] * 3, [50] * 3)


@pytest.mark.parametrize(
    ("result", "value", "words"),
    [
        (lambda: op.parker_regression(50, [40] * 3, [5, 2, 0]), np.nan, "no logarithm"),
        (lambda: op.parker_regression(50, [40] * 3, [0, 1, 9], scale="raw"), np.nan, "possible marked share"),
        (lambda: op.parker_regression(50, [40] * 3, [0, 0, 0], scale="arcsine"), np.nan, "No mark was seen"),
        (lambda: op.parker_regression(50, [40] * 2, [8, 4]), 125, "too few points"),
        (lambda: op.parker_regression(50, [40] * 2, [8, 4], times=[2, 2]), np.nan, "fix no slope"),
        (lambda: op.jackson_positive(50, [40] * 2, [0, 0]), np.nan, "No mark was seen"),
        (lambda: op.jackson_positive(50, [40] * 2, [4, 0]), 0, "no peak"),
        (lambda: op.jackson_positive(50, [40] * 2, [0, 4]), np.inf, "no peak"),
        (lambda: op.jackson_positive(50, [40, 0], [4, 0]), np.nan, "different age"),
        (lambda: op.jackson_positive(50, [40] * 2, [4, 8]), 1000, "negative births"),
        (lambda: op.jackson_positive(50, [40] * 3, [1, 0, 9], method="sums"), np.nan, "Jackson's sums"),
        (lambda: op.jackson_negative([50, 50], 40, [8, 4]), 1000, "above 1"),
        (lambda: op.jackson_negative([50, 60], 40, [0, 4]), 0, "occasion 1 (50 animals)"),
        (
            lambda: TRIPLE(0, 5, 5, 0, corrected=False),
            np.inf,
            "100 animals released on occasion 1 was caught on occasion 2",
        ),
        (lambda: TRIPLE(10, 5, 0, 0, corrected=False), np.inf, "70 animals newly marked on occasion 2"),
        (lambda: TRIPLE(10, 0, 5, 0), 0, "certainly too low"),
        (lambda: TRIPLE(0, 0, 0, 0), np.nan, "occasion 3"),
        (lambda: TRIPLE(10, 20, 5, 0, corrected=False), 2240, "the 20 recaptures from occasion 1"),
        (lambda: TRIPLE(10, 20, 5, 0, corrected=False).dilution, 0.5625, "negative births"),
        (lambda: op.leslie_chitty([100, 80, 90], 10, 5, 0, 0), np.inf, "80 animals released on occasion 2"),
        (lambda: op.leslie_chitty([100, 80, 90], 10, 0, 5, 1), 0.1, "no usable standard error"),
        (lambda: op.fisher_ford(*TRELLIS, [[0, 5, 0], [0, 0, 5], [0, 0, 0]]).survival, 0, "no peak"),
        (lambda: op.fisher_ford(*TRELLIS, [[0, 5, 5], [0, 0, 0], [0, 0, 0]]).survival, np.inf, "occasion 2"),
        (
            lambda: op.fisher_ford(*TRELLIS, [[0, 0, 2], [0, 0, 4], [0, 0, 0]], corrected=False),
            [np.nan, np.inf, 312.5],
            "catch on occasion 2",
        ),
        (lambda: op.chapman_poisson(*TRELLIS, np.zeros((3, 3))), np.nan, "No mark was seen"),
        (lambda: op.chapman_poisson(*TRELLIS, [[0, 0, 0], [0, 0, 5], [0, 0, 0]]), np.inf, "no peak"),
        (lambda: op.chapman_poisson(*TRELLIS, [[0, 5, 5], [0, 0, 0], [0, 0, 0]]).survival, np.inf, "no peak"),
        (lambda: op.parker_model(50, [40] * 3, [0, 0, 0]), np.nan, "No mark was seen"),
        (lambda: op.parker_model(50, [40] * 3, [4, 0, 0]), np.nan, "no clear peak"),
        (lambda: op.parker_model(50, [40] * 3, [4, 4, 4]), np.nan, "no clear peak"),
    ],
)
def test_uninformative_data_say_so(result, value, words):
    found = result()
    assert found.value == approx(value, nan_ok=True)
    assert has(found, words), found.notes
    assert not np.any(found.interval().width == 0)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: op.parker_regression(50, [40], [4]), "from 2 to"),
        (lambda: op.parker_regression(50, [40] * 2, [4, 3], times=[1]), "lengths differ"),
        (lambda: op.parker_regression(50, [40] * 2, [4, 3], times=[-1, 1]), "before the release"),
        (lambda: op.parker_regression(50, [40] * 2, [4, 3], scale="cube"), "Choose from"),
        (lambda: op.jackson_positive(50, [40] * 2, [41, 3]), "catch of only 40"),
        (lambda: op.jackson_positive(5, [40] * 2, [6, 3]), "only 5 marked"),
        (lambda: op.jackson_positive(50, [40] * 2, [6, 3], method="two-step"), "3 or more"),
        (lambda: op.jackson_negative([50, 50], 10, [6, 6]), "Count each animal once"),
        (lambda: op.jackson_negative([5, 50], 40, [6, 6]), "only 5 marked"),
        (lambda: op.bailey_triple_catch([10, 10], 1, 1, 1, 1), "three catches"),
        (lambda: TRIPLE(81, 0, 0, 0), "second catch of only 80"),
        (lambda: TRIPLE(60, 41, 0, 0), "only 100 were marked"),
        (lambda: TRIPLE(10, 0, 71, 0), "only 70 were newly marked"),
        (lambda: TRIPLE(10, 0, 0, 11), "only 10 were recaptured"),
        (lambda: TRIPLE(10, 50, 50, 0), "third catch of only 90"),
        (lambda: op.fisher_ford([50] * 2, [50] * 2, [[0, 5], [0, 0]]), "from 3 to"),
        (lambda: op.fisher_ford(*TRELLIS, [[0, 5, 5]]), "3 rows and 3 columns"),
        (lambda: op.fisher_ford(*TRELLIS, [[0, 0, 0], [5, 0, 0], [2, 5, 0]]), "Rows are releases"),
        (lambda: op.fisher_ford([51] * 3, [50] * 3, np.zeros((3, 3))), "catch of only 50"),
        (lambda: op.chapman_poisson([5] * 3, [50] * 3, np.triu(np.full((3, 3), 6), 1)), "release of only 5"),
        (lambda: op.parker_model(50, [40] * 2, [4, 3]), "from 3 to"),
        (lambda: op.parker_model(10, [40] * 3, [4, 4, 4]), "catches are kept"),
        (lambda: op.parker_model(50, [40] * 3, [9, 9, 9], mortality_rate=3), "too few marked"),
        (lambda: op.parker_model(50, [40] * 3, [9, 9, 9], mortality_rate=-1), "cannot be negative"),
        (lambda: simulate.one_release_followed(10, 11, [5]), "cannot mark 11"),
        (lambda: simulate.one_release_followed(10, 5, [5], dilution=0.9), "at least 1"),
        (lambda: simulate.one_release_followed(10, 5, [5] * 40, dilution=2, studies=1), "grows past"),
        (lambda: simulate.triple_catch(10, [5, 5]), "three catches"),
        (lambda: simulate.dated_marks(10, [5] * 21), "at most 20"),
    ],
)
def test_impossible_input_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_tiny_studies_give_the_same_alone_as_together_and_explain_every_gap():
    rates = {"survival": 0.6, "dilution": 1.3, "studies": 25, "seed": 3}
    followed = simulate.one_release_followed(12, 4, [3] * 3, **rates)
    colours = simulate.releases_then_catch(12, [4] * 3, 3, **rates)
    three, dated = simulate.triple_catch(12, [4] * 3, **rates), simulate.dated_marks(12, [3] * 4, **rates)
    cases = [
        *((partial(op.parker_regression, scale=s), followed) for s in ("log", "raw", "arcsine")),
        *((partial(op.jackson_positive, method=m), followed) for m in ("mle", "sums", "two-step")),
        *((partial(op.jackson_negative, method=m), colours) for m in ("mle", "sums")),
        (op.bailey_triple_catch, three),
        (op.leslie_chitty, three),
        (op.fisher_ford, dated),
        (op.chapman_poisson, dated),
    ]
    for method, studies in cases:
        together = method(**studies)
        assert not np.any(together.lower > together.upper)
        for i in range(studies.count):
            alone = method(**{name: x[i] if np.ndim(x) else x for name, x in studies.items()})
            assert alone.value == approx(together.value[i], nan_ok=True)
            assert alone.notes or np.isfinite(np.ravel(alone.value)[-1])


def test_a_thousand_occasions_of_huge_counts():
    recaptured = np.round(1e8 * 0.99 ** np.arange(1, 1001))
    result = op.jackson_positive(10**8, [10**9] * 1000, recaptured)
    assert (result.value, result.dilution.value) == approx((1e9, 1 / 0.99), rel=1e-6)
