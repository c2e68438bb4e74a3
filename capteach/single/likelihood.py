"""How well each possible population explains a two-sample study."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.counts import as_numbers, as_probabilities, same_shape
from capteach.single.samples import two_samples


@np.errstate(all="ignore")
def log_likelihood(
    population: ArrayLike, marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike
) -> Value:
    """Return the log of the hypergeometric chance of the recaptures, for each trial population.

    ``L(N) = C(n1, m) C(N - n1, n2 - m) / C(N, n2)``. Unlike ``scipy.stats.hypergeom.logpmf`` it takes
    fractional populations, which a search needs, and gives ``-inf`` for any below the number seen.

    References
    ----------
    Nyangoma (1991), section 3.1.

    Examples
    --------
    >>> np.exp(log_likelihood([2, 3, 4, 5], marked=2, caught=2, recaptured=1)).round(3).tolist()
    [0.0, 0.667, 0.667, 0.6]
    """
    size, (n1, n2, m) = as_numbers("population", population), two_samples(marked, caught, recaptured)
    same_shape(population=size, marked=n1, caught=n2, recaptured=m)
    chance = _log_ways(n1, m) + _log_ways(size - n1, n2 - m) - _log_ways(size, n2)
    return frozen(np.where(size >= n1 + n2 - m, chance, -np.inf))


@np.errstate(all="ignore")
def joint_log_likelihood(
    population: ArrayLike,
    capture_probability: ArrayLike,
    marked: ArrayLike,
    caught: ArrayLike,
    recaptured: ArrayLike,
) -> Value:
    """Return the log-likelihood when the second sample takes each animal with the same chance ``p``.

    The marked and the unmarked animals caught are then two binomial counts:
    ``L(N, p) = C(n1, m) C(N - n1, n2 - m) p^n2 (1 - p)^(N - n2)``.

    Examples
    --------
    >>> round(float(np.exp(joint_log_likelihood(4, 0.5, marked=2, caught=2, recaptured=1))), 3)
    0.25
    """
    size, p = (
        as_numbers("population", population),
        as_probabilities("capture_probability", capture_probability),
    )
    n1, n2, m = two_samples(marked, caught, recaptured)
    same_shape(population=size, capture_probability=p, marked=n1, caught=n2, recaptured=m)
    ways = _log_ways(n1, m) + _log_ways(size - n1, n2 - m)
    chance = ways + special.xlogy(n2, p) + special.xlog1py(size - n2, -p)
    return frozen(np.where(size >= n1 + n2 - m, chance, -np.inf))


def _log_ways(total: Floats, chosen: Floats) -> Floats:
    """Return ``log C(total, chosen)``. The beta function stays accurate when ``total`` is huge."""
    return -np.log1p(total) - special.betaln(total - chosen + 1, chosen + 1)
