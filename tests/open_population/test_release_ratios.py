import numpy as np
import pytest
from scipy import stats

from capteach import simulate
from capteach.open_population import jackson_leslie, two_releases


def test_the_ones_remove_the_bias_and_the_variance_is_honest():
    pairs = simulate.paired_releases(420, 420, 0.6, 0.2, studies=100_000, seed=1)
    plain, corrected = two_releases(**pairs, unbiased=False), two_releases(**pairs)
    m2 = np.arange(1, 421)
    exact_mean = 0.6 * 0.2 * 420 * np.sum(stats.binom.pmf(m2, 420, 0.2) / m2)  # 0.606
    assert (plain.value.mean(), corrected.value.mean()) == pytest.approx((exact_mean, 0.6), abs=0.001)
    assert plain.value.var() == pytest.approx(0.0101, rel=0.03)
    assert corrected.variance.mean() == pytest.approx(corrected.value.var(), rel=0.03)
    assert two_releases(500, 400, 60, 80, unbiased=False).variance == pytest.approx(
        0.36 * (1 / 60 + 1 / 80 - 1 / 500 - 1 / 400)
    )


@pytest.mark.parametrize(("released", "recovery"), [(50, 0.1), (100, 0.4), (1000, 0.03)])
def test_coverage(released, recovery):
    pairs = simulate.paired_releases(released, released, 0.6, recovery, seed=2)
    assert 0.94 < simulate.score(two_releases, pairs).coverage < 0.98


def test_jackson_leslie_with_one_later_sample_has_one_plus_phi_in_its_variance():
    result = jackson_leslie(**simulate.yearly_releases([3000, 3000], 0.7, 0.03, studies=100_000, seed=3))
    assert result.value.var() == pytest.approx(0.0134, rel=0.03)
    assert jackson_leslie([10**8] * 2, [[90, 63], [0, 90]]).variance == pytest.approx(
        [0.7 * 1.7 / 90], rel=1e-5
    )


@pytest.mark.parametrize("caught", [None, [2000, 1000, 5000, 2500]])
def test_jackson_leslie_follows_changing_survival_and_effort(caught):
    years = simulate.yearly_releases([900, 1200, 800, 1000], [0.7, 0.3, 0.6], [0.2, 0.1, 0.3, 0.15], seed=4)
    result = jackson_leslie(**years, caught=caught)
    assert result.value.mean(axis=0) == pytest.approx(years.truth, rel=0.012)
    assert result.variance.mean(axis=0) == pytest.approx(result.value.var(axis=0), rel=0.05)
    assert result.interval().covers(years.truth).mean(axis=0) == pytest.approx(0.95, abs=0.01)


def test_jacksons_weights_by_hand():
    result = jackson_leslie([100, 200], [[9, 6, 4], [0, 20, 10]], caught=[50, 100, 400])
    assert result.value == pytest.approx([(6 / 100 + 4 / 400) / 100 / ((20 / 100 + 10 / 400) / 200)])


def test_each_interval_is_a_plain_pair_of_releases():
    years = simulate.yearly_releases([12, 9, 15], 0.5, 0.15, studies=300, seed=5)
    series, m = jackson_leslie(**years), years.recovered
    pair = two_releases(12, 9, m[:, 0, 1:].sum(axis=1), m[:, 1].sum(axis=1), unbiased=False)
    assert np.isinf(pair.value).any()
    for name in ("value", "variance", "lower", "upper"):
        np.testing.assert_allclose(getattr(series, name)[:, 0], getattr(pair, name))


def test_counts_that_say_little():
    lost = two_releases(50, 40, 6, 0)
    assert lost.value == pytest.approx(6 / 50 * 41)
    assert 0 < lost.lower < lost.upper == two_releases(50, 40, 6, 0, unbiased=False).value == np.inf
    assert "None of release 2 was recovered (0 of 40)" in repr(lost)
    dead = two_releases(50, 50, 0, 10)
    assert (dead.value, dead.lower, dead.upper) == pytest.approx((0, 0, 0.025**-0.1 - 1))
    assert np.isnan(dead.variance)
    assert "upper limit" in repr(dead)
    for counts in [(50, 50, 0, 0), (0, 50, 0, 5), (50, 0, 5, 0)]:
        nothing = two_releases(*counts)
        assert np.isnan([nothing.value, *nothing.interval()]).all()
        assert "no estimate" in repr(nothing)
    everyone = two_releases(7, 7, 7, 7)
    assert everyone.lower < 1 < everyone.upper
    assert "not certainty" in repr(everyone)


def test_survival_above_one_is_kept_and_placed():
    result = jackson_leslie([100] * 3, [[9, 6, 4], [0, 10, 15], [0, 0, 10]])
    assert result.value == pytest.approx([0.4, 1.5])
    [note] = result.notes
    assert "release 2 (15 of 100) came back more often than release 3 (10 of 100)" in note


def test_tagging_deaths_cancel_only_if_equal():
    for deaths, mean in [(0.2, 0.6), ([0.2, 0], 0.48), ([0, 0.2], 0.75)]:
        pairs = simulate.paired_releases(500, 500, 0.6, 0.2, tagging_deaths=deaths, seed=6)
        assert two_releases(**pairs).value.mean() == pytest.approx(mean, abs=0.004)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (two_releases, (10, 10, 11, 5), "11 of the first batch"),
        (two_releases, (10, 10, 1, 15), "15 of the second batch"),
        (two_releases, (10, 10, [1, 2], [1, 2, 3]), "lengths differ"),
        (two_releases, (10, 10, -1, 5), "negative"),
        (jackson_leslie, ([10], [[1]]), "two or more"),
        (jackson_leslie, ([10, 10], [1, 2]), "needs 2 rows"),
        (jackson_leslie, ([10, 10], [[1, 2], [3, 4]]), "3 of release 2 were recovered in sample 1"),
        (jackson_leslie, ([10, 10], [[6, 6], [0, 4]]), "12 of a batch"),
        (jackson_leslie, ([10, 10], [[1, 2], [0, 4]], [9]), "entry for each"),
        (jackson_leslie, ([10, 10], [[1, 2], [0, 4]], [9, 5]), "sample of only 5"),
        (simulate.yearly_releases, ([10, 10], 0.9, 0.2), "more than 1"),
        (simulate.yearly_releases, ([10, 10], [0.5, 0.5], 0.2), "list of 1"),
        (simulate.yearly_releases, (10, 0.5, 0.2), "two or more"),
    ],
)
def test_impossible_input(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
