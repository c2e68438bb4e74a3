"""The ``.inp`` files of program MARK: a history, its counts and any covariates, then a semicolon."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from capteach.core.counts import MAX_COUNT
from capteach.fieldwork.files.cells import quoted, tidy
from capteach.fieldwork.files.limits import MOST_OCCASIONS
from capteach.fieldwork.layouts.captures import from_histories
from capteach.fieldwork.options import Options, how_many
from capteach.fieldwork.studies import Reading, Study, attempt

_MOST_GROUPS = 200
_GROUP_LABEL = re.compile(r"glabel\s*\(\s*(\d{1,3})\s*\)\s*=(.*)", re.IGNORECASE | re.DOTALL)


class _Record(NamedTuple):
    line: int
    text: str
    words: list[str]


def looks_like_mark(text: str) -> bool:
    """Say whether text begins as a MARK file does."""
    return bool(re.match(r"\s*(/\*|[01.]{2,}\s+-?\d[^\n;,]*;)", text[:5000]))


def _without_comments(text: str) -> str:
    kept, at = [], 0
    while (start := text.find("/*", at)) >= 0:
        end = text.find("*/", start + 2)
        if end < 0:
            raise ValueError(
                f"Line {text.count(chr(10), 0, start) + 1} opens a comment that is not closed with */."
            )
        kept += [text[at:start], " " + "\n" * text.count("\n", start, end)]
        at = end + 2
    return "".join([*kept, text[at:]])


def _records(text: str) -> Iterator[_Record]:
    line = 1
    *ended, rest = _without_comments(text).split(";")
    for piece in ended:
        if body := piece.strip():
            yield _Record(line + piece.count("\n", 0, piece.index(body[0])), body, body.split())
        line += piece.count("\n")
    if body := rest.strip():
        raise _no_semicolon(line + rest.count("\n", 0, rest.index(body[0])))


def _no_semicolon(line: int) -> ValueError:
    return ValueError(f"Line {line}: the record that starts here does not end with a semicolon.")


def _width(records: list[_Record]) -> int:
    """Return a record's number of words. Records may span lines, so only length shows a lost semicolon."""
    width = min(len(record.words) for record in records if len(record.words) > 1 or record is records[0])
    for record in records:
        starts = [line.split()[0] for line in record.text.split("\n")[1:] if line.strip()]
        like_a_history = any(
            len(word) == len(record.words[0]) > 1 and not word.strip("01.") for word in starts
        )
        if like_a_history and (len(record.words) > width or len(records) == 1):
            raise _no_semicolon(record.line)
    for record in records:
        if len(record.words) < 2:
            raise ValueError(
                f"Line {record.line}: the history {quoted(record.words[0])} has no count after it."
            )
        if len(record.words) != width:
            raise ValueError(
                f"Line {record.line}: the record has {len(record.words)} entries, but another has {width}. A "
                "semicolon or a count is missing."
            )
    return width


def _study(records: list[_Record], group: int, occasions: int) -> Study:
    def fault(place: int, cause: str) -> ValueError:
        return ValueError(f"Line {records[place].line}: {cause}")

    counts = []
    for place, record in enumerate(records):
        word = record.words[group]
        if not re.fullmatch(r"[+-]?[0-9]{1,10}(\.0*)?", word) or abs(float(word)) > MAX_COUNT:
            raise fault(place, f"the count {quoted(word)} is not a whole number up to {MAX_COUNT:,}.")
        counts.append(int(float(word)))
    # A history with a count of 0 belongs to another group.
    records = [record for record, count in zip(records, counts, strict=True) if count]
    if not records:
        raise ValueError("No animal was caught.")
    return from_histories(
        [record.words[0] for record in records], list(filter(None, counts)), fault, padded_to=occasions
    )


def read_mark(text: str, options: Options) -> Reading:
    """Read a MARK file as a study for each group."""
    records, stated = [], {}
    for record in _records(text):
        if label := _GROUP_LABEL.match(record.text):
            stated[int(label[1])] = tidy(label[2])
        elif record.words[0].lower() != "comment":
            records.append(record)
    if not records:
        raise ValueError("It holds no histories.")
    numbers = _width(records) - 1
    groups, names = how_many("--groups", options.groups, min(numbers, _MOST_GROUPS))
    groups = groups or (1 if numbers == 1 else max(stated, default=0))
    if not 1 <= groups <= numbers:
        raise ValueError(
            f"Line {records[0].line}: each history has {numbers} numbers after it, and the file does "
            f"not say which "
            "are counts. Give --groups with the number of groups, or their names; the rest are covariates."
        )
    names = names or [stated.get(group, str(group)) for group in range(1, groups + 1)]
    occasions, _ = how_many("--occasions", options.occasions, MOST_OCCASIONS)
    studies = tuple(
        attempt(
            "histories", {"group": name} if groups > 1 else {}, partial(_study, records, group, occasions)
        )
        for group, name in enumerate(names, start=1)
    )
    about = (
        f"Read as a MARK file of {len(records):,} records. Groups: {groups}. Covariates, which are not used: "
        f"{numbers - groups}. Each digit was taken as one occasion's live capture."
    )
    return Reading("histories", studies, (about,))
