"""The glossary, bibliography, table of methods and map of the sources, against what they describe."""

import pkgutil
import re

import nbformat
import pytest

from capteach import datasets
from capteach.design import METHODS
from tools.refresh import ROOT, notebooks_in

REFERENCE = ROOT / "course/reference"
SOURCES = ROOT / "docs/sources.md"
PAGES = [*notebooks_in(REFERENCE), SOURCES]
LESSONS = [path for path in notebooks_in(ROOT / "course") if path.name[0].isdigit()]

NAME = r"(?:Le )?[A-Z]\w+"
CITATION = re.compile(rf"((?:{NAME}, )*(?:{NAME} and )?{NAME})(?:'s)? \((\d{{4}}(?:, \d{{4}})*)\)")


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def prose(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        return text
    cells = nbformat.reads(text, as_version=4).cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def citations(text):
    """Find each "Name (year)" as its surnames and one year. Initials and bold type are ignored."""
    text = re.sub(r",(?:[ -][A-Z]\.)+(?:, Jr)?|\*\*", "", text.replace("S.-Y.", "S. Y."))
    return {
        (tuple(re.split(", | and ", names)), year)
        for names, years in CITATION.findall(text)
        for year in years.split(", ")
    }


@pytest.fixture(scope="module")
def works():
    entries = re.findall(r"^- (.*?\(\d{4}\))", prose(REFERENCE / "bibliography.ipynb"), re.MULTILINE)
    return citations(". ".join(entries))


def unlisted(text, works):
    # A sentence may put a name before the authors, as lesson 5.5 does in "DeLury and Kelker (1940)".
    return citations(text.replace("DeLury and Kelker", "Kelker")) - works


def test_a_wrong_year_or_a_missing_author_is_noticed(works):
    text = "Bailey (1951, 1953), Goodman's (1960), Flick (1965) and Seber and Le Cren (1967)"
    assert unlisted(text, works) == {(("Bailey",), "1953"), (("Flick",), "1965")}


@each(LESSONS)
def test_the_bibliography_has_a_lessons_sources(path, works):
    _, sources = prose(path).split("*Sources.*")
    assert citations(sources)
    assert unlisted(sources, works) == set()


def test_the_bibliography_has_the_source_of_every_data_set(works):
    cited = [each.citation for each in vars(datasets).values() if isinstance(each, datasets.Dataset)]
    assert unlisted(" ".join(cited), works) == set()


@each(notebooks_in(REFERENCE))
def test_a_reference_notebook_needs_no_running(path):
    assert {cell.cell_type for cell in nbformat.read(path, as_version=4).cells} == {"markdown"}


def test_the_table_of_methods_is_the_catalogue():
    rows = re.findall(r"^\|(.*)\| (.*) \| `(.*)` \| (.*) \|$", prose(REFERENCE / "which-method.ipynb"), re.M)
    found, design = [], None
    for heading, *rest in rows:
        design = heading.strip() or design
        found.append((design, *rest))
    assert found == [
        (f"**{row.design.name}.** {row.design.reason}", row.name, row.call, f"[{row.number}](../{row.path})")
        for row in METHODS
    ]


def test_every_term_is_defined_once_and_leads_to_a_lesson():
    definitions = prose(REFERENCE / "glossary.ipynb").partition("## Notation")[0]
    entries = re.findall(r"^\*\*(.+?)\.\*\* (.*)", definitions, re.MULTILINE)
    assert len(entries) == len(dict(entries)) > 0
    assert [term for term, meaning in entries if not re.search(r"Lesson \[\d\.\d\]", meaning)] == []


@each(PAGES)
def test_every_call_resolves(path):
    for call in re.findall(r"`(\w+(?:\.\w+)+)`", prose(path)):
        pkgutil.resolve_name(f"capteach.{call}")


@each(PAGES)
def test_every_link_exists_and_a_lessons_number_leads_to_that_lesson(path):
    links = re.findall(r"\[([^]]+)\]\(([^)#]+)\)", prose(path))
    assert links
    for label, target in links:
        assert (path.parent / target).exists(), target
        if re.fullmatch(r"\d\.\d", label):
            assert f"/{label}-" in target


def test_the_map_of_the_sources_has_every_numbered_section_and_table_of_the_dissertation():
    sections = {1: 3, 2: 2, 3: 6, 4: 4, "A": 5}
    expected = {
        f"{chapter}.{number}".replace("A.", "A")
        for chapter, count in sections.items()
        for number in range(1, count + 1)
    }
    assert set(re.findall(r"^\| (\d\.\d|A\d) \|", prose(SOURCES), re.MULTILINE)) == expected
