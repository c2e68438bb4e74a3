"""Time a slider step in Chromium against plain ``interact``: python -m benchmarks.sliders

Both sides compute the same numbers and draw the same picture at the same resolution; the plain side
uses pyplot with the notebook's default settings. A step runs from the key press until the browser has
decoded the new image.
"""

import statistics
import sys
import tempfile
from pathlib import Path

import nbformat
from playwright.sync_api import Locator, expect

from tools import browser as drive

DEMONSTRATIONS = [
    "pond(casts=20)",
    "mixing()",
    "shrinking_samples()",
    "hundred_intervals()",
    "lake_on_trial()",
    "coverage()",
    "day_by_day()",
    "removal_ridge()",
    "frozen_or_free()",
]
STEPS = 18
TARGET = 0.33

PLAIN = """
import matplotlib.pyplot as plt
from ipywidgets import interact
from capteach.demos import canvas, controls
plt.rcParams.update(canvas.STYLE)
twin = demos.{call}
slider = next(control for control in twin.controls if isinstance(control, controls.Slider))

@interact(value=slider.widget(slider.start))
def plain(value):
    twin.set(**{{slider.name: value}}).draw_on(plt.figure(dpi=canvas.DPI))
    plt.show()
"""

_WATCH = """cell => {
    const old = cell.querySelector("img").src;
    window.step = new Promise(done => document.addEventListener("keydown", () => {
        const start = performance.now();
        const watcher = new MutationObserver(() => {
            const image = cell.querySelector("img");
            if (!image || image.src === old) return;
            watcher.disconnect();
            image.decode().finally(() => done(performance.now() - start));
        });
        watcher.observe(cell, {subtree: true, childList: true, attributeFilter: ["src"]});
    }, {once: true, capture: true}));
}"""


def step_ms(cell: Locator, key: str) -> float:
    cell.scroll_into_view_if_needed()
    cell.page.wait_for_timeout(300)
    cell.evaluate(_WATCH)
    cell.get_by_role("slider").first.press(key)
    return float(cell.page.evaluate("window.step"))


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        drive.running_course(Path(folder)) as lab,
        drive.chromium() as browser,
    ):
        for number, call in enumerate(sys.argv[1:] or DEMONSTRATIONS):
            sources = [f"from capteach import demos\ndemos.{call}", PLAIN.format(call=call)]
            notebook = nbformat.v4.new_notebook(
                cells=[nbformat.v4.new_code_cell(source) for source in sources]
            )
            notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
            nbformat.write(notebook, lab.workspace / f"{number}.ipynb")
            page = drive.open_notebook(browser, lab.url(f"{number}.ipynb"))
            drive.run_all(page, demonstrations=1)
            cells = page.locator(".jp-Cell-outputArea").all()[:2]
            expect(cells[1].locator("img")).to_be_visible()
            keys = (["ArrowRight"] * 3 + ["ArrowLeft"] * 3) * (STEPS // 6)
            slider = cells[0].get_by_role("slider").first
            if float(slider.get_attribute("aria-valuenow") or 0) >= float(
                slider.get_attribute("aria-valuemax") or 0
            ):
                keys.reverse()
            times = [[step_ms(cell, key) for cell in cells] for key in keys]
            ours, plain = (statistics.median(column) for column in zip(*times, strict=True))
            print(
                f"{call}: {ours / plain:.2f} of plain interact (target {TARGET}); {ours:.0f} ms against "
                f"{plain:.0f} ms"
            )
            page.close()


if __name__ == "__main__":
    main()
