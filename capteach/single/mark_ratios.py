"""Tests of whether several second samples have the same marked share."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.regression import fit_line
from capteach.core.results import notes_where
from capteach.core.significance import Significance, chi_square_test, equal_shares
from capteach.single.series import catches, scatter


@np.errstate(all="ignore")
def equal_mark_ratios_test(caught: ArrayLike, recaptured: ArrayLike) -> Significance:
    """Test whether the marked share differs between samples by more than binomial luck allows.

    ``Q = sum((m_i - n_i p)^2 / (n_i p (1 - p)))``, where ``p`` is the pooled share, is chi-square with one
    degree of freedom fewer than there are samples. Empty samples are left out. The test rejects too
    seldom when a sample holds a large part of the animals in its sub-area.

    Parameters
    ----------
    caught, recaptured
        The size of each sample, and the marks in it. The samples may be places or times.

    References
    ----------
    Nyangoma (1991), section 3.3.

    Examples
    --------
    >>> weeks = equal_mark_ratios_test(caught=[71, 22, 74, 28, 35], recaptured=[31, 11, 35, 9, 19])
    >>> round(weeks.statistic, 2), weeks.df, round(weeks.p_value, 2)
    (3.47, 4, 0.48)
    """
    n, m = catches(caught, recaptured)
    statistic, df = equal_shares(m, n)
    share = m.sum(axis=-1, keepdims=True) / n.sum(axis=-1, keepdims=True)
    sparse = np.any((n > 0) & (n * np.minimum(share, 1 - share) < 5), axis=-1)
    notes = notes_where(
        (df < 1, "It takes two samples with a catch to compare shares."),
        ((df >= 1) & np.isnan(statistic), "None of the animals was marked, or all were."),
        (
            (df >= 1) & ~np.isnan(statistic) & sparse,
            "A sample expects fewer than 5 marked or unmarked animals, so the p-value is rough.",
        ),
    )
    return chi_square_test(
        "Equal marked shares",
        statistic,
        df,
        "the marked share differs between samples",
        notes,
        expected=n * share,
    )


@np.errstate(all="ignore")
def mark_ratio_trend_test(caught: ArrayLike, recaptured: ArrayLike) -> Significance:
    """Test whether the marked share rises or falls over a series of evenly spaced catches.

    A straight line is fitted to ``m_i / n_i`` against ``i``, with weights ``n_i``. Its slope over its
    standard error follows Student's t, with two degrees of freedom fewer than there are catches.

    Parameters
    ----------
    caught, recaptured
        The size of each catch, in order of time, and the marks in it. Empty catches are left out.

    Returns
    -------
    Significance
        Two-sided. Its detail ``slope`` is the change in the share from one catch to the next.

    References
    ----------
    Paloheimo (1963); Nyangoma (1991), section 3.6.

    Examples
    --------
    >>> falling = mark_ratio_trend_test(caught=[200, 200, 200, 200], recaptured=[40, 31, 27, 18])
    >>> round(falling.slope, 3), falling.rejects()
    (-0.035, True)
    """
    n, m = catches(caught, recaptured)
    df = np.maximum(np.count_nonzero(n, axis=-1) - 2, 0)
    trend = fit_line(np.arange(n.shape[-1]), m / n, n).slope
    slope, variance = np.asarray(trend.value), trend.variance
    # On a perfect line only rounding error is left to judge the slope by.
    spread = scatter(m / n)
    perfect = (df >= 1) & ((spread == 0) | (variance < 1e-24 * spread))
    statistic = np.where((df < 1) | perfect, np.nan, slope / np.sqrt(variance))
    notes = notes_where(
        (df < 1, "It takes three catches to test for a trend."),
        (perfect, "The shares lie exactly on a line, which leaves no scatter to judge its slope by."),
    )
    p_value = 2 * special.stdtr(df, -np.abs(statistic))
    return Significance(
        "Trend in the marked share",
        statistic,
        p_value,
        "the marked share changes with time",
        df,
        notes,
        {"slope": slope},
    )
