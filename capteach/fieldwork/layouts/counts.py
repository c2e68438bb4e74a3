"""Layouts that hold counts: two samples, a Schnabel table, frequencies, removals, and catch with effort."""

from collections.abc import Sequence
from itertools import pairwise

from capteach.fieldwork.files.cells import quoted
from capteach.fieldwork.files.limits import MOST_OCCASIONS, refuse_past
from capteach.fieldwork.files.tables import Table
from capteach.fieldwork.layouts.headings import column_flag
from capteach.fieldwork.layouts.sheets import Sheet
from capteach.fieldwork.studies import Study


def two_samples(sheet: Sheet, rows: Sequence[int]) -> Study:
    """Read one row of ``marked``, ``caught`` and ``recaptured``."""
    return Study(
        "two-sample", {role: sheet.counts(role, rows)[0] for role in ("marked", "caught", "recaptured")}
    )


def schnabel_table(sheet: Sheet, rows: Sequence[int]) -> Study:
    """Read a row per occasion. The first recapture and the last release may be blank: neither matters."""
    table, headings = sheet.table, sheet.headings
    rows, names = sheet.in_order(rows)
    if len(rows) < 2:
        raise ValueError(
            f"Row {table.row_numbers[rows[0]]} is its study's only occasion. For two samples in one row, "
            f"add a column headed marked."
        )

    def spared(role: str, row: int, otherwise: int) -> int:
        return otherwise if table.blank(row, headings.column(role)) else sheet.counts(role, [row])[0]

    recaptured = [spared("recaptured", rows[0], 0), *sheet.counts("recaptured", rows[1:])]
    if headings.has("caught") or not headings.has("new"):
        caught = sheet.counts("caught", rows)
    else:
        caught = [first + again for first, again in zip(sheet.counts("new", rows), recaptured, strict=True)]
    counts, released = {"caught": caught, "recaptured": recaptured}, caught
    if headings.has("released"):
        released = [*sheet.counts("released", rows[:-1]), spared("released", rows[-1], caught[-1])]
        _refuse_new_marks(sheet, caught, recaptured, released)
    elif headings.has("dead"):
        dead = [*sheet.counts("dead", rows[:-1]), spared("dead", rows[-1], 0)]
        released = [n - lost for n, lost in zip(caught, dead, strict=True)]
    elif headings.has("new"):
        new = [*sheet.counts("new", rows[:-1]), spared("new", rows[-1], caught[-1] - recaptured[-1])]
        released = [first + again for first, again in zip(new, recaptured, strict=True)]
    elif headings.has("marked"):
        at_large = [spared("marked", rows[0], 0), *sheet.counts("marked", rows[1:])]
        released = [
            *(after - before + m for (before, after), m in zip(pairwise(at_large), recaptured, strict=False)),
            caught[-1],
        ]
        if at_large[0] or not all(0 <= back <= n for back, n in zip(released, caught, strict=True)):
            name = table.headings[headings.column("marked")]
            raise ValueError(
                f"Column {quoted(name)} is not a running total of the marks at large, starting from 0. If "
                f"it counts new marks, give {column_flag(name, 'new')}. If each row is a study, give "
                f"--layout two-sample."
            )
    if headings.has("seen_again"):
        counts["seen_again"] = [*sheet.counts("seen_again", rows[:-1]), spared("seen_again", rows[-1], 0)]
    return Study("schnabel", {**counts, "released": released}, occasions=names)


def _refuse_new_marks(sheet: Sheet, caught: list[int], recaptured: list[int], released: list[int]) -> None:
    column = sheet.headings.column("released")
    telling = [back <= n - m for n, m, back in zip(caught[:-1], recaptured, released, strict=False) if m]
    if telling and all(telling) and column not in sheet.headings.stated:
        name = sheet.table.headings[column]
        raise ValueError(
            f"Column {quoted(name)} is never more than the catch minus the recaptures. If it counts only "
            f"new marks, give {column_flag(name, 'new')}. If it counts every animal put back, give "
            f"{column_flag(name, 'released')}."
        )


def frequency_table(sheet: Sheet, rows: Sequence[int]) -> Study:
    """Read how many animals were caught once, twice and so on, or each animal's number of captures."""
    table, column, freq = (
        sheet.table,
        sheet.headings.column("times"),
        sheet.headings.optional("freq", "caught"),
    )
    animals: dict[int, int] = {}
    for row in rows:
        times = table.count(row, column)
        if times == 0 and freq is not None and (table.blank(row, freq) or not table.count(row, freq)):
            continue
        if not 1 <= times <= MOST_OCCASIONS:
            raise table.fault(
                row,
                column,
                f"an animal that was seen has from 1 to {MOST_OCCASIONS:,} captures, not {times}.",
            )
        if freq is not None and times in animals:
            raise table.fault(
                row,
                column,
                f"{times} comes twice in one study. If some column separates studies, name it in --by.",
            )
        animals[times] = animals.get(times, 0) + (1 if freq is None else table.count(row, freq))
    return _frequencies(
        sheet, rows, [animals.get(times, 0) for times in range(1, max(animals, default=1) + 1)]
    )


def frequency_row(sheet: Sheet, row: int, columns: Sequence[int]) -> Study:
    """Read ``f1``, ``f2`` and so on from one row."""
    return _frequencies(sheet, [row], _filled(sheet.table, row, columns))


def _frequencies(sheet: Sheet, rows: Sequence[int], frequencies: list[int]) -> Study:
    occasions, column = sheet.occasions[0], sheet.headings.optional("occasions")
    if not occasions and column is not None:
        given = {sheet.table.count(row, column) for row in rows if not sheet.table.blank(row, column)}
        if len(given) > 1:
            raise sheet.table.fault(rows[0], column, "the study's rows give different numbers of occasions.")
        occasions = max(given, default=0)
        refuse_past(MOST_OCCASIONS, occasions, "occasions", "The study")
    if not occasions:
        note = (
            "The number of occasions is not given, so the methods that need it were left out. Give "
            "--occasions."
        )
        return Study("frequencies", {"frequencies": frequencies}, notes=(note,))
    return Study("frequencies", {"frequencies": frequencies, "occasions": occasions})


def _filled(table: Table, row: int, columns: Sequence[int]) -> list[int]:
    last = max((i for i, column in enumerate(columns) if not table.blank(row, column)), default=0)
    return [table.count(row, column) for column in columns[: last + 1]]


def removal_row(sheet: Sheet, row: int, columns: Sequence[int]) -> Study:
    """Read the passes of one row. Blanks at the end are passes that were not fished."""
    catches = _filled(sheet.table, row, columns)
    if len(catches) < 2:
        raise sheet.table.fault(
            row, columns[0], "it is the only pass, and a removal estimate needs at least two."
        )
    return Study("removal", {"catches": catches})


def removal_rows(sheet: Sheet, rows: Sequence[int]) -> Study:
    """Read a row per pass."""
    rows, names = sheet.in_order(rows)
    column = sheet.headings.optional("caught", "freq")
    column = sheet.headings.column("caught") if column is None else column
    while len(rows) > 1 and sheet.table.blank(rows[-1], column):
        rows, names = rows[:-1], names[:-1]
    numbers = [int(name) for name in names if name.isdecimal()]
    if numbers and numbers != list(range(1, len(rows) + 1)):
        raise ValueError(
            f"The passes are {', '.join(names[:12])}. Give every pass from 1, with 0 if it caught nothing."
        )
    return Study("removal", {"catches": [sheet.table.count(row, column) for row in rows]}, occasions=names)


def catch_and_effort(sheet: Sheet, rows: Sequence[int]) -> Study:
    """Read a row per period. A catch may be a weight."""
    rows, names = sheet.in_order(rows)
    columns = {"catches": sheet.headings.column("caught"), "effort": sheet.headings.column("effort")}
    counts = {name: [sheet.table.number(row, column) for row in rows] for name, column in columns.items()}
    return Study("catch-effort", counts, occasions=names)
