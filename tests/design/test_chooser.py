import itertools
import pkgutil
import re
import subprocess
import sys

import pytest

from capteach.design import METHODS, methods_for
from capteach.design.chooser import ANSWERS

EVERY_STUDY = list(itertools.product(*ANSWERS.values()))


def calls(*answers):
    return [method.call for method in methods_for(*answers).methods]


def test_every_call_resolves_and_every_lesson_exists(root):
    missing = [method.path for method in METHODS if not (root / "course" / method.path).exists()]
    for method in METHODS:
        try:
            assert callable(pkgutil.resolve_name(f"capteach.{method.call}"))
        except (ImportError, AttributeError):
            missing.append(method.call)
    assert sorted(set(missing)) == []


def test_every_lesson_that_teaches_a_method_is_on_the_map(root):
    lessons = {path.stem for path in (root / "course").glob("[1-6]-*/*.ipynb")}
    assert lessons - {method.lesson for method in METHODS} == {"2.1-a-map-of-methods"}


def test_every_study_gets_methods_and_every_worry_a_reply():
    for *study, worry in EVERY_STUDY:
        advice = methods_for(*study, worry)
        assert advice.methods
        assert len(advice.notes) == len(methods_for(*study).notes) + (worry != "nothing")
        assert all(design.reason in " ".join(repr(advice).split()) for design in advice.by_design)


def test_every_method_but_the_general_tools_can_be_reached():
    reached = {method for study in EVERY_STUDY for method in methods_for(*study).methods}
    assert {method.design.name for method in set(METHODS) - reached} == {"Any study"}


@pytest.mark.parametrize(
    ("answers", "first"),
    [
        (("marks", "two"), "single.chapman"),
        (("marks", "three or more"), "multiple.darroch"),
        (("marks", "three or more", "open"), "open_population.jolly_seber"),
        (("marks", "three or more", "closed", "unequal catchability"), "multiple.chao"),
        (("marks", "two", "closed", "lost marks"), "single.two_identical_tags"),
        (("marks", "two", "closed", "unequal catchability"), "single.chapman"),
        (("removals", "one"), "removal.one_catch"),
        (("removals", "two"), "removal.two_catch"),
        (("removals", "three or more"), "removal.mle"),
        (("lists", "three or more"), "multiple.log_linear"),
        (("ages", "one", "open"), "open_population.chapman_robson"),
    ],
)
def test_the_standard_designs_get_their_standard_methods(answers, first):
    assert calls(*answers)[0] == first


def test_no_method_is_offered_where_its_main_assumption_is_denied():
    assert calls("removals", "three or more", "closed", "uneven effort") == [
        "removal.leslie",
        "removal.delury",
    ]
    for worry in ANSWERS["worry"]:
        closed, changing = (
            set(calls("marks", "three or more", state, worry)) for state in ("closed", "open")
        )
        assert not closed & changing


@pytest.mark.parametrize("record", ["marks", "lists"])
def test_one_sample_is_told_first_that_it_gives_no_estimate(record):
    for state, worry in itertools.product(ANSWERS["population"], ANSWERS["worry"]):
        assert "gives no estimate" in methods_for(record, "one", state, worry).notes[0]


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        (("tags", "two"), "record is 'tags'. Choose from: marks"),
        (("marks", 2), "samples is 2. Choose from: two"),
    ],
)
def test_an_unknown_answer_is_met_with_the_known_ones(answers, message):
    with pytest.raises(ValueError, match=message):
        methods_for(*answers)


@pytest.mark.parametrize("folder", ["course", "course/2-literature", "exercises"])
def test_links_work_from_any_folder_of_the_course(root, monkeypatch, folder):
    monkeypatch.chdir(root / folder)
    links = re.findall('href="(.*?)"', methods_for("marks", "two")._repr_html_())
    assert len(links) == 5
    assert all((root / folder / link).exists() for link in links)


def test_links_stored_by_a_refresh_from_the_root_are_those_of_a_lesson(root, monkeypatch):
    monkeypatch.chdir(root)
    assert 'href="../3-single-marking/3.1-estimators.ipynb"' in methods_for("marks", "two")._repr_html_()


def test_the_chooser_loads_no_plotting_library():
    script = "import sys, capteach.design.chooser; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
