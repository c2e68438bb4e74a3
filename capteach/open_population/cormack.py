"""Cormack's model: survival from marked animals alone."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Value, frozen
from capteach.core.counts import as_numbers, refuse
from capteach.core.display import html_table
from capteach.core.histories import HistoriesLike
from capteach.open_population.marked_animals import Marks, mortality_rate
from capteach.open_population.occasions import ByOccasion
from capteach.open_population.tables import OpenTable, read_table

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class CormackFit:
    """What the marked animals of an open study show. Each estimate has an entry per occasion.

    Attributes
    ----------
    table
        The counts that were used.
    corrected
        Whether the estimates are the bias-corrected ones.
    """

    table: OpenTable
    corrected: bool
    _name: ClassVar[str] = "Cormack"
    _shown: ClassVar[tuple[str, ...]] = ("survival", "capture_probability")

    @cached_property
    def _marks(self) -> Marks:
        return Marks(self.table, int(self.corrected))

    @cached_property
    def marks(self) -> ByOccasion:
        """``M_i``, the marked animals alive just before each occasion."""
        return self._marks.marks_alive()

    @cached_property
    def survival(self) -> ByOccasion:
        """``phi_i``, the chance of staying alive and in the area from each occasion to the next.

        Its ``estimation_variance`` leaves out the luck of who died. ``covariance_with_next`` is negative,
        since neighbouring estimates share a count of marks.
        """
        return self._marks.survival_estimate()

    @cached_property
    def capture_probability(self) -> ByOccasion:
        """``p_i``, the chance that a marked animal is caught on each occasion."""
        return self._marks.capture_probability()

    @property
    def last_return(self) -> Value:
        """Survival to the last occasion times capture on it. The data cannot separate the two."""
        with np.errstate(invalid="ignore"):
            return frozen(self.table.seen_again[..., -2] / self.table.released[..., -2])

    def mortality(self, times: ArrayLike | None = None) -> ByOccasion:
        """Return ``Z_i = -ln(phi_i) / gap``, given the time of each occasion (by default 1, 2, 3, ...)."""
        occasions = self.table.missed.shape[-1]
        when = np.arange(occasions, dtype=float) if times is None else as_numbers("times", times)
        if when.shape != (occasions,):
            raise ValueError(f"times has {when.size} entries, but the study has {occasions} occasions.")
        gaps = np.append(np.diff(when), np.nan)
        refuse(gaps <= 0, "times must increase, but the one after {time} does not.", time=when)
        return mortality_rate(self.survival, gaps)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader must know before using the numbers."""
        return tuple(dict.fromkeys(note for name in self._shown for note in getattr(self, name).notes))

    def to_frame(self, level: float = 0.95) -> "pd.DataFrame":
        """Return the unrounded estimates, standard errors and limits, with a row per occasion and study."""
        import pandas as pd

        frame = pd.concat({name: getattr(self, name).to_frame(level) for name in self._shown}, axis=1)
        return frame.set_axis(pd.Index(frame.index % self.table.missed.shape[-1] + 1, name="occasion"))

    def __repr__(self) -> str:
        if self.table.missed.ndim > 1:
            found = f"{self.table.missed[..., 0].size:,} studies, in .{', .'.join(self._shown)}."
        else:
            found = " ".join(getattr(self, name).summary() for name in self._shown)
        return " ".join([f"{self._name}: {found}", *self.notes])

    def _repr_html_(self) -> str | None:
        if self.table.missed.ndim > 1:
            return None
        columns = [getattr(self, name) for name in self._shown]
        rows = enumerate(zip(*(column.cells() for column in columns), strict=True), start=1)
        header = ["Occasion", *(f"{column.name} (95% interval)" for column in columns)]
        return html_table(header, [(str(i), *row) for i, row in rows], self.notes)


def cormack_survival(
    histories: HistoriesLike = None,
    *,
    recaptured: ArrayLike | None = None,
    released: ArrayLike | None = None,
    seen_again: ArrayLike | None = None,
    m_array: ArrayLike | None = None,
    lost: HistoriesLike = None,
    corrected: bool = True,
) -> CormackFit:
    """Estimate survival and capture probability when unmarked animals are not counted.

    The marks alive are ``M_i = m_i + R_i z_i / a_i``, survival is ``M_{i+1} / (M_i - m_i + R_i)`` and capture
    probability is ``m_i / M_i``. With ``corrected=False`` these are the maximum-likelihood estimates. Death
    cannot be told from leaving for good.

    The arguments are those of `jolly_seber`, without ``caught``. A marked animal that is seen and left free
    counts as released again.

    References
    ----------
    Cormack, R. M. (1964). Estimates of survival from the sighting of marked animals. Biometrika 51, 429-438.

    Examples
    --------
    >>> birds = cormack_survival({"110": 20, "111": 20, "101": 10, "100": 50}, corrected=False)
    >>> birds.survival
    Survival, by occasion: 0.6, none, none.
    """
    table = read_table(
        histories, lost, m_array, recaptured=recaptured, released=released, seen_again=seen_again
    )
    return CormackFit(table, bool(corrected))
