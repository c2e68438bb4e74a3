"""Scoring one estimator on one design."""

import importlib
import pkgutil
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from benchmarks.accuracy import grids
from capteach import simulate
from capteach.core.results import Estimate

TARGET = 0.93
STUDIES = 10_000


class Design(NamedTuple):
    """A kind of study in which the method's assumptions hold.

    ``draw`` takes ``studies`` and ``seed`` by name, and may ignore them to list every outcome.
    """

    label: str
    draw: Callable[..., simulate.Studies]
    adequate: bool


@dataclass(frozen=True)
class Method:
    """An estimator and its designs, from tiny to large.

    Attributes
    ----------
    call
        Its name within ``capteach``, perhaps followed by a space and the part that is measured.
    rule
        What makes a design adequate.
    estimate
        Takes a study's counts and returns the `Estimate`, if the call alone does not.
    studies
        How many to simulate. Only a method that needs a general optimiser may have fewer than the usual.
    """

    call: str
    rule: str
    designs: Sequence[Design]
    estimate: Callable[..., Estimate] | None = None
    studies: int = STUDIES

    @property
    def function(self) -> Any:
        package, name = self.call.split()[0].split(".")
        return getattr(importlib.import_module(f"capteach.{package}"), name)


class Outcome(NamedTuple):
    """A method's record on one design. ``noted`` is the share of studies with its commonest note."""

    bias: float
    coverage: float
    noted: float
    exact: bool


def _grids() -> list[ModuleType]:
    return [
        importlib.import_module(f"{grids.__name__}.{each.name}")
        for each in pkgutil.iter_modules(grids.__path__)
    ]


def every_method() -> list[Method]:
    """List the methods of every grid."""
    return [method for module in _grids() for method in module.METHODS]


def unmeasured() -> dict[str, str]:
    """Return the estimators that are left out, each with the reason."""
    return {call: why for module in _grids() for call, why in module.UNMEASURED.items()}


def _share_noted(notes: Sequence[str]) -> float:
    counts = [re.match(r"In (\d+) of (\d+)", note.replace(",", "")) for note in notes]
    # A note with no count is about every study, unless it only adds advice to one that has a count.
    return max((int(found[1]) / int(found[2]) for found in counts if found), default=float(bool(notes)))


def measure(method: Method, design: Design, studies: int | None = None) -> Outcome:
    """Score the default 95% interval. A study with no interval counts as a miss."""
    estimate, seed = method.estimate or method.function, f"{method.call} {design.label}"
    drawn = design.draw(studies=studies or method.studies, seed=seed)
    result = estimate(**drawn)
    score = simulate.score(lambda **_: result, drawn)
    if drawn.chances is not None:  # notes count outcomes, so draw some in proportion to their chances
        picked = simulate.stream(seed).choice(drawn.count, 1000, p=drawn.chances / drawn.chances.sum())
        result = estimate(
            **{
                name: count[picked] if np.shape(count)[:1] == (drawn.count,) else count
                for name, count in drawn.items()
            }
        )
    return Outcome(score.relative_bias, score.coverage, _share_noted(result.notes), drawn.chances is not None)
