import numpy as np
import pytest
from scipy import stats

from capteach import basics
from capteach.core.randomness import stream

STUDIES = 60_000


def overlapping(length, carry, seed):
    """Series in which each value inherits ``carry`` times its predecessor's own luck."""
    luck = stream(seed).standard_normal((STUDIES, length + 1))
    return luck[:, 1:] + carry * luck[:, :-1]


def test_the_unweighted_mean_matches_scipy_and_pollocks_raccoons():
    weekly = 48 * np.array([71, 22, 74, 28, 35]) / [31, 11, 35, 9, 19]
    mean = basics.unweighted_mean(weekly)
    assert mean.interval() == pytest.approx(tuple(stats.ttest_1samp(weekly, 0).confidence_interval()))
    assert np.round([mean.value, *mean.interval()]).tolist() == [109, 79, 139]


def test_both_variances_are_unbiased_when_precision_differs():
    weights = np.array([1, 2, 3, 6, 8])
    values = stream(1).standard_normal((STUDIES, 5)) / np.sqrt(weights)
    weighted = basics.weighted_mean(values, weights)
    assert (weighted.value.var(), weighted.variance.mean()) == pytest.approx((0.05, 0.05), rel=0.02)
    assert weighted.interval().covers(0).mean() == pytest.approx(0.95, abs=0.004)
    assert basics.unweighted_mean(values).variance.mean() == pytest.approx(np.sum(1 / weights) / 25, rel=0.02)


@pytest.mark.parametrize("scale", [1e-30, 0.1, 1e30])
def test_rescaling_the_weights_changes_nothing(scale):
    values, weights = [3, 9, 4, 7], np.array([1, 5, 2, 2])
    assert basics.weighted_mean(values, scale * weights).interval() == pytest.approx(
        basics.weighted_mean(values, weights).interval()
    )


def test_the_serial_variance_is_unbiased_where_the_ordinary_one_is_halved():
    series = overlapping(8, 0.6, seed=2)
    truth = (8 * 1.36 + 2 * 7 * 0.6) / 64
    serial = basics.serial_mean(series)
    assert (serial.value.var(), serial.variance.mean()) == pytest.approx((truth, truth), rel=0.02)
    assert basics.unweighted_mean(series).variance.mean() / truth == pytest.approx(0.5, abs=0.02)
    assert 0.01 < np.mean(serial.variance < 0) < 0.03


def test_a_trend_inflates_the_serial_variance_by_its_own_formula():
    series, trend = overlapping(8, 0.6, seed=3), 0.3 * np.arange(8)
    added = basics.serial_mean(series + trend).variance - basics.serial_mean(series).variance
    assert added.mean() == pytest.approx(0.09 * (3 * 42 - 56) / 40, abs=0.005)


@pytest.mark.parametrize(("length", "carry"), [(8, 0.4), (8, 1), (20, 0.4), (40, 0), (40, 1)])
def test_the_serial_interval_covers(length, carry):
    means = basics.serial_mean(overlapping(length, carry, seed=4))
    assert 0.935 < means.interval(method="t").covers(0).mean() < 0.98


@pytest.mark.parametrize(("length", "carry"), [(4, 0.4), (6, 0), (30, -0.2)])
def test_the_guarded_interval_covers_where_the_variance_is_often_too_small(length, carry):
    means = basics.serial_mean(overlapping(length, carry, seed=4))
    assert means.interval(method="t").covers(0).mean() < 0.93 < means.interval().covers(0).mean()


@pytest.mark.parametrize(
    ("mean", "note"),
    [
        (lambda: basics.unweighted_mean([5]), "too few points"),
        (lambda: basics.weighted_mean([5, 9], [1, 0]), "too few points"),
        (lambda: basics.serial_mean([4, 5, 6]), "at least four"),
        (lambda: basics.serial_mean([4, 6, 4, 6]), "negative"),
    ],
)
def test_a_mean_without_a_standard_error_says_why(mean, note):
    result = mean()
    assert result.value == 5
    assert np.isnan([result.se, *result.interval(method="t")]).all()
    assert note in repr(result)


@pytest.mark.parametrize("mean", [basics.unweighted_mean, basics.serial_mean])
def test_empty_constant_and_impossible_series(mean):
    assert np.isnan(mean([]).value)
    assert mean([]).notes
    assert "certainty" in mean([0.1] * 6).notes[0]
    with pytest.raises(ValueError, match="must be a list"):
        mean(3)
    with pytest.raises(ValueError, match="infinite"):
        mean([1, 2, 3, np.inf])
