"""``capteach pool``."""

import argparse
import sys
from pathlib import Path

from capteach.commands.sheets import naming, refuse_overwriting
from capteach.sheet_flags import add_file_options

SUMMARY = "plot a class's results from the field game, or from a jar of beans, against the truth"


def _picture(text: str) -> Path:
    if Path(text).suffix.lower() != ".png":
        raise argparse.ArgumentTypeError(f"the picture is a PNG, so end {text!r} with .png")
    return Path(text)


def add(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument(
        "file", metavar="FILE", type=Path, help="the class's spreadsheet: CSV, TSV, Excel or OpenDocument"
    )
    known = parser.add_mutually_exclusive_group(required=True)
    known.add_argument("--code", help="the class code that the groups played with")
    known.add_argument("--truth", metavar="N", type=int, help="the number of beans in the jar")
    parser.add_argument(
        "--round", metavar="N", type=int, help="only this round, and not all that the file has"
    )
    shown = parser.add_mutually_exclusive_group()
    shown.add_argument(
        "--reveal", action="store_true", default=True, help="show the truth and any fault (the default)"
    )
    shown.add_argument("--hide", dest="reveal", action="store_false", help="keep them secret for now")
    parser.add_argument(
        "--out", metavar="PICTURE.png", type=_picture, help="by default FILE-pooled.png, beside FILE"
    )
    add_file_options(parser)


def run(options: argparse.Namespace) -> int:
    """Pool the results. The status is 1 if any row could not be read."""
    from capteach.classroom import pool_pictures, pooling
    from capteach.classroom.ponds import NO_FAULT

    pooling.refuse_settings(options.code, options.truth, options.round)
    refuse_overwriting(options.file, options.out)
    if options.out and not pool_pictures.may_replace(options.out):
        raise ValueError(f"{options.out} exists, and is not a picture that this command made. Name another.")
    passed_on = {
        name: getattr(options, name) for name in ("code", "truth", "round", "sheet", "encoding", "decimal")
    }
    with naming(options.file):
        pooled = pooling.pool(options.file, columns=dict(options.column), **passed_on)
    for round in pooled.rounds:
        print("\n  ".join(round.summary(reveal=options.reveal)))
        if options.reveal and round.fault != NO_FAULT:
            print(f"  {round.fault.story}")
    for note in pooled.notes:
        print(note)
    for problem in pooled.problems:
        print(f"capteach: {options.file}: {problem}", file=sys.stderr)
    if not pooled.rounds:
        which = f" for round {options.round}" if options.round else ""
        raise ValueError(f"{options.file}: It has no results{which} that can be drawn.")
    picture = options.out or pool_pictures.picture_path(options.file)
    picture.write_bytes(pool_pictures.as_png(pool_pictures.pool_figure(pooled.rounds, reveal=options.reveal)))
    print(f"The picture is in {picture}.")
    return 1 if pooled.problems else 0
