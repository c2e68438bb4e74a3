import itertools
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from capteach.classroom.game import BUDGET, TRIALS, expedition
from capteach.classroom.ponds import FAULTS, hidden_pond
from capteach.classroom.pooling import pool, simulated_class
from capteach.core.randomness import stream
from capteach.demos.field_game import FieldGame, field_game

BOTH = ["mark"] * 3 + ["recapture"] * 3 + ["pass"] * 2
CODES = {"wary fish": "tuesday", "practised crew": "BIO 204", "bait lovers": "b", "lost tags": "f"}


# Classes depend on these numbers. If one changes, mend the code and leave the test alone.
@pytest.mark.parametrize(
    ("code", "name", "populations", "fault", "catches", "recaptured", "trials"),
    [
        (
            "tuesday",
            "Crane Hill Pond",
            [864, 635],
            "wary fish",
            [[83, 53, 55, 60, 54, 50, 241, 195], [49, 52, 39, 48, 54, 51, 200, 92]],
            [34, 37],
            [(60, 60), (17, 10), (16, 4)],
        ),
        (
            "BIO 204",
            "Heron Abbey Pond",
            [797, 742],
            "practised crew",
            [[66, 65, 60, 75, 77, 56, 177, 152], [54, 45, 58, 33, 54, 35, 188, 175]],
            [49, 24],
            [(60, 60), (10, 11), (20, 32)],
        ),
        (
            "b",
            "Tern Moor Pond",
            [661, 626],
            "bait lovers",
            [[37, 50, 49, 61, 34, 37, 174, 131], [42, 39, 41, 53, 29, 44, 149, 110]],
            [24, 51],
            [(60, 60), (22, 41), (18, 19)],
        ),
        (
            "f",
            "Rook Vale Pond",
            [742, 702],
            "lost tags",
            [[62, 77, 51, 60, 55, 48, 239, 163], [82, 53, 52, 56, 64, 58, 231, 135]],
            [41, 28],
            [(60, 33), (12, 13), (23, 24)],
        ),
        (
            "étang",
            "Grebe Bridge Pond",
            [654, 727],
            "practised crew",
            [[51, 42, 44, 51, 55, 43, 192, 125], [67, 58, 39, 43, 51, 41, 236, 169]],
            [30, 33],
            [(60, 60), (17, 19), (18, 32)],
        ),
    ],
)
def test_a_code_and_a_name_give_the_same_game_for_good(
    code, name, populations, fault, catches, recaptured, trials
):
    rounds = [expedition(code, "Otters", round).after(*BOTH) for round in (1, 2)]
    assert [work.pond.name for work in rounds] == [name, name]
    assert [work.pond.population for work in rounds] == populations
    assert [work.pond.fault.name for work in rounds] == ["none", fault]
    assert [[haul.caught for haul in work.hauls] for work in rounds] == catches
    assert [work.counts["recaptured"] for work in rounds] == recaptured
    assert [expedition(code, "Équipe 7", 2).after(job).trial(job)[1:] for job in TRIALS] == trials


def test_spelling_and_the_order_of_surveys_bring_no_fresh_luck_but_another_group_has_its_own():
    work = expedition("tuesday", "otters").after(*BOTH)
    assert expedition(" TUESDAY", "\uff2ftters ").after(*BOTH).hauls == work.hauls
    assert expedition("tuesday", "otters").after(*BOTH[6:], *BOTH[:6]).counts == work.counts
    assert expedition("tuesday", "voles").after(*BOTH).hauls != work.hauls


@cache
def played(code):
    return pool(simulated_class(code, 20).encode(), code=code).rounds


def test_about_95_in_100_intervals_hold_in_round_1():
    rounds = [played(f"class {n}")[0] for n in range(25)]
    for method in ("marking", "removal"):
        held = [each.holds(round.truth) for round in rounds for each in round.by_method[method]]
        assert 0.92 <= np.mean(held) <= 0.985


def test_in_round_2_every_class_sees_its_fault_spoil_one_method():
    spoils = {
        "lost tags": ("marking", 1),
        "bait lovers": ("marking", -1),
        "wary fish": ("removal", -1),
        "practised crew": ("removal", 1),
    }
    rounds = [played(f"class {n}")[1] for n in range(25)]
    assert {round.fault for round in rounds} == set(FAULTS)
    for round in rounds:
        method, direction = spoils[round.fault.name]
        groups = round.by_method
        spoiled, [sound] = groups.pop(method), groups.values()
        gap = np.median([each.estimate for each in spoiled]) / np.median([each.estimate for each in sound])
        assert gap**direction > 1.25
        assert sum(each.holds(round.truth) for each in spoiled) <= 3
        assert sum(each.holds(round.truth) for each in sound) >= 7


@pytest.mark.parametrize(("fault", "code"), CODES.items())
def test_a_few_trials_point_to_the_fault_and_to_nothing_else(fault, code):
    signs = {
        "lost tags": [-1, 0, 0],
        "bait lovers": [0, 1, 0],
        "wary fish": [0, 0, -1],
        "practised crew": [0, 0, 1],
    }
    results = [expedition(code, "Otters", 2).after(*[job] * 4).trial(job) for job in TRIALS]
    assert [np.sign(b - a) * (abs(b - a) > size / 8) for size, a, b in results] == signs[fault]


def test_neither_method_is_always_the_better_buy():
    plans, wins = {"marking": ["mark"] * 6 + ["recapture"] * 6, "removal": ["pass"] * 4}, Counter()
    for code in range(30):
        widths = {
            method: expedition(code, "A").after(*jobs).estimates[method].interval().width
            for method, jobs in plans.items()
        }
        wins[min(widths, key=widths.get)] += 1
    assert min(wins[method] for method in plans) >= 8


def test_whatever_is_pressed_every_survey_begun_is_finished_within_the_budget():
    random = stream(1)
    for group in range(60):
        work = expedition("tuesday", group, 1 + group % 2)
        while allowed := [job for job in work.offered if not work.obstacle(job)]:
            work = work.after(allowed[random.randint(len(allowed))])
        assert 0 <= work.hours_left < BUDGET
        assert ("mark" in work.jobs) == ("recapture" in work.jobs)
        assert work.jobs.count("pass") != 1


@pytest.mark.parametrize(
    ("jobs", "reason"),
    [
        (["recapture"], "Mark some fish first"),
        (["mark", "recapture", "mark"], "marking is over"),
        (["mark"] * 12, "too few hours"),
        (["pass"] * 5, "not enough hours"),
        (["mark", "recapture", "pass", "pass", "recapture"], "survey is over"),
        (["tag trial"], "tag trial"),
    ],
)
def test_a_job_out_of_turn_is_refused(jobs, reason):
    with pytest.raises(ValueError, match=reason):
        expedition("tuesday", "Otters").after(*jobs)


def test_nothing_on_show_gives_the_pond_away(tmp_path):
    game = field_game("tuesday", "Otters", 2, folder=tmp_path).do(*BOTH)
    pond = hidden_pond("tuesday", 2)
    shown = " ".join(
        [
            repr(game),
            repr(game.work),
            game.line,
            repr(played("tuesday")),
            *map(type(tmp_path).read_text, tmp_path.iterdir()),
        ]
    )
    assert str(pond.population) not in shown
    assert "wary" not in shown
    start = expedition("tuesday", "Otters", 2)
    crowded = replace(start, pond=replace(pond, population=5000, fault=FAULTS[0]))
    assert FieldGame(crowded, None).picture() == FieldGame(start, None).picture()


def test_a_rerun_brings_the_work_back_and_two_copies_share_one_budget(tmp_path):
    first, second = (field_game("tuesday", name, folder=tmp_path) for name in ("Otters", " OTTERS"))
    first.do("pass", "pass", "pass")
    assert second.do("pass", "pass").work.jobs == ("pass",) * 4
    again = field_game("Tuesday", "Otters", folder=tmp_path)
    assert "Your saved work is back" in again.caption
    assert again.line == expedition("tuesday", "Otters").after(*["pass"] * 4).line("removal")
    assert not field_game("tuesday", "Otters", 2, folder=tmp_path).work.jobs
    assert "saved here for 'OTTERS'" in field_game("tuesday", "Oters", folder=tmp_path).warning


@pytest.mark.parametrize(
    "damage", ["", "[]", '{"format": 1, "jobs": ["recapture"]}', '{"format": 2, "jobs": []}']
)
def test_a_damaged_logbook_is_reported(tmp_path, damage):
    field_game("tuesday", "Otters", folder=tmp_path).do("mark")
    next(tmp_path.iterdir()).write_text(damage)
    assert "could not be read" in field_game("tuesday", "Otters", folder=tmp_path).warning


def test_work_that_cannot_be_saved_says_so_and_survives_a_rerun(tmp_path):
    (tmp_path / "file").touch()
    assert "cannot be saved" in field_game("tuesday", "Otters", folder=tmp_path / "file").do("mark").warning
    again = field_game("tuesday", "Otters", folder=tmp_path / "file")
    assert again.work.jobs == ("mark",)
    assert "cannot be saved" in again.warning


@pytest.mark.parametrize(
    ("code", "group"), [("tuesday", " "), ("", "Otters"), ("tuesday", "Total"), ("tuesday", "x" * 41)]
)
def test_no_hours_can_be_spent_without_a_code_and_a_usable_name(tmp_path, code, group):
    game = field_game(code, group, folder=tmp_path).do("mark")
    assert game.warning
    assert not game.work.jobs
    assert all(button.disabled for button in game.buttons.values())


def test_the_line_of_any_group_is_pooled_under_its_name():
    names = ["=1+1", 'The "A", team', "007", "NA", "$x^$", "水獭", "pass 1", "a;b|c", "-Voles-"]
    for name, (method, jobs) in itertools.product(names, {"marking": BOTH[2:4], "removal": BOTH[6:]}.items()):
        work = expedition("BIO 204", name, 2).after(*jobs)
        assert work.line(method)[0] not in "=-"
        [result] = pool(work.line(method).encode(), code="BIO 204").rounds[0].results
        assert (result.group, result.method, result.upper) == (name, method, work.estimates[method].upper)
