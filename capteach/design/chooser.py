"""Which method fits which study: four questions that search the catalogue."""

import textwrap
from dataclasses import dataclass
from html import escape
from pathlib import Path

from capteach.core.counts import as_choice
from capteach.design import catalogue
from capteach.design.catalogue import METHODS, Design, Method

#: The answers that each of the four questions allows.
ANSWERS = {
    "record": ("marks", "removals", "lists", "ages"),
    "samples": ("two", "three or more", "one"),
    "population": ("closed", "open"),
    "worry": (
        "nothing",
        "scarce data",
        "unequal catchability",
        "poor mixing",
        "lost marks",
        "animals taken out",
        "uneven effort",
    ),
}

#: What each worry does to each kind of record. It is said whether or not a method can mend it.
_WORRIES = {
    "marks": {
        "scarce data": "Precision comes from recaptures. With only a handful, report the interval above all.",
        "unequal catchability": "Bold or trap-happy animals make a size too low, and trap-shy ones too high.",
        "poor mixing": "Spread both the marking and the catching over the whole area.",
        "lost marks": "Lost marks make a size too high and a survival too low. Give some animals two tags.",
        "animals taken out": "Record every animal that is not put back, and count as marked only "
        "those released.",
        "uneven effort": "Effort may differ between samples, provided that you record the size of "
        "each catch.",
    },
    "removals": {
        "scarce data": "Small catches, or catches that hardly fall, may set no upper limit on the "
        "population.",
        "unequal catchability": "The easy animals go first, so the estimate tends to be too low.",
        "poor mixing": "Cover the whole site on every pass. Animals out of reach are left out of "
        "the estimate.",
        "lost marks": "A removal estimate uses no marks, so none can be lost.",
        "animals taken out": "Your own catches are allowed for. Any that others take between passes are not.",
        "uneven effort": "Keep the effort equal, or else record it on three or more passes of a closed site.",
    },
    "lists": {
        "scarce data": "Precision comes from the overlaps. If they are small, the interval will be wide.",
        "unequal catchability": "If some cases are easy for every list to find, the estimate tends to "
        "be too low.",
        "poor mixing": "Lists that cover different districts overlap too little, and the estimate "
        "is too high.",
        "lost marks": "A failure to match two records of one case acts as a lost mark, and raises "
        "the estimate.",
        "animals taken out": "If being on one list keeps a case off another, the lists are not independent.",
        "uneven effort": "The lists may be of any lengths.",
    },
    "ages": {
        "scarce data": "Precision comes from the number of animals aged.",
        "unequal catchability": "Leave out the young ages that the gear does not catch fully.",
        "poor mixing": "If young and old live apart, the catch must cover both places fairly.",
        "lost marks": "Ages need no marks, but they must be read correctly.",
        "animals taken out": "The survival estimated is from all causes of loss, harvest included.",
        "uneven effort": "Effort does not matter, since only the shares of the ages are used.",
    },
}

#: The further methods that answer a worry, given the main design.
_REMEDIES = {
    catalogue.TWO: {
        "scarce data": catalogue.SCARCE,
        "unequal catchability": catalogue.UNEQUAL,
        "poor mixing": catalogue.STRATA,
        "lost marks": catalogue.TAGS,
    },
    catalogue.TURNOVER: {"lost marks": catalogue.TAGS},
    catalogue.CENSUS: {
        "scarce data": catalogue.QUOTAS,
        "unequal catchability": catalogue.MODELS,
        "animals taken out": catalogue.LOSSES,
        "uneven effort": catalogue.BY_DAY,
    },
    catalogue.TWO_PASSES: {"scarce data": catalogue.FLAT, "unequal catchability": catalogue.CLIPPED},
    catalogue.PASSES: {
        "scarce data": catalogue.FLAT,
        "unequal catchability": catalogue.FIRST_PASS,
        "uneven effort": catalogue.EFFORT,
    },
    catalogue.TWO_LISTS: {"scarce data": catalogue.SCARCE},
}
#: The remedies that give a better estimate than the usual method. The rest are checks or other plans.
_PREFERRED = {
    catalogue.STRATA,
    catalogue.TAGS,
    catalogue.MODELS,
    catalogue.LOSSES,
    catalogue.FLAT,
    catalogue.FIRST_PASS,
}


@dataclass(frozen=True, repr=False)
class Advice:
    """The methods that fit a study, with the one to try first at the top, and any cautions."""

    methods: tuple[Method, ...]
    notes: tuple[str, ...]

    @property
    def by_design(self) -> dict[Design, list[Method]]:
        """The methods, grouped under their designs."""
        groups: dict[Design, list[Method]] = {}
        for method in self.methods:
            groups.setdefault(method.design, []).append(method)
        return groups

    def __repr__(self) -> str:
        lines = []
        for design, methods in self.by_design.items():
            lines += textwrap.wrap(f"{design.name}. {design.reason}", 100)
            lines += [f"  {method.name}: {method.call}, lesson {method.number}" for method in methods]
        return "\n".join(lines + [textwrap.fill(f"Note. {note}", 100) for note in self.notes])

    def _repr_html_(self) -> str:
        # A kernel starts in its notebook's folder: beside `course` for a sheet, and within it for a lesson.
        course = "../course" if Path("../course/start-here.ipynb").exists() else ".."
        left, rows = 'style="text-align:left"', []
        for design, methods in self.by_design.items():
            rows.append(f'<td colspan="3" {left}><b>{escape(design.name)}.</b> {escape(design.reason)}</td>')
            for method in methods:
                link = f'<a href="{course}/{method.path}">lesson {method.number}</a>'
                cells = escape(method.name), f"<code>{method.call}</code>", link
                rows.append("".join(f"<td {left}>{cell}</td>" for cell in cells))
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        notes = "".join(f'<p style="max-width:44em"><b>Note.</b> {escape(note)}</p>' for note in self.notes)
        return f'<table style="margin-left:0"><tbody>{body}</tbody></table>{notes}'


def methods_for(record: str, samples: str, population: str = "closed", worry: str = "nothing") -> Advice:
    """Answer four questions about a study, and get the methods that fit it.

    Parameters
    ----------
    record
        What is written down: ``"marks"`` on animals that are let go, ``"removals"`` of animals that are
        kept, ``"lists"`` of named individuals, or the ``"ages"`` in a catch.
    samples
        How many catches, passes or lists there are: ``"one"``, ``"two"`` or ``"three or more"``.
    population
        ``"closed"`` if the same animals are present throughout, and otherwise ``"open"``.
    worry
        What is most likely to go wrong: ``"nothing"``, ``"scarce data"``, ``"unequal catchability"``,
        ``"poor mixing"``, ``"lost marks"``, ``"animals taken out"`` or ``"uneven effort"``.

    Returns
    -------
    Advice
        Rows of `METHODS`. If the study can give no estimate, they are those of the nearest design that
        can, and the first note says what is missing. In the course's notebooks the lessons are links.

    Examples
    --------
    >>> methods_for("lists", "three or more", worry="uneven effort")
    Three or more lists. The overlaps show how the lists depend on each other.
      Log-linear models: multiple.log_linear, lesson 2.4
    Note. The lists may be of any lengths.
    """
    for (question, options), answer in zip(
        ANSWERS.items(), (record, samples, population, worry), strict=True
    ):
        as_choice(question, answer, options)
    designs, notes = _BY_RECORD[record](samples, population == "closed")
    if worry != "nothing":
        notes.append(_WORRIES[record][worry])
    if remedy := _REMEDIES.get(designs[0], {}).get(worry):
        if remedy == catalogue.EFFORT:  # the usual removal methods would be wrong without equal effort
            designs = [remedy]
        else:
            designs = [remedy, designs[0]] if remedy in _PREFERRED else [designs[0], remedy]
    return Advice(tuple(row for design in designs for row in METHODS if row.design == design), tuple(notes))


def _marks(samples: str, closed: bool) -> tuple[list[Design], list[str]]:
    if samples == "three or more":
        return [catalogue.CENSUS, catalogue.REPEATS] if closed else [catalogue.OPEN, catalogue.BATCHES], []
    notes = []
    if samples == "one":
        notes.append("One sample has no recaptures, and gives no estimate. These methods need a second.")
    if not closed:
        notes.append("To measure survival and births as well as size, take at least four samples.")
    return [catalogue.TWO if closed else catalogue.TURNOVER], notes


def _removals(samples: str, closed: bool) -> tuple[list[Design], list[str]]:
    if samples == "one":
        return [catalogue.ONE_PASS], [] if closed else [
            "One catch gives the size on that day, and nothing about turnover."
        ]
    if not closed:
        return [catalogue.VISITS], [
            "Turnover between passes spoils a removal estimate. These methods need two visits of two "
            "quick passes each, and no newcomers between the visits."
        ]
    return [catalogue.TWO_PASSES, catalogue.HARVEST] if samples == "two" else [catalogue.PASSES], []


def _lists(samples: str, closed: bool) -> tuple[list[Design], list[str]]:
    notes = {
        "one": ["One list has no overlap, and gives no estimate. Find a second, and if possible a third."],
        "two": ["Two lists must be independent, and it takes a third to check that."],
        "three or more": [],
    }[samples]
    if not closed:
        notes.append("Lists need a closed population. Cut them all down to the same short period first.")
    return [catalogue.LISTS if samples == "three or more" else catalogue.TWO_LISTS], notes


def _ages(samples: str, closed: bool) -> tuple[list[Design], list[str]]:
    notes = ["Ages give survival, and not the size of the population."]
    if closed:
        notes.append("It is the survival of past years, however short the study.")
    if samples != "one":
        notes.append("One catch is enough. Work out each separately, and see whether they agree.")
    return [catalogue.AGES], notes


_BY_RECORD = {"marks": _marks, "removals": _removals, "lists": _lists, "ages": _ages}
