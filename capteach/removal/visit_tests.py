"""Tests of whether two visits share one capture probability. The catch may be returned or kept."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.results import notes_where
from capteach.core.significance import Significance, chi_square_test, equal_shares
from capteach.removal.survival import four_catches

_FINDING = "the capture probability differs between the visits"


@np.errstate(all="ignore")
def two_visit_z_test(catches: ArrayLike) -> Significance:
    """Compare the two visits' estimates of p, in standard errors of their difference.

    ``z = (p2 - p1) / sqrt(c2 (c1 + c2) / c1³ + c4 (c3 + c4) / c3³)``, and the p-value is two-sided. The
    details are the ``difference`` and its ``difference_se``.

    References
    ----------
    Seber and Le Cren (1967), example 4.

    Examples
    --------
    >>> round(two_visit_z_test([91, 54, 53, 12]).statistic, 2)
    2.94
    """
    c1, c2, c3, c4 = four_catches(catches)
    difference = c2 / c1 - c4 / c3
    se = np.sqrt(c2 * (c1 + c2) / c1**3 + c4 * (c3 + c4) / c3**3)
    z = difference / se
    notes = notes_where(
        (np.isnan(z), "The test needs a catch on both first passes, and on at least one second pass."),
        (
            ~np.isnan(z) & (np.minimum(c2, c4) < 5),
            "A second pass caught fewer than 5, so this test may reject too readily. Prefer "
            "two_visit_chi_square.",
        ),
        (
            ~np.isnan(z) & ((c1 <= c2) | (c3 <= c4)),
            "One visit's catches do not fall, so its estimate of p is not above 0.",
        ),
    )
    details = {"difference": difference, "difference_se": se}
    return Significance("Two visits, z test", z, 2 * special.ndtr(-np.abs(z)), _FINDING, None, notes, details)


@np.errstate(all="ignore")
def two_visit_chi_square(catches: ArrayLike) -> Significance:
    """Compare the four catches with those ``expected`` from a common p, on one degree of freedom.

    The paper's expected catches, ``N p (1, q, phi q², phi q³)``, split each visit's total between its
    passes in the same proportions. So this is the usual chi-square test of two equal shares.

    References
    ----------
    Seber and Le Cren (1967), statistic T3.

    Examples
    --------
    >>> two_visit_chi_square([91, 54, 53, 12]).expected.round(1)
    array([99.4, 45.6, 44.6, 20.4])
    """
    c1, c2, c3, c4 = four_catches(catches)
    visits = np.stack([c1 + c2, c3 + c4], axis=-1)
    statistic, df = equal_shares(np.stack([c1, c3], axis=-1), visits)
    statistic = np.where(df == 1, statistic, np.nan)
    early = (c1 + c3) / visits.sum(axis=-1)
    expected = np.repeat(visits, 2, axis=-1) * np.stack([early, 1 - early] * 2, axis=-1)
    untested = np.isnan(statistic)
    notes = notes_where(
        (untested, "The test needs a catch at each visit, and on a first and a second pass."),
        (~untested & (expected.min(axis=-1) < 5), "An expected catch is below 5, so the p-value is rough."),
    )
    return chi_square_test("Two visits, chi-square", statistic, 1, _FINDING, notes, expected=expected)
