import numpy as np
import pytest
from scipy import optimize, stats

from capteach import multiple, simulate
from capteach.core.pooling import tally

CUTOFF = stats.chi2.ppf(0.95, 1) / 2


def test_unlimited_waits_have_the_stated_mean_and_variance():
    waits = simulate.stream(1).geometric(0.2, (10_000, 100))
    result = multiple.waiting_time(tally(waits - 1, waits.max()))
    assert result.value.mean() == pytest.approx(0.202, abs=0.001)
    assert result.value.var() == pytest.approx(3.25e-4, rel=0.05)
    assert result.variance.mean() == pytest.approx(3.25e-4, rel=0.02)
    assert result.interval().covers(0.2).mean() == pytest.approx(0.95, abs=0.01)


def test_the_unlimited_fit_test_has_its_size():
    waits = simulate.stream(2).geometric(0.2, (4000, 100))
    fit = multiple.waiting_time_fit(tally(waits - 1, waits.max()))
    assert fit.expected.sum(axis=-1) == pytest.approx(100)
    assert fit.rejects().mean() == pytest.approx(0.05, abs=0.012)


def test_limited_waits_match_a_likelihood_written_animal_by_animal():
    waits, left = np.array([1, 1, 2, 1, 3, 2, 1, 4, 1, 1]), np.array([1, 2, 2, 3, 4, 4, 5, 5, 5, 5])

    def height(p):
        return np.sum(stats.geom.logpmf(waits, p) - stats.geom.logcdf(left, p))

    counts = tally(waits - 1, 5), tally(left - 1, 5)
    result = multiple.waiting_time(*counts)
    p = optimize.minimize_scalar(lambda p: -height(p), bounds=(0.01, 0.99)).x
    assert result.value == pytest.approx(p, abs=1e-4)
    assert height(result.upper) == pytest.approx(height(p) - CUTOFF)
    curvature = (height(p + 1e-4) - 2 * height(p) + height(p - 1e-4)) / 1e-8
    assert result.variance == pytest.approx(-1 / curvature, rel=1e-3)
    expected = [np.sum((z <= left) * stats.geom.pmf(z, p) / stats.geom.cdf(left, p)) for z in range(1, 6)]
    assert multiple.waiting_time_fit(*counts).expected == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(("survival", "target"), [(1, 0.2), (0.9, 0.28)])
def test_deaths_move_the_estimate_and_leave_the_fit_alone(survival, target):
    barns = simulate.recapture_waits(200, 0.2, 12, survival=survival, studies=2000, seed=3)
    fit = multiple.waiting_time_fit(**barns)
    assert fit.capture.value.mean() == pytest.approx(target, abs=0.003)
    assert fit.capture.interval().covers(target).mean() == pytest.approx(0.95, abs=0.015)
    assert fit.rejects().mean() == pytest.approx(0.05, abs=0.015)


def test_first_captures_are_blind_to_trap_response_and_recaptures_are_not():
    barns = simulate.recapture_waits(200, 0.2, 12, trap_response=2, studies=500, seed=4)
    assert multiple.first_capture_time(barns.new).value.mean() == pytest.approx(0.2, abs=0.004)
    assert multiple.waiting_time(**barns).value.mean() == pytest.approx(0.4, abs=0.005)


@pytest.mark.parametrize(
    ("counts", "value", "note"),
    [
        (([5, 0],), 1, "Every wait was 1"),
        (([5, 0], [2, 3]), 1, "Every wait was 1"),
        (([1, 3], [0, 4]), 0, "only an upper limit"),
        (([2, 2], [0, 4]), 0, "only an upper limit"),
        (([0, 0],), np.nan, "no waits"),
        (([0, 0], [0, 0]), np.nan, "no waits"),
        (([4, 0], [4, 0]), np.nan, "No animal had time"),
    ],
)
def test_uninformative_waits_say_so(counts, value, note):
    result = multiple.waiting_time(*counts)
    np.testing.assert_equal(result.value, value)
    assert [note in text for text in result.notes] == [True]
    assert np.isnan(result.interval()).all() if np.isnan(value) else result.interval().width > 0.2
    assert np.isnan(multiple.waiting_time_fit(*counts).p_value)


def test_a_stack_of_histories_is_read_as_each_study_would_be():
    stack = simulate.histories(30, 0.3, 6, studies=5, seed=5).histories
    waits, stays = multiple.count_waits(stack), multiple.count_stays(stack.astype(int))
    for i, study in enumerate(stack):
        days = [np.flatnonzero(row) for row in study if row.sum() > 1]
        assert waits.waited[i].tolist() == [sum(d[1] - d[0] == z for d in days) for z in range(1, 6)]
        assert waits.could_wait[i].tolist() == [sum(5 - d[0] == z for d in days) for z in range(1, 6)]
        assert stays.total_span[i] == sum(d[-1] - d[0] for d in days)
        assert stays.caught_again[i] == len(days)
        assert dict(multiple.count_stays(study)) == {name: each[i] for name, each in stays.items()}
        alone = multiple.waiting_time(**multiple.count_waits(study))
        assert alone.upper == pytest.approx(multiple.waiting_time(**waits).upper[i])


def test_holgates_methods_have_the_stated_covariances():
    # 650 arrivals show 500 animals on average.
    seasons = simulate.visitors(650, staying=0.8, capture=0.4, studies=3000, seed=6)
    assert seasons.seen.mean() == pytest.approx(500, abs=1)
    spans = multiple.holgate_span(**seasons.using("seen", "caught_again", "total_span"))
    pairs = (
        (spans, multiple.holgate_span(130, 80, 400), [0.052, 1.00, -0.130]),
        (
            multiple.holgate_bivariate(**seasons),
            multiple.holgate_bivariate(130, 208, 400),
            [0.0366, 0.089, -0.0115],
        ),
    )
    determinants = []
    for many, exact, figures in pairs:
        formulas = 130 * np.array([exact.variance, exact.capture.variance, exact.covariance])
        assert formulas == pytest.approx(figures, rel=0.005)
        found = 500 * np.cov(many.value, many.capture.value)
        assert np.diag(found) == pytest.approx(figures[:2], rel=0.1)
        assert found[0, 1] == pytest.approx(figures[2], rel=0.25)
        assert many.interval().covers(0.8).mean() == pytest.approx(0.95, abs=0.015)
        assert many.capture.interval().covers(0.4).mean() == pytest.approx(0.95, abs=0.015)
        determinants.append(formulas[0] * formulas[1] - formulas[2] ** 2)
    assert multiple.holgate_efficiency(0.8, 0.4) == pytest.approx(determinants[1] / determinants[0])


@pytest.mark.parametrize("counts", [(40, 22, 90), (10, 10, 30), (30, 12, 13), (60, 8, 45), (10, 5, 5)])
@pytest.mark.parametrize("method", [multiple.holgate_span, multiple.holgate_bivariate])
def test_holgates_estimates_and_limits_match_a_grid_search(method, counts):
    r, hits, span = counts
    grid = np.linspace(1e-6, 1 - 1e-6, 600)
    phi, q = grid[:, None], 1 - grid
    height = r * np.log((1 - phi) / (1 - q * phi)) + hits * np.log(1 - q) + span * np.log(phi)
    if method is multiple.holgate_bivariate:
        height = height + (span - hits) * np.log(q)
    stay = method(*counts)
    for result, profile in ((stay, height.max(axis=1)), (stay.capture, height.max(axis=0))):
        kept = grid[profile >= height.max() - CUTOFF]
        assert result.value == pytest.approx(grid[profile.argmax()], abs=0.005)
        assert result.interval() == pytest.approx((kept[0], kept[-1]), abs=0.003)


@pytest.mark.parametrize("method", [multiple.holgate_span, multiple.holgate_bivariate])
def test_uninformative_stays_say_so(method):
    for seen in (0, 20):
        empty = method(seen, 0, 0)
        assert np.isnan([empty.value, empty.capture.value, *empty.interval()]).all()
        assert "caught twice" in empty.notes[0]
    edge = method(10, 5, 5)
    assert (edge.value, edge.capture.value) == pytest.approx((1 / 3, 1))
    assert "ever missed" in edge.capture.notes[0]


def test_visitors_cut_short_by_the_end_of_the_study():
    # Arriving on one of five days and never leaving, an animal has two further days on average.
    seasons = simulate.visitors(100, staying=1, capture=1, occasions=5, studies=200, seed=7)
    assert np.array_equal(seasons.recaptures, seasons.total_span)
    assert seasons.total_span.mean() == pytest.approx(200, abs=3)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (multiple.waiting_time, (5,), "must be a list"),
        (multiple.waiting_time, ([3, -1],), "negative"),
        (multiple.waiting_time, ([3, 1], [4]), "lengths differ"),
        (multiple.waiting_time, ([3, 1], [1, 4]), "same animals"),
        (multiple.waiting_time_fit, ([1, 3], [2, 2]), "only 1 have waits that short"),
        (multiple.first_capture_time, ([],), "new must be a list"),
        (multiple.count_waits, (["1", "1"],), "at least 2"),
        (multiple.count_stays, (np.full((2, 2, 2), 2),), "only 0s and 1s"),
        (multiple.holgate_span, (5, 6, 9), "only 5 were seen"),
        (multiple.holgate_span, (5, 0, 9), "span of 0"),
        (multiple.holgate_bivariate, (5, 6, 4), "adds at least 1"),
        (multiple.holgate_bivariate, (0, 2, 4), "no animal was seen"),
        (multiple.holgate_efficiency, (1.2, 0.5), "from 0 to 1"),
        (simulate.visitors, (10, 1, 0.5), "End the study"),
        (simulate.visitors, (10**6, 0.8, 0.5), "fewer studies"),
        (simulate.recapture_waits, (10, 0.5, 1), "at least 2"),
    ],
)
def test_impossible_input_is_refused(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
