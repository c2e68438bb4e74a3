"""The Jolly-Seber model: size, survival and births in a population that is open to both."""

from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.counts import as_numbers, refuse
from capteach.core.histories import HistoriesLike
from capteach.core.results import z_value
from capteach.open_population.cormack import CormackFit
from capteach.open_population.marked_animals import Marks
from capteach.open_population.occasions import ByOccasion, occasion_notes, on_next
from capteach.open_population.tables import read_table

# A count of 0 cannot rule out a mean of about this, yet it would give births a variance of 0.
_LEAST_MISSED = 4


def _size(marks: Marks, extra: int) -> Floats:
    with np.errstate(all="ignore"):
        size = marks.alive * (marks.table.caught + extra) / (marks.table.recaptured + extra)
    size[..., 0] = np.nan
    return size


def _births(marks: Marks, size: Floats, *, steady: bool = False) -> tuple[Floats, Floats]:
    n, m, released = marks.table.caught, marks.table.recaptured + steady, marks.table.released
    phi = marks.survival
    with np.errstate(all="ignore"):
        births = on_next(size) - phi * (size - n + released)
        share = marks.alive / size
        sampling = size * (size - n) * (1 - share) / m
        variance = (
            births**2 * on_next(marks.error_alive)
            + marks.error_leaving * (phi * released * (1 - share) / share) ** 2
            + (size - n) * (on_next(size) - births) * (1 - share) * (1 - phi) / marks.leaving
            + on_next(sampling)
            + phi**2 * sampling
        )
    return births, variance


class JollySeberFit(CormackFit):
    """Size, survival and births through an open study. Each estimate has an entry per occasion."""

    _name: ClassVar[str] = "Jolly-Seber"
    _shown: ClassVar[tuple[str, ...]] = ("size", "survival", "births")

    @cached_property
    def size(self) -> ByOccasion:
        """``N_i``, the animals alive on each occasion but the first and last.

        Its variance is about the number really alive. Its ``seen`` counts those caught on the occasion, and
        those caught both before and after it.
        """
        marks, n, m = self._marks, self.table.caught, self.table.recaptured
        size = _size(marks, self.corrected)
        with np.errstate(all="ignore"):
            error = marks.leaving * marks.noise / marks.alive + (1 - marks.alive / size) / m
            # The correction can put the size just under the catch, where the plain variance is 0.
            variance = size * np.maximum(size - n, 0) * error
        limits = (("transformed", self._size_limits),)
        return ByOccasion("Size", size, variance, n + self.table.missed, marks.notes(), limits)

    def _size_limits(self, level: float) -> tuple[Value, Value]:
        # After Manly (1984): on the scale t = (sqrt(N) + sqrt(N - n))^2 / 4, ln t has a variance that does
        # not depend on N. Low estimates come with small variances, so the limits lean upwards.
        marks, table = self._marks.steady, self.table
        n, m = table.caught, table.recaptured
        size = np.maximum(_size(marks, 1), np.maximum(n, 1))
        spread = np.sqrt((marks.leaving + 1) / (marks.alive + 1) * marks.noise + 1 / (m + 1) - 1 / (n + 1))
        # When few marked animals were missed, half a missed animal more matters to the upper limit.
        roomier = size + 0.5 * (table.released + 1) / (table.seen_again + 1) * (n + 1) / (m + 1)

        def limit(size: Floats, step: float) -> Floats:
            t = (np.sqrt(size) + np.sqrt(size - n)) ** 2 / 4 * np.exp(step * z_value(level) * spread)
            t = np.maximum(t, np.maximum(n, 1) / 4)
            return (4 * t + n) ** 2 / (16 * t)

        lower, upper = limit(size, -0.85), limit(roomier, 1.15)
        blind = ((m == 0) | (table.seen_again == 0)) & ~np.isnan(upper)
        return lower, np.where(blind, np.inf, upper)

    @cached_property
    def births(self) -> ByOccasion:
        """``B_i``, the animals that join between each occasion and the next, and are alive at the next.

        The default interval, ``"guarded"``, is Wald's unless fewer than four marked animals are known to
        have been missed on an occasion. It then takes the variance that four would give.
        """
        size, table = self.size.value, self.table
        births, variance = _births(self._marks, size)
        negative = occasion_notes(
            births < 0,
            "Births between occasions {i} and {next} are {births:.1f}, below 0. With {m:.0f} of its {n:.0f} "
            "marked, occasion {next} puts the size at {size:.0f}, which is fewer than the survivors alone.",
            "Births are negative",
            births=births,
            m=on_next(table.recaptured),
            n=on_next(table.caught),
            size=on_next(size),
        )

        def limits(level: float) -> tuple[Value, Value]:
            wary = Marks(table, int(self.corrected), least_missed=_LEAST_MISSED)
            margin = z_value(level) * np.sqrt(
                np.fmax(variance, _births(wary, _size(wary, self.corrected))[1])
            )
            return np.where(np.isinf(margin), -np.inf, births - margin), births + margin

        notes = (*self._marks.notes(), *negative)
        return ByOccasion("Births", births, variance, notes=notes, limits=(("guarded", limits),))

    @property
    def dilution(self) -> Value:
        """``lambda_i``: the size on the next occasion, divided by the survivors among them."""
        table, extra = self.table, self.corrected
        with np.errstate(all="ignore"):
            per_mark = on_next((table.caught + extra) / (table.recaptured + extra))
            return frozen(per_mark * self._marks.leaving / (self.size.value - table.caught + table.released))

    def expected_size_variance(self, founders: ArrayLike | None = None) -> Value:
        """Return the variance of each size about its *expected* value, which adds the luck of who died.

        The study cannot estimate ``founders``, the size on the first occasion. By default it is taken to be
        the size on the second.
        """
        size, table = self.size.value, self.table
        first = size[..., 1] if founders is None else as_numbers("founders", founders)
        if founders is not None:
            n = table.caught[..., 0]
            refuse(first < n, "founders is {first}, but {n} were caught on occasion 1.", first=first, n=n)
        sizes = np.array(size)
        sizes[..., 0] = first
        # The sum over entry cohorts of (number still alive)^2 / (number that entered), built up in turn.
        cohorts = np.full_like(sizes, np.nan)
        cohorts[..., 0] = first
        with np.errstate(all="ignore"):
            stayed = self.survival.value * (sizes - table.caught + table.released)
            for i in range(sizes.shape[-1] - 1):
                entered = sizes[..., i + 1] - stayed[..., i]
                cohorts[..., i + 1] = cohorts[..., i] * (stayed[..., i] / sizes[..., i]) ** 2 + entered
        return frozen(self.size.variance + sizes - cohorts)


def jolly_seber(
    histories: HistoriesLike = None,
    *,
    caught: ArrayLike | None = None,
    recaptured: ArrayLike | None = None,
    released: ArrayLike | None = None,
    seen_again: ArrayLike | None = None,
    m_array: ArrayLike | None = None,
    lost: HistoriesLike = None,
    corrected: bool = True,
) -> JollySeberFit:
    """Estimate the size, survival and births of an open population, from three or more occasions.

    Of the marked animals alive on occasion ``i``, those released and those missed have the same chance of
    being seen later. So ``a_i / R_i = z_i / (M_i - m_i)``, and::

        M_i = m_i + R_i z_i / a_i           N_i = n_i M_i / m_i
        phi_i = M_{i+1} / (M_i - m_i + R_i)  B_i = N_{i+1} - phi_i (N_i - n_i + R_i)

    Parameters
    ----------
    histories, lost
        Capture histories, with any losses on capture, as for `open_table`.
    caught, recaptured, released, seen_again
        Or the summary table, of one study or many: ``n_i``, ``m_i``, ``R_i`` (by default all that were
        caught) and ``a_i``, the number of each release that was caught later.
    m_array
        In place of ``recaptured`` and ``seen_again``: row ``i``, column ``j`` counts the animals released on
        ``i`` and next caught on ``j``.
    corrected
        Add 1 to each of ``R_i``, ``a_i``, ``n_i`` and ``m_i`` in the two ratios, which removes most bias.

    Returns
    -------
    JollySeberFit
        With ``size``, ``survival``, ``births``, ``marks`` and ``capture_probability``. Survival above 1 and
        negative births are reported as they are, with a note.

    References
    ----------
    Jolly, G. M. (1965). Biometrika 52, 225-247. Seber, G. A. F. (1965). Biometrika 52, 249-259.

    Examples
    --------
    >>> from capteach import datasets
    >>> capsids = jolly_seber(**datasets.capsids)
    >>> print(f"{capsids.size.value[6]:.0f} {capsids.survival.value[6]:.2f} {capsids.births.value[6]:.0f}")
    796 0.65 134
    """
    counts = {"caught": caught, "recaptured": recaptured, "released": released, "seen_again": seen_again}
    return JollySeberFit(read_table(histories, lost, m_array, **counts), bool(corrected))
