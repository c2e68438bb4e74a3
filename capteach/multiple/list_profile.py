"""The profile likelihood of the population under a log-linear model."""

from functools import cached_property

import numpy as np
from scipy import special

from capteach.core.arrays import Flags, Floats
from capteach.core.profile import log_arrangements, profile_limits
from capteach.multiple.empty_cells import live_cells
from capteach.multiple.hill_climbing import golden_section
from capteach.multiple.poisson_table import first_guess, fit_table

# Beyond this many times the number seen, a likelihood that levels off has as good as done so.
_LEVEL = 1000


class _Curve:
    """The multinomial log-likelihood of each trial population, less a constant.

    A trial fills the missing cell, and the model is refitted to the complete table. The trials of a search
    lie ever closer together, so each fit starts from the last.

    Studies marked ``by_deviance`` use the deviance alone.
    """

    def __init__(self, counts: Floats, terms: tuple[int, ...], by_deviance: Flags) -> None:
        self.by_deviance = by_deviance
        self.table, self.terms, self.seen = counts.copy(), terms, counts.sum(axis=1)
        self.table[:, 0] = self.seen
        self.live = live_cells(self.table > 0, terms)[0]
        self.coefficients, self.deviance = first_guess(self.table, terms), np.zeros(len(counts))
        self.table[:, 0] = np.inf  # so that the first trial is new

    def __call__(self, size: Floats) -> Floats:
        unseen = size - self.seen
        # The searches go on to the last digit, but a refit for a change as small as this would be wasted.
        new = np.abs(unseen - self.table[:, 0]) > 1e-10 * (1 + unseen)
        if new.any():
            self.table[new, 0] = unseen[new]
            self.coefficients[new], self.deviance[new] = fit_table(
                self.table[new], self.live[new], self.terms, self.coefficients[new]
            )
        perfect = log_arrangements(size, self.seen) - self.seen * np.log(size)
        perfect += special.xlog1py(unseen, -self.seen / size)
        return np.where(self.by_deviance, 0, perfect) - self.deviance / 2


class ListProfile:
    """Profile limits for a row of ``counts`` per study, whose Poisson fit gave ``value`` and ``deviance``.

    The full likelihood leans towards the number seen, and ``by_deviance`` leaves out the term that does it.
    So does any study whose empty cells pin the estimate there, since its interval would be far too short.
    """

    def __init__(
        self, counts: Floats, terms: tuple[int, ...], value: Floats, deviance: Floats, *, by_deviance: bool
    ) -> None:
        self._known, self._shape = ~np.isnan(value.ravel()), value.shape
        self._seen, self._terms = counts.sum(axis=1), terms
        self._counts, self._value = counts[self._known], value.ravel()[self._known]
        far = -deviance / 2 - (0 if by_deviance else self._seen)
        self._far = np.where(np.isinf(value.ravel()), far, -np.inf)[self._known]
        self._by_deviance = by_deviance | (self._value == self._seen[self._known])
        self._found: dict[float, Floats] = {}

    @cached_property
    def summit(self) -> tuple[Floats, Floats]:
        """Where the likelihood peaks, which is never above the Poisson estimate, and its height there."""
        curve = _Curve(self._counts, self._terms, self._by_deviance)
        seen = curve.seen
        most = np.where(np.isinf(self._value), _LEVEL * seen, self._value - seen)
        best = seen + np.expm1(golden_section(lambda x: curve(seen + np.expm1(x)), 0 * seen, np.log1p(most)))
        peak = curve(best)
        return np.where(self._far >= peak, np.inf, best), np.maximum(peak, self._far)

    def limits(self, level: float) -> tuple[Floats, Floats]:
        """Return the limits. An unidentified population may be anything from the number seen up."""
        if level not in self._found:
            found = np.array([self._seen, np.full(self._seen.shape, np.inf)])
            curve, (best, peak) = _Curve(self._counts, self._terms, self._by_deviance), self.summit
            unbounded = np.where(np.isinf(self._value), np.inf, -np.inf)
            found[:, self._known] = profile_limits(
                curve, peak, best, curve.seen, level, at_infinity=unbounded
            )
            self._found[level] = found
        lower, upper = self._found[level]
        return lower.reshape(self._shape), upper.reshape(self._shape)
