"""Taking the recorded and the written answers out of a notebook, which is read as data and never run."""

import json
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from capteach.core.shipped import shipped_notebooks
from capteach.exercises.sheet import RECORD_FORMAT, RECORD_TYPE, plain_id

_LONGEST_WRITING = 10_000
_LONGEST_NAME = 200


class Record(NamedTuple):
    """What one check stored."""

    sheet: str
    student: str
    question: str
    answer: Any


class Cell(NamedTuple):
    """The parts of a cell that grading needs. ``label`` is its name for nbgrader."""

    is_text: bool
    source: str
    label: str
    outputs: list[Any]


def _part(whole: Any, key: str, kind: type) -> Any:
    """Return a part of some JSON, or an empty one if it is missing or of the wrong kind."""
    part = whole.get(key) if isinstance(whole, dict) else None
    return part if isinstance(part, kind) else kind()


def read_cells(content: bytes) -> list[Cell]:
    """Return a notebook's cells, or raise ``ValueError`` with the reason that it has none."""
    if not content.strip():
        raise ValueError("It is empty.")
    try:
        notebook = json.loads(content)
    except (ValueError, RecursionError):
        if content.startswith(b"PK"):
            raise ValueError("It is a zip or an office document, not a notebook.") from None
        looks_like_one = content.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{")
        raise ValueError(
            "It is corrupt: its JSON cannot be read." if looks_like_one else "It is not a notebook."
        ) from None
    if not (cells := _part(notebook, "cells", list)):
        raise ValueError("It is not a notebook, or it has no cells.")
    return [
        Cell(
            cell.get("cell_type") != "code",
            _part(cell, "source", str)
            or "".join(line for line in _part(cell, "source", list) if isinstance(line, str)),
            _part(_part(_part(cell, "metadata", dict), "nbgrader", dict), "grade_id", str),
            _part(cell, "outputs", list),
        )
        for cell in cells
        if cell and isinstance(cell, dict)
    ]


def records(cells: list[Cell]) -> Iterator[Record]:
    """Yield what each check recorded, wherever it stands. Any stored verdict is ignored."""
    for output in (output for cell in cells for output in cell.outputs):
        data = _part(output, "data", dict)
        if RECORD_TYPE not in data:
            continue
        stored, version = data[RECORD_TYPE], _part(data[RECORD_TYPE], "format", int)
        if version > RECORD_FORMAT:
            raise ValueError("It was answered with a newer capteach. Upgrade capteach, and grade it again.")
        names = [stored.get(key) for key in Record._fields[:3]] if version == RECORD_FORMAT else [None]
        if (
            not all(isinstance(name, str) and len(name) <= _LONGEST_NAME for name in names)
            or "answer" not in stored
        ):
            raise ValueError("It is corrupt: the record of an answer cannot be read.")
        yield Record(stored["sheet"], plain_id(stored["student"]), stored["question"], stored["answer"])


@cache
def written_questions(sheet: str) -> dict[str, tuple[str, str]]:
    """Return each written question of a sheet by its label, with the words that hold its answer's place."""
    cells = read_cells((shipped_notebooks() / "exercises" / f"{sheet}.ipynb").read_bytes())
    return {
        cell.label: (cells[place - 1].source, cell.source)
        for place, cell in enumerate(cells)
        if cell.label.startswith("written-")
    }


def written_answers(cells: list[Cell], sheet: str) -> dict[str, str]:
    """Return what was written for each question: in its cell, or in new ones straight after the question."""
    answers = {}
    for label, (question, placeholder) in written_questions(sheet).items():
        heading, texts, follows = question.partition("\n")[0], [], False
        for cell in cells:
            if cell.label == label or (follows and cell.is_text and not cell.source.startswith("## ")):
                texts.append(cell.source.replace(placeholder, "").strip())
            elif follows := cell.source.startswith(heading):
                texts.append(cell.source[len(question) :].strip() if cell.source.startswith(question) else "")
        answers[label] = "\n\n".join(dict.fromkeys(filter(None, texts)))[:_LONGEST_WRITING]
    return answers
