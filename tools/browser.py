"""Drive the course in a real JupyterLab and Chromium, for the tests and the benchmarks."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

PATIENCE_MS = 120_000
#: Lab otherwise builds only the cells that are on screen.
_SHOW_EVERY_CELL = '{"windowingMode": "none"}'
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
]


def find_chromium() -> str | None:
    """Return the browser named in CAPTEACH_CHROMIUM, or one on the PATH."""
    names = [os.environ.get("CAPTEACH_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, (shutil.which(name) for name in names if name)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    """Start a headless browser."""
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)


def free_port() -> int:
    """Return a port that nothing on this computer is using."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@dataclass(frozen=True)
class Lab:
    """A running course: the address that the launcher printed, and all that it printed."""

    address: str
    workspace: Path
    log: Path

    def url(self, notebook: str) -> str:
        """Return an address that opens one notebook and no other tab."""
        return self.address.replace("course/start-here.ipynb", notebook) + "&reset"


@contextmanager
def running_course(folder: Path, port: int | None = None) -> Iterator[Lab]:
    """Run ``capteach start`` under ``folder``, apart from the user's own Jupyter settings."""
    settings = folder / "jupyter/lab/user-settings/@jupyterlab/notebook-extension/tracker.jupyterlab-settings"
    settings.parent.mkdir(parents=True, exist_ok=True)
    settings.write_text(_SHOW_EVERY_CELL)
    environment = {
        **os.environ,
        "JUPYTER_CONFIG_DIR": str(folder / "jupyter"),
        "JUPYTER_DATA_DIR": str(folder / "data"),
    }
    workspace, log = folder / "workspace", folder / "launcher.log"
    command = [
        sys.executable,
        "-m",
        "capteach",
        "start",
        str(workspace),
        "--no-browser",
        f"--port={port or free_port()}",
    ]
    with log.open("wb") as output:
        process = subprocess.Popen(
            command, env=environment, stdout=output, stderr=output, stdin=subprocess.DEVNULL
        )
    try:
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not (printed := re.search(r"http://127\S+token=\w+\s", log.read_text())):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"JupyterLab did not start:\n{log.read_text()}")
            time.sleep(0.1)
        yield Lab(printed[0].strip(), workspace, log)
    finally:
        process.terminate()
        process.wait(60)


def open_notebook(browser: Browser, url: str) -> Page:
    """Open a notebook in a new window, and wait for its kernel."""
    page = browser.new_page(viewport={"width": 1280, "height": 1000})
    page.set_default_timeout(PATIENCE_MS)
    page.goto(url)
    expect(page.locator("#jp-main-statusbar")).to_contain_text("(ipykernel) | Idle")
    return page


def menu(page: Page, title: str, item: str) -> None:
    """Choose an item from the main menu."""
    page.locator(".lm-MenuBar-itemLabel").get_by_text(title, exact=True).click()
    page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


def run_all(page: Page, demonstrations: int) -> list[Locator]:
    """Run every cell, and return the live demonstrations once all have appeared."""
    menu(page, "Run", "Run All Cells")
    live = page.locator(".jp-OutputArea-output").filter(has=page.locator("img.widget-image"))
    expect(live).to_have_count(demonstrations)
    expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)
    return live.all()


def change_picture(demonstration: Locator, action: Locator, key: str | None = None) -> None:
    """Click a control, or press a key on it, and wait for a new picture."""
    picture = demonstration.locator("img.widget-image")
    before = picture.get_attribute("src") or ""
    if key:
        action.press(key)
    else:
        action.click()
    expect(picture).not_to_have_attribute("src", before)
