"""``capteach start``."""

import argparse
from pathlib import Path

from capteach.workspace import files, lab

SUMMARY = "copy the course to a folder and open it in JupyterLab; your own work is never overwritten"


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port: give a number from 1 to 65535")
    return int(text)


def add(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("folder", metavar="DIR", type=Path, help="where your copy of the course lives")
    parser.add_argument("--no-solutions", action="store_true", help="do not copy the worked solutions")
    parser.add_argument("--no-launch", action="store_true", help="copy the notebooks and stop")
    parser.add_argument("--no-browser", action="store_true", help="print the address, and open no browser")
    parser.add_argument(
        "--port", type=_port, default=8888, metavar="N", help="the port to try first (default 8888)"
    )


def run(options: argparse.Namespace) -> int:
    """Copy the course, and open it."""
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
    return 0
