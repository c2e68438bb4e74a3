import subprocess
import sys
from functools import cache
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import expect

from capteach import multiple
from tools.refresh import ROOT, notebooks_in

LESSON = "course/3-single-marking/3.1-estimators.html"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    subprocess.run([sys.executable, "-m", "tools.book", folder], cwd=ROOT, check=True)
    return folder


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.targets, self.ids, self.pictures = [], {""}, []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, pairs):
        attributes = dict(pairs)
        self.ids.add(attributes.get("id"))
        self.targets += [(tag, attributes[name]) for name in ("href", "src") if attributes.get(name)]
        if tag == "img":
            self.pictures.append(attributes)


page_at = cache(Page)


def pages(site):
    return [path for path in site.rglob("*.html") if "_static" not in path.parts]


def test_every_notebook_and_function_has_its_page(site):
    for path in notebooks_in(ROOT / "course", ROOT / "exercises"):
        assert (site / path.relative_to(ROOT)).with_suffix(".html").exists()
    assert {f"capteach.multiple.{name}" for name in multiple.__all__} <= page_at(
        site / "reference/multiple.html"
    ).ids


def test_no_link_is_broken_and_nothing_is_loaded_from_outside(site):
    broken = []
    for path in pages(site):
        for tag, target in page_at(path).targets:
            address = urlsplit(target)
            found = (path.parent / unquote(address.path)).resolve() if address.path else path
            if address.scheme or address.netloc:
                broken += [(path.name, target)] * (tag != "a")
            elif not found.is_file() or (
                address.fragment and unquote(address.fragment) not in page_at(found).ids
            ):
                broken.append((path.name, target))
    assert broken == []


def test_every_figure_has_alternative_text(site):
    pictures = [(path.name, each.get("alt", "")) for path in pages(site) for each in page_at(path).pictures]
    assert len(pictures) > 200
    assert [name for name, alt in pictures if len(alt.split()) < 5] == []


def test_maths_figures_folds_and_search_work_offline_at_a_phones_width(site, browser):
    page, requests = browser.new_page(viewport={"width": 375, "height": 700}), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((site / LESSON).as_uri())
    expect(page.locator("mjx-container").first).to_be_visible()
    expect(page.locator("mjx-merror")).to_have_count(0)
    widths = page.locator(".cell_output img").evaluate_all(
        "all => all.map(each => each.naturalWidth && each.width)"
    )
    assert widths
    assert all(200 < width <= 375 for width in widths)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375

    fold = page.locator(".bd-article details").first
    expect(fold.locator("p").first).to_be_hidden()
    fold.locator("summary").click()
    expect(fold.locator("p").first).to_be_visible()

    page.goto((site / "search.html").as_uri() + "?q=capsids")
    expect(page.locator("#search-results")).to_contain_text("6.3 Can you follow size")
    assert [url for url in requests if not url.startswith(("file:", "data:"))] == []
