"""Laying an analysis out for people. Whatever came from the user's file is escaped here."""

import base64
import io
from collections import defaultdict
from collections.abc import Sequence
from html import escape

from capteach.core.display import html_table, number
from capteach.fieldwork.analysis import Analysis, Finding
from capteach.fieldwork.studies import Reading, Study

HEADER = ("", "Method", "Call", "Estimate", "SE", "95% interval")
MOST_PICTURES = 40
_MOST_COUNTS_SHOWN = 30


def _listed(values: Sequence[object]) -> str:
    shown = [f"{value:.12g}" if isinstance(value, float) else str(value) for value in values]
    return ", ".join(shown if len(shown) <= _MOST_COUNTS_SHOWN else [*shown[:20], "...", shown[-1]])


def counts_used(study: Study) -> list[str]:
    """Return a line for the occasions in their order, and for each list of counts."""
    shown = {"occasions": study.occasions} if study.occasions else {}
    shown |= {name: counts for name, counts in study.counts.items() if name != "seen_again"}
    if shown.get("released") == shown.get("caught"):
        shown.pop("released", None)
    return [
        f"{name}: {_listed(value) if isinstance(value, Sequence) else value}" for name, value in shown.items()
    ]


def _figures(finding: Finding, whole: bool) -> tuple[str, str, str]:
    value, lower, upper = (number(x, whole=whole) for x in (finding.value, finding.lower, finding.upper))
    return value, number(finding.se), "none" if lower == "none" else f"{lower} to {upper}"


def estimate_rows(analysis: Analysis) -> list[tuple[str, ...]]:
    """Return a row of text for each finding, with a star on what is recommended."""
    return [
        (
            "*" * each.recommended,
            each.name if each.occasion is None else f"{each.name}, occasion {each.occasion}",
            each.method,
            *_figures(each, analysis.seen is not None and each.quantity != "survival"),
        )
        for each in analysis.findings
    ]


def notes_of(analysis: Analysis) -> list[str]:
    """Return the study's notes, and then each of its methods' notes once, naming the methods."""
    methods = defaultdict(list)
    for finding in analysis.findings:
        for note in finding.notes:
            methods[note].append(finding.name)
    return [*analysis.notes, *(f"{', '.join(names)}: {note}" for note, names in methods.items())]


def recommendation(analysis: Analysis) -> str:
    """Name the recommended method, with the reason."""
    best = analysis.findings[0]
    return f"Recommended (*): {best.name if best.occasion is None else 'Jolly-Seber'}. {analysis.reason}"


def _picture(analysis: Analysis) -> str:
    from capteach.fieldwork.figures import study_figure

    file = io.BytesIO()
    study_figure(analysis).savefig(file, format="png", dpi=130, metadata={"Software": None})
    about = "The counts, and the estimates of the table above with their intervals."
    encoded = base64.b64encode(file.getvalue()).decode()
    return f'<img alt="{about}" width="800" style="max-width:100%" src="data:image/png;base64,{encoded}">'


def _box(heading: str, text: str, color: str) -> str:
    style = f"border-left:4px solid {color};padding:0.3em 0.8em;max-width:46em"
    return f'<p style="{style}"><b>{heading}</b> {escape(text)}</p>'


def _section(analysis: Analysis, pictured: bool) -> str:
    heading = f"<h3>{escape(analysis.study.title)} ({analysis.study.design})</h3>"
    if analysis.problem:
        return heading + _box("Problem.", analysis.problem, "#D55E00")
    checks = "".join(f"<li>{escape(repr(check))}</li>" for check in analysis.checks.values())
    return "".join(
        [
            heading,
            f"<p>{'<br>'.join(map(escape, counts_used(analysis.study)))}</p>",
            html_table(HEADER, estimate_rows(analysis), notes_of(analysis)),
            _picture(analysis) if pictured else "",
            f"<p><b>Checks</b></p><ul>{checks}</ul>" if checks else "",
            f"<p>{escape(recommendation(analysis))}</p>",
            _box("For a report.", analysis.sentence, "#0072B2"),
        ]
    )


def _summary(studies: Sequence[Analysis]) -> str:
    def row(each: Analysis) -> tuple[str, ...]:
        if each.problem or each.findings[0].occasion is not None:
            return each.study.title, "See the problem below" if each.problem else "Jolly-Seber", "", "", ""
        return each.study.title, each.findings[0].name, *_figures(each.findings[0], each.seen is not None)

    return html_table(("Study", "Recommended", *HEADER[3:]), map(row, studies))


def body(reading: Reading, studies: Sequence[Analysis], *, pictures: int = MOST_PICTURES) -> str:
    """Return the report as HTML, with a picture for each of the first few studies."""
    notes = [
        *reading.notes,
        *([f"Only the first {pictures} studies are drawn."] if len(studies) > pictures else []),
    ]
    parts = [
        f"<p><b>How the file was read.</b> {escape(' '.join(notes))}</p>",
        _summary(studies) if len(studies) > 1 else "",
        *(_section(each, place < pictures) for place, each in enumerate(studies)),
    ]
    # The classes keep a notebook from reading two currency signs in a name as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
