"""Studies that take animals out, pass after pass."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.counts import as_count, as_numbers, as_probabilities, as_probability, refuse
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies, as_studies, refuse_too_many


def removal(
    population: int,
    capture: ArrayLike,
    passes: int | None = None,
    *,
    studies: int = 10_000,
    seed: Seed = None,
    heterogeneity: float = 0.0,
    wariness: float = 0.0,
    effort: ArrayLike | None = None,
) -> Studies:
    """Repeat a removal study many times on a population of known size.

    Parameters
    ----------
    capture, passes
        The average chance of capture by one unit of effort: one for all ``passes``, or a list with one each.
    heterogeneity
        Half the animals are ``1 + heterogeneity`` times as catchable as that, and half ``1 - heterogeneity``.
    wariness
        The share by which every animal's chance falls from one pass to the next.
    effort
        The units of effort on each pass. An animal must escape every one of them.

    Returns
    -------
    Studies
        With ``catches``. For the catch-effort estimators, take ``.using("catches", "effort")``.

    Examples
    --------
    >>> removal(population=200, capture=0.4, passes=3, studies=1000, seed=1).catches.mean(axis=0).round()
    array([80., 48., 29.])
    """
    size, chances = as_count("population", population), as_probabilities("capture", capture)
    units = as_numbers("effort", 1 if effort is None else effort)
    refuse(units < 0, "effort is {units}, but it cannot be negative.", units=units)
    lengths = {len(each) for each in (chances, units) if each.ndim} | (
        {as_count("passes", passes)} if passes else set()
    )
    if len(lengths) != 1 or 0 in lengths or max(chances.ndim, units.ndim) > 1:
        raise ValueError(
            "Say how many passes there are, once: by passes, or by lists of capture and effort of one length."
        )
    [k], count, random = lengths, as_studies(studies), stream(seed)
    refuse_too_many(count * k)

    spread = as_probability("heterogeneity", heterogeneity)
    chances = chances * (1 - as_probability("wariness", wariness)) ** np.arange(k)
    refuse(
        chances * (1 + spread) > 1 + 1e-12,
        "A chance of {p} with heterogeneity {h} would exceed 1 for the bold animals.",
        p=chances,
        h=spread,
    )
    groups = {1 + spread: size // 2, 1 - spread: size - size // 2} if spread else {1.0: size}
    catches = np.zeros((count, k), dtype=np.int64)
    for boldness, animals in groups.items():
        left = np.full(count, animals)
        for i, chance in enumerate(1 - (1 - np.minimum(boldness * chances, 1)) ** units):
            taken = random.binomial(left, chance)
            catches[:, i] += taken
            left -= taken
    return Studies({"catches": catches}, truth=size, count=count, effort=np.broadcast_to(units, k))
