"""``capteach grade``."""

import argparse
import sys
from pathlib import Path

from capteach.commands.sheets import naming

SUMMARY = "mark a folder or zip of answered sheets, without running them"


def add(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("source", metavar="FOLDER_OR_ZIP", type=Path, help="the notebooks, under any names")
    parser.add_argument(
        "--out", metavar="DIR", type=Path, required=True, help="where to write the marks and feedback"
    )
    parser.add_argument("--sheet", metavar="NAME", help="the sheet that was set, such as 3.1")
    parser.add_argument("--roster", metavar="FILE", type=Path, help="the ids that are allowed")
    parser.add_argument(
        "--gradebook", metavar="FILE", type=Path, help="an export from Moodle or Canvas, to fill in a copy of"
    )
    parser.add_argument("--into", metavar="HEADING", help="the gradebook's column to fill, if it has several")


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def run(options: argparse.Namespace) -> int:
    """Grade the class. The status is 1 if any file has no score, or any score was not entered."""
    from capteach import classroom
    from capteach.classroom.marks import keep_and_write

    if options.out.resolve() == options.source.resolve():
        raise ValueError("--out is the folder being graded. Name another.")
    with naming(options.roster):
        roster = options.roster and classroom.read_roster(options.roster)
    with naming(options.gradebook):
        gradebook = options.gradebook and classroom.Gradebook(options.gradebook, options.into)
    grades = classroom.grade(options.source, roster=roster, sheet=options.sheet, skip=options.out)
    classroom.write_marks(grades, options.out, roster or ())
    troubles = [f"{each.file}: {each.problem}" for each in grades if each.problem]
    print(
        f"Scored {len(grades) - len(troubles):,} of {len(grades):,} files. The marks are in "
        f"{options.out / 'grades.csv'}."
    )
    if gradebook and len(sheets := sorted({each.sheet for each in grades if not each.problem})) > 1:
        troubles.append(
            f"The gradebook was not filled, since the files answer {' and '.join(sheets)}. Give --sheet."
        )
    elif gradebook:
        filled, left_out = gradebook.filled(grades)
        keep_and_write(options.out / "gradebook-filled.csv", filled)
        print(
            f"Column {gradebook.headings[gradebook.column]!r} is filled in "
            f"{options.out / 'gradebook-filled.csv'}."
        )
        troubles += left_out
    for trouble in troubles:
        print(f"capteach: {_printable(trouble)}", file=sys.stderr)
    return 1 if troubles else 0
