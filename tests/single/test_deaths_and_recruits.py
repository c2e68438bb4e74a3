import itertools
from math import comb, factorial

import numpy as np
import pytest
from scipy import stats

from capteach import simulate, single
from capteach.core.randomness import stream


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"survival": 0.7}, 1000),
        ({"recruits": 200}, 1200),
        ({"survival": 0.7, "recruits": 200}, 1286),
        ({"marking_deaths": 0.2}, 1200),
        ({"survival": 0.6, "recruits": 300, "marking_deaths": 0.2}, 1825),
    ],
)
def test_the_forecast_is_the_mean_of_simulated_studies(change, expected):
    assert single.expected_after_turnover(1000, 200, **change) == pytest.approx(expected, abs=0.5)
    lake = simulate.two_sample(1000, 200, 200, studies=40_000, seed=1, **change)
    assert single.chapman(**lake).value.mean() == pytest.approx(expected, rel=0.006)


def test_a_forecast_with_no_marks_left():
    forecast = single.expected_after_turnover(100, [10, 10, 0], survival=[0, 0, 1], recruits=[5, 0, 0])
    np.testing.assert_equal(forecast, [np.inf, np.nan, np.nan])


class_tests = pytest.mark.parametrize("test", [single.class_recapture_test, single.class_marked_share_test])


@class_tests
def test_a_class_test_is_scipys_contingency_test_without_empty_classes(test):
    peer = stats.chi2_contingency([[4, 9, 14], [66, 61, 46]])
    ours = test([70, 0, 70, 60], [4, 0, 9, 14])
    assert (ours.statistic, ours.df, ours.p_value) == pytest.approx((peer.statistic, 2, peer.pvalue))
    assert ours.expected[[0, 2, 3]] == pytest.approx(peer.expected_freq[0])
    assert not ours.notes


@class_tests
def test_a_class_test_has_its_stated_size(test):
    totals = [100, 150, 200]
    hits = stream(1).binomial(totals, 0.2, (40_000, 3))
    assert test(totals, hits).rejects().mean() == pytest.approx(0.049, abs=0.004)


@pytest.mark.parametrize(
    ("caught", "recaptured", "note"),
    [([9, 9], [0, 0], "None or all"), ([9, 9], [9, 9], "None or all"), ([9, 0], [3, 0], "two classes")],
)
def test_classes_that_allow_no_test(caught, recaptured, note):
    result = single.class_marked_share_test(caught, recaptured)
    assert np.isnan(result.p_value)
    assert note in result.notes[0]


def test_sparse_classes_are_noted():
    assert "rough" in single.class_marked_share_test([20, 20], [1, 5]).notes[0]


@pytest.mark.parametrize(("samples", "share", "examined"), [(200, 0.6, 100), (100, 0.9, 30)])
def test_the_catchable_total_has_its_stated_moments_and_coverage(samples, share, examined):
    lake = simulate.two_sample(1000, samples, samples, studies=40_000, seed=1)
    catchable = stream(2).binomial(examined, share, lake.count)
    total, truth = single.total_from_catchable(**lake, examined=examined, catchable=catchable), 1000 / share
    assert total.value.mean() == pytest.approx(truth * (1 + (1 - share) / share / examined), rel=0.005)
    assert (total.value - total.bias).mean() == pytest.approx(truth, rel=0.005)
    assert total.variance.mean() == pytest.approx(total.value.var(), rel=0.08)
    assert 0.95 < total.interval().covers(truth).mean() < 0.98


def test_a_catchable_share_of_none_or_all():
    total = single.total_from_catchable(50, 50, 10, examined=[0, 10, 10], catchable=[0, 0, 10])
    part = single.chapman(50, 50, 10)
    np.testing.assert_equal(total.value, [np.nan, np.inf, part.value])
    assert part.lower < total.lower[1] < total.upper[1] == np.inf
    assert total.upper[2] > part.upper
    assert len(total.notes) == 2
    assert single.total_from_catchable(50, 50, 0, 10, 5).upper == np.inf


@pytest.mark.parametrize("pooled", [1, 2, 3, 4])
def test_the_tail_agrees_with_every_ordering_the_books_sum_and_its_recursion(pooled):
    u, m, n, k = 7, 4, 11, pooled
    orders = np.array([np.isin(range(n), places) for places in itertools.combinations(range(n), m)])
    test = single.robson_flick_test(range(n), orders, pooled=k)
    assert test.p_value == pytest.approx([np.mean(test.statistic >= s) for s in test.statistic])
    assert test.expected == pytest.approx(test.statistic.mean())

    tails = single.robson_flick_tail(u, m, range(u + 1), pooled=k)
    sums = [sum(comb(s + i - 1, i) * comb(n - s - i, m - i) for i in range(k)) for s in range(1, u + 1)]
    assert tails == pytest.approx([1, *np.divide(sums, comb(n, m))])
    ratios = [(s + k - 1) * (u - s + 1) / (s * (n - s - k + 1)) for s in range(1, u + 1)]
    assert -np.diff(tails, append=0) == pytest.approx(np.cumprod([comb(n - k, u) / comb(n, m), *ratios]))


def test_the_approximate_tail_closes_in_as_the_unmarked_grow():
    exact, rough = (
        single.robson_flick_tail([200, 20_000], 20, [50, 5000], pooled=2, approximate=flag)
        for flag in (False, True)
    )
    assert 0.002 < abs(rough - exact)[0] < 0.02
    assert abs(rough - exact)[1] < 0.0002


@pytest.mark.parametrize(("steps", "limit"), [(1, 0.05), (2, 0.316), (3, 0.669)])
def test_combined_tails_follow_the_root_rule_and_are_uniform(steps, limit):
    critical = (factorial(steps) * 0.05) ** (1 / steps)
    assert round(critical, 3) == limit
    assert single.robson_flick_combined([critical / steps] * steps).p_value == pytest.approx(0.05)
    assert single.robson_flick_combined([1] * steps).p_value == pytest.approx(1)
    p_values = single.robson_flick_combined(stream(1).random_sample((20_000, steps))).p_value
    assert stats.kstest(p_values, "uniform").statistic < 0.012


def by_hand(marked, lengths, has_mark, steps):
    gaps = [len(run) for run in "".join("|" if x else "u" for x in has_mark[np.argsort(lengths)]).split("|")]
    for k in itertools.chain(steps, itertools.repeat(steps[-1])):
        u, m, s = sum(gaps), len(gaps) - 1, sum(gaps[:k])
        gaps = gaps[k:]
        if stats.hypergeom.cdf(k - 1, u + m, m, s + k - 1) > 0.05 or s == 0:
            return (marked + 1) * (np.mean(gaps) + 1) - 1, (marked + 1) ** 2 * stats.sem(gaps) ** 2


@pytest.mark.parametrize("steps", [[1], [3], [1, 2, 4]])
def test_many_estimates_at_once_match_a_plain_loop(steps):
    lake = simulate.measured_catch(1000, 250, 250, recruits=500, recruit_length=230, studies=40, seed=1)
    result = single.robson_flick(**lake, pooled=steps)
    slow = [by_hand(250, *catch, steps) for catch in zip(lake.lengths, lake.has_mark, strict=True)]
    np.testing.assert_allclose(np.column_stack([result.value, result.variance]), slow)


def test_with_no_recruits_the_test_and_estimate_keep_their_promises_even_with_ties():
    lake = simulate.measured_catch(2000, 200, 300, studies=3000, seed=1)
    assert single.robson_flick_test(lake.lengths, lake.has_mark).rejects().mean() == pytest.approx(
        0.05, abs=0.012
    )
    result = single.robson_flick(**lake)
    assert result.variance.mean() / result.value.var() == pytest.approx(1.13, abs=0.1)
    crude = np.round(lake.lengths, -1)
    assert single.robson_flick_test(crude, lake.has_mark).rejects().mean() < 0.05
    tied = single.robson_flick(200, crude, lake.has_mark)
    assert any("Tied lengths" in note for note in tied.notes)
    for each in (result, tied):
        assert each.value.mean() == pytest.approx(2000, rel=0.015)
        assert each.interval().covers(2000).mean() > 0.945


def test_only_recruits_that_are_much_shorter_are_removed():
    lakes = [
        simulate.measured_catch(2000, 200, 300, recruits=1000, recruit_length=length, seed=1)
        for length in (150, 225, 255, 300)
    ]
    means = [single.robson_flick(**lake).value.mean() for lake in lakes]
    assert means == pytest.approx([2000, 2200, 2650, 3000], rel=0.03)


def test_tied_recaptures_are_pooled_whatever_the_order_of_entry():
    lengths, has_mark = np.array([1, 2, 2, 2, 2, 2, 3, 4]), np.array([0, 1, 1, 0, 0, 0, 1, 0])
    for order in (slice(None), slice(None, None, -1)):
        assert single.length_gaps(lengths[order], has_mark[order]).tolist() == [2, 1, 1, 1]
        assert single.robson_flick_test(lengths[order], has_mark[order]).statistic == 3
        assert single.robson_flick(9, lengths[order], has_mark[order]).gaps_dropped == 2


@pytest.mark.parametrize(
    ("has_mark", "note"), [([], "no recaptures"), ([0] * 5, "no recaptures"), ([0] * 40 + [1], "Every gap")]
)
def test_catches_that_give_no_estimate(has_mark, note):
    result = single.robson_flick(10, range(len(has_mark)), has_mark)
    assert np.isnan(result.value)
    assert result.interval() == (10, np.inf)
    assert note in result.notes[0]


def test_too_few_recaptures_for_a_test_or_a_variance():
    assert np.isnan(single.robson_flick_test([1, 2], [0, 0]).p_value)
    assert np.isnan(single.robson_flick_test([1, 2], [0, 1], pooled=2).p_value)
    last_gap = single.robson_flick(5, [1, 2, 3], [0, 1, 0])
    np.testing.assert_equal([last_gap.value, last_gap.se, last_gap.upper], [11, np.nan, np.inf])
    assert np.isnan(single.robson_flick(0, [1, 2], [0, 0]).value)


def test_a_measured_catch_holds_each_kind_in_proportion():
    lake = simulate.measured_catch(1000, 200, 200, survival=0.6, recruits=300, seed=1)
    assert lake.final.mean() == pytest.approx(900, abs=2)
    assert (lake.has_mark.mean(), lake.is_recruit.mean()) == pytest.approx((120 / 900, 1 / 3), abs=0.004)
    young, old = lake.lengths[lake.is_recruit], lake.lengths[~lake.is_recruit]
    assert (young.mean(), old.mean(), old.std()) == pytest.approx((200, 300, 30), abs=0.5)
    assert simulate.measured_catch(10, 5, 3, survival=0, recruits=3, seed=1).is_recruit.all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: single.expected_after_turnover(100, 10, survival=60), "from 0 to 1"),
        (lambda: single.expected_after_turnover(100, 200), "cannot mark 200"),
        (lambda: single.class_recapture_test([5, 5], [6, 1]), "6 recaptured, but only 5 marked"),
        (lambda: single.class_marked_share_test([5, 5], [1]), "same length"),
        (lambda: single.class_marked_share_test(5, 1), "count per class"),
        (lambda: single.total_from_catchable(50, 50, 10, 5, 6), "only 5 were examined"),
        (lambda: single.length_gaps([1, None], [0, 1]), "lengths is missing"),
        (lambda: single.length_gaps([1, 2], [0, 2]), "True or False"),
        (lambda: single.length_gaps([1, 2, 3], [0, 1]), "same length"),
        (lambda: single.robson_flick(1, [1, 2], [1, 1]), "more recaptures than marks"),
        (lambda: single.robson_flick(5, [1, 2], [0, 1], pooled=0), "at least 1"),
        (lambda: single.robson_flick(5, [1, 2], [0, 1], pooled=[]), "empty"),
        (lambda: single.robson_flick_tail(5, 2, 6), "only 5 were caught"),
        (lambda: single.robson_flick_tail(5, 2, 1, pooled=4), "3 gaps"),
        (lambda: single.robson_flick_combined([]), "empty"),
        (lambda: simulate.measured_catch(100, 10, 90, survival=0.5, seed=1), "cannot catch 90"),
        (lambda: simulate.measured_catch(100, 10, 10, length_sd=-1), "negative"),
        (lambda: simulate.measured_catch(1000, 10, 1000, studies=10**6), "at most"),
    ],
)
def test_impossible_input_is_refused_in_plain_words(call, message):
    with pytest.raises(ValueError, match=message):
        call()
