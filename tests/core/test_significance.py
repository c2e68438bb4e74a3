import pickle

import numpy as np
import pytest
from scipy import stats

from capteach.core.results import Estimate
from capteach.core.significance import chi_square_test, equal_shares


def test_equal_shares_is_the_contingency_table_test():
    hits, totals = np.array([31, 11, 35, 9, 19]), np.array([71, 22, 74, 28, 35])
    ours = chi_square_test("Weeks", *equal_shares(hits, totals), "the weeks differ")
    theirs = stats.chi2_contingency([hits, totals - hits])
    assert (ours.statistic, ours.df, ours.p_value) == pytest.approx(
        (theirs.statistic, theirs.dof, theirs.pvalue)
    )


@pytest.mark.parametrize(
    ("hits", "totals"), [([0, 0], [5, 5]), ([5, 5], [5, 5]), ([2, 0], [5, 0]), ([0, 0], [0, 0])]
)
def test_data_that_allow_no_test_do_not_reject(hits, totals):
    test = chi_square_test("T", *equal_shares(np.array(hits), np.array(totals)), "they differ")
    assert (test.rejects(), test.reading) == (False, "These data allow no test.")


def test_many_tests_are_read_as_a_share():
    test = chi_square_test("T", np.array([0.1, 9, 9, np.nan]), 1, "they differ")
    assert test.reading == "50.0% of 4 studies give evidence that they differ. 1 allowed no test."


def test_details_are_attributes_that_survive_pickling():
    result = pickle.loads(pickle.dumps(Estimate("Guess", 5, 1, details={"loss": np.float64(0.2)})))
    assert result.loss == 0.2
    with pytest.raises(AttributeError, match="details are: loss"):
        _ = result.los


def test_an_estimate_below_the_number_seen_says_so():
    assert "below the number" in Estimate("Guess", 69, 1, seen=72).notes[0]
