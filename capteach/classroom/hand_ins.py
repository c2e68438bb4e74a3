"""Reading what each group handed in: an estimate with its interval, or the counts from a jar of beans."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

from capteach import fieldwork, removal, single
from capteach.classroom.class_sheets import ROLES, class_table, columns_of, split_line
from capteach.classroom.game import HEADINGS
from capteach.core.counts import as_choice
from capteach.fieldwork.files.cells import is_number, quoted
from capteach.fieldwork.files.limits import MOST_STUDIES, refuse_past
from capteach.fieldwork.files.sources import Source
from capteach.fieldwork.files.tables import Table
from capteach.fieldwork.layouts import counts, detection
from capteach.fieldwork.layouts.headings import MEANINGS, Headings, key
from capteach.fieldwork.layouts.sheets import Sheet
from capteach.fieldwork.options import Options

_UNBOUNDED = re.compile(r"\+?(inf|infinity|infinite|∞)|unbounded|unlimited|none|no (upper )?(limit|bound)")
_METHODS = {"marking": "mark|recap|petersen|lincoln|chapman", "removal": "remov|pass|deplet|zippin"}
_TWO_SAMPLES = ("marked", "caught", "recaptured")


@dataclass(frozen=True)
class HandIn:
    """One group's result. Limits that it did not give are nan, and such a ``round`` is ``None``."""

    group: str
    round: int | None
    estimate: float
    lower: float
    upper: float
    method: str = ""
    place: str = ""

    def holds(self, truth: float) -> bool:
        return self.lower <= truth <= self.upper

    @property
    def has_interval(self) -> bool:
        return not math.isnan(self.lower)


@dataclass(frozen=True)
class HandIns:
    """A class's results, with ``notes`` on how they were read and a ``problem`` for each row that was not."""

    results: tuple[HandIn, ...]
    notes: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()


def read_hand_ins(source: Source, **options: Any) -> HandIns:
    """Read a class's spreadsheet, from a path, its bytes or a DataFrame.

    The options are ``sheet``, ``encoding``, ``decimal`` and ``columns``, as in `fieldwork.Options`.

    Examples
    --------
    >>> read_hand_ins(b"Team;Estimate;Low;High\\nOtters;410;300;inf").results[0].upper
    inf
    """
    chosen = Options(**options)
    for meaning in chosen.columns.values():
        as_choice("A column's meaning", meaning, (*ROLES, *MEANINGS))
    table, problems = class_table(source, chosen)
    refuse_past(MOST_STUDIES, len(table.row_numbers), "rows")
    sheet = Sheet(table, Headings(table.headings, chosen), chosen)
    for heading in chosen.columns:
        if not sheet.headings.named(heading):
            raise ValueError(f"It has no column {quoted(heading)}.")
    rows = _Rows(sheet)
    if not rows.suit_the_table:
        return _studies(source, sheet, rows.columns)
    results, notes = [], list(table.notes[1:])
    for row in range(len(table.row_numbers)):
        try:
            results.append(rows.read(row))
        except ValueError as error:
            place = f"Row {table.row_numbers[row]}"
            problems.append(str(error) if str(error).startswith(place) else f"{place}: {error}")
    if rows.counted:
        notes.append(
            "Counts were turned into estimates by Chapman's formula for marking, and by maximum "
            "likelihood for removal."
        )
    return HandIns(tuple(results), tuple(notes), tuple(problems))


class _Rows:
    """Reads a table in which each row is one group's result."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.counted = sheet, False
        headings = sheet.table.headings
        self.columns = columns_of(headings, sheet.options)
        self.marks = (
            [sheet.headings.column(role) for role in _TWO_SAMPLES]
            if sheet.headings.has(*_TWO_SAMPLES)
            else []
        )
        # In a table of marks, n1 and n2 are not passes.
        series = detection.numbered_columns(sheet, "removal").values()
        taken = {*self.marks, *self.columns.values()}
        self.passes = next((each for each in series if not taken & set(each)), [])
        self.suit_the_table = bool(
            self.marks
            or self.passes
            or {"estimate", "line"} & self.columns.keys()
            or any(map(split_line, headings))
        )

    def read(self, row: int) -> HandIn:
        table = self.sheet.table
        cells = [column[row] for column in table.columns]
        numbers = [self.columns[role] for role in HEADINGS[2:5] if role in self.columns]
        if all(table.blank(row, column) for column in (*numbers, *self.marks, *self.passes)):
            if parts := next(filter(None, map(split_line, cells)), None):
                line = Table(
                    HEADINGS[: len(parts)], [[part] for part in parts], [table.row_numbers[row]], "."
                )
                return _stated(line, 0, {role: place for place, role in enumerate(line.headings)})
            raise ValueError(
                "it holds no estimate or counts. A line from the game reads " + ",".join(HEADINGS) + "."
            )
        spare = [cell for heading, cell in zip(table.headings, cells, strict=True) if not heading]
        # A first column with no heading is most likely a count of the rows.
        if any(map(is_number, spare[not table.headings[0] :])):
            raise ValueError(
                "it has more cells than there are headings. If a cell holds the separator, put it in "
                "quotation marks."
            )
        used = [
            each for each in (self.marks, self.passes) if not all(table.blank(row, column) for column in each)
        ]
        if len(used) > 1:
            raise ValueError("it has counts for both marking and removal. Give each its own row and name.")
        stated_interval = any(
            not table.blank(row, self.columns[role]) for role in ("lower", "upper") if role in self.columns
        )
        if not used or stated_interval:
            result = _stated(table, row, self.columns)
            return replace(result, method=result.method or _method(" ".join(spare)))
        self.counted = True
        if used[0] is self.marks:
            method, found = "marking", single.chapman(**counts.two_samples(self.sheet, [row]).counts)
        else:
            method, found = "removal", removal.mle(**counts.removal_row(self.sheet, row, self.passes).counts)
        if math.isnan(found.value):
            raise ValueError(" ".join(found.notes))
        named = _named(table, row, self.columns)
        return replace(
            named,
            estimate=float(found.value),
            lower=float(found.lower),
            upper=float(found.upper),
            method=method,
        )


def _method(text: str) -> str:
    return next((method for method, words in _METHODS.items() if re.search(words, key(text))), "")


def _named(table: Table, row: int, columns: dict[str, int]) -> HandIn:
    """Read whose row it is, and for which round."""
    place = f"Row {table.row_numbers[row]}"
    # With no column of groups, the first column serves if it holds names.
    column = columns.get("group", 0)
    name = table.columns[column][row]
    if "group" not in columns and (column in columns.values() or re.match(r"\d", name)):
        name = ""
    round = None
    if "round" in columns and not table.blank(row, columns["round"]):
        worded = re.fullmatch(r"r(?:ound)? ?(\d{1,3})", table.columns[columns["round"]][row].lower())
        round = int(worded[1]) if worded else table.count(row, columns["round"])
    # The game puts an apostrophe before a name that a spreadsheet would take for a formula.
    return HandIn(
        re.sub(r"^'(?=[=+\-@])", "", name) or place, round, math.nan, math.nan, math.nan, place=place
    )


def _stated(table: Table, row: int, columns: dict[str, int]) -> HandIn:
    def value(role: str) -> float:
        if role not in columns:
            raise ValueError(f"no column gives the {role}. Name one with --column HEADING={role}.")
        if role != "lower" and _UNBOUNDED.fullmatch(table.columns[columns[role]][row].lower()):
            return math.inf
        if table.blank(row, columns[role]):
            raise table.fault(
                row,
                columns[role],
                "it is blank." + " If there is no limit, write unbounded." * (role == "upper"),
            )
        return table.number(row, columns[role], signed=role == "lower")

    named, estimate, lower, upper = _named(table, row, columns), value("estimate"), math.nan, math.nan
    if any(not table.blank(row, columns[role]) for role in ("lower", "upper") if role in columns):
        lower, upper = value("lower"), value("upper")
        if lower > upper:
            raise ValueError(f"the lower limit, {lower:g}, is above the upper limit, {upper:g}.")
        if not lower <= estimate <= upper:
            raise ValueError(
                f"the estimate, {estimate:g}, is outside its own interval, {lower:g} to {upper:g}."
            )
    method = _method(table.columns[columns["method"]][row]) if "method" in columns else ""
    return replace(named, estimate=estimate, lower=lower, upper=upper, method=method)


def _studies(source: Source, sheet: Sheet, columns: dict[str, int]) -> HandIns:
    """Read counts that take several rows a group, such as a row per pass, as ``capteach estimate`` does."""
    options = sheet.options
    reading = fieldwork.read(
        source,
        sheet=options.sheet,
        encoding=options.encoding,
        decimal=options.decimal,
        columns={heading: meaning for heading, meaning in options.columns.items() if meaning in MEANINGS},
        by=[sheet.table.headings[columns["group"]]] if "group" in columns else None,
    )
    results, problems = [], []
    for analysis in map(fieldwork.analyse, reading.studies):
        study = analysis.study
        if analysis.problem:
            problems.append(analysis.problem)
            continue
        best, name = analysis.findings[0], ", ".join(study.labels.values()) or study.place
        method = "removal" if best.method.startswith("removal") else "marking"
        results.append(HandIn(name, None, best.value, best.lower, best.upper, method, study.place))
    note = "Counts were turned into the estimates that capteach estimate recommends."
    return HandIns(tuple(results), (note,), tuple(problems))
