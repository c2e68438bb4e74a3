"""The notebooks hold the only recipe for each printed result, so these tests run their cells."""

import json
import re
from collections import Counter
from functools import cache
from pathlib import Path
from unittest import mock

import matplotlib as mpl
import matplotlib.pyplot as plt
import nbformat
import numpy as np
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


def differing_cells(results):
    return {
        (result.printed.name, *place): float(result.ours[tuple(place)])
        for result in results
        for place in np.argwhere(result.verdicts == "differs").tolist()
    }


def every_result():
    return [result for notebook in textbook.PUBLICATIONS for result in results_of(notebook)]


def test_the_corrections_list_every_number_that_differs():
    assert differing_cells(results_of("corrections")) == pytest.approx(differing_cells(every_result()))


def test_the_corrections_show_every_formula_and_slip():
    shown = (ROOT / "course/textbook/corrections.ipynb").read_text(encoding="utf-8")
    for call in ("try_formulas", "wording_slips"):
        named = set(re.findall(r'\\"(\w+)\\"', " ".join(re.findall(rf"{call}\(([^)=]*)\)", shown))))
        assert named == set(textbook.formula_corrections())


def test_the_readme_counts_them():
    tally = Counter(result.verdict for result in every_result())
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    formulas = sum(map(len, textbook.formula_corrections().values()))
    for claim in (
        f"all {tally.total()} printed results",
        f"reproduce {tally['agrees'] + tally['rounding']} ({tally['rounding']} of them to within rounding)",
        f"correct {tally['differs']}",
        f"{formulas} formulas",
    ):
        assert claim in readme
