import ast
import os
import subprocess
import sys
import tomllib
import zipfile

import yaml

from tools.refresh import notebooks_in

LAYERS = [
    {"core"},
    {"basics", "single", "multiple", "removal", "open_population"},
    {"simulate", "design", "datasets"},
    {"plots"},
    {"demos", "exercises", "textbook", "classroom", "fieldwork", "sheet_flags"},
    {"cli", "commands", "workspace", "__main__", "__init__"},
]


def test_the_conda_environment_matches_the_package(root):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    *conda, from_pip = yaml.safe_load((root / "environment.yml").read_text())["dependencies"]
    wanted = {
        *project["dependencies"],
        *project["optional-dependencies"]["test"],
        f"python{project['requires-python']}",
    }
    assert {*conda, *from_pip["pip"]} - {"pip", "-e ."} == wanted
    assert all(">=" in requirement and "<" not in requirement for requirement in wanted)


def test_imports_run_one_way(root):
    layer = {name: height for height, names in enumerate(LAYERS) for name in names}
    for path in (root / "capteach").rglob("*.py"):
        home = path.relative_to(root).parts[1].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("capteach"):
                for alias in node.names:
                    assert layer[f"{node.module}.{alias.name}".split(".")[1]] <= layer[home], path
                    assert not alias.name.startswith("_"), path


def test_the_estimators_load_no_heavy_library():
    script = "import sys, capteach.single; print({'matplotlib', 'pandas', 'ipywidgets'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_a_wheel_carries_the_whole_course_and_keeps_edits(root, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=root, check=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    assert (tmp_path / "site/capteach/workspace/lab_settings/overrides.json").exists()

    def start():
        # With -S the editable install is out of reach, so only the wheel can supply the notebooks.
        command = [sys.executable, "-S", "-m", "capteach", "start", "mine", "--no-launch"]
        subprocess.run(command, cwd=tmp_path, env={**os.environ, "PYTHONPATH": "site"}, check=True)

    def contents(top):
        paths = notebooks_in(*(top / name for name in ("course", "exercises", "solutions")))
        return {path.relative_to(top): path.read_bytes() for path in paths}

    start()
    assert contents(tmp_path / "mine") == contents(root)
    edited = tmp_path / "mine/exercises/1.1-the-idea.ipynb"
    edited.write_text("my answers")
    start()
    assert edited.read_text() == "my answers"
