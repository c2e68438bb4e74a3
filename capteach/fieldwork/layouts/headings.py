"""What the headings of a field sheet mean."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence

from capteach.fieldwork.files.cells import quoted
from capteach.fieldwork.options import Options, as_names

_SYNONYMS = {
    "marked": "marked mark marks n1 tagged atlarge marksatlarge markedatlarge firstsample",
    "caught": "caught catch catches c n n2 captured examined removed samplesize secondsample "
    "totalcaught totalcatch",
    "recaptured": "recaptured recaptures recapture recaps recap m2 m recovered recoveries resighted",
    "released": "released releases release returned retmarks retmark",
    "dead": "dead deaths died mortalities morts fate",
    "new": "new unmarked newmarks newlymarked newtags",
    "seen_again": "seenagain",
    "ch": "ch history histories capturehistory encounterhistory",
    "freq": "freq frequency count counts animals individuals number f",
    "tag": "tag tags tagid tagno tagnumber pit pittag id animal animalid individual individualid ring "
    "band fishid",
    "occasion": "occasion occ event session sample visit pass period night day week round survey",
    "date": "date capturedate samplingdate sampledate datetime timestamp",
    "times": "times timescaught timescaptured timesseen captures sightings k x",
    "occasions": "occasions",
    "effort": "effort traps trapnights trapdays hours",
    "label": "site station location place lake pond river stream reach section plot grid population year "
    "season month species taxon group sex age ageclass stage",
    "remark": "note notes comment comments remark remarks observer observers crew initials weather "
    "total totals sum",
}
_ROLES = {word: role for role, words in _SYNONYMS.items() for word in words.split()}
#: What ``--column`` accepts.
MEANINGS = tuple(role for role in _SYNONYMS if role != "remark")

ORDINALS = (
    "first",
    "second",
    "third",
    "fourth",
    "fifth",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
    "eleventh",
    "twelfth",
)
_DATE = re.compile(
    r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4}|\d{1,2}[ -][a-z]{3,9}\.?([ -]\d{2,4})?|[a-z]{3,9}\.? \d{1,2},? \d{4}"
)


def key(heading: str) -> str:
    """Reduce a heading to its letters and digits, without any units in brackets."""
    plain = re.sub(r"[(\[].*", "", unicodedata.normalize("NFKC", heading[:200]).casefold())
    return re.sub(r"[\W_]+", "", plain)


def _role(heading: str) -> str | None:
    if heading == "M":  # the one heading whose case matters
        return "marked"
    name = key(heading)
    bare = re.sub(r"^(number|num|no|n)(of)?(?=.{4})|(?<=.{3})(name|code|id|no|number)$", "", name)
    return "R" if name == "r" else _ROLES.get(name) or _ROLES.get(bare)


def column_flag(heading: str, meaning: str) -> str:
    """Write the flag that gives a column a meaning, ready to paste."""
    return f"--column {heading}={meaning}" if heading.isalnum() else f'--column "{heading}={meaning}"'


def series_place(heading: str) -> tuple[str, int] | None:
    """Split a heading such as ``pass2`` or ``Second`` into its stem and its number. Dates have stem ``date``.

    Examples
    --------
    >>> series_place("Pass 2"), series_place("third"), series_place("2nd run"), series_place("site")
    (('pass', 2), ('', 3), ('run', 2), None)
    """
    name = key(heading)
    if _DATE.fullmatch(heading.lower()):
        return "date", 0
    if found := re.fullmatch(r"(\D*)([0-9]{1,6})(?:st|nd|rd|th)?(\D*)", name):
        return found[1] + found[3], int(found[2])
    return next(
        (
            (name.replace(word, ""), n)
            for n, word in enumerate(ORDINALS, 1)
            if word in (name[: len(word)], name[-len(word) :])
        ),
        None,
    )


class Headings:
    """The columns of each role, and the numbered series such as ``pass1, pass2``, by their stems."""

    def __init__(self, headings: Sequence[str], options: Options) -> None:
        self.names = headings
        self.stated = {
            column: meaning for name, meaning in options.columns.items() for column in self.named(name)
        }
        self.ignored = {column for name in as_names(options.ignore) for column in self.named(name)}
        roles: dict[str, list[int]] = defaultdict(list)
        series: dict[str, list[int]] = defaultdict(list)
        for column, heading in enumerate(headings):
            if column in self.ignored:
                continue
            if role := self.stated.get(column) or _role(heading):
                roles[role].append(column)
            # n1, n2 and m2 are a two-sample study's, but n1, n2, n3 are passes.
            if (
                column not in self.stated
                and role in (None, "marked", "caught")
                and (place := series_place(heading))
            ):
                series[place[0]].append(column)
        self.roles: Mapping[str, list[int]] = dict(roles)
        self.series = {
            stem: columns for stem, columns in series.items() if len(columns) > 1 or stem == "pass"
        }

    def named(self, name: str) -> list[int]:
        """Find the columns with a heading, minding its case only if that tells two apart."""
        exact = [column for column, heading in enumerate(self.names) if heading == name]
        return exact or [column for column, heading in enumerate(self.names) if key(heading) == key(name)]

    def has(self, *roles: str) -> bool:
        """Say whether there is a column for each of these roles."""
        return all(role in self.roles for role in roles)

    def column(self, role: str) -> int:
        """Return the one column with a role."""
        found = self.roles.get(role, [])
        if not found:
            raise ValueError(f"No column gives {role}. Name one with --column HEADING={role}.")
        # A column that the user named, or that has the role's own name or numbers passes, outranks a synonym.
        best = (
            [c for c in found if c in self.stated]
            or [c for c in found if key(self.names[c]) in (role, "pass")]
            or found
        )
        if len(best) > 1:
            raise ValueError(
                f"Columns {' and '.join(quoted(self.names[c]) for c in best[:4])} could each give "
                f"{role}. Rename "
                "one, or choose with --column HEADING=MEANING or --ignore HEADING."
            )
        return best[0]

    def optional(self, *roles: str) -> int | None:
        """Return the column of the first of these roles that has one."""
        return next((self.column(role) for role in roles if self.has(role)), None)
