"""Removal counts from sites whose populations are known, usually because they were fished out."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Flags, Floats
from capteach.core.census import before
from capteach.core.counts import as_counts, refuse, same_shape
from capteach.removal.passes import as_catches


@dataclass(frozen=True)
class KnownSites:
    """Checked counts, with passes on the last axis of ``catches`` and of ``fished``.

    A site with fewer passes than the others is padded with zeros, for which ``fished`` is false.
    """

    catches: Floats
    population: Floats
    fished: Flags

    @property
    def caught(self) -> Floats:
        """``T``, each site's whole catch."""
        return np.asarray(self.catches.sum(axis=-1))

    @property
    def passes(self) -> Floats:
        """``k``, each site's number of passes."""
        return np.asarray(self.fished.sum(axis=-1))

    @property
    def chances(self) -> Floats:
        """``kN - X``: how many times, at each site, an animal was there to be caught."""
        return np.asarray(np.sum(self.fished * (self.population[..., None] - before(self.catches)), axis=-1))


def one_site(catches: ArrayLike, population: ArrayLike) -> KnownSites:
    """Check one site's catches against its known size."""
    counts = as_catches(catches, least=1)
    return _checked(counts, population, np.ones(counts.shape[-1], dtype=bool), "entry")


def several_sites(catches: Any, population: ArrayLike) -> KnownSites:
    """Check a list of catches for each site. In a single study the lists may differ in length."""
    rows = catches if isinstance(catches, list | tuple) else ()
    if all(isinstance(row, list | tuple | np.ndarray) for row in rows) and len(set(map(len, rows))) > 1:
        lengths = np.array([len(row) for row in rows])
        refuse(lengths == 0, "Every site needs at least one catch.", entry="site")
        counts = as_catches([[*row, *[0] * (lengths.max() - len(row))] for row in rows], least=1)
        fished = np.arange(lengths.max()) < lengths[:, None]
    else:
        counts = as_catches(catches, least=1)
        fished = np.ones(counts.shape[-1], dtype=bool)
    if counts.ndim < 2 or counts.shape[-2] == 0:
        raise ValueError("catches must hold a list for each site, such as [[60, 25], [41, 12]].")
    return _checked(counts, population, fished, "site")


def _checked(counts: Floats, population: ArrayLike, fished: Flags, entry: str) -> KnownSites:
    size, caught = as_counts("population", population, entry=entry), np.asarray(counts.sum(axis=-1))
    shape = same_shape(catches=caught, population=size)
    refuse(
        size == 0, "population is 0, and an empty site says nothing of the chance of capture.", entry=entry
    )
    refuse(
        caught > size,
        "The catches add up to {caught}, but the population is only {size}.",
        caught=caught,
        size=size,
        entry=entry,
    )
    return KnownSites(
        np.broadcast_to(counts, (*shape, counts.shape[-1])), np.broadcast_to(size, shape), fished
    )
