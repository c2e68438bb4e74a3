"""How far unequal catchability pushes a two-sample estimate. See Nyangoma (1991), section 3.2.

An animal is caught in the first sample with chance ``x``. It is caught in the second with chance ``y``
if it was marked, and ``w`` if it was not. ``E`` is an average over the population.
"""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.counts import as_numbers, as_probabilities, refuse, same_shape
from capteach.single.planning import planned_samples


@np.errstate(all="ignore")
def marked_advantage(
    first: ArrayLike,
    second: ArrayLike,
    *,
    second_if_marked: ArrayLike | None = None,
    shares: ArrayLike = 1,
) -> Value:
    """Return how many times as catchable the marked are as the unmarked, in the second sample.

    ``a = (E[xy]/E[x]) / (E[(1 - x)w]/E[1 - x])``. A two-sample estimate is fair only if this is 1. It is
    ``nan`` if no animal is marked, every animal is, or none is caught in the second sample.

    Parameters
    ----------
    first, second
        The chance of capture in each sample, with the kinds of animal on the last axis.
    second_if_marked
        Replaces ``second`` for an animal that was caught before, if capture changes its behaviour.
    shares
        How common each kind is, as shares or as numbers of animals. By default all are equally common.

    References
    ----------
    Nyangoma (1991), section 3.2, whose ``k`` is ``1/a``.

    Examples
    --------
    >>> round(marked_advantage(first=[0.3, 0.1], second=[0.3, 0.1]), 3)
    1.333
    """
    marked, recaptured, newly_caught = _fates(first, second, second_if_marked, shares)
    return frozen((recaptured / marked) / (newly_caught / (1 - marked)))


@np.errstate(all="ignore")
def catchability_factor(
    first: ArrayLike,
    second: ArrayLike,
    *,
    second_if_marked: ArrayLike | None = None,
    shares: ArrayLike = 1,
) -> Value:
    """Return the multiple of the true population at which a large study's estimate aims.

    ``B = E[x] (E[xy] + E[(1 - x)w]) / E[xy]``, with the arguments of `marked_advantage`. With no trap
    response it is ``1 - Cov(x, y)/E[xy]``. It is ``inf`` if only unmarked animals can be caught in the
    second sample, and ``nan`` if either sample is always empty.

    References
    ----------
    Nyangoma (1991), section 3.2.

    Examples
    --------
    >>> round(catchability_factor(first=[0.3, 0.1], second=[0.3, 0.1]), 3)
    0.8
    >>> round(catchability_factor(first=0.3, second=0.4, second_if_marked=0.2), 3)
    1.7
    """
    marked, recaptured, newly_caught = _fates(first, second, second_if_marked, shares)
    # Petersen's formula, on counts that are shares of the population.
    return frozen(marked * (recaptured + newly_caught) / recaptured)


@np.errstate(all="ignore")
def heterogeneity_factor(heterogeneity: ArrayLike, persistence: ArrayLike = 1.0) -> Value:
    """Return `catchability_factor` from the spread of catchability alone: ``1/(1 + persistence CV²)``.

    Parameters
    ----------
    heterogeneity
        The coefficient of variation (CV) of the chance of capture, taken to be the same in both samples.
    persistence
        The correlation of an animal's chances in the two samples: 1 for one method, 0 for unrelated ones.

    References
    ----------
    Nyangoma (1991), section 3.2, which has the first-order form ``1 - CV²``.

    Examples
    --------
    >>> heterogeneity_factor(0.5), heterogeneity_factor(0.5, persistence=0)
    (0.8, 1.0)
    """
    cv, correlation = as_numbers("heterogeneity", heterogeneity), as_numbers("persistence", persistence)
    same_shape(heterogeneity=cv, persistence=correlation)
    refuse(cv < 0, "heterogeneity is {cv}, but it cannot be negative.", cv=cv)
    refuse(abs(correlation) > 1, "persistence is {r}, but a correlation is from -1 to 1.", r=correlation)
    overlap = 1 + correlation * cv * cv
    refuse(
        overlap < 0,
        "Chances of capture with heterogeneity {cv} cannot have a correlation as low as {r}.",
        cv=cv,
        r=correlation,
    )
    return frozen(1 / overlap)


@np.errstate(all="ignore")
def catchability_bias(
    population: ArrayLike, marked: ArrayLike, caught: ArrayLike, advantage: ArrayLike
) -> Value:
    """Return roughly the bias of Chapman's estimate when the marked are ``advantage`` times as catchable.

    The recaptures are taken as binomial, with a marked share ``P = a n1/(a n1 + N - n1)``, so the mean
    estimate is ``(n1 + 1)(1 - (1 - P)^(n2 + 1))/P - 1``: about ``n1 + (N - n1)/a`` if they are many.
    The binomial overstates the mean by about ``1/P`` animals, so with no advantage use `chapman_bias`.

    References
    ----------
    Nyangoma (1991), section 3.2.

    Examples
    --------
    >>> round(catchability_bias(population=1000, marked=200, caught=200, advantage=2))
    -398
    """
    size, n1, n2 = planned_samples(population, marked, caught)
    a = as_numbers("advantage", advantage)
    same_shape(population=size, marked=n1, caught=n2, advantage=a)
    refuse(a < 0, "advantage is {a}, but it cannot be negative.", a=a)
    share = np.where(n1 == size, 1, 1 / (1 + (size - n1) / (a * n1)))
    # The mean of (n2 + 1)/(m + 1), written so that it stays accurate when the share is tiny.
    dilution = np.where(share > 0, -np.expm1((n2 + 1) * np.log1p(-share)) / share, n2 + 1)
    return frozen((n1 + 1) * dilution - 1 - size)


def _fates(
    first: ArrayLike, second: ArrayLike, second_if_marked: ArrayLike | None, shares: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """Return the shares of the population that are marked, recaptured, and caught only the second time."""
    x, w = as_probabilities("first", first), as_probabilities("second", second)
    y = w if second_if_marked is None else as_probabilities("second_if_marked", second_if_marked)
    weights = as_numbers("shares", shares)
    same_shape(first=x, second=w, shares=weights)  # first without y, which the caller may not have given
    shape = same_shape(first=x, second=w, second_if_marked=y, shares=weights)
    refuse(weights < 0, "shares has {share}, but a share cannot be negative.", share=weights)
    weights = np.broadcast_to(weights, shape or (1,))
    total = weights.sum(axis=-1)
    refuse(total == 0, "There are no animals: give at least one kind a share above 0.")
    marked, recaptured, newly_caught = (
        np.sum(weights * chance, axis=-1) / total for chance in (x, x * y, (1 - x) * w)
    )
    return marked, recaptured, newly_caught
