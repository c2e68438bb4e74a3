"""Open every lesson in JupyterLab, run it, and move a control of each demonstration: python -m tools.tour"""

import argparse
import re
import sys
import tempfile
from pathlib import Path

import nbformat
from playwright.sync_api import Browser, Error, Locator, expect

from tools import browser as drive
from tools.refresh import ROOT, notebooks_in

_FAULTS = "[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror"


def move_a_control(demonstration: Locator) -> None:
    """Work the first slider, list or button, and wait for what is shown to change."""
    picture = demonstration.locator("img").first
    before = picture.get_attribute("src") or ""
    slider, choice = demonstration.get_by_role("slider").first, demonstration.locator("select").first
    if slider.count():
        at_the_top = slider.get_attribute("aria-valuenow") == slider.get_attribute("aria-valuemax")
        slider.press("ArrowLeft" if at_the_top else "ArrowRight")
    elif choice.count():
        choice.select_option(index=int(choice.evaluate("list => list.selectedIndex") == 0))
    else:
        demonstration.get_by_role("button").first.click()
    expect(picture).not_to_have_attribute("src", before)


def visit(browser: Browser, lab: drive.Lab, path: Path) -> int:
    """Run one notebook, and return how many demonstrations answered."""
    cells = nbformat.read(path, as_version=4).cells
    count = sum(
        bool(re.search(r"^demos\.", cell.source, re.MULTILINE)) for cell in cells if cell.cell_type == "code"
    )
    page = drive.open_notebook(browser, lab.url(path.relative_to(ROOT).as_posix()))
    try:
        drive.menu(page, "Run", "Run All Cells")
        live = page.locator(".jp-OutputArea-output").filter(
            has=page.locator(".jupyter-widgets img, img.widget-image")
        )
        expect(live).to_have_count(count)
        expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)
        for demonstration in live.all():
            move_a_control(demonstration)
        expect(page.locator(_FAULTS)).to_have_count(0, timeout=1000)
        drive.menu(page, "Kernel", "Shut Down Kernel")
    finally:
        page.close()
    return count


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names", nargs="*", help="the starts of lessons' names, such as 3 or 4.1; by default all"
    )
    names = tuple(parser.parse_args().names) or tuple("123456789")
    lessons = [path for path in notebooks_in(ROOT / "course") if path.name.startswith(names)]
    if not lessons:
        parser.error("no lesson's name starts with that")
    failures = 0
    with (
        tempfile.TemporaryDirectory() as folder,
        drive.running_course(Path(folder)) as lab,
        drive.chromium() as browser,
    ):
        for path in lessons:
            try:
                print(
                    f"{path.stem}: ran, with demonstrations answering: {visit(browser, lab, path)}",
                    flush=True,
                )
            except (AssertionError, Error) as error:
                failures += 1
                print(f"{path.stem}: FAILED. {str(error)[:300]}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
