"""Maximum likelihood for a multiple census. See Nyangoma (1991), section 4.1."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Value, frozen
from capteach.core.census import by_occasion, census, total
from capteach.core.counts import as_counts, as_numbers, as_probabilities, refuse, same_shape
from capteach.core.results import Estimate
from capteach.core.search import bisect, reached
from capteach.multiple.different_animals import Samples, match_seen
from capteach.multiple.ratios import score_limits
from capteach.multiple.reporting import census_estimate


def darroch(caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None = None) -> Estimate:
    """Find the population in which these samples should turn up just as many different animals as they did.

    With ``r`` seen, ``N`` solves ``1 - r/N = prod(1 - n_i/(N - D_i))``, where ``D_i`` animals were caught
    before occasion ``i`` and not released. It is the size at the start, and is never below ``r``. Rounded
    down, it is the most likely whole number. The arguments are those of `schnabel`.

    The default ``"score"`` interval keeps each N that puts ``r`` within z standard deviations of its
    mean. ``"fixed-spread"`` takes that deviation at the estimate, and ``"corrected-wald"`` is centred on
    the estimate less its ``bias``. The variance takes the catches as fixed; if only the effort was, and
    all were released, see ``random_catch_variance``.

    References
    ----------
    Darroch (1958), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> darroch(caught=[30, 40, 35], recaptured=[0, 6, 11])
    Darroch: 203 (SE 38.1; 95% interval 146 to 304).
    """
    counts = census(caught, recaptured, released)
    samples = Samples(counts.caught, counts.removed, np.ones(counts.caught.shape[-1]))
    return match_seen("Darroch", samples, seen=counts.seen, recaptures=counts.recaptures, pairs=counts.pairs)


@np.errstate(all="ignore")
def expected_seen(population: ArrayLike, caught: ArrayLike) -> Value:
    """Return how many different animals samples of these sizes turn up, on average.

    Examples
    --------
    >>> round(expected_seen(population=100, caught=[50, 50, 50]), 1)
    87.5
    """
    size, [n] = as_numbers("population", population), by_occasion(1, caught=caught)
    same_shape(population=size, caught=n[..., 0])
    largest = n.max(axis=-1)
    refuse(
        size < largest,
        "You cannot catch {n} different animals in a population of {size}.",
        n=largest,
        size=size,
    )
    return frozen(Samples(n, np.zeros_like(n), np.ones_like(n)).mean_seen(size))


@np.errstate(all="ignore")
def mean_captures(share_new: ArrayLike) -> Value:
    """Return the captures per animal in the population, given the share of captures that were firsts.

    It is the positive root ``x`` of ``(1 - exp(-x))/x = share_new``: Table A3 of Nyangoma (1991).

    Examples
    --------
    >>> round(mean_captures(0.5), 4)
    1.5936
    """
    a = as_probabilities("share_new", share_new)
    root = bisect(lambda x: reached(a + np.expm1(-x) / x), 1 / a - 1, 1 / a)
    return frozen(np.where(a == 1, 0, root))


@np.errstate(all="ignore")
def samples_of_one(captures: ArrayLike, seen: ArrayLike) -> Estimate:
    """Estimate the population when animals are caught one at a time, each released before the next.

    This is `darroch` with every sample of size one: ``N`` solves ``1 - r/N = (1 - 1/N)^captures``.
    ``samuel_bounds`` holds two numbers, from `mean_captures`, that enclose the solution.

    References
    ----------
    Darroch (1958) and Samuel (1969), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> round(samples_of_one(captures=300, seen=155).value)
    199
    """
    s, r = as_counts("captures", captures), as_counts("seen", seen)
    same_shape(captures=s, seen=r)
    refuse((r > s) | ((r == 0) & (s > 0)), "{s} captures cannot be of {r} different animals.", s=s, r=r)
    first = mean_captures(r / np.maximum(s, 1))
    bounds = frozen(s / mean_captures(np.nan_to_num(r / (s + first)))), frozen(s / first)
    samples = Samples(np.ones(1), np.zeros(1), s[..., None])
    pairs = np.broadcast_to(s * (s - 1) / 2, np.broadcast(s, r).shape)
    return match_seen(
        "Samples of one", samples, seen=r + 0 * s, recaptures=s - r, pairs=pairs, samuel_bounds=bounds
    )


@np.errstate(all="ignore")
def craig(frequencies: ArrayLike) -> Estimate:
    """Estimate the population from single captures by matching moments: ``s² / (sum(x² f_x) - s)``.

    ``frequencies`` counts the animals caught once, twice and so on, in ``s`` captures. The estimate needs
    no search, but scatters more than `samples_of_one`. Its variance is ``2 N³ / s²``.

    References
    ----------
    Craig (1953), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> round(craig([66, 50, 26, 9, 4]).value)
    203
    """
    [f] = by_occasion(1, frequencies=frequencies)
    x = np.arange(1.0, f.shape[-1] + 1)
    s, repeats = total(f, x), total(f, x * (x - 1))
    value = s**2 / repeats
    variance = 2 * value**3 / s**2
    # Each pair of captures is of one animal with chance 1/N, so the matching pairs are nearly Poisson.
    limits = {"score": partial(score_limits, s**2 / 2, repeats / 2, 1)}
    return census_estimate(
        "Craig", value, variance, seen=total(f), recaptures=s - total(f), pairs=s * (s - 1) / 2, limits=limits
    )
