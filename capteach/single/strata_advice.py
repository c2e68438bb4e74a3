"""Which strata to pool when a table of recaptures gives no usable estimate."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Flags, Floats
from capteach.core.records import Record
from capteach.single.strata_tables import NEGLIGIBLE, admissible, multipliers, stratified_counts

#: Which side of the table is at fault (0 for rows, 1 for columns), and which of its strata.
Fault: TypeAlias = tuple[int, list[int]]
FaultFinder: TypeAlias = Callable[[Floats, Floats, Floats], Fault | None]

_SIDES = ("marking", "recapture")


def strata_to_pool(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Any:
    """Find strata whose pooling lets `stratified` give an estimate with possible probabilities.

    The strata at fault are those with no recaptures; or else those in a null vector of the table, whose
    recaptures repeat what the others say; or else the one with the lowest impossible multiplier. One is
    joined to the stratum whose recaptures are spread most like its own, the nearest in a tie, and
    this is repeated until the equations work.

    That mends the arithmetic. It is not always the least pooling that would do, and only the biologist
    can say whether the strata are alike enough for the result to be unbiased.

    Returns
    -------
    Record
        With ``marking`` and ``recapture``, to pass to `pool_strata`; for many studies, a list of these.
        Both are empty if no pooling is needed, or if nothing was recaptured, when none can help.

    Examples
    --------
    >>> strata_to_pool([100, 60, 120], [300, 150, 90], [[20, 2, 0], [1, 8, 4], [2, 16, 8]]).marking
    [[2, 3]]
    """
    a, n, m = stratified_counts(marked, caught, recaptured)
    plans = [_plan(a[study], n[study], m[study], equation_fault) for study in np.ndindex(a.shape[:-1])]
    return plans if a.ndim > 1 else plans[0]


def empty_fault(a: Floats, n: Floats, m: Floats) -> Fault | None:
    """Find the first stratum that has no recaptures."""
    for side, table in enumerate((m, m.T)):
        if (empty := np.flatnonzero(table.sum(axis=1) == 0)).size:
            return side, [int(empty[0])]
    return None


def equation_fault(a: Floats, n: Floats, m: Floats) -> Fault | None:
    """Find the strata that leave the equations without a single, possible solution."""
    v, rho = multipliers(a, n, m)
    if admissible(v, rho):
        return None
    if np.isfinite(v).all():
        return (0, [int(v.argmin())]) if v.min() < rho.min() else (1, [int(rho.argmin())])
    if fault := empty_fault(a, n, m):
        return fault
    side = int(n.size > a.size)  # the longer side is sure to have a null vector
    vectors, sizes, _ = np.linalg.svd(m.T if side else m)
    rank = min(np.count_nonzero(sizes > NEGLIGIBLE * sizes[0]), len(vectors) - 1)
    return side, np.flatnonzero(np.linalg.norm(vectors[:, rank:], axis=1) > 1e-12).tolist()


def _plan(a: Floats, n: Floats, m: Floats, find: FaultFinder) -> Record:
    totals = [a, n]
    groups = [[[stratum + 1] for stratum in range(side.size)] for side in totals]
    # Every turn loses a stratum, and one stratum with a recapture always works, so this ends.
    while m.any() and (fault := find(totals[0], totals[1], m)):
        side, suspects = fault
        keep, lose = _most_alike(m.T if side else m, suspects)
        groups[side][keep] = sorted(groups[side][keep] + groups[side].pop(lose))
        totals[side], m = _joined(totals[side], keep, lose, 0), _joined(m, keep, lose, side)
    return Record(
        {name: [group for group in side if len(group) > 1] for name, side in zip(_SIDES, groups, strict=True)}
    )


def _most_alike(table: Floats, suspects: list[int]) -> tuple[int, int]:
    """Return the two suspect rows that are nearest to proportional. A lone suspect may join any row."""
    partners = suspects if len(suspects) > 1 else list(range(len(table)))
    directions = table / np.maximum(np.linalg.norm(table, axis=1, keepdims=True), 1)
    apart = np.abs(np.subtract.outer(suspects, partners))
    # The distance only breaks ties, in favour of neighbours.
    likeness = np.where(
        apart > 0, (directions[suspects] @ directions[partners].T).round(9) - 1e-12 * apart, -1
    )
    row, column = divmod(int(likeness.argmax()), len(partners))
    return min(suspects[row], partners[column]), max(suspects[row], partners[column])


def _joined(counts: Floats, keep: int, lose: int, axis: int) -> Floats:
    joined = np.delete(counts, lose, axis)
    np.moveaxis(joined, axis, 0)[keep] += counts.take(lose, axis)
    return joined


def pooling_notes(troubled: Flags, a: Floats, n: Floats, m: Floats, find: FaultFinder) -> tuple[str, ...]:
    """Say what is wrong with the first troubled study, and which of its strata to pool."""
    if not troubled.any():
        return ()
    first = int(troubled.argmax())
    study = np.unravel_index(first, troubled.shape)
    counts = a[study], n[study], m[study]
    plan = {side: groups for side, groups in _plan(*counts, find).items() if groups}
    words = "; ".join(_named(side, group) for side, groups in plan.items() for group in groups)
    arguments = ", ".join(f"{side}={groups}" for side, groups in plan.items())
    note = (
        f"{_diagnosis(*counts)} Pool {words}. To do so, give single.pool_strata the counts and {arguments}."
    )
    if troubled.ndim:
        note = (
            f"The first to need pooling is study {first + 1:,}. {note} For the rest, see "
            f"single.strata_to_pool."
        )
    return (note,)


def _diagnosis(a: Floats, n: Floats, m: Floats) -> str:
    if fault := empty_fault(a, n, m):
        return f"There are no recaptures for {_named(_SIDES[fault[0]], [fault[1][0] + 1])}."
    if a.size != n.size:
        return (
            f"The table is {a.size} by {n.size}, but the equations need as many marking strata as "
            f"recapture strata."
        )
    fault = equation_fault(a, n, m)
    assert fault is not None
    side, suspects = fault
    strata = _named(_SIDES[side], [suspect + 1 for suspect in suspects])
    multiplier = multipliers(a, n, m)[side][suspects[0]]
    if np.isnan(multiplier):
        return f"The recaptures of {strata} do not give separate equations: the table is singular."
    return (
        f"In {strata}, each animal {('marked', 'caught')[side]} would stand for {multiplier:z.3g} "
        f"animals, and fewer than 1 is impossible."
    )


def _named(side: str, strata: Iterable[int]) -> str:
    *others, last = map(str, strata)
    return f"{side} strata {', '.join(others)} and {last}" if others else f"{side} stratum {last}"
