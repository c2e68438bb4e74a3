"""What every layout's reader is given."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from capteach.fieldwork.files.cells import is_blank, quoted
from capteach.fieldwork.files.limits import MOST_OCCASIONS, refuse_past
from capteach.fieldwork.files.tables import Table
from capteach.fieldwork.layouts.headings import Headings
from capteach.fieldwork.layouts.ordering import Unordered, natural_order
from capteach.fieldwork.options import Options, how_many


@dataclass(frozen=True)
class Sheet:
    """A table, with what is known about its columns."""

    table: Table
    headings: Headings
    options: Options
    _orders: dict[int, dict[str, tuple[Any, str]]] = field(default_factory=dict)

    @property
    def occasions(self) -> tuple[int, list[str]]:
        """The number of occasions that the user gave, or 0, and any names for them."""
        return how_many("--occasions", self.options.occasions, MOST_OCCASIONS)

    def counts(self, role: str, rows: Sequence[int]) -> list[int]:
        """Read a column of whole numbers."""
        column = self.headings.column(role)
        return [self.table.count(row, column) for row in rows]

    def order_of(self, column: int) -> dict[str, tuple[Any, str]]:
        """Order a whole column's occasions, so that one site's dates settle how another's are read."""
        if column not in self._orders:
            written = (text for text in self.table.columns[column] if not is_blank(text))
            self._orders[column] = natural_order(written, self.options)
        return self._orders[column]

    def in_order(self, rows: Sequence[int]) -> tuple[list[int], list[str]]:
        """Sort rows that are one occasion each, and name them. With no clue, the file's order stands."""
        refuse_past(MOST_OCCASIONS, len(rows), "occasions", "The study")
        column = self.headings.optional("occasion", "date")
        if column is None or all(self.table.blank(row, column) for row in rows):
            return list(rows), []
        written = self.table.columns[column]
        if (blank := next((row for row in rows if self.table.blank(row, column)), None)) is not None:
            raise self.table.fault(blank, column, "it is blank, so the row has no place among the occasions.")
        try:
            order = self.order_of(column)
        except Unordered:
            order = {written[row]: (place, written[row]) for place, row in enumerate(rows)}
        ordered = sorted(rows, key=lambda row: order[written[row]][0])
        for earlier, row in pairwise(ordered):
            if order[written[earlier]][0] == order[written[row]][0]:
                raise self.table.fault(
                    row,
                    column,
                    f"{quoted(written[row])} comes twice in one study. If some column separates studies, "
                    f"name it in --by.",
                )
        return ordered, [order[written[row]][1] for row in ordered]
