import nbformat
import pytest
from playwright.sync_api import expect

from tools import browser as drive

VOLES = "site,night,caught,recaptured,R\n" + "".join(
    f"<i>Mill</i> $1 $2,{row}\n" for row in ("1,20,0,20", "2,25,5,20", "3,22,9,13")
)


@pytest.fixture
def page(tmp_path, browser):
    with drive.running_course(tmp_path / "lab") as lab:
        notebook = nbformat.read(lab.workspace / "course/7-practice/7.3-your-own-data.ipynb", as_version=4)
        notebook.cells = [nbformat.v4.new_code_cell("from capteach import demos\ndemos.upload_sheet()")]
        nbformat.write(notebook, lab.workspace / "form.ipynb")
        yield drive.open_notebook(browser, lab.url("form.ipynb"))


def test_a_sheet_is_uploaded_explained_and_its_report_downloaded(page, tmp_path):
    drive.menu(page, "Run", "Run All Cells")
    form = page.locator(".jp-OutputArea-output")
    status = form.get_by_role("status")
    expect(status).to_contain_text("Chao, 135")

    def upload(text):
        (tmp_path / "voles.csv").write_text(text)
        with page.expect_file_chooser() as chooser:
            form.get_by_role("button", name="Upload a sheet").click()
        chooser.value.set_files(tmp_path / "voles.csv")

    upload(VOLES)
    expect(status).to_contain_text("--column R=")
    expect(form.locator("img")).to_have_count(0)
    form.get_by_role("textbox").fill("--column R=new")
    form.get_by_role("textbox").press("Enter")
    expect(status).to_contain_text("voles.csv: read with the schnabel layout")
    expect(form.get_by_role("heading")).to_contain_text("<i>Mill</i> $1 $2")
    expect(form.locator("img")).to_be_visible()
    page.screenshot(path=tmp_path / "form.png")

    with page.expect_download() as download:
        form.get_by_role("link", name="Download the report").click()
    assert download.value.suggested_filename == "voles-report.html"
    report = download.value.path().read_text(encoding="utf-8")
    assert "caught: 20, 25, 22" in report
    assert "data:image/png" in report

    upload(VOLES.replace("22,9,13", "23,9,14"))
    expect(form).to_contain_text("caught: 20, 25, 23")
    form.get_by_role("combobox").select_option(index=1)
    expect(status).to_contain_text("two-sample.csv")
    upload(VOLES)
    expect(status).to_contain_text("--column R=")
