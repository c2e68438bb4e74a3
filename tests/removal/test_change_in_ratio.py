import numpy as np
import pytest

from capteach import removal, simulate

NAMES = (
    "focal_before",
    "surveyed_before",
    "focal_after",
    "surveyed_after",
    "focal_removed",
    "others_removed",
)


def estimate(*counts):
    return removal.change_in_ratio(**dict(zip(NAMES, counts, strict=True)))


def test_exact_shares_give_the_truth_whichever_class_is_focal():
    males, females = estimate(400, 1000, 150, 700, 250, 50), estimate(600, 1000, 550, 700, 50, 250)
    assert [males.value, males.remaining, males.focal, females.focal] == pytest.approx([1000, 700, 400, 600])
    assert [females.value, females.se, *females.interval()] == pytest.approx(
        [1000, males.se, *males.interval()]
    )


def test_the_variances_match_simulation():
    fit = removal.change_in_ratio(
        **simulate.selective_hunt(10_000, 4000, 2500, 500, surveyed=2000, studies=50_000, seed=1)
    )
    assert [fit.value.std(), fit.focal.std()] == pytest.approx([701, 192], rel=0.015)
    assert [np.median(fit.se), np.median(fit.focal_se)] == pytest.approx([684, 187], rel=0.01)


def test_small_surveys_give_skewed_estimates():
    herd = simulate.selective_hunt(10_000, 4000, 2500, 500, surveyed=200, studies=50_000, seed=1)
    middle = np.quantile(removal.change_in_ratio(**herd).value, [0.025, 0.975], method="nearest")
    assert middle == pytest.approx([7100, 18_100], rel=0.025)


@pytest.mark.parametrize("kill", [(200, 0), (50, 0), (200, 100), (100, 140), (20, 300)])
@pytest.mark.parametrize("surveyed", [100, 500])
def test_the_default_interval_covers(kill, surveyed):
    herd = simulate.selective_hunt(1000, 400, *kill, surveyed=surveyed, seed=1)
    assert 0.93 < simulate.score(removal.change_in_ratio, herd).coverage < 0.965


def test_the_limits_are_the_sizes_that_just_pass_a_z_test():
    for size in estimate(200, 500, 100, 400, 220, 40).interval():
        variance = size**2 * 0.4 * 0.6 / 500 + (size - 260) ** 2 * 0.25 * 0.75 / 400
        assert abs(0.4 * size - 220 - 0.25 * (size - 260)) / variance**0.5 == pytest.approx(1.959964)


def test_marking_is_a_change_in_ratio():
    assert estimate(0, 1, 27, 795, -330, 330).value == pytest.approx(330 * 795 / 27)


@pytest.mark.parametrize(
    ("counts", "value", "note"),
    [
        ((200, 500, 200, 500, 200, 0), np.inf, "no bound"),
        ((200, 500, 300, 500, 200, 0), np.inf, "no bound"),
        ((200, 500, 200, 500, 200, 300), np.nan, "neither class"),
        ((50, 100, 20, 100, 0, 0), np.nan, "neither class"),
        ((50, 100, 45, 100, 30, 0), 330, "could be luck"),
    ],
)
def test_uninformative_data_have_no_upper_limit(counts, value, note):
    fit = estimate(*counts)
    assert fit.value == pytest.approx(value, nan_ok=True)
    assert fit.seen <= fit.lower < fit.upper == np.inf
    assert note in fit.notes[0]


@pytest.mark.parametrize(
    ("counts", "value", "note"),
    [
        ((0, 0, 1, 5, 3, 0), np.nan, "no animals"),
        ((50, 100, 20, 100, 45, 55), 250 / 3, "certainly too low"),
        ((50, 100, 0, 100, 40, 0), 80, "only one class"),
    ],
)
def test_odd_data_say_so(counts, value, note):
    fit = estimate(*counts)
    assert fit.value == pytest.approx(value, nan_ok=True)
    assert note in fit.notes[0]


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ((11, 10, 2, 10, 5, 0), "focal_before is 11"),
        ((5, 10, 12, 10, 5, 0), "focal_after is 12"),
        ((5, 10, 2, 10, 5.5, 0), "whole number"),
        ((5, 10, 2, 10, 5, None), "others_removed is missing"),
        ((5, 10, 2, 10, -2e9, 0), "counts up to"),
        (([5, 6], 10, [2, 3, 4], 10, 5, 0), "lengths differ"),
    ],
)
def test_impossible_counts_are_named(counts, message):
    with pytest.raises(ValueError, match=message):
        estimate(*counts)


@pytest.mark.parametrize(
    ("fault", "herd", "males"), [({"unreported": 50}, 800, 320), ({"visibility": 0.5}, 1600, 400)]
)
def test_broken_assumptions_shift_the_estimate_as_the_algebra_says(fault, herd, males):
    fit = removal.change_in_ratio(**simulate.selective_hunt(1000, 400, 200, surveyed=5000, seed=1, **fault))
    assert [np.median(fit.value), np.median(fit.focal)] == pytest.approx([herd, males], rel=0.005)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"focal": 101}, "only 100"),
        ({"unreported": 21}, "takes 41 focal"),
        ({"others_removed": 61}, "61 others"),
        ({"focal_removed": 40, "others_removed": 60}, "leaves none"),
        ({"visibility": 0}, "above 0"),
    ],
)
def test_an_impossible_hunt_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        simulate.selective_hunt(
            **{"population": 100, "focal": 40, "focal_removed": 20, "surveyed": 9, **changes}
        )
