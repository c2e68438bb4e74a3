"""Sorting the rows of a table into studies."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from capteach.fieldwork.files.cells import folded, is_blank, is_number, quoted
from capteach.fieldwork.files.limits import MOST_STUDIES, refuse_past
from capteach.fieldwork.files.tables import Table
from capteach.fieldwork.layouts.headings import Headings, key
from capteach.fieldwork.options import Options, as_names

#: These may be unknown for an animal. A blank site is more likely a cell that was not filled down.
_TRAITS = ("sex", "age", "ageclass", "stage")


def label_columns(
    table: Table, headings: Headings, used: Collection[int], options: Options, *, row_each: bool
) -> list[int]:
    """Choose the columns that separate studies. ``row_each`` is for layouts in which a row is a study."""
    if options.by is not None:
        return [column for name in as_names(options.by) for column in headings.named(name)]
    roles = {column: role for role, columns in headings.roles.items() for column in columns}
    # Passes are made within one visit, so beside them a date or a sample names the visit.
    passes = any(key(table.headings[column]) == "pass" for column in used) and not headings.has("tag")
    naming = {"label", "tag", "date", "occasion"} if row_each or passes else {"label"}

    def labels(column: int) -> bool:
        values = set(table.columns[column])
        if column in used or column in headings.ignored or all(map(is_blank, values)):
            return False
        if column in roles:
            return roles[column] in naming
        # Measurements are numbers. Remarks are missing from some rows, or different in most.
        filled = [value for value in values if not is_blank(value)]
        if 2 * sum(map(is_number, filled)) >= len(filled) or len(filled) < len(values):
            return False
        return row_each or 2 * len(values) <= len(table.row_numbers)

    return sorted(
        filter(labels, range(len(table.headings))),
        key=lambda column: (key(table.headings[column]) != "site", key(table.headings[column])),
    )


def _one_spelling(cells: Sequence[str]) -> dict[str, str]:
    commonest: dict[str, str] = {}
    for spelling, _ in Counter(cells).most_common():
        commonest.setdefault(folded(spelling), spelling)
    return {spelling: commonest[folded(spelling)] for spelling in set(cells)}


def group_rows(
    table: Table, columns: Sequence[int], rows: Sequence[int], *, row_each: bool
) -> tuple[list[tuple[dict[str, str], list[int]]], list[str]]:
    """Return each study's labels and rows, in the file's order, and notes on names that were merged."""
    names = [table.headings[column].lower() or f"column {column + 1}" for column in columns]
    spellings = [_one_spelling(table.columns[column]) for column in columns]
    notes = [
        f"In column {quoted(name)}, {quoted(written)} was taken to be {quoted(usual)}."
        for name, each in zip(names, spellings, strict=True)
        for written, usual in sorted(each.items())
        if written != usual
    ][:10]
    for column, each in zip(columns, spellings, strict=True):
        if key(table.headings[column]) in _TRAITS:
            each.update({written: "unknown" for written in each if is_blank(written)})
        elif row_each:
            each[""] = "(blank)"
        elif (row := next((row for row in rows if not table.columns[column][row]), None)) is not None:
            raise table.fault(
                row,
                column,
                "it is blank, so the row belongs to no study. Fill it in, or leave the column out "
                "with --ignore.",
            )
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for row in rows:
        groups[
            tuple(each[table.columns[column][row]] for column, each in zip(columns, spellings, strict=True))
        ].append(row)
    refuse_past(MOST_STUDIES, len(rows) if row_each else len(groups), "studies")
    return [(dict(zip(names, values, strict=True)), members) for values, members in groups.items()], notes


def refuse_shared_tags(table: Table, headings: Headings, columns: Sequence[int], tag: int) -> None:
    """Refuse to split studies by a column, such as a trap or a sex, that one animal has two values of."""
    places = {
        column for column in headings.roles.get("label", ()) if key(table.headings[column]) not in _TRAITS
    }
    for column in sorted(set(columns) - places):
        first: dict[str, str] = {}
        for row, (animal, value) in enumerate(zip(table.columns[tag], table.columns[column], strict=True)):
            if folded(first.setdefault(animal, value)) != folded(value):
                raise table.fault(
                    row,
                    column,
                    f"tag {quoted(animal)} has {quoted(value)} here, and {quoted(first[animal])} above. "
                    f"If the column "
                    "separates studies, name it in --by. If not, leave it out with --ignore.",
                )
