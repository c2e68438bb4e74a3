"""Telling the layouts apart, by their headings first and their values only where the headings allow two."""

import re
from collections.abc import Sequence

from capteach.fieldwork.files.cells import is_blank, is_number, quoted
from capteach.fieldwork.files.limits import MOST_OCCASIONS, refuse_past
from capteach.fieldwork.layouts.animals import as_flag
from capteach.fieldwork.layouts.headings import Headings, column_flag, key, series_place
from capteach.fieldwork.layouts.ordering import natural_order
from capteach.fieldwork.layouts.sheets import Sheet
from capteach.fieldwork.options import Options

WANTED = (
    "Use marked, caught, recaptured; or caught, recaptured, released; or ch, freq; or tag, date; or times, "
    "animals; or pass1, pass2; or catch, effort; or a numbered column of 0s and 1s for each "
    "occasion. Say what "
    "another heading means with --column HEADING=MEANING."
)
_PASS = re.compile(r".*pass.*|.*removal.*|run|set|sweep|haul|catch|c|p|n")
_OCCASION = re.compile(
    r"date|d|day|night|w|wk|week|y|yr|year|t|o|occ|occasion|visit|event|session|sample|survey|list"
)
_NOT_CATCHES = re.compile(r".*(effort|time|sec|min|hour|length|weight|width|depth|temp|volt|area|observer).*")


def _by_role(headings: Headings) -> str | None:
    has = headings.has
    when = has("occasion") or has("date")
    if has("ch"):
        return "histories"
    if (has("caught") or has("new")) and (has("recaptured") or has("R")) and not has("tag", "new"):
        return "schnabel"
    if any(_PASS.fullmatch(stem) for stem in headings.series):
        return "removal"
    if has("caught", "effort"):
        return "catch-effort"
    if (
        has("tag")
        and when
        and not (has("recaptured") and key(headings.names[headings.roles["tag"][0]]) == "id")
    ):
        return None if headings.series else "tags"
    if when and has("recaptured"):
        return "batch"
    if "f" in headings.series or (
        has("times") and not headings.series and any(map(has, ("freq", "caught", "tag")))
    ):
        return "frequencies"
    if (has("caught") or has("freq")) and any(
        key(headings.names[column]) == "pass" for column in headings.roles.get("occasion", ())
    ):
        return "removal"
    years = has("tag") and any(key(name) == "year" for name in headings.names)
    return "tags" if years and not headings.series else None


def heading_score(row: Sequence[str], options: Options) -> int:
    """Count a row's known headings, or give 0 if they make up no layout."""
    headings = Headings(row, options)
    known = {
        column for columns in (*headings.roles.values(), *headings.series.values()) for column in columns
    }
    # A row of data can look like a series of numbered headings.
    named = any(
        stem or row[columns[0]][0].isalpha() or row[columns[0]][-1].isalpha()
        for stem, columns in headings.series.items()
    )
    numbered = headings.series and (named or headings.roles)
    forced = options.layout and sum(bool(cell) and not is_number(cell) for cell in row) > 1
    return len(known) + 1 if _by_role(headings) or numbered or forced else 0


def _share_of_flags(sheet: Sheet, columns: Sequence[int]) -> float:
    cells = [cell for column in columns for cell in sheet.table.columns[column][:2000] if not is_blank(cell)]
    return sum(as_flag(cell) is not None for cell in cells) / max(len(cells), 1)


def layout_of(sheet: Sheet) -> str:
    """Name a table's layout."""
    headings = sheet.headings
    layout = sheet.options.layout or _by_role(headings)
    if layout in ("schnabel", "two-sample") and headings.has("R"):
        name = headings.names[headings.roles["R"][0]]
        flags = [
            column_flag(name, role) for role in ("recaptured", "released", "new") if not headings.has(role)
        ]
        raise ValueError(
            f"What does column {quoted(name)} mean? Books use R for recaptures, for all releases, and for "
            f"new marks. Give {' or '.join(flags or [f'--ignore {name}'])}."
        )
    if layout:
        return layout
    if any(_share_of_flags(sheet, columns) >= 0.8 for columns in headings.series.values()):
        return "matrix"
    if headings.has("tag") and (headings.has("occasion") or headings.has("date")):
        return "tags"
    if stem := next(filter(_OCCASION.fullmatch, headings.series), None):
        raise ValueError(
            f"Column {quoted(headings.names[headings.series[stem][0]])} and the like hold more than 0s "
            f"and 1s. If they "
            "are the catches of a removal, give --layout removal. If each row is an animal, give "
            "--layout matrix."
        )
    return "removal"


def _in_order(sheet: Sheet, stem: str) -> list[int]:
    columns, names = sheet.headings.series[stem], sheet.table.headings
    refuse_past(MOST_OCCASIONS, len(columns), "occasions")
    order = natural_order([names[column] for column in columns], sheet.options)
    if len({key for key, _ in order.values()}) < len(columns):
        raise ValueError(f"Two columns like {quoted(names[columns[0]])} have the same number. Rename one.")
    return sorted(columns, key=lambda column: order[names[column]][0])


def _unclaimed(sheet: Sheet) -> list[int]:
    claimed = {
        column for columns in sheet.headings.roles.values() for column in columns
    } | sheet.headings.ignored
    return [column for column in range(len(sheet.table.headings)) if column not in claimed]


def matrix_columns(sheet: Sheet) -> list[int]:
    """Return the occasions' columns in order: those listed, a numbered series, or else every 0/1 column."""
    if listed := sheet.occasions[1]:
        if missing := [name for name in listed if not sheet.headings.named(name)]:
            raise ValueError(f"--occasions lists {quoted(missing[0])}, which is not a column.")
        return [sheet.headings.named(name)[0] for name in listed]
    series = sheet.headings.series
    stems = [stem for stem, columns in series.items() if _share_of_flags(sheet, columns) >= 0.8] or list(
        series
    )
    if len(stems) > 1:
        raise ValueError(
            "More than one series of columns could be the occasions. List them in order with --occasions."
        )
    return (
        _in_order(sheet, stems[0])
        if stems
        else [c for c in _unclaimed(sheet) if _share_of_flags(sheet, [c]) >= 0.8]
    )


def numbered_columns(sheet: Sheet, layout: str) -> dict[str, list[int]]:
    """Return each series of passes or frequencies in order. There may be several, such as one per species."""
    series = sheet.headings.series
    if layout == "frequencies":
        stems = [stem for stem in series if stem == "f"]
    else:
        stems = [stem for stem in series if not _NOT_CATCHES.fullmatch(stem)]
        stems = [stem for stem in stems if _PASS.fullmatch(stem)] or stems
    found = {stem: _in_order(sheet, stem) for stem in sorted(stems)}
    for stem, columns in found.items():
        for wanted, column in enumerate(columns, start=1):
            place = series_place(sheet.table.headings[column])
            if place and place[1] != wanted and not _OCCASION.fullmatch(stem):
                raise ValueError(
                    f"There is a column {quoted(sheet.table.headings[column])}, but none like it "
                    f"numbered {wanted}."
                )
    return found
