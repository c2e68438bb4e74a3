"""The flags that say how to read a field sheet, for the command line and for a notebook's text box.

They stand outside `fieldwork` so that a command can declare them without loading SciPy.
"""

import argparse
import shlex
from typing import Any, NoReturn

_PASSED_ON = (
    "open",
    "layout",
    "sheet",
    "encoding",
    "decimal",
    "dates",
    "occasions",
    "by",
    "groups",
    "last_row",
)
#: What a word processor or a tablet's keyboard makes of quotation marks and of two hyphens.
_AS_TYPED = str.maketrans({"\u201c": '"', "\u201d": '"', "\u2014": "--"})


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


def add_estimate_options(parser: argparse.ArgumentParser) -> None:
    """Declare every flag that `estimate` has an argument for."""
    parser.add_argument("--open", action="store_true", help="allow for births and deaths, by Jolly-Seber")
    group = add_file_options(parser)
    group.add_argument(
        "--layout",
        help="two-sample, schnabel, histories, matrix, tags, batch, frequencies, removal or catch-effort",
    )
    group.add_argument(
        "--occasions", metavar="N|A,B,...", help="how many there were, or their names in order"
    )
    group.add_argument("--dates", choices=("day-first", "month-first"), help="how to read 01/02/2024")
    group.add_argument("--by", metavar="A,B,...", help='the only columns that separate studies; "" for none')
    group.add_argument(
        "--ignore", action="append", default=[], metavar="A,B,...", help="columns to leave out"
    )
    group.add_argument(
        "--groups", metavar="N|A,B,...", help="the groups of a MARK file: how many, or their names"
    )
    group.add_argument("--last-row", choices=("data", "totals"), help="what an unlabelled row of sums is")


def as_keywords(parsed: argparse.Namespace) -> dict[str, Any]:
    """Turn parsed flags into the arguments of `estimate`."""
    given = {name: getattr(parsed, name) for name in _PASSED_ON}
    return {**given, "columns": dict(parsed.column), "ignore": ",".join(parsed.ignore)}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Raise, where a command would print its usage and end the program."""
        raise ValueError(f"The flags were not understood: {message}.")


def parse_flags(text: str) -> dict[str, Any]:
    """Read flags typed on one line as the arguments of `estimate`.

    Examples
    --------
    >>> parse_flags('--column "New fish=new" --occasions 4')["columns"]
    {'New fish': 'new'}
    """
    try:
        # A flag copied from the end of a message brings the full stop with it.
        words = shlex.split(text.translate(_AS_TYPED).strip().removesuffix("."))
    except ValueError:
        raise ValueError(
            'The flags have an unclosed quotation mark or a stray backslash. Put "double quotes" round a '
            "name with a space or an apostrophe."
        ) from None
    parser = _Parser(add_help=False)
    add_estimate_options(parser)
    parsed, rest = parser.parse_known_args(words)
    if rest:
        raise ValueError(
            f"{rest[0]!r} is not a flag that can be given here. Write flags as the messages do, such as "
            f'--occasions 4, and put a name with spaces in quotation marks, such as --column "New fish=new".'
        )
    return as_keywords(parsed)
