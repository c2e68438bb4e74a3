"""Does each cohort keep its share of the later catches? See Nyangoma (1991), section 4.1."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats, frozen
from capteach.core.counts import as_choice
from capteach.core.histories import HistoriesLike
from capteach.core.results import notes_where
from capteach.core.significance import Significance, chi_square_test
from capteach.multiple.cohorts import read_table
from capteach.multiple.darroch_census import darroch


@np.errstate(all="ignore")
def leslie_dilution_test(
    histories: HistoriesLike = None, *, table: ArrayLike | None = None, method: str = "calibrated"
) -> Significance:
    """Test whether each cohort makes up a steady share of the catches after its own.

    With ``B_i`` recaptures of cohort ``i``, let ``h_i = B_i / (sum(B_k, k >= i) + sum(u_j, j > i))``. The
    most likely shares are ``theta_i = h_i prod(1 - h_k, k < i)``. Catch ``j`` expects ``n_j theta_i`` from
    each earlier cohort, and the rest new. Pearson's statistic has ``(s - 1)(s - 2)/2`` degrees of
    freedom, less those of empty catches and of cohorts never recaptured. Deaths that fall on marked and
    unmarked alike leave the shares as they were.

    Parameters
    ----------
    histories
        In any form that `as_histories` takes, or an array with the axes (study, animal, occasion).
        Every animal is taken to have been released.
    table
        In place of the histories, their `cohort_table`.
    method
        ``"textbook"`` treats a catch as drawn with replacement, and rejects too seldom if it takes much
        of the population. ``"calibrated"`` divides the statistic by ``1 - n/N``, with ``n`` a weighted mean
        of the catches after the first and ``N`` Darroch's estimate.

    Returns
    -------
    Significance
        With the ``shares`` theta, the ``observed`` and ``expected`` tables, and ``share_caught``, ``n/N``.

    References
    ----------
    Leslie's test, as given by Nyangoma (1991), section 4.1, which leaves the shares unsolved.

    Examples
    --------
    >>> test = leslie_dilution_test(table=[[50, 20, 10], [0, 30, 8], [0, 0, 32]], method="textbook")
    >>> test.shares.round(2).tolist(), round(test.statistic, 2), test.df
    ([0.3, 0.14], 4.76, 1)
    """
    as_choice("method", method, ("calibrated", "textbook"))
    b = read_table(histories, table)
    s = b.shape[-1]
    caught, new, later = b.sum(axis=-2), np.diagonal(b, axis1=-2, axis2=-1), np.triu(np.ones((s, s)), 1)

    # h_i is cohort i's share of the later captures that belong to no earlier cohort.
    no_earlier = np.cumsum(b[..., ::-1, :], axis=-2)[..., ::-1, :]
    h = np.nan_to_num(np.sum(b * later, axis=-1) / np.sum(no_earlier * later, axis=-1))
    left = np.concatenate([np.ones_like(h[..., :1]), np.cumprod(1 - h[..., :-1], axis=-1)], axis=-1)
    shares = h * left
    expected = caught[..., None, :] * (shares[..., None] * later + left[..., None] * np.eye(s))
    statistic = np.sum((b - expected) ** 2 / expected, axis=(-2, -1), where=expected > 0)
    df = np.sum((caught > 0) @ later.T - 1, axis=-1, where=(h > 0) & (h < 1)).astype(int)

    # A catch weighs by the degrees of freedom that it supplies, so equal catches give plain n/N.
    after = caught[..., None, :] * later
    supplies = (after > 0) & ((h > 0) & (h < 1))[..., None]
    catch = (
        np.sum(after * (1 - after / after.sum(axis=-1, keepdims=True)), axis=(-2, -1), where=supplies) / df
    )
    share_caught = catch / darroch(caught, caught - new).value
    if method == "calibrated":
        statistic = statistic / (1 - share_caught)
    notes = notes_where(
        (
            df == 0,
            "The test needs a cohort that is recaptured, and that makes up only part of two or more "
            "later catches.",
        ),
        (
            (df > 0) & np.any((expected > 0) & (expected < 1), axis=(-2, -1)),
            "A cell expects less than one animal, so the p-value is only a rough guide.",
        ),
    )
    return chi_square_test(
        "Leslie's dilution test",
        np.where(df > 0, statistic, np.nan),
        df,
        "the cohorts' shares of the catch change",
        notes,
        shares=shares[..., :-1],
        observed=b,
        expected=expected,
        share_caught=frozen(share_caught),
    )


def _rises(values: Floats) -> tuple[Floats, Floats]:
    """Count the rises along the last axis, a tie as a half, and the values. Step over any ``nan``."""
    known = ~np.isnan(values)
    latest = np.maximum.accumulate(np.where(known, np.arange(values.shape[-1]), 0), axis=-1)
    steps = values[..., 1:] - np.take_along_axis(values, latest, axis=-1)[..., :-1]
    return np.sum((steps > 0) + (steps == 0) / 2, axis=-1), known.sum(axis=-1)


@np.errstate(all="ignore")
def chapman_sign_test(
    histories: HistoriesLike = None, *, table: ArrayLike | None = None, method: str = "rows"
) -> Significance:
    """Test for a drift in the cohorts' shares, by counting how often they rise from one catch to the next.

    Every ``b_ij / (u_i n_j)`` has mean ``1/N``. Among ``t`` values in random order, the rises have mean
    ``(t - 1)/2`` and variance ``(t + 1)/12``. A tie counts as half a rise, and empty cohorts and catches
    are left out. The statistic is the rises less their mean, in standard deviations. It takes few values,
    so the size of the test is seldom exactly 5%.

    Parameters
    ----------
    histories, table
        As in `leslie_dilution_test`.
    method
        ``"rows"`` counts within each cohort, and takes too few rises as the evidence: the mean is
        ``(s - 1)(s - 2)/4`` and the variance ``(s + 3)(s - 2)/24``. ``"joined"`` puts the rows end to end,
        and is two-sided.

    Returns
    -------
    Significance
        With the details ``rises``, ``expected`` and ``variance``.

    References
    ----------
    Chapman (1952) and Moore and Wallis (1943), as given by Nyangoma (1991), section 4.1, with the moments
    corrected.

    Examples
    --------
    >>> test = chapman_sign_test(table=[[50, 20, 15, 10], [0, 30, 12, 8], [0, 0, 23, 7], [0, 0, 0, 25]])
    >>> test.rises, test.expected, round(test.p_value, 3)
    (0.0, 1.5, 0.025)
    """
    as_choice("method", method, ("rows", "joined"))
    b = read_table(histories, table)
    caught, new = b.sum(axis=-2), np.diagonal(b, axis1=-2, axis2=-1)
    later = np.triu(np.ones(b.shape[-2:], dtype=bool), 1)
    values = np.where(later, b / (new[..., None] * caught[..., None, :]), np.nan)
    in_row, t = _rises(values if method == "rows" else values[..., later][..., None, :])
    rises = in_row.sum(axis=-1)
    mean, variance = (np.sum(each, axis=-1, where=t > 1) for each in ((t - 1) / 2, (t + 1) / 12))

    testable = (variance > 0) & np.any(values > 0, axis=(-2, -1)) & (b.shape[-1] > 2)
    z = np.where(testable, (rises - mean) / np.sqrt(variance), np.nan)
    notes = notes_where(
        (~testable, "The test needs some recaptures, and three occasions with a catch."),
        (
            testable & (np.sum(t, axis=-1) < 12),
            "With fewer than 12 shares to compare, the p-value is only a rough guide.",
        ),
    )
    details = {"rises": frozen(rises), "expected": frozen(mean), "variance": frozen(variance)}
    if method == "rows":
        p_value, finding = special.ndtr(z), "the cohorts' shares of the catch fall"
    else:
        p_value, finding = (
            2 * special.ndtr(-np.abs(z)),
            "the cohorts' shares of the catch do not vary at random",
        )
    return Significance("Chapman's sign test", z, p_value, finding, None, notes, details)
