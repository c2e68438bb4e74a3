import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

from capteach import datasets, multiple, simulate
from capteach.core.depletion import depletion_likelihood, depletion_variance
from capteach.core.full_likelihood import FullLikelihood
from capteach.multiple import aic_table, chao, jackknife, m0, mb, mt

pytestmark = pytest.mark.filterwarnings("error")
LIKELIHOODS = (m0, mt, mb)
ALL = (*LIKELIHOODS, chao, jackknife)
every = pytest.mark.parametrize("method", ALL)
HARES = {**datasets.hares, **datasets.hare_frequencies}
COTTONTAILS = {"frequencies": [43, 16, 8, 6, 0, 2, 1], "occasions": 18}
VOLES = {"1000": 9, "0100": 6, "0010": 4, "0001": 2, "1100": 3, "1010": 2, "0101": 3, "1011": 2}


@pytest.mark.parametrize(
    ("method", "counts", "expected"),
    [
        (m0, datasets.hares, (74.702247, 3.373525, 70.640720, 85.010552)),
        (m0, datasets.hare_frequencies, (74.702247, 3.373525, 70.640720, 85.010552)),
        (mt, datasets.hares, (74.337912, 3.271282, 70.444972, 84.429280)),
        (mb, datasets.hares, (79.057703, 7.282010, 71.410114, 103.855923)),
        (chao, COTTONTAILS, (133.78125, 24.021293, 102.419493, 202.371573)),
        (chao, datasets.taxicabs, (407.469136, 27.425275, 364.232169, 473.719587)),
    ],
)
def test_secr_closed_n(method, counts, expected):
    fit = method(**counts)
    assert (fit.value, fit.se, *fit.interval(method="log-normal")) == pytest.approx(expected, abs=1e-4)


def test_secr_jackknife_orders():
    fits = [jackknife(**HARES, order=order) for order in range(1, 6)]
    values = [88.833333, 93.766667, 93.791667, 92.819444, 92.154167]
    assert [fit.value for fit in fits] == pytest.approx(values)
    assert fits[0].by_order == pytest.approx(values)
    assert [fit.se for fit in fits] == pytest.approx([6.180165, 9.395448, 12.645720, 15.449890, 17.059646])


def test_secr_interpolates_the_jackknife_by_chi_square_where_we_use_p_values():
    """Its standard error, 21.24, also allows for the choice of order. Ours takes the blend as fixed."""
    s, f = 18, np.array([43, 16, 8, 6])
    a2 = np.array([(2 * s - 3) / s, -((s - 2) ** 2) / (s * (s - 1)), 0, 0])
    a3 = np.array([(3 * s - 6) / s, -(3 * s**2 - 15 * s + 19) / 306, (s - 3) ** 3 / 4896, 0])
    a4 = np.array(
        [
            62 / s,
            -(6 * s**2 - 36 * s + 55) / 306,
            (4 * s**3 - 42 * s**2 + 148 * s - 175) / 4896,
            -(14**4) / 73440,
        ]
    )
    x2, x3 = ((b @ f) ** 2 / (76 / 75 * (b**2 @ f - (b @ f) ** 2 / 76)) for b in (a3 - a2, a4 - a3))
    fit = jackknife(**COTTONTAILS)
    second, third = fit.by_order[1:3]
    assert second + (x2 - 3.84) / (x2 - x3) * (third - second) == pytest.approx(143.874273)

    p2, p3 = stats.chi2.sf([x2, x3], 1)
    share = (0.05 - p2) / (p3 - p2)
    blend = 1 + (1 - share) * a2 + share * a3
    assert (fit.order, fit.value) == pytest.approx((2 + share, blend @ f + 3))
    assert fit.variance == pytest.approx(blend**2 @ f + 3 - fit.value)


@pytest.mark.parametrize(("method", "conditional"), [(m0, 75.433619), (mt, 75.066201), (mb, 81.146061)])
def test_rcapture_conditions_on_being_seen_and_so_is_a_little_higher(method, conditional):
    n = np.array(datasets.hares.caught)

    def excess(size):
        chances = {m0: [145 / (6 * size)] * 6, mt: n / size, mb: [68 / (6 * size - 227)] * 6}[method]
        return size * (1 - np.prod(1 - np.array(chances))) - 68

    assert optimize.brentq(excess, 69, 200) == pytest.approx(conditional)
    assert conditional - 2.2 < method(**HARES).value < conditional


def test_rcapture_shrinks_chaos_missed_animals_for_the_number_of_occasions():
    assert 68 + (chao(**HARES).value - 68) * 5 / 6 == pytest.approx(79.837121)


def brute_force(method, table, sizes):
    """Add up the log-likelihood from the cells of the table, sorted into piles."""
    seen, s = table.shape
    marked = np.cumsum(table, axis=1) - table > 0
    pile = {m0: 0 * table, mt: np.arange(s) + 0 * table, mb: marked}[method]
    unseen = {m0: [s], mt: [1] * s, mb: [s, 0]}[method]
    heights = special.gammaln(sizes + 1) - special.gammaln(sizes - seen + 1)
    for label, each in enumerate(unseen):
        hits, tries = table[pile == label].sum(), np.sum(pile == label) + each * (sizes - seen)
        heights += special.xlogy(hits, hits / tries) + special.xlogy(tries - hits, 1 - hits / tries)
    return heights


@pytest.mark.parametrize("method", LIKELIHOODS)
def test_peak_height_and_profile_match_a_grid(method):
    for table in simulate.histories(40, 0.35, 5, studies=12, seed=4).histories.astype(int):
        fit = method(table)
        sizes = np.arange(fit.seen, 600, 0.02)
        heights = brute_force(method, table[table.any(axis=1)], sizes)
        kept = sizes[heights >= heights.max() - stats.chi2.ppf(0.9, 1) / 2]
        assert fit.value == pytest.approx(sizes[heights.argmax()], abs=0.02)
        assert fit.log_likelihood == pytest.approx(heights.max(), abs=1e-3)
        assert np.minimum(fit.interval(0.9), 600) == pytest.approx(kept[[0, -1]], abs=0.03)


@every
def test_every_form_of_histories_agrees(method):
    texts = [text for text, count in VOLES.items() for _ in range(count)]
    table = np.array([list(map(int, text)) for text in texts])
    assert len({repr(method(form)) for form in (VOLES, texts, table, pd.DataFrame(table))}) == 1


@every
def test_many_studies_agree_with_each_alone(method):
    woods = simulate.histories(12, 0.15, 4, studies=40, seed=2)
    many = method(**woods.using("caught", "recaptured", "released", "frequencies"))
    alone = [method(table) for table in woods.histories]
    expected = [(fit.value, fit.variance, *fit.interval()) for fit in alone]
    np.testing.assert_allclose(np.column_stack([many.value, many.variance, *many.interval()]), expected)
    assert np.all(many.lower >= many.seen)


def test_each_distinct_statistic_is_solved_once(monkeypatch):
    solved, climb = [], FullLikelihood._climb
    monkeypatch.setattr(FullLikelihood, "_climb", lambda self: solved.append(self.seen.size) or climb(self))
    lakes = simulate.census(200, [40] * 3, studies=5000, seed=1)
    assert mt(**lakes).value.shape == (5000,)
    assert solved == [np.unique(lakes.recaptured.sum(axis=1)).size]


@pytest.mark.parametrize(
    ("method", "world"),
    [
        (m0, {"capture": 0.25, "occasions": 6}),
        (mt, {"capture": [0.1, 0.4, 0.2, 0.3, 0.15]}),
        (mb, {"capture": 0.3, "occasions": 6, "trap_response": 2}),
    ],
)
def test_each_model_is_honest_in_its_own_world(method, world):
    studies = simulate.histories(300, **world, studies=2000, seed=1)
    record = simulate.score(method, studies)
    assert abs(record.relative_bias) < 0.01
    assert 0.93 < record.coverage < 0.97
    assert method(**studies).se.mean() == pytest.approx(record.sd, rel=0.08)


@every
def test_no_recaptures(method):
    fit = method({"100": 5, "010": 10, "001": 15})
    assert np.isinf(fit.value) == (method in LIKELIHOODS)
    assert 30 < fit.lower < fit.upper == np.inf
    assert "lower limit" in fit.notes[0]


@every
def test_nothing_caught(method):
    fit = method(["000"])
    assert np.isnan(fit.value)
    assert fit.interval() == (0, np.inf)
    assert fit.notes == ("Nothing was caught, so the data give no estimate.",)


@every
def test_catching_all_every_time_is_not_presented_as_certainty(method):
    fit = method({"111": 9})
    assert fit.value == 9 < fit.upper
    assert fit.notes


@pytest.mark.parametrize(("second", "finite"), [(10, True), (11, True), (12, False), (30, False)])
def test_first_captures_that_do_not_fall(second, finite):
    fit = mb(caught=[10, second + 4], recaptured=[0, 4])
    assert np.isfinite(fit.value) == finite
    assert fit.seen < fit.lower < fit.upper == np.inf
    assert "do not fall" in fit.notes[0]


def test_an_occasion_with_no_catch():
    gapped, plain = {"100": 20, "101": 5, "001": 20}, {"10": 20, "11": 5, "01": 20}
    assert (mt(gapped).value, *mt(gapped).interval()) == pytest.approx(
        (mt(plain).value, *mt(plain).interval())
    )
    assert all(np.isfinite(method(gapped).value) for method in ALL)
    assert np.isnan(mt({"010": 7}).value)
    assert "one occasion" in mt({"010": 7}).notes[0]


@pytest.mark.parametrize("size", [5e6, 1e9])
@pytest.mark.parametrize("method", LIKELIHOODS)
def test_huge_populations(method, size):
    fit = method(
        {f"{i:03b}": round(size * 0.2 ** i.bit_count() * 0.8 ** (3 - i.bit_count())) for i in range(8)}
    )
    assert fit.value == pytest.approx(size, abs=20)
    assert fit.interval().width == pytest.approx(2 * 1.96 * fit.se, rel=0.01)


def test_five_million_with_few_recaptures_and_a_thousand_occasions():
    sparse = {"10": 4995, "01": 4995, "11": 5}
    assert m0(sparse).value == pytest.approx(5e6, rel=1e-3)
    assert mt(sparse).value == pytest.approx(multiple.darroch([5000] * 2, [0, 5]).value, rel=1e-3)
    assert mt(**simulate.census(5000, [10] * 1000, studies=2, seed=1)).value == pytest.approx(5000, rel=0.03)
    assert jackknife(frequencies=[100], occasions=1000, order=5).value == pytest.approx(600 - 100 * 15 / 1000)


@pytest.mark.parametrize("estimator", [chao, jackknife])
def test_an_interval_that_ignores_bias_says_so(estimator):
    [note] = estimator(**HARES).notes
    assert "ignores bias" in note
    assert not any("ignores bias" in note for note in estimator(frequencies=[9, 0, 0]).notes)


def test_chao_with_none_caught_twice():
    fit = chao(frequencies=[6, 0, 3])
    assert fit.value == 9 + 15
    assert fit.variance == pytest.approx(15 + 6 * 11**2 / 4 - 6**4 / 96)
    assert "exactly twice" in fit.notes[0]


def test_a_jackknife_that_is_too_low_or_never_settles_says_so():
    low = jackknife(frequencies=[1, 30, 20, 5, 0, 0], order=2)
    assert low.value < low.seen
    assert low.interval() == (56, np.inf)
    assert "certainly too low" in low.notes[-1]
    restless = jackknife(frequencies=[5000, 200, 10], occasions=10)
    assert restless.order == 5
    assert "not settled" in restless.notes[0]


def test_depletion_is_the_removal_likelihood():
    darters = depletion_likelihood(np.array(datasets.darters.catches, dtype=float))
    assert darters.best == pytest.approx(900.4, abs=0.05)  # FSA's "Moran"
    p = np.array([0.3, 1e-3, 1e-9])
    assert depletion_variance(np.ones(3), p, 2) == pytest.approx((1 - p) ** 2 * (2 - p) / p**3, rel=1e-6)


def test_the_aic_table():
    table = aic_table(**datasets.squirrels)
    assert table.best == "Mt"
    assert [fit.parameters for fit in table.fits] == [2, 12, 3]
    assert table.aic == pytest.approx([2 * (fit.parameters - fit.log_likelihood) for fit in table.fits])
    assert "Mb: The likelihood is greatest" in table._repr_html_()
    assert np.isfinite(aic_table({"100": 5, "010": 10, "001": 15}).aic).all()
    # When M0 is true, Mb wins if a chi-square with one degree of freedom exceeds 2.
    many = aic_table(**simulate.histories(300, 0.25, 6, studies=2000, seed=1))
    assert np.mean(many.aic[:, 2] < many.aic[:, 0]) == pytest.approx(stats.chi2.sf(2, 1), abs=0.025)
    assert repr(many).startswith("Of 2,000 studies, AIC prefers M0 in 1,")


@pytest.mark.parametrize(
    ("method", "counts", "message"),
    [
        (m0, {}, "Give histories"),
        (m0, {"caught": [3, 4]}, "both caught and recaptured"),
        (m0, {"histories": VOLES, "frequencies": [1, 2]}, "not both"),
        (m0, {"histories": ["1", "1"]}, "at least 2"),
        (m0, {"histories": VOLES, "occasions": 5}, "histories cover 4"),
        (m0, {**datasets.hares, "occasions": 5}, "catches cover 6"),
        (m0, {**datasets.hares, "frequencies": [25, 22]}, "69 captures of 47"),
        (m0, {**datasets.hares, "frequencies": [[25, 22]] * 2}, "same number of studies"),
        (mt, datasets.sunfish, "Occasion 11 has 16 caught but 14 released"),
        (mt, {"caught": [3, 9], "recaptured": [0, 4]}, "more recaptures than marks"),
        (mb, datasets.taxicabs, "needs to know when"),
        (aic_table, datasets.taxicabs, "needs to know when"),
        (chao, datasets.hares, "needs to know how often"),
        (chao, {"frequencies": [3, -1]}, "negative"),
        (chao, {"frequencies": [3, 2, 1], "occasions": 2}, "3 times in 2 occasions"),
        (jackknife, {"histories": VOLES, "order": 5}, "allow 1 to 4"),
        (jackknife, {"histories": VOLES, "order": 0}, "at least 1"),
    ],
)
def test_impossible_input(method, counts, message):
    with pytest.raises(ValueError, match=message):
        method(**counts)
