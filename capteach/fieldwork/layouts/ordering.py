"""Putting occasions in order, whether they are numbers, names or dates."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from capteach.fieldwork.files.cells import as_number, folded, is_number, quoted
from capteach.fieldwork.layouts.headings import series_place
from capteach.fieldwork.options import Options

_TIME = r"([ t]+\d{1,2}:\d\d.*)?"
_YEAR_FIRST = re.compile(r"(\d{4})[-./](\d{1,2})[-./](\d{1,2})" + _TIME)
_YEAR_LAST = re.compile(r"(\d{1,2})([-./])(\d{1,2})\2(\d{4}|\d\d)" + _TIME)
_MONTH_NAME = re.compile(r"(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)")
#: Spreadsheets count days from here. These serial numbers span the years 1954 to 2091.
_DAY_ZERO, _SERIALS = datetime.date(1899, 12, 30), (20_000, 70_000)


class Unordered(ValueError):
    """Names that have no order of their own, such as seasons."""


def _date(text: str, day_first: bool) -> datetime.date | None:
    with suppress(ValueError, OverflowError):
        if found := _YEAR_FIRST.fullmatch(text):
            return datetime.date(*map(int, found.groups()[:3]))
        if found := _YEAR_LAST.fullmatch(text):
            day, month = (found[1], found[3]) if day_first else (found[3], found[1])
            return datetime.datetime.strptime(
                f"{day} {month} {found[4]}", f"%d %m %{'Yy'[len(found[4]) == 2]}"
            ).date()
        if is_number(text) and _SERIALS[0] < (serial := as_number(text, ".")) < _SERIALS[1]:
            return _DAY_ZERO + datetime.timedelta(int(serial))
        if _MONTH_NAME.search(text) and re.search(r"\d", text) and len(text) < 50:
            from dateutil import parser

            return parser.parse(text, default=datetime.datetime(4, 1, 1), ignoretz=True).date()
    return None


def _as_dates(texts: list[str], options: Options) -> list[tuple[Any, str]] | None:
    # Only day-first dates are written with dots.
    style = options.dates or (
        "day-first" if any(re.match(r"\d{1,2}\.\d{1,2}\.", text) for text in texts) else None
    )
    tries = [
        [_date(text, first) for text in texts]
        for first in ([style == "day-first"] if style else [True, False])
    ]
    whole: list[list[Any]] = [dates for dates in tries if all(dates)]
    if not whole:
        best = max(tries, key=lambda dates: sum(map(bool, dates)))
        if any(best) and not all(map(is_number, texts)):
            raise ValueError(
                f"{quoted(texts[best.index(None)])} is not a date like the others. Correct it, or "
                f"see --dates."
            )
        return None
    dates = whole[0]
    if len({date.year == 4 for date in dates}) > 1:
        raise ValueError("Some dates have a year and others have none. Give each its year.")
    if whole[-1] == dates:
        return [
            (date, text if date.year == 4 else date.isoformat())
            for date, text in zip(dates, texts, strict=True)
        ]
    orders = [sorted(range(len(texts)), key=each.__getitem__) for each in whole]
    if orders[0] != orders[1]:
        example = next(text for text, a, b in zip(texts, *whole, strict=True) if a != b)
        raise ValueError(
            f"The date {quoted(example)} can be read in two ways, which put the occasions in "
            f"different orders. "
            "Give --dates day-first or --dates month-first."
        )
    return [(date, text.split()[0]) for date, text in zip(dates, texts, strict=True)]


def natural_order(written: Iterable[str], options: Options) -> dict[str, tuple[Any, str]]:
    """Give each spelling of an occasion a key to sort by, and a name. Equal keys are one occasion.

    Examples
    --------
    >>> natural_order(["day10", "Day 2"], Options())
    {'day10': (10, 'day10'), 'Day 2': (2, 'Day 2')}
    """
    spellings = list(dict.fromkeys(written))
    texts = [folded(spelling) for spelling in spellings]
    keys = _as_dates(texts, options)
    if keys is None and all(map(is_number, texts)):
        keys = [(number := as_number(text, "."), f"{number:.15g}") for text in texts]
    if keys is None:
        places = [series_place(text) for text in texts]
        if None in places or len({place[0] for place in places if place}) > 1:
            raise Unordered(
                f"The occasions {', '.join(map(quoted, spellings[:5]))} have no order of their own. "
                f"List them in "
                "order with --occasions."
            )
        keys = [(place[1], spelling) for place, spelling in zip(places, spellings, strict=True) if place]
    return dict(zip(spellings, keys, strict=True))
