"""Reading a field sheet, in any layout, as a set of studies."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from capteach.core.counts import as_choice
from capteach.fieldwork.files import workbooks
from capteach.fieldwork.files.cells import as_number, is_blank, is_number, quoted
from capteach.fieldwork.files.limits import MOST_STUDIES, refuse_past
from capteach.fieldwork.files.sources import Source, as_lines, load, read_table
from capteach.fieldwork.layouts import animals, counts, detection, grouping, mark_files
from capteach.fieldwork.layouts.captures import plain_history
from capteach.fieldwork.layouts.headings import MEANINGS, Headings, key
from capteach.fieldwork.layouts.sheets import Sheet
from capteach.fieldwork.options import Options, as_names
from capteach.fieldwork.studies import Reading, Study, attempt

_WHEN = (("occasion", "date"),)
#: The roles that each layout reads. Of a group of roles, it reads the first that has a column.
_ROLES: dict[str, tuple[tuple[str, ...], ...]] = {
    "two-sample": (("marked",), ("caught",), ("recaptured",)),
    "schnabel": (
        ("caught", "new"),
        ("recaptured",),
        ("released", "dead", "new", "marked"),
        ("seen_again",),
        *_WHEN,
    ),
    "histories": (("ch",), ("freq", "caught")),
    "matrix": (("tag",), ("freq", "caught")),
    "tags": (("tag",), ("dead",)),
    "batch": (("recaptured",),),
    "frequencies": (("times",), ("freq", "caught"), ("occasions",)),
    "removal": (("caught", "freq"), *_WHEN),
    "catch-effort": (("caught",), ("effort",), *_WHEN),
}
_DESIGNS = {"matrix": "histories", "tags": "histories", "batch": "schnabel"}


def read(source: Source, *, name: str = "", **options: Any) -> Reading:
    """Read a field sheet.

    Parameters
    ----------
    source
        The path or bytes of a CSV, TSV, Excel, OpenDocument or MARK file; or a DataFrame.
    name
        The name of a file that is given as bytes.
    **options
        Any of `Options`, to settle what the file leaves open.

    Returns
    -------
    Reading
        A study that cannot be read has a ``problem``, and the others are read as usual. A fault of the whole
        file raises ``ValueError``.

    Examples
    --------
    >>> [study.counts for study in read(b"site,pass1,pass2,pass3\\nMill,31,12,").studies]
    [{'catches': [31, 12]}]
    """
    chosen = Options(**options)
    for meaning in chosen.columns.values():
        as_choice("A column's meaning", meaning, MEANINGS)
    if not hasattr(source, "columns"):
        name = name or (os.fspath(source) if isinstance(source, str | os.PathLike) else "")
        source = load(source)
        if not workbooks.is_workbook(source):
            text, notes = as_lines(source, chosen.encoding)
            if Path(name).suffix.lower() == ".inp" or mark_files.looks_like_mark(text):
                reading = mark_files.read_mark(text, chosen)
                return replace(reading, notes=(*reading.notes, *notes))
    table = read_table(source, partial(detection.heading_score, options=chosen), detection.WANTED, chosen)
    headings = Headings(table.headings, chosen)
    for heading in (*chosen.columns, *as_names(chosen.by), *as_names(chosen.ignore)):
        if not headings.named(heading):
            raise ValueError(
                f"It has no column {quoted(heading)}. Its columns are "
                f"{', '.join(map(quoted, table.headings[:20]))}."
            )
    return _read_sheet(Sheet(table, headings, chosen))


def _read_sheet(sheet: Sheet) -> Reading:
    table, headings = sheet.table, sheet.headings
    layout = detection.layout_of(sheet)
    if layout == "schnabel" and not sheet.options.layout and _is_two_sample(sheet):
        layout = "two-sample"
    series = detection.numbered_columns(sheet, layout) if layout in ("removal", "frequencies") else {}
    occasions = detection.matrix_columns(sheet) if layout == "matrix" else []
    if layout in ("tags", "batch"):
        occasions = [animals.occasion_column(sheet)]
    roles = [("occasions",)] if series else _ROLES[layout]
    meanings = {
        column: role
        for group in roles
        for role in list(filter(headings.has, group))[:1]
        for column in [headings.column(role)]
    }
    used = [*meanings, *occasions, *(column for columns in series.values() for column in columns)]

    row_each = bool(series) or layout == "two-sample"
    labels = grouping.label_columns(table, headings, used, sheet.options, row_each=row_each)
    if layout == "tags" and sheet.options.by is None:
        grouping.refuse_shared_tags(table, headings, labels, headings.column("tag"))
    rows, totals = _without_totals(
        sheet, [c for c in used if meanings.get(c) not in ("occasion", "date", "occasions")], labels, layout
    )
    groups, merged = grouping.group_rows(table, labels, rows, row_each=row_each)
    if row_each:
        groups = [
            ({**names, "row": str(place)} if len(members) > 1 else names, [row])
            for names, members in groups
            for place, row in enumerate(members, start=1)
        ]

    design = _DESIGNS.get(layout, layout)
    if series:
        refuse_past(MOST_STUDIES, len(groups) * len(series), "studies")
        read_row = counts.removal_row if layout == "removal" else counts.frequency_row
        studies = [
            attempt(
                design,
                {**names, "series": stem} if len(series) > 1 else names,
                partial(read_row, sheet, row, columns),
                _place(sheet, [row]),
            )
            for names, [row] in groups
            for stem, columns in series.items()
        ]
    else:
        read_rows = _reader(sheet, layout, occasions)
        studies = [
            attempt(design, names, partial(read_rows, members), _place(sheet, members))
            for names, members in groups
        ]
    timed = layout == "removal" and any(re.match("effort|min|sec|hour", key(name)) for name in table.headings)
    effort = ["Effort was not used: these estimates take it to be the same on every pass."] if timed else []
    about = _about_columns(table.headings, meanings, used, labels)
    return Reading(
        layout, tuple(studies), (*table.notes, *totals, f"Layout: {layout}. {about}", *merged, *effort)
    )


def _place(sheet: Sheet, rows: Sequence[int]) -> str:
    first, last = (sheet.table.row_numbers[rows[end]] for end in (0, -1))
    return f"Row {first}" if first == last else f"Rows {first} to {last}"


def _reader(sheet: Sheet, layout: str, occasions: list[int]) -> Callable[[Sequence[int]], Study]:
    if layout == "histories":
        texts = {plain_history(text) for text in sheet.table.columns[sheet.headings.column("ch")]}
        zeros_lost = (
            0 if any(text.startswith("0") and "1" in text for text in texts) else max(map(len, texts))
        )
        return partial(animals.history_column, sheet, zeros_lost=zeros_lost)
    if layout == "matrix":
        return partial(animals.matrix, sheet, columns=occasions)
    readers = {
        "two-sample": counts.two_samples,
        "schnabel": counts.schnabel_table,
        "tags": animals.tag_list,
        "batch": animals.batch_marks,
        "frequencies": counts.frequency_table,
        "removal": counts.removal_rows,
        "catch-effort": counts.catch_and_effort,
    }
    return partial(readers[layout], sheet)


def _is_two_sample(sheet: Sheet) -> bool:
    """With a column of marks, the rows are separate studies unless they start as a census does."""
    table, headings = sheet.table, sheet.headings
    if not headings.has("marked"):
        return False
    labels = grouping.label_columns(table, headings, (), sheet.options, row_each=False)
    studies = {
        tuple(table.columns[column][row] for column in labels) for row in range(len(table.row_numbers))
    }
    if len(studies) == len(table.row_numbers):
        return True
    marked, recaptured = (table.columns[headings.column(role)] for role in ("marked", "recaptured"))
    if any(map(headings.has, ("occasion", "released", "new"))) or not all(
        as_number(cell, ".") for cell in marked if is_number(cell)
    ):
        return False
    named = headings.has("tag")
    return named or not (is_blank(marked[0]) or is_blank(recaptured[0]) or recaptured[0] == "0")


def _without_totals(
    sheet: Sheet, columns: list[int], labels: list[int], layout: str
) -> tuple[range, list[str]]:
    """Deal with a last row that has no label, and equals the sum of the rows above it."""
    table, last = sheet.table, len(sheet.table.row_numbers) - 1

    def values(column: int) -> list[float]:
        return [
            as_number(cell, table.decimal or ".") if is_number(cell) else 0 for cell in table.columns[column]
        ]

    choice, naming = (
        sheet.options.last_row,
        [*labels, *sheet.headings.roles.get("occasion", ()), *sheet.headings.roles.get("date", ())],
    )
    if (
        choice is None
        and last >= 2
        and len(columns) > 1
        and layout not in ("histories", "tags", "batch", "frequencies")
        and all(table.blank(last, column) for column in naming)
    ):
        sums = [(sum(each[:-1]), each[-1]) for column in columns if any(each := values(column))]
        if (
            sums
            and all(abs(above - below) <= 1e-9 * below for above, below in sums)
            and (layout != "matrix" or max(sums)[0] > 1)
        ):
            if not naming and layout != "matrix":
                raise ValueError(
                    f"Row {table.row_numbers[last]} equals the sum of the rows above it. Give --last-row "
                    f"totals or --last-row data."
                )
            choice = "totals"
    if choice == "totals":
        return range(last), [f"Left out as totals: row {table.row_numbers[last]}."]
    return range(last + 1), []


def _about_columns(names: Sequence[str], meanings: dict[int, str], used: list[int], labels: list[int]) -> str:
    def listed(columns: Sequence[int]) -> str:
        shown = [
            quoted(names[c]) + (f" as {meanings[c]}" if meanings.get(c, names[c]) != names[c] else "")
            for c in columns
        ]
        return ", ".join(shown if len(shown) <= 12 else [*shown[:10], "...", shown[-1]])

    rest = sorted(set(range(len(names))) - {*used, *labels})
    parts = {"Used": used, "Studies are separated by": labels, "Not used": rest}
    return " ".join(f"{title}: {listed(columns)}." for title, columns in parts.items() if columns)
