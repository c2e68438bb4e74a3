import numpy as np
import pytest

from capteach import single, textbook
from capteach.textbook.comparison import Comparison
from capteach.textbook.verdicts import Result


def judged(text, ours, rounded=None, symbols=None, **about):
    entry = textbook.Printed("x", "pollock", "Page 1", "<b>A number</b>", text, **about)
    return Result(
        entry, np.asarray(ours, float), None if rounded is None else np.asarray(rounded), symbols or {}
    )


@pytest.mark.parametrize(
    ("text", "ours", "more", "verdict"),
    [
        ("122", 122.4, {}, "agrees"),
        ("63", 62.5, {}, "agrees"),
        ("9716", 9716.7, {}, "rounding"),
        ("0.3", 0.32, {}, "agrees"),
        ("0.300", 0.32, {}, "differs"),
        ("2.6", 2.72, {}, "differs"),
        ("2.6", 2.72, {"rounded": 2.646}, "rounding"),
        ("233", 223.8, {"rounded": 222.0}, "differs"),
        ("294", 292, {"nearest": 5}, "rounding"),
        ("294", 280, {"nearest": 5}, "differs"),
        ("61,1", 6114, {}, "differs"),
        ("5", np.nan, {}, "differs"),
        ("2", 1.2, {"claim": "below"}, "agrees"),
        ("2", 2.1, {"claim": "below"}, "differs"),
        ("0.1 0.25", 0.11, {"claim": "between"}, "agrees"),
        ("0.1 0.25", 0.3, {"claim": "between"}, "differs"),
        ("a*a-b", 7, {"symbols": {"a": 3, "b": 2}}, "agrees"),
        ("a*a+b", 7, {"symbols": {"a": 3, "b": 2}}, "differs"),
    ],
)
def test_the_verdict_follows_from_the_two_numbers(text, ours, more, verdict):
    result = judged(text, ours, **more)
    assert result.verdict == verdict
    assert repr(Comparison([result])).endswith(verdict)


def test_a_table_takes_its_worst_cell_and_skips_blanks():
    result = judged("1.0 -\n2.0 3.0", [[1, 9], [2.08, 4]], rows=("a", "b"), columns=("c", "d"))
    assert result.tally == {"agrees": 1, "rounding": 1, "differs": 1}
    assert result.verdict == "differs"
    assert "b, d: printed 3.0, recomputed 4.0" in repr(Comparison([result]).differences())
    assert "<b>" not in Comparison([result])._repr_html_()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"carp-chapman-estimat": 1}, "Did you mean 'carp-chapman-estimate'"),
        ({"carp-chapman-estimate": [1, 2]}, "shape"),
        ({"carp-chapman-estimate": single.chapman(330, 795, 27)}, r"\.value"),
    ],
)
def test_bad_input_is_refused(given, cause):
    with pytest.raises(ValueError, match=cause):
        textbook.compare(given)
