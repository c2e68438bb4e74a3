"""Two-sample estimates for animals that are marked, and caught, in separate places or weeks.

Throughout, ``a[i]`` animals are marked in stratum ``i``, ``n[j]`` are caught in stratum ``j``, and
``m[i, j]`` are both.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Flags, Floats
from capteach.core.results import Estimate, log_limits, notes_where
from capteach.single.estimators import FEW_RECAPTURES
from capteach.single.strata_advice import empty_fault, equation_fault, pooling_notes
from capteach.single.strata_tables import admissible, multipliers, stratified_counts


@np.errstate(all="ignore")
def stratified(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate a population whose strata are marked and caught at different rates, and mix only in part.

    Solve ``m rho = a``, so that each animal caught in stratum ``j`` stands for ``rho[j]`` animals. Then
    ``N = sum(n rho)``. Solving ``m' v = n`` does the same for each animal marked. With ``u`` the unmarked
    catch, the variance is ``sum((v - 1)^2 (m rho^2 - a)) + sum(u rho (rho - 1))``. The default interval
    is symmetric in ``log N``.

    A table that is singular or not square gives ``nan``. A multiplier below 1 is impossible, and the
    estimate is then given as it is. Either way, a note says which strata to pool with `pool_strata`.

    Parameters
    ----------
    marked
        Animals marked and released in each stratum.
    caught
        Animals in the second sample in each stratum, marked or not.
    recaptured
        A table with a row for each stratum of marking, and a column for each stratum of recapture.

    Returns
    -------
    Estimate
        With the details ``at_marking`` and ``at_recapture``, the size of each stratum at the two times;
        ``migration``, how many animals went from each row to each column; ``marking_probability`` and
        ``capture_probability`` by stratum; and ``admissible``, whether those are all possible.

    References
    ----------
    Chapman and Junge (1956); Darroch (1961); Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> lake = stratified(marked=[1200, 600], caught=[1100, 560], recaptured=[[240, 24], [30, 48]])
    >>> round(lake.value), lake.at_marking.round().tolist(), lake.migration.round().tolist()
    (10000, [4000.0, 6000.0], [[3200.0, 800.0], [1200.0, 4800.0]])
    """
    a, n, m = stratified_counts(marked, caught, recaptured)
    v, rho = multipliers(a, n, m)
    unmarked = n - m.sum(axis=-2)
    value = np.sum(n * rho, axis=-1)
    # m rho^2 - a, written so that two large numbers are not subtracted.
    luck_of_marks = np.sum(m * (rho * (rho - 1))[..., None, :], axis=-1)
    variance = np.sum((v - 1) ** 2 * luck_of_marks, axis=-1) + np.sum(unmarked * rho * (rho - 1), axis=-1)

    seen, possible = _seen(a, n, m), admissible(v, rho)
    some, unbounded, notes = _recaptures(a, n, m)
    fewest = np.minimum(m.sum(axis=-1).min(axis=-1), m.sum(axis=-2).min(axis=-1))
    notes += notes_where(
        (some & np.isnan(value), "The equations have no single solution, so there is no estimate."),
        (np.isfinite(value) & ~possible, "The solution is inadmissible: do not report it."),
        (
            possible & (fewest < FEW_RECAPTURES),
            f"A stratum has fewer than {FEW_RECAPTURES} recaptures, so the estimate may be biased and its "
            f"interval is a rough guide. Consider pooling it with a similar stratum.",
        ),
        (
            possible & (variance == 0),
            "In each stratum every animal caught was marked, or every mark was caught. The formula then "
            "gives a standard error of 0, which is not certainty.",
        ),
    )
    value = np.where(unbounded, np.inf, value)
    variance = np.where(unbounded, np.inf, np.where(variance >= 0, variance, np.nan))
    return Estimate(
        "Stratified",
        value,
        variance,
        seen=seen,
        notes=notes + pooling_notes(some & ~possible, a, n, m, equation_fault),
        limits=(("log", partial(_limits, value, variance, seen)),),
        details={
            "at_marking": a * v,
            "at_recapture": n * rho,
            "migration": m * v[..., :, None] * rho[..., None, :],
            "marking_probability": 1 / v,
            "capture_probability": 1 / rho,
            "admissible": possible,
        },
    )


@np.errstate(all="ignore")
def schaefer(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the population by scaling up each cell of the table of recaptures.

    ``N = sum(m[i, j] * a[i] / m[i, :].sum() * n[j] / m[:, j].sum())``, with the counts of `stratified`.
    The table need not be square, but every row and column needs a recapture. Like Petersen's estimate
    from the totals, it is biased in general if both the marking and the catching are uneven.

    Returns
    -------
    Estimate
        With no variance, and the details ``at_marking``, ``at_recapture`` and ``migration``.

    References
    ----------
    Schaefer (1951); Chapman and Junge (1956) showed that it is not consistent in general.

    Examples
    --------
    >>> round(schaefer(marked=[1200, 600], caught=[1100, 560], recaptured=[[240, 24], [30, 48]]).value)
    9105
    """
    a, n, m = stratified_counts(marked, caught, recaptured)
    cells = m * (a / m.sum(axis=-1))[..., :, None] * (n / m.sum(axis=-2))[..., None, :]
    value = cells.sum(axis=(-2, -1))

    some, unbounded, notes = _recaptures(a, n, m)
    gap = some & np.isnan(value)
    notes += notes_where((gap, "The formula divides by each stratum's recaptures, so there is no estimate."))
    notes += pooling_notes(gap, a, n, m, empty_fault)
    if np.isfinite(value).any():
        notes += ("Schaefer's formula has no standard error. For an interval, use single.stratified.",)
    return Estimate(
        "Schaefer",
        np.where(unbounded, np.inf, value),
        np.nan,
        seen=_seen(a, n, m),
        notes=notes,
        details={"at_marking": cells.sum(axis=-1), "at_recapture": cells.sum(axis=-2), "migration": cells},
    )


def _seen(a: Floats, n: Floats, m: Floats) -> Floats:
    return np.asarray(a.sum(axis=-1) + n.sum(axis=-1) - m.sum(axis=(-2, -1)))


def _recaptures(a: Floats, n: Floats, m: Floats) -> tuple[Flags, Flags, tuple[str, ...]]:
    """Say which studies have recaptures, and which took both samples and found none."""
    some, sampled = np.asarray(m.any(axis=(-2, -1))), np.asarray(a.any(axis=-1) & n.any(axis=-1))
    notes = notes_where(
        (~sampled, "No animal was marked, or none was caught, so the data give no estimate."),
        (
            sampled & ~some,
            "No marked animal was recaptured, so the data give no upper limit, and no pooling can help.",
        ),
    )
    return some, sampled & ~some, notes


def _limits(value: Floats, variance: Floats, seen: Floats, level: float) -> tuple[Floats, Floats]:
    # An estimate below the number seen is impossible, and there is no sense in an interval round it.
    lower, upper = log_limits(np.where(value >= seen * (1 - 1e-12), value, np.nan), variance, level)
    return np.where(np.isinf(value), seen, lower), np.where(np.isinf(value), np.inf, upper)
