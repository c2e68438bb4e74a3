"""One study followed animal by animal, including all that the field worker misses."""

import numpy as np

from capteach.core.counts import as_count, as_probability
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies

_MOST_CELLS = 20_000_000


def lives(
    population: int,
    occasions: int,
    capture_probability: float,
    *,
    survival: float = 1.0,
    births: int = 0,
    seed: Seed = None,
) -> Studies:
    """Simulate who is alive, and who is caught, on each occasion of one study.

    Parameters
    ----------
    population
        The number alive on the first occasion.
    occasions, capture_probability
        How many times the traps are set, and each living animal's chance of being caught each time.
    survival, births
        The chance of living from one occasion to the next, and the number of newcomers in each gap.
        By default the population is closed. Changing them leaves each founder's luck as it was.

    Returns
    -------
    Studies
        With ``histories``: 0s and 1s, a column per occasion and a row for every animal that ever lived,
        seen or not. ``alive`` has the same shape, and ``sizes`` is the number alive on each occasion.

    Examples
    --------
    >>> wood = lives(population=10, occasions=3, capture_probability=0.5, births=2, seed=1)
    >>> wood.histories.shape, wood.sizes.tolist()
    ((14, 3), [10, 12, 14])
    """
    founders, s = as_count("population", population, least=1), as_count("occasions", occasions, least=1)
    p, phi = as_probability("capture_probability", capture_probability), as_probability("survival", survival)
    newcomers = as_count("births", births)
    animals = founders + newcomers * (s - 1)
    if animals * s > _MOST_CELLS:
        raise ValueError(
            f"{animals:,} animals on {s:,} occasions are too many: the grid may have {_MOST_CELLS:,} cells."
        )
    arrival = np.repeat(np.arange(s), [founders] + [newcomers] * (s - 1))[:, None]
    trap_luck, night_luck = stream(seed).random_sample((animals, 2, s)).swapaxes(0, 1)
    dies = (np.arange(s) > arrival) & (night_luck >= phi)
    alive = (np.arange(s) >= arrival) & ~np.logical_or.accumulate(dies, axis=1)
    caught = (alive & (trap_luck < p)).astype(np.int64)
    return Studies({"histories": caught}, truth=founders, count=1, alive=alive, sizes=alive.sum(axis=0))
