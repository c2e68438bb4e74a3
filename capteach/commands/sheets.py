"""What the commands that read a spreadsheet share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def naming(file: Path) -> Iterator[None]:
    """Put a file's name before any complaint about it."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None


def refuse_overwriting(source: Path, output: Path | None) -> None:
    """Refuse an output that is the input."""
    if output is not None and output.exists() and output.samefile(source):
        raise ValueError(f"{output} is the file being read. Name another for the output.")
