"""Keeping a group's jobs on disk, so that a rerun or a restart neither loses them nor refunds them."""

import hashlib
import json
from dataclasses import replace
from pathlib import Path

from capteach.classroom.game import Expedition
from capteach.exercises.sheet import plain_id

FOLDER = "field-game-logbooks"
_FORMAT = 1
#: Work that could not be written, which then lasts as long as the kernel does.
_UNSAVED: dict[Path, Expedition] = {}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()[:10]


class Logbook:
    """The saved jobs of one group in one round. It holds no catches: they follow from the jobs.

    Attributes
    ----------
    warning
        What the group must be told about its saved work. Usually empty.
    """

    def __init__(self, start: Expedition, folder: Path) -> None:
        self._start, self.warning = replace(start, jobs=()), ""
        self._stem = f"{_digest(start.pond.code)}-round-{start.pond.round}"
        self.path = folder.absolute() / f"{self._stem}-{_digest(plain_id(start.group))}.json"

    def read(self) -> Expedition:
        """Return the work so far."""
        if self.path in _UNSAVED:
            self.write(work := _UNSAVED[self.path])
            return work
        try:
            saved = json.loads(self.path.read_bytes())
            if saved["format"] == _FORMAT:
                return self._start.after(*saved["jobs"])
        except (FileNotFoundError, NotADirectoryError):
            return self._start
        except (OSError, ValueError, KeyError, TypeError):
            pass
        self.warning = (
            "Your saved work could not be read. Do the same jobs again and you will get the same catches."
        )
        return self._start

    def write(self, work: Expedition) -> None:
        """Save the work, whole or not at all."""
        partial = self.path.with_suffix(".partial")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            partial.write_text(json.dumps({"format": _FORMAT, "group": work.group, "jobs": work.jobs}))
            partial.replace(self.path)
        except OSError as error:
            _UNSAVED[self.path] = work
            self.warning = (
                f"Your work cannot be saved here ({error.strerror}), so a restart would lose "
                f"it. Write down your jobs: the same jobs give the same catches."
            )
        else:
            _UNSAVED.pop(self.path, None)
            self.warning = ""

    def other_groups(self) -> list[str]:
        """Name the other groups with work saved for this pond, in case the name has been mistyped."""
        names = []
        for path in sorted(set(self.path.parent.glob(f"{self._stem}-*.json")) - {self.path}):
            try:
                names.append(str(json.loads(path.read_bytes())["group"]))
            except (OSError, ValueError, KeyError, TypeError):
                continue
        return names
