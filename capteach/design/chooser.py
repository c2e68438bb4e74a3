"""Which method fits which study: a table of the course's main methods, and four questions to search it."""

import textwrap
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import NamedTuple

from capteach.core.counts import as_choice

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

_CHAPTERS = {
    "1": "1-principles",
    "2": "2-literature",
    "3": "3-single-marking",
    "4": "4-multiple-marking",
    "5": "5-removal",
    "6": "6-open-populations",
}


class Design(NamedTuple):
    """A kind of study, and the reason that its methods work."""

    name: str
    reason: str


class Method(NamedTuple):
    """One row of `METHODS`. The call is a name within ``capteach``."""

    design: Design
    name: str
    call: str
    lesson: str

    @property
    def number(self) -> str:
        """The lesson's number, such as ``3.1``."""
        return self.lesson.partition("-")[0]

    @property
    def path(self) -> str:
        """The lesson's notebook, within the ``course`` folder."""
        return f"{_CHAPTERS[self.lesson.partition('.')[0]]}/{self.lesson}.ipynb"


_TWO = Design(
    "Two samples, closed", "The marked share of the second sample stands for that of the population."
)
_SCARCE = Design(
    "Two samples, few recaptures", "Add what you knew before, or keep catching until you have enough."
)
_UNEQUAL = Design(
    "Two samples, unequal catchability", "Size classes, or a third sample, can expose the differences."
)
_STRATA = Design(
    "Two samples, several areas", "Recording where each animal was marked and found allows for poor mixing."
)
_TAGS = Design(
    "Tags lost or not reported", "A second tag, or an inspected catch, measures what goes missing."
)
_TURNOVER = Design(
    "Two samples, open", "Deaths alone leave the marked share as it was. Newcomers must be taken out."
)
_CENSUS = Design(
    "Several occasions, closed", "Marks build up, and the recaptures of every occasion are pooled."
)
_REPEATS = Design(
    "One marking, several later samples", "The later samples can be checked against each other."
)
_QUOTAS = Design(
    "Several occasions, few recaptures", "Fix the recaptures in advance, and sample until you have them."
)
_MODELS = Design(
    "Several occasions, unequal catchability", "The pattern of repeat captures shows how catchability varies."
)
_BY_DAY = Design(
    "Several occasions, uneven effort", "Each occasion is given a capture probability of its own."
)
_LOSSES = Design(
    "Several occasions, animals taken out", "Known losses are subtracted from the marks and the population."
)
_OPEN = Design(
    "Several occasions, open, individual marks",
    "Animals missed and then seen again reveal how many marks are alive.",
)
_BATCHES = Design(
    "Several occasions, open, marks that give only a date",
    "Births dilute all marks, and deaths thin old marks more than new.",
)
_ONE_PASS = Design(
    "One removal", "One catch cannot measure the capture probability, so it is borrowed from other sites."
)
_TWO_PASSES = Design(
    "Two removals, closed", "With equal effort, the fall in the catch shows what share each pass takes."
)
_HARVEST = Design(
    "Surveys before and after a selective harvest",
    "A known removal shifts a small population's make-up more than a large one's.",
)
_PASSES = Design(
    "Three or more removals, closed",
    "The fall in the catch gives the size, and the extra passes test the model.",
)
_FLAT = Design(
    "Removals that hardly fall", "A mild assumption about the capture probability keeps the estimate finite."
)
_FIRST_PASS = Design(
    "Removals, unequal catchability",
    "The first pass, which takes the boldest, gets its own capture probability.",
)
_CLIPPED = Design(
    "Two removals, with marked animals",
    "A known number of marks gives a second measure of the capture probability.",
)
_EFFORT = Design("Removals, uneven effort", "The catch per unit of effort falls in step with the population.")
_VISITS = Design(
    "Removals on two visits", "Each visit is short enough to be closed, and comparing them gives survival."
)
_TWO_LISTS = Design("Two lists", "Being on the first list is the mark, and the second list is the catch.")
_LISTS = Design("Three or more lists", "The overlaps show how the lists depend on each other.")
_AGES = Design(
    "Ages in a catch", "If recruitment and survival are steady, each age is a fixed share of the last."
)
_ANY = Design("Any study", "These are the tools from which the other methods are built.")

#: The main methods of every lesson, grouped by design. Within a design, the one to try first comes first.
METHODS = (
    Method(_TWO, "Chapman's estimate", "single.chapman", "3.1-estimators"),
    Method(_TWO, "Its confidence interval", "single.chapman", "3.2-intervals"),
    Method(_TWO, "Petersen's estimate", "single.petersen", "1.1-the-idea"),
    Method(_TWO, "Bailey's estimate, for sightings", "single.bailey", "3.1-estimators"),
    Method(_TWO, "Comparing two populations", "single.size_ratio", "3.8-two-populations"),
    Method(_SCARCE, "Gaskell and Parr's Bayesian estimate", "single.gaskell_parr", "2.2-priors"),
    Method(_SCARCE, "Inverse sampling", "single.inverse_recaptures", "3.7-inverse-sampling"),
    Method(_UNEQUAL, "Recapture rates by class", "single.class_recapture_test", "3.3-deaths-and-recruits"),
    Method(_UNEQUAL, "Cormack's test, with a third sample", "single.cormack_test", "3.4-catchability"),
    Method(_STRATA, "Stratified estimate", "single.stratified", "2.3-strata"),
    Method(_STRATA, "Schaefer's estimate", "single.schaefer", "2.3-strata"),
    Method(_STRATA, "Pooled sub-areas", "single.pooled_areas", "3.6-several-samples"),
    Method(_TAGS, "Double tagging", "single.two_identical_tags", "3.5-lost-tags"),
    Method(_TAGS, "Paulik's estimate, for unreported tags", "single.paulik", "3.5-lost-tags"),
    Method(_TURNOVER, "Chapman's estimate, if none arrive", "single.chapman", "3.3-deaths-and-recruits"),
    Method(_TURNOVER, "Robson and Flick's, from lengths", "single.robson_flick", "3.3-deaths-and-recruits"),
    Method(_CENSUS, "Schnabel's estimate, corrected", "multiple.schnabel_chapman", "4.1-schnabel-census"),
    Method(_CENSUS, "Darroch's maximum likelihood", "multiple.darroch", "4.1-schnabel-census"),
    Method(_CENSUS, "Schumacher and Eschmeyer's line", "multiple.schumacher_eschmeyer", "4.2-regression"),
    Method(_CENSUS, "Capture frequencies", "multiple.truncated_binomial", "4.5-capture-frequencies"),
    Method(_CENSUS, "Waits between captures", "multiple.waiting_time", "4.6-waiting-times"),
    Method(_CENSUS, "Test of the assumptions", "multiple.history_fit_test", "4.4-testing-assumptions"),
    Method(_REPEATS, "Mean of repeated estimates", "single.mean_of_repeats", "3.6-several-samples"),
    Method(_REPEATS, "Test of the marked shares", "single.equal_mark_ratios_test", "3.6-several-samples"),
    Method(_QUOTAS, "Sequential census", "multiple.sequential_chapman", "4.7-stopping-rules"),
    Method(_QUOTAS, "Inverse Schnabel census", "multiple.inverse_schnabel", "4.7-stopping-rules"),
    Method(
        _MODELS, "Chao's estimate, if animals differ", "multiple.chao", "4.8-time-behaviour-heterogeneity"
    ),
    Method(
        _MODELS, "The jackknife, if animals differ", "multiple.jackknife", "4.8-time-behaviour-heterogeneity"
    ),
    Method(_MODELS, "Model Mb, if animals learn", "multiple.mb", "4.8-time-behaviour-heterogeneity"),
    Method(_MODELS, "Marten's line, if animals learn", "multiple.marten", "4.2-regression"),
    Method(_BY_DAY, "Model Mt", "multiple.mt", "4.8-time-behaviour-heterogeneity"),
    Method(
        _BY_DAY, "Comparing models M0, Mt and Mb", "multiple.aic_table", "4.8-time-behaviour-heterogeneity"
    ),
    Method(_LOSSES, "Overton's estimate", "multiple.overton", "4.3-known-removals"),
    Method(
        _LOSSES, "Marks returned from a harvest", "multiple.single_recapture_resident", "4.3-known-removals"
    ),
    Method(_OPEN, "Jolly-Seber: size, survival, births", "open_population.jolly_seber", "6.3-jolly-seber"),
    Method(_OPEN, "Cormack's model: survival only", "open_population.cormack_survival", "6.3-jolly-seber"),
    Method(_OPEN, "Holgate's length of stay", "multiple.holgate_bivariate", "4.6-waiting-times"),
    Method(_BATCHES, "Fisher and Ford's method", "open_population.fisher_ford", "6.2-dilution"),
    Method(_BATCHES, "Bailey's triple catch", "open_population.bailey_triple_catch", "6.2-dilution"),
    Method(_BATCHES, "Jackson's positive: one release", "open_population.jackson_positive", "6.2-dilution"),
    Method(_BATCHES, "Parker's line: one release", "open_population.parker_regression", "6.2-dilution"),
    Method(
        _BATCHES, "Jackson's negative: one final catch", "open_population.jackson_negative", "6.2-dilution"
    ),
    Method(_BATCHES, "Survival from two releases", "open_population.two_releases", "6.1-survival"),
    Method(_ONE_PASS, "One catch, scaled up", "removal.one_catch", "5.3-one-catch"),
    Method(_ONE_PASS, "The scale, from sites of known size", "removal.pooled_multiplier", "5.3-one-catch"),
    Method(_TWO_PASSES, "The two-catch estimate", "removal.two_catch", "5.1-two-catches"),
    Method(_HARVEST, "Change in ratio", "removal.change_in_ratio", "5.5-effort-and-ratios"),
    Method(_PASSES, "Maximum likelihood", "removal.mle", "5.2-more-passes"),
    Method(_PASSES, "Zippin's estimate", "removal.zippin", "5.2-more-passes"),
    Method(_PASSES, "Test of a steady capture probability", "removal.depletion_fit_test", "5.2-more-passes"),
    Method(_FLAT, "Carle and Strub's estimate", "removal.carle_strub", "5.2-more-passes"),
    Method(_FIRST_PASS, "Schnute's estimate", "removal.schnute", "5.2-more-passes"),
    Method(_CLIPPED, "Two catches with marks", "removal.two_catch_with_marks", "5.4-survival-and-marks"),
    Method(_EFFORT, "Leslie's line", "removal.leslie", "5.5-effort-and-ratios"),
    Method(_EFFORT, "DeLury's line", "removal.delury", "5.5-effort-and-ratios"),
    Method(_VISITS, "Survival, first catch put back", "removal.survival_returned", "5.4-survival-and-marks"),
    Method(_VISITS, "Survival, first catch kept", "removal.survival_kept", "5.4-survival-and-marks"),
    Method(_TWO_LISTS, "Chapman's estimate", "single.chapman", "3.1-estimators"),
    Method(_LISTS, "Log-linear models", "multiple.log_linear", "2.4-overlapping-lists"),
    Method(_AGES, "Chapman and Robson's survival", "open_population.chapman_robson", "6.1-survival"),
    Method(_AGES, "Heincke's survival", "open_population.heincke", "6.1-survival"),
    Method(_ANY, "Summaries of capture histories", "basics.histories", "1.2-notation"),
    Method(_ANY, "Maximum likelihood", "basics.maximum_likelihood", "1.3-likelihood"),
    Method(_ANY, "Standard errors by the delta method", "basics.delta_method", "1.4-standard-errors"),
    Method(_ANY, "A weighted line", "basics.weighted_line", "1.5-fitting-lines"),
    Method(_ANY, "Goodness of fit", "basics.multinomial_fit_test", "1.6-goodness-of-fit"),
)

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
    _TWO: {
        "scarce data": _SCARCE,
        "unequal catchability": _UNEQUAL,
        "poor mixing": _STRATA,
        "lost marks": _TAGS,
    },
    _TURNOVER: {"lost marks": _TAGS},
    _CENSUS: {
        "scarce data": _QUOTAS,
        "unequal catchability": _MODELS,
        "animals taken out": _LOSSES,
        "uneven effort": _BY_DAY,
    },
    _TWO_PASSES: {"scarce data": _FLAT, "unequal catchability": _CLIPPED},
    _PASSES: {"scarce data": _FLAT, "unequal catchability": _FIRST_PASS, "uneven effort": _EFFORT},
    _TWO_LISTS: {"scarce data": _SCARCE},
}
#: The remedies that give a better estimate than the usual method. The rest are checks or other plans.
_PREFERRED = {_STRATA, _TAGS, _MODELS, _LOSSES, _FLAT, _FIRST_PASS}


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
        if remedy == _EFFORT:  # the usual removal methods would be wrong without equal effort
            designs = [remedy]
        else:
            designs = [remedy, designs[0]] if remedy in _PREFERRED else [designs[0], remedy]
    return Advice(tuple(row for design in designs for row in METHODS if row.design == design), tuple(notes))


def _marks(samples: str, closed: bool) -> tuple[list[Design], list[str]]:
    if samples == "three or more":
        return [_CENSUS, _REPEATS] if closed else [_OPEN, _BATCHES], []
    notes = []
    if samples == "one":
        notes.append("One sample has no recaptures, and gives no estimate. These methods need a second.")
    if not closed:
        notes.append("To measure survival and births as well as size, take at least four samples.")
    return [_TWO if closed else _TURNOVER], notes


def _removals(samples: str, closed: bool) -> tuple[list[Design], list[str]]:
    if samples == "one":
        return [_ONE_PASS], [] if closed else [
            "One catch gives the size on that day, and nothing about turnover."
        ]
    if not closed:
        return [_VISITS], [
            "Turnover between passes spoils a removal estimate. These methods need two visits of two "
            "quick passes each, and no newcomers between the visits."
        ]
    return [_TWO_PASSES, _HARVEST] if samples == "two" else [_PASSES], []


def _lists(samples: str, closed: bool) -> tuple[list[Design], list[str]]:
    notes = {
        "one": ["One list has no overlap, and gives no estimate. Find a second, and if possible a third."],
        "two": ["Two lists must be independent, and it takes a third to check that."],
        "three or more": [],
    }[samples]
    if not closed:
        notes.append("Lists need a closed population. Cut them all down to the same short period first.")
    return [_LISTS if samples == "three or more" else _TWO_LISTS], notes


def _ages(samples: str, closed: bool) -> tuple[list[Design], list[str]]:
    notes = ["Ages give survival, and not the size of the population."]
    if closed:
        notes.append("It is the survival of past years, however short the study.")
    if samples != "one":
        notes.append("One catch is enough. Work out each separately, and see whether they agree.")
    return [_AGES], notes


_BY_RECORD = {"marks": _marks, "removals": _removals, "lists": _lists, "ages": _ages}
