"""Survival between two visits, each of two passes. See Seber and Le Cren (1967).

``catches`` lists ``c1, c2`` from the first visit and ``c3, c4`` from the second. No animal may arrive in
between, and one that leaves counts as dead. Each result has the details ``first_size`` and ``second_size``,
the populations before each visit, and ``first_p`` and ``second_p``. The default interval, ``"log"``, is
symmetric on the log scale; the paper's is ``"wald"``, with 2 in place of 1.96. Catches that do not fall
give no estimate, and the default interval then rules nothing out.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Flags, Floats, Value, frozen
from capteach.core.counts import as_choice, as_counts, refuse, same_shape
from capteach.core.results import Estimate, Interval, log_limits, notes_where


class _Visits(NamedTuple):
    """Both populations and both chances of escaping a pass. All are nan unless the catches fall."""

    first: Floats
    second: Floats
    q1: Floats
    q2: Floats


class _Survival(Estimate):
    """An estimate whose default interval has no bounds where a visit's catches put none on its size."""

    def interval(self, level: float = 0.95, method: str | None = None) -> Interval:
        lower, upper = super().interval(level, method)
        flat = np.isnan(self.first_size + self.second_size) & (method is None)
        return Interval(frozen(np.where(flat, 0, lower)), frozen(np.where(flat, np.inf, upper)))


def four_catches(catches: ArrayLike) -> tuple[Floats, ...]:
    """Check the catches of two visits, and return them one by one."""
    counts = as_counts("A catch", catches, entry="pass")
    passes = counts.shape[-1] if counts.ndim else 1
    if passes != 4:
        raise ValueError(f"catches must list 4 passes, two from each visit, but it has {passes}.")
    return tuple(np.moveaxis(counts, -1, 0))


def _separate(c1: Floats, c2: Floats, c3: Floats, c4: Floats) -> _Visits:
    q1, q2 = np.where(c1 > c2, c2 / c1, np.nan), np.where(c3 > c4, c4 / c3, np.nan)
    return _Visits(c1 / (1 - q1), c3 / (1 - q2), q1, q2)


def _common(c1: Floats, c2: Floats, c3: Floats, c4: Floats) -> _Visits:
    q = np.where(c1 + c3 > c2 + c4, (c2 + c4) / (c1 + c3), np.nan)
    return _Visits((c1 + c2) / (1 - q**2), (c3 + c4) / (1 - q**2), q, q)


@np.errstate(all="ignore")
def survival_returned(catches: ArrayLike, handling_deaths: ArrayLike = 0, target: str = "share") -> Estimate:
    """Estimate survival when the first visit's catch was put back, with a separate p for each visit.

    ``phi = Nt / (N0 - d)``, where each N is a `two_catch` estimate. With ``V = N q² (1 + q) / p³`` for
    each visit, the variance is ``(phi² V0 + Vt) / (N0 - d)²``.

    Parameters
    ----------
    catches
        The two catches of the first visit, then the two of the second.
    handling_deaths
        ``d``: how many of the first visit's catch were not put back alive.
    target
        ``"share"`` for the share of these animals that did survive. ``"chance"`` for an animal's chance of
        surviving, which adds ``phi (1 - phi) / (N0 - d)`` to the variance for the luck of who dies.

    References
    ----------
    Seber and Le Cren (1967), example 4.

    Examples
    --------
    >>> survival_returned([91, 54, 53, 12])
    Survival, separate p: 0.306 (SE 0.0607; 95% interval 0.208 to 0.451).
    """
    *counts, d = _with_deaths(catches, handling_deaths)
    n0, nt, q1, q2 = visits = _separate(*counts)
    at_risk = n0 - d
    phi = nt / at_risk
    v0, vt = n0 * q1**2 * (1 + q1) / (1 - q1) ** 3, nt * q2**2 * (1 + q2) / (1 - q2) ** 3
    variance = (phi**2 * v0 + vt) / at_risk**2 + _luck_of_dying(phi, at_risk, target)
    return _survival(
        "Survival, separate p", phi, variance, at_risk, visits, (v0 > n0**2 / 16) | (vt > nt**2 / 16)
    )


@np.errstate(all="ignore")
def survival_returned_common_p(
    catches: ArrayLike, handling_deaths: ArrayLike = 0, target: str = "share"
) -> Estimate:
    """Estimate survival when the catch was put back, and p is the same at both visits.

    ``q = (c2 + c4) / (c1 + c3)``, each N is its visit's catch over ``1 - q²``, and ``phi = Nt / (N0 - d)``.
    With no handling deaths that is ``(c3 + c4) / (c1 + c2)``, with variance
    ``q² Nt (N0 + Nt) / (N0³ (1 - q²))``. The arguments are those of `survival_returned`.

    References
    ----------
    Seber and Le Cren (1967), whose variance leaves out handling deaths. This one allows for them.

    Examples
    --------
    >>> round(survival_returned_common_p([91, 54, 53, 12]).value, 3)
    0.448
    """
    *counts, d = _with_deaths(catches, handling_deaths)
    n0, nt, q, _ = visits = _common(*counts)
    at_risk = n0 - d
    phi = nt / at_risk
    # Without handling deaths q cancels from phi, and its own error does not matter.
    from_q = (2 * phi * d * q) ** 2 * q * (1 + q) ** 2 / sum(counts)
    variance = (q**2 * (1 - q**2) * (nt + phi**2 * n0) + from_q) / (at_risk * (1 - q**2)) ** 2
    few = counts[1] + counts[3] < 25  # the variance rests on the second passes
    return _survival(
        "Survival, common p", phi, variance + _luck_of_dying(phi, at_risk, target), at_risk, visits, few
    )


@np.errstate(all="ignore")
def survival_kept(catches: ArrayLike) -> Estimate:
    """Estimate the chance of survival when the catch was not put back, with a separate p for each visit.

    Only the ``N0 q1²`` animals that escaped are at risk, so ``phi = c3² (c1 - c2) / (c2² (c3 - c4))``. The
    variance is ``(phi² / N0) [(4 - 3 q1 + q1²) / (q1 p1³) + (1 - 3 q2 + 4 q2²) / (phi q1² p2³)]``.

    References
    ----------
    Seber and Le Cren (1967). The variance is derived afresh by the delta method: the one in the copy we
    worked from is too small, and can be negative.

    Examples
    --------
    >>> round(survival_kept([500, 250, 90, 36]).value, 3)
    0.6
    """
    c1, c2, c3, c4 = four_catches(catches)
    n0, nt, q1, q2 = visits = _separate(c1, c2, c3, c4)
    at_risk, p1, p2 = n0 * q1**2, 1 - q1, 1 - q2
    phi = nt / at_risk
    first, second = (4 - 3 * q1 + q1**2) / (q1 * p1**3), (1 - 3 * q2 + 4 * q2**2) / (phi * q1**2 * p2**3)
    variance = phi**2 / n0 * (first + second)
    few = np.minimum(c2, c4) < 5
    return _survival("Survival, catch kept, separate p", phi, variance, at_risk, visits, few)


@np.errstate(all="ignore")
def survival_kept_common_p(catches: ArrayLike) -> Estimate:
    """Estimate the chance of survival when the catch was not put back, and p is the same at both visits.

    With ``q = (c2 + c4) / (c1 + c3)``, ``phi = (c3 + c4) / (q² (c1 + c2))``. The variance is
    ``phi² / (N0 p q) [(1 + phi q²) / (phi q (1 + q)) + 4 (1 + q) / (1 + phi q²)]``.

    References
    ----------
    Seber and Le Cren (1967). The copy we worked from has ``1 - phi q²`` in the first numerator, which
    makes the variance too small.

    Examples
    --------
    >>> round(survival_kept_common_p([500, 250, 80, 40]).value, 3)
    0.64
    """
    n0, nt, q, _ = visits = _common(*four_catches(catches))
    at_risk = n0 * q**2
    phi = nt / at_risk
    both = 1 + phi * q**2
    variance = (phi * both / (q * (1 + q)) + 4 * phi**2 * (1 + q) / both) / (n0 * (1 - q) * q)
    return _survival("Survival, catch kept, common p", phi, variance, at_risk, visits)


def _with_deaths(catches: ArrayLike, handling_deaths: ArrayLike) -> tuple[Floats, ...]:
    counts, d = four_catches(catches), as_counts("handling_deaths", handling_deaths)
    same_shape(catches=np.asarray(counts[0]), handling_deaths=d)
    handled = counts[0] + counts[1]
    refuse(
        d > handled,
        "handling_deaths is {d}, but the first visit caught only {handled}.",
        d=d,
        handled=handled,
    )
    return tuple(np.broadcast_arrays(*counts, d))


def _luck_of_dying(phi: Floats, at_risk: Floats, target: str) -> Value:
    if as_choice("target", target, ("share", "chance")) == "share":
        return 0
    return np.maximum(phi * (1 - phi), 0) / at_risk  # an estimate above 1 must not shrink the variance


def _log_limits(phi: Floats, variance: Floats, full_catch: Floats, level: float) -> tuple[Value, Value]:
    lower, upper = log_limits(phi, variance, level)
    # An empty second visit has no logarithm. It rules out any survival that would seldom leave it empty.
    if_empty = -np.log((1 - level) / 2) / full_catch
    return np.where(phi == 0, 0, lower), np.where(phi == 0, if_empty, upper)


def _survival(
    name: str, phi: Floats, variance: Floats, at_risk: Floats, visits: _Visits, rough: Flags | bool = False
) -> Estimate:
    flat = np.isnan(visits.first + visits.second)
    usable = ~flat & (at_risk > 0)
    phi, variance = np.where(usable, phi, np.nan), np.where(usable, variance, np.nan)
    notes = notes_where(
        (
            flat,
            "The catches do not fall from the first pass to the second, so there is no estimate of survival.",
        ),
        (
            ~flat & ~usable,
            "The first visit seems to have left no animals, so there are none whose survival could "
            "be measured.",
        ),
        (
            phi > 1,
            "Survival cannot exceed 1. The cause may be luck, new arrivals, or a change in catchability.",
        ),
        (
            phi == 0,
            "The second visit caught nothing. A few survivors may have been missed: report the upper limit.",
        ),
        (
            (variance == 0) & (phi > 0),
            "Neither second pass caught anything. The formula then gives a standard error of 0, which is "
            "not certainty: animals that avoid the gear may remain.",
        ),
        (
            usable & (rough | (variance > phi**2 / 4)),
            "These catches say too little for the standard error and interval to be more than rough guides.",
        ),
    )
    limits = partial(_log_limits, phi, variance, at_risk * (1 - visits.q2**2))
    details = {
        "first_size": visits.first,
        "second_size": visits.second,
        "first_p": 1 - visits.q1,
        "second_p": 1 - visits.q2,
    }
    return _Survival(name, phi, variance, notes=notes, limits=(("log", limits),), details=details)
