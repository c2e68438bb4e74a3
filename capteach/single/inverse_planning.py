"""What inverse sampling will cost and deliver in a population of known size.

See Nyangoma (1991), section 3.4. A plan stops at a number of ``recaptured`` animals or at a number of
``unmarked`` ones. With ``replacement``, which needs ``recaptured``, an animal may be counted again.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.counts import as_counts, as_numbers, refuse, same_shape
from capteach.core.records import Record, read_only
from capteach.single.planning import chapman_bias, planned_samples


def planned_stop(
    population: ArrayLike,
    marked: ArrayLike,
    recaptured: ArrayLike | None,
    unmarked: ArrayLike | None,
    replacement: bool,
) -> tuple[Floats, Floats, Floats]:
    """Return ``N, n1`` and the target, or raise ``ValueError`` if the target could never be met."""
    targets = {"recaptured": recaptured, "unmarked": unmarked}
    given = [(name, count) for name, count in targets.items() if count is not None]
    if len(given) != 1:
        raise ValueError("Say when to stop: give recaptured or unmarked, but not both.")
    [(name, count)] = given
    if replacement and name == "unmarked":
        raise ValueError("With replacement, the study must stop at a number recaptured.")
    size, n1, _ = planned_samples(population, marked, 0)
    target = as_counts(name, count)
    same_shape(population=size, marked=n1, **{name: target})
    refuse(target == 0, f"{name} is 0, but the target must be at least 1.")
    there = n1 if name == "recaptured" else size - n1
    refuse(
        there == 0 if replacement else target > there,
        f"The study would never stop: {name} is {{target}}, but there are only {{there}} such animals.",
        target=target,
        there=there,
    )
    return size, n1, target


def inverse_recaptures_needed(marked: ArrayLike, relative_error: ArrayLike) -> Value:
    """Return the recaptures to stop at, for a standard error of at most ``relative_error`` times N.

    ``m = (n1 + 1)/(1 + c^2 (n1 + 2))``, rounded up. It needs no guess at N, and errs on the safe side when
    much of the population is marked.

    References
    ----------
    Nyangoma (1991), section 3.4.

    Examples
    --------
    >>> inverse_recaptures_needed(marked=100, relative_error=0.2)
    20
    """
    n1, error = as_counts("marked", marked), as_numbers("relative_error", relative_error)
    same_shape(marked=n1, relative_error=error)
    refuse(
        (error <= 0) | (error > 1),
        "relative_error is {error}, but it must be above 0 and at most 1: write 0.2 for 20%.",
        error=error,
    )
    # The nudge keeps rounding error from pushing a whole number up to the next.
    m = np.ceil((n1 + 1) / (1 + error**2 * (n1 + 2)) * (1 - 1e-13))
    refuse(
        m > n1,
        "Recapturing all {n1} marked animals would not give an error of {error}. Mark more.",
        n1=n1,
        error=error,
    )
    return frozen(m.astype(np.int64))


def inverse_catch_size(
    population: ArrayLike,
    marked: ArrayLike,
    *,
    recaptured: ArrayLike | None = None,
    unmarked: ArrayLike | None = None,
    replacement: bool = False,
) -> Record:
    """Return the exact ``mean`` and ``sd`` of the number of animals that will have to be caught.

    To meet ``k`` animals of a kind that has ``K`` members takes ``k (N + 1)/(K + 1)`` on average, or
    ``k N / K`` with replacement.

    References
    ----------
    Nyangoma (1991), section 3.4, equations 3.71, 3.73 and 3.81.

    Examples
    --------
    >>> catch = inverse_catch_size(population=1000, marked=100, recaptured=10)
    >>> round(catch.mean, 1), round(catch.sd, 1)
    (99.1, 28.1)
    """
    size, n1, k = planned_stop(population, marked, recaptured, unmarked, replacement)
    kind = n1 if unmarked is None else size - n1
    if replacement:
        mean, variance = k * size / kind, k * size * (size - kind) / kind**2
    else:
        mean = k * (size + 1) / (kind + 1)
        variance = mean * (size - kind) * (kind - k + 1) / ((kind + 1) * (kind + 2))
    return read_only({"mean": mean, "sd": np.sqrt(variance)})


def inverse_variance(
    population: ArrayLike,
    marked: ArrayLike,
    *,
    recaptured: ArrayLike | None = None,
    unmarked: ArrayLike | None = None,
    replacement: bool = False,
) -> Value:
    """Return the variance of the estimate that goes with a stopping rule.

    Stopping at ``m`` recaptures it is exactly ``(n1 - m + 1)(N + 1)(N - n1)/(m (n1 + 2))``, or
    ``N (N - n1)/m`` with replacement. Stopping at ``unmarked`` animals it is three terms of a series, about
    9% too small with 10 expected recaptures and worse with fewer; ``nan`` if the series breaks down.

    References
    ----------
    Nyangoma (1991), section 3.4, equations 3.77 and 3.80.

    Examples
    --------
    >>> round(inverse_variance(population=1000, marked=100, recaptured=10))
    80374
    """
    size, n1, k = planned_stop(population, marked, recaptured, unmarked, replacement)
    if replacement:
        return frozen(size * (size - n1) / k)
    if unmarked is None:
        return frozen((n1 - k + 1) * (size + 1) * (size - n1) / (k * (n1 + 2)))

    def q(i: int, j: int) -> Value:
        above = _falling(size + i, i) * _falling(size - n1, j - i)
        return above / (_falling(n1 + j, j) * _falling(k - 1, j - i))

    with np.errstate(all="ignore"):
        series = sum(math.factorial(j - 2) * (q(2, j) - q(1, j)) for j in (2, 3, 4))
        variance = (n1 + 1) ** 2 * series - (size + 1) ** 2
    return frozen(np.where(np.isfinite(variance) & (variance >= 0), variance, np.nan))


def inverse_unmarked_bias(population: ArrayLike, marked: ArrayLike, unmarked: ArrayLike) -> Value:
    """Return the exact bias of `inverse_unmarked`: ``-(N + 1) C(N + 1 - u, n1 + 1) / C(N + 1, n1 + 1)``.

    It is less than about one animal once ``n1 u / N > log N``.

    References
    ----------
    Nyangoma (1991), section 3.4, equation 3.79.

    Examples
    --------
    >>> round(inverse_unmarked_bias(population=1000, marked=100, unmarked=20))
    -117
    """
    size, n1, u = planned_stop(population, marked, None, unmarked, False)
    return chapman_bias(size, n1, u - 1)


def _falling(start: Floats, factors: int) -> Value:
    return math.prod(start - step for step in range(factors))
