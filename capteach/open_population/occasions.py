"""Results and notes that have an entry for each occasion of a study."""

import numpy as np

from capteach.core.arrays import Flags, Value
from capteach.core.display import html_table
from capteach.core.results import Estimate

_MOST_NOTES = 5


def occasion_notes(holds: Flags, note: str, brief: str, **counts: Value) -> tuple[str, ...]:
    """Return a note for each occasion on which something holds, or one note for many studies.

    ``note`` may quote ``{i}``, ``{next}`` and the ``counts`` of that occasion. ``brief`` names the trouble
    alone, for when there are too many cases to quote.

    Examples
    --------
    >>> catch = np.array([4, 0, 2])
    >>> occasion_notes(catch == 0, "Occasion {i} caught {n:.0f}.", "Nothing was caught", n=catch)
    ('Occasion 2 caught 0.',)
    """
    if not holds.any():
        return ()
    places = np.flatnonzero(holds.reshape(-1, holds.shape[-1]).any(axis=0))
    if holds.ndim > 1:
        studies = holds.any(axis=-1)
        return (f"In {studies.sum():,} of {studies.size:,} studies: {brief} ({_listed(places)}).",)
    notes = [
        note.format(i=i + 1, next=i + 2, **{name: count[i] for name, count in counts.items()})
        for i in places[:_MOST_NOTES]
    ]
    if places.size > _MOST_NOTES:
        notes.append(f"{brief} also on {_listed(places[_MOST_NOTES:])}.")
    return tuple(notes)


def _listed(places: np.ndarray) -> str:
    return f"occasion{'s' if places.size > 1 else ''} {', '.join(map(str, places + 1))}"


def on_next(values: Value) -> Value:
    """Give each occasion the value of the one after it, and the last occasion ``nan``."""
    return np.concatenate([values[..., 1:], np.full_like(values[..., :1], np.nan)], axis=-1)


class ByOccasion(Estimate):
    """An `Estimate` with the occasions on its last axis, and ``nan`` where the design allows none."""

    def _notes_below_seen(self, below: Value) -> tuple[str, ...]:
        return occasion_notes(
            below,
            "The size on occasion {i} is {size:.1f}, but {seen} animals are known to have been alive then.",
            "The size is below the number known to be alive",
            size=self.value,
            seen=self.seen,
        )

    def cells(self) -> list[str]:
        """Return each occasion's estimate and 95% interval as text, for one study."""
        return [
            "" if value == "none" and span == "none" else f"{value} ({span})"
            for value, _, span in self._rows()
        ]

    def summary(self) -> str:
        """Return the estimates of one study as a line of text."""
        return f"{self.name}, by occasion: {', '.join(value for value, _, _ in self._rows())}."

    def __repr__(self) -> str:
        return super().__repr__() if np.ndim(self.value) > 1 else " ".join([self.summary(), *self.notes])

    def _repr_html_(self) -> str | None:
        if np.ndim(self.value) > 1:
            return None
        header = ["Occasion", self.name, "Standard error", f"95% interval ({self.methods[0]})"]
        return html_table(header, [(str(i), *row) for i, row in enumerate(self._rows(), start=1)], self.notes)
