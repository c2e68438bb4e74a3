"""Studies that record when each animal was caught, and not only how often."""

import numpy as np

from capteach.core.counts import as_count, as_probability
from capteach.core.randomness import Seed, stream
from capteach.multiple.gaps import count_waits
from capteach.simulate.multiple_marking import histories
from capteach.simulate.studies import Studies, as_studies

_MOST_VISITS = 50_000_000
_LONGEST = 1000


def recapture_waits(
    population: int,
    capture: float,
    occasions: int,
    *,
    survival: float = 1.0,
    heterogeneity: float = 0.0,
    trap_response: float = 1.0,
    studies: int = 1000,
    seed: Seed = None,
) -> Studies:
    """Follow every animal as `histories` does, and tally the waits from first capture to second.

    Returns
    -------
    Studies
        With ``waited`` and ``could_wait``. The truth is ``capture``. Further attributes are ``new``,
        ``seen`` and ``histories``.

    Examples
    --------
    >>> recapture_waits(population=50, capture=0.2, occasions=8, studies=3, seed=1).waited.shape
    (3, 7)
    """
    p = as_probability("capture", capture)
    run = histories(
        population,
        p,
        as_count("occasions", occasions, least=2),
        survival=survival,
        heterogeneity=heterogeneity,
        trap_response=trap_response,
        studies=studies,
        seed=seed,
    )
    counts = count_waits(run.histories)
    return Studies(counts, truth=p, count=run.count, new=run.new, seen=run.seen, histories=run.histories)


def visitors(
    arrivals: int,
    staying: float,
    capture: float,
    *,
    occasions: int | None = None,
    studies: int = 1000,
    seed: Seed = None,
) -> Studies:
    """Follow animals that arrive, face the traps on each occasion of their stay, and leave for good.

    Parameters
    ----------
    arrivals
        How many animals come in all, whether caught or not.
    staying, capture
        The chance of staying until the next occasion, and of being caught on an occasion while present.
    occasions
        The length of the study. Each animal arrives on a random one of them, and the end cuts its record
        short. By default trapping goes on until the last animal has left, as Holgate's methods assume.

    Returns
    -------
    Studies
        With ``seen``, ``recaptures`` and ``total_span``; `Studies.using` also offers ``caught_again``.
        The truth is ``staying``.

    Examples
    --------
    >>> visitors(arrivals=30, staying=1, capture=1, occasions=1, studies=2, seed=1).seen.tolist()
    [30, 30]
    """
    size, count = as_count("arrivals", arrivals, least=1), as_studies(studies)
    phi, p = as_probability("staying", staying), as_probability("capture", capture)
    s = np.inf if occasions is None else as_count("occasions", occasions, least=1)
    stay = min(s, np.inf if phi == 1 else 1 / (1 - phi))
    if stay > _LONGEST:
        raise ValueError(
            f"With staying at {phi:g}, stays average over {_LONGEST:,} occasions. End the study by then, "
            "with occasions."
        )
    if size * count * stay > _MOST_VISITS:
        raise ValueError(
            f"That follows about {size * count * stay:,.0f} animal-occasions, and one call follows at most "
            f"{_MOST_VISITS:,}. Ask for fewer studies."
        )
    random, animals = stream(seed), size * count
    time_left = np.full(animals, np.inf) if occasions is None else random.randint(1, int(s) + 1, animals)
    times, first, last = np.zeros((3, animals), dtype=np.int64)
    present, day = np.arange(animals), 0  # each animal's days are counted from its own arrival
    while present.size:
        caught = present[random.random_sample(present.size) < p]
        first[caught[times[caught] == 0]] = day
        last[caught] = day
        times[caught] += 1
        day += 1
        present = present[(random.random_sample(present.size) < phi) & (time_left[present] > day)]
    seen, again, captures, span = (
        each.reshape(count, size).sum(axis=1) for each in (times > 0, times > 1, times, last - first)
    )
    counts = {"seen": seen, "recaptures": captures - seen, "total_span": span}
    return Studies(counts, truth=phi, count=count, caught_again=again)
