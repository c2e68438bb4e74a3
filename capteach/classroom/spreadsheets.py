"""Reading a list of students, and writing CSV in which text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from capteach.exercises.sheet import plain_id
from capteach.fieldwork.files import workbooks
from capteach.fieldwork.files.encodings import decode
from capteach.fieldwork.files.sources import load
from capteach.fieldwork.layouts.headings import key

#: Headings under which the id that a student types may stand, the likeliest first.
ID_HEADINGS = (
    "studentid",
    "idnumber",
    "sisuserid",
    "studentnumber",
    "username",
    "sisloginid",
    "login",
    "id",
    "student",
)


def read_rows(path: Path) -> tuple[list[list[str]], str]:
    """Return the cells of a CSV file or a workbook's first sheet, as written, and their separator."""
    content = load(path)
    if workbooks.is_workbook(content):
        return next(workbooks.sheets(content, None))[1], ","
    text, _ = decode(content, None)
    separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    try:
        return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator)), separator
    except csv.Error as error:
        raise ValueError(f"It is not CSV that can be read: {error}.") from None


def read_roster(path: Path) -> list[str]:
    """Read the ids of a class: one to a line, or a table with a column such as ``id`` or ``ID number``."""
    rows = [row for row in read_rows(path)[0] if any(map(str.strip, row))]
    for place, row in enumerate(rows[:10]):
        headings = [key(cell) for cell in row]
        for column in (headings.index(name) for name in ID_HEADINGS if name in headings):
            if ids := [
                plain_id(each[column]) for each in rows[place + 1 :] if each[column:] and each[column].strip()
            ]:
                return ids
    if not rows or any(any(map(str.strip, row[1:])) for row in rows):
        raise ValueError("Give one id to a line, or head the column of ids with the word id.")
    return [plain_id(row[0]) for row in rows]


def as_cell(value: object) -> str:
    """Write a value so that a spreadsheet will not run it as a formula.

    Examples
    --------
    >>> as_cell("=1+1"), as_cell("-3.5"), as_cell(None)
    ("'=1+1", '-3.5', '')
    """
    text = "" if value is None else str(value).replace("\0", "")
    is_formula = re.match(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r]", text) and not re.fullmatch(
        r"-[0-9.,]*", text
    )
    return f"'{text}" if is_formula else text


def as_csv(rows: Iterable[Sequence[object]], separator: str = ",") -> str:
    """Return rows as CSV text."""
    file = io.StringIO()
    # Quoting keeps a semicolon in a name from starting a new cell where that is the separator.
    writer = csv.writer(file, delimiter=separator, quoting=csv.QUOTE_ALL)
    writer.writerows([as_cell(value) for value in row] for row in rows)
    return file.getvalue()
