"""Following the marked animals alone: how many are alive, their survival, and their chance of capture.

This is the whole of Cormack's model, and the first half of Jolly and Seber's.
"""

from functools import cached_property, partial

import numpy as np

from capteach.core.arrays import Floats, Value
from capteach.core.results import log_limits, z_value
from capteach.open_population.occasions import ByOccasion, occasion_notes, on_next
from capteach.open_population.tables import OpenTable


class Marks:
    """The marked animals of a study, with the pieces that the variances share.

    Attributes
    ----------
    alive, leaving
        ``M_i``, the marks alive just before occasion ``i``, and ``G_i = M_i - m_i + R_i``, just after it.
    survival
        ``phi_i = M_{i+1} / G_i``.
    error_alive, error_leaving
        The squared relative errors of ``M_i`` and of ``G_i``.
    """

    def __init__(self, table: OpenTable, extra: int, *, steady: bool = False, least_missed: int = 0) -> None:
        """``extra`` is 1 for the bias-corrected estimates. The rest keep errors usable, for intervals."""
        m, released, again = table.recaptured, table.released, table.seen_again
        z = np.maximum(table.missed, least_missed)
        self.table = table
        with np.errstate(all="ignore"):
            uncaught = z * (released + extra) / (again + extra)
            uncaught[..., 0], uncaught[..., -1] = 0, np.nan
            self.alive, self.leaving = m + uncaught, released + uncaught
            self.survival = on_next(self.alive) / self.leaving
            self.noise = 1 / (again + steady) - 1 / (released + steady)
            if steady:  # with none seen to be missed, some may still have been
                uncaught = np.where(z == 0, 0.5 * (released + 1) / (again + 1), uncaught)
            self.error_alive = uncaught * (released + uncaught) * self.noise / (m + uncaught) ** 2
            self.error_leaving = uncaught * self.noise / (released + uncaught)
            self.error_alive[..., 0] = self.error_leaving[..., 0] = 0
            self.error_alive[..., -1] = np.nan

    @cached_property
    def steady(self) -> "Marks":
        """The bias-corrected version whose errors are always finite."""
        return Marks(self.table, 1, steady=True)

    def notes(self) -> tuple[str, ...]:
        """Name each occasion whose counts are too thin to estimate the marks alive."""
        table = self.table
        inner = np.ones(table.missed.shape[-1], bool)
        inner[[0, -1]] = False
        followed = np.arange(inner.size) < inner.size - 1
        return (
            *occasion_notes(
                followed & (table.seen_again == 0),
                "None of the {released:.0f} animals released on occasion {i} was seen again, so the "
                "estimates that rest on that release cannot be trusted.",
                "None of a release was seen again",
                released=table.released,
            ),
            *occasion_notes(
                inner & (table.recaptured == 0),
                "Occasion {i} has 0 recaptures, so its estimates cannot be trusted.",
                "A catch held no marked animal",
            ),
            *occasion_notes(
                inner & (table.missed == 0) & (table.recaptured > 0) & (table.seen_again > 0),
                "0 marked animals were missed on occasion {i} and seen later, so it looks as if every "
                "animal was caught. A standard error of 0 there is not certainty.",
                "No marked animal is known to have been missed",
            ),
        )

    def marks_alive(self) -> ByOccasion:
        """Estimate ``M_i``."""
        with np.errstate(all="ignore"):
            variance = self.alive**2 * self.error_alive
        limits = (("score", self._alive_score_limits), ("log", self._alive_limits))
        return ByOccasion("Marks alive", self.alive, variance, notes=self.notes(), limits=limits)

    def _alive_score_limits(self, level: float) -> tuple[Value, Value]:
        # Every number U of uncaught marks with (estimate - U)^2 <= z^2 U (R + U) noise. The variance is
        # that of the U on trial, so a count of missed animals that is low by luck does not shrink it.
        table, steady = self.table, self.steady
        uncaught, spread = steady.alive - table.recaptured, z_value(level) ** 2 * steady.noise
        middle = uncaught + spread * table.released / 2
        far = middle + np.sqrt(np.maximum(middle**2 - (1 - spread) * uncaught**2, 0))
        lower = np.maximum(np.where(uncaught == 0, 0, uncaught**2 / far), table.missed)
        upper = np.where((spread >= 1) | (table.seen_again == 0), np.inf, far / (1 - spread))
        upper[..., 0], upper[..., -1] = 0, np.nan
        return table.recaptured + lower, table.recaptured + upper

    def _alive_limits(self, level: float) -> tuple[Value, Value]:
        steady, known = self.steady, self.table.recaptured + self.table.missed
        # Half an animal keeps the logarithm finite when no mark is known to be alive.
        alive = np.maximum(steady.alive, 0.5)
        lower, upper = log_limits(alive, alive**2 * steady.error_alive, level)
        lower[..., 0] = upper[..., 0] = 0
        upper = np.where((self.table.seen_again == 0) & (upper > 0), np.inf, upper)
        return np.where(known == 0, 0 * lower, np.maximum(lower, known)), upper

    def survival_estimate(self) -> ByOccasion:
        """Estimate ``phi_i``, from occasion ``i`` to the next."""
        phi, table = self.survival, self.table
        with np.errstate(all="ignore"):
            estimation = phi**2 * (on_next(self.error_alive) + self.error_leaving)
            variance = estimation + phi * (1 - phi) / self.leaving
            shared = on_next((self.alive - table.recaptured) * self.noise / self.alive)
            covariance = -phi * on_next(phi) * shared
        above = occasion_notes(
            phi > 1,
            "Survival from occasion {i} to {next} is {phi:.3g}, above 1. The {again:.0f} seen again of the "
            "{released:.0f} released on occasion {next} put {alive:.1f} marks alive, where only "
            "{leaving:.1f} "
            "seemed to leave occasion {i}.",
            "Survival is above 1",
            phi=phi,
            again=on_next(table.seen_again),
            released=on_next(table.released),
            alive=on_next(self.alive),
            leaving=self.leaving,
        )
        return ByOccasion(
            "Survival",
            phi,
            variance,
            notes=(*self.notes(), *above),
            limits=(("score", self._survival_limits), ("log", partial(log_limits, phi, variance))),
            details={"estimation_variance": estimation, "covariance_with_next": covariance},
        )

    def _survival_limits(self, level: float) -> tuple[Value, Value]:
        # Every phi with (estimate - phi)^2 <= z^2 (phi (1 - phi) / G + e phi estimate). With e = 0 this is
        # Wilson's interval, and with G large it is close to symmetric in the logarithm.
        steady, z2 = self.steady, z_value(level) ** 2
        phi, binomial = steady.survival, z2 / steady.leaving
        error = on_next(steady.error_alive) + steady.error_leaving
        # No marks seen is no proof of none alive, so the error never shrinks below that of half a mark.
        shift = (binomial + z2 * error * np.maximum(phi, 0.5 / steady.leaving)) / 2
        middle = phi + shift
        # middle^2 - (1 + binomial) phi^2, multiplied out so that its largest terms need not cancel.
        half = np.sqrt(np.maximum(shift * (2 * phi + shift) - binomial * phi**2, 0))
        # Rounding lets a limit of exactly 1 come out as 1.
        lower, upper = (np.round(root / (1 + binomial), 12) for root in (middle - half, middle + half))
        blind = (on_next(self.table.seen_again) == 0) & ~np.isnan(upper)
        return np.minimum(lower, phi), np.where(blind, np.inf, np.maximum(upper, phi))

    def capture_probability(self) -> ByOccasion:
        """Estimate ``p_i = m_i / M_i``."""
        m, z = self.table.recaptured, self.table.missed
        with np.errstate(all="ignore"):
            p = m / self.alive
            variance = np.where(p == 1, 0, (p * (1 - p)) ** 2 * (self.noise + 1 / m + 1 / z))
        limits = (("logit", self._capture_limits),)
        return ByOccasion("Capture probability", p, variance, notes=self.notes(), limits=limits)

    def _capture_limits(self, level: float) -> tuple[Value, Value]:
        table = self.table
        m, z = table.recaptured + 0.5, table.missed + 0.5
        odds: Floats = m * (table.seen_again + 0.5) / (z * (table.released + 0.5))
        odds[..., [0, -1]] = np.nan
        lower, upper = log_limits(odds, odds**2 * (self.steady.noise + 1 / m + 1 / z), level)
        none_caught, none_missed = table.recaptured == 0, table.missed == 0
        return lower / (1 + lower) * ~none_caught, upper / (~none_missed + upper)


def mortality_rate(survival: ByOccasion, gaps: Floats) -> ByOccasion:
    """Turn survival over each gap into ``Z_i = -ln(phi_i) / gap``, a rate per unit of time."""

    def limits(level: float) -> tuple[Value, Value]:
        lower, upper = survival.interval(level)
        return -np.log(upper) / gaps, -np.log(lower) / gaps

    with np.errstate(all="ignore"):
        rate, variance = -np.log(survival.value) / gaps, survival.variance / (survival.value * gaps) ** 2
    return ByOccasion("Mortality rate", rate, variance, notes=survival.notes, limits=(("score", limits),))
