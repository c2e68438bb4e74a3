"""Gathering the book's pages in one folder, from the committed notebooks, the manual and the package."""

import importlib
import inspect
import re
import shutil
from collections.abc import Iterable
from pathlib import Path

import nbformat

from capteach.design.catalogue import CHAPTERS
from tools.refresh import ROOT, notebooks_in

PACKAGES = (
    "basics",
    "single",
    "multiple",
    "removal",
    "open_population",
    "design",
    "simulate",
    "datasets",
    "fieldwork",
    "classroom",
    "textbook",
    "plots",
    "demos",
    "exercises",
)
_RESULTS = ("results.Estimate", "results.Interval", "significance.Significance")


def _copy_notebook(path: Path, source: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    for cell, output in ((each, shown) for each in notebook.cells for shown in each.get("outputs", [])):
        if caption := output.get("metadata", {}).get("image/png", {}).get("alt"):
            cell.metadata.setdefault("mystnb", {"image": {"alt": caption}})  # MyST-NB looks only here
        if "text/html" in output.get("data", {}):  # Sphinx rewrites only the links of the prose
            output.data["text/html"] = re.sub(r'(href="[^"]+)\.ipynb"', r'\1.html"', output.data["text/html"])
    (target := source / path.relative_to(ROOT)).parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)


def _reference_page(package: str) -> str:
    module = importlib.import_module(f"capteach.{package}")
    lines = [f"``{package}``", "=" * (len(package) + 4), f"\n.. automodule:: {module.__name__}\n"]
    if package == "datasets":
        sets = {name: each for name, each in vars(module).items() if isinstance(each, module.Dataset)}
        return "\n".join(
            [*lines, *(f"``{name}``\n   {each.title}. {each.citation}\n" for name, each in sets.items())]
        )
    for name in module.__all__:
        member = getattr(module, name)
        if inspect.isfunction(member):
            lines.append(f".. autofunction:: {name}\n")
        elif inspect.isclass(member):
            lines.append(f".. autoclass:: {name}()\n   :members:\n")
        elif inspect.ismodule(member):
            lines.append(
                f".. automodule:: {member.__name__}\n   :members:\n\n.. currentmodule:: {module.__name__}\n"
            )
    return "\n".join(lines)


def _contents(caption: str, pages: Iterable[Path | str]) -> str:
    names = [
        page if isinstance(page, str) else page.relative_to(ROOT).with_suffix("").as_posix() for page in pages
    ]
    return "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *names, "```", ""])


def gather(source: Path) -> None:
    """Write every page of the book into an empty folder."""
    for path in notebooks_in(ROOT / "course", ROOT / "exercises"):
        _copy_notebook(path, source)
    shutil.copytree(ROOT / "docs", source / "docs")
    (source / "reference").mkdir()
    for package in PACKAGES:
        (source / "reference" / f"{package}.rst").write_text(_reference_page(package), encoding="utf-8")
    results = "".join(f"\n.. autoclass:: capteach.core.{name}()\n   :members:\n" for name in _RESULTS)
    (source / "reference/results.rst").write_text(f"Results\n=======\n{results}", encoding="utf-8")

    course = ROOT / "course"
    parts = [
        _contents("Begin", ["course/start-here"]),
        *(
            _contents(f"{folder[0]}. {title}", notebooks_in(course / folder))
            for folder, title in CHAPTERS.items()
        ),
        _contents("Look it up", notebooks_in(course / "reference")),
        _contents("The publications", notebooks_in(course / "textbook")),
        _contents("Exercises", notebooks_in(ROOT / "exercises")),
        _contents("Manual", [*sorted((ROOT / "docs").glob("*.md")), *notebooks_in(course / "classroom")]),
        _contents("Package reference", [f"reference/{name}" for name in ("results", *PACKAGES)]),
    ]
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (source / "index.md").write_text("\n".join([readme, *parts]), encoding="utf-8")
