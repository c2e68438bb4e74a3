"""Tests of whether classes of animal, such as sizes or sexes, fare alike in a two-sample study."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.counts import as_counts, refuse, same_shape
from capteach.core.results import notes_where
from capteach.core.significance import Significance, chi_square_test, equal_shares

#: The usual rule of thumb for the smallest expected count in a chi-square table.
_FEW_EXPECTED = 5


def class_recapture_test(marked: ArrayLike, recaptured: ArrayLike) -> Significance:
    """Test whether the marked animals of every class were equally likely to be recaptured.

    The statistic is ``sum (m_x - n_x q)² / (n_x q (1 - q))``, where class ``x`` has ``n_x`` marked and
    ``q`` is the share recaptured overall. To be recaptured an animal must survive and be caught, so the
    test cannot say which of the two differs.

    Parameters
    ----------
    marked, recaptured
        A count per class, on the last axis. Class each animal as it was when it was marked.

    References
    ----------
    Nyangoma (1991), Table 3.2.

    Examples
    --------
    >>> sizes = class_recapture_test(marked=[70, 70, 60], recaptured=[4, 9, 14])
    >>> round(sizes.statistic, 2), sizes.df, round(sizes.p_value, 3)
    (8.63, 2, 0.013)
    """
    finding = "the classes differ in survival or in catchability"
    return _by_class("Recaptures by class", finding, "marked", marked, recaptured)


def class_marked_share_test(caught: ArrayLike, recaptured: ArrayLike) -> Significance:
    """Test whether the marked share of the second sample is the same in every class.

    The statistic is that of `class_recapture_test`, with ``n_x`` the number caught. Recruits dilute the
    marks in the classes that they join, but so does a first sample that missed those classes.

    Parameters
    ----------
    caught, recaptured
        A count per class, on the last axis. Class each animal as it was in the second sample.

    References
    ----------
    Nyangoma (1991), Table 3.3.

    Examples
    --------
    >>> sizes = class_marked_share_test(caught=[80, 60, 60], recaptured=[2, 13, 15])
    >>> sizes.expected, sizes.reading
    (array([12.,  9.,  9.]), 'There is strong evidence that the marked share differs between classes.')
    """
    finding = "the marked share differs between classes"
    return _by_class("Marked share by class", finding, "caught", caught, recaptured)


@np.errstate(all="ignore")
def _by_class(name: str, finding: str, what: str, totals: ArrayLike, recaptured: ArrayLike) -> Significance:
    n, m = as_counts(what, totals), as_counts("recaptured", recaptured)
    if not n.ndim or n.shape[-1:] != m.shape[-1:]:
        raise ValueError(f"Give {what} and recaptured as lists of the same length, with a count per class.")
    same_shape(**{what: n, "recaptured": m})
    refuse(m > n, f"A class has {{m}} recaptured, but only {{n}} {what}.", m=m, n=n)
    n, m = np.broadcast_arrays(n, m)

    statistic, df = equal_shares(m, n)
    expected = n * m.sum(axis=-1, keepdims=True) / n.sum(axis=-1, keepdims=True)
    sparse = np.any((n > 0) & (np.minimum(expected, n - expected) < _FEW_EXPECTED), axis=-1)
    notes = notes_where(
        (df == 0, "A comparison needs at least two classes with animals in them."),
        (
            (df > 0) & np.isnan(statistic),
            "None or all of the animals were recaptures, so the classes cannot be compared.",
        ),
        (
            (df > 0) & np.isfinite(statistic) & sparse,
            f"An expected count is below {_FEW_EXPECTED}, so the p-value is rough. Join some classes.",
        ),
    )
    return chi_square_test(name, statistic, df, finding, notes, expected=expected, shares=m / n)
