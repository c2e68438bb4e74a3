import nbformat
import pytest

from capteach.exercises import open_sheet
from capteach.exercises.sheet import RECORD_TYPE
from tools import refresh


@pytest.mark.parametrize("path", refresh.notebooks_in(refresh.ROOT / "exercises"), ids=lambda path: path.stem)
def test_an_untouched_sheet_runs_and_says_not_tried(path):
    notebook = nbformat.read(path, as_version=4)
    refresh.run(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    checks = [output.data for output in outputs if RECORD_TYPE in output.get("data", {})]
    assert [data[RECORD_TYPE]["question"] for data in checks] == list(open_sheet(path.stem).names)
    assert all(data["text/plain"].startswith("Not tried yet.") for data in checks)
    assert not [output for output in outputs if output.get("name") == "stderr"]
