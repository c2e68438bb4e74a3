"""Batches of marked animals, released a year apart and recovered dead."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.counts import as_count, as_counts, as_probabilities, refuse
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies, as_studies, refuse_too_many


def yearly_releases(
    released: ArrayLike,
    survival: ArrayLike,
    recovery: ArrayLike,
    *,
    studies: int = 10_000,
    seed: Seed = None,
    tagging_deaths: ArrayLike = 0.0,
) -> Studies:
    """Release a batch at the start of each year, and count the marks that each year's harvest brings back.

    Each chance is one number, or a list. In a year an animal is recovered, dies unseen, or survives.

    Parameters
    ----------
    released
        The size of each batch.
    survival
        The chance of escaping every cause of death, harvest included, from each release to the next.
    recovery
        For each year, the chance that an animal alive at its start is taken and reported.
    tagging_deaths
        For each batch, the chance that marking kills an animal at once.

    Returns
    -------
    Studies
        With ``released``, and ``recovered`` by batch and year. The truth is the survival over each interval.

    Examples
    --------
    >>> yearly_releases([100, 100], survival=0.5, recovery=0.2, seed=1).recovered.mean(axis=0).round()
    array([[20., 10.],
           [ 0., 20.]])
    """
    batches = as_counts("released", released, entry="release").astype(np.int64)
    if batches.ndim != 1 or batches.size < 2:
        raise ValueError("released must list two or more batches.")
    years = batches.size
    phi, taken = _each("survival", survival, years - 1), _each("recovery", recovery, years)
    harmed = _each("tagging_deaths", tagging_deaths, years)
    refuse(
        phi + taken[:-1] > 1 + 1e-12,
        "survival is {phi} and recovery is {taken}, but a recovered animal is dead: they cannot add to "
        "more than 1.",
        phi=phi,
        taken=taken[:-1],
        entry="year",
    )
    count, random = as_studies(studies), stream(seed)
    refuse_too_many(count * years**2)

    alive, recovered = (
        np.zeros((count, years), dtype=np.int64),
        np.zeros((count, years, years), dtype=np.int64),
    )
    for year in range(years):
        alive[:, year] = random.binomial(batches[year], 1 - harmed[year], count)
        recovered[..., year] = random.binomial(alive, taken[year])
        if year < years - 1:
            spared = min(phi[year] / (1 - taken[year]), 1) if taken[year] < 1 else 0
            alive = random.binomial(alive - recovered[..., year], spared)
    return Studies({"released": batches, "recovered": recovered}, truth=phi, count=count)


def paired_releases(
    first_released: int,
    second_released: int,
    survival: float,
    recovery: ArrayLike,
    *,
    studies: int = 10_000,
    seed: Seed = None,
    tagging_deaths: ArrayLike = 0.0,
) -> Studies:
    """Run `yearly_releases` for two years, and return the four counts of `open_population.two_releases`.

    Examples
    --------
    >>> print(paired_releases(100, 100, survival=0.5, recovery=0.2, seed=1).first_recovered.mean().round())
    10.0
    """
    r1, r2 = as_count("first_released", first_released), as_count("second_released", second_released)
    run = yearly_releases(
        [r1, r2], survival, recovery, studies=studies, seed=seed, tagging_deaths=tagging_deaths
    )
    counts = {
        "first_released": r1,
        "second_released": r2,
        "first_recovered": run.recovered[:, 0, 1],
        "second_recovered": run.recovered[:, 1, 1],
    }
    return Studies(counts, truth=run.truth[0], count=run.count)


def _each(name: str, values: ArrayLike, length: int) -> Floats:
    chances = as_probabilities(name, values)
    if chances.shape not in ((), (length,)):
        raise ValueError(f"{name} must be one chance, or a list of {length}.")
    return np.broadcast_to(chances, length)
