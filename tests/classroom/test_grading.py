import copy
import csv
import json
import re
import zipfile

import nbformat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capteach import classroom
from capteach.classroom import submissions
from capteach.cli import main
from capteach.exercises import open_sheet
from capteach.exercises.sheet import RECORD_TYPE
from tools import refresh

SHEET = "6.3-jolly-seber"
QUESTIONS = open_sheet(SHEET).names


def answered(student, solved=(), typed=None, writing=None):
    """Fill in the generated sheet as a student would, and run it in a kernel."""
    sheet, worked = (
        nbformat.read(refresh.ROOT / folder / f"{SHEET}.ipynb", as_version=4)
        for folder in ("exercises", "solutions")
    )
    for cell, solution in zip(sheet.cells, worked.cells, strict=True):
        label = cell.metadata.get("nbgrader", {}).get("grade_id", "")
        cell.source = cell.source.replace('student_id = ""', f"student_id = {student!r}")
        if label.endswith("-answer") and label.removesuffix("-answer") in solved:
            cell.source = solution.source
        cell.source = {**(typed or {}), "written-1": writing or cell.source}.get(label, cell.source)
    refresh.run(sheet)
    return json.loads(nbformat.writes(sheet))


@pytest.fixture(scope="module")
def work():
    slip = {"marks-answer": "marks = newts.recaptured + newts.missed", "samples-answer": "samples = 'ten'"}
    return {
        "right": answered("AB12", QUESTIONS, writing="The <script>survival</script>."),
        "slips": answered("cd34", ["survival", "zigzag"], slip),
        "partly": answered("=1+1", ["marks", "size"]),
        "nothing": answered("gh78"),
    }


def stored(notebook):
    outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
    return [output["data"][RECORD_TYPE] for output in outputs if RECORD_TYPE in output.get("data", {})]


def edited(notebook, **changes):
    notebook = copy.deepcopy(notebook)
    for record in stored(notebook):
        record.update(changes)
    return notebook


def handed_in(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    return folder


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("zipped", [False, True])
def test_a_class_is_graded_beside_its_broken_files(work, tmp_path, zipped, capsys):
    broken = {
        "corrupt.ipynb": (json.dumps(work["right"]).encode()[:-50], "corrupt"),
        "deep.ipynb": (b'{"cells":' + b"[" * 100_000, "corrupt"),
        "empty.ipynb": (b"", "empty"),
        "essay.pdf": (b"%PDF-1.4 \xff", "not a notebook"),
        "huge.ipynb": (b" " * (submissions.MOST_BYTES_EACH + 1), "larger than the limit"),
        "unrun.ipynb": ((refresh.ROOT / "exercises" / f"{SHEET}.ipynb").read_bytes(), "never run"),
        "blank.ipynb": (edited(work["right"], student=" "), "id is blank"),
        "twin1.ipynb": (edited(work["right"], student="ij90"), "shared with twin2.ipynb"),
        "twin2.ipynb": (edited(work["right"], student="IJ90 "), "shared with twin1.ipynb"),
        "stranger.ipynb": (edited(work["right"], student="zz99"), "not on the roster"),
        "future.ipynb": (edited(work["right"], format=2), "newer capteach"),
        "other.ipynb": (edited(work["right"], sheet="../../9.9"), "no such sheet"),
    }
    files = {f"{name}/sheet.ipynb": notebook for name, notebook in work.items()}
    files |= {name: content for name, (content, _) in broken.items()}
    files |= {"right/.ipynb_checkpoints/sheet.ipynb": work["right"], "__MACOSX/._a.ipynb": b"\0"}
    source, out = handed_in(tmp_path / "class", files), tmp_path / "marks"
    if zipped:
        with zipfile.ZipFile(source := tmp_path / "class.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name in files:
                archive.write(tmp_path / "class" / name, name)
    (tmp_path / "roster.csv").write_text("Name,ID number\nA,ab12\nC,CD34\nE,=1+1\nG,gh78\nI,ij90\nK,kl11\n")

    assert main(["grade", str(source), "--out", str(out), "--roster", str(tmp_path / "roster.csv")]) == 1
    rows = {row["file"].removesuffix("/sheet.ipynb"): row for row in rows_of(out / "grades.csv")}
    assert list(rows["right"]) == ["file", "student", "sheet", "score", "out_of", "problem", *QUESTIONS]
    assert rows.keys() == work.keys() | broken.keys()
    assert [
        (rows[name]["student"], rows[name]["score"], rows[name]["out_of"], rows[name]["problem"])
        for name in work
    ] == [
        ("ab12", "7", "7", ""),
        ("cd34", "2", "7", ""),
        ("'=1+1", "2", "7", ""),
        ("gh78", "0", "7", ""),
    ]
    assert [rows["partly"][name] for name in QUESTIONS] == list("1100000")
    errors = capsys.readouterr().err
    for name, (_, cause) in broken.items():
        assert (rows[name]["score"], rows[name]["marks"]) == ("", "")
        assert cause in rows[name]["problem"]
        assert name in errors

    summary, written = ((out / name).read_text(encoding="utf-8") for name in ("summary.html", "written.html"))
    slip = "counts only the marks that we know were alive"
    assert slip in summary
    assert slip in (out / "feedback" / f"{SHEET}_cd34.html").read_text(encoding="utf-8")
    assert "kl11" in summary
    assert "The &lt;script&gt;survival" in written
    assert "seabird colony" in written
    assert "twin2" not in (out / "feedback/not-graded_twin1.ipynb.html").read_text(encoding="utf-8")
    assert len(list((out / "feedback").iterdir())) == len(rows)


def graded(tmp_path, notebook):
    [grade] = classroom.grade(handed_in(tmp_path, {"a.ipynb": notebook}))
    return grade


def test_no_stored_verdict_is_trusted_and_no_code_is_run(work, tmp_path):
    forged = json.dumps(edited(work["nothing"], status="right", score=7)).replace("Not tried yet.", "Right.")
    notebook = json.loads(forged)
    notebook["cells"][1]["source"] = f"open({str(tmp_path / 'ran')!r}, 'w')"
    assert graded(tmp_path, notebook).score == 0
    assert not (tmp_path / "ran").exists()
    copied = graded(tmp_path, edited(work["right"], student="someone else"))
    assert [copied.verdicts[name].status for name in ("marks", "fourth", "survival")] == ["wrong"] * 3


def test_duplicated_deleted_and_reordered_cells_do_no_harm(work, tmp_path):
    cells, stale = work["right"]["cells"], edited(work["nothing"], student="ab12")["cells"]
    before_the_id = edited(work["nothing"], student="")["cells"]
    for shuffled in (
        cells * 2,
        cells[::-1],
        [*cells, *stale],
        [*before_the_id, *cells],
        [c for c in cells if c.get("outputs")],
    ):
        assert graded(tmp_path, {"cells": shuffled}).score == 7
    without_one = graded(
        tmp_path, {"cells": [cell for cell in cells if 'check("size"' not in "".join(cell["source"])]}
    )
    assert (without_one.score, without_one.out_of, without_one.verdicts["size"].status) == (6, 7, "not tried")
    assert "more than one id" in graded(tmp_path, {"cells": cells + work["slips"]["cells"]}).problem


def test_a_written_answer_is_found_in_a_cell_of_its_own(work, tmp_path):
    cells = [{**cell, "metadata": {}} for cell in work["nothing"]["cells"]]
    assert graded(tmp_path, {"cells": cells}).written == {"written-1": ""}
    cells.append({"cell_type": "markdown", "source": ["Survival, ", "because..."]})
    assert graded(tmp_path, {"cells": cells}).written == {"written-1": "Survival, because..."}


def test_nothing_is_written_outside_the_output(work, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("../../escape.ipynb", json.dumps(edited(work["right"], student="../../up")))
        archive.writestr("/root.ipynb", "{")
    main(["grade", str(tmp_path / "a.zip"), "--out", str(tmp_path / "deep/out")])
    made = {path.parent.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*") if path.is_file()}
    assert made == {".", "deep/out", "deep/out/feedback"}
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.zip", "deep"]


def test_grading_again_keeps_marks_added_by_hand(work, tmp_path):
    command = ["grade", str(handed_in(tmp_path, {"a.ipynb": work["right"]})), "--out", str(tmp_path / "out")]
    assert main(command) == 0
    (tmp_path / "out/grades.csv").write_text("mine")
    assert main(command) == 0
    assert (tmp_path / "out/grades-earlier-1.csv").read_text() == "mine"
    assert len(rows_of(tmp_path / "out/grades.csv")) == 1


MOODLE = """Identifier,Full name,ID number,Status,Grade,Maximum Grade,Last modified (grade)
Participant 11,A,,Submitted,,14.00,-
Participant 12,=C,,Submitted,,14.00,-
Participant 13,E,,Submitted,5.00,14.00,-
"""
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),Sheet 6.3 (8),Current Score
    Points Possible,,,,,5.00,70.00,(read only)
"A, a",11,,,S,4,,80
"C, c",12,,,S,3,,60
"E, e",13,,,S,2,5.00,40
"""
GENERAL = (
    "First name;ID number;Email address;Assignment: Sheet (Real);Course total "
    "(Real)\nA;AB12;;-;-\nC;;cd34@example.org;-;-\nE;x;;5.00;5\n"
)


@pytest.mark.parametrize(
    ("book", "names", "flags", "column", "expected"),
    [
        (
            MOODLE,
            "A_11_assignsubmission_file_/a.ipynb C_12_assignsubmission_file_c.ipynb "
            "E_13_assignsubmission_file/e.ipynb",
            [],
            4,
            ["14", "4", "5.00"],
        ),
        (
            CANVAS,
            "aa_11_901_6.3.ipynb cc_LATE_12_902_6.3.ipynb ee_13_903_6.3.ipynb",
            ["--into", "6.3"],
            6,
            ["70.00", "70", "20", "5.00"],
        ),
        (GENERAL, "a.ipynb c.ipynb e.ipynb", [], 3, ["7", "2", "5.00"]),
    ],
    ids=["moodle worksheet", "canvas", "moodle export"],
)
def test_a_copy_of_the_gradebook_is_filled(work, tmp_path, book, names, flags, column, expected):
    source = handed_in(
        tmp_path / "in", dict(zip(names.split(), [work["right"], work["slips"], b"{"], strict=True))
    )
    (tmp_path / "book.csv").write_text(book, encoding="utf-8-sig")
    main(["grade", str(source), "--out", str(tmp_path), "--gradebook", str(tmp_path / "book.csv"), *flags])
    separator = ";" if ";" in book else ","
    before = list(csv.reader(book.replace("=C", "'=C").splitlines(), delimiter=separator))
    after = list(
        csv.reader((tmp_path / "gradebook-filled.csv").read_text().splitlines(), delimiter=separator)
    )
    assert [row.pop(column) for row in after][1:] == expected
    assert after == [row[:column] + row[column + 1 :] for row in before]
    assert (tmp_path / "book.csv").read_text(encoding="utf-8-sig") == book


def test_a_doubtful_entry_is_left_out_of_the_gradebook(work, tmp_path):
    (tmp_path / "book.csv").write_text(CANVAS.replace("12,,", "12,ab12,"))
    with pytest.raises(ValueError, match=r"--into.*'Quiz \(7\)', 'Sheet 6.3 \(8\)'"):
        classroom.Gradebook(tmp_path / "book.csv")
    grades = classroom.grade(
        handed_in(tmp_path / "in", {"aa_11_9_a.ipynb": work["right"], "c.ipynb": work["slips"]})
    )
    text, troubles = classroom.Gradebook(tmp_path / "book.csv", "6.3").filled(grades)
    assert "belongs to another student" in troubles[0]
    assert "no student matches" in troubles[1]
    assert not re.search('"(70|20)"', text)


anything = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers(-(10**400), 10**400)
    | st.text(max_size=5)
    | st.sampled_from(["inf", "problem"]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["problem", "cells", "data"]), inner)
    ),
    max_leaves=5,
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    anything,
    st.sampled_from(
        ["answer", "answer", "student", "question", "sheet", "format", "source", "outputs", "metadata"]
    ),
)
def test_a_damaged_notebook_is_graded_or_listed(work, tmp_path_factory, junk, place):
    notebook = edited(work["nothing"], **{place: junk})
    notebook["cells"] = [{**cell, place: junk} for cell in notebook["cells"]] + [junk]
    folder = tmp_path_factory.mktemp("damaged")
    grade = graded(folder, notebook)
    assert (grade.score is None) == bool(grade.problem)
    assert grade.problem or grade.score <= 1  # a whole number may hit the question whose answer is one
    classroom.write_marks([grade], folder / "out")
