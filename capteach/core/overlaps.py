"""The table of overlaps among lists.

A cell is numbered by reading its history in binary: with three lists, cell 6 is ``110`` and cell 0 holds
those on no list. A set of lists has the number of the cell that is on just those.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.counts import as_count, as_counts
from capteach.core.histories import HistoriesLike, as_histories

MAX_LISTS = 12


def check_lists(lists: int) -> int:
    """Refuse a number of lists whose table would be useless or too large."""
    if lists < 2:
        raise ValueError(f"An overlap needs at least 2 lists, but there is {lists or 'none'}.")
    if lists > MAX_LISTS:
        raise ValueError(
            f"There are {lists:,} lists, but capteach handles up to {MAX_LISTS}: each one doubles the "
            "table of overlaps. Merge similar lists first."
        )
    return lists


def as_cells(histories: HistoriesLike, cells: ArrayLike | None) -> Floats:
    """Return the count of every history but the one of zeros, in binary order on the last axis.

    Examples
    --------
    >>> as_cells({"11": 27, "10": 303, "01": 768}, None).tolist()
    [768.0, 303.0, 27.0]
    """
    if (histories is None) == (cells is None):
        raise ValueError("Give either histories or cells, and not both.")
    if cells is None:
        study = as_histories(histories)
        lists = check_lists(study.occasions)
        numbers = study.patterns @ 2 ** np.arange(lists)[::-1]
        return np.bincount(numbers, study.counts, 2**lists)[1:].astype(float)
    counts = np.atleast_1d(as_counts("cells", cells, entry="cell"))
    size = counts.shape[-1]
    if size < 3 or size & (size + 1):
        raise ValueError(
            f"cells must hold 3 counts for two lists, 7 for three, 15 for four and so on, but it holds "
            f"{size:,}. Give them in the order 001, 010, 011, ..., and leave out the history of zeros."
        )
    check_lists(size.bit_length())
    return counts


def as_group(name: str, group: Any, lists: int) -> tuple[int, ...]:
    """Return two or more different lists, numbered from 1, in the order given."""
    if isinstance(group, str | bytes) or not np.iterable(group):
        raise ValueError(f"{name} holds {group!r}, where it needs a group of lists such as (1, 2).")
    members = tuple(as_count(f"A list in {name}", member) for member in group)
    for member in members:
        if not 1 <= member <= lists:
            raise ValueError(f"{name} names list {member}, but the lists are numbered from 1 to {lists}.")
    if len(members) < 2 or len(set(members)) < len(members):
        raise ValueError(f"{name} holds {members}, but a group needs two or more lists, all different.")
    return members


def cell_of(members: Iterable[int], lists: int) -> int:
    """Return the cell that is on these lists and no others."""
    return sum(1 << (lists - member) for member in members)


def members_of(cell: int, lists: int) -> tuple[int, ...]:
    """Return the lists that a cell is on.

    Examples
    --------
    >>> members_of(0b110, 3), cell_of((1, 2), 3)
    ((1, 2), 6)
    """
    return tuple(member for member in range(1, lists + 1) if cell >> (lists - member) & 1)
