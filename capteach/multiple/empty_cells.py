"""What empty cells do to a log-linear model.

An empty cell usually does no harm. But if the coefficients can move so that only empty cells change, and
those all shrink, the likelihood rises for ever, and the cell of those on no list may be dragged along.
That depends only on which cells are empty, so it is settled before any fitting (Fienberg and Rinaldo
2012, Annals of Statistics 40, 996-1023).
"""

from enum import IntEnum
from functools import lru_cache

import numpy as np
from scipy import optimize

from capteach.core.arrays import Flags, Floats
from capteach.core.overlaps import members_of
from capteach.core.results import notes_where

_TINY = 1e-7
_MOST_NAMED = 4


class Unseen(IntEnum):
    """What a model can say about the number on no list."""

    FINITE = 0
    ZERO = 1
    INFINITE = 2
    UNIDENTIFIED = 3


_MEANINGS = {
    Unseen.FINITE: "The model fits exactly zero there. It still gives an estimate, but the degrees of "
    "freedom and AIC count parameters that the data cannot measure.",
    Unseen.ZERO: "This model therefore puts nobody in the missing cell, and its estimate is the number seen. "
    "That does not show that the lists are complete: report the interval, and not the standard error.",
    Unseen.INFINITE: "This model therefore puts no bound on the number on no list: report the lower limit.",
    Unseen.UNIDENTIFIED: "This model therefore fits equally well whatever the number on no list, which is "
    "unidentified. All that is known is the number seen.",
}


def live_cells(occupied: Flags, terms: tuple[int, ...]) -> tuple[Flags, np.ndarray]:
    """Return the cells whose fitted counts are above zero, and an `Unseen`, for each row of ``occupied``.

    Cell 0 takes part only where it is marked as occupied.
    """
    packed = np.ascontiguousarray(np.packbits(occupied, axis=1))
    _, first, kind = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), True, True)
    found = [_examine(occupied[row].tobytes(), terms) for row in first]
    live = np.array([cells for cells, _ in found], dtype=bool).reshape(-1, occupied.shape[1])
    return live[kind], np.array([unseen for _, unseen in found], dtype=int)[kind]


@lru_cache(maxsize=1024)
def _examine(pattern: bytes, terms: tuple[int, ...]) -> tuple[Flags, Unseen]:
    occupied = np.frombuffer(pattern, dtype=bool)
    cells = np.arange(occupied.size)
    design = (cells[:, None] & np.array(terms) == terms).astype(float)
    # How each cell's logarithm moves, in the directions that leave every occupied cell alone.
    sizes, directions = np.linalg.eigh(design[occupied].T @ design[occupied])
    moves = design @ directions[:, sizes < 1e-13 * max(sizes[-1], 1)]
    moving = np.abs(moves).max(axis=1, initial=0) > _TINY
    empty = moving & (cells > 0)

    live, undecided = occupied | (cells > 0), empty.copy()
    while undecided.any():
        # What is left over points in a direction that shrinks some of these cells and swells none.
        shrinking = moves @ _left_over(moves[undecided], -moves[undecided].mean(axis=0)) < -_TINY
        if not (shrinking & undecided).any():
            break
        live &= ~(shrinking & undecided)
        undecided &= ~shrinking
    if not moving[0]:
        return live, Unseen.FINITE
    # By Farkas's lemma, cell 0 can rise unless its move is a positive mixture of the empty cells' moves.
    rises, falls = (np.linalg.norm(_left_over(moves[empty], sign * moves[0])) > _TINY for sign in (1, -1))
    return live, Unseen(int(2 * rises + falls))


def _left_over(rows: Floats, target: Floats) -> Floats:
    """Return the unit direction in which no positive mixture of ``rows`` reaches ``target``, or zeros."""
    gap = target
    if len(rows):
        gap = target - rows.T @ optimize.lsq_linear(rows.T, target, (0, np.inf), "bvls", tol=1e-14).x
    length = np.linalg.norm(gap)
    return gap / length if length > _TINY else 0 * gap


def empty_cell_notes(live: Flags, unseen: np.ndarray, shape: tuple[int, ...]) -> tuple[str, ...]:
    """Say what the empty cells have done to the estimate, and name their lists."""
    troubled, cases = ~live[:, 1:].all(axis=1), []
    for kind, meaning in _MEANINGS.items():
        if (holds := troubled & (unseen == kind)).any():
            start = "In the first of these, nobody" if shape and holds.sum() > 1 else "Nobody"
            cases.append((holds.reshape(shape), f"{start} is on {_name(~live[holds.argmax()])}. {meaning}"))
    return notes_where(*cases)


def _name(dead: Flags) -> str:
    cells, lists = np.arange(dead.size), dead.size.bit_length() - 1
    if dead[1:].all():
        return "any list"
    left = dead & (cells > 0)
    names: list[str] = []
    for cell in sorted(cells[left].tolist(), key=lambda cell: (cell.bit_count(), -cell)):
        if not left[cell]:
            continue
        if len(names) == _MOST_NAMED:
            return ", or on ".join(names) + f" (other cells empty too: {left.sum():,})"
        *others, last = members_of(cell, lists)
        text = f"lists {', '.join(map(str, others))} and {last}" if others else f"list {last}"
        wider = cells & cell == cell
        if dead[wider].all():
            names.append(f"{text} together" if others else text)
            left &= ~wider
        else:
            names.append(f"{text} only")
            left[cell] = False
    return ", or on ".join(names)
