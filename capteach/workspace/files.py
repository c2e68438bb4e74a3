"""Copy the notebooks into a workspace without ever overwriting a student's work."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path

from capteach.core.shipped import shipped_notebooks

START_PAGE = "course/start-here.ipynb"
STATE_FOLDER = ".capteach"
_MANIFEST_FORMAT = 1


@dataclass
class Changes:
    """The notebooks that were added, brought up to date, or left as the student had them."""

    added: list[str] = field(default_factory=list)
    refreshed: list[str] = field(default_factory=list)
    #: Edited by the student, and since changed in the course too.
    held_back: list[str] = field(default_factory=list)


def copy_course(workspace: Path, *, solutions: bool = True, source: Path | None = None) -> Changes:
    """Add the notebooks that are missing, and refresh those that are as they were last copied.

    A manifest remembers a hash of each copy. Any file that does not match its hash is the student's.
    """
    source = source or shipped_notebooks()
    manifest = workspace / STATE_FOLDER / "manifest.json"
    copied, changes = _read_manifest(manifest), Changes()
    folders = ["course", "exercises", *(["solutions"] if solutions else [])]
    for original in sorted(path for folder in folders for path in (source / folder).rglob("*.ipynb")):
        if original.parent.name == ".ipynb_checkpoints":
            continue
        name, content = original.relative_to(source).as_posix(), original.read_bytes()
        target, latest = workspace / name, _digest(content)
        if not target.exists() and not target.is_symlink():
            _write_whole(target, content)
            changes.added.append(name)
        elif (present := _digest(target.read_bytes()) if target.is_file() else "") != latest:
            if present != copied.get(name) or target.is_symlink():
                if copied.get(name) != latest:
                    changes.held_back.append(name)
                continue
            _write_whole(target, content)
            changes.refreshed.append(name)
        copied[name] = latest
    _write_whole(manifest, json.dumps({"format": _MANIFEST_FORMAT, "files": copied}, indent=1).encode())
    return changes


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_manifest(path: Path) -> dict[str, str]:
    try:
        manifest = json.loads(path.read_bytes())
        newer = manifest["format"] > _MANIFEST_FORMAT
        files = {} if newer else dict(manifest["files"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return {}  # without hashes every changed file counts as the student's, which loses nothing
    if newer:
        raise ValueError(
            f"{path.parents[1]} was made by a newer capteach. Upgrade capteach, or choose another folder."
        )
    return files


def _write_whole(path: Path, content: bytes) -> None:
    # Half a notebook, left by an interruption, would later pass for a student's edit.
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(content)
    partial.replace(path)
