import nbformat
import pytest

from capteach.exercises import open_sheet
from capteach.exercises.sheet import RECORD_TYPE
from tools import refresh

GAME = refresh.ROOT / "exercises/field-game.ipynb"
SHEETS = [path for path in refresh.notebooks_in(refresh.ROOT / "exercises") if path != GAME]


@pytest.mark.parametrize("path", SHEETS, ids=lambda path: path.stem)
def test_an_untouched_sheet_runs_and_says_not_tried(path):
    notebook = nbformat.read(path, as_version=4)
    refresh.run(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    checks = [output.data for output in outputs if RECORD_TYPE in output.get("data", {})]
    assert [data[RECORD_TYPE]["question"] for data in checks] == list(open_sheet(path.stem).names)
    assert all(data["text/plain"].startswith("Not tried yet.") for data in checks)
    assert not [output for output in outputs if output.get("name") == "stderr"]


def test_the_field_game_is_stored_blank_and_runs_untouched_without_saving(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = nbformat.read(GAME, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    refresh.run(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.data["text/plain"][:22] for output in outputs] == [
        f"Practice pond, round {n}" for n in (1, 2)
    ]
    assert not list(tmp_path.iterdir())
