import hashlib
import json
from collections import Counter
from pathlib import Path

import nbformat
import numpy as np
import pytest

from capteach.exercises import Sheet, open_sheet, sheet_names
from tools.sheets import checked_questions

every_sheet = pytest.mark.parametrize("name", sheet_names())
IDS = ["", "Åsa Ö", *(f"s{number}" for number in range(98))]
PINS = Path(__file__).with_name("pins")


def questions(name, student):
    sheet = open_sheet(name, student)
    return [sheet.question(key) for key in sheet.names]


@every_sheet
def test_every_id_gets_a_solvable_sheet_whose_slips_are_told_apart(name):
    confused, problems = Counter(), set()
    for student in IDS:
        asked = questions(name, student)
        problems.add(repr([dict(question.given) for question in asked]))
        for question in asked:
            record = question.record(question.answer)
            assert question.judge(record).status == "right"
            assert isinstance(question.answer, str) or np.isfinite(np.array(record, float)).all()
            assert question.hints
            assert question.slips
            for index, (message, slip) in enumerate(question.slips.items()):
                verdict = question.judge(question.record(slip))
                assert verdict.status == "wrong", (student, question.name, message)
                confused[question.name, index] += verdict.message != message
    assert len(problems) == len(IDS)
    assert max(confused.values()) <= 5, confused


def fingerprints(name):
    """Hash the numbers that each question gives to twenty ids."""

    def plain(value):
        array = np.asarray(value)
        return [f"{x:.8g}" for x in array.ravel().tolist()] if array.dtype.kind in "iuf" else str(value)

    found = {}
    for student in IDS[:20]:
        for question in questions(name, student):
            inputs = [*question.given.values(), *(x for case in getattr(question, "cases", []) for x in case)]
            found.setdefault(question.name, hashlib.sha256()).update(
                json.dumps([plain(x) for x in inputs]).encode()
            )
    return {key: digest.hexdigest()[:12] for key, digest in found.items()}


@every_sheet
def test_no_release_changes_a_students_numbers(name):
    """Add to a file in pins/ when a question is new. Never change a line that is there."""
    found, pin = fingerprints(name), PINS / f"{name}.json"
    assert pin.exists(), f"Save this as {pin}: {json.dumps(found)}"
    assert found == json.loads(pin.read_text())


@every_sheet
@pytest.mark.parametrize("student", ["s1", "s2", "s3"])
def test_the_worked_solution_is_right_for_any_id(name, student, root, monkeypatch):
    cells = nbformat.read(root / "solutions" / f"{name}.ipynb", as_version=4).cells
    outcomes, check = [], Sheet.check
    monkeypatch.setattr(Sheet, "check", lambda *arguments: outcomes.append(check(*arguments)))
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    exec(code.replace('student_id = ""', f'student_id = "{student}"'), {})
    assert [key for cell in cells for key in checked_questions(cell)] == list(open_sheet(name).names)
    assert [(outcome.record["student"], outcome.status) for outcome in outcomes] == [
        (student, "right")
    ] * len(outcomes), outcomes
    assert len(outcomes) >= 4
