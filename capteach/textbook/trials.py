"""Formulas in which we differ from the copy we worked from, each with the trial that decides between them."""

import importlib
import math
import pkgutil
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import NamedTuple

from capteach.core.counts import as_choice
from capteach.textbook import formulas
from capteach.textbook.comparison import marked_table


class Trial(NamedTuple):
    """Two formulas for one quantity, against a value found without either.

    Attributes
    ----------
    target
        From simulation, enumeration or a population whose size is known.
    ours, copy
        What each formula gives.
    within
        The relative error that passes: enough for simulation error, and for a large-sample approximation.
    """

    target: float
    ours: float
    copy: float
    within: float

    def passes(self, value: float) -> bool:
        """Say whether a formula's value is close enough to the target."""
        return bool(abs(value - self.target) <= self.within * abs(self.target))


@dataclass(frozen=True, kw_only=True)
class Correction:
    """One formula, in the course's notation.

    Attributes
    ----------
    where, what
        Its place in the publication, and what it is for.
    copy, ours
        The two versions, or just the parts that differ.
    evidence
        What the trial measures, and how its target is found.
    """

    where: str
    what: str
    copy: str
    ours: str
    evidence: str
    trial: Callable[[], Trial]


def _topics() -> dict[str, ModuleType]:
    names = sorted(module.name for module in pkgutil.iter_modules(formulas.__path__))
    return {name: importlib.import_module(f"{formulas.__name__}.{name}") for name in names}


def formula_corrections() -> dict[str, tuple[Correction, ...]]:
    """Return the corrections by topic, each in its publication's order."""
    return {name: tuple(module.CORRECTIONS) for name, module in _topics().items()}


def _figure(value: float) -> str:
    return (
        "no value" if math.isnan(value) else f"{value:z,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:z.4g}"
    )


class Trials(tuple[tuple[Correction, Trial], ...]):
    """Corrections with the outcomes of their trials, shown as a table."""

    def _rows(self) -> Iterable[list[tuple[str, str]]]:
        for correction, trial in self:
            versions = [
                (
                    f"{text}\ngives {_figure(value)}: {'passes' if trial.passes(value) else 'fails'}",
                    "" if trial.passes(value) else "differs",
                )
                for text, value in ((correction.copy, trial.copy), (correction.ours, trial.ours))
            ]
            target = f"{correction.evidence}: {_figure(trial.target)}"
            if trial.within >= 0.001:
                target += f", to within {100 * trial.within:g}%"
            yield [(f"{correction.where}\n{correction.what}", ""), (target, ""), *versions]

    def __repr__(self) -> str:
        return "\n".join(" | ".join(text.replace("\n", ", ") for text, _ in row) for row in self._rows())

    def _repr_html_(self) -> str:
        return marked_table(["Where", "The trial", "The copy has", "We use"], list(self._rows()))


def _modules(topics: Sequence[str]) -> list[ModuleType]:
    known = _topics()
    return [known[as_choice("topic", topic, known)] for topic in topics or known]


def try_formulas(*topics: str, only: Sequence[str] = ()) -> Trials:
    """Run the trials of some topics of `formula_corrections`, or of all, and show the outcomes.

    ``only`` picks corrections by their ``what``, in the order given.
    """
    chosen = [correction for module in _modules(topics) for correction in module.CORRECTIONS]
    by_name = {correction.what: correction for correction in chosen}
    picked = [by_name[as_choice("only", name, by_name)] for name in only]
    return Trials((correction, correction.trial()) for correction in picked or chosen)


class Slips(tuple[tuple[str, str, str], ...]):
    """Slips that leave nothing to compute, each with its place, what the copy has, and what is meant."""

    def __repr__(self) -> str:
        return "\n".join(" | ".join(slip) for slip in self)

    def _repr_html_(self) -> str:
        return marked_table(
            ["Where", "The copy has", "We read"], [[(text, "") for text in slip] for slip in self]
        )


def wording_slips(*topics: str) -> Slips:
    """List the wrong words, labels and indices of some topics, or of all."""
    return Slips(slip for module in _modules(topics) for slip in module.WORDING)
