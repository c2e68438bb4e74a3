from functools import partial

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import optimize, special, stats

from capteach import basics, datasets, multiple, plots, simulate, single
from capteach.core.pooling import tally

approx = pytest.approx
SQUIRRELS = datasets.squirrel_frequencies
binomial, poisson = multiple.truncated_binomial, multiple.truncated_poisson
geometric, unlimited = multiple.truncated_geometric, multiple.unlimited_geometric
negative, brass = multiple.truncated_negative_binomial, multiple.brass_negative_binomial
beta, line = multiple.truncated_beta_binomial, multiple.edwards_eberhardt
dispersion = multiple.truncated_poisson_dispersion_test
every_model = pytest.mark.parametrize(
    "model", [binomial, poisson, geometric, unlimited, negative, brass, beta, line]
)


def frequencies_of(counts):
    return tally(counts, counts.max() + 1)[..., 1:]


@pytest.mark.parametrize(
    ("model", "figures", "statistic", "df"),
    [
        (binomial, {"value": "74.22", "se": "1.62", "chance": "0.2731"}, "49.5", 4),
        (poisson, {"value": "76.05", "se": "2.26", "rate": "2.9322"}, "24.7", 4),
        (geometric, {"value": "103.7", "chance": "0.3019"}, "2.35", 4),
        (
            negative,
            {"value": "91.4", "shape": "1.832", "chance": "0.4287", "lower": "76", "upper": "131"},
            "3.79",
            3,
        ),
        (
            beta,
            {"value": "109.3", "alpha": "0.684", "beta": "3.027", "lower": "80", "upper": "315"},
            "2.07",
            3,
        ),
        (unlimited, {"value": "105.9", "se": "8.6"}, None, 4),
        (partial(unlimited, unbiased=False), {"value": "106.3"}, None, 4),
        (brass, {"value": "90.6", "shape": "2.034", "chance": "0.4586"}, None, 3),
        (
            line,
            {"value": "97.4", "chance": "0.243", "from_chance": "104.6"},
            None,
            4,
        ),
    ],
)
def test_the_squirrels(model, figures, statistic, df):
    def like(value, text):
        return f"{value:.{len(text.partition('.')[2])}f}"

    result = model(**SQUIRRELS, pool_from=6)
    assert {name: like(getattr(result, name), text) for name, text in figures.items()} == figures
    assert statistic is None or like(result.fit.statistic, statistic) == statistic
    assert result.fit.df == df
    assert result.fit.pooled_observed.tolist() == [23, 14, 9, 6, 8, 12]
    assert result.fit.pooled_expected.sum() == approx(72)


def test_the_squirrels_dispersion_and_first_two_days():
    textbook = dispersion(**SQUIRRELS, calibrated=False)
    assert (round(textbook.statistic, 1), textbook.df, round(textbook.p_value, 3)) == (105.4, 71, 0.005)
    assert dispersion(**SQUIRRELS).statistic == approx(126.2, abs=0.05)
    assert multiple.eberhardt_two_sample(38, 29, 19).value == approx(84.6, abs=0.05)


def test_the_cottontail_totals():
    f = np.array(datasets.cottontail_frequencies.frequencies)
    assert (f.sum(), f @ np.arange(1, 8)) == (76, 142)


def test_hartleys_iteration_reaches_the_binomial_estimate():
    size = 72
    for _ in range(50):
        size = 72 / (1 - (1 - 223 / (11 * size)) ** 11)
    assert binomial(**SQUIRRELS).value == approx(size)


def test_table_a4_is_the_closed_form():
    p = np.array([0.01, 0.3, 0.9])
    assert multiple.geometric_mean_captures(p, 8) == approx(1 / p - 8 * (1 - p) ** 8 / (1 - (1 - p) ** 8))
    assert multiple.geometric_mean_captures([0, 1], 8) == approx([4.5, 1])


def check(result, mean, variance, size=0.05):
    count = result.value.size
    assert result.value.mean() == approx(mean, abs=4 * (variance / count) ** 0.5)
    assert result.value.var() == approx(variance, rel=0.1)
    assert result.variance.mean() == approx(variance, rel=0.1)
    assert result.fit.rejects().mean() == approx(size, abs=0.015)
    assert 0.93 < result.interval().covers(300).mean() < 0.97


def test_the_binomial_model_where_it_holds():
    studies = simulate.times_caught(300, 8, 0.2, studies=4000, seed=1)
    check(binomial(studies.frequencies), 300.5, 103.6)
    assert basics.binomial_frequency_test(**studies).rejects().mean() == approx(0.05, abs=0.015)


def test_the_poisson_model_where_it_holds():
    check(poisson(frequencies_of(simulate.stream(1).poisson(1.5, (4000, 300)))), 300.8, 154)


@pytest.mark.parametrize(("rate", "size"), [(1, 0.058), (1.5, 0.054), (3, 0.048)])
def test_only_the_calibrated_dispersion_test_keeps_its_size(rate, size):
    f = frequencies_of(simulate.stream(2).poisson(rate, (3000, 300)))
    assert dispersion(f).rejects().mean() == approx(size, abs=0.015)
    assert dispersion(f, calibrated=False).rejects().mean() < 0.002


def test_the_geometric_model_arises_from_exponential_rates():
    random = simulate.stream(3)
    result = unlimited(frequencies_of(random.poisson(random.exponential(0.7 / 0.3, (4000, 300)))))
    check(result, 300.1, 187)
    assert result.chance.mean() == approx(0.3, abs=0.001)


def test_the_line_keeps_its_own_interval_by_name_but_defaults_to_one_that_holds():
    assert line(**SQUIRRELS).interval(method="t") == approx((87.7, 113.2), abs=0.05)
    assert line(**SQUIRRELS).interval() == geometric(**SQUIRRELS).interval()
    fit = line(frequencies_of(simulate.quadrat_counts(40, 3, clumping=4, studies=1000, seed=1).counts))
    assert fit.interval(method="t").covers(40).mean() < 0.75
    assert fit.interval().covers(40).mean() > 0.93


@pytest.mark.parametrize("f", [[23, 14, 9, 6, 8], [9, 2, 0, 0], [6, 5, 5], [5, 6, 4, 4, 3, 4, 3, 3, 2, 3]])
def test_the_geometric_interval_agrees_with_a_search_over_the_ratio(f):
    x = np.arange(len(f) + 1)
    r, n = sum(f), f @ x[1:]
    sizes, ratios = np.geomspace(r, 100 * r, 3000)[:, None], np.linspace(0.001, 1, 1000)
    fits = n * np.log(ratios) - sizes * np.log(np.sum(ratios[:, None] ** x, axis=1))
    heights = (special.gammaln(sizes + 1) - special.gammaln(sizes - r + 1) + fits).max(axis=1)
    kept = sizes[heights >= heights.max() - stats.chi2.ppf(0.95, 1) / 2, 0]
    assert geometric(f).interval() == approx((kept[0], kept[-1]), rel=0.003)


def test_the_limited_geometric_model_and_its_line():
    weights = 0.7 ** np.arange(9)
    f = simulate.stream(4).multinomial(300, weights / weights.sum(), 3000)[:, 1:]
    result, straight = geometric(f), line(f)
    check(result, 300.6, 15**2)
    assert [result.chance.var(), result.chance_variance.mean()] == approx([6.59e-4, 6.56e-4], rel=0.08)
    assert unlimited(f).value.mean() == approx(319, abs=1.5)
    assert [straight.value.mean(), straight.value.std()] == approx([303, 20], abs=1.5)
    assert straight.interval(method="t").covers(300).mean() == approx(0.963, abs=0.015)


def test_the_negative_binomial_in_small_populations():
    random = simulate.stream(5)
    mild, wild = (
        negative(frequencies_of(random.poisson(random.gamma(k, (1 - w) / w, (1000, 100))))).value
        for k, w in ((2, 0.45), (0.5, 0.3))
    )
    assert np.quantile(mild, [0.05, 0.95]) == approx([86, 125], rel=0.04)
    assert np.isinf(wild).mean() == approx(0.08, abs=0.03)


@pytest.mark.parametrize("model", [negative, brass])
def test_the_negative_binomial_is_recovered_from_its_own_frequencies(model):
    result = model(np.round(1e8 * stats.nbinom.pmf(np.arange(1, 60), 2, 0.45)))
    assert [result.value, result.shape, result.chance] == approx([1e8, 2, 0.45], rel=1e-4)


@pytest.mark.parametrize("model", [negative, brass, beta])
def test_the_flexible_models_variances_and_intervals(model):
    random = simulate.stream(6)
    shape = (1000, 2000)
    counts = (
        random.binomial(8, random.beta(2, 5, shape))
        if model is beta
        else random.negative_binomial(3, 0.6, shape)
    )
    f = frequencies_of(counts)
    result = model(f)
    assert result.variance.mean() == approx(result.value.var(), rel=0.15)
    if model is not brass:  # Brass's method shares the negative binomial's interval
        assert model(f[:150]).interval().covers(2000).mean() > 0.9


@pytest.mark.parametrize("cv", [0, 0.5, 1.4])
@pytest.mark.parametrize("model", [negative, beta])
def test_scipy_finds_no_better_fit(model, cv):
    rows, x = simulate.histories(80, 0.2, 7, heterogeneity=cv, studies=4, seed=7).frequencies, np.arange(8)

    def misfit(logs, f):
        a, b = np.exp(np.clip(logs, -9, 9))
        log_p = (
            stats.betabinom.logpmf(x, 7, a, b) if model is beta else stats.nbinom.logpmf(x, a, b / (1 + b))
        )
        return -f @ (log_p[1:] - np.log(-np.expm1(log_p[0])))

    for f, expected in zip(rows, model(rows).expected, strict=True):
        best = optimize.minimize(misfit, [0, 1], args=(f,), method="L-BFGS-B").fun
        assert -special.xlogy(f, expected / f.sum()).sum() <= best + 1e-5


def test_eberhardts_estimator_where_it_holds_and_where_it_does_not():
    def two_days(chance, cv):
        study = simulate.histories(2000, chance, 2, heterogeneity=cv, studies=1000, seed=8)
        return *study.caught.T, study.recaptured[:, 1]

    suited, milder = two_days(1 / 4, 0.6**0.5), two_days(2 / 7, (5 / 16) ** 0.5)  # Beta(1, 3) and Beta(2, 5)
    result = multiple.eberhardt_two_sample(*suited)
    assert result.value.mean() == approx(2006, abs=14)
    assert [result.value.var(), result.variance.mean()] == approx([12928, 12600], rel=0.14)
    assert 0.93 < result.interval().covers(2000).mean() < 0.97
    assert multiple.eberhardt_two_sample(*milder).value.mean() == approx(2483, abs=20)
    assert multiple.eberhardt_two_sample(*two_days(0.25, 0)).value.mean() == approx(3522, abs=35)
    shares = [single.petersen(*counts).value.mean() / 2000 for counts in (suited, milder)]
    assert shares == approx([0.626, 0.763], abs=0.006)


@every_model
def test_no_recaptures_and_no_captures(model):
    result = model([[9, 0, 0], [0, 0, 0]])
    lower, upper = result.interval()
    assert result.value[0] == upper[0] == np.inf
    assert 9 <= lower[0] < np.inf
    assert np.isnan([result.value[1], lower[1], *result.fit.p_value]).all()
    assert len(result.notes) >= 2


@pytest.mark.parametrize(
    ("model", "frequencies", "value", "note"),
    [
        (binomial, [0, 0, 7], 7, "certainty"),
        (binomial, [5], np.nan, "one occasion"),
        (geometric, [5], np.nan, "one occasion"),
        (geometric, [4, 4, 4], np.nan, "do not decline"),
        (unlimited, [0, 1], np.nan, "two animals"),
        (line, [2, 4, 8], 15, "do not decline"),
        (line, [8, 4], 28, "too few points"),
        (negative, [5, 9, 4, 0], poisson([5, 9, 4]).value, "Poisson"),
        (brass, [5, 9, 4, 0], poisson([5, 9, 4]).value, "Poisson"),
        (beta, [5, 9, 4, 0], binomial([5, 9, 4, 0]).value, "binomial"),
        (beta, [9, 4], np.nan, "three occasions"),
        (beta, [0, 0, 7], np.nan, "every time"),
        *((model, [60, 3, 1, 1, 0, 0, 0, 1, 1, 0], np.inf, "endless") for model in (negative, brass, beta)),
    ],
)
def test_degenerate_data_get_a_note(model, frequencies, value, note):
    result = model(frequencies)
    assert result.value == approx(value, rel=1e-5, nan_ok=True)
    assert note in " ".join(result.notes)


def test_degenerate_pairs_of_samples_and_dispersion_tests():
    result = multiple.eberhardt_two_sample([5, 5, 5, 0], [5, 5, 0, 0], [5, 0, 0, 0])
    np.testing.assert_equal(result.value, [5, np.inf, np.nan, np.nan])
    assert (result.beta[0], len(result.notes)) == (0, 4)
    assert np.isnan(dispersion([[9, 0], [0, 1], [0, 0]]).p_value).all()


@every_model
def test_many_studies_give_what_each_gives_alone(model):
    f = simulate.histories(90, 0.2, 9, heterogeneity=0.7, studies=6, seed=9).frequencies
    together, alone = model(f.reshape(2, 3, 9)), model(np.trim_zeros(f[4], "b"), occasions=9)
    assert together.value[1, 1] == approx(alone.value, rel=1e-5)
    assert together.expected[1, 1] == approx(alone.expected, rel=1e-4)
    lower, upper = together.interval()
    assert np.all((together.seen <= lower) & (lower <= together.value) & (together.value <= upper))


@every_model
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"frequencies": 4}, "must be a list"),
        ({"frequencies": [4, -1]}, "negative"),
        ({"frequencies": [4, 2, 1], "occasions": 2}, "caught 3 times"),
        ({"frequencies": [4, 2], "occasions": 10**6}, "up to 10,000"),
        ({"frequencies": [4, 2, 1], "pool_from": 1}, "at least 2"),
    ],
)
def test_impossible_frequencies_are_refused(model, arguments, message):
    with pytest.raises(ValueError, match=message):
        model(**arguments)


@pytest.mark.parametrize("counts", [(3, 9, 4), (9, 3, 4)])
def test_too_many_recaptures_are_refused(counts):
    with pytest.raises(ValueError, match="4 recaptured, but only 3"):
        multiple.eberhardt_two_sample(*counts)


def test_the_picture_shows_the_zero_bar_of_one_study():
    result = geometric(**SQUIRRELS)
    ax = plots.fitted_frequencies(result, ax=Figure().subplots())
    assert ax.patches[-1].get_xy()[:, 1].max() == approx(result.unseen)
    with pytest.raises(ValueError, match="one study"):
        plots.fitted_frequencies(single.chapman(30, 30, 9))
