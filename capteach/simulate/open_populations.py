"""Censuses of a population in which animals die and others arrive."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.counts import as_count, as_counts, as_number, as_probabilities, as_probability
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies, as_studies, refuse_too_many


def _each(name: str, values: Floats, count: int, what: str) -> Floats:
    if values.shape not in ((), (count,)):
        raise ValueError(
            f"{name} has {values.size} entries. Give one number, or one for each of {count} {what}."
        )
    return np.broadcast_to(values, count)


def open_census(
    population: int,
    occasions: int,
    capture: ArrayLike,
    *,
    survival: ArrayLike = 0.8,
    births: ArrayLike | None = None,
    losses: float = 0.0,
    heterogeneity: float = 0.0,
    trap_response: float = 1.0,
    marking_deaths: float = 0.0,
    tag_loss: float = 0.0,
    studies: int = 1_000,
    seed: Seed = None,
) -> Studies:
    """Simulate catching, marking and releasing on several occasions, with deaths and births between them.

    Parameters
    ----------
    population, occasions
        The number alive on the first occasion, and how many occasions there are.
    capture
        Each animal's chance of being caught: one number, or one for each occasion.
    survival, births
        The chance of living to the next occasion, and the newcomers alive at it: one number, or one for each
        gap. By default births make up for the expected deaths.
    losses
        The chance that a caught animal is not released. The Jolly-Seber model allows for this.
    heterogeneity
        The CV of catchability, up to 1: animals have ``1 + CV`` or ``1 - CV`` times the usual chance.
    trap_response
        What a mark multiplies an animal's chance of capture by.
    marking_deaths
        The chance that an animal dies, or leaves for good, straight after its first release.
    tag_loss
        The chance of losing the mark in each gap.

    Returns
    -------
    Studies
        With ``caught``, ``recaptured``, ``released`` and ``seen_again`` for `jolly_seber`, and ``m_array``.
        The truth has the same layout as the estimates: ``sizes`` and ``marks`` alive on each occasion, and
        the ``survivors`` and ``births`` from each to the next (0 on the last).

    Examples
    --------
    >>> meadow = open_census(500, 4, 0.3, survival=1, births=50, studies=10, seed=1)
    >>> meadow.sizes[0].tolist(), meadow.caught.shape
    ([500, 550, 600, 650], (10, 4))
    """
    founders, s = as_count("population", population, least=1), as_count("occasions", occasions, least=2)
    count = as_studies(studies)
    refuse_too_many(2 * count * s * s)
    p = _each("capture", as_probabilities("capture", capture), s, "occasions")
    phi = _each("survival", as_probabilities("survival", survival), s - 1, "gaps")
    wanted = np.round(founders * (1 - phi)) if births is None else as_counts("births", births)
    newcomers = _each("births", wanted, s - 1, "gaps").astype(np.int64)
    kept, unharmed, holds = (
        1 - as_probability(name, chance)
        for name, chance in (("losses", losses), ("marking_deaths", marking_deaths), ("tag_loss", tag_loss))
    )
    cv, response = as_probability("heterogeneity", heterogeneity), as_number("trap_response", trap_response)
    boldness = np.array([1 - cv, 1 + cv] if cv else [1.0])[:, None]
    if response < 0 or p.max() * boldness.max() * max(response, 1) > 1:
        raise ValueError(
            f"With capture {p.max():g}, heterogeneity {cv:g} and trap_response {response:g}, some animals' "
            "chance of capture would not lie from 0 to 1."
        )
    random = stream(seed)

    def thinned(animals: np.ndarray, chance: float) -> np.ndarray:
        return animals if chance == 1 else random.binomial(animals, chance)

    def of_each_kind(animals: int) -> np.ndarray:
        shy = thinned(np.full(count, animals), 1 / len(boldness))
        return np.stack([shy, animals - shy][: len(boldness)])

    # Animals are counted by kind and study, and the marked ones also by the occasion of their last release.
    unmarked, marked = of_each_kind(founders), np.zeros((len(boldness), count, s), np.int64)
    m_array = np.zeros((count, s, s), np.int64)
    caught, released, sizes, marks = np.zeros((4, count, s), np.int64)
    for i in range(s):
        marks[:, i] = marked.sum(axis=(0, 2))
        sizes[:, i] = marks[:, i] + unmarked.sum(axis=0)
        new = random.binomial(unmarked, p[i] * boldness)
        old = random.binomial(marked[..., :i], (p[i] * response * boldness)[..., None])
        unmarked, marked[..., :i] = unmarked - new, marked[..., :i] - old
        m_array[:, :i, i] = old.sum(axis=0)
        caught[:, i] = new.sum(axis=0) + old.sum(axis=(0, 2))
        new, old = thinned(new, kept), thinned(old.sum(axis=2), kept)
        released[:, i] = (new + old).sum(axis=0)
        marked[..., i] = thinned(new, unharmed) + old
        if i < s - 1:
            living = thinned(marked[..., : i + 1], phi[i])
            tagged = thinned(living, holds)
            unmarked = thinned(unmarked, phi[i]) + (living - tagged).sum(axis=2) + of_each_kind(newcomers[i])
            marked[..., : i + 1] = tagged
    born = np.broadcast_to(np.append(newcomers, 0), (count, s))
    survivors = np.column_stack([sizes[:, 1:], np.zeros(count, np.int64)]) - born
    counts = {
        "caught": caught,
        "recaptured": m_array.sum(1),
        "released": released,
        "seen_again": m_array.sum(2),
    }
    facts = {"m_array": m_array, "sizes": sizes, "marks": marks, "survivors": survivors, "births": born}
    return Studies(counts, truth=sizes, count=count, **facts)
