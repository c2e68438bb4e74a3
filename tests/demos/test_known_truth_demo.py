"""Which intervals hold the known counts, as lesson 7.2 states it."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from capteach import datasets, demos, removal

GEOMETRIC = {"Truncated geometric", "Unlimited geometric", "Edwards-Eberhardt"}
FLEXIBLE = {"Negative binomial", "Brass", "Beta-binomial"}
#: The truth, the number of methods, those that hold, and those that are too high. The rest are too low.
VERDICTS = {
    "Cottontails": (135, 22, {"Mb", "Tanaka", "Marten", "Chao", "Jackknife"} | GEOMETRIC | FLEXIBLE, set()),
    "Taxicabs": (420, 12, {"Truncated Poisson", "Craig", "Chao"} | FLEXIBLE, {"Jackknife"} | GEOMETRIC),
    "Golf tees": (250, 22, {"Marten", "Unlimited geometric", "Beta-binomial"}, set()),
    "Golf tees, as two teams": (250, 5, set(), set()),
    "Darters": (1151, 7, {"Schnute", "DeLury"}, set()),
}


def rows(study):
    return {row.name: row for row in demos.against_the_truth(study=study).numbers.rows}


@pytest.mark.parametrize("study", VERDICTS)
def test_which_intervals_hold_and_which_way_the_others_miss(study):
    truth, methods, hold, high = VERDICTS[study]
    found = rows(study)
    assert len(found) == methods
    assert {name for name, row in found.items() if row.interval.covers(truth)} == hold
    assert {name for name, row in found.items() if row.interval.lower > truth} == high
    assert all(row.value < truth for row in found.values() if row.group == "animals alike")
    assert demos.against_the_truth(study=study, reveal=True).caption.endswith(
        f"out of {truth:,}. Intervals that hold the truth: {len(hold)} of {methods}. "
        f"Too low: {methods - len(hold) - len(high)}. Too high: {len(high)}."
    )


def test_only_the_beta_binomial_holds_in_all_three_studies_with_marks():
    studies = ("Cottontails", "Taxicabs", "Golf tees")
    common = set.intersection(*(set(rows(study)) for study in studies))
    assert len(common) == 12
    assert [
        name for name in common if all(rows(s)[name].interval.covers(VERDICTS[s][0]) for s in studies)
    ] == ["Beta-binomial"]


def test_the_figures_that_the_prose_quotes():
    rabbits, cabs, tees = map(rows, ("Cottontails", "Taxicabs", "Golf tees"))
    assert {name for name, row in rabbits.items() if np.isinf(row.interval.upper)} == {
        "Tanaka",
        "Marten",
    } | FLEXIBLE
    assert np.isinf(rabbits["Marten"].value)
    assert str(cabs["Jackknife"].interval) == "425 to 527"
    assert np.round(tees["Beta-binomial"].interval).tolist() == [209, 7741]
    assert sum(row.interval == (162, 162) for row in tees.values()) == 6
    assert removal.depletion_fit_test(**datasets.darters).p_value == pytest.approx(0.107, abs=5e-4)


@pytest.mark.parametrize("study", VERDICTS)
def test_nothing_gives_the_truth_away_until_it_is_asked_for(study):
    demo = demos.against_the_truth(study=study)

    def clues():
        [ax] = demo.draw_on(Figure()).axes
        crosses = any(line.get_marker() == "X" for line in ax.lines)
        return [crosses, any("truth" in text.get_text() for text in ax.texts), "out of" in demo.caption]

    assert not any(clues())
    demo.set(reveal=True)
    assert all(clues())
