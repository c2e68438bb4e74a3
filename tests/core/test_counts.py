from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from capteach.core.counts import as_count, as_counts, as_level, same_shape


@pytest.mark.parametrize("twelve", [12, 12.0, np.uint8(12), np.float32(12), Fraction(24, 2), Decimal(12)])
def test_any_whole_number_is_a_count(twelve):
    assert as_counts("caught", twelve) == 12


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (-3, "caught is -3, but a count cannot be negative"),
        (12.5, "caught is 12.5, but a count must be a whole number"),
        ([3, 4.5], r"4.5.*\(Entry 2 of 2"),
        ([[1, 2], [3, -4]], r"-4.*\(Row 2, entry 2"),
        (None, "caught is missing"),
        (np.nan, "caught is missing"),
        ([3, None], r"missing.*Entry 2"),
        ([3, ""], r"missing.*Entry 2"),
        (pd.Series([3, None], dtype="Int64"), r"missing.*Entry 2"),
        ([3, pd.NA], r"missing.*Entry 2"),
        (np.ma.array([3, 4], mask=[False, True]), r"missing.*Entry 2"),
        (np.inf, "infinite"),
        (10**400, "infinite"),
        (10**9 + 1, "up to 1,000,000,000"),
        (10**30, "up to 1,000,000,000"),
        ("12", "must be a number, but it is '12'"),
        ([1, "{two}"], r"'\{two\}'.*Entry 2"),
        (True, "must be a number"),
        (1j, "must be a number"),
        ([[1, 2], [3]], "different lengths"),
    ],
)
def test_an_impossible_count_is_refused_with_its_cause(bad, message):
    with pytest.raises(ValueError, match=message):
        as_counts("caught", bad)


def test_one_count_is_not_a_list():
    with pytest.raises(ValueError, match="single number"):
        as_count("studies", [1, 2])


@pytest.mark.parametrize("level", [0, 1, 95, -0.5])
def test_a_level_lies_between_0_and_1(level):
    with pytest.raises(ValueError, match=r"write 0\.95 for 95%"):
        as_level(level)


def test_lengths_that_differ_are_quoted():
    with pytest.raises(ValueError, match="marked has 2, caught has 3"):
        same_shape(marked=np.ones(2), caught=np.ones(3), recaptured=np.ones(()))
