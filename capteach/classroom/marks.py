"""Writing the marks out: a spreadsheet, each student's feedback, the written answers and a summary."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from html import escape
from itertools import count
from pathlib import Path

from capteach.classroom.answers import written_questions
from capteach.classroom.grading import Grade
from capteach.classroom.spreadsheets import as_csv
from capteach.core.display import html_table, web_page
from capteach.exercises.sheet import plain_id

_COLUMNS = ("file", "student", "sheet", "score", "out_of", "problem")
_WORDS = {"right": "Right", "wrong": "Not yet", "not tried": "Not tried"}


def grades_table(grades: Sequence[Grade]) -> str:
    """Return ``grades.csv``, with 1 or 0 for each question of a file that has a score."""
    questions = list(
        dict.fromkeys(name for each in sorted(grades, key=lambda each: each.sheet) for name in each.verdicts)
    )
    rows: list[list[object]] = [
        [*_COLUMNS, *(f"{name} (question)" if name in _COLUMNS else name for name in questions)]
    ]
    for each in grades:
        marks = (
            {}
            if each.problem
            else {name: int(verdict.status == "right") for name, verdict in each.verdicts.items()}
        )
        rows.append([*(getattr(each, name) for name in _COLUMNS), *map(marks.get, questions)])
    return as_csv(rows)


def feedback_page(grade: Grade) -> str:
    """Return one student's page. It names their slips, but gives no answers and names no classmate."""
    if grade.problem:
        problem = re.sub("shared with .*", "also on another file.", grade.problem, flags=re.DOTALL)
        return web_page("Not graded", f"<p>{escape(grade.file)}: {escape(problem)}</p>")
    rows = [(name, _WORDS[verdict.status], verdict.message) for name, verdict in grade.verdicts.items()]
    score = (
        f"<p>{grade.score} out of {grade.out_of} checked questions. Written answers are marked "
        f"separately.</p>"
    )
    return web_page(
        f"Sheet {grade.sheet}: {grade.student}", score + html_table(("Question", "Result", "Comment"), rows)
    )


def _as_typed(text: str) -> str:
    return f'<p style="white-space:pre-wrap">{escape(text)}</p>'


def written_page(grades: Sequence[Grade]) -> str:
    """Return every written answer, gathered under its question."""
    parts = []
    for sheet in sorted({each.sheet for each in grades if each.written}):
        for label, (question, _) in written_questions(sheet).items():
            heading, _, words = question.partition("\n")
            parts += [
                f"<h2>{escape(sheet)}, question {escape(heading.lstrip('# '))}</h2>",
                _as_typed(words.strip()),
            ]
            for each in (each for each in grades if each.sheet == sheet):
                who = f"{each.student or 'No id'} ({each.file})"
                parts += [
                    f"<h3>{escape(who)}</h3>",
                    _as_typed(each.written.get(label) or "(Nothing written.)"),
                ]
    return web_page("Written answers", "".join(parts))


def _sheet_summary(sheet: str, grades: Sequence[Grade]) -> str:
    statuses, slips = defaultdict[str, Counter[str]](Counter), Counter[tuple[str, str]]()
    for each in grades:
        for name, verdict in each.verdicts.items():
            statuses[name][verdict.status] += 1
            if verdict.status == "wrong":
                slips[name, verdict.message] += 1
    mean = sum(each.score or 0 for each in grades) / len(grades)
    by_question = [(name, *(str(tally[status]) for status in _WORDS)) for name, tally in statuses.items()]
    commonest = [(str(students), *slip) for slip, students in slips.most_common(12)]
    return (
        f"<h2>{escape(sheet)}</h2><p>Scored: {len(grades)}. Mean: {mean:.1f} out of {grades[0].out_of}.</p>"
        + html_table(("Question", *_WORDS.values()), by_question)
        + (
            "<h3>The commonest slips</h3>"
            + html_table(("Students", "Question", "What they were told"), commonest)
            if slips
            else ""
        )
    )


def summary_page(grades: Sequence[Grade], roster: Collection[str] = ()) -> str:
    """Return how the class did on each question, its commonest slips, and what was not graded."""
    scored = [each for each in grades if not each.problem]
    parts = [
        _sheet_summary(sheet, [each for each in scored if each.sheet == sheet])
        for sheet in sorted({each.sheet for each in scored})
    ]
    if problems := [(each.file, each.student, each.problem) for each in grades if each.problem]:
        parts += ["<h2>Not graded</h2>", html_table(("File", "Id", "Why"), problems)]
    if absent := sorted(set(map(plain_id, roster)) - {each.student for each in grades}):
        parts += ["<h2>On the roster, but on no file</h2>", _as_typed(", ".join(absent))]
    return web_page("Summary of the class", "".join(parts))


def keep_and_write(path: Path, text: str) -> None:
    """Write a spreadsheet, first setting aside a different one of that name, which may hold added marks."""
    content = text.encode("utf-8", "replace")
    if path.exists() and path.read_bytes() != content:
        path.rename(
            next(old for n in count(1) if not (old := path.with_stem(f"{path.stem}-earlier-{n}")).exists())
        )
    path.write_bytes(content)


def write_marks(grades: Sequence[Grade], out: str | Path, roster: Collection[str] = ()) -> None:
    """Write ``grades.csv``, ``summary.html``, ``written.html`` and a page in ``feedback`` for each file."""
    folder = Path(out)
    (folder / "feedback").mkdir(parents=True, exist_ok=True)
    keep_and_write(folder / "grades.csv", grades_table(grades))
    pages = {"summary.html": summary_page(grades, roster), "written.html": written_page(grades)}
    for each in grades:
        # A name comes from a student, so only its letters and digits may reach the path.
        name = f"not-graded_{each.file}" if each.problem else f"{each.sheet}_{each.student}"
        stem = "feedback/" + re.sub(r"[^\w.-]+", "-", name.casefold()).encode()[:120].decode(errors="ignore")
        pages[next(file for n in count(1) if (file := f"{stem}{f'-{n}' * (n > 1)}.html") not in pages)] = (
            feedback_page(each)
        )
    for file, page in pages.items():
        (folder / file).write_text(page, encoding="utf-8", errors="replace")
