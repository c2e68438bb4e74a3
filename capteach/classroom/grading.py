"""Marking recorded answers against what each student's id should have got."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from capteach.classroom.answers import Cell, Record, read_cells, records, written_answers
from capteach.classroom.submissions import Submission, submissions
from capteach.core.counts import as_choice
from capteach.exercises import open_sheet, sheet_names
from capteach.exercises.questions import Question, Verdict
from capteach.exercises.sheet import plain_id

_NO_RECORD = Verdict(
    "not tried", "No check of this question was saved with your id. Run every cell, then save."
)
_DAMAGED = Verdict("wrong", "The saved answer is not of the kind that was asked for.")


@dataclass(frozen=True)
class Grade:
    """One file's marks.

    Attributes
    ----------
    verdicts, written
        Each checked question's verdict, and the text of each written answer.
    problem
        Why it has no score, or ``""``.
    """

    file: str
    student: str = ""
    sheet: str = ""
    verdicts: Mapping[str, Verdict] = field(default_factory=dict)
    written: Mapping[str, str] = field(default_factory=dict)
    problem: str = ""

    @property
    def score(self) -> int | None:
        """One mark for each right answer, or ``None`` if there is a problem."""
        return None if self.problem else sum(verdict.status == "right" for verdict in self.verdicts.values())

    @property
    def out_of(self) -> int | None:
        """The number of checked questions, if the sheet is known."""
        return len(self.verdicts) or None


def _verdict(question: Question, found: Sequence[Record]) -> Verdict:
    # A check may be tried any number of times, so of several copies the best counts, and counts once.
    answers = [record.answer for record in found if record.question == question.name][-50:]
    verdicts = [question.judge(answer) if question.could_record(answer) else _DAMAGED for answer in answers]
    return min(
        reversed(verdicts),
        key=lambda each: ("right", "wrong", "not tried").index(each.status),
        default=_NO_RECORD,
    )


def _mark(name: str, cells: list[Cell], sheet: str, found: list[Record]) -> Grade:
    # Checks that ran before the id was typed were of the self-study numbers.
    ids = sorted({record.student for record in found} - {""})
    grade = Grade(name, ", ".join(ids[:3]), sheet)
    if sheet not in sheet_names():
        return replace(grade, problem="This capteach has no such sheet.")
    grade = replace(grade, written=written_answers(cells, sheet))
    if not ids:
        return replace(
            grade, problem="The student id is blank. Type it in the first cell, run every cell, and save."
        )
    if len(ids) > 1:
        return replace(
            grade, problem="Its checks were run under more than one id. Run every cell again, and save."
        )
    asked, own = open_sheet(sheet, ids[0]), [record for record in found if record.student]
    return replace(grade, verdicts={key: _verdict(asked.question(key), own) for key in asked.names})


def _grade_file(submission: Submission) -> Grade:
    if submission.problem:
        return Grade(submission.name, problem=submission.problem)
    try:
        cells = read_cells(submission.content)
        found = list(records(cells))
    except ValueError as error:
        return Grade(submission.name, problem=str(error))
    sheets = sorted({record.sheet for record in found})
    if not sheets:
        return Grade(
            submission.name,
            problem="It was never run, or was saved without its outputs: no check is recorded.",
        )
    if len(sheets) > 1:
        return Grade(
            submission.name, problem=f"It holds answers to more than one sheet: {', '.join(sheets[:3])}."
        )
    return _mark(submission.name, cells, sheets[0], found)


def _checked_together(
    grades: list[Grade], roster: Collection[str] | None, sheet: str | None
) -> Iterator[Grade]:
    files = defaultdict(list)
    for place, each in enumerate(grades):
        if not each.problem:
            files[each.student, each.sheet].append(place)
    for place, each in enumerate(grades):
        others = [grades[other].file for other in files[each.student, each.sheet][:4] if other != place]
        if each.problem:
            yield each
        elif sheet and each.sheet != sheet:
            yield replace(each, problem=f"It answers sheet {each.sheet}, not {sheet}.")
        elif others:
            yield replace(each, problem=f"Its id is shared with {', '.join(others[:3])}.")
        elif roster is not None and each.student not in roster:
            yield replace(each, problem="Its id is not on the roster.")
        else:
            yield each


def full_sheet_name(sheet: str) -> str:
    """Return a sheet's name, given that or only its number, such as ``3.1``."""
    return as_choice(
        "The sheet", {name.partition("-")[0]: name for name in sheet_names()}.get(sheet, sheet), sheet_names()
    )


def grade(
    source: str | Path,
    *,
    roster: Collection[str] | None = None,
    sheet: str | None = None,
    skip: Path | None = None,
) -> list[Grade]:
    """Grade a folder or zip of answered sheets, without running any of them.

    Parameters
    ----------
    roster
        The ids that are allowed.
    sheet
        The sheet that was set. An answer to any other is then a problem.
    skip
        A folder within ``source`` to leave out.

    Returns
    -------
    list of Grade
        One for every file. A file that cannot be graded has a ``problem`` and no score.
    """
    wanted = sheet and full_sheet_name(sheet)
    grades = [_grade_file(submission) for submission in submissions(Path(source), skip=skip)]
    if not grades:
        raise ValueError(f"{source} holds no files to grade.")
    return list(_checked_together(grades, None if roster is None else set(map(plain_id, roster)), wanted))
