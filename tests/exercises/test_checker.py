import json

import numpy as np
import pytest

from capteach import single
from capteach.exercises import open_sheet


@pytest.fixture
def sheet():
    return open_sheet("3.1-estimators", "s123")


@pytest.mark.parametrize("student", ["", *range(40)])
def test_petersens_value_is_named_when_chapmans_was_asked_for(student):
    sheet = open_sheet("3.1-estimators", student)
    newts = sheet.data("chapman")
    for value in (single.petersen(**newts).value, round(single.petersen(**newts).value)):
        assert "plain Petersen value" in sheet.check("chapman", value).message
    assert sheet.check("chapman", round(single.chapman(**newts).value))


def test_an_id_fixes_the_numbers_whatever_its_case_or_spacing():
    def numbers(student):
        return dict(open_sheet("3.1-estimators", student).data("chapman"))

    assert numbers(" AB12 ") == numbers("ab12") != numbers("ab13")
    assert numbers(12) == numbers("12")


@pytest.mark.parametrize("blank", [..., None, "", "..."])
def test_a_blank_is_not_tried(sheet, blank):
    assert {sheet.check(name, blank).status for name in sheet.names} == {"not tried"}


@pytest.mark.parametrize(
    ("question", "answer", "advice"),
    [
        ("chapman", "900", "without quotation marks"),
        ("chapman", (1, 234), "without commas"),
        ("chapman", single.chapman(9, 9, 3), ".value"),
        ("chapman", [1, 2], "one number"),
        ("chapman", np.inf, "Go through the steps"),
        ("chapman", np.nan, "Go through the steps"),
        ("chapman", 10**400, "too large"),
        ("bailey", 12, "no brackets"),
        ("bailey", lambda a, b, c: None, "return line"),
        ("bailey", lambda a, b, c: a / 0, "ZeroDivisionError"),
        ("bailey", lambda a, b, c: 7, "your function gives 7"),
        ("no-recaptures", 3, "'lower limit'"),
    ],
)
def test_an_answer_of_the_wrong_kind_gets_advice_and_a_strict_json_record(sheet, question, answer, advice):
    feedback = sheet.check(question, answer)
    assert (feedback.status, advice in feedback.message) == ("wrong", True)
    stored = json.loads(json.dumps(feedback.record, allow_nan=False))
    assert sheet.question(question).judge(stored["answer"]).status == "wrong"


def test_a_pair_may_come_in_any_container_and_half_right_is_said():
    sheet = open_sheet("3.2-intervals")
    lower, upper = sheet.question("exact").answer
    assert all(sheet.check("exact", kind([lower, upper])) for kind in (list, tuple, np.array))
    assert "Number 1 is right" in sheet.check("exact", (lower, 1)).message
    assert "Give 2 numbers" in sheet.check("exact", [[1, 2], [3]][:1]).message


def test_words_are_matched_loosely(sheet):
    assert sheet.check("no-recaptures", " Lower-Limit. ")


def test_hints_come_one_at_a_time(sheet):
    assert [repr(sheet.hint("chapman"))[:12] for _ in range(3)] == [
        "Hint 1 of 2.",
        "Hint 2 of 2.",
        "Hint 1 of 2.",
    ]


def test_an_id_stays_text():
    assert "<img" not in open_sheet("3.1-estimators", "<img src=x>")._repr_html_()


def test_checks_raise_under_nbgrader_only(sheet, monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    assert sheet.check("no-recaptures", "lower limit")
    with pytest.raises(AssertionError, match="Not tried yet"):
        sheet.check("chapman", ...)


def test_unknown_names_list_the_known_ones(sheet):
    with pytest.raises(ValueError, match="Choose from: chapman"):
        sheet.check("chapmann", 1)
    with pytest.raises(ValueError, match=r"Choose from: 1\.1-the-idea"):
        open_sheet("9.9")
