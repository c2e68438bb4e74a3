"""Studies that catch, mark and release on several occasions."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.census import before, by_occasion
from capteach.core.counts import as_count, as_counts, as_number, as_probabilities, as_probability, refuse
from capteach.core.randomness import Seed, Stream, stream
from capteach.simulate.studies import Studies, as_studies, refuse_too_many


def census(
    population: int, caught: ArrayLike, *, removed: ArrayLike = 0, studies: int = 10_000, seed: Seed = None
) -> Studies:
    """Repeat a Schnabel census with catches of fixed sizes, in which every assumption holds.

    Parameters
    ----------
    caught
        The size of each catch.
    removed
        How many of each catch, chosen at random, are not put back.

    Examples
    --------
    >>> census(population=500, caught=[50] * 4, studies=2, seed=1).recaptured.shape
    (2, 4)
    """
    size, [n], lost = (
        as_count("population", population, least=1),
        by_occasion(2, caught=caught),
        as_counts("removed", removed),
    )
    if n.ndim > 1 or lost.shape not in ((), n.shape):
        raise ValueError("caught must be one list, and removed one number or a list of the same length.")
    lost = np.broadcast_to(lost, n.shape)
    refuse(lost > n, "You cannot remove {lost} animals from a catch of {n}.", lost=lost, n=n)
    present = size - before(lost)
    refuse(
        n > present,
        "You cannot catch {n} different animals when {present} are present.",
        n=n,
        present=present,
    )

    count, random = as_studies(studies), stream(seed)
    refuse_too_many(count * n.size)
    recaptured, marks = np.zeros((count, n.size), dtype=np.int64), np.zeros(count, dtype=np.int64)
    for i in np.flatnonzero(n):
        recaptured[:, i] = random.hypergeometric(marks, int(present[i]) - marks, int(n[i]))
        marks += int(n[i] - lost[i]) - recaptured[:, i]
    counts = {"caught": n.astype(np.int64), "recaptured": recaptured, "released": (n - lost).astype(np.int64)}
    return Studies(counts, truth=size, count=count)


def histories(
    population: int,
    capture: ArrayLike,
    occasions: int | None = None,
    *,
    studies: int = 1000,
    seed: Seed = None,
    heterogeneity: float = 0.0,
    trap_response: float = 1.0,
    removal: float = 0.0,
    survival: float = 1.0,
    recruits: int = 0,
) -> Studies:
    """Follow every animal through a study, letting each be caught or missed by its own chance.

    Parameters
    ----------
    capture, occasions
        The average chance of a first capture: a list with one per occasion, or one for all ``occasions``.
    heterogeneity
        The coefficient of variation of that chance among animals, which follows a beta distribution.
    trap_response
        How many times as catchable an animal is once it has been caught. No chance exceeds 1.
    removal
        The chance that a caught animal is not released.
    survival, recruits
        Each animal's chance of living from one occasion to the next, and the newcomers in each gap.

    Returns
    -------
    Studies
        With ``caught``, ``recaptured`` and ``released``. For other estimators, `Studies.using` offers
        ``frequencies``, ``new``, ``seen`` and ``histories``. The last has the axes (study, animal,
        occasion), and includes the animals never caught.

    Examples
    --------
    >>> wood = histories(population=80, capture=0.3, occasions=5, studies=100, seed=1)
    >>> wood.histories.shape, wood.using("frequencies")
    ((100, 80, 5), 100 simulated studies, with frequencies)
    """
    size, newcomers = as_count("population", population, least=1), as_count("recruits", recruits)
    chances = _by_occasion(as_probabilities("capture", capture), occasions)
    response = as_number("trap_response", trap_response)
    refuse(response < 0, "trap_response is {response}, but it cannot be negative.", response=response)
    kept, lives = as_probability("removal", removal), as_probability("survival", survival)
    count, random, s = as_studies(studies), stream(seed), chances.size
    shape = (count, size + newcomers * (s - 1))
    refuse_too_many(shape[0] * shape[1] * s)

    boldness = _boldness(float(chances.mean()), as_number("heterogeneity", heterogeneity), shape, random)
    record, marked, alive = (
        np.zeros((s, *shape), dtype=bool),
        np.zeros(shape, dtype=bool),
        np.ones(shape, dtype=bool),
    )
    tallies = np.zeros((3, count, s), dtype=np.int64)
    for i, chance in enumerate(chances):
        born = np.arange(shape[1]) < size + newcomers * i
        taken = record[i] = (
            alive & born & (random.random_sample(shape) < chance * boldness * np.where(marked, response, 1))
        )
        if kept:
            alive &= ~taken | (random.random_sample(shape) >= kept)
        tallies[..., i] = [
            np.count_nonzero(flags, axis=1) for flags in (taken, taken & marked, taken & alive)
        ]
        marked |= taken
        if lives < 1:
            alive &= ~born | (random.random_sample(shape) < lives)

    times = record.sum(axis=0) + (s + 1) * np.arange(count)[:, None]
    frequencies = np.bincount(times.ravel(), minlength=count * (s + 1)).reshape(count, s + 1)[:, 1:]
    return Studies(
        dict(zip(("caught", "recaptured", "released"), tallies, strict=True)),
        truth=size,
        count=count,
        histories=np.moveaxis(record, 0, -1),
        frequencies=frequencies,
        new=tallies[0] - tallies[1],
        seen=marked.sum(axis=1),
    )


def _by_occasion(chances: Floats, occasions: int | None) -> Floats:
    if chances.ndim == 0 and occasions is not None:
        refuse_too_many(count := as_count("occasions", occasions, least=1))
        return np.full(count, chances)
    if chances.ndim != 1 or not chances.size or occasions not in (None, chances.size):
        raise ValueError(
            "Give capture as a list with one chance per occasion, or as one chance along with occasions."
        )
    return chances


def _boldness(mean: float, cv: float, shape: tuple[int, int], random: Stream) -> Floats | float:
    refuse(cv < 0, "heterogeneity is {cv}, but it cannot be negative.", cv=cv)
    if cv == 0 or mean == 0:
        return 1.0
    most = ((1 - mean) / mean) ** 0.5
    if cv >= most:
        raise ValueError(
            f"heterogeneity is {cv:g}, but chances that average {mean:g} allow only less than {most:.3g}."
        )
    weight = (most / cv) ** 2 - 1
    return random.beta(mean * weight, (1 - mean) * weight, shape) / mean
