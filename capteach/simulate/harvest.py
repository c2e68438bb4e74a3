"""A fishery that keeps all it catches, into which batches of marked fish are released."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capteach.core.census import by_occasion
from capteach.core.counts import as_count, as_probability, refuse
from capteach.core.randomness import Seed, Stream, stream
from capteach.simulate.studies import Studies, as_studies, refuse_too_many


def fishery(
    population: int,
    marked: ArrayLike,
    caught: ArrayLike | None = None,
    *,
    capture: float | None = None,
    stocked: bool = False,
    mixed: float = 1.0,
    reporting: float = 1.0,
    studies: int = 2000,
    seed: Seed = None,
) -> Studies:
    """Release a batch of marked fish, land a catch, and repeat.

    Parameters
    ----------
    marked
        The size of the batch released just before each catch.
    caught, capture
        The size of each catch; or, in its place, every fish's chance of being taken by each one.
    stocked
        Whether the marked fish come from outside. If not, they are unmarked fish of the population.
    mixed
        The chance that a marked fish reaches the fishing grounds by the first catch after its release.
        The others arrive in time for the next.
    reporting
        The chance that a mark in the catch is reported. The others are counted as unmarked fish.

    Returns
    -------
    Studies
        With ``marked``, ``caught`` and ``recaptured``. `Studies.using` also offers ``returns``, with the
        axes (study, release, catch). The truth is the population before any release.

    Examples
    --------
    >>> fishery(population=5000, marked=[200] * 4, caught=[500] * 4, studies=3, seed=1).returns.shape
    (3, 4, 4)
    """
    if (caught is None) == (capture is None):
        raise ValueError(
            "Give either caught, the size of each catch, or capture, the chance of being caught."
        )
    lists = by_occasion(1, marked=marked, **({} if caught is None else {"caught": caught}))
    if any(counts.ndim > 1 for counts in lists):
        raise ValueError("marked and caught must each be one list, with a count for each catch.")
    batches, *planned = (counts.astype(np.int64) for counts in lists)
    chance = 0.0 if capture is None else as_probability("capture", capture)
    size, count, s = as_count("population", population, least=1), as_studies(studies), batches.size
    arrives, reported = as_probability("mixed", mixed), as_probability("reporting", reporting)
    refuse_too_many(count * s * s)

    random, unmarked = stream(seed), np.full(count, size)
    free, landed, returns = (np.zeros(shape, np.int64) for shape in ((count, s), (count, s), (count, s, s)))
    for j, batch in enumerate(batches):
        if not stocked:
            left = unmarked.min()
            refuse(
                batch > left, "You cannot mark {r} fish when {left} unmarked are left.", r=batch, left=left
            )
            unmarked -= batch
        free[:, j] = random.binomial(batch, arrives, count)
        late, present = batch - free[:, j], unmarked + free.sum(axis=1)
        landed[:, j] = planned[0][j] if planned else random.binomial(present, chance)
        n, fewest = landed[:, j].max(), present.min()
        if planned:
            refuse(n > fewest, "You cannot catch {n} fish when {fewest} are present.", n=n, fewest=fewest)
        # Share the catch among the batches in turn. What is left of it is unmarked.
        rest = landed[:, j]
        for i in range(j + 1):
            present = present - free[:, i]
            returns[:, i, j] = _marked_in_catch(random, free[:, i], present, rest)
            rest = rest - returns[:, i, j]
        unmarked -= rest
        free -= returns[:, :, j]
        free[:, j] += late

    returns = random.binomial(returns, reported)
    counts = {
        "marked": batches,
        "caught": planned[0] if planned else landed,
        "recaptured": returns.sum(axis=1),
    }
    return Studies(counts, truth=size, count=count, returns=returns)


def _marked_in_catch(
    random: Stream, marked: NDArray[np.int64], others: NDArray[np.int64], catch: NDArray[np.int64]
) -> NDArray[np.int64]:
    # NumPy refuses an empty catch, so those studies draw one fish from a population with no marks.
    empty = catch == 0
    return random.hypergeometric(np.where(empty, 0, marked), others + empty, catch + empty)
