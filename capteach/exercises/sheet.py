"""One student's copy of an exercise sheet."""

import importlib
import os
import pkgutil
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from capteach.core.display import html_table
from capteach.core.randomness import stream
from capteach.core.records import Record
from capteach.exercises import sheets
from capteach.exercises.questions import Question

RECORD_TYPE = "application/vnd.capteach.answer+json"
RECORD_FORMAT = 1
STUDENT_VARIABLE = "CAPTEACH_STUDENT"

_LOOKS = {
    "right": ("Right.", "#009E73"),
    "wrong": ("Not yet.", "#D55E00"),
    "not tried": ("Not tried yet.", "#7A8B99"),
}


def _callout(heading: str, text: str, color: str) -> str:
    box = f"border-left:4px solid {color};padding:0.3em 0.8em;max-width:46em"
    return f'<div style="{box}"><b>{escape(heading)}</b> {escape(text)}</div>'


@dataclass(frozen=True, repr=False)
class Feedback:
    """The outcome of a check. It is true if the answer was right."""

    status: str
    message: str
    record: Mapping[str, Any]

    def __bool__(self) -> bool:
        return self.status == "right"

    def __repr__(self) -> str:
        return f"{_LOOKS[self.status][0]} {self.message}".strip()

    def show(self) -> None:
        """Put the feedback, with the record of the answer, in the output of the running cell."""
        heading, color = _LOOKS[self.status]
        page = _callout(heading, self.message, color)
        display({"text/plain": repr(self), "text/html": page, RECORD_TYPE: dict(self.record)}, raw=True)

    def _ipython_display_(self) -> None:
        """Show nothing more: the check has shown it, so that it is stored wherever in a cell it ran."""


@dataclass(frozen=True, repr=False)
class Message:
    """A line of text for the student."""

    heading: str
    text: str

    def __repr__(self) -> str:
        return f"{self.heading} {self.text}"

    def _repr_html_(self) -> str:
        return _callout(self.heading, self.text, "#0072B2")


class Given(Record):
    """The numbers of one question."""

    def _repr_html_(self) -> str:
        return html_table(["Name", "Your value"], [(name, str(value)) for name, value in self.items()])


class Sheet:
    """The questions of one sheet, with the numbers that a student's id gives them."""

    def __init__(self, name: str, student: str, questions: Mapping[str, Question]) -> None:
        self.name, self.student = name, student
        self._questions = questions
        self._hints_given: Counter[str] = Counter()

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the checked questions, in order."""
        return tuple(self._questions)

    def question(self, name: str) -> Question:
        """Return a question whole, answer and all."""
        if name not in self._questions:
            raise ValueError(f"This sheet has no question {name!r}. Choose from: {', '.join(self.names)}.")
        return self._questions[name]

    def data(self, question: str) -> Given:
        """Return your numbers for a question."""
        return Given(self.question(question).given)

    def hint(self, question: str) -> Message:
        """Give a hint. Ask again for the next one."""
        hints = self.question(question).hints
        index = self._hints_given[question] % len(hints)
        self._hints_given[question] += 1
        return Message(f"Hint {index + 1} of {len(hints)}.", hints[index])

    def check(self, question: str, answer: object) -> Feedback:
        """Say whether an answer is right and, if not, which slip was probably made.

        Raises nothing for a wrong or missing answer, except under nbgrader, which marks by errors.
        """
        asked = self.question(question)
        recorded = asked.record(answer)
        status, message = asked.judge(recorded)
        if status != "right":
            message = f'{message} For a hint, run sheet.hint("{question}").'.strip()
        record = {
            "format": RECORD_FORMAT,
            "sheet": self.name,
            "student": self.student,
            "question": question,
            "answer": recorded,
        }
        feedback = Feedback(status, message, record)
        if get_ipython() is not None:
            feedback.show()
        if not feedback and os.environ.get("NBGRADER_EXECUTION"):
            raise AssertionError(repr(feedback))
        return feedback

    def _greeting(self) -> Message:
        whose = f"the numbers for {self.student}" if self.student else "the self-study numbers"
        return Message(f"Sheet {self.name}.", f"{len(self.names)} checked questions, with {whose}.")

    def __repr__(self) -> str:
        return repr(self._greeting())

    def _repr_html_(self) -> str:
        return self._greeting()._repr_html_()


def _modules() -> dict[str, str]:
    # The module s3_1_estimators holds the sheet 3.1-estimators.
    found = sorted(module.name for module in pkgutil.iter_modules(sheets.__path__))
    return {module[1:].replace("_", ".", 1).replace("_", "-"): module for module in found}


def sheet_names() -> tuple[str, ...]:
    """List the sheets, each named after its lesson."""
    return tuple(_modules())


def plain_id(student: str | int) -> str:
    """Return the one spelling of an id that seeds its numbers."""
    return unicodedata.normalize("NFKC", str(student)).strip().casefold()


def _whose_numbers(typed: str) -> str:
    assigned = plain_id(os.environ.get(STUDENT_VARIABLE, ""))
    stage = os.environ.get("NBGRADER_EXECUTION")
    if not (assigned and stage):
        return typed or assigned
    if stage == "autograde" and assigned == plain_id(os.environ.get("JUPYTERHUB_USER", "")):
        # That is the marker's own id, from the hub. The kernel is in autograded/<student>/<assignment>.
        return plain_id(Path.cwd().parent.name)
    # A copied notebook must not bring its author's numbers along. Raising would be an unexplained 0.
    return assigned


def open_sheet(name: str, student: str | int = "") -> Sheet:
    """Return a sheet with one student's numbers.

    Parameters
    ----------
    name
        The lesson's name, such as ``"3.1-estimators"``.
    student
        Any id; blank for self-study. Letter case and spaces around it make no difference.
        A blank id gives way to the environment variable ``CAPTEACH_STUDENT``, if that is set.
        Under nbgrader a typed one does too.

    Examples
    --------
    >>> open_sheet("3.1-estimators").check("chapman", ...)
    Not tried yet. For a hint, run sheet.hint("chapman").
    """
    modules = _modules()
    if name not in modules:
        raise ValueError(f"There is no sheet {name!r}. Choose from: {', '.join(modules)}.")
    if not isinstance(student, str | int):
        raise ValueError(
            f'The student id is {student!r}. Put it in quotation marks, or give "" for self-study.'
        )
    who = _whose_numbers(plain_id(student))
    parts = importlib.import_module(f"{sheets.__name__}.{modules[name]}").PARTS
    # Each part has a stream of its own, so that adding one cannot change the numbers of another.
    questions = [question for part in parts for question in part(stream(f"{name}\n{part.__name__}\n{who}"))]
    return Sheet(name, who, {question.name: question for question in questions})
