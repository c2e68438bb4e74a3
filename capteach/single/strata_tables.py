"""The counts of a stratified study: checking them, solving their equations, and pooling strata.

``recaptured[i][j]`` animals were marked in stratum ``i`` and recaptured in stratum ``j``.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Flags, Floats
from capteach.core.counts import as_counts, refuse
from capteach.core.records import Record, read_only

#: Lists of strata that are to be pooled, numbered from 1.
Groups: TypeAlias = Sequence[Sequence[int]]

#: The search for strata to pool takes a second or two at this size.
MOST_STRATA = 200

#: A singular value this much smaller than the largest is taken for a zero that rounding has disturbed.
NEGLIGIBLE = 1e-13


def stratified_counts(
    marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """Return the counts of every study, or raise ``ValueError`` if no study could give them."""
    a, n = as_counts("marked", marked, entry="stratum"), as_counts("caught", caught, entry="stratum")
    m = as_counts("recaptured", recaptured, entry="column")
    for name, counts in (("marked", a), ("caught", n)):
        if not (counts.ndim and counts.shape[-1]):
            raise ValueError(f"{name} must be a list with a count for each stratum, such as [1200, 600].")
    rows, columns = a.shape[-1], n.shape[-1]
    if max(rows, columns) > MOST_STRATA:
        raise ValueError(
            f"There are {max(rows, columns):,} strata, but capteach handles up to {MOST_STRATA}."
        )
    if m.shape[-2:] != (rows, columns):
        found = f"it is {m.shape[-2]} by {m.shape[-1]}" if m.ndim > 1 else "it is not a list of rows"
        raise ValueError(
            f"recaptured must be a {rows} by {columns} table, with a row for each entry of marked and a "
            f"column for each entry of caught, but {found}."
        )
    try:
        studies = np.broadcast_shapes(a.shape[:-1], n.shape[:-1], m.shape[:-2])
    except ValueError:
        raise ValueError("marked, caught and recaptured hold different numbers of studies.") from None
    a, n = np.broadcast_to(a, (*studies, rows)), np.broadcast_to(n, (*studies, columns))
    m = np.broadcast_to(m, (*studies, rows, columns))
    refuse(
        m.sum(axis=-1) > a,
        "A row of recaptured adds up to {m}, but only {a} were marked in that stratum. Rows are where "
        "animals were marked, and columns where they were recaptured.",
        m=m.sum(axis=-1),
        a=a,
        entry="stratum",
    )
    refuse(
        m.sum(axis=-2) > n,
        "A column of recaptured adds up to {m}, but only {n} were caught in that stratum. The catch "
        "counts every animal, marked or not.",
        m=m.sum(axis=-2),
        n=n,
        entry="stratum",
    )
    return a, n, m


def multipliers(a: Floats, n: Floats, m: Floats) -> tuple[Floats, Floats]:
    """Return ``v`` and ``rho``: how many animals each one marked, and each one caught, stands for.

    They solve ``m' v = n`` and ``m rho = a``, and are ``nan`` in a study with no single solution.
    """
    if a.shape[-1] != n.shape[-1]:
        return np.full(a.shape, np.nan), np.full(n.shape, np.nan)
    sizes = np.linalg.svd(m, compute_uv=False)
    singular = np.asarray(sizes[..., -1] <= NEGLIGIBLE * sizes[..., 0])
    # One singular table would stop NumPy solving any, so it is swapped for one that is harmless.
    table = np.where(singular[..., None, None], np.eye(a.shape[-1]), m)
    v = np.linalg.solve(np.swapaxes(table, -1, -2), n[..., None])[..., 0]
    rho = np.linalg.solve(table, a[..., None])[..., 0]
    # Where every animal was taken the multiplier is 1, and rounding must not make that look impossible.
    v, rho = (np.where(np.abs(each - 1) < 1e-9, 1.0, each) for each in (v, rho))
    return np.where(singular[..., None], np.nan, v), np.where(singular[..., None], np.nan, rho)


def admissible(v: Floats, rho: Floats) -> Flags:
    """Say whether every multiplier is one over a probability."""
    return np.asarray(np.all(v >= 1, axis=-1) & np.all(rho >= 1, axis=-1))


def pool_strata(
    marked: ArrayLike,
    caught: ArrayLike,
    recaptured: ArrayLike,
    *,
    marking: Groups = (),
    recapture: Groups = (),
) -> Record:
    """Add up the counts of some strata, so that each group of them is treated as one.

    Parameters
    ----------
    marked, caught, recaptured
        As in `stratified`. Many studies are all pooled in the same way.
    marking, recapture
        The groups of rows, and of columns, to pool. Strata are numbered from 1: ``[[1, 2], [5, 6]]``
        pools the first with the second, and the fifth with the sixth. Strata not named stay as they
        are, and a group takes the place of its lowest member.

    Returns
    -------
    Record
        With ``marked``, ``caught`` and ``recaptured``, to pass on as ``stratified(**pooled)``.

    Examples
    --------
    >>> table = [[20, 5, 0], [0, 9, 3], [0, 1, 2]]
    >>> pooled = pool_strata([90, 60, 20], [200, 150, 40], table, marking=[[2, 3]], recapture=[[2, 3]])
    >>> pooled.marked.tolist(), pooled.caught.tolist(), pooled.recaptured.tolist()
    ([90, 80], [200, 190], [[20, 5], [0, 15]])
    """
    a, n, m = stratified_counts(marked, caught, recaptured)
    rows, columns = (
        _membership("marking", marking, a.shape[-1]),
        _membership("recapture", recapture, n.shape[-1]),
    )
    pooled = {"marked": a @ rows.T, "caught": n @ columns.T, "recaptured": rows @ m @ columns.T}
    return read_only({name: counts.astype(np.int64) for name, counts in pooled.items()})


def _membership(name: str, groups: Groups, strata: int) -> Floats:
    """Return a row for each pooled stratum, with a 1 for each of the old strata that it holds."""
    wanted = f"{name} must be a list of groups of strata, such as [[1, 2]] or [[1, 2], [5, 6]]."
    if not np.iterable(groups):
        raise ValueError(wanted)
    lowest = np.arange(1, strata + 1)
    named = np.zeros(strata, dtype=int)
    for group in groups:
        members = as_counts(f"A stratum in {name}", group).astype(int)
        if members.ndim != 1 or not members.size:
            raise ValueError(wanted)
        for member in members:
            if not 1 <= member <= strata:
                raise ValueError(
                    f"{name} names stratum {member}, but the strata are numbered from 1 to {strata}."
                )
            if named[member - 1]:
                raise ValueError(f"{name} names stratum {member} twice. A stratum can join only one group.")
            named[member - 1] = 1
        lowest[members - 1] = members.min()
    return np.equal.outer(np.unique(lowest), lowest).astype(float)
