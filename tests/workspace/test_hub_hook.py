import os
import sys
import types

import pytest

from capteach.workspace import hub
from capteach.workspace.files import START_PAGE


@pytest.fixture
def home(tmp_path, monkeypatch):
    variables = {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path), "JUPYTERHUB_USER": "ab12"}
    monkeypatch.setattr(os, "environ", variables)
    return tmp_path.resolve()


def test_the_login_is_the_id_unless_the_hub_gave_another(home):
    hub.prepare_student()
    assert os.environ["CAPTEACH_STUDENT"] == "ab12"
    os.environ["CAPTEACH_STUDENT"] = "20261234"
    hub.prepare_student()
    assert os.environ["CAPTEACH_STUDENT"] == "20261234"


def test_the_hubs_notebook_dir_is_the_workspace(home):
    os.environ["JUPYTERHUB_ROOT_DIR"] = "~/ecology"
    assert hub.prepare_student()["ServerApp.root_dir"] == home / "ecology"
    assert (home / "ecology" / START_PAGE).is_file()


def test_a_students_link_is_not_written_through(home):
    (link := home / "capture-course" / START_PAGE).parent.mkdir(parents=True)
    link.symlink_to(home / "elsewhere")
    hub.prepare_student()
    assert link.is_symlink()
    assert not (home / "elsewhere").exists()


@pytest.mark.parametrize(
    ("file", "served"), [("capture-course/course", "capture-course"), ("capture-course", "")]
)
def test_a_file_in_the_way_does_not_lock_the_student_out(home, file, served, capsys):
    (home / file).parent.mkdir(exist_ok=True)
    (home / file).write_text("mine")
    assert hub.prepare_student()["ServerApp.root_dir"] == home / served
    assert (home / file).read_text() == "mine"
    assert "was not brought up to date" in capsys.readouterr().err


def test_the_hubs_arguments_replace_ours(home, monkeypatch):
    served = []
    monkeypatch.setitem(sys.modules, "jupyterhub.singleuser", types.SimpleNamespace(main=served.extend))
    monkeypatch.setattr(sys, "argv", ["hub", "--ServerApp.default_url=/lab"])
    hub.main()
    assert [each for each in served if "ServerApp.default_url" in each] == ["--ServerApp.default_url=/lab"]


def test_outside_a_hub_it_says_what_to_run(home):
    del os.environ["JUPYTERHUB_USER"]
    with pytest.raises(SystemExit, match="capteach start"):
        hub.prepare_student()
    assert not list(home.iterdir())
