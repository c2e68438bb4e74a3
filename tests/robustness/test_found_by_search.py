"""Cases that the search in test_every_estimator.py once found to fail."""

import numpy as np

from capteach import multiple


def test_an_inverse_census_with_no_estimate_has_neither_limit():
    fit = multiple.inverse_schnabel_unmarked(caught=[0, 14], recaptured=[0, 0])
    assert np.isnan([fit.value, *fit.interval()]).all()
