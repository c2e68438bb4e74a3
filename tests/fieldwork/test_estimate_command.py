import json
import re

import pytest

from capteach import fieldwork, removal
from capteach.cli import main


@pytest.fixture
def run(tmp_path, capsys):
    def command(text, *flags):
        (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        status = main(["estimate", str(tmp_path / "sheet.csv"), *map(str, flags)])
        return status, *capsys.readouterr()

    return command


def strict(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def test_json_keeps_to_its_contract(run):
    status, out, error = run("site,pass1,pass2\nMill,79,28\nWeir,5,9\nFord,x,2", "--json")
    mill, weir, ford = strict(out)["studies"]
    direct = removal.mle([79, 28])
    assert (mill["labels"], mill["design"], mill["seen"], mill["problem"], mill["checks"]) == (
        {"site": "Mill"},
        "removal",
        107,
        None,
        [],
    )
    assert mill["estimates"][0] == {
        "method": "removal.mle",
        "recommended": True,
        "value": 120,
        "se": direct.se,
        "lower": 110,
        "upper": 147,
        "notes": [],
    }
    assert (weir["estimates"][0]["value"], weir["estimates"][0]["upper"]) == (None, None)
    assert (ford["problem"], ford["estimates"]) == ("Row 4, column 'pass1': 'x' is not a number.", [])
    assert status == 1
    assert "sheet.csv: site Ford: Row 4" in error


def test_a_fault_of_the_file_names_it_and_the_flag_settles_it(run):
    status, out, error = run("M,C,R\n330,795,27")
    assert (status, out) == (1, "")
    assert "sheet.csv: What does column 'R' mean?" in error
    status, out, error = run("M,C,R\n330,795,27", "--column", "R=recaptured")
    assert (status, error) == (0, "")
    assert "estimated at 9,410" in " ".join(out.split())


def test_impossible_counts_name_their_row(run):
    assert "Row 2: " in run("marked,caught,recaptured\n10,20,15")[2]


def test_a_missing_file_is_named(capsys):
    assert main(["estimate", "nowhere.csv"]) == 1
    assert "nowhere.csv" in capsys.readouterr().err


def test_names_stay_text_and_the_page_needs_no_other_file(run, tmp_path):
    names = ["<script>alert(1)</script>", "=1+1", "$\\bad{$", "\x1b[31mred"]
    table = "site,<b>kind,pass1,pass2\n" + "".join(f"{name},<i>,9,3\n" for name in names) + "<u>,<i>,<s>,1"
    _, out, _ = run(table, "--report", tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert "site =1+1" in out
    assert "\x1b" not in out
    assert "site &lt;script&gt;alert(1)&lt;/script&gt;" in page
    assert not re.search("<(script|i|u|s|link)>|<b>kind|href=", page)
    assert re.findall(r'src="(.{15})', page) == ["data:image/png;"] * 4


def test_the_report_never_replaces_the_sheet(tmp_path, capsys):
    path = tmp_path / "sheet.html"
    path.write_text("pass1,pass2\n9,3")
    assert main(["estimate", str(path), "--report", str(path)]) == 1
    assert path.read_text() == "pass1,pass2\n9,3"


@pytest.mark.parametrize("name", fieldwork.SAMPLES)
def test_every_sample_gives_a_whole_report(name):
    report = fieldwork.estimate(fieldwork.sample(name), open=name.startswith("open"))
    assert report.problems == []
    assert report.to_html().count("<img") == len(strict(report.to_json())["studies"])
    assert report.to_frame().groupby("study").recommended.any().all()
