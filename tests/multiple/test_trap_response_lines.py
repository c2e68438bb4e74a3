import numpy as np
import pytest
from scipy import stats

from capteach import datasets, multiple, simulate

SQUIRRELS = datasets.squirrels
both_lines = pytest.mark.parametrize("estimator", [multiple.tanaka, multiple.marten])
both_tests = pytest.mark.parametrize("test", [multiple.tanaka_test, multiple.marten_test])


def test_the_squirrels():
    tanaka, marten = multiple.tanaka(**SQUIRRELS), multiple.marten(**SQUIRRELS)
    steepness = [x for result in (tanaka, marten) for x in (result.steepness.value, result.steepness.se)]
    assert steepness == pytest.approx([0.556, 0.189, 0.437, 0.256], abs=5e-4)
    assert (tanaka.value, *tanaka.interval(method="fieller")) == pytest.approx((80.7, 67.4, 265.7), abs=0.05)
    assert (marten.value, marten.se) == pytest.approx((83.9, 15.2), abs=0.05)
    assert marten.interval() == (72, np.inf)
    assert "no upper limit" in marten.notes[0]


def test_tanakas_errors_are_made_on_the_log_scale():
    result = multiple.tanaka(**SQUIRRELS)
    lower, upper = result.interval(method="t")
    assert np.sqrt(lower * upper) == pytest.approx(result.value)
    assert np.log(upper / result.value) == pytest.approx(stats.t.ppf(0.975, 8) * result.se / result.value)


def test_the_t_test_agrees_with_scipy():
    result = multiple.marten(**SQUIRRELS)
    x, y = result.x[1:], result.y[1:]
    assert multiple.marten_test(**SQUIRRELS, method="t").p_value == pytest.approx(
        stats.linregress(x, y + x).pvalue
    )


def test_tanaka_with_fair_traps():
    lake = simulate.census(1000, [150] * 6, studies=20_000, seed=1)
    result = multiple.tanaka(**lake)
    assert result.steepness.value.mean() == pytest.approx(1.013, abs=0.005)
    assert np.median(result.value) == pytest.approx(999, abs=5)
    assert result.interval(method="fieller").covers(1000).mean() == pytest.approx(0.944, abs=0.007)
    assert multiple.tanaka_test(**lake, method="t").rejects().mean() == pytest.approx(0.10, abs=0.01)


@both_lines
def test_the_widened_intervals_hold_in_a_long_census_where_the_scatter_misleads(estimator):
    result = estimator(**simulate.census(5000, [400] * 20, studies=2000, seed=1))
    assert result.steepness.interval(method="t").covers(1).mean() < 0.85
    assert 0.94 < result.steepness.interval().covers(1).mean() < 0.975
    assert 0.94 < result.interval().covers(5000).mean() < 0.985
    widened, plain = (result.interval(method=name) for name in ("widened", "fieller"))
    assert np.all((widened.lower <= plain.lower) & (plain.upper <= widened.upper))


def test_tanaka_fails_with_sparse_recaptures():
    value = multiple.tanaka(**simulate.census(5000, [60] * 8, studies=20_000, seed=1)).value
    assert np.mean(~np.isnan(value)) == pytest.approx(0.32, abs=0.015)
    assert np.nanmedian(value) > 3 * 5000


@pytest.mark.parametrize(("k", "mean", "median"), [(0.5, 0.502, 1003), (1, 1.006, 1011), (2, 2.012, 1026)])
def test_marten_under_trap_response(k, mean, median):
    lake = simulate.histories(1000, 0.15, 8, trap_response=1 / k, studies=3000, seed=1)
    result = multiple.marten(**lake)
    assert result.steepness.value.mean() == pytest.approx(mean, rel=0.025)
    assert np.median(result.value) == pytest.approx(median, rel=0.015)
    assert result.interval(method="fieller").covers(1000).mean() == pytest.approx(0.947, abs=0.015)
    if k == 1:
        assert result.interval(method="t").covers(1000).mean() == pytest.approx(0.937, abs=0.015)
        assert multiple.marten_test(**lake, method="t").rejects().mean() == pytest.approx(0.10, abs=0.02)


def test_martens_line_often_fails_to_fall_in_a_small_study():
    result = multiple.marten(**simulate.histories(200, 0.15, 6, studies=4000, seed=1))
    assert np.isinf(result.value).mean() == pytest.approx(0.11, abs=0.02)


def test_marten_finds_the_starting_size_despite_removals():
    lake = simulate.census(1000, [150] * 8, removed=50, studies=4000, seed=1)
    assert np.median(multiple.marten(**lake).value) == pytest.approx(1000, rel=0.02)


def test_fair_traps_seldom_give_lines_as_flat_as_the_squirrels():
    wood = simulate.census(74, SQUIRRELS.caught, studies=40_000, seed=2)
    for estimator, share in ((multiple.tanaka, 0.004), (multiple.marten, 0.003)):
        as_low = estimator(**wood).steepness.value <= estimator(**SQUIRRELS).steepness.value
        assert as_low.mean() == pytest.approx(share, abs=0.0012)
    assert multiple.tanaka_test(**wood, method="t").rejects().mean() == pytest.approx(0.21, abs=0.01)


@both_tests
@pytest.mark.parametrize(
    ("size", "caught", "removed"), [(74, SQUIRRELS.caught, 0), (1000, [150] * 6, 0), (200, [30] * 6, 8)]
)
def test_the_simulated_test_has_the_size_that_it_claims(test, size, caught, removed):
    result = test(**simulate.census(size, caught, removed=removed, studies=4000, seed=1), simulations=999)
    assert result.rejects().sum() / np.isfinite(result.p_value).sum() == pytest.approx(0.05, abs=0.012)


@both_tests
@pytest.mark.parametrize("response", [0.4, 2.5])
def test_the_simulated_test_finds_either_trap_response(test, response):
    wood = simulate.histories(1000, 0.2, 10, trap_response=response, studies=20, seed=1)
    assert test(**wood, simulations=99).rejects().mean() > 0.7


@pytest.mark.parametrize(
    "method", [multiple.tanaka, multiple.marten, multiple.tanaka_test, multiple.marten_test]
)
def test_a_study_gives_the_same_alone_as_in_company(method):
    wood = simulate.histories(60, 0.15, 5, removal=0.1, studies=12, seed=1)

    def numbers(result):
        return (
            [result.p_value] if hasattr(result, "p_value") else [result.value, result.se, *result.interval()]
        )

    alone = [numbers(method(*row)) for row in zip(*wood.values(), strict=True)]
    np.testing.assert_allclose(np.transpose(numbers(method(**wood))), alone)


@both_lines
@pytest.mark.parametrize(
    ("caught", "recaptured", "value", "note"),
    [
        ([20, 20, 20, 20], [0, 0, 0, 0], "nan", "No marked animal"),
        ([0, 0, 0], [0, 0, 0], "nan", "No marked animal"),
        ([20, 20], [0, 5], "nan", "fix no slope"),
        ([20, 9, 9, 9], [0, 9, 9, 9], "nan", "fix no slope"),
        ([20, 20, 20, 20], [0, 10, 5, 2], "inf", "does not fall"),
    ],
)
def test_uninformative_counts_say_so(estimator, caught, recaptured, value, note):
    result = estimator(caught, recaptured)
    assert str(result.value) == value
    assert note in repr(result)


@both_lines
def test_three_occasions_give_an_estimate_but_no_interval(estimator):
    result = estimator([30, 30, 30], [0, 9, 17])
    assert np.isfinite(result.value)
    assert np.isnan([result.se, *result.interval()]).all()
    assert "too few points" in result.notes[0]


@both_lines
def test_an_empty_day_is_left_out(estimator):
    result = estimator([0, *SQUIRRELS.caught, 0], [0, *SQUIRRELS.recaptured, 0])
    assert (result.value, result.se) == pytest.approx(
        (estimator(**SQUIRRELS).value, estimator(**SQUIRRELS).se)
    )


def test_one_day_without_recaptures_stops_tanaka_only():
    assert "no logarithm" in repr(multiple.tanaka(**datasets.sunfish))
    assert "allow no test" in repr(multiple.tanaka_test(**datasets.sunfish))
    assert np.isfinite(multiple.marten(**datasets.sunfish).value)


@both_tests
def test_counts_that_allow_no_test(test):
    assert "No marked animal" in repr(test([9, 9, 9], [0, 0, 0]))
    assert "too few points" in repr(test([30, 30, 30], [0, 9, 17], method="t"))
    assert "too large to simulate" in repr(test([10**9] * 4, [0, 10, 20, 30]))


@both_tests
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "z"}, "Choose from"),
        ({"simulations": 5}, "at least 39"),
        ({"simulations": 10**8}, "at most"),
        ({"seed": -1}, "seed is"),
        ({"recaptured": [0, 39, *[0] * 9]}, "only 29 caught"),
    ],
)
def test_bad_input_is_refused(test, options, message):
    with pytest.raises(ValueError, match=message):
        test(**{**SQUIRRELS, **options})
