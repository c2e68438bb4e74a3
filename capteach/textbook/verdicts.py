"""Deciding whether a printed number is the one that we compute."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Flags, Floats
from capteach.core.results import Estimate
from capteach.textbook.store import BLANK, Printed

#: A value for every cell, or a mapping from the places of some cells to their values.
Recomputed: TypeAlias = ArrayLike | Mapping[Any, float]

#: From best to worst.
VERDICTS = ("agrees", "rounding", "differs")


def as_cells(printed: Printed, values: Recomputed) -> Floats:
    """Return a value for each printed cell, with those that a mapping leaves out masked."""
    if isinstance(values, Mapping):
        chosen = np.ma.masked_all(printed.cells.shape)
        for place, value in values.items():
            chosen[place] = value
        return chosen
    if isinstance(values, Estimate):
        raise ValueError(f"For {printed.name}, give a number such as the estimate's .value or .se.")
    ours, shape = np.asarray(values, dtype=float), () if printed.claim == "between" else printed.cells.shape
    if ours.shape != shape:
        raise ValueError(f"{printed.name} needs values of shape {shape}, but these have shape {ours.shape}.")
    return ours


@dataclass(frozen=True, eq=False)
class Result:
    """A printed result beside ours. ``rounded`` is ours again, from the publication's own rounded steps."""

    printed: Printed
    ours: Floats
    rounded: Floats | None
    symbols: Mapping[str, float]

    def _within(self, ours: Floats, margin: Floats) -> Flags:
        theirs = self.printed.evaluated(self.symbols)
        if self.printed.claim == "between":
            return (theirs[0] <= ours) & (ours <= theirs[1])
        if self.printed.claim == "below":
            return ours <= theirs
        return np.abs(ours - theirs) <= margin + 1e-12 * np.abs(theirs)

    @cached_property
    def verdicts(self) -> np.ndarray:
        """Each cell's verdict, or ``""`` where nothing is printed or recomputed."""
        digit = self.printed.last_digits
        agrees, close = (
            self._within(self.ours, digit / 2),
            self._within(self.ours, np.maximum(digit, self.printed.nearest)),
        )
        if self.rounded is not None:
            close = close | self._within(self.rounded, digit)
        blank = self.printed.claim != "between" and self.printed.cells == BLANK
        return np.select(
            [blank | np.ma.getmaskarray(self.ours), agrees, close], ["", *VERDICTS[:2]], "differs"
        )

    @property
    def verdict(self) -> str:
        """The verdict of the worst cell."""
        return next(word for word in reversed(VERDICTS) if word in self.tally)

    @property
    def tally(self) -> Counter[str]:
        """How many cells have each verdict."""
        return Counter(word for word in self.verdicts.ravel().tolist() if word)
