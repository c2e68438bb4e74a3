from functools import partial

import numpy as np
import pytest
from scipy import stats

from capteach import datasets, simulate, single


def test_distinct_tags_recover_the_recaptures_and_have_the_textbook_variance():
    lake = simulate.two_distinct_tags(20_000, 1000, 1000, loss_a=0.2, loss_b=0.3, studies=40_000, seed=1)
    result = single.two_distinct_tags(**lake)
    assert result.recaptured.mean() == pytest.approx(50.1, abs=0.15)
    assert (result.loss_a.mean(), result.loss_b.mean()) == pytest.approx((0.2, 0.3), abs=0.002)
    typical = single.two_distinct_tags(1000, 1000, only_a=12, only_b=7, both_tags=28)
    assert typical.textbook_variance == pytest.approx(9.20e6, rel=0.001)
    assert result.value.var() == pytest.approx(9.16e6, rel=0.05)
    assert typical.interval(method="textbook").width == pytest.approx(3.92 * 9.20e6**0.5, rel=0.001)


def test_identical_tags_recover_the_recaptures_and_have_the_textbook_variance():
    lake = simulate.two_identical_tags(20_000, 1000, 1000, loss=0.3, studies=40_000, seed=2)
    result = single.two_identical_tags(**lake)
    assert result.recaptured.mean() == pytest.approx(50.4, abs=0.15)
    assert result.value.var() == pytest.approx(9.80e6, rel=0.05)
    typical = single.two_identical_tags(2000, 1000, one_tag=42, both_tags=49)
    assert typical.textbook_variance == pytest.approx(4e6 * (9 / 49 + 1.0206))


@pytest.mark.parametrize("plan", [(10_000, 500, 400), (1000, 250, 250), (1000, 500, 500)])
def test_the_default_interval_covers_at_any_sampling_fraction(plan):
    lake = simulate.two_distinct_tags(*plan, loss_a=0.2, loss_b=0.3, seed=3)
    assert 0.935 < simulate.score(single.two_distinct_tags, lake).coverage < 0.965


@pytest.mark.parametrize("replacement", [False, True])
@pytest.mark.parametrize("plan", [(105_000, 2807, 491, 11_444), (1000, 200, 150, 500)])
def test_a_mixture_of_tags_is_on_target_with_an_honest_error(plan, replacement):
    river = simulate.single_and_double_tags(*plan, loss=0.25, replacement=replacement, seed=4)
    estimator = partial(single.single_and_double_tags, replacement=replacement)
    score = simulate.score(estimator, river)
    assert abs(score.relative_bias) < 0.01
    assert 0.94 < score.coverage < 0.965
    assert estimator(**river).variance.mean() ** 0.5 == pytest.approx(score.sd, rel=0.03)


def test_a_mixture_with_no_single_tags_is_the_identical_model():
    one, both = np.random.RandomState(5).randint(1, 60, (2, 200))
    mixed = single.single_and_double_tags(0, 500, 700, 0, one, both)
    pairs = single.two_identical_tags(500, 700, one, both)
    possible = pairs.recaptured < 500
    assert mixed.value == pytest.approx(pairs.value)
    assert mixed.variance[possible] == pytest.approx(pairs.variance[possible])


def test_the_kokanee_counts_add_up():
    fish = datasets.kokanee
    assert fish.caught - fish.recaptured_single - fish.one_tag - fish.both_tags == 11_167


def test_tags_lost_together_keep_their_rates_and_defeat_the_correction():
    lake = simulate.two_distinct_tags(1000, 1000, 1000, loss_a=0.2, loss_b=0.5, together=0.5, seed=6)
    means = lake.only_a.mean(), lake.only_b.mean(), lake.both_tags.mean()
    assert means == pytest.approx((350, 50, 450), abs=0.6)
    assert simulate.score(single.two_distinct_tags, lake).relative_bias > 0.1
    assert not simulate.two_identical_tags(50, 50, 0, loss=1, seed=1).recaptured.any()


def test_uninformative_counts_say_so():
    for one in (0, 9):
        result = single.two_identical_tags(100, 100, one, 0)
        assert np.isnan([result.value, result.lower, result.upper]).all()
        assert "kept both" in result.notes[0]
    assert single.two_distinct_tags(100, 100, 5, 0, 15).recaptured == 20
    assert "certainly too low" in single.two_distinct_tags(30, 30, 10, 10, 1).notes[-1]
    assert "not certainty" in single.two_identical_tags(20, 50, 0, 20).notes[0]


def test_equal_loss_is_the_binomial_test():
    for a, b in [(0, 5), (7, 7), (12, 7), (1, 0), (6, 32)]:
        assert single.equal_tag_loss_test(a, b).p_value == pytest.approx(stats.binomtest(a, a + b).pvalue)
    assert np.isnan(single.equal_tag_loss_test(0, 0).p_value)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: single.two_identical_tags(10, 100, 6, 6), "marked is only 10"),
        (lambda: single.two_distinct_tags(100, 10, 4, 4, 4), "caught is only 10"),
        (lambda: single.two_identical_tags(100, 100, [1, 2], [1, 2, 3]), "lengths differ"),
        (lambda: single.single_and_double_tags(5, 50, 100, 6, 1, 1), "marked_single is only 5"),
        (
            lambda: single.single_and_double_tags(5, 0, 99, 6, 1, 1, replacement=True),
            "marked_double is only 0",
        ),
        (lambda: single.equal_tag_loss_test(-1, 2), "negative"),
        (lambda: simulate.two_identical_tags(100, 10, 10, loss=2), "loss is 2"),
    ],
)
def test_impossible_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
