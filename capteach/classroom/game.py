"""The field game: what a group's hours buy in a hidden pond.

Every catch is fixed by the class code, the group's name, the round and the jobs done so far, so playing again
brings no fresh luck. As in `ponds`, no number or seed here may ever change.
"""

import csv
import io
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from capteach import removal, single
from capteach.classroom.ponds import HiddenPond, hidden_pond, luck
from capteach.classroom.spreadsheets import as_cell
from capteach.core.arrays import Flags
from capteach.core.counts import as_choice
from capteach.core.randomness import Stream
from capteach.core.results import Estimate
from capteach.exercises.sheet import plain_id

BUDGET = 12
#: What each job costs. The trials are offered in round 2 only.
HOURS = {"mark": 1, "recapture": 1, "pass": 3, "tag trial": 1, "bait trial": 1, "crew trial": 1}
TRIALS = ("tag trial", "bait trial", "crew trial")
METHODS = ("marking", "removal")
HEADINGS = ("group", "round", "estimate", "lower", "upper", "method")

_PENNED, _PEN_CHANCE = 60, 0.25


@dataclass(frozen=True)
class Haul:
    """The fish that one job caught, and how many of them bore a tag as they left the crew's hands."""

    job: str
    caught: int
    tagged: int = 0


@dataclass(frozen=True)
class Expedition:
    """One group's work in one round. `after` returns it with one more job done.

    Examples
    --------
    >>> expedition("tuesday", "Otters").after("mark", "mark", "recapture").hours_left
    9
    """

    pond: HiddenPond
    group: str
    jobs: tuple[str, ...] = ()

    @property
    def hours_left(self) -> int:
        return BUDGET - sum(HOURS[job] for job in self.jobs)

    @property
    def offered(self) -> tuple[str, ...]:
        """The jobs that this round has."""
        return tuple(job for job in HOURS if self.pond.round == 2 or job not in TRIALS)

    def obstacle(self, job: str) -> str | None:
        """Say why a job cannot be done now. The rules let every survey that is begun be finished."""
        as_choice("job", job, self.offered)
        fished = [done for done in self.jobs if done not in TRIALS]
        last = fished[-1] if fished else None
        if HOURS[job] > self.hours_left:
            return "There are not enough hours left."
        if job == "mark" and "recapture" in fished:
            return "The tagged fish have been let go, so marking is over."
        if job == "recapture" and "mark" not in fished:
            return "Mark some fish first."
        if job in ("recapture", "pass") and job in fished and last != job:
            return "That survey is over, and its fish are back in the pond."
        if job == "pass" and last == "mark":
            return "Recapture first, or the tags will be wasted."
        if job == "mark" and fished.count("pass") == 1:
            return "Make a second pass first: one alone gives no estimate."
        then = fished if job in TRIALS else [*fished, job]
        owed = HOURS["recapture"] * (then[-1:] == ["mark"]) + HOURS["pass"] * (then.count("pass") == 1)
        if HOURS[job] + owed > self.hours_left:
            return "That would leave too few hours to finish the survey."
        return None

    def after(self, *jobs: str) -> "Expedition":
        """Do some jobs in turn."""
        for job in jobs:
            if reason := self.obstacle(job):
                raise ValueError(reason)
            self = replace(self, jobs=(*self.jobs, job))
        return self

    def _luck(self, job: str, turn: int) -> Stream:
        return luck("group", self.pond.code, self.pond.round, plain_id(self.group), job, turn)

    @cached_property
    def hauls(self) -> tuple[Haul, ...]:
        """What each hour's netting and each pass caught, followed fish by fish."""
        pond, fault = self.pond, self.pond.fault

        def befalls(job: str, turn: int, chance: float | np.ndarray) -> Flags:
            return self._luck(job, turn).random_sample(pond.population) < chance

        # A catch waits in a tank until its stage ends, so no stage counts a fish twice.
        tanks = {job: np.zeros(pond.population, dtype=bool) for job in ("mark", "recapture", "pass")}
        keeps_tag = ~befalls("tag loss", 0, fault.tag_loss)
        hauls = []
        for place, job in enumerate(self.jobs):
            if job in TRIALS:
                continue
            turn = self.jobs[:place].count(job)
            chances: dict[str, float | np.ndarray] = {
                "mark": pond.net_chance,
                "recapture": pond.net_chance * np.where(tanks["mark"], fault.attraction, 1),
                "pass": pond.pass_chance * fault.drift**turn,
            }
            caught = befalls(job, turn, chances[job]) & ~tanks[job]
            tanks[job] |= caught
            tagged = caught & tanks["mark"] & (keeps_tag | (job == "mark")) & (job != "pass")
            hauls.append(Haul(job, int(caught.sum()), int(tagged.sum())))
        return tuple(hauls)

    def catches(self, job: str) -> list[int]:
        """Return the catch of each time that a job was done."""
        return [haul.caught for haul in self.hauls if haul.job == job]

    @property
    def counts(self) -> dict[str, int]:
        """The three counts of the marking survey."""
        return {
            "marked": sum(self.catches("mark")),
            "caught": sum(self.catches("recapture")),
            "recaptured": sum(haul.tagged for haul in self.hauls if haul.job == "recapture"),
        }

    def trial(self, job: str) -> tuple[int, int, int]:
        """Return the size of each of a trial's two batches of penned fish, and the count in each.

        The first count is the one to compare with, and the second is the one that a fault would change.
        """
        fault, sweep = self.pond.fault, self.pond.pass_chance
        chances = {
            "tag trial": (1.0, 1 - fault.tag_loss),
            "bait trial": (_PEN_CHANCE, _PEN_CHANCE * fault.attraction),
            "crew trial": (sweep, sweep * fault.drift**3),
        }[job]
        turns = self.jobs.count(job)
        counts = np.zeros(2, dtype=int)
        for turn in range(turns):
            counts += (self._luck(job, turn).random_sample((_PENNED, 2)) < chances).sum(axis=0)
        return _PENNED * turns, int(counts[0]), int(counts[1])

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """The result of each survey that has gone far enough to give one."""
        found = {}
        if "recapture" in self.jobs:
            found["marking"] = single.petersen(**self.counts)
        if self.jobs.count("pass") > 1:
            found["removal"] = removal.mle(self.catches("pass"))
        return found

    def line(self, method: str) -> str:
        """Return the line to hand in, with the cells of `HEADINGS`."""
        estimate = self.estimates[as_choice("method", method, tuple(self.estimates))]
        numbers = [
            f"{x:.0f}" if math.isfinite(x) else "unbounded" for x in (estimate.value, *estimate.interval())
        ]
        text = io.StringIO()
        csv.writer(text, lineterminator="").writerow([as_cell(self.group), self.pond.round, *numbers, method])
        return text.getvalue()


def expedition(code: str | int, group: str | int, round: int = 1) -> Expedition:
    """Take a group to the pond of a class code, with all its hours to spend."""
    return Expedition(hidden_pond(code, round), " ".join(str(group).split()))
