import json
import socket
import urllib.error
import urllib.request

import pytest
from playwright.sync_api import expect

from tools import browser as drive

LESSON = "course/1-principles/1.1-the-idea.ipynb"


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with socket.socket() as occupant:
        occupant.bind(("127.0.0.1", 0))
        occupant.listen()
        with drive.running_course(tmp_path_factory.mktemp("lab"), port=occupant.getsockname()[1]) as running:
            yield running


def test_a_busy_port_is_passed_over(lab):
    assert "is busy, so the course uses port" in lab.log.read_text()


def test_the_server_wants_its_token(lab):
    api = lab.address.split("/lab/")[0] + "/api/contents"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(api)
    assert direct.open(f"{api}?{lab.address.split('?')[1]}").status == 200


def test_the_start_page_opens_with_nothing_to_dismiss(browser, lab):
    page = drive.open_notebook(browser, lab.address)
    expect(page.get_by_role("heading", name="Start here")).to_be_visible()
    drive.run_all(page, demonstrations=1)
    assert page.locator(".jp-Dialog, .Toastify__toast").count() == 0
    page.close()


def test_a_lesson_is_still_then_live_then_still_again(browser, lab):
    page = drive.open_notebook(browser, lab.url(LESSON))
    stills = page.locator(".jp-RenderedImage img")
    expect(stills).to_have_count(6)

    pond = drive.run_all(page, demonstrations=4)[0]
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    before = pond.locator("img").screenshot()
    drive.change_picture(pond, pond.get_by_role("slider").first, "ArrowRight")
    expect(pond.get_by_role("status")).to_contain_text("The 55 marked fish")
    assert pond.locator("img").screenshot() != before
    drive.change_picture(pond, pond.get_by_role("button", name="Cast the net"))
    expect(pond.get_by_role("status")).to_contain_text("Cast 1:")

    with page.expect_response(
        lambda response: response.request.method == "PUT" and LESSON in response.url.split("?")[0]
    ):
        drive.menu(page, "File", "Save Notebook")
    drive.change_picture(pond, pond.get_by_role("slider").first, "ArrowRight")
    drive.menu(page, "Kernel", "Shut Down Kernel")
    page.close()

    assert "widget-view" not in (lab.workspace / LESSON).read_text(encoding="utf-8")
    page = drive.open_notebook(browser, lab.url(LESSON))
    expect(page.locator(".jp-RenderedImage img")).to_have_count(6)
    assert page.get_by_text("model not found").count() == 0
    page.close()


def test_an_answer_typed_into_a_sheet_is_judged_and_stored(browser, lab):
    name = "exercises/3.1-estimators.ipynb"
    page = drive.open_notebook(browser, lab.url(name))
    page.locator(".jp-CodeCell .cm-content", has_text="estimate = ...").fill(
        "estimate = newts.marked * newts.caught / newts.recaptured"
    )
    drive.menu(page, "Run", "Run All Cells")
    expect(page.get_by_text("That is the plain Petersen value")).to_be_visible()
    expect(page.get_by_text("Not tried yet.")).to_have_count(5)
    with page.expect_response(lambda response: response.request.method == "PUT" and name in response.url):
        drive.menu(page, "File", "Save Notebook")
    page.close()
    cells = json.loads((lab.workspace / name).read_bytes())["cells"]
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    first = next(data[kind] for data in outputs for kind in data if "capteach" in kind)
    assert (first["question"], first["answer"]) == ("chapman", pytest.approx(166 * 80 / 14))
