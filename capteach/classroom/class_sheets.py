"""Finding the table in a spreadsheet that a whole class has typed and pasted into."""

import csv
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from capteach.classroom.game import HEADINGS, METHODS
from capteach.fieldwork.files import workbooks
from capteach.fieldwork.files.cells import is_number, tidy
from capteach.fieldwork.files.sources import Source, as_lines, load, read_table
from capteach.fieldwork.files.tables import Table, table_below
from capteach.fieldwork.layouts import detection
from capteach.fieldwork.layouts.headings import key
from capteach.fieldwork.options import Options

_SYNONYMS = {
    "group": "group team table pair crew name student",
    "round": "round rnd",
    "estimate": "estimate est estimated value nhat population populationestimate estimatedpopulation guess",
    "lower": "lower low lo lcl lci lwr min minimum from",
    "upper": "upper high hi ucl uci upr max maximum to",
    "method": "method",
    "line": "line pasteline pastelinehere",
}
_PADDING = re.compile(r"your|our|the|95|confidence|interval|limit|bound|^ci|(?<=...)(ci|name|number|no|id)$")
_WANTED = (
    "Use group, round, estimate, lower, upper; or group, marked, caught, recaptured; or group, "
    "pass1, pass2. Say what another heading means with --column HEADING=MEANING."
)
_SEPARATORS = ",;\t|"
_SPARE_COLUMNS = 20
ROLES = tuple(_SYNONYMS)


def columns_of(headings: Sequence[str], options: Options) -> dict[str, int]:
    """Find the column of each role. One that the user named comes first, and then the likeliest synonym."""
    stated = {key(heading): meaning for heading, meaning in options.columns.items()}
    words = ["" if key(heading) in stated else _PADDING.sub("", key(heading)) for heading in headings]
    found = {}
    for role, synonyms in _SYNONYMS.items():
        named = [column for column, heading in enumerate(headings) if stated.get(key(heading)) == role]
        alike = [column for word in synonyms.split() for column, each in enumerate(words) if each == word]
        if not named and len(alike) > 1 and words[alike[0]] == words[alike[1]] and role in HEADINGS[1:5]:
            raise ValueError(f"Two columns could each give the {role}. Rename one.")
        if named or alike:
            found[role] = [*named, *alike][0]
    return found


def split_line(cell: str) -> list[str]:
    """Return the cells of a line that was pasted whole into one cell, or none if it is not such a line."""
    parts = [tidy(part) for part in next(csv.reader([cell[:1000]], skipinitialspace=True), [])]
    return parts if len(parts) in (5, 6) and (is_number(parts[1]) or key(parts[1]) == "round") else []


def _score(row: Sequence[str], options: Options) -> int:
    ours = columns_of(row, options)
    if ("estimate" in ours and len(ours) > 1) or "line" in ours or any(map(_is_heading_line, row)):
        return len(ours) + 2
    # A group called "pass 1" must not make its row pass for headings.
    return 0 if _is_game_row(row) else detection.heading_score(row, options)


def _is_heading_line(cell: str) -> bool:
    return [key(part) for part in split_line(cell)[:5]] == list(HEADINGS[:5])


def _is_game_row(row: Sequence[str]) -> bool:
    cells = [cell for cell in row if cell]
    cells = split_line(cells[0]) if len(cells) == 1 else cells
    return len(cells) == len(HEADINGS) and cells[-1] in METHODS


def _with_room(lines: list[str], options: Options) -> int:
    """Widen the headings, so that a row with too many cells spoils only itself. Return the lines added.

    The game's own lines need no headings, and are given them if they come first.
    """
    for place, line in enumerate(lines[:100]):
        rows = {
            cut: [tidy(cell) for cell in next(csv.reader([line[:10_000]], delimiter=cut))]
            for cut in _SEPARATORS
        }
        cut = max(rows, key=lambda cut: (_score(rows[cut], options), _is_game_row(rows[cut]), len(rows[cut])))
        if _score(rows[cut], options):
            lines[place] += cut * _SPARE_COLUMNS
            return 0
        if _is_game_row(rows[cut]):
            lines.insert(0, cut.join(HEADINGS) + cut * _SPARE_COLUMNS)
            return 1
    return 0


def class_table(source: Source, options: Options) -> tuple[Table, list[str]]:
    """Return the table, and a complaint about each line that had to be left out of it."""
    read = partial(read_table, recognise=partial(_score, options=options), wanted=_WANTED)
    if hasattr(source, "columns"):
        return read(source, options=options), []
    if workbooks.is_workbook(content := load(source)):
        return _workbook_table(content, options, read), []
    text, notes = as_lines(content, options.encoding)
    lines, problems = text.split("\n"), list[str]()
    added = _with_room(lines, options)
    while True:
        try:
            table = read(
                "\n".join(lines).encode(errors="replace"), options=replace(options, encoding="utf-8")
            )
        except ValueError as error:
            unclosed = re.match(r"Line (\d+) opens a quotation mark", str(error))
            if not unclosed or len(problems) == 100:
                raise
            lines[int(unclosed[1]) - 1] = ""
            problems.append(f"Row {int(unclosed[1]) - added}: it opens a quotation mark that is not closed.")
        else:
            numbers = [number - added for number in table.row_numbers]
            return replace(table, row_numbers=numbers, notes=(*table.notes, *notes)), problems


def _workbook_table(content: bytes, options: Options, read: partial[Table]) -> Table:
    try:
        return read(content, options=options)
    except ValueError:
        sheets = [rows for _, rows in workbooks.sheets(content, options.sheet) if any(map(any, rows))]
        if len(sheets) != 1 or not _is_game_row(next(filter(any, sheets[0]))):
            raise
    table = table_below(iter([[*HEADINGS, *[""] * _SPARE_COLUMNS], *sheets[0]]), 0)
    return replace(table, row_numbers=[number - 1 for number in table.row_numbers], decimal=".")


def passes_for_data(name: str) -> bool:
    """Say whether a row that starts with this name would be read, and not left out as a total or remark."""
    try:
        table_below(iter([HEADINGS[:2], [name, "1"]]), 0)
    except ValueError:
        return False
    return True
