import numpy as np
import pytest
from scipy import stats

from capteach.core.pooling import pooled_chi_square, pooling_groups
from capteach.core.randomness import stream


@pytest.mark.parametrize(
    ("expected", "least", "groups"),
    [
        ([1, 1, 4, 20, 3, 3, 1], 5, [0, 0, 0, 1, 2, 2, 2]),
        ([9, 2, 9], 5, [0, 1, 1]),
        ([1, 1, 1], 5, [0, 0, 0]),
        ([5 - 1e-14, 5], 5, [0, 1]),
        ([3, 0, 1], 0, [0, 1, 2]),
    ],
)
def test_the_pooling_rule(expected, least, groups):
    assert pooling_groups(expected, least).tolist() == groups


def test_many_studies_agree_with_scipy_one_at_a_time():
    random = stream(1)
    chances = random.dirichlet(np.ones(9), 40)
    observed = np.array([random.multinomial(60, row) for row in chances])
    together = pooled_chi_square("Fit", observed.reshape(4, 10, 9), 60 * chances.reshape(4, 10, 9), fitted=1)
    assert np.ptp(together.df) > 0
    for counts, row, p_value in zip(observed, chances, together.p_value.ravel(), strict=True):
        found, wanted = (np.bincount(pooling_groups(60 * row), each) for each in (counts, 60 * row))
        assert wanted.min() >= 5
        assert p_value == pytest.approx(stats.chisquare(found, wanted, ddof=1).pvalue)


def test_groups_may_be_given_and_need_not_be_neighbours():
    test = pooled_chi_square("Fit", [4, 10, 6, 20], [8, 10, 7, 15], fitted=0, groups=[0, 1, 0, 2])
    assert (test.statistic, test.df) == (pytest.approx(25 / 15 + 25 / 15), 2)


def test_an_impossible_class_is_dropped_if_empty_and_fatal_if_not():
    test = pooled_chi_square("Fit", [[6, 4, 0], [6, 3, 1]], [5, 5, 0], fitted=0, least_expected=0)
    assert test.df.tolist() == [1, 2]
    assert test.statistic.tolist() == [pytest.approx(0.4), np.inf]
    assert test.p_value[1] == 0


@pytest.mark.parametrize(
    ("expected", "note"),
    [
        ([4, 4, 4], "Too few classes"),
        ([0, 0, 0], "Too few classes"),
        ([np.nan] * 3, "not be fitted"),
        ([np.inf, 6, 6], "not be fitted"),
    ],
)
def test_no_test_is_explained(expected, note):
    test = pooled_chi_square("Fit", [4, 4, 4], expected, fitted=1)
    assert np.isnan(test.p_value)
    assert note in test.notes[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"observed": 3}, "must be a list"),
        ({"expected": [5, 5]}, "entry for each"),
        ({"expected": [5, -1, 5]}, "negative"),
        ({"groups": [0, 1]}, "entry for each"),
        ({"groups": [0, 1, 9]}, "from 0"),
        ({"fitted": 0.5}, "whole number"),
        ({"least_expected": -1}, "negative"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        pooled_chi_square("Fit", **{"observed": [5, 5, 5], "expected": [5, 5, 5], "fitted": 0, **change})
