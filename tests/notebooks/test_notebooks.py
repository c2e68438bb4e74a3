import copy
import re

import nbformat
import pytest

from capteach import demos
from capteach.exercises import sheet_names
from capteach.exercises.sheet import RECORD_TYPE
from tools import refresh
from tools.sheets import checked_questions, label_for_nbgrader, without_answers

COURSE, SOLUTIONS, EXERCISES = (
    refresh.notebooks_in(refresh.ROOT / name) for name in ("course", "solutions", "exercises")
)
# The game is written by hand, and has no lesson or solution.
GAME = refresh.ROOT / "exercises/field-game.ipynb"
EXERCISES.remove(GAME)
LESSONS = [path for path in COURSE if path.name[0].isdigit()]


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: f"{path.parent.name}/{path.stem}")


def read(path):
    return nbformat.read(path, as_version=4)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def links(path):
    text = "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")
    return [(path.parent / target).resolve() for target in re.findall(r"\]\(([^)\s:$]+\.\w+)\)", text)]


def test_every_lesson_has_its_sheet_and_solution():
    stems = [sorted(path.stem for path in paths) for paths in (LESSONS, SOLUTIONS, EXERCISES)]
    assert stems == [sorted(sheet_names())] * 3


@each(COURSE + SOLUTIONS)
def test_every_cell_is_stored_run_and_clean(path):
    """nbval passes a cell that was saved unrun, or that is marked to be skipped, without comparing it."""
    notebook = read(path)
    nbformat.validate(notebook)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert not [out for out in outputs(notebook) if out.output_type == "error" or out.get("name") == "stderr"]
    without_pictures = re.sub(r'"image/png": "[^"]*"', "", path.read_text(encoding="utf-8"))
    assert not re.search("nbval|raises-exception|widget-view|widget-state", without_pictures, re.IGNORECASE)
    assert path.stat().st_size < 600_000


@each([*COURSE, *SOLUTIONS, GAME])
def test_links_lead_somewhere(path):
    assert [target for target in links(path) if not target.exists()] == []


@each(LESSONS)
def test_a_lesson_is_listed_and_leads_to_its_sheet_and_the_next_lesson(path):
    start_page = refresh.ROOT / "course/start-here.ipynb"
    following = [*LESSONS, start_page][LESSONS.index(path) + 1]
    assert path in links(start_page)
    assert {refresh.ROOT / "exercises" / path.name, following} <= set(links(path))


def test_every_demonstration_is_in_a_lesson():
    code = "\n".join(cell.source for path in COURSE for cell in read(path).cells if cell.cell_type == "code")
    assert set(re.findall(r"\bdemos\.(\w+)\(", code)) == set(demos.__all__)


@each(SOLUTIONS)
def test_a_solution_gets_every_answer_right_and_is_labelled_for_nbgrader(path):
    notebook = read(path)
    verdicts = [out.data["text/plain"] for out in outputs(notebook) if RECORD_TYPE in out.get("data", {})]
    assert len(verdicts) == sum(len(checked_questions(cell)) for cell in notebook.cells)
    assert all(verdict.startswith("Right.") for verdict in verdicts)
    labelled = copy.deepcopy(notebook)
    label_for_nbgrader(labelled)
    assert labelled == notebook
    ids = [cell.metadata.nbgrader.grade_id for cell in notebook.cells if "nbgrader" in cell.metadata]
    assert len(ids) == len(set(ids))


@each(EXERCISES)
def test_an_exercise_sheet_is_its_solution_with_no_answer_left(path):
    solution, sheet = read(refresh.ROOT / "solutions" / path.name), read(path)
    assert sheet == without_answers(solution)
    assert not outputs(sheet)
    for worked, blank in zip(solution.cells, sheet.cells, strict=True):
        for answer in re.findall(r"BEGIN SOLUTION.*?\n(.*?)\n[^\n]*END SOLUTION", worked.source, re.DOTALL):
            assert not set(answer.splitlines()) & set(blank.source.splitlines()) - {""}


def test_refreshing_changes_nothing_the_second_time(tmp_path):
    path = tmp_path / "start-here.ipynb"
    path.write_bytes((refresh.ROOT / "course" / path.name).read_bytes())
    refresh.refresh(path)
    once = path.read_bytes()
    refresh.refresh(path)
    assert path.read_bytes() == once


def test_a_solution_that_is_never_ended_is_refused():
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("### BEGIN SOLUTION\nx = 1")])
    with pytest.raises(ValueError, match="does not end"):
        label_for_nbgrader(notebook)
