"""Counts that follow the binomial or Poisson model, or that vary more than it allows."""

import numpy as np

from capteach.core.counts import as_count, as_number, as_probability, refuse
from capteach.core.pooling import tally
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies, as_studies

_MOST_COUNTS = 50_000_000


def times_caught(
    population: int,
    occasions: int,
    chance: float,
    *,
    heterogeneity: float = 0.0,
    studies: int = 10_000,
    seed: Seed = None,
) -> Studies:
    """Trap a known population many times over, and count how often each animal is caught.

    Parameters
    ----------
    population, occasions, chance
        How many animals there are, how often the traps are set, and the average chance of capture.
    heterogeneity
        Half the animals are ``1 + heterogeneity`` times as catchable as the average, and half
        ``1 - heterogeneity`` times. At 1, half are never caught.
    studies, seed
        How many times to repeat it. The same seed gives the same studies.

    Returns
    -------
    Studies
        With ``counts``, one for every animal whether seen or not, and ``trials``. Its ``frequencies``
        are what a field worker would have: the animals caught once, twice and so on.

    Examples
    --------
    >>> times_caught(population=4, occasions=3, chance=0.5, heterogeneity=1, studies=1).frequencies
    array([[0, 0, 2]])
    """
    size, s = as_count("population", population, least=1), as_count("occasions", occasions, least=1)
    p, spread = as_probability("chance", chance), as_probability("heterogeneity", heterogeneity)
    boldest = p * (1 + spread)
    refuse(boldest > 1, "The bolder animals' chance would be {p}. Lower chance or heterogeneity.", p=boldest)
    count = _as_studies_of(studies, max(size, s))
    chances = np.where(np.arange(size) < size / 2, boldest, p * (1 - spread))
    counts = stream(seed).binomial(s, chances, (count, size))
    frequencies = tally(counts, s + 1)[:, 1:].astype(np.int64)
    return Studies({"counts": counts, "trials": s}, truth=size, count=count, frequencies=frequencies)


def quadrat_counts(
    quadrats: int, mean: float, *, clumping: float = 1.0, studies: int = 10_000, seed: Seed = None
) -> Studies:
    """Survey many times over, counting the animals in each of some equal plots of ground.

    Parameters
    ----------
    quadrats, mean
        How many plots a survey has, and the average number of animals in one.
    clumping
        The variance of a count over its mean. At 1 the animals settle at random. Above 1 the plots
        differ in quality, by a gamma distribution, and animals settle in proportion to it.
    studies, seed
        How many times to repeat it. The same seed gives the same studies.

    Returns
    -------
    Studies
        With ``counts``, one for each quadrat. Its ``truth`` is ``mean``.

    Examples
    --------
    >>> counts = quadrat_counts(quadrats=100, mean=2, clumping=1.5, studies=1000, seed=1).counts
    >>> print(counts.mean().round(1), counts.var().round(1))
    2.0 3.0
    """
    plots = as_count("quadrats", quadrats, least=1)
    average, excess = as_number("mean", mean), as_number("clumping", clumping) - 1
    refuse(not 0 <= average <= 1e6, "mean is {mean}, but it must be from 0 to a million.", mean=average)
    refuse(not 0 <= excess < 1e6, "clumping is {c}, but it must be from 1 to a million.", c=excess + 1)
    random, shape = stream(seed), (_as_studies_of(studies, plots), plots)
    quality = random.gamma(average / excess, excess, shape) if excess and average else average
    return Studies({"counts": random.poisson(quality, shape)}, truth=average, count=shape[0])


def _as_studies_of(studies: int, counts_each: int) -> int:
    count = as_studies(studies)
    if count * counts_each > _MOST_COUNTS:
        raise ValueError(
            f"{count:,} studies of {counts_each:,} counts each is too many: one call draws at most "
            f"{_MOST_COUNTS:,} counts. Ask for fewer studies."
        )
    return count
