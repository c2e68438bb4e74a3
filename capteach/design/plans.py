"""What the planning functions return. Each plan prints as a sentence or two."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from capteach.core.display import percent


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan(ABC):
    """Some fieldwork, and the precision that it should give if every assumption holds.

    Attributes
    ----------
    population
        The guess on which the plan rests.
    accuracy, confidence
        The goal: an estimate within this share of the truth, with this chance.
    chance
        The chance that this very plan gives such an estimate.
    estimator
        The name of the function whose estimate is meant.
    notes
        Reasons for caution.
    """

    population: int
    accuracy: float
    confidence: float
    chance: float
    estimator: str
    notes: tuple[str, ...] = ()
    #: Whether ``chance`` is exact or an approximation.
    exact: ClassVar[bool] = False

    @abstractmethod
    def _fieldwork(self) -> str: ...

    def __repr__(self) -> str:
        whose = "the removal" if self.estimator == "mle" else f"{self.estimator.capitalize()}'s"
        if self.chance >= 0.9995:
            chance = "over 99.9%"
        else:
            chance = percent(self.chance) if self.exact else f"about {percent(self.chance)}"
        promise = (
            f"{self._fieldwork()}: if there are {self.population:,} animals, {whose} estimate will be "
            f"within {100 * self.accuracy:.4g}% of the truth with chance {chance}."
        )
        return " ".join((promise, *self.notes))


@dataclass(frozen=True, kw_only=True, repr=False)
class TwoSamplePlan(Plan):
    """A `Plan` with the numbers to be ``marked`` and ``caught``, and their ``cost`` if prices were given."""

    marked: int
    caught: int
    cost: float | None = None
    exact: ClassVar[bool] = True

    def _fieldwork(self) -> str:
        price = "" if self.cost is None else f", at a cost of {self.cost:,.12g}"
        return f"Mark {self.marked:,} and catch {self.caught:,}{price}"


@dataclass(frozen=True, kw_only=True, repr=False)
class CensusPlan(Plan):
    """A `Plan` with the number of ``occasions``, and the number ``caught`` on each."""

    occasions: int
    caught: int

    def _fieldwork(self) -> str:
        return f"Catch {self.caught:,} on each of {self.occasions:,} occasions"


@dataclass(frozen=True, kw_only=True, repr=False)
class RemovalPlan(Plan):
    """A `Plan` with the number of ``passes``, and the ``capture_probability`` of each."""

    passes: int
    capture_probability: float

    def _fieldwork(self) -> str:
        return f"Make {self.passes:,} passes at p = {self.capture_probability:g}"
