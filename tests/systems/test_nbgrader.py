import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from traitlets.config.loader import PyFileConfigLoader

from capteach.exercises import open_sheet
from tools import refresh

pytestmark = pytest.mark.usefixtures("nbgrader_extra")

SHEET = "3.1-estimators"
QUESTIONS = open_sheet(SHEET).names
CONFIG = refresh.ROOT / "hub/nbgrader_config.py"


def read(path):
    return nbformat.read(path, as_version=4)


def label(cell):
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def nbgrader(course, *arguments, **variables):
    apart = {"JUPYTER_CONFIG_DIR": str(course / "jupyter"), "JUPYTER_PREFER_ENV_PATH": "1"}
    command = [sys.executable, "-m", "nbgrader", *arguments]
    subprocess.run(command, cwd=course, env={**os.environ, **apart, **variables}, check=True)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nbgrader")
    (folder / "source/week3").mkdir(parents=True)
    shutil.copy(refresh.ROOT / f"solutions/{SHEET}.ipynb", folder / "source/week3")
    shutil.copy(CONFIG, folder)
    nbgrader(folder, "generate_assignment", "week3")
    return folder


def marks(course, student, *, typed="", numbers_of=None, **variables):
    """Hand in the released sheet, blank or solved with one id's first answer as a bare number."""
    from nbgrader.api import Gradebook

    notebook = read(course / f"release/week3/{SHEET}.ipynb")
    for cell, worked in zip(notebook.cells, read(course / f"source/week3/{SHEET}.ipynb").cells, strict=True):
        cell.source = cell.source.replace('student_id = ""', f"student_id = {typed!r}")
        if numbers_of and label(cell) == "chapman-answer":
            cell.source = f"estimate = {open_sheet(SHEET, numbers_of).question('chapman').answer}"
        elif numbers_of and label(cell).endswith("-answer"):
            cell.source = worked.source
    (folder := course / "submitted" / student / "week3").mkdir(parents=True)
    nbformat.write(notebook, folder / f"{SHEET}.ipynb")
    nbgrader(course, "autograde", "week3", "--student", student, **variables)
    with Gradebook(f"sqlite:///{course}/gradebook.db") as gradebook:
        graded = gradebook.find_submission_notebook(SHEET, "week3", student)
        assert graded.max_code_score == len(QUESTIONS)
        return {grade.name: grade.score for grade in graded.grades}


FULL = {**dict.fromkeys(QUESTIONS, 1), "written-1": 0}


def test_a_solved_sheet_with_a_typed_id_gets_full_marks(course):
    assert marks(course, "4711", typed="AB12", numbers_of="ab12") == FULL


def test_a_blank_sheet_gets_none(course):
    assert marks(course, "cd34", CAPTEACH_STUDENT="cd34") == dict.fromkeys(FULL, 0)


def test_a_copied_sheet_is_marked_on_the_numbers_of_whoever_handed_it_in(course):
    scores = marks(course, "ef56", typed="ab12", numbers_of="ab12", CAPTEACH_STUDENT="ef56")
    assert scores == {**FULL, "chapman": 0, "rough-error": 0}


def test_a_marker_on_the_hub_does_not_lend_their_own_id(course):
    assert marks(course, "gh78", numbers_of="gh78", CAPTEACH_STUDENT="tutor", JUPYTERHUB_USER="tutor") == FULL


@pytest.mark.parametrize("path", refresh.notebooks_in(refresh.ROOT / "solutions"), ids=lambda path: path.stem)
def test_nbgrader_turns_every_solution_into_its_exercise_sheet(path):
    from nbgrader.converters import GenerateAssignment
    from nbgrader.preprocessors import SaveCells

    notebook, config = read(path), PyFileConfigLoader(str(CONFIG)).load_config()
    for step in GenerateAssignment.preprocessors.default():
        if step is not SaveCells:  # it only writes to the gradebook
            notebook, _ = step(config=config).preprocess(notebook, {})
    released = [cell.source for cell in notebook.cells]
    assert released == [cell.source for cell in read(refresh.ROOT / "exercises" / path.name).cells]
    assert not [source for source in released if "SOLUTION" in source or "<!--" in source or "-->" in source]
    checks = [cell for cell in notebook.cells if label(cell) in open_sheet(path.stem).names]
    assert [cell.metadata.nbgrader.points for cell in checks] == [1] * len(open_sheet(path.stem).names)
