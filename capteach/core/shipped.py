"""Where the installed notebooks are."""

from pathlib import Path


def shipped_notebooks() -> Path:
    """Return the folder that holds ``course``, ``exercises`` and ``solutions``."""
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "notebooks"
    return in_wheel if in_wheel.is_dir() else package.parent
