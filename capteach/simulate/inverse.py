"""Studies whose second sample goes on until a target is met."""

import numpy as np

from capteach.core.counts import MAX_COUNT, as_count, as_probability
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies, as_studies
from capteach.single.inverse_planning import planned_stop


def inverse_sample(
    population: int,
    marked: int,
    *,
    recaptured: int | None = None,
    unmarked: int | None = None,
    replacement: bool = False,
    give_up_at: int = MAX_COUNT,
    tag_loss: float = 0.0,
    studies: int = 10_000,
    seed: Seed = None,
) -> Studies:
    """Catch animals one by one until ``recaptured`` have had marks, or until ``unmarked`` have had none.

    Parameters
    ----------
    population, marked, studies, seed, replacement, tag_loss
        As in `two_sample`.
    recaptured, unmarked
        The target. Give one of them.
    give_up_at
        The largest catch that the study can afford. It also ends if no animal is left to catch.

    Returns
    -------
    Studies
        With ``marked``, ``caught`` and ``recaptured``. Its ``finished`` says which studies met the target.

    Examples
    --------
    >>> pond = inverse_sample(population=1000, marked=100, recaptured=10, studies=3, seed=1)
    >>> pond.recaptured
    array([10, 10, 10])
    """
    size, n1 = as_count("population", population), as_count("marked", marked)
    *_, stop = planned_stop(size, n1, recaptured, unmarked, replacement)
    target = as_count("The target", stop)
    random, count, limit = stream(seed), as_studies(studies), as_count("give_up_at", give_up_at, least=1)
    showing = random.binomial(n1, 1 - as_probability("tag_loss", tag_loss), count)
    wanted = showing if unmarked is None else size - showing

    if replacement:
        possible = wanted > 0
        others = np.where(possible, random.negative_binomial(target, np.maximum(wanted, 1) / size), limit)
    else:
        # Give every animal a random time of capture from 0 to 1. The study ends at the target-th earliest
        # time among the wanted animals, and takes each of the others whose time came before that.
        possible = wanted >= target
        end = np.where(possible, random.beta(target, np.maximum(wanted - target + 1, 1)), 1)
        others = random.binomial(size - wanted, end)
    hits = np.where(possible, target, wanted)

    late = hits + others > limit
    caught = np.minimum(hits + others, limit)
    if late.any():
        # The animals before the last one came in a random order, and only the first `limit` were caught.
        hits[late] = random.hypergeometric((hits - possible)[late], others[late], limit)
    counts = {"marked": n1, "caught": caught, "recaptured": hits if unmarked is None else caught - hits}
    return Studies(counts, truth=size, count=count, finished=possible & ~late)
