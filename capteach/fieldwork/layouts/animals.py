"""Layouts that follow animals: histories, 0/1 matrices, and lists of captures."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from capteach.fieldwork.files.cells import as_number, folded, is_number, quoted
from capteach.fieldwork.files.limits import MOST_OCCASIONS, refuse_past
from capteach.fieldwork.files.tables import Table
from capteach.fieldwork.layouts.captures import from_captures, from_grid, from_histories, plain_history
from capteach.fieldwork.layouts.headings import key
from capteach.fieldwork.layouts.ordering import natural_order
from capteach.fieldwork.layouts.sheets import Sheet
from capteach.fieldwork.studies import Study

_FLAGS = dict.fromkeys(("1", "true", "yes", "y", "x"), True) | dict.fromkeys(("0", "false", "no", "n"), False)
_NO_TAG = ("lost", "unmarked", "untagged", "notag", "new", "unknown", "escaped", "dead", "missing")
_DEAD = ("dead", "died", "killed", "kept", "removed", "mort", "mortality", "d")
_ALIVE = ("alive", "live", "released", "ok", "r")


def as_flag(text: str) -> bool | None:
    """Read 1 or 0, yes or no. Anything else gives ``None``."""
    if (flag := _FLAGS.get(folded(text))) is not None or not is_number(text):
        return flag
    return {0.0: False, 1.0: True}.get(as_number(text, "."))


def _yes_or_no(table: Table, row: int, column: int) -> bool:
    text = table.columns[column][row]
    if (flag := as_flag(text)) is not None:
        return flag
    if table.blank(row, column):
        raise table.fault(row, column, "it is blank. Not sampled is not zero: give 0 only for a true no.")
    raise table.fault(row, column, f"{quoted(text)} is not 0 or 1.")


def _weights(sheet: Sheet, rows: Sequence[int]) -> list[int]:
    column = sheet.headings.optional("freq", "caught")
    return [1 if column is None else sheet.table.count(row, column, signed=True) for row in rows]


def history_column(sheet: Sheet, rows: Sequence[int], zeros_lost: int) -> Study:
    """Read a column of histories, with any counts beside them."""
    table, column = sheet.table, sheet.headings.column("ch")
    texts = [plain_history(table.columns[column][row]) for row in rows]
    count, names = sheet.occasions
    study = from_histories(
        texts,
        _weights(sheet, rows),
        lambda place, cause: table.fault(rows[place], column, cause),
        padded_to=count,
        zeros_lost=zeros_lost,
    )
    return replace(study, occasions=names)


def matrix(sheet: Sheet, rows: Sequence[int], columns: Sequence[int]) -> Study:
    """Read a column of 0s and 1s for each occasion. One that is blank throughout was not sampled."""
    table, tag = sheet.table, sheet.headings.optional("tag")
    sampled = [column for column in columns if not all(table.blank(row, column) for row in rows)]
    grid = np.zeros((len(rows), len(sampled)), bool)
    for i, column in enumerate(sampled):
        cells = table.columns[column]
        flags = {
            text: _yes_or_no(table, row, column)
            for text, row in {cells[row]: row for row in reversed(rows)}.items()
        }
        grid[:, i] = [flags[cells[row]] for row in rows]
    if tag is not None:
        met: set[str] = set()
        for row in rows:
            if (name := folded(table.columns[tag][row])) in met and name:
                raise table.fault(
                    row,
                    tag,
                    f"{quoted(table.columns[tag][row])} has two rows. Give each animal one, or leave the "
                    f"column out with --ignore.",
                )
            met.add(name)
    study = from_grid(grid, _weights(sheet, rows), [table.headings[column].lower() for column in sampled])
    unsampled = [table.headings[column].lower() for column in columns if column not in sampled]
    return replace(
        study,
        notes=(
            *study.notes,
            *([f"Blank throughout, so taken as not sampled: {', '.join(unsampled)}."] if unsampled else []),
        ),
    )


def occasion_column(sheet: Sheet) -> int:
    """Find the column that says when each capture was made. With nothing finer, it is the year."""
    column = sheet.headings.optional("occasion", "date")
    years = [column for column, name in enumerate(sheet.table.headings) if key(name) == "year"]
    return column if column is not None else years[0] if years else sheet.headings.column("date")


def _occasion_numbers(sheet: Sheet, rows: Sequence[int]) -> tuple[list[int], list[str], list[str]]:
    """Return each row's occasion from 0, the occasions' names, and any note."""
    table, column = sheet.table, occasion_column(sheet)
    first_rows = {table.columns[column][row]: row for row in reversed(rows)}
    for row in first_rows.values():
        if table.blank(row, column):
            raise table.fault(row, column, "it is blank, so the capture has no occasion.")
    count, listed = sheet.occasions
    if listed:
        names, number = listed, _listed_places(sheet, listed, first_rows, column)
    else:
        order = sheet.order_of(column)
        named = dict(sorted((order[text] for text in first_rows), reverse=True))
        keys = sorted(named)
        if count and count != len(keys):
            if not set(keys) <= set(range(1, count + 1)):
                raise ValueError(
                    f"The study has captures on {len(keys)} occasions, not {count}. List them all by name "
                    f"with --occasions."
                )
            keys = list(range(1, count + 1))
        place = {each: i for i, each in enumerate(keys)}
        names, number = (
            [named.get(each, str(each)) for each in keys],
            {text: place[order[text][0]] for text in first_rows},
        )
    refuse_past(MOST_OCCASIONS, len(names), "occasions", "The study")
    timed = any(":" in text for text in first_rows)
    midnight = "Each date is one occasion, so a night that runs past midnight counts as two."
    note = (
        "An occasion that caught nothing leaves no row. If there was one, list every occasion with "
        "--occasions."
    )
    return (
        [number[table.columns[column][row]] for row in rows],
        names,
        [note] * (not count) + [midnight] * timed,
    )


def _listed_places(
    sheet: Sheet, listed: list[str], first_rows: dict[str, int], column: int
) -> dict[str, int]:
    same = {text: folded(text) for text in [*listed, *first_rows]}
    if not {same[text] for text in first_rows} <= {same[text] for text in listed}:
        with suppress(ValueError):  # the list may spell its dates in another way
            same = {text: order for text, (order, _) in natural_order(same, sheet.options).items()}
    place = {same[text]: i for i, text in enumerate(listed)}
    if len(place) < len(listed):
        raise ValueError("--occasions lists an occasion twice.")
    for text, row in first_rows.items():
        if same[text] not in place:
            raise sheet.table.fault(row, column, f"{quoted(text)} is not among the occasions listed.")
    return {text: place[same[text]] for text in first_rows}


def _fates(sheet: Sheet, rows: Sequence[int], animal: np.ndarray, when: Sequence[int]) -> np.ndarray:
    """Return 1 for each animal, or -1 if it was not released."""
    table, column, weights = sheet.table, sheet.headings.optional("dead"), np.ones(animal.max() + 1, np.int64)
    if column is None:
        return weights
    last = np.zeros_like(weights)
    np.maximum.at(last, animal, when)
    for row, who, occasion in zip(rows, animal, when, strict=True):
        fate = folded(table.columns[column][row])
        if fate in _DEAD or not (
            table.blank(row, column) or fate in _ALIVE or not _yes_or_no(table, row, column)
        ):
            if occasion < last[who]:
                raise table.fault(row, column, "this animal was not released, yet it is caught again later.")
            weights[who] = -1
    return weights


def tag_list(sheet: Sheet, rows: Sequence[int]) -> Study:
    """Read a row per capture. Tags are text, so 007 and 7 are different animals."""
    table, column = sheet.table, sheet.headings.column("tag")
    when, names, notes = _occasion_numbers(sheet, rows)
    spellings: dict[str, list[str]] = defaultdict(list)
    for text, row in {table.columns[column][row]: row for row in rows}.items():
        if table.blank(row, column) or key(text) in _NO_TAG:
            raise table.fault(
                row,
                column,
                f"{quoted(text)} is not a tag. Give every animal a tag of its own, even one that was "
                f"not released.",
            )
        spellings[folded(text)].append(text)
    tags = list(spellings.values())
    number = {text: i for i, texts in enumerate(tags) for text in texts}
    animal = np.array([number[table.columns[column][row]] for row in rows])
    captures, repeats = np.unique(animal * len(names) + when, return_counts=True)
    twice = [
        f"{tags[i][0]} on {names[j]}"
        for i, j in (divmod(each, len(names)) for each in captures[repeats > 1].tolist())
    ]
    bare: dict[str, list[str]] = defaultdict(list)
    for name, texts in spellings.items():
        bare[name.lstrip("0")].append(texts[0])
    remarks = {
        "Listed more than once on one occasion, and counted once": twice,
        "Taken to be the same tag": [" and ".join(texts) for texts in tags if len(texts) > 1],
        "Taken to be different tags": [" and ".join(texts) for texts in bare.values() if len(texts) > 1],
    }
    notes += [
        f"{remark}: {'; '.join(cases[:5])}{f', and {len(cases) - 5:,} more' * (len(cases) > 5)}."
        for remark, cases in remarks.items()
        if cases
    ]
    study = from_captures(
        captures // len(names), captures % len(names), _fates(sheet, rows, animal, when), len(names), names
    )
    return replace(study, notes=(*notes, *study.notes))


def batch_marks(sheet: Sheet, rows: Sequence[int]) -> Study:
    """Read a row per capture, with its occasion and whether the animal was already marked."""
    when, names, _ = _occasion_numbers(sheet, rows)
    caught, recaptured, column = [0] * len(names), [0] * len(names), sheet.headings.column("recaptured")
    for row, i in zip(rows, when, strict=True):
        caught[i] += 1
        recaptured[i] += _yes_or_no(sheet.table, row, column)
    return Study(
        "schnabel", {"caught": caught, "recaptured": recaptured, "released": caught}, occasions=names
    )
