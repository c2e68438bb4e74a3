import nbformat
import pytest
from playwright.sync_api import expect

from capteach.classroom.game import expedition
from capteach.classroom.ponds import hidden_pond
from capteach.classroom.pooling import simulated_class
from tools import browser as drive

GAME, PROJECTOR = "exercises/field-game.ipynb", "course/classroom/projector.ipynb"
GROUP = "<b>Otters</b> $1 $2"


@pytest.fixture(scope="module")
def course(tmp_path_factory, browser):
    with drive.running_course(tmp_path_factory.mktemp("lab")) as lab:
        yield lab, browser


def filled_in(course, name):
    lab, browser = course
    notebook = nbformat.read(lab.workspace / name, as_version=4)
    for cell in notebook.cells:
        cell.source = cell.source.replace('code = ""', 'code = "Tuesday"').replace(
            'group = ""', f'group = "{GROUP}"'
        )
    nbformat.write(notebook, lab.workspace / name)
    return drive.open_notebook(browser, lab.url(name))


def test_a_group_plays_copies_its_line_and_finds_its_work_after_a_restart(course, tmp_path):
    page = filled_in(course, GAME)
    game, second = drive.run_all(page, demonstrations=2)
    expect(game).to_contain_text(f"{GROUP} at Crane Hill Pond, round 1")
    expect(game.get_by_role("button", name="Recapture")).to_be_disabled()
    jobs = {"mark": "Mark", "recapture": "Recapture", "pass": "Removal pass"}
    plan = ["mark"] * 3 + ["recapture"] * 3 + ["pass"] * 2
    for job in plan:
        drive.change_picture(game, game.get_by_role("button", name=jobs[job]))
    work = expedition("tuesday", GROUP).after(*plan)
    expect(game.locator("code")).to_have_text(work.line("marking"))
    game.get_by_role("radio").last.check()
    expect(game.locator("code")).to_have_text(work.line("removal"))
    game.locator("code").click()
    page.context.grant_permissions(["clipboard-read"])
    page.keyboard.press("ControlOrMeta+c")
    assert page.evaluate("navigator.clipboard.readText()").strip() == work.line("removal")
    page.screenshot(path=tmp_path / "round-1.png")
    for button in ("Tag trial", "Crew trial", "Mark", "Mark", "Recapture"):
        drive.change_picture(second, second.get_by_role("button", name=button))
    expect(second.get_by_role("status")).to_contain_text("60 of 60 tagged fish")
    second.screenshot(path=tmp_path / "round-2.png")

    drive.menu(page, "Kernel", "Restart Kernel and Run All Cells…")
    page.locator(".jp-Dialog .jp-mod-accept").click()
    expect(page.get_by_text("Your saved work is back.")).to_have_count(2)
    expect(game.locator("code")).to_have_text(work.line("marking"))
    expect(game.get_by_role("button", name="Mark")).to_be_disabled()
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    page.close()


def test_the_projector_takes_a_paste_or_an_upload_and_reveals_on_request(course, tmp_path):
    page = filled_in(course, PROJECTOR)
    first, second, *_ = drive.run_all(page, demonstrations=4)
    expect(first.get_by_role("status")).to_contain_text("Crane Hill Pond")
    sheet = simulated_class("tuesday", 12)
    first.get_by_role("textbox").fill(sheet.replace(",", "\t") + "Late\t1\tlots\t1\t2\n")
    first.get_by_role("status").click()
    expect(first.get_by_role("status")).to_contain_text("12 groups")
    expect(first.get_by_role("alert")).to_contain_text("Row 26")
    expect(first).not_to_contain_text("The truth is")
    drive.change_picture(first, first.get_by_role("checkbox"))
    expect(first).to_contain_text(f"The truth is {hidden_pond('tuesday').population}")
    page.screenshot(path=tmp_path / "projector.png")

    (tmp_path / "class.csv").write_text(sheet)
    with page.expect_file_chooser() as chooser:
        second.get_by_role("button", name="Upload the sheet").click()
    chooser.value.set_files(tmp_path / "class.csv")
    expect(second.get_by_role("status")).to_contain_text("round 2: 12 groups")
    second.get_by_role("checkbox").last.check()
    expect(second).to_contain_text("learned to dodge")
    expect(second).not_to_contain_text("The truth is")
    page.close()
