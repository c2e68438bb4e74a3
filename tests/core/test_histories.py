import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from capteach import basics, datasets
from capteach.core.randomness import stream

TEXTS = ["0110", "1001", "0110", "0000", "1111"]
GRID = [[int(digit) for digit in text] for text in TEXTS]


@pytest.mark.parametrize(
    "form",
    [
        TEXTS,
        tuple(TEXTS),
        np.array(TEXTS),
        pd.Series(TEXTS),
        GRID,
        np.array(GRID),
        np.array(GRID, bool),
        np.asfortranarray(GRID, float),
        pd.DataFrame(GRID),
        pd.DataFrame(GRID).astype("Int64"),
        pd.DataFrame(GRID).astype(str),
        {"1001": 1, "0110": 2.0, "1111": 1, "0001": 0, "0000": 50},
        pd.DataFrame({"ch": TEXTS, "sex": list("mffmf")}),
        pd.DataFrame({"ch": ["0110", "1001", "1111"], "freq": [2, 1, 1]}),
        pd.DataFrame(GRID[1:]).assign(freq=[1, 2, 7, 1]),
    ],
)
def test_every_form_gives_the_same_histories(form):
    study = basics.histories(form)
    assert study.to_dict() == {"1111": 1, "1001": 1, "0110": 2}
    assert {study} == {basics.histories(TEXTS)}
    assert basics.histories(study) is study


@pytest.mark.parametrize("occasions", [1, 2, 8, 9, 70])
def test_summaries_match_a_tally_kept_day_by_day(occasions):
    grid = stream(occasions).random_sample((200, occasions)) < 0.2
    study, tagged = basics.histories(grid), set()
    for day in range(occasions):
        catch = set(np.flatnonzero(grid[:, day]))
        found = study.caught[day], study.recaptured[day], study.new[day], study.at_large[day]
        assert found == (len(catch), len(catch & tagged), len(catch - tagged), len(tagged))
        tagged |= catch
    assert (study.seen, study.occasions) == (len(tagged), occasions)
    assert study.frequencies.tolist() == [np.sum(grid.sum(axis=1) == k + 1) for k in range(occasions)]


def test_huge_counts_stay_as_counts():
    study = basics.histories({"1" * 1000: 10**9, "1" + "0" * 999: 10**9})
    assert study.patterns.shape == (2, 1000)
    assert study.caught.sum() == 1001 * 10**9


@pytest.mark.parametrize("nothing", [["000"], {"101": 0}, np.zeros((0, 3))])
def test_a_study_may_see_nothing(nothing):
    study = basics.histories(nothing)
    assert (study.seen, study.caught.tolist(), study.frequencies.tolist()) == (0, [0, 0, 0], [0, 0, 0])


def test_nothing_can_be_changed():
    grid = np.array(GRID)
    study = basics.histories(grid)
    grid[:] = 0
    assert study.caught.tolist() == [2, 3, 3, 2]
    for name in ("patterns", "counts", "caught", "recaptured", "new", "at_large", "frequencies"):
        with pytest.raises(ValueError, match="read-only"):
            getattr(study, name)[0] = 5
        with pytest.raises(AttributeError):
            setattr(study, name, 5)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (["011", "01"], "history 2 has 2"),
        ([[0, 1], [1]], "history 2 has 1"),
        (["01", " "], "History 2 is blank"),
        (["01", None], "History 2 is blank"),
        (["012"], "only 0s and 1s"),
        (["0 1"], "only 0s and 1s"),
        ([[1, None]], "occasion 2, is blank"),
        (np.array([[1, np.nan]]), "not a zero"),
        (np.ma.array([[1, 1]], mask=[[0, 1]]), "not a zero"),
        ([[1, 2]], "is 2, but it must be 0 or 1"),
        (pd.DataFrame({"tag": ["A7"], "day": [1]}), "column 'tag', is A7"),
        (pd.DataFrame({"a": [1, None]}, dtype="Int64"), "History 2, column 'a', is blank"),
        (pd.DataFrame({"ch": [110, 11]}), "leading zeros"),
        (pd.DataFrame({"ch": ["01"], "freq": [None]}), "freq is missing"),
        ({"01": -1}, "count of '01' is -1"),
        ({"01": 1.5}, "whole number"),
        ("0110", "must be a list"),
        (7, "must be a list"),
        ([], "no histories"),
        ([[]], "no occasions"),
        (np.ones((2, 2, 2)), "one study"),
    ],
)
def test_bad_histories_are_explained(given, message):
    with pytest.raises(ValueError, match=message):
        basics.histories(given)


def test_the_table_has_a_row_for_each_summary():
    assert (
        "<td>at_large</td><td>0</td><td>2</td><td>4</td><td>4</td>" in basics.histories(TEXTS)._repr_html_()
    )


def test_pandas_is_not_imported():
    script = (
        "import sys; from capteach import basics; basics.histories(['01']); print('pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_the_two_squirrel_tables_agree_with_the_published_totals():
    days, f = datasets.squirrels, datasets.squirrel_frequencies.frequencies
    assert sum(days.caught) == np.dot(f, range(1, 12)) == 223
    assert sum(days.caught) - sum(days.recaptured) == sum(f) == 72
