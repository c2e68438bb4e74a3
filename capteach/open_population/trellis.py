"""Methods for a table of marks by the occasion on which each was given and each was seen."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.census import by_occasion
from capteach.core.counts import as_counts, refuse, same_shape
from capteach.core.results import Estimate
from capteach.open_population.lags import fit_lags
from capteach.open_population.ratio_results import occasion_note, ratio_estimate, survival_notes


@np.errstate(all="ignore")
def fisher_ford(
    released: ArrayLike, caught: ArrayLike, marks: ArrayLike, *, corrected: bool = True
) -> Estimate:
    """Estimate the size on each occasion, and a constant survival, from the ages of all the marks seen.

    The marks at large on occasion ``j`` are ``M_j = sum(R_i phi^(j - i), i < j)``. Survival is the ``phi``
    at which their expected ages add up to those of the marks seen. Then ``N_j = n_j M_j / m_j``, where
    ``m_j`` counts marks and not animals. Births may vary freely.

    Parameters
    ----------
    released, caught
        ``R_i`` and ``n_i`` on each of three or more occasions, at equal intervals. Every animal released
        gets that occasion's mark, whatever marks it has already.
    marks
        A square table, in which row ``i`` and column ``j`` counts the marks given on occasion ``i`` that
        were seen on occasion ``j``. An animal counts once for each of its marks.
    corrected
        Whether to use the less biased ``(n_j + 1) M_j / (m_j + 1)``.

    Returns
    -------
    Estimate
        With a size for each occasion, ``nan`` for the first, and the estimate ``survival``. The published
        method has no variances: these take the counts as Poisson, and err on the wide side if a catch takes
        much of the population.

    References
    ----------
    Fisher and Ford (1947), as reviewed in Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> marks = [[0, 20, 10], [0, 0, 20], [0, 0, 0]]
    >>> moths = fisher_ford([200, 200, 200], [200, 200, 200], marks, corrected=False)
    >>> moths.value.round().tolist(), round(moths.survival.value, 2)
    ([nan, 1000.0, 1000.0], 0.5)
    """
    releases, n, table = _read_trellis(released, caught, marks)
    occasion = np.arange(float(n.shape[-1]))
    age = occasion[:, None] - occasion  # a row for each catch, since each has a size of its own
    fit = fit_lags(table.swapaxes(-1, -2), (age > 0) * releases[..., None, :] * n[..., None], age)

    m, phi = table.sum(axis=-2), fit.ratio[..., None, None]
    at_large = np.where((age > 0) & (releases[..., None, :] > 0), releases[..., None, :] * phi**age, 0).sum(
        axis=-1
    )
    size = (n + corrected) * at_large / (m + corrected)
    informed = (np.cumsum(releases, axis=-1) > releases) & (n > 0) & ~np.isnan(fit.ratio)[..., None]

    shared = fit.notes + survival_notes(fit.ratio, releases[..., :-1], table.sum(axis=-1)[..., :-1])
    notes = shared + occasion_note(
        (m == 0) & (occasion > 0),
        n,
        "There was no mark in the catch on {where}, so nothing limits the size then.",
    )
    survival = ratio_estimate("Survival", fit.ratio, fit.ratio_log_variance, shared)
    return ratio_estimate(
        "Fisher-Ford",
        np.where(informed, size, np.nan),
        fit.size_log_variance,
        notes,
        seen=n,
        survival=survival,
    )


@np.errstate(all="ignore")
def chapman_poisson(released: ArrayLike, caught: ArrayLike, marks: ArrayLike) -> Estimate:
    """Estimate the first size, and a constant survival, of a population with deaths but no births.

    Marks given on occasion ``i`` keep the share ``R_i / N_i`` for good, and ``N_i = N_1 phi^(i - 1)``. So
    the count ``m_ij`` is taken as Poisson with mean ``R_i n_j / (N_1 phi^(i - 1))``, and both unknowns are
    found by maximum likelihood. The arguments are those of `fisher_ford`.

    Returns
    -------
    Estimate
        Of the size on the first occasion, with the estimate ``survival``. Births make both too high.

    References
    ----------
    Chapman (1954), as reviewed in Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> marks = [[0, 20, 20], [0, 0, 25], [0, 0, 0]]
    >>> moths = chapman_poisson([200, 200, 200], [200, 200, 200], marks)
    >>> round(moths.value), round(moths.survival.value, 2)
    (2000, 0.8)
    """
    releases, n, table = _read_trellis(released, caught, marks)
    caught_later, seen_again = n.sum(axis=-1, keepdims=True) - np.cumsum(n, axis=-1), table.sum(axis=-1)
    fit = fit_lags(
        seen_again[..., None, :], (releases * caught_later)[..., None, :], -np.arange(float(n.shape[-1]))
    )
    notes = fit.notes + survival_notes(fit.ratio, releases[..., :-1], seen_again[..., :-1])
    return ratio_estimate(
        "Chapman's Poisson model",
        fit.size[..., 0],
        fit.size_log_variance[..., 0],
        notes,
        seen=n.max(axis=-1),
        survival=ratio_estimate("Survival", fit.ratio, fit.ratio_log_variance, notes),
    )


def _read_trellis(released: ArrayLike, caught: ArrayLike, marks: ArrayLike) -> tuple[Floats, Floats, Floats]:
    releases, n = np.broadcast_arrays(*by_occasion(3, released=released, caught=caught))
    table, s = as_counts("marks", marks, entry="column"), n.shape[-1]
    if table.shape[-2:] != (s, s):
        raise ValueError(
            f"marks must be a table of {s} rows and {s} columns, one of each for every occasion, but its "
            f"shape is {table.shape}."
        )
    shape = same_shape(caught=n, marks=table[..., 0])
    refuse(
        releases > n, "There are {r} released from a catch of only {n}.", r=releases, n=n, entry="occasion"
    )
    for most, message in (
        (
            np.triu(np.full((s, s), np.inf), 1),
            "marks has {m} seen no later than they were given. Rows are releases, and columns are catches.",
        ),
        (releases[..., None], "marks has {m} seen from a release of only {most}."),
        (n[..., None, :], "marks has {m} of one date in a catch of only {most}."),
    ):
        refuse(table > most, message, m=table, most=most, entry="column")
    return np.broadcast_to(releases, shape), np.broadcast_to(n, shape), np.broadcast_to(table, (*shape, s))
