"""Putting a class's results together, round by round."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import Any

from capteach.classroom.game import HEADINGS, METHODS, expedition
from capteach.classroom.hand_ins import HandIn, read_hand_ins
from capteach.classroom.ponds import NO_FAULT, ROUNDS, Fault, hidden_pond, luck
from capteach.core.counts import MAX_COUNT
from capteach.core.display import number
from capteach.exercises.sheet import plain_id
from capteach.fieldwork.files.cells import quoted
from capteach.fieldwork.files.sources import Source


@dataclass(frozen=True)
class Round:
    """The results of one round, one to a group. Printing it gives nothing away."""

    title: str
    results: tuple[HandIn, ...] = field(repr=False)
    truth: int | None = field(repr=False)
    fault: Fault = field(default=NO_FAULT, repr=False)

    @property
    def by_method(self) -> dict[str, list[HandIn]]:
        """The results of each method that was used, from the lowest estimate up."""
        ordered = sorted(self.results, key=lambda result: (result.estimate, plain_id(result.group)))
        found = {method: [each for each in ordered if each.method == method] for method in (*METHODS, "")}
        return {method: results for method, results in found.items() if results}

    def summary(self, *, reveal: bool = False) -> list[str]:
        """Say what the class found, and with ``reveal`` how that compares with the truth."""
        truth = self.truth if reveal else None
        lines = [f"{self.title}: {_about(self.results, None)}"]
        if truth is not None:
            lines.append(f"The truth is {truth:,}. {_held(self.results, truth)}".strip())
        if len(self.by_method) > 1:
            lines += [
                f"{method.capitalize() or 'No method given'}: {_about(results, truth)}"
                for method, results in self.by_method.items()
            ]
        return lines


def _held(results: Sequence[HandIn], truth: int) -> str:
    given, held = sum(each.has_interval for each in results), sum(each.holds(truth) for each in results)
    without = f" {len(results) - given:,} gave no interval." * (given < len(results))
    return (
        f"{held:,} of {given:,} intervals hold it ({held / given:.0%}).{without}"
        if given
        else without.strip()
    )


def _about(results: Sequence[HandIn], truth: int | None) -> str:
    middle = number(median(each.estimate for each in results), whole=True)
    held = "" if truth is None else " " + _held(results, truth).replace("hold it", "hold the truth")
    return f"{len(results):,} group{'s' * (len(results) > 1)}, with a middle estimate of {middle}.{held}"


@dataclass(frozen=True)
class Pool:
    """The rounds that have results, ``notes`` on how they were read, and the rows that could not be."""

    rounds: tuple[Round, ...]
    notes: tuple[str, ...]
    problems: tuple[str, ...]


def pool(
    source: Source,
    *,
    code: str | int | None = None,
    truth: int | None = None,
    round: int | None = None,
    **options: Any,
) -> Pool:
    """Gather a class's results. If a group hands in twice for a round, its later row stands.

    Parameters
    ----------
    source
        The spreadsheet's path or bytes, or a DataFrame.
    code, truth
        The class code of the field game, or else the number of beans in the jar.
    round
        Keep this round only. Rows that name no round belong to it, or otherwise to round 1.
    **options
        Passed to `read_hand_ins`.

    Examples
    --------
    >>> [jar] = pool(b"group,marked,caught,recaptured\\nA,60,50,8\\nB,60,50,20", truth=400).rounds
    >>> jar.summary(reveal=True)[1]
    'The truth is 400. 1 of 2 intervals hold it (50%).'
    """
    refuse_settings(code, truth, round)
    handed = read_hand_ins(source, **options)
    notes, problems = list(handed.notes), list(handed.problems)
    rounds: dict[int, dict[str, HandIn]] = {}
    for result in handed.results:
        which = (round or 1) if result.round is None else result.round
        if code is not None and which not in ROUNDS:
            problems.append(f"{result.place}: the round is {which}, but the game has only rounds 1 and 2.")
        elif round in (None, which):
            groups = rounds.setdefault(which, {})
            if earlier := groups.get(plain_id(result.group)):
                notes.append(
                    f"{quoted(result.group)} handed in again: {result.place.lower()} replaces "
                    f"{earlier.place.lower()}."
                )
            groups[plain_id(result.group)] = result
    if len(rounds) > 10:
        raise ValueError(
            f"It has {len(rounds):,} rounds, which is too many for one picture. Choose one with --round."
        )
    found = []
    for which, groups in sorted(rounds.items()):
        results = tuple(groups.values())
        if code is None:
            found.append(Round("The jar" if [*rounds] == [1] else f"The jar, round {which}", results, truth))
        else:
            pond = hidden_pond(code, which)
            found.append(Round(f"{pond.name}, round {which}", results, pond.population, pond.fault))
    return Pool(tuple(found), tuple(notes), tuple(problems))


def refuse_settings(code: str | int | None, truth: int | None, round: int | None) -> None:
    """Refuse a code, truth or round that no class could have had."""
    if code is not None and truth is not None:
        raise ValueError("Give the class code or the true count, but not both.")
    if code is not None and not plain_id(code):
        raise ValueError("The class code is blank.")
    if truth is not None and not 1 <= truth <= MAX_COUNT:
        raise ValueError(f"The true count is {truth}, but it must be from 1 to {MAX_COUNT:,}.")
    if round is not None and round < 1:
        raise ValueError(f"The round is {round}, but rounds are numbered from 1.")
    if code is not None:
        hidden_pond(code, round or 1)


def simulated_class(code: str | int, groups: int = 20) -> str:
    """Play both rounds with groups that follow a mixture of plans, and return their spreadsheet as CSV."""
    lines = [",".join(HEADINGS)]
    for round in ROUNDS:
        for place in range(groups):
            work, method = expedition(code, f"Group {place + 1}", round), METHODS[place % 2]
            random = luck("plan", work.pond.code, round, place)
            if method == "removal":
                work = work.after(*["pass"] * random.randint(3, 5))
            else:
                hours = 12 if round == 1 else random.randint(9, 13)  # the rest would go on trials
                marking = random.randint(2, hours - 1)
                work = work.after(*["mark"] * marking, *["recapture"] * (hours - marking))
            lines.append(work.line(method))
    return "\n".join(lines) + "\n"
