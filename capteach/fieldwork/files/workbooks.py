"""Excel and OpenDocument workbooks, read with calamine once their size is known to be safe."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.parsers import expat

from capteach.fieldwork.files.cells import as_text
from capteach.fieldwork.files.limits import MOST_CELLS, MOST_ROWS, MOST_UNPACKED_BYTES, TooLarge, refuse_past

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = "It is not a workbook that can be read: it may be damaged, or locked with a password"


def is_workbook(content: bytes) -> bool:
    """Tell a workbook from text by its first bytes, since a file's name can mislead."""
    return content.startswith((_ZIP, _OLD_EXCEL))


class _Extent:
    """How far the filled cells of each sheet reach. Two distant cells make a small file but a vast grid."""

    def __init__(self) -> None:
        self.row = self.next_row = self.column = self.rows = self.columns = self.earlier_cells = 0
        self.cell_type = ""
        self.errors: list[tuple[int, int]] = []
        self.links: list[dict[str, str]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        kind = tag.rpartition(":")[2]
        if kind == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self.column = _column_number(letters) if letters else self.column + 1
            self.row = int(attributes["r"][len(letters) :]) if letters else self.row
            self.cell_type = attributes.get("t", "n")
            if self.cell_type == "e":
                self.errors.append((self.row - 1, self.column - 1))
        elif kind == "f" and self.cell_type == "n":  # a formula may have been saved with no value
            self.errors.append((self.row - 1, self.column - 1))
            self._filled()
        elif kind in ("sheet", "Relationship"):
            self.links.append({name.rpartition(":")[2]: value for name, value in attributes.items()})
        elif kind in ("v", "is"):
            self._filled()
        elif kind == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif kind == "table-row":
            self.row, self.column = self.row + _repeats(attributes, "rows"), 0
        elif kind in ("table-cell", "covered-table-cell"):
            self.column += _repeats(attributes, "columns")
            if any(name.endswith(("value", "value-type")) for name in attributes):
                self._filled()
        elif kind == "table":
            self.earlier_cells += self.rows * self.columns
            self.row = self.rows = self.columns = 0

    def _filled(self) -> None:
        if self.row > self.rows or self.column > self.columns:
            self.rows, self.columns = max(self.rows, self.row), max(self.columns, self.column)
            refuse_past(MOST_ROWS, self.rows - 1, "rows")
            refuse_past(MOST_CELLS, self.earlier_cells + self.rows * self.columns, "cells")


def _column_number(letters: str) -> int:
    return sum(26**place * (ord(letter) - 64) for place, letter in enumerate(reversed(letters.upper()[:8])))


def _repeats(attributes: dict[str, str], what: str) -> int:
    return next((max(int(n), 1) for name, n in attributes.items() if name.endswith(f"{what}-repeated")), 1)


def _no_doctype(*_: Any) -> None:
    raise ValueError("its XML declares a document type")


def _measure(content: bytes) -> dict[str, list[tuple[int, int]]]:
    """Refuse a workbook that is too large. Return where each sheet may have errors, such as ``#REF!``."""
    parts = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        refuse_past(MOST_UNPACKED_BYTES, sum(member.file_size for member in members), "bytes when unpacked")
        if any(member.filename.endswith("workbook.bin") for member in members):
            raise ValueError("it is in the binary format: save it as .xlsx or CSV")
        for member in members:
            with archive.open(member) as part:
                is_xml = part.read(64).lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<")
                if not is_xml or member.filename.endswith((".vml", ".svg")):
                    continue
                part.seek(0)
                extent, parser = _Extent(), expat.ParserCreate()
                parser.StartElementHandler, parser.StartDoctypeDeclHandler = extent.start, _no_doctype
                parser.ParseFile(part)
                parts[member.filename.rpartition("/")[2]] = extent
    targets = {
        link.get("Id"): link.get("Target", "") for link in parts.get("workbook.xml.rels", _Extent()).links
    }
    return {
        link.get("name", ""): parts.get(targets.get(link.get("id"), "").rpartition("/")[2], _Extent()).errors
        for link in parts.get("workbook.xml", _Extent()).links
    }


@contextmanager
def _as_damage() -> Iterator[None]:
    """Report whatever goes wrong inside a workbook as damage: three libraries each have their own errors."""
    try:
        yield
    except (TooLarge, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise ValueError(f"{_DAMAGED} ({str(error)[:80]}).") from None


def sheets(content: bytes, wanted: str | None) -> Iterator[tuple[str, list[list[str]]]]:
    """Yield the name and cells of each visible sheet, or of just the one that is wanted."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _as_damage():
        errors = _measure(content) if content.startswith(_ZIP) else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    grids = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in grids if sheet.visible == SheetVisibleEnum.Visible]
    if wanted is not None:
        names = [sheet.name for sheet in grids if sheet.name.casefold() == wanted.casefold()]
    if not names:
        listed = ", ".join(repr(sheet.name) for sheet in grids)
        raise ValueError(
            f"It has no {f'sheet {wanted!r}' if wanted else 'visible sheet'}. Give --sheet one of: {listed}."
        )
    for name in names:
        with _as_damage():
            typed = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        rows = [[as_text(cell) for cell in row] for row in typed]
        # calamine reads an error as a blank, which would be taken for a pass that was not fished.
        for row, column in errors.get(name, ()):
            if 0 <= row < len(rows) and column >= 0:
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = rows[row][column] or "#ERROR"
        yield name, rows
