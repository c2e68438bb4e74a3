"""``capteach estimate``."""

import argparse
import sys
from pathlib import Path

from capteach import sheet_flags
from capteach.commands.sheets import naming, refuse_overwriting

SUMMARY = "read a field sheet, run the methods and checks that suit it, and recommend an estimate"


def _page(text: str) -> Path:
    if Path(text).suffix.lower() not in (".html", ".htm"):
        raise argparse.ArgumentTypeError(f"the report is a web page, so end {text!r} with .html")
    return Path(text)


def add(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("file", metavar="FILE", type=Path, help="CSV, TSV, Excel, OpenDocument or MARK .inp")
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")
    parser.add_argument("--report", type=_page, metavar="OUT.html", help="also write a web page with plots")
    sheet_flags.add_estimate_options(parser)


def run(options: argparse.Namespace) -> int:
    """Analyse the file. The status is 1 if any study could not be read."""
    from capteach import fieldwork

    refuse_overwriting(options.file, options.report)
    with naming(options.file):
        report = fieldwork.estimate(options.file, **sheet_flags.as_keywords(options))
    if options.json:
        print("\n".join(report.reading.notes), file=sys.stderr)
    print(report.to_json() if options.json else report)
    if options.report:
        options.report.write_text(report.to_html(), encoding="utf-8", errors="replace")
    for problem in report.problems:
        print(f"capteach: {options.file}: {problem}", file=sys.stderr)
    return 1 if report.problems else 0
