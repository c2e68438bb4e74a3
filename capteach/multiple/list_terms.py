"""Which terms a log-linear model has, and what it is called."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import TypeAlias

import numpy as np

from capteach.core.overlaps import as_group, cell_of, members_of

#: Groups of lists such as ``[(1, 2), (2, 3)]``, one group alone, or ``"all pairs"``.
Interactions: TypeAlias = Iterable[Iterable[int]] | Iterable[int] | str | None

MAX_TERMS = 512


def model_terms(interactions: Interactions, lists: int) -> tuple[str, tuple[int, ...]]:
    """Return a model's name, and its terms numbered as cells are. The first term, 0, is the intercept.

    Examples
    --------
    >>> model_terms([(2, 1)], 3)
    ('Lists 1-2 linked', (0, 4, 2, 1, 6))
    """
    groups = {cell_of(group, lists) for group in _groups(interactions, lists)}
    if 2**lists - 1 in groups:
        raise ValueError(
            f"The interaction of all {lists} lists cannot be estimated: measuring it needs the number on no "
            "list, which is the unknown. Any value would fit the counts equally well. Leave it out, or "
            "find another list."
        )
    # The model is hierarchical: a group brings in every smaller group inside it.
    cells = np.arange(2**lists)
    wanted = np.isin(cells, [1 << i for i in range(lists)])
    for group in groups:
        wanted |= cells & group == cells
    wanted[0] = True
    terms = sorted(cells[wanted].tolist(), key=lambda term: (term.bit_count(), -term))
    if len(terms) > MAX_TERMS:
        raise ValueError(
            f"Those interactions need {len(terms):,} parameters, but capteach fits up to {MAX_TERMS}. "
            "Use smaller groups of lists."
        )
    largest = [g for g in terms if g in groups and not any(g != h and g & h == g for h in groups)]
    return _name([members_of(group, lists) for group in largest], lists), tuple(terms)


def _groups(interactions: Interactions, lists: int) -> list[tuple[int, ...]]:
    if interactions is None:
        return []
    if isinstance(interactions, str):
        if interactions != "all pairs":
            raise ValueError(
                f'interactions is {interactions!r}, but it must be "all pairs" or groups of lists such '
                f"as [(1, 2)]."
            )
        return list(combinations(range(1, lists + 1), 2))
    entries = list(interactions) if np.iterable(interactions) else [interactions]
    if len(entries) > 1 and not any(np.iterable(entry) for entry in entries):
        return [as_group("interactions", entries, lists)]
    return [as_group("interactions", entry, lists) for entry in entries]


def _name(groups: Sequence[tuple[int, ...]], lists: int) -> str:
    if not groups:
        return "Independent lists"
    if groups == list(combinations(range(1, lists + 1), 2)):
        return "All pairs linked"
    return f"Lists {', '.join('-'.join(map(str, group)) for group in groups)} linked"
