"""Survival over any stretch of time, turned into rates for one unit of time.

Both assume that the risk of death is steady. The default interval, ``"converted"``, puts the limits for
survival through the same formula as the estimate, and so covers exactly as often as they do.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.counts import as_numbers, refuse, same_shape
from capteach.core.results import Estimate, notes_where


@np.errstate(all="ignore")
def mortality_rate(survival: Estimate, time: ArrayLike) -> Estimate:
    """Estimate the instantaneous mortality rate: ``Z = -log(phi) / t``.

    Its variance is ``var(phi) / (t phi)²``.

    Parameters
    ----------
    survival
        The result of `survival_returned` or one of its relatives.
    time
        The time between the visits, in the unit that the rate should refer to.

    References
    ----------
    Seber and Le Cren (1967), who call it M.

    Examples
    --------
    >>> from capteach import removal
    >>> round(mortality_rate(removal.survival_returned([91, 54, 53, 12]), time=2).value, 3)
    0.592
    """
    phi, t = _checked(survival, time)
    variance = np.where(phi == 0, np.inf, survival.variance / (t * phi) ** 2)
    notes = notes_where(
        (phi > 1, "A survival above 1 makes the mortality rate negative."),
        (phi == 0, "A survival of 0 makes the mortality rate infinite, with only a lower limit."),
    )
    limits = (("converted", partial(_mortality_limits, survival, t)),)
    return Estimate(
        "Mortality rate Z", np.log(1 / phi) / t, variance, None, (*survival.notes, *notes), limits
    )


@np.errstate(all="ignore")
def survival_rate(survival: Estimate, time: ArrayLike) -> Estimate:
    """Estimate survival over one unit of time: ``S = phi^(1/t)``, with variance ``S² var(phi) / (t phi)²``.

    The arguments are those of `mortality_rate`.

    References
    ----------
    Seber and Le Cren (1967).

    Examples
    --------
    >>> from capteach import removal
    >>> round(survival_rate(removal.survival_returned([91, 54, 53, 12]), time=2).value, 3)
    0.553
    """
    phi, t = _checked(survival, time)
    rate = phi ** (1 / t)
    variance = np.where(phi == 0, 0, rate**2 * survival.variance / (t * phi) ** 2)
    limits = (("converted", partial(_survival_limits, survival, t)),)
    return Estimate("Survival per unit of time", rate, variance, None, survival.notes, limits)


def _checked(survival: object, time: ArrayLike) -> tuple[Floats, Floats]:
    if not isinstance(survival, Estimate) or survival.seen is not None:
        raise ValueError(
            "survival must be the whole result of a survival estimator, such as removal.survival_returned. "
            "For a plain number, use basics.instantaneous_mortality."
        )
    phi, t = np.asarray(survival.value), as_numbers("time", time)
    refuse(t <= 0, "time is {t}, but the second visit must come after the first.", t=t)
    same_shape(survival=phi, time=t)
    return phi, t


def _mortality_limits(survival: Estimate, time: Floats, level: float) -> tuple[Value, Value]:
    lower, upper = survival.interval(level)
    return -np.log(upper) / time, -np.log(lower) / time


def _survival_limits(survival: Estimate, time: Floats, level: float) -> tuple[Value, Value]:
    lower, upper = survival.interval(level)
    return lower ** (1 / time), upper ** (1 / time)
