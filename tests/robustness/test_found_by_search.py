"""Cases that the search in test_every_estimator.py once found to fail."""

import numpy as np

from capteach import multiple, open_population, removal


def test_an_inverse_census_with_no_estimate_has_neither_limit():
    fit = multiple.inverse_schnabel_unmarked(caught=[0, 14], recaptured=[0, 0])
    assert np.isnan([fit.value, *fit.interval()]).all()


def test_survival_limits_keep_their_precision_in_a_huge_study():
    n = 10**9
    fit = open_population.cormack_survival(released=[n, n, n], m_array=[[0, n, 0], [0, 0, n], [0, 0, 0]])
    # Every animal is seen again, so these are Wilson's limits for n successes in n.
    for level, z in ((0.8, 1.2816), (0.95, 1.96), (0.99, 2.5758)):
        lower, upper = fit.survival.interval(level)
        np.testing.assert_allclose([n * (1 - lower[0]), upper[0]], [z**2, 1], rtol=0.01)


def test_rounding_error_does_not_close_an_unbounded_fieller_interval():
    fit = removal.change_in_ratio(
        focal_before=0,
        surveyed_before=1,
        focal_after=3,
        surveyed_after=80,
        focal_removed=0,
        others_removed=48,
    )
    assert [fit.interval(level).upper for level in (0.95, 0.98, 0.99)] == [np.inf] * 3


def test_a_share_that_moves_the_wrong_way_has_nested_limits():
    fit = removal.change_in_ratio(
        focal_before=0, surveyed_before=2, focal_after=2, surveyed_after=3, focal_removed=2
    )
    assert fit.interval(0.99) == fit.interval(0.95) == (2, np.inf)


def test_a_rising_catch_per_effort_has_nested_limits():
    fit = removal.leslie([3, 3, 2, 3], effort=[2, 2, 1, 1])
    assert fit.interval(0.99).lower < fit.interval(0.95).lower
    assert np.isnan(fit.interval(0.8)).all()  # At this level no falling line fits.


def test_a_rising_logarithm_has_both_limits_or_neither():
    fit = removal.delury([178, 57, 199, 23, 27], effort=[199, 1, 5, 10, 1])
    assert np.isnan(fit.interval(0.8)).all()
    assert not np.isnan(fit.interval(0.95)).any()
