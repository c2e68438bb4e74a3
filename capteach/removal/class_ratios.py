"""A removal that favours one class of animal, such as males, and so changes its share of the population."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.counts import MAX_COUNT, as_counts, as_numbers, refuse, same_shape
from capteach.core.crossing import zero_crossing
from capteach.core.regression import Line
from capteach.core.results import Estimate, notes_where, z_value

_NO_SURVEY = "A survey saw no animals, so the data give no estimate."
_OWN_RATIO = "The removal favoured neither class, so it says nothing about the size of the population."
_NO_CHANGE = (
    "The share did not move away from that of the removal, so the data put no bound on the population."
)
_WEAK_CHANGE = "The change in the share could be luck, so the data cannot rule out a far larger population."
_ONE_CLASS = "A survey saw only one class. The standard error and interval take that share to be exact."


@np.errstate(all="ignore")
def change_in_ratio(
    *,
    focal_before: ArrayLike,
    surveyed_before: ArrayLike,
    focal_after: ArrayLike,
    surveyed_after: ArrayLike,
    focal_removed: ArrayLike,
    others_removed: ArrayLike = 0,
) -> Estimate:
    """Estimate the population before a removal from the change in one class's share of it.

    ``N = (R_x - R P2) / (P1 - P2)``, where ``R_x`` of the ``R`` animals removed were of the focal class,
    and its shares were ``P1`` before and ``P2`` after. The default interval is ``"fieller"``. The details
    are ``remaining``, which is ``N - R``, and the focal class's first size, ``focal``, with ``focal_se``.

    Parameters
    ----------
    focal_before, surveyed_before
        The sightings of the focal class in the first survey, and all its sightings. An animal may be
        sighted more than once.
    focal_after, surveyed_after
        The same for the second survey.
    focal_removed, others_removed
        The animals of each class removed between the surveys. Additions are negative.

    References
    ----------
    Kelker (1940), as described by Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> change_in_ratio(
    ...     focal_before=200, surveyed_before=500, focal_after=125, surveyed_after=500, focal_removed=200
    ... )
    Change in ratio: 1,000 (SE 179; 95% interval 746 to 1,566).
    """
    x1, n1 = as_counts("focal_before", focal_before), as_counts("surveyed_before", surveyed_before)
    x2, n2 = as_counts("focal_after", focal_after), as_counts("surveyed_after", surveyed_after)
    rx, ry = _as_change("focal_removed", focal_removed), _as_change("others_removed", others_removed)
    same_shape(
        focal_before=x1,
        surveyed_before=n1,
        focal_after=x2,
        surveyed_after=n2,
        focal_removed=rx,
        others_removed=ry,
    )
    x1, n1, x2, n2, rx, ry = np.broadcast_arrays(x1, n1, x2, n2, rx, ry)
    refuse(x1 > n1, "focal_before is {x}, but that survey saw only {n} animals in all.", x=x1, n=n1)
    refuse(x2 > n2, "focal_after is {x}, but that survey saw only {n} animals in all.", x=x2, n=n2)

    removed, p1, p2 = rx + ry, x1 / n1, x2 / n2
    v1, v2 = p1 * (1 - p1) / n1, p2 * (1 - p2) / n2
    excess = (rx * n2 - removed * x2) / n2  # R_x - R P2, arranged so that a true zero is exact
    # The estimate is where  excess - (P1 - P2) N  is zero. Turn that line so that it starts above zero.
    turn = np.sign(np.where(excess != 0, excess, p1 - p2))
    line = Line(
        intercept=Estimate("Intercept", turn * excess, removed**2 * v2),
        slope=Estimate("Slope", turn * (p2 - p1), v1 + v2),
        covariance=-removed * v2,
        residual_variance=np.nan,
        df=np.inf,
    )
    zero = zero_crossing(line)
    own_ratio = ((excess == 0) & (p1 == p2)) | ((rx == 0) & (ry == 0) & (n1 * n2 > 0))
    size = np.where(own_ratio, np.nan, zero.value)
    finite, remaining = np.isfinite(size), size - removed
    focal_variance = (size**2 * p2**2 * v1 + remaining**2 * p1**2 * v2) / (p1 - p2) ** 2

    # Judged at one level for all, or else a higher level could give a narrower interval.
    unlimited = own_ratio | (np.isinf(size) & np.isnan(zero.fieller(0.95)[0]))

    def fieller(level: float) -> tuple[Floats, Floats]:
        lower, upper = zero.fieller(level)
        return np.where(unlimited, -np.inf, lower), np.where(unlimited, np.inf, upper)

    return Estimate(
        "Change in ratio",
        size,
        np.where(finite, zero.variance, size),
        seen=np.maximum(rx, 0) + np.maximum(ry, 0),
        notes=notes_where(
            (n1 * n2 == 0, _NO_SURVEY),
            (own_ratio, _OWN_RATIO),
            (np.isinf(size), _NO_CHANGE),
            (finite & (np.abs(p1 - p2) <= z_value(0.95) * np.sqrt(v1 + v2)), _WEAK_CHANGE),
            (v1 * v2 == 0, _ONE_CLASS),
        ),
        limits=(("fieller", fieller),),
        details={
            "remaining": remaining,
            "focal": p1 * size,
            "focal_se": np.where(finite, np.sqrt(focal_variance), size),
        },
    )


def _as_change(name: str, values: ArrayLike) -> Floats:
    change = as_numbers(name, values)
    refuse(change != np.floor(change), f"{name} is {{n}}, but it must be a whole number.", n=change)
    refuse(
        np.abs(change) > MAX_COUNT,
        f"{name} is {{n}}, but capteach handles counts up to {MAX_COUNT:,}.",
        n=change,
    )
    return change
