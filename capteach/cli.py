"""The ``capteach`` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from capteach.commands import estimate, grade, pool, start

_COMMANDS = {"start": start, "estimate": estimate, "grade": grade, "pool": pool}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="capteach", description="A course on estimating how many animals there are."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, module in _COMMANDS.items():
        command = commands.add_parser(name, help=module.SUMMARY, description=module.SUMMARY)
        module.add(command)
        command.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a site's name may be beyond the terminal's alphabet
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return options.run(options)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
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
