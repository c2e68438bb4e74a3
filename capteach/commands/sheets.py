"""What the commands that read a spreadsheet share."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def _meaning(text: str) -> tuple[str, str]:
    heading, equals, meaning = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write {text!r} as HEADING=MEANING, such as R=recaptured")
    return heading.strip(), meaning.strip().lower()


def add_file_options(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Declare the flags that say how a file is written, and return their group."""
    group = parser.add_argument_group("when the file does not explain itself")
    group.add_argument("--sheet", metavar="NAME", help="which sheet of a workbook")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1252")
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark")
    group.add_argument(
        "--column",
        action="append",
        default=[],
        type=_meaning,
        metavar="HEADING=MEANING",
        help="what a column holds; may be repeated",
    )
    return group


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
