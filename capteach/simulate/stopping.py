"""Censuses in which the catches themselves decide when to stop."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.census import MAX_OCCASIONS, by_occasion
from capteach.core.counts import as_count, as_number, refuse
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies, as_studies, refuse_too_many


def sequential_census(
    population: int,
    target: int,
    *,
    batch: int = 1,
    trap_response: float = 1.0,
    studies: int = 10_000,
    seed: Seed = None,
) -> Studies:
    """Catch, mark and release, starting with no marks, until the recaptures add up to ``target``.

    A design that might need more than 10,000 captures is refused.

    Parameters
    ----------
    batch
        The different animals in each sample. The last sample is finished even if it passes the target.
    trap_response
        How many times as catchable an animal is once it has been marked.

    Returns
    -------
    Studies
        With ``caught`` and ``recaptured``, which are 0 once a study has stopped. `Studies.using` offers
        the totals ``captures`` and ``seen``.

    Examples
    --------
    >>> pond = sequential_census(population=500, target=10, studies=3, seed=1)
    >>> pond.captures - pond.seen
    array([10, 10, 10])
    """
    size, goal = as_count("population", population, least=1), as_count("target", target, least=1)
    n, response = as_count("batch", batch, least=1), as_number("trap_response", trap_response)
    refuse(n > size, "You cannot catch {n} different animals when {size} are present.", n=n, size=size)
    refuse(response <= 0, "trap_response is {response}, but it must be above 0.", response=response)
    # Each capture is a repeat with chance about (captures so far) / N. The margin is for very bad luck.
    longest = 2 * n + goal + min(size, (2 * size * (goal + 5 * goal**0.5 + 20) / min(response, 1)) ** 0.5)
    if longest > MAX_OCCASIONS:
        raise ValueError(
            f"A study might need {longest:,.0f} captures, and this simulator follows at most "
            f"{MAX_OCCASIONS:,}. Choose a smaller population, target or batch."
        )
    count, random = as_studies(studies), stream(seed)
    refuse_too_many(2 * count * int(longest / n))

    marks, found = np.zeros((2, count), dtype=np.int64)
    caught, recaptured = [], []
    while (going := found < goal).any():
        hits = np.zeros(count, dtype=np.int64)
        for taken in range(n):  # those already in the net cannot be caught again
            marked, unmarked = response * (marks - hits), size - marks - (taken - hits)
            hits += random.random_sample(count) * (marked + unmarked) < marked
        caught.append(n * going)
        recaptured.append(hits * going)
        marks += caught[-1] - recaptured[-1]
        found += recaptured[-1]
    counts = {"caught": np.column_stack(caught), "recaptured": np.column_stack(recaptured)}
    return Studies(counts, truth=size, count=count, captures=marks + found, seen=marks)


def inverse_census(
    population: int,
    marked: int,
    *,
    recaptured: ArrayLike | None = None,
    unmarked: ArrayLike | None = None,
    studies: int = 10_000,
    seed: Seed = None,
) -> Studies:
    """Mark a first sample, then let each later one go on until it meets its quota. All are released.

    Parameters
    ----------
    marked
        The size of the first sample.
    recaptured, unmarked
        The quotas of marked or of unmarked animals, one for each later sample. Give one of the two.

    Returns
    -------
    Studies
        With ``caught`` and ``recaptured``, the first sample included. ``captures`` is each study's total.

    Examples
    --------
    >>> inverse_census(population=500, marked=50, recaptured=[5, 8], studies=1, seed=1).recaptured
    array([[0, 5, 8]])
    """
    size, n1 = as_count("population", population), as_count("marked", marked, least=1)
    refuse(n1 > size, "You cannot mark {n1} animals in a population of {size}.", n1=n1, size=size)
    given = {name: q for name, q in (("recaptured", recaptured), ("unmarked", unmarked)) if q is not None}
    if len(given) != 1:
        raise ValueError("Say when each sample stops: give recaptured or unmarked, but not both.")
    [quotas] = by_occasion(1, **given)
    if quotas.ndim > 1 or not quotas.all():
        raise ValueError("Give one list of quotas, each at least 1. The first sample has none.")
    needed, sure = (quotas, n1) if unmarked is None else (np.cumsum(quotas), size - n1)
    refuse(
        needed > sure,
        "The study might never stop: it needs {needed} such animals, and can be sure of only {sure}.",
        needed=needed,
        sure=sure,
    )
    count, random = as_studies(studies), stream(seed)
    refuse_too_many(2 * count * quotas.size)

    caught, hits = np.zeros((2, count, quotas.size + 1), dtype=np.int64)
    caught[:, 0], marks = n1, np.full(count, n1)
    for i, quota in enumerate(quotas.astype(int), start=1):
        wanted = marks if unmarked is None else size - marks
        # As in inverse_sample: every animal has a random time of capture, and the quota ends the day.
        others = random.binomial(size - wanted, random.beta(quota, wanted - quota + 1))
        caught[:, i], hits[:, i] = quota + others, quota if unmarked is None else others
        marks = marks + caught[:, i] - hits[:, i]
    return Studies(
        {"caught": caught, "recaptured": hits}, truth=size, count=count, captures=caught.sum(axis=1)
    )
