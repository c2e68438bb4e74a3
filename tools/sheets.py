"""Turn a worked solution into the sheet that a student gets."""

import copy
import re
from typing import Any

from nbformat import NotebookNode

_SOLUTION = re.compile(
    r"^([ \t]*)(?:### |<!-- )BEGIN SOLUTION.*?END SOLUTION[^\n]*", re.MULTILINE | re.DOTALL
)
_CHECK = re.compile(r'^sheet\.check\("([^"]+)"', re.MULTILINE)
_STUBS = {
    "code": r"\1# Your work goes here. Replace the three dots with your answer.",
    "markdown": "*Double-click here and write your answer.*",
}


def checked_questions(cell: NotebookNode) -> list[str]:
    """Return the names of the questions that a cell checks."""
    return _CHECK.findall(cell.source) if cell.cell_type == "code" else []


def label_for_nbgrader(notebook: NotebookNode) -> None:
    """Give each answer and each check the metadata by which nbgrader knows it."""
    written = 0
    for index, cell in enumerate(notebook.cells):
        cell.metadata.pop("nbgrader", None)
        if cell.source.count("BEGIN SOLUTION") != len(_SOLUTION.findall(cell.source)):
            raise ValueError(f"Cell {index + 1} begins a solution that it does not end.")
        if names := checked_questions(cell):
            cell.metadata.nbgrader = _label(names[0], grade=True, locked=True, points=len(names))
        elif not _SOLUTION.search(cell.source):
            continue
        elif cell.cell_type == "markdown":
            written += 1
            cell.metadata.nbgrader = _label(f"written-{written}", solution=True, grade=True, points=1)
        else:
            later = [name for other in notebook.cells[index:] for name in checked_questions(other)]
            if not later:
                raise ValueError(f"Cell {index + 1} holds an answer that nothing checks.")
            cell.metadata.nbgrader = _label(f"{later[0]}-answer", solution=True)


def _label(name: str, **roles: Any) -> dict[str, Any]:
    return {
        "schema_version": 3,
        "grade_id": name,
        "solution": False,
        "grade": False,
        "locked": False,
        **roles,
    }


def without_answers(solution: NotebookNode) -> NotebookNode:
    """Return a copy with no solutions and no outputs."""
    sheet = copy.deepcopy(solution)
    for cell in sheet.cells:
        cell.source = _SOLUTION.sub(_STUBS[cell.cell_type], cell.source)
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return sheet
