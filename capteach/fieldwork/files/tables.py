"""A table of text with its headings, cleared of blank rows and totals."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from capteach.core.counts import MAX_COUNT
from capteach.fieldwork.files import cells
from capteach.fieldwork.files.cells import folded, is_blank, quoted, tidy
from capteach.fieldwork.files.limits import MOST_CELLS, refuse_past

_TOTALS = re.compile(
    r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|totaal|totale):?|.+ totals?|totals?:.*|totals? "
    r"(of|for|catch|caught)\b.*"
)


@dataclass(frozen=True)
class Table:
    """Columns of text. Rows are counted from 0 here, and as in the user's file in messages.

    Attributes
    ----------
    headings, columns
        As they were written, less stray spaces.
    row_numbers
        Where each row stands in the file.
    decimal
        The decimal mark, if it is known.
    notes
        How the file was read.
    """

    headings: Sequence[str]
    columns: Sequence[Sequence[str]]
    row_numbers: Sequence[int]
    decimal: str | None = None
    notes: tuple[str, ...] = ()

    def proven_decimal(self, usual: str | None) -> str | None:
        """Return the decimal mark that the table's numbers show."""
        return cells.decimal_mark(
            {cell for column in self.columns for cell in column if not cell.isalnum()}, usual
        )

    def fault(self, row: int, column: int, cause: str) -> ValueError:
        """Return an error that names a cell."""
        return ValueError(f"Row {self.row_numbers[row]}, column {quoted(self.headings[column])}: {cause}")

    def blank(self, row: int, column: int) -> bool:
        """Say whether a cell holds no value."""
        return is_blank(self.columns[column][row])

    def number(self, row: int, column: int, *, signed: bool = False) -> float:
        """Read a number that is not too large, and not negative unless ``signed``."""
        if self.blank(row, column):
            raise self.fault(row, column, "it is blank. A blank is not a zero: give 0 if there were none.")
        try:
            number = cells.as_number(self.columns[column][row], self.decimal)
        except ValueError as error:
            raise self.fault(row, column, str(error)) from None
        if number < 0 and not signed:
            raise self.fault(row, column, f"{number:g} is negative.")
        if abs(number) > MAX_COUNT:
            raise self.fault(row, column, f"{number:g} is more than the limit of {MAX_COUNT:,}.")
        return number

    def count(self, row: int, column: int, *, signed: bool = False) -> int:
        """Read a whole number."""
        number = self.number(row, column, signed=signed)
        if not number.is_integer():
            raise self.fault(row, column, f"{number:g} is not a whole number.")
        return int(number)


def _is_totals(row: Sequence[str]) -> bool:
    # Only the first words of a row name it: a remark further along may well mention a total.
    words = next((cell for cell in row if cell and not cell[0].isdigit()), "")
    return bool(_TOTALS.fullmatch(folded(words))) and (words == next(filter(None, row)) or " " not in words)


def _has_units(columns: list[list[str]]) -> bool:
    """Say whether the first row holds only words, each above a number."""
    pairs = [column[:2] for column in columns if len(column) > 1 and not is_blank(column[0])]
    return bool(pairs) and all(
        not re.search(r"\d", top) and top.lower() not in ("x", "y", "n") and cells.is_number(below)
        for top, below in pairs
    )


def table_below(rows: Iterator[Sequence[str]], place: int) -> Table:
    """Take the row at ``place`` as the headings, and gather the rows under it."""
    headings = [tidy(cell) for cell in next(islice(rows, place, None))]
    width, known = len(headings), dict[str, str]()
    columns: list[list[str]] = [[] for _ in headings]
    numbers: list[int] = []
    skipped = []
    for number, raw in enumerate(rows, start=place + 2):
        # Most cells repeat an earlier one, so each spelling is tidied and stored once.
        row = [known[cell] if cell in known else known.setdefault(cell, tidy(cell)) for cell in raw]
        if not any(row) or (not numbers and all(map(is_blank, row))):
            continue
        if row == headings or _is_totals(row) or row[0].startswith("# "):
            skipped.append(str(number))
            continue
        if any(row[width:]):
            raise ValueError(
                f"Row {number} has more cells than there are headings. If a cell holds the separator, as in "
                "12,5, put it in quotation marks."
            )
        refuse_past(MOST_CELLS, width * (len(numbers) + 1), "cells")
        numbers.append(number)
        for column, cell in zip(columns, [*row, *[""] * (width - len(row))], strict=False):
            column.append(cell)
    if not numbers:
        raise ValueError(f"It has headings on row {place + 1}, but no data under them.")
    if _has_units(columns):
        skipped.insert(0, str(numbers.pop(0)))
        columns = [column[1:] for column in columns]
    kept = [i for i, heading in enumerate(headings) if heading or any(columns[i])]
    notes = (f"Left out as totals, units or comments: row {', '.join(skipped[:20])}.",) if skipped else ()
    return Table([headings[i] for i in kept], [columns[i] for i in kept], numbers, notes=notes)
