"""The estimators of a two-sample study.

Throughout, ``n1`` animals are marked, and ``m`` of the ``n2`` in the second sample carry a mark.
Section numbers are those of Nyangoma (1991).
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.results import NO_RECAPTURES, Estimate, Limits, notes_where
from capteach.single.intervals import limits_on_offer
from capteach.single.samples import two_samples

#: Robson and Regier's (1964) rule of thumb: with fewer recaptures, the bias may not be negligible.
FEW_RECAPTURES = 7

_NO_SAMPLE = "No animal was marked, or none was caught, so the data give no estimate."


@np.errstate(all="ignore")
def petersen(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the population by taking the marked share of the catch as the marked share of all.

    ``N = n1 n2 / m``. Too high on average, and infinite with no recaptures: prefer `chapman`.

    Parameters
    ----------
    marked
        Animals marked and released.
    caught
        Animals in the second sample, marked or not.
    recaptured
        Marked animals in the second sample.

    References
    ----------
    Nyangoma (1991), section 3.1. The variance is Bailey's (1951), for sampling with replacement.

    Examples
    --------
    >>> petersen(marked=330, caught=795, recaptured=27)
    Petersen: 9,717 (SE 1,838; 95% interval 6,856 to 14,483).
    """
    n1, n2, m = two_samples(marked, caught, recaptured)
    value = n1 * n2 / m
    variance = n1**2 * n2 * (n2 - m) / m**3
    return _population("Petersen", value, variance, n1, n2, m)


@np.errstate(all="ignore")
def chapman(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the population with almost no bias. This is the estimator to use by default.

    ``N = (n1 + 1)(n2 + 1)/(m + 1) - 1``, with the counts of `petersen`. The estimate and its variance
    are exactly unbiased when ``n1 + n2 >= N``; otherwise see `chapman_bias`.

    References
    ----------
    Chapman (1951), with the variance of Seber (1970) and Wittes (1972); Nyangoma (1991), section 3.1.

    Examples
    --------
    >>> carp = chapman(marked=330, caught=795, recaptured=27)
    >>> carp
    Chapman: 9,409 (SE 1,642; 95% interval 6,856 to 14,483).
    >>> carp.interval(method="wald")
    6,190 to 12,627
    >>> chapman(330, 795, [20, 27, 34]).value.round()
    array([12545.,  9409.,  7527.])
    """
    n1, n2, m = two_samples(marked, caught, recaptured)
    value = (n1 + 1) * (n2 + 1) / (m + 1) - 1
    variance = (n1 + 1) * (n2 + 1) * (n1 - m) * (n2 - m) / ((m + 1) ** 2 * (m + 2))
    return _population("Chapman", value, variance, n1, n2, m)


@np.errstate(all="ignore")
def ricker(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the population by Chapman's formula without its final ``- 1``.

    ``N = (n1 + 1)(n2 + 1)/(m + 1)``, with the counts of `petersen`. Its variance formula assumes
    sampling with replacement, and so is larger than Chapman's.

    References
    ----------
    Ricker (1975), as given by Demir and Akar.

    Examples
    --------
    >>> ricker(marked=330, caught=795, recaptured=27)
    Ricker: 9,410 (SE 1,716; 95% interval 6,856 to 14,483).
    """
    n1, n2, m = two_samples(marked, caught, recaptured)
    value = (n1 + 1) * (n2 + 1) / (m + 1)
    variance = (n1 + 1) ** 2 * (n2 + 1) * (n2 - m) / ((m + 1) ** 2 * (m + 2))
    return _population("Ricker", value, variance, n1, n2, m)


@np.errstate(all="ignore")
def bailey(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the population when the second sample can count an animal more than once.

    ``N = n1 (n2 + 1)/(m + 1)``, for sightings, droppings, or animals put back as they are caught.
    ``recaptured`` may exceed ``marked``. Unmarked animals cannot be told apart, so ``seen`` counts
    the marked ones only. The default interval is Clopper and Pearson's.

    References
    ----------
    Bailey (1951); Nyangoma (1991), section 3.1.

    Examples
    --------
    >>> bailey(marked=330, caught=795, recaptured=27)
    Bailey: 9,381 (SE 1,711; 95% interval 6,731 to 14,668).
    """
    n1, n2, m = two_samples(marked, caught, recaptured, replacement=True)
    value = n1 * (n2 + 1) / (m + 1)
    variance = n1**2 * (n2 + 1) * (n2 - m) / ((m + 1) ** 2 * (m + 2))
    return _population("Bailey", value, variance, n1, n2, m, replacement=True)


@np.errstate(all="ignore")
def integer_mle(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Find the whole number of animals that makes the observed recaptures most probable.

    It is Petersen's estimate rounded down, and has Petersen's variance. When ``n1 n2 / m`` is whole,
    the number below it fits equally well, if that many animals are possible.

    References
    ----------
    Nyangoma (1991), section 3.1.

    Examples
    --------
    >>> integer_mle(marked=330, caught=795, recaptured=27).value
    9716.0
    """
    n1, n2, m = two_samples(marked, caught, recaptured)
    # Whole-number division, because a float cannot hold the product of two large counts exactly.
    quotient = n1.astype(np.int64) * n2.astype(np.int64) // np.maximum(m, 1).astype(np.int64)
    value = np.where(m > 0, quotient, np.inf)
    return _population("Maximum likelihood", value, petersen(n1, n2, m).variance, n1, n2, m)


@np.errstate(all="ignore")
def exploitation_rate(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the share of the population that the second sample took: ``m / n1``.

    The default interval divides the catch by the exact limits for the population.

    References
    ----------
    Demir and Akar, equation 12, whose variance assumes binomial sampling.

    Examples
    --------
    >>> exploitation_rate(marked=330, caught=795, recaptured=27)
    Exploitation rate: 0.0818 (SE 0.0155; 95% interval 0.0549 to 0.116).
    """
    n1, n2, m = two_samples(marked, caught, recaptured)
    return _proportional_to_recaptures("Exploitation rate", 1 / n1, n2, n1, n2, m)


@np.errstate(all="ignore")
def reciprocal_size(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate ``1/N`` by ``m / (n1 n2)``, which is unbiased although its reciprocal is not.

    The default interval holds the reciprocals of the exact limits for the population.

    References
    ----------
    Demir and Akar, equations 13 and 14, whose variance assumes binomial sampling.

    Examples
    --------
    >>> round(1 / reciprocal_size(marked=330, caught=795, recaptured=27).value)
    9717
    """
    n1, n2, m = two_samples(marked, caught, recaptured)
    return _proportional_to_recaptures("Reciprocal of the population", 1 / (n1 * n2), 1, n1, n2, m)


def _proportional_to_recaptures(
    name: str, factor: Floats, numerator: Value, n1: Floats, n2: Floats, m: Floats
) -> Estimate:
    """Estimate ``numerator / N`` by ``factor * m``."""
    empty = np.broadcast_to(n1 * n2 == 0, np.broadcast(n1, n2, m).shape)
    variance = factor**2 * m * (n2 - m) / n2
    notes = notes_where(
        (empty, _NO_SAMPLE),
        (
            ~empty & (variance == 0),
            "None or all of the catch was marked: a standard error of 0 is not certainty.",
        ),
    )
    for_population = dict(limits_on_offer(n1, n2, m))["exact"]
    limits = (("exact", partial(_divided_limits, np.where(empty, np.nan, numerator), for_population)),)
    return Estimate(name, np.where(empty, np.nan, factor * m), variance, notes=notes, limits=limits)


def _divided_limits(numerator: Floats, for_population: Limits, level: float) -> tuple[Value, Value]:
    fewest, most = for_population(level)
    return numerator / most, numerator / fewest


def _population(
    name: str, value: Value, variance: Value, n1: Floats, n2: Floats, m: Floats, *, replacement: bool = False
) -> Estimate:
    empty = np.broadcast_to(n1 * n2 == 0, np.shape(value))
    notes = notes_where(
        (empty, _NO_SAMPLE),
        (
            ~empty & (m == 0),
            NO_RECAPTURES,
        ),
        (
            ~empty & (m > 0) & (m < FEW_RECAPTURES),
            f"With fewer than {FEW_RECAPTURES} recaptures the estimate may be biased and its standard error "
            "is a poor guide. Rely on the interval.",
        ),
        (
            ~empty & (variance == 0),
            "Every animal caught was marked, or every marked animal was caught. The formula then gives a "
            "standard error of 0, which is not certainty. Rely on the interval.",
        ),
        (
            ~empty & (m > n1),
            "There are more recaptures than marks, which is right only if an animal could be counted "
            "more than once.",
        ),
    )
    return Estimate(
        name,
        value=np.where(empty, np.nan, value),
        variance=np.where(empty, np.nan, variance),
        seen=n1 if replacement else n1 + n2 - m,
        notes=notes,
        limits=limits_on_offer(n1, n2, m, replacement=replacement),
    )
