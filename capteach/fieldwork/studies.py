"""What is read from a field sheet: its studies, and how the file was understood."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from capteach.core.histories import Histories


@dataclass(frozen=True)
class Study:
    """The counts of one site, species or season.

    Attributes
    ----------
    design
        One of two-sample, schnabel, histories, frequencies, removal and catch-effort.
    counts
        Named as the estimators' arguments.
    labels
        What sets it apart from the file's other studies, such as ``{"site": "Mill"}``.
    occasions
        The names of its occasions, in the order used.
    histories
        Kept for the tests of assumptions, if every animal was released and the table is of modest size.
    place
        Where it stands in the file, such as ``"Row 4"``.
    problem
        Why it could not be read, or ``None``.
    """

    design: str
    counts: Mapping[str, Any] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    occasions: Sequence[str] = ()
    histories: Histories | None = None
    notes: tuple[str, ...] = ()
    place: str = ""
    problem: str | None = None

    @property
    def title(self) -> str:
        """The labels as a line of text."""
        return ", ".join(f"{name} {value}" for name, value in self.labels.items()) or "The study"


@dataclass(frozen=True, repr=False)
class Reading:
    """A field sheet's studies, with the layout found and notes on how the file was read."""

    layout: str
    studies: tuple[Study, ...]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        lines = [f"{study.title}: {study.problem or dict(study.counts)}" for study in self.studies]
        return "\n".join([*self.notes, *lines])


def attempt(design: str, labels: Mapping[str, str], read: Callable[[], Study], place: str = "") -> Study:
    """Read one study, keeping any fault to that study alone."""
    try:
        return replace(read(), labels=labels, place=place)
    except ValueError as error:
        return Study(design, labels=labels, problem=str(error))
