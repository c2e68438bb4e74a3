"""The files that a class handed in, from a folder or a zip. Nothing is unpacked to disk."""

import io
import os
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

MOST_FILES = 10_000
MOST_BYTES_EACH = 15_000_000
MOST_BYTES_IN_ALL = 4_000_000_000

_CLUTTER = ("__MACOSX", ".ipynb_checkpoints", ".DS_Store", "Thumbs.db", "desktop.ini", ".git", ".capteach")


class Submission(NamedTuple):
    """One file's name within the folder or zip, and its bytes or else why they cannot be had."""

    name: str
    content: bytes = b""
    problem: str = ""


def _is_clutter(name: str) -> bool:
    return any(part in _CLUTTER or part.startswith("._") for part in name.split("/"))


def _read(name: str, size: int, opener: Callable[[], IO[bytes]]) -> Submission:
    too_large = Submission(name, problem=f"It is larger than the limit of {MOST_BYTES_EACH // 10**6} MB.")
    if size > MOST_BYTES_EACH:
        return too_large
    try:
        with opener() as file:
            content = file.read(MOST_BYTES_EACH + 1)
    except Exception as error:  # each way of compressing or locking a zip has its own error
        return Submission(name, problem=f"It cannot be read: {getattr(error, 'strerror', None) or error}.")
    return too_large if len(content) > MOST_BYTES_EACH else Submission(name, content)


def _refuse_too_many(source: Path, files: int) -> None:
    if files > MOST_FILES:
        raise ValueError(f"{source} holds more than the limit of {MOST_FILES:,} files.")


def _in_folder(folder: Path, skip: Path | None) -> Iterator[Submission]:
    found: list[Path] = []

    def unreadable(error: OSError) -> None:
        found.append(Path(error.filename))

    for parent, folders, files in os.walk(folder, onerror=unreadable):
        folders[:] = [
            name for name in folders if not _is_clutter(name) and Path(parent, name).resolve() != skip
        ]
        links = [name for name in folders if Path(parent, name).is_symlink()]
        found += [Path(parent, name) for name in (*files, *links) if not _is_clutter(name)]
        _refuse_too_many(folder, len(found))
    for path in sorted(found):
        name = path.relative_to(folder).as_posix()
        if path.is_symlink() or not path.is_file():
            yield Submission(name, problem="It is a link, or something else that is not a readable file.")
        else:
            yield _read(name, path.stat().st_size, partial(io.FileIO, path))


def _in_zip(path: Path) -> Iterator[Submission]:
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise ValueError(f"{path} is not a folder, a notebook or a zip that can be opened.") from None
    with archive:
        members = [
            each for each in archive.infolist() if not each.is_dir() and not _is_clutter(each.filename)
        ]
        _refuse_too_many(path, len(members))
        if sum(each.file_size for each in members if each.file_size <= MOST_BYTES_EACH) > MOST_BYTES_IN_ALL:
            raise ValueError(f"{path} unpacks to more than the limit of {MOST_BYTES_IN_ALL // 10**9} GB.")
        for member in sorted(members, key=lambda each: each.filename):
            if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                yield _read(member.filename, member.file_size, partial(archive.open, member))
            else:  # Python cannot bound what the other methods unpack at one go
                yield Submission(
                    member.filename,
                    problem="It is compressed in an unusual way. Unzip it, and grade the folder.",
                )


def submissions(source: Path, *, skip: Path | None = None) -> Iterator[Submission]:
    """Yield each file of a folder or zip in order of name, leaving out the folder ``skip``."""
    if source.is_dir():
        yield from _in_folder(source, skip and skip.resolve())
    elif source.suffix.lower() == ".ipynb":
        yield _read(source.name, source.stat().st_size, partial(io.FileIO, source))
    else:
        yield from _in_zip(source)
