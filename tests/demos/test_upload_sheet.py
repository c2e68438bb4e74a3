import base64
import datetime
import io
import re

import pytest
from PIL import Image

from capteach import demos, fieldwork
from capteach.sheet_flags import parse_flags

VOLES = b"night,caught,recaptured,R\n1,20,0,20\n2,25,5,20\n3,22,9,13"
PASSES = b"site,pass1,pass2\nMill,79,28"


def upload(form, content, name="mine.csv"):
    when = datetime.datetime(2024, 5, 1, tzinfo=datetime.UTC)
    file = {"name": name, "type": "", "size": len(content), "content": memoryview(content)}
    form.upload.value = ({**file, "last_modified": when},)
    return form


def download(form):
    name, content = re.search(r'download="([^"]*)" href="data:[^,]*,([^"]*)"', form.page.value).groups()
    return name, base64.b64decode(content).decode()


@pytest.fixture
def form():
    return demos.upload_sheet("catch-effort.csv")


def test_a_notebook_gets_the_widget_a_still_and_the_numbers():
    bundle, _ = demos.upload_sheet()._repr_mimebundle_()
    assert set(bundle) == {"application/vnd.jupyter.widget-view+json", "image/png", "text/plain"}
    assert bundle["text/plain"].endswith("Chao, 135 (95% interval 125 to 159).")
    assert Image.open(io.BytesIO(base64.b64decode(bundle["image/png"]))).height > 400


def test_a_question_is_answered_with_a_flag(form):
    upload(form, VOLES)
    assert "--column R=" in form.status.value
    assert (form.report, form.page.value) == (None, "")
    assert form._repr_mimebundle_()[0]["text/plain"] == form.caption
    form.flags.value = "--column R=new"
    assert form.report.studies[0].results["multiple.schnabel"].value == pytest.approx(1380 / 14)


def test_flags_outlast_a_corrected_file_but_never_reach_another_sheet(form):
    upload(form, VOLES).flags.value = "--column R=new"
    upload(form, VOLES.replace(b"22,9,13", b"23,9,14"))
    assert form.report.studies[0].study.counts["caught"] == [20, 25, 23]
    upload(form, VOLES, "other.csv")
    assert (form.flags.value, form.report) == ("", None)
    form.flags.value = "--occasions 3"
    form.sheet.value = "catch-effort.csv"
    assert (form.flags.value, form.report.name) == ("", "catch-effort.csv")


def test_an_upload_named_like_a_sample_is_kept_apart_from_it(form):
    upload(form, PASSES, "catch-effort.csv")
    own = form.sheet.value
    form.sheet.value = "catch-effort.csv"
    assert form.report.reading.layout == "catch-effort"
    form.sheet.value = own
    assert form.report.reading.layout == "removal"


def test_the_damselflies_are_warned_of_and_can_be_analysed_as_open():
    form = demos.upload_sheet("open-tags.csv")
    assert "may not be closed" in form.page.value
    form.open.value = True
    assert "Jolly-Seber" in form.caption
    form.open.value, form.flags.value = False, "--open"
    assert "Jolly-Seber" in form.caption


def test_one_removal_site_has_no_estimate():
    studies = demos.upload_sheet("removal.csv").report.studies
    assert [each.study.labels["site"] for each in studies if not each.findings[0].upper < 1e6] == ["Weir"]


def test_the_download_is_the_whole_report(form):
    upload(form, PASSES, "Mill 2024.csv")
    assert download(form) == (
        "Mill-2024-report.html",
        fieldwork.estimate(PASSES, name="Mill 2024.csv").to_html(),
    )


def test_the_users_text_stays_text(form):
    upload(form, PASSES.replace(b"Mill", b"<i>Mill</i> $1 & $2"), '<i>"a".csv')
    assert "&lt;i&gt;Mill" in form.page.value
    assert "<i>" not in form.page.value + form.status.value + download(form)[1]
    form.flags.value = "<i>"
    assert "&lt;i&gt;" in form.status.value
    assert "<i>" not in form.status.value


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"site,pass1,pass2\nMill,,3", "blank"),
        (b"site,pass1,pass2\nA,9,2\nB,x,1", "1 could not"),
    ],
)
def test_a_faulty_sheet_gets_a_plain_message(form, content, message):
    assert message in upload(form, content).caption


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--column R", "HEADING=MEANING"),
        ("--occasions", "expected one argument"),
        ("--dates sometimes", "day-first"),
        ('--sheet "May', "unclosed quotation mark"),
        ("--help", "not a flag"),
        ("--report out.html", "not a flag"),
        ("--column R=new extra", "'extra' is not a flag"),
    ],
)
def test_bad_flags_get_a_message_and_no_stale_report(form, flags, message, capsys):
    form.flags.value = flags
    assert message in form.caption
    assert form.page.value == ""
    assert capsys.readouterr() == ("", "")


def test_flags_may_be_copied_from_a_message_or_a_word_processor():
    assert parse_flags("--occasions 4.")["occasions"] == "4"
    assert parse_flags("\u2014column \u201cNew fish=new\u201d")["columns"] == {"New fish": "new"}
    assert parse_flags('--by "" --ignore a --ignore b').items() >= {("by", ""), ("ignore", "a,b")}
