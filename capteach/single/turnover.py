"""What a two-sample study estimates when animals die or arrive. See Nyangoma (1991), section 3.2."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Value, frozen
from capteach.core.counts import as_counts, as_probabilities, same_shape
from capteach.single.planning import planned_samples


@np.errstate(all="ignore")
def expected_after_turnover(
    population: ArrayLike,
    marked: ArrayLike,
    *,
    survival: ArrayLike = 1.0,
    recruits: ArrayLike = 0,
    marking_deaths: ArrayLike = 0.0,
) -> Value:
    """Forecast the mean of Chapman's estimate when animals die or arrive between the samples.

    It is ``n1`` over the marked share of the animals then alive, which is ``N + recruits / survival``
    if marking does no harm. It assumes plenty of recaptures, and is ``inf`` if no marked animal is left
    among the living and ``nan`` if nothing was marked or nothing is alive.

    Parameters
    ----------
    population, marked
        The true size at the time of marking, and the animals released with marks.
    survival
        Each animal's chance of being alive and present at the second sample, marked or not.
    recruits
        Newcomers, all unmarked, that are alive at the second sample.
    marking_deaths
        The chance that marking kills an animal, unnoticed. Take deaths that you saw off both
        ``population`` and ``marked`` instead.

    References
    ----------
    Nyangoma (1991), equation 3.29, extended here to deaths from marking.

    Examples
    --------
    >>> expected_after_turnover(1000, 200, survival=[0.6, 1, 0.6], recruits=[0, 300, 300])
    array([1000., 1300., 1500.])
    >>> expected_after_turnover(1000, 200, marking_deaths=0.2)
    1200.0
    """
    size, n1, _ = planned_samples(population, marked, 0)
    phi, newcomers = as_probabilities("survival", survival), as_counts("recruits", recruits)
    harm = as_probabilities("marking_deaths", marking_deaths)
    same_shape(population=size, marked=n1, survival=phi, recruits=newcomers, marking_deaths=harm)
    marked_alive = phi * n1 * (1 - harm)
    all_alive = marked_alive + phi * (size - n1) + newcomers
    return frozen(n1 * all_alive / marked_alive)
