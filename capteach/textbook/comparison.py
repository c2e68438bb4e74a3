"""Printed results laid out beside recomputed ones."""

import math
from collections.abc import Iterator, Mapping, Sequence
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from capteach.textbook.store import printed
from capteach.textbook.verdicts import VERDICTS, Recomputed, Result, as_cells

_HEADER = ("Where", "What", "Printed", "Recomputed", "Verdict")
_SHADES = {"rounding": "rgba(240,228,66,0.25)", "differs": "rgba(213,94,0,0.25)"}
_MOST_CELLS_SHOWN = 60


def marked_table(header: Sequence[str], rows: Sequence[Sequence[tuple[str, str]]]) -> str:
    """Lay out cells of text, each shaded by its verdict. All of the text is escaped."""

    def cell(tag: str, text: str, verdict: str = "") -> str:
        shade = f";background:{_SHADES[verdict]}" if verdict in _SHADES else ""
        return f'<{tag} style="text-align:left{shade}">{escape(text).replace(chr(10), "<br>")}</{tag}>'

    head = "".join(cell("th", text) for text in header)
    body = "".join(f"<tr>{''.join(cell('td', *each) for each in row)}</tr>" for row in rows)
    return f'<table style="margin-left:0"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def _texts(result: Result, at: tuple[int, ...]) -> tuple[str, str]:
    """Return one cell as printed, and as recomputed to a digit or two more."""
    entry, ours = result.printed, result.ours[at]
    if entry.claim == "between":
        return " to ".join(entry.cells), f"{ours:.3g}"
    unit, text = entry.last_digits[at], str(entry.cells[at])
    places = max(round(-math.log10(unit)), 0) if unit else 0
    places += 0 if abs(ours - round(ours, places)) <= 1e-12 * abs(ours) else 1 if unit else 2
    if not unit and np.isfinite(value := entry.evaluated(result.symbols)[at]):
        text = f"{text} = {value:g}"
    if result.rounded is not None and result.verdicts[at] == "rounding":
        return text, f"{ours:z.{places}f} ({result.rounded[at]:z.{places}f} from rounded steps)"
    return f"below {text}" if entry.claim == "below" else text, f"{ours:z.{places}f}"


def _lines(result: Result, verdicts: Sequence[str]) -> Iterator[tuple[str, ...]]:
    entry = result.printed
    for at in np.ndindex(result.ours.shape):
        if result.verdicts[at] in verdicts:
            labels = [
                str(names[i]) for names, i in zip((entry.rows, entry.columns)[2 - len(at) :], at, strict=True)
            ]
            what = f"{entry.what}: {', '.join(labels)}" if labels else entry.what
            yield (entry.where, what, *_texts(result, at), str(result.verdicts[at]))


def _is_table(result: Result) -> bool:
    return result.ours.ndim == 2 and not np.ma.is_masked(result.ours)


def _summary(result: Result) -> str:
    tally = result.tally
    counts = ", ".join(f"{word} {tally[word]:,}" for word in VERDICTS)
    return f"{result.printed.where}. {result.printed.what}. Of {tally.total():,} cells: {counts}."


def _list_html(lines: Sequence[tuple[str, ...]]) -> str:
    rows = [[(text, "") for text in line[:-1]] + [(line[-1], line[-1])] for line in lines]
    return marked_table(_HEADER, rows) if rows else ""


def _grid_html(result: Result) -> str:
    def cell(at: tuple[int, int]) -> tuple[str, str]:
        verdict, (theirs, ours) = str(result.verdicts[at]), _texts(result, at)
        return {"": "", "agrees": theirs}.get(
            verdict, f"{theirs}\n{'≈' if verdict == 'rounding' else '≠'} {ours.split(' (')[0]}"
        ), verdict

    entry = result.printed
    rows = [
        [(str(name), ""), *(cell((i, j)) for j in range(len(entry.columns)))]
        for i, name in enumerate(entry.rows)
    ]
    return marked_table(["", *map(str, entry.columns)], rows)


class Comparison(tuple[Result, ...]):
    """Results of `compare`, shown as a table. Of a large table, only the cells that differ are listed."""

    def differences(self) -> "Comparison":
        """Return a view that lists only the cells that differ."""
        return _Differences(self)

    def _shown(self, result: Result) -> Sequence[str]:
        return VERDICTS if result.ours.size <= _MOST_CELLS_SHOWN else ("differs",)

    def __repr__(self) -> str:
        lines = []
        for result in self:
            is_table = _is_table(result)
            shown = [word for word in self._shown(result) if word != "agrees" or not is_table]
            lines += [_summary(result)] * is_table
            lines += ["{}. {}: printed {}, recomputed {}: {}".format(*line) for line in _lines(result, shown)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        page, waiting = "", []
        for result in self:
            lines = list(_lines(result, self._shown(result)))
            if not _is_table(result):
                waiting += lines
                continue
            table = _grid_html(result) if self._shown(result) == VERDICTS else _list_html(lines)
            if len(lines) > 12 and self._shown(result) != VERDICTS:
                table = f"<details><summary>The {len(lines)} cells that differ</summary>{table}</details>"
            page, waiting = f"{page}{_list_html(waiting)}<p>{escape(_summary(result))}</p>{table}", []
        return page + _list_html(waiting)


class _Differences(Comparison):
    def _shown(self, result: Result) -> Sequence[str]:
        return ("differs",)


def compare(
    recomputed: Mapping[str, Recomputed],
    *,
    rounded: Mapping[str, ArrayLike] | None = None,
    symbols: Mapping[str, float] | None = None,
) -> Comparison:
    """Set our results beside the printed ones, and judge each.

    A number **agrees** if ours rounds to it. It is a matter of **rounding** if it is within one unit of its
    last digit, of ours or of what the publication's own rounded steps give, or if it was offered as a rough
    reading and is as close as it claims. Otherwise it **differs**.

    Parameters
    ----------
    recomputed
        Our values, under the names of the printed results. For just some cells of a table, give a
        mapping such as ``{(row, column): value}``, counting from 0.
    rounded
        For some of those names, the same calculation from the publication's rounded steps.
    symbols
        Values at which to try any printed formulas.

    Examples
    --------
    >>> from capteach import single
    >>> compare({"carp-chapman-estimate": single.chapman(330, 795, 27).value})[0].verdict
    'agrees'
    """
    steps = rounded or {}
    if spare := steps.keys() - recomputed.keys():
        raise ValueError(f"rounded has {', '.join(sorted(spare))}, which recomputed lacks.")
    results = []
    for name, values in recomputed.items():
        entry = printed(name)
        again = as_cells(entry, steps[name]) if name in steps else None
        results.append(Result(entry, as_cells(entry, values), again, symbols or {}))
    return Comparison(results)
