"""``capteach estimate``."""

import argparse
import sys
from pathlib import Path

from capteach.commands.sheets import add_file_options, naming, refuse_overwriting

SUMMARY = "read a field sheet, run the methods and checks that suit it, and recommend an estimate"
_PASSED_ON = ("layout", "sheet", "encoding", "decimal", "dates", "occasions", "by", "groups", "last_row")


def _page(text: str) -> Path:
    if Path(text).suffix.lower() not in (".html", ".htm"):
        raise argparse.ArgumentTypeError(f"the report is a web page, so end {text!r} with .html")
    return Path(text)


def add(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("file", metavar="FILE", type=Path, help="CSV, TSV, Excel, OpenDocument or MARK .inp")
    parser.add_argument("--open", action="store_true", help="allow for births and deaths, by Jolly-Seber")
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")
    parser.add_argument("--report", type=_page, metavar="OUT.html", help="also write a web page with plots")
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


def run(options: argparse.Namespace) -> int:
    """Analyse the file. The status is 1 if any study could not be read."""
    from capteach import fieldwork

    refuse_overwriting(options.file, options.report)
    given = {name: getattr(options, name) for name in _PASSED_ON}
    with naming(options.file):
        report = fieldwork.estimate(
            options.file,
            open=options.open,
            columns=dict(options.column),
            ignore=",".join(options.ignore),
            **given,
        )
    if options.json:
        print("\n".join(report.reading.notes), file=sys.stderr)
    print(report.to_json() if options.json else report)
    if options.report:
        options.report.write_text(report.to_html(), encoding="utf-8", errors="replace")
    for problem in report.problems:
        print(f"capteach: {options.file}: {problem}", file=sys.stderr)
    return 1 if report.problems else 0
