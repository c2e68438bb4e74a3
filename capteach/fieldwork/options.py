"""What a user can say about a file that does not explain itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from capteach.core.counts import as_choice

LAYOUTS = (
    "two-sample",
    "schnabel",
    "histories",
    "matrix",
    "tags",
    "batch",
    "frequencies",
    "removal",
    "catch-effort",
)
CHOICES = {
    "layout": LAYOUTS,
    "decimal": ("point", "comma"),
    "dates": ("day-first", "month-first"),
    "last_row": ("data", "totals"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each is also a flag of ``capteach estimate``. A list may be given as text with commas.

    Attributes
    ----------
    layout
        Which layout the table has.
    sheet
        The name of a workbook's sheet.
    encoding, decimal, dates
        How text, numbers and dates are written: such as ``"cp1252"``, ``"comma"`` and ``"day-first"``.
    occasions
        How many occasions there were, or their names in order.
    columns
        What some headings mean, such as ``{"R": "recaptured"}``.
    by, ignore
        The only columns that separate studies; and columns to leave out.
    groups
        How many counts follow each history in a MARK file, or their names. Further numbers are covariates.
    last_row
        Whether an unlabelled last row that equals the sum of the others is ``"data"`` or ``"totals"``.
    """

    layout: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    dates: str | None = None
    occasions: int | str | Sequence[str] | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    by: str | Sequence[str] | None = None
    ignore: str | Sequence[str] = ()
    groups: int | str | Sequence[str] | None = None
    last_row: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            if (value := getattr(self, name)) is not None:
                as_choice(name, value, allowed)


def as_names(given: int | str | Sequence[str] | None) -> list[str]:
    """Return an option's list of names.

    Examples
    --------
    >>> as_names("site, year"), as_names(None)
    (['site', 'year'], [])
    """
    parts = [] if given is None else str(given).split(",") if isinstance(given, str | int) else given
    return [name for part in parts if (name := str(part).strip())]


def how_many(flag: str, given: int | str | Sequence[str] | None, most: int) -> tuple[int, list[str]]:
    """Read an option that is a number or a list of names, as a count (0 if not given) and any names."""
    names = as_names(given)
    is_number = len(names) == 1 and names[0].lstrip("-").isdecimal() and len(names[0]) < 20
    count = int(names[0]) if is_number else len(names)
    if given is not None and not 1 <= count <= most:
        raise ValueError(f"{flag} gives {count:,}, but it must give from 1 to {most:,}.")
    return count, [] if is_number else names
