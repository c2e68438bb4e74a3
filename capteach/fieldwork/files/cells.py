"""The text of one cell, and the number that it stands for."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_BLANKS = {"", "na", "n/a", "nan", "<na>", "nat", "null", "none", "-", "–", "—", ".", "?"}
_UNSEEN = re.compile(r"\x1b\[[0-9;]*m|[\0-\x08\x0e-\x1f\x7f-\x9f\u200b\ufeff\u202a-\u202e\ud800-\udfff]")
_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]{1,3})?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    mark: re.compile(rf"[+-]?\d{{1,3}}([{other} ']\d{{3}})+(\{mark}\d*)?") for mark, other in (".,", ",.")
}


def as_text(value: object) -> str:
    """Write a typed cell, from a workbook or a DataFrame, as a CSV file would hold it."""
    if isinstance(value, str):
        return value
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, float):
        # A fourth decimal shows that the point does not mark thousands. Past 15 digits some have been lost.
        text = f"{value:.15g}"
        return f"{text}0" if _EITHER_WAY.fullmatch(text) else text
    return "" if value is None else str(value)


def tidy(text: str) -> str:
    """Drop stray spaces and unprintable characters, and store accents in one way."""
    return (
        text
        if text.isascii() and text.isalnum()
        else unicodedata.normalize("NFC", " ".join(_UNSEEN.sub("", text).split()))
    )


@lru_cache(maxsize=2**16)
def folded(text: str) -> str:
    """Return a key that is the same for spellings that differ only in case, width or a last full stop."""
    return unicodedata.normalize("NFKC", text).casefold().removesuffix(".") or text


def is_blank(text: str) -> bool:
    """Say whether a cell holds no value."""
    return text.lower() in _BLANKS


def quoted(text: str) -> str:
    """Quote a user's text in a message, cut short if it is long."""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


@lru_cache(maxsize=2**16)
def _readings(text: str) -> dict[str, float]:
    """Return what a cell means with each decimal mark that makes a number of it."""
    text, found = unicodedata.normalize("NFKC", text[:400]).lower().replace("−", "-"), {}
    for mark, other in (".,", ",."):
        plain = (
            re.sub(f"[{other} ']", "", text)
            if _GROUPED[mark].fullmatch(text) and text.lstrip("+-")[0] != "0"
            else text
        )
        if other not in plain and _PLAIN.fullmatch(plain := plain.replace(",", ".")):
            found[mark] = float(plain)
    return found


def is_number(text: str) -> bool:
    """Say whether a cell is a number, with either decimal mark."""
    return bool(_readings(text))


def decimal_mark(cells: Iterable[str], usual: str | None) -> str | None:
    """Return the decimal mark that some cells prove, or the usual one if they prove none."""
    marks = {next(iter(found)) for cell in cells if len(found := _readings(cell)) == 1}
    return usual if not marks else marks.pop() if len(marks) == 1 else None


def as_number(text: str, mark: str | None) -> float:
    """Read a number. ``mark`` settles one that could be read in two ways.

    Examples
    --------
    >>> as_number("12,5", None), as_number("1.234,5", None), as_number("1,234", "."), as_number("1,234", ",")
    (12.5, 1234.5, 1234.0, 1.234)
    """
    found = _readings(text)
    if not found:
        raise ValueError(f"{quoted(text)} is not a number.")
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if mark is None:
        raise ValueError(
            f"{quoted(text)} could be {found['.']:g} or {found[',']:g}. Give --decimal point or "
            f"--decimal comma."
        )
    return found[mark]
