import pickle

import numpy as np
import pytest

from capteach import datasets, single
from capteach.core.results import Estimate


def test_a_result_cannot_be_changed_even_through_its_inputs():
    recaptured = np.array([27.0, 30.0])
    result = single.chapman(330, 795, recaptured)
    recaptured[0] = 1
    assert result.interval().lower[0] == 6856
    with pytest.raises(AttributeError):
        result.value = 1
    with pytest.raises(ValueError, match="read-only"):
        result.value[0] = 1


def test_one_study_gives_plain_python_numbers():
    carp = single.chapman(**datasets.carp)
    assert [type(x) for x in (carp.value, carp.se, carp.seen, carp.lower)] == [float, float, int, float]
    assert (carp.seen, carp.notes, carp.lower, carp.upper) == (1098, (), 6856, 14483)


def test_a_result_survives_pickling():
    assert pickle.loads(pickle.dumps(single.chapman(**datasets.carp))).interval() == (6856, 14483)


def test_only_the_default_interval_is_raised_to_the_number_seen():
    result = Estimate("Guess", value=50, variance=400, seen=40)
    assert result.interval().lower == 40
    assert result.interval(method="wald").lower == pytest.approx(50 - 1.959964 * 20)


def test_an_unknown_interval_lists_the_known_ones():
    with pytest.raises(ValueError, match=r"no 'normal' interval.*exact.*wald"):
        single.chapman(**datasets.carp).interval(method="normal")


def test_notes_reach_both_printed_forms_and_stay_text():
    result = Estimate("<b>", value=5, variance=1, notes=("<script>",))
    assert "<script>" in repr(result)
    assert "<script>" not in result._repr_html_()
    assert "&lt;script&gt;" in result._repr_html_()


def test_a_table_has_a_row_per_study():
    table = single.chapman(330, 795, [27, 0]).to_frame()
    assert table.upper.tolist() == [14483, np.inf]


def test_every_data_set_is_cited_and_read_only():
    found = [value for value in vars(datasets).values() if isinstance(value, datasets.Dataset)]
    assert len(found) >= 5
    for data in found:
        assert data.citation in repr(data)
        assert len(data.citation) > 40
    with pytest.raises(AttributeError, match="cannot be changed"):
        datasets.carp.marked = 1
    with pytest.raises(AttributeError, match=r"Choose from.*recaptured"):
        _ = datasets.carp.recaptures
