"""Everything found in a field sheet, as text, JSON, a table or a web page."""

import json
import math
import os
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from capteach.core.display import web_page
from capteach.core.significance import Significance
from capteach.fieldwork import pages
from capteach.fieldwork.analysis import Analysis, Finding, analyse
from capteach.fieldwork.files.sources import Source
from capteach.fieldwork.reading import read
from capteach.fieldwork.studies import Reading

if TYPE_CHECKING:
    import pandas as pd


def _finite(number: float | None) -> float | None:
    return float(number) if number is not None and math.isfinite(number) else None


def _finding(finding: Finding) -> dict[str, Any]:
    numbers = {name: _finite(getattr(finding, name)) for name in ("value", "se", "lower", "upper")}
    when = {} if finding.occasion is None else {"quantity": finding.quantity, "occasion": finding.occasion}
    return {
        "method": finding.method,
        **when,
        "recommended": finding.recommended,
        **numbers,
        "notes": list(finding.notes),
    }


def _check(method: str, check: Significance) -> dict[str, Any]:
    numbers = {name: _finite(getattr(check, name)) for name in ("statistic", "df", "p_value")}
    return {"method": method, **numbers, "reading": check.reading, "notes": list(check.notes)}


def _wrapped(text: str, indent: str = "  ") -> str:
    return textwrap.fill(
        text,
        100,
        initial_indent=indent,
        subsequent_indent=indent + "  " * bool(indent),
        break_on_hyphens=False,
    )


def _lines(analysis: Analysis) -> Iterator[str]:
    yield f"{analysis.study.title} ({analysis.study.design})"
    if analysis.problem:
        yield _wrapped(f"PROBLEM. {analysis.problem}")
        return
    yield from map(_wrapped, pages.counts_used(analysis.study))
    rows = [pages.HEADER, *pages.estimate_rows(analysis)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
    yield from (_wrapped(f"Note. {note}") for note in pages.notes_of(analysis))
    yield from (_wrapped(f"Check. {check!r}") for check in analysis.checks.values())
    yield _wrapped(pages.recommendation(analysis))
    yield _wrapped(f"For a report: {analysis.sentence}")


@dataclass(frozen=True, repr=False)
class Report:
    """A field sheet's `Reading`, and an `Analysis` of each of its studies."""

    name: str
    reading: Reading
    studies: tuple[Analysis, ...]

    @property
    def problems(self) -> list[str]:
        """A line for each study that could not be analysed."""
        return [
            f"{each.study.title}: {each.problem}" if each.study.labels else each.problem
            for each in self.studies
            if each.problem
        ]

    def to_json(self) -> str:
        """Return strict JSON, with ``null`` for any number that is not finite."""
        studies = [
            {
                "labels": dict(each.study.labels),
                "design": each.study.design,
                "seen": each.seen,
                "problem": each.problem,
                "occasions": list(each.study.occasions),
                "notes": list(each.notes),
                "checks": [_check(*item) for item in each.checks.items()],
                "estimates": [_finding(finding) for finding in each.findings],
                "reason": each.reason,
                "sentence": each.sentence,
            }
            for each in self.studies
        ]
        return json.dumps({"studies": studies}, indent=1, allow_nan=False)

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each estimate of each study, unrounded."""
        import pandas as pd

        rows = [
            {"study": each.study.title, **_finding(found), "notes": " ".join(found.notes)}
            for each in self.studies
            for found in each.findings
        ]
        return pd.DataFrame(rows)

    def to_html(self) -> str:
        """Return a web page that holds its own pictures, and needs no other file."""
        return web_page(f"Population estimates: {self.name}", pages.body(self.reading, self.studies))

    def _repr_html_(self) -> str:
        return pages.body(self.reading, self.studies, pictures=6)

    def __repr__(self) -> str:
        parts = [[_wrapped(note, "") for note in self.reading.notes], *map(_lines, self.studies)]
        return "\n\n".join(map("\n".join, parts))


def estimate(source: Source, *, open: bool = False, name: str = "", **options: Any) -> Report:
    """Read a field sheet, run every method and check that suits each study, and recommend an estimate.

    Parameters
    ----------
    source, name, **options
        As for `read`.
    open
        Use the Jolly-Seber model, for a population with births and deaths.

    Examples
    --------
    >>> [mill] = estimate(b"site,pass1,pass2\\nMill,79,28").studies
    >>> mill.findings[0].method, mill.findings[0].value, mill.seen
    ('removal.mle', 120.0, 107)
    """
    reading = read(source, name=name, **options)
    name = name or (Path(source).name if isinstance(source, str | os.PathLike) else "Field sheet")
    return Report(name, reading, tuple(analyse(study, open=open) for study in reading.studies))
