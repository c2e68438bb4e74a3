"""The ``capteach`` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from capteach.workspace import files, lab


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port: give a number from 1 to 65535")
    return int(text)


def _start(options: argparse.Namespace) -> None:
    workspace = options.folder.expanduser()
    if workspace.exists() and not workspace.is_dir():
        raise ValueError(f"{workspace} is a file. Name a folder for the course.")
    changes = files.copy_course(workspace, solutions=not options.no_solutions)
    print(
        f"Your course is in {workspace.resolve()} ({len(changes.added)} notebooks added, "
        f"{len(changes.refreshed)} refreshed)."
    )
    for name in changes.held_back:
        print(f"Kept your {name}. For the course's newer version, rename yours and start again.")
    if not options.no_launch:
        lab.launch(workspace, port=options.port, browser=not options.no_browser)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="capteach", description="A course on estimating how many animals there are."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    summary = "copy the course to a folder and open it in JupyterLab; your own work is never overwritten"
    start = commands.add_parser("start", help=summary, description=summary)
    start.add_argument("folder", metavar="DIR", type=Path, help="where your copy of the course lives")
    start.add_argument("--no-solutions", action="store_true", help="do not copy the worked solutions")
    start.add_argument("--no-launch", action="store_true", help="copy the notebooks and stop")
    start.add_argument("--no-browser", action="store_true", help="print the address, and open no browser")
    start.add_argument(
        "--port", type=_port, default=8888, metavar="N", help="the port to try first (default 8888)"
    )
    start.set_defaults(run=_start)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except OSError as error:
        print(
            f"capteach: cannot use {error.filename or 'the system'}: {error.strerror or error}.",
            file=sys.stderr,
        )
        return 1
    except ValueError as error:
        print(f"capteach: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
