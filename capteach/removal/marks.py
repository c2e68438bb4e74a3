"""Two passes of equal effort, with the first catch marked and put back. See Seber and Le Cren (1967).

The counts are those of a two-sample study: ``marked`` is the first catch, ``caught`` the whole second
catch, and ``recaptured`` the marked animals in it. The paper calls them ``c1``, ``c12 + c2`` and ``c12``.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Flags, Floats, solve_distinct
from capteach.core.profile import log_arrangements, profile_limits
from capteach.core.results import Estimate, notes_where
from capteach.core.search import first_true
from capteach.core.significance import Significance, chi_square_test
from capteach.removal.estimators import two_catch
from capteach.single.samples import two_samples


@np.errstate(all="ignore")
def two_catch_with_marks(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the population when one p serves both passes, and marked and unmarked animals alike.

    ``p = 2m / (n1 + n2)`` and ``N = (n1 + n2)² / (4m)``. The variance, ``N q² / p²``, is smaller than that
    of `two_catch` by the factor ``(1 + q) / p``. The details give ``p``, and the default interval is
    from the profile likelihood.

    References
    ----------
    Seber and Le Cren (1967), examples 5 and 6. The variance is by the delta method.

    Examples
    --------
    >>> round(two_catch_with_marks(marked=49, caught=50, recaptured=24).value)
    102
    """
    n1, n2, m = np.broadcast_arrays(*two_samples(marked, caught, recaptured))
    captures = n1 + n2
    value, p = captures**2 / (4 * m), 2 * m / captures
    variance = value * (1 - p) ** 2 / p**2
    notes = notes_where(
        (captures == 0, "Nothing was caught, so there is no estimate."),
        ((captures > 0) & (m == 0), "There were no recaptures, so the data give only a lower limit."),
        (
            variance == 0,
            "Every animal was caught both times. The formula then gives a standard error of 0, which is "
            "not certainty: animals that avoid the gear may remain.",
        ),
    )
    limits = (("profile", partial(_profile, captures, m)),)
    return Estimate("Two catches with marks", value, variance, captures - m, notes, limits, {"p": p})


def _profile(captures: Floats, recaptured: Floats, level: float) -> tuple[Floats, Floats]:
    lower, upper = solve_distinct(partial(_search, level=level), captures, recaptured)
    return lower, upper


def _search(captures: Floats, m: Floats, level: float) -> tuple[Floats, Floats]:
    seen = captures - m

    def height(size: Floats) -> Floats:
        p = captures / np.maximum(2 * size, 1)
        return (
            log_arrangements(size, seen)
            + special.xlogy(captures, p)
            + special.xlog1py(2 * size - captures, -p)
        )

    def falling(size: Floats) -> Flags:
        # The step to size + 1 is found from the slope, since two heights may agree to every digit.
        return (m == 0) | (np.log1p(-seen / (size + 1)) >= 2 * np.log1p(-captures / (2 * size + 1)))

    best = np.where(m > 0, first_true(falling, seen, 2 * seen, whole=True), np.inf)
    peak = np.where(m > 0, height(best), special.xlogy(captures, captures / 2) - captures)
    return profile_limits(height, peak, best, seen, level, whole=True)


@np.errstate(all="ignore")
def two_catch_of_unmarked(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the population when marking may change an animal's chance of capture.

    A marked animal is as good as removed, so this is `two_catch` on ``n1`` and ``n2 - m``. The recaptures
    serve only to give the marked animals' own chance, ``marked_p = m / n1``, which joins the details.

    References
    ----------
    Seber and Le Cren (1967), examples 5 and 6.

    Examples
    --------
    >>> trout = two_catch_of_unmarked(marked=49, caught=50, recaptured=24)
    >>> round(trout.value), round(trout.p, 2), round(trout.marked_p, 2)
    (104, 0.47, 0.49)
    """
    n1, n2, m = np.broadcast_arrays(*two_samples(marked, caught, recaptured))
    result = two_catch(np.stack([n1, n2 - m], axis=-1))
    return replace(result, details={**result.details, "marked_p": m / n1})


@np.errstate(all="ignore")
def marked_catchability_test(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Significance:
    """Test whether marked animals are as catchable as unmarked ones, given passes of equal effort.

    If they are, as many animals should be caught on the first pass only as on the second only: that number
    is the detail ``expected``. The statistic is ``(n1 - n2)² / (n1 + n2 - 2m)``, on one degree of freedom.
    A change in effort or conditions between the passes moves it in just the same way.

    References
    ----------
    Seber and Le Cren (1967), statistic T4.

    Examples
    --------
    >>> round(marked_catchability_test(marked=27, caught=30, recaptured=10).p_value, 2)
    0.62
    """
    n1, n2, m = two_samples(marked, caught, recaptured)
    once = n1 + n2 - 2 * m
    notes = notes_where(
        (once == 0, "No animal was caught exactly once, so there is nothing to compare."),
        (
            (once > 0) & (once < 10),
            "Fewer than 10 animals were caught exactly once, so the p-value is rough.",
        ),
    )
    finding = "marking changed catchability, or the two passes differed"
    return chi_square_test(
        "Marked against unmarked", (n1 - n2) ** 2 / once, 1, finding, notes, expected=once / 2
    )
