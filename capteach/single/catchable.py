"""The whole population, when only a part of it can be caught."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.binomial import share_limits
from capteach.core.counts import as_counts, refuse, same_shape
from capteach.core.results import Estimate, notes_where
from capteach.single.estimators import chapman


@np.errstate(all="ignore")
def total_from_catchable(
    marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike, examined: ArrayLike, catchable: ArrayLike
) -> Estimate:
    """Scale Chapman's estimate of the catchable animals up to the whole population.

    With ``c = catchable / examined`` and ``V(c) = c (1 - c) / examined``, the total is ``T = N* / c``
    and its variance is ``(V(N*) + T² V(c)) / c²``.

    Parameters
    ----------
    marked, caught, recaptured
        The counts of `chapman`, from gear that reaches only some of the animals.
    examined, catchable
        The size of a separate, fair sample of all the animals, and how many of those the gear could catch.

    Returns
    -------
    Estimate
        With ``catchable_share``, and ``bias``, which is about ``T V(c) / c²`` and is not subtracted.
        The default interval, "combined", joins the exact limits of ``N*`` and of ``c``.

    References
    ----------
    Nyangoma (1991), equations 3.25 to 3.28, where the interval is Wald's.

    Examples
    --------
    >>> total = total_from_catchable(marked=200, caught=200, recaptured=40, examined=100, catchable=80)
    >>> round(total.value), round(total.se), total.catchable_share
    (1230, 163, 0.8)
    """
    part = chapman(marked, caught, recaptured)
    n, k = as_counts("examined", examined), as_counts("catchable", catchable)
    shape = same_shape(recaptured=np.asarray(part.value), examined=n, catchable=k)
    refuse(k > n, "{k} animals were catchable, but only {n} were examined.", k=k, n=n)
    n, k = np.broadcast_to(n, shape), np.broadcast_to(k, shape)

    share = k / n
    share_variance = share * (1 - share) / n
    total = part.value / share
    variance = (part.variance + total**2 * share_variance) / share**2
    notes = notes_where(
        (n == 0, "No animal was examined, so the catchable share is unknown."),
        ((n > 0) & (k == 0), "No animal examined was catchable, so the total has only a lower limit."),
    )
    return Estimate(
        "Total from the catchable part",
        total,
        np.where(np.isinf(total), np.inf, variance),
        seen=part.seen,
        notes=(*part.notes, *notes),
        limits=(("combined", partial(_combined_limits, part, n, k)),),
        details={"catchable_share": share, "bias": total * share_variance / share**2},
    )


def _combined_limits(part: Estimate, n: Floats, k: Floats, level: float) -> tuple[Value, Value]:
    fewest, most = part.interval(level)
    share, (low, high) = k / n, share_limits(k, n - k, level)
    # On a log scale the two errors are independent and add, so their margins add as squares.
    down = np.hypot(np.log(part.value / fewest), np.log(high / share))
    up = np.hypot(np.log(most / part.value), np.log(share / low))
    total = part.value / share
    unbounded = np.isinf(total)
    lower = np.where(unbounded, fewest / high, total / np.exp(down))
    return lower, np.where(unbounded, np.inf, total * np.exp(up))
