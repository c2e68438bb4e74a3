import ast
import subprocess
import sys
import tomllib

import pytest

from tools import bootstrap


class Installer:
    """Stands in for venv, pip and uv, failing or being interrupted on request."""

    def __init__(self):
        self.installs, self.failing, self.interrupt = [], set(), False

    def __call__(self, command, quiet=False):
        words = [str(word) for word in command]
        if "--editable" not in words:
            return True
        self.installs.append(words)
        if self.interrupt:
            raise KeyboardInterrupt
        return words[2] not in self.failing


@pytest.fixture
def installer(monkeypatch):
    monkeypatch.setattr(bootstrap, "succeeds", fake := Installer())
    return fake


@pytest.fixture
def environment(tmp_path):
    (tmp_path / "pyproject.toml").write_text("first")
    (tmp_path / ".venv").mkdir()
    return bootstrap.Environment(tmp_path)


def test_it_installs_once_and_again_only_for_new_requirements(installer, environment):
    for test in (False, False, True, True, False):
        environment.prepare(test=test)
    assert [words[-1].endswith("[test]") for words in installer.installs] == [False, True]
    (environment.project / "pyproject.toml").write_text("second")
    environment.prepare(test=False)
    assert len(installer.installs) == 3


def test_an_interrupted_install_is_repaired_by_the_next_run(installer, environment):
    installer.interrupt = True
    with pytest.raises(KeyboardInterrupt):
        environment.prepare(test=False)
    installer.interrupt = False
    environment.prepare(test=False)
    assert ["--reinstall" in words for words in installer.installs] == [False, True]


def test_pip_takes_over_from_uv(installer, environment):
    installer.failing = {"uv"}
    environment.prepare(test=False)
    assert [words[2] for words in installer.installs] == ["uv", "pip"]


def test_a_failed_install_says_what_to_do(installer, environment, monkeypatch, capsys):
    installer.failing = {"uv", "pip"}
    monkeypatch.setattr(bootstrap, "ROOT", environment.project)
    assert bootstrap.main([]) == 1
    assert "Check your internet connection" in capsys.readouterr().err


def test_an_old_python_is_told_so(root):
    pretend = (
        "import runpy, sys; sys.version_info = (3, 8, 0); runpy.run_path('start.py', run_name='__main__')"
    )
    result = subprocess.run([sys.executable, "-c", pretend], cwd=root, capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith("capteach needs Python 3.11 or newer, and this is Python 3.8.")
    ast.parse((root / "start.py").read_text(), feature_version=(3, 4))


def test_the_launcher_needs_no_installed_package(root):
    result = subprocess.run(
        [sys.executable, "-S", "start.py", "--help"], cwd=root, capture_output=True, text=True
    )
    assert "python start.py --test" in result.stdout


def test_students_never_get_the_instructors_extras(installer, environment, root):
    for test in (False, True):
        environment.prepare(test=test)
    assert [words[-1].removeprefix(str(environment.project)) for words in installer.installs] == [
        "",
        "[test]",
    ]
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    installed = " ".join(project["dependencies"] + project["optional-dependencies"]["test"])
    assert not [name for name in ("nbgrader", "hub", "proxy", "capteach") if name in installed]
