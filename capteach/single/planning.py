"""How the two-sample estimators behave in a population of known size. See Nyangoma (1991), section 3.1."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core import hypergeometric
from capteach.core.arrays import Floats, Value, frozen, solve_distinct
from capteach.core.counts import as_counts, refuse, same_shape


def planned_samples(
    population: ArrayLike, marked: ArrayLike, caught: ArrayLike, *, replacement: bool = False
) -> tuple[Floats, Floats, Floats]:
    """Return ``N, n1, n2``, or raise ``ValueError`` if the population cannot supply the samples."""
    size, n1, n2 = (
        as_counts("population", population),
        as_counts("marked", marked),
        as_counts("caught", caught),
    )
    same_shape(population=size, marked=n1, caught=n2)
    refuse(size == 0, "population is 0, but there must be at least one animal.")
    refuse(n1 > size, "You cannot mark {n1} animals in a population of {size}.", n1=n1, size=size)
    if not replacement:
        refuse(
            n2 > size, "You cannot catch {n2} different animals in a population of {size}.", n2=n2, size=size
        )
    return size, n1, n2


def expected_recaptures(population: ArrayLike, marked: ArrayLike, caught: ArrayLike) -> Value:
    """Return the average number of recaptures, ``mu = n1 n2 / N``.

    Examples
    --------
    >>> expected_recaptures(population=1000, marked=100, caught=50)
    5.0
    """
    size, n1, n2 = planned_samples(population, marked, caught, replacement=True)
    return frozen(n1 * n2 / size)


@np.errstate(all="ignore")
def petersen_bias(population: ArrayLike, marked: ArrayLike, caught: ArrayLike) -> Value:
    """Return roughly how far Petersen's estimate is too high: ``(N - n1)(N - n2)/(n1 n2)``.

    It leaves out studies with no recaptures, and understates the bias when recaptures are few.

    Examples
    --------
    >>> petersen_bias(population=1000, marked=100, caught=100)
    81.0
    """
    size, n1, n2 = planned_samples(population, marked, caught)
    return frozen((size - n1) * (size - n2) / (n1 * n2))


def chapman_bias(population: ArrayLike, marked: ArrayLike, caught: ArrayLike, *, exact: bool = True) -> Value:
    """Return the mean of Chapman's estimate minus the truth, which is never positive.

    It is ``-(N + 1) C(N - n1, n2 + 1) / C(N + 1, n2 + 1)``, or with ``exact=False`` Robson and
    Regier's (1964) approximation ``-N exp(-(n1 + 1)(n2 + 1)/N)``.

    Examples
    --------
    >>> round(chapman_bias(population=1000, marked=40, caught=25))
    -333
    """
    size, n1, n2 = planned_samples(population, marked, caught)
    if not exact:
        return frozen(-size * np.exp(-(n1 + 1) * (n2 + 1) / size))
    # The ratio is the chance of no recaptures in a study with one more of everything.
    _, no_recaptures, _ = solve_distinct(hypergeometric.tails, np.zeros(()), size + 1, n1 + 1, n2 + 1)
    return frozen(0 - (size + 1) * no_recaptures)


def bailey_bias(population: ArrayLike, marked: ArrayLike, caught: ArrayLike) -> Value:
    """Return the bias of Bailey's estimate when sampling with replacement: ``-N (1 - n1/N)^(n2 + 1)``.

    Examples
    --------
    >>> round(bailey_bias(population=1000, marked=100, caught=50), 1)
    -4.6
    """
    size, n1, n2 = planned_samples(population, marked, caught, replacement=True)
    return frozen(-size * (1 - n1 / size) ** (n2 + 1))


@np.errstate(all="ignore")
def chapman_variance(
    population: ArrayLike, marked: ArrayLike, caught: ArrayLike, *, large_samples: bool = False
) -> Value:
    """Forecast the variance of Chapman's estimate: ``N² (1/mu + 2/mu² + 6/mu³)``.

    That is Chapman's (1951) series, for samples that are a small share of the population. When they are
    not, and recaptures are many, ``large_samples=True`` is closer: ``N² (1 - n1/N)(1 - n2/N)/mu``.

    Examples
    --------
    >>> round(chapman_variance(population=10_000, marked=330, caught=795) ** 0.5)
    2034
    """
    size, n1, n2 = planned_samples(population, marked, caught)
    mu = n1 * n2 / size
    if large_samples:
        return frozen((size - n1) * (size - n2) / mu)
    return frozen(size**2 * (1 / mu + 2 / mu**2 + 6 / mu**3))
