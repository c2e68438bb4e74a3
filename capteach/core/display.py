"""Numbers and small tables as a report would show them."""

import math
from collections.abc import Iterable, Sequence
from html import escape

_PAGE_STYLE = (
    "body{font:16px/1.5 system-ui,sans-serif;max-width:58em;margin:2em auto;padding:0 1em;color:#1c2329}"
    "table{border-collapse:collapse;display:block;overflow-x:auto}"
    "td,th{padding:.15em .7em;text-align:left;border-bottom:1px solid #d5dbe0}"
    "h3{margin-top:2em;overflow-wrap:anywhere}"
)


def number(value: float, *, whole: bool = False) -> str:
    """Round to whole animals if ``whole``, and otherwise to three figures.

    Examples
    --------
    >>> number(9408.86, whole=True), number(0.081818), number(math.inf), number(math.nan)
    ('9,409', '0.0818', 'unbounded', 'none')
    """
    if math.isnan(value):
        return "none"
    if math.isinf(value):
        return "unbounded"
    return f"{value:z,.0f}" if whole or abs(value) >= 100 else f"{value:z.3g}"


def percent(share: float, *, signed: bool = False) -> str:
    """Write a share as a percentage, never rounding a rare event away.

    Examples
    --------
    >>> percent(0.9273), percent(0.0002), percent(0.031, signed=True)
    ('92.7%', '<0.1%', '+3.1%')
    """
    if not math.isfinite(share):
        return number(share)
    if signed:
        return f"{share:+z.1%}"
    return "<0.1%" if 0 < share < 0.0005 else f"{share:.1%}"


def html_table(header: Sequence[str], rows: Iterable[Sequence[str]], notes: Iterable[str] = ()) -> str:
    """Lay out text as a table with notes beneath. All of it is escaped."""

    def cells(tag: str, row: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in row) + "</tr>"

    body = "".join(cells("td", row) for row in rows)
    remarks = "".join(f'<p style="max-width:44em"><b>Note.</b> {escape(note)}</p>' for note in notes)
    head = cells("th", header)
    return f'<table style="margin-left:0"><thead>{head}</thead><tbody>{body}</tbody></table>{remarks}'


def web_page(title: str, body: str) -> str:
    """Wrap some HTML as a whole page that needs no other file. The title is escaped."""
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_PAGE_STYLE}</style></head>"
        f"<body><h1>{escape(title)}</h1>{body}</body></html>\n"
    )
