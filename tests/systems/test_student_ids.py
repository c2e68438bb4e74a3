import os
import subprocess
import sys

import pytest

from capteach.exercises import open_sheet

SHEET = "3.1-estimators"


@pytest.mark.parametrize(
    ("typed", "assigned", "stage", "login", "used"),
    [
        ("", "", "", "", ""),
        ("", " AB12 ", "", "", "ab12"),
        ("  ", "ab12", "", "", "ab12"),
        (0, "ab12", "", "", "0"),
        ("cd34", "ab12", "", "ab12", "cd34"),
        ("", "", "autograde", "", ""),
        ("cd34", "", "autograde", "", "cd34"),
        ("cd34", "ab12", "autograde", "", "ab12"),
        ("cd34", "ab12", "autograde", "tutor", "ab12"),
        ("cd34", "ab12", "validate", "ab12", "ab12"),
        ("", "tutor", "autograde", "tutor", "ef56"),
    ],
)
def test_whose_numbers_a_sheet_has(typed, assigned, stage, login, used, monkeypatch, tmp_path):
    expected = dict(open_sheet(SHEET, used).data("chapman"))
    (folder := tmp_path / "autograded/EF56/week3").mkdir(parents=True)
    monkeypatch.chdir(folder)
    monkeypatch.setenv("CAPTEACH_STUDENT", assigned)
    monkeypatch.setenv("NBGRADER_EXECUTION", stage)
    monkeypatch.setenv("JUPYTERHUB_USER", login)
    sheet = open_sheet(SHEET, typed)
    assert (sheet.student, dict(sheet.data("chapman"))) == (used, expected)


@pytest.mark.parametrize(
    "start",
    [
        "import tools.refresh; from nbformat import v4; "
        "cell = v4.new_code_cell('import os; assert \"CAPTEACH_STUDENT\" not in os.environ'); "
        "tools.refresh.run(v4.new_notebook(cells=[cell]))",
        f"import pytest; assert pytest.main(['--collect-only', '-q', 'solutions/{SHEET}.ipynb']) == 0",
    ],
    ids=["refreshing", "testing one notebook"],
)
def test_a_developers_id_is_not_there_for_a_kernel_to_inherit(start, root):
    script = f"{start}; import os; assert 'CAPTEACH_STUDENT' not in os.environ"
    environment = {**os.environ, "CAPTEACH_STUDENT": "developer"}
    subprocess.run([sys.executable, "-c", script], cwd=root, env=environment, check=True)
