import hashlib
import json

import pytest

from capteach.cli import main
from capteach.workspace.files import START_PAGE, copy_course


@pytest.fixture
def source(tmp_path):
    for name in ("course/a", "course/b", "course/.ipynb_checkpoints/a", "exercises/a", "solutions/a"):
        path = tmp_path / "source" / f"{name}.ipynb"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("first edition")
    return tmp_path / "source"


@pytest.fixture
def workspace(tmp_path, source):
    copy_course(tmp_path / "workspace", source=source)
    return tmp_path / "workspace"


def test_an_upgrade_adds_and_refreshes_but_keeps_edits(source, workspace):
    (workspace / "course/a.ipynb").write_text("my work")
    (workspace / "exercises/a.ipynb").unlink()
    for name in "abc":
        (source / f"course/{name}.ipynb").write_text("second edition")
    for _ in range(2):
        changes = copy_course(workspace, source=source)
        assert changes.held_back == ["course/a.ipynb"]
    assert [(workspace / f"course/{name}.ipynb").read_text() for name in "abc"] == [
        "my work",
        *["second edition"] * 2,
    ]
    assert (workspace / "exercises/a.ipynb").exists()
    assert not (workspace / "course/.ipynb_checkpoints").exists()


@pytest.mark.parametrize("damage", ["", "{", "[]", '{"format": 1, "files": 3}'])
def test_a_damaged_manifest_loses_no_work(source, workspace, damage):
    (workspace / "course/a.ipynb").write_text("my work")
    (workspace / ".capteach/manifest.json").write_text(damage)
    copy_course(workspace, source=source)
    assert (workspace / "course/a.ipynb").read_text() == "my work"


def test_a_workspace_of_format_1_is_understood(source, tmp_path):
    old = tmp_path / "old"
    for name, text in {
        "course/a.ipynb": "an old edition",
        ".capteach/manifest.json": json.dumps(
            {"format": 1, "files": {"course/a.ipynb": hashlib.sha256(b"an old edition").hexdigest()}}
        ),
    }.items():
        (old / name).parent.mkdir(parents=True)
        (old / name).write_text(text)
    assert copy_course(old, source=source).refreshed == ["course/a.ipynb"]


def test_a_workspace_from_a_later_release_is_left_alone(source, workspace):
    (workspace / ".capteach/manifest.json").write_text('{"format": 2}')
    with pytest.raises(ValueError, match="newer capteach"):
        copy_course(workspace, source=source)


def test_solutions_can_be_held_back(tmp_path):
    assert main(["start", str(tmp_path), "--no-launch", "--no-solutions"]) == 0
    assert (tmp_path / START_PAGE).exists()
    assert not (tmp_path / "solutions").exists()


@pytest.mark.parametrize(("folder", "message"), [("taken", "is a file"), ("taken/inside", "cannot use")])
def test_an_unusable_folder_gets_a_plain_message(tmp_path, capsys, folder, message):
    (tmp_path / "taken").write_text("mine")
    assert main(["start", str(tmp_path / folder), "--no-launch"]) == 1
    assert message in capsys.readouterr().err


def test_a_bad_port_is_refused(tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["start", str(tmp_path), "--port", "99999"])
    assert "from 1 to 65535" in capsys.readouterr().err
