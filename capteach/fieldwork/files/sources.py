"""Loading a file or a DataFrame, and finding the table in it."""

import csv
import io
import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

from capteach.fieldwork.files import workbooks
from capteach.fieldwork.files.cells import as_text, quoted, tidy
from capteach.fieldwork.files.encodings import decode
from capteach.fieldwork.files.limits import MOST_BYTES, MOST_CELLS, MOST_ROWS, refuse_past
from capteach.fieldwork.files.tables import Table, table_below
from capteach.fieldwork.options import Options

#: A path, a file's bytes, or a DataFrame.
Source: TypeAlias = Any
#: Says how many of a row's cells are headings of use, or 0 if the row is not the header wanted.
Recogniser: TypeAlias = Callable[[Sequence[str]], int]

_ROWS_SEARCHED = 100
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}


class _UnclosedQuote(ValueError):
    pass


def load(source: Source) -> bytes:
    """Return the bytes of a file that is within the limit."""
    if isinstance(source, str | os.PathLike):
        with Path(source).expanduser().open("rb") as file:
            refuse_past(MOST_BYTES, os.fstat(file.fileno()).st_size, "bytes")
            source = file.read(MOST_BYTES + 1)
    if not isinstance(source, bytes | bytearray | memoryview):
        raise ValueError(f"Give a file's path, its bytes or a DataFrame, not {type(source).__name__}.")
    refuse_past(MOST_BYTES, len(source), "bytes")
    return bytes(source)


def as_lines(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Return a file's text with one kind of line end, and any note on its encoding."""
    text, notes = decode(content, encoding)
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    refuse_past(MOST_ROWS, text.count("\n") - 1, "rows")
    return re.sub(r"(?m)^```\w*$", "", text), notes


@dataclass(frozen=True)
class _Grid:
    """One way to cut a source into cells."""

    about: str
    rows: Callable[[], Iterator[Sequence[str]]]
    decimal: str | None = "."
    notes: Sequence[str] = ()

    def header(self, recognise: Recogniser) -> tuple[int, int]:
        """Return the score and place of the first row that is recognised."""
        for place, row in enumerate(islice(self.rows(), _ROWS_SEARCHED)):
            if score := recognise([tidy(cell) for cell in row]):
                return score, place
        return 0, 0


def _split(text: str, separator: str) -> Iterator[Sequence[str]]:
    lines = io.StringIO(text.replace("\t", " ") if separator == " " else text)
    reader, start = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    try:
        for row in reader:
            # A cell may hold a line break, but one that holds whole rows has swallowed them.
            if reader.line_num > start and any(_swallows_rows(cell, separator) for cell in row):
                raise csv.Error
            start = reader.line_num + 1
            yield row
    except csv.Error:
        raise _UnclosedQuote(f"Line {start} opens a quotation mark that is not closed.") from None


def _swallows_rows(cell: str, separator: str) -> bool:
    later = [line for line in cell.split("\n")[1:] if line]
    cut = re.escape(separator)
    return bool(later) and all(re.search(rf"(^|{cut})\d+({cut}|$)", line) for line in later)


def _text_grids(content: bytes, options: Options) -> list[_Grid]:
    text, notes = as_lines(content, options.encoding)
    if not text.strip():
        raise ValueError("It is empty.")
    refuse_past(MOST_CELLS, max(text.count(separator) for separator in ",;\t|"), "cells")
    return [
        _Grid(f"text separated by {name}", partial(_split, text, cut), "." if cut == "," else None, notes)
        for cut, name in _SEPARATORS.items()
    ]


def _frame_grid(frame: Any) -> _Grid:
    refuse_past(MOST_ROWS, len(frame), "rows")
    refuse_past(MOST_CELLS, frame.size, "cells")
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()

    def rows() -> Iterator[Sequence[str]]:
        yield [as_text(name) for name in frame.columns]
        yield from ([as_text(cell) for cell in row] for row in frame.itertuples(index=False, name=None))

    return _Grid("a DataFrame, counting its headings as row 1", rows)


def _header_or_none(grid: _Grid, recognise: Recogniser) -> tuple[int, int]:
    try:
        return grid.header(recognise)
    except _UnclosedQuote:  # perhaps only with this separator
        return 0, 0


def read_table(source: Source, recognise: Recogniser, wanted: str, options: Options) -> Table:
    """Find the table in a source. ``wanted`` describes its headings, for when there is none."""
    content = b"" if hasattr(source, "columns") else load(source)
    in_sheets = workbooks.is_workbook(content)
    if hasattr(source, "columns"):
        grids = [_frame_grid(source)]
    elif in_sheets:
        grids = [
            _Grid(f"sheet {name!r}", rows.__iter__) for name, rows in workbooks.sheets(content, options.sheet)
        ]
    else:
        grids = _text_grids(content, options)
    headers = [_header_or_none(grid, recognise) for grid in grids]
    found = [(grid, *header) for grid, header in zip(grids, headers, strict=True) if header[0]]
    if not found:
        first = next((row for grid in grids[:1] for row in grid.rows() if any(row)), None)
        begins = f"It begins {quoted(','.join(first))}" if first else "It is empty"
        raise ValueError(f"{begins}, and no row has headings that are understood. {wanted}")
    if in_sheets and len(found) > 1:
        raise ValueError(
            f"It has tables on {', '.join(grid.about for grid, _, _ in found)}. Choose one with --sheet."
        )
    # Spaces are a last resort, since any remark splits into words that might pass for headings.
    grid, _, place = max(found, key=lambda each: (not each[0].about.endswith("spaces"), each[1]))
    table = table_below(grid.rows(), place)
    decimal = {"point": ".", "comma": ",", None: table.proven_decimal(grid.decimal)}[options.decimal]
    about = f"Read as {grid.about}, with headings on row {place + 1}."
    return replace(table, decimal=decimal, notes=(about, *grid.notes, *table.notes))
