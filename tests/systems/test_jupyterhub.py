import os
import subprocess
import urllib.error

import nbformat
import psutil
import pytest

from capteach.exercises import open_sheet
from capteach.workspace.files import START_PAGE
from capteach.workspace.lab import WIDGET_VIEW
from tools.hub import COMMAND, Visitor, running_hub

pytestmark = pytest.mark.usefixtures("hub_extra")

SHEET = "exercises/3.1-estimators.ipynb"


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    with running_hub(tmp_path_factory.mktemp("hub")) as running:
        yield running


@pytest.fixture(scope="module")
def students(hub):
    # cd34 has been here before, and left an answer and a module that would break a server that read it.
    (earlier := hub.workspace("cd34") / SHEET).parent.mkdir(parents=True)
    earlier.write_text("my answers")
    (hub.workspace("cd34").parent / "secrets.py").write_text("raise SystemExit")
    visitors = {"ab12": Visitor(hub), "cd34": Visitor(hub)}
    for name, visitor in visitors.items():
        visitor.log_in(name.upper(), hub.password)
    for visitor in visitors.values():
        visitor.arrive()
    return visitors


@pytest.mark.parametrize("password", ["", "short"])
def test_the_hub_will_not_start_without_a_password(password, tmp_path):
    environment = {**os.environ, "CAPTEACH_HUB_PASSWORD": password}
    result = subprocess.run(
        COMMAND, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=60
    )
    assert result.returncode == 1
    assert "Set CAPTEACH_HUB_PASSWORD" in result.stderr


def test_a_wrong_password_or_a_name_unfit_for_a_folder_is_refused(hub):
    for name, password in [("ab12", ""), ("ab12", "not the password"), (".hidden", hub.password)]:
        with pytest.raises(urllib.error.HTTPError, match="403"):
            Visitor(hub).log_in(name, password)


def test_each_student_has_a_workspace_of_their_own_without_solutions(hub, students, root):
    for name, student in students.items():
        assert student.arrive().split("?")[0] == f"{hub.address}/user/{name}/lab/tree/{START_PAGE}"
        listing = student.api(f"{student.server}/api/contents")["content"]
        assert {entry["name"] for entry in listing} == {"course", "exercises"}
    assert (hub.workspace("ab12") / SHEET).read_bytes() == (root / SHEET).read_bytes()
    assert (hub.workspace("cd34") / SHEET).read_text() == "my answers"


def test_each_students_id_reaches_a_kernel_and_the_password_does_not(hub, students):
    code = (
        "import os; from capteach.exercises import open_sheet; sheet = open_sheet('3.1-estimators', '')\n"
        "print(sheet.student, sheet.data('chapman').marked, 'CAPTEACH_HUB_PASSWORD' in os.environ)"
    )
    for name, student in students.items():
        marked = open_sheet("3.1-estimators", name).data("chapman").marked
        assert student.run(code).split() == [name, str(marked), "False"]


def test_lab_has_the_settings_and_save_hook_of_capteach_start(hub, students):
    student = students["ab12"]
    settings = student.api(f"{student.server}/lab/api/settings/@jupyterlab/apputils-extension:notification")
    assert settings["schema"]["properties"]["fetchNews"]["default"] == "false"
    output = nbformat.v4.new_output("display_data", {"image/png": "AAAA", WIDGET_VIEW: {"model_id": "1"}})
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(outputs=[output])])
    path = "course/mine.ipynb"
    student.api(f"{student.server}/api/contents/{path}", {"type": "notebook", "content": notebook}, "PUT")
    assert set(nbformat.read(hub.workspace("ab12") / path, 4).cells[0].outputs[0].data) == {"image/png"}
    assert not (hub.workspace("cd34") / path).exists()


def test_everything_listens_on_loopback_only(hub, students):
    processes = [hub.process, *hub.process.children(recursive=True)]
    sockets = [each for process in processes for each in process.net_connections()]
    addresses = [each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN]
    assert len(addresses) >= 5  # the hub, the proxy and its API, and two servers
    assert set(addresses) == {"127.0.0.1"}
