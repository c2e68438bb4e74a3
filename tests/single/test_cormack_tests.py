import itertools

import numpy as np
import pytest
from scipy import stats

from capteach import simulate, single


def study(marked, **options):
    return simulate.cormack_study(marked, 0.3, 0.4, studies=40_000, seed=1, **options)


def dying(marked, **options):
    return study(marked, survival=0.8, later_survival=0.9, released=marked // 2, **options)


def test_the_closed_test_is_the_signed_root_of_pearsons_chi_square():
    test = single.cormack_test(124, 15, 26, 63)
    peer = stats.chi2_contingency([[63, 15], [26, 20]], correction=False)
    assert (test.statistic**2, 2 * test.p_value) == pytest.approx((peer.statistic, peer.pvalue))
    assert 124 / (1 + test.squared_cv) == pytest.approx(single.petersen(78, 89, 63).value)


@pytest.mark.parametrize(("marked", "cv", "rate"), [(400, 0, 0.05), (400, 0.5, 0.84), (100, 0.5, 0.38)])
def test_size_and_power_of_the_closed_test(marked, cv, rate):
    rejected = single.cormack_test(**study(marked, heterogeneity=cv)).rejects().mean()
    assert rejected == pytest.approx(rate, abs=0.012 if cv else 0.004)


def test_the_closed_estimate_has_the_variance_and_bias_that_it_claims():
    test = single.cormack_test(**study(400, heterogeneity=0.5))
    assert (test.squared_cv.var(), test.variance.mean()) == pytest.approx((0.0092, 0.0092), abs=0.0003)
    assert (test.squared_cv - test.bias).mean() == pytest.approx(0.25, abs=0.0015)
    assert single.cormack_test(400, 60, 100, 60).bias == pytest.approx(0.25 * 1.25 / 400)
    assert (test.second_chance.mean(), test.third_chance.mean()) == pytest.approx((0.3, 0.4), abs=0.001)


def test_deaths_pass_for_heterogeneity_in_the_closed_test():
    assert single.cormack_test(**study(400, survival=0.8)).squared_cv.mean() == pytest.approx(0.25, abs=0.005)


@pytest.mark.parametrize(("marked", "size"), [(1000, 0.035), (200, 0.017)])
def test_the_test_with_deaths_is_cautious(marked, size):
    assert single.cormack_test_with_deaths(**dying(marked)).rejects().mean() == pytest.approx(size, abs=0.004)


def test_the_estimate_with_deaths_has_the_variance_and_bias_that_it_claims():
    test = single.cormack_test_with_deaths(**dying(1000))
    assert test.bias.mean() == pytest.approx(0.0036, abs=0.0001)
    assert test.squared_cv.mean() == pytest.approx(0.0036, abs=0.0016)
    assert (test.squared_cv.var(), test.variance.mean()) == pytest.approx((0.0111, 0.0111), abs=0.0003)
    uneven = single.cormack_test_with_deaths(**dying(1000, heterogeneity=0.5))
    assert (uneven.squared_cv - uneven.bias).mean() == pytest.approx(0.25, abs=0.002)


@pytest.mark.parametrize("cv", [0, 0.5])
def test_survival_is_recovered_whether_or_not_animals_differ(cv):
    result = single.cormack_survival(**dying(1000, heterogeneity=cv), effort_ratio=4 / 3)
    assert result.value.mean() == pytest.approx(0.803, abs=0.002)
    assert (result.value.var(), result.variance.mean()) == pytest.approx((0.0039, 0.0039), abs=0.0002)
    assert (result.later_survival.mean(), result.third_chance.mean()) == pytest.approx((0.9, 0.4), abs=0.006)


@pytest.mark.parametrize("marked", [60, 200, 1000])
def test_the_interval_for_survival_covers(marked):
    assert 0.94 < simulate.score(single.cormack_survival, dying(marked), truth=0.8).coverage < 0.97


@pytest.mark.parametrize(
    ("result", "note", "tested"),
    [
        (lambda: single.cormack_test(50, 0, 10, 0), "none of the marked", False),
        (lambda: single.cormack_test(50, 40, 0, 10), "all of them", False),
        (lambda: single.cormack_test(50, 20, 20, 0), "no variance", True),
        (lambda: single.cormack_test(100, 40, 40, 10), "negative", True),
        (lambda: single.cormack_test(50, 3, 3, 2), "rough", True),
        (lambda: single.cormack_test_with_deaths(50, 5, 5, 5, 20, 0), "none of the fresh", False),
        (lambda: single.cormack_test_with_deaths(50, 5, 5, 0, 20, 5), "none that was in", False),
        (lambda: single.cormack_test_with_deaths(50, 0, 5, 5, 20, 20), "every animal", False),
    ],
)
def test_thin_data_are_noted(result, note, tested):
    assert note in " ".join(result().notes)
    assert np.isfinite(result().p_value) == tested


def test_survival_above_one_is_kept_and_noted():
    result = single.cormack_survival(100, 10, 30, 10, 100, 20)
    assert result.value == 2
    assert "above 1" in result.notes[0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["cormack_test_with_deaths", "cormack_survival", "cormack_test"])
def test_every_tiny_study_gives_a_number_or_a_note_alone_or_in_an_array(method):
    rows = [(3, *c[:3], 2, c[3]) for c in itertools.product(range(3), repeat=4) if sum(c[:3]) <= 3]
    counts = np.array([*rows, (0,) * 6])[:, : 4 if method == "cormack_test" else 6]
    function, field = getattr(single, method), "value" if method == "cormack_survival" else "p_value"
    alone = [function(*row) for row in counts]
    assert all(np.isfinite(getattr(each, field)) or each.notes for each in alone if repr(each))
    np.testing.assert_allclose(getattr(function(*counts.T), field), [getattr(each, field) for each in alone])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: single.cormack_test(124, 78, 89, 63), "230 marked animals .* only 124"),
        (lambda: single.cormack_test(124, 1.5, 8, 6), "whole number"),
        (lambda: single.cormack_test(124, [1, 2], [1, 2, 3], 6), "lengths differ"),
        (lambda: single.cormack_test_with_deaths(50, 5, 5, 5, 10, 11), "only 10 were released"),
        (lambda: single.cormack_survival(50, 5, 5, 5, 10, 5, effort_ratio=0), "above 0"),
        (lambda: simulate.cormack_study(50, 0.8, 0.1, heterogeneity=0.5), "second_chance 0.8"),
        (lambda: simulate.cormack_study(50, 0.3, 0.1, survival=2), "survival is 2"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
