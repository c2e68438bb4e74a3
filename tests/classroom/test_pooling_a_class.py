import io
import math

import openpyxl
import pytest
from PIL import Image

from capteach import removal, single
from capteach.classroom.pool_pictures import as_png, pool_figure
from capteach.classroom.pooling import pool, simulated_class
from capteach.cli import main
from capteach.demos.projector import bean_jar, projector

HEAD = "group,round,estimate,lower,upper\n"
SHEET = HEAD + "Otters,1,850,700,1100\nVoles,1,600,500,700\nOtters,2,350,330,380\n"
LINES = ["Otters,1,850,700,1100,marking", "Voles,1,600,500,unbounded,removal"]


def results(text, **options):
    pooled = pool(text.encode() if isinstance(text, str) else text, **({"code": "tuesday"} | options))
    return [
        (each.group, each.estimate, each.lower, each.upper)
        for round in pooled.rounds
        for each in round.results
    ], pooled


def workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "sheet",
    [
        "\n".join(LINES),
        HEAD + "\n".join(LINES),
        HEAD + "\n".join(f'"{line}",,,,' for line in LINES),
        "\n".join(f'"{line}"' for line in [HEAD.strip(), *LINES]),
        "Timestamp,Paste your line here\n" + "\n".join(f'2025/03/04 10:01:02,"{line}"' for line in LINES),
        "Timestamp,Name,Team name,Your estimate,Lower 95% CI,Upper limit\n3/4/2025 "
        '10:01,Al,Otters,850,700,"1,100"\n3/4/2025 10:02,Bo,Voles,600,500,∞',
        "Our class\n\nGroup;Round;Estimate;Low;High\nOtters;Round "
        "1;850,0;700;1.100\nVoles;;600;500;Inf".encode("utf-16"),
        workbook([[line] for line in LINES]),
        workbook([line.split(",") for line in LINES]),
        workbook([HEAD.strip().split(","), ["Otters", 1, 850, 700, 1100.0, "marking"], [LINES[1]]]),
    ],
    ids=range(10),
)
def test_the_ways_that_a_class_fills_a_sheet(sheet):
    found, pooled = results(sheet)
    assert found == [("Otters", 850, 700, 1100), ("Voles", 600, 500, math.inf)]
    assert not pooled.problems


def test_a_method_is_read_without_a_heading():
    assert [*results(HEAD + "\n".join(LINES))[1].rounds[0].by_method] == ["marking", "removal"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Bad,1,lots,1,2", "not a number"),
        ("Bad,1,500,400,", "write unbounded"),
        ("Bad,1,500,600,400", "above the upper"),
        ("Bad,1,400,500,600", "outside its own"),
        ("Bad,3,500,400,600", "only rounds 1 and 2"),
        ("Bad,1,500,5,400,600", "more cells"),
        ('"Bad,1,500,400,600', "quotation mark"),
        ("Bad", "no estimate"),
    ],
)
def test_a_bad_row_is_named_and_spoils_only_itself(row, cause):
    found, pooled = results(f"{HEAD}{LINES[0]}\n{row}\n{LINES[1]}\n")
    assert [name for name, *_ in found] == ["Otters", "Voles"]
    [problem] = pooled.problems
    assert problem.startswith("Row 3")
    assert cause in problem


def test_a_second_hand_in_replaces_the_first_of_its_round():
    found, pooled = results(SHEET + " OTTERS,1,900,800,1000\n")
    assert [estimate for _, estimate, *_ in found] == [900, 600, 350]
    assert "row 5 replaces row 2" in pooled.notes[0]


MARKS, PASSES = single.chapman(60, 50, 8), removal.mle([90, 60, 45])


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        ("team,marked,caught,recaptured\n1,60,50,8\n2,5,50,8", [MARKS]),
        ("Timestamp,group,n1,n2,m2\n3/4/2025,A,60,50,8\n3/4/2025,B,,50,8", [MARKS]),
        ("group,pass1,pass2,pass3,pass4\nA,90,60,45,\nB,0,0,0,", [PASSES]),
        ("group,pass,catch\nA,1,90\nA,2,60\nA,3,45\nB,1,x\nB,2,3", [PASSES]),
        (
            "group,marked,caught,recaptured,pass1,pass2,pass3\nA,60,50,8,,,\nB,,,,90,60,45\nC,,,,90,,",
            [MARKS, PASSES],
        ),
    ],
)
def test_counts_from_a_jar(sheet, expected):
    found, pooled = results(sheet, code=None, truth=400)
    assert [tuple(numbers) for _, *numbers in found] == [
        (each.value, each.lower, each.upper) for each in expected
    ]
    assert len(pooled.problems) == 1


def test_estimates_without_intervals_are_drawn_but_not_counted_as_misses():
    [jar] = pool("group,estimate,lower,upper\n水,380,,\nB,410,300,500".encode(), truth=400).rounds
    assert "1 of 1 intervals hold it (100%). 1 gave no interval." in jar.summary(reveal=True)[1]
    assert as_png(pool_figure([jar], reveal=True))


def test_a_hidden_picture_owes_nothing_to_the_truth():
    small, large = (pool(SHEET.encode(), truth=truth).rounds for truth in (400, 90_000))
    assert as_png(pool_figure(small)) == as_png(pool_figure(large))


def test_a_hundred_names_do_not_overlap_or_leave_the_picture():
    rows = "".join(f"$x^$ the long name of group {n},1,{500 + n},400,inf\n" for n in range(100))
    figure = pool_figure(results(HEAD + rows)[1].rounds, reveal=True)
    as_png(figure)
    boxes = [text.get_window_extent() for ax in figure.axes for text in ax.texts if "$x^$" in text.get_text()]
    assert len(boxes) == 100
    assert all(box.count_overlaps(boxes) == 1 and box.x0 >= 0 for box in boxes)


@pytest.fixture
def sheet(tmp_path):
    (tmp_path / "class.csv").write_text(SHEET)
    return tmp_path / "class.csv"


def test_the_command_prints_the_truth_the_count_and_the_picture(sheet, capsys):
    assert main(["pool", str(sheet), "--code", "Tuesday"]) == 0
    printed, picture = capsys.readouterr().out, sheet.with_name("class-pooled.png")
    for part in (
        "The truth is 864. 1 of 2 intervals hold it",
        "The truth is 635. 0 of 1",
        "dodge",
        str(picture),
    ):
        assert part in printed
    assert Image.open(picture).format == "PNG"
    assert main(["pool", str(sheet), "--code", "Tuesday", "--round", "2", "--hide"]) == 0
    printed = capsys.readouterr().out
    assert not [word for word in ("635", "truth is", "dodge", "round 1") if word in printed]
    assert len(list(sheet.parent.iterdir())) == 2


def test_the_command_overwrites_no_other_file(sheet, capsys):
    photo = sheet.with_name("class-pooled.png")
    Image.new("RGB", (2, 2)).save(photo)
    before = photo.read_bytes()
    assert main(["pool", str(sheet), "--truth", "800", "--out", str(photo)]) == 1
    assert main(["pool", str(sheet), "--truth", "800"]) == 0
    assert "class-pooled-2.png" in capsys.readouterr().out
    assert photo.read_bytes() == before
    disguised = sheet.rename(sheet.with_suffix(".png"))
    assert main(["pool", str(disguised), "--truth", "800", "--out", str(disguised)]) == 1
    assert disguised.read_text() == SHEET


@pytest.mark.parametrize(
    ("text", "flags", "message", "drawn"),
    [
        (SHEET + "Bad,1,x,1,2", ["--code=a"], "class.csv: Row 5", True),
        (HEAD + "Otters,1,5,4,6", ["--code=a", "--round=2"], "no results for round 2", False),
        (HEAD, ["--code=a"], "no data", False),
        ("", ["--code=a"], "empty", False),
        ("a,b\n1,2", ["--code=a"], "Use group, round", False),
        (SHEET, ["--code= "], "blank", False),
        (SHEET, ["--code=a", "--round=3"], "only rounds 1 and 2", False),
        (SHEET, ["--truth=0"], "must be from 1", False),
    ],
)
def test_trouble_is_explained_with_status_1(sheet, capsys, text, flags, message, drawn):
    sheet.write_text(text)
    assert main(["pool", str(sheet), *flags]) == 1
    assert message in capsys.readouterr().err
    assert sheet.with_name("class-pooled.png").exists() == drawn


def test_the_projector_never_judges_a_real_sheet_by_the_simulated_pond():
    board = projector()
    board.paste.value = simulated_class("tuesday", 2)
    assert "Fill in the class code" in board.caption


def test_the_jar_is_revealed_by_typing_its_count(sheet):
    board = bean_jar(sheet)
    assert "truth" not in board.caption
    board.beans.value = "1,000"
    assert "The truth is 1,000. 1 of 2" in board.caption
    board.beans.value = "many"
    assert "whole number" in board.problems[0]
