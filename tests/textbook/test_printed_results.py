"""The notebooks hold the only recipe for each printed result, so these tests run their cells."""

import json
from functools import cache
from pathlib import Path
from unittest import mock

import matplotlib as mpl
import matplotlib.pyplot as plt
import nbformat
import pytest

from capteach import textbook
from tools.refresh import ROOT


@cache
def results_of(notebook):
    found, compare = [], textbook.compare

    def recording(*arguments, **options):
        found.extend(comparison := compare(*arguments, **options))
        return comparison

    cells = nbformat.read(ROOT / "course/textbook" / f"{notebook}.ipynb", as_version=4).cells
    names = {"display": lambda *shown: None}
    with mock.patch.object(textbook, "compare", recording), mock.patch.object(plt, "show"), mpl.rc_context():
        for cell in cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
    plt.close("all")
    return found


@pytest.mark.parametrize("notebook", textbook.PUBLICATIONS)
def test_each_printed_result_is_recomputed_in_order_and_keeps_its_verdict(notebook):
    stored = [entry.name for entry in textbook.every_printed() if entry.notebook == notebook]
    assert [result.printed.name for result in results_of(notebook)] == stored
    expected = json.loads((Path(__file__).parent / "verdicts" / f"{notebook}.json").read_text())
    assert {result.printed.name: result.tally for result in results_of(notebook)} == expected
