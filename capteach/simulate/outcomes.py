"""Every possible outcome of a two-sample study, for results with no simulation error."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from capteach.core.arrays import Value, frozen
from capteach.core.counts import as_count
from capteach.core.results import Estimate
from capteach.simulate.studies import Studies
from capteach.single.planning import planned_samples

_MOST_OUTCOMES = 20_000_000


def every_outcome(population: int, marked: int, caught: int, *, replacement: bool = False) -> Studies:
    """List each possible number of recaptures with its probability, so that a score is exact.

    Examples
    --------
    >>> pond = every_outcome(population=5, marked=2, caught=2)
    >>> pond.recaptured, pond.chances
    (array([0, 1, 2]), array([0.3, 0.6, 0.1]))
    """
    size, n1, n2 = one_plan(population, marked, caught, replacement)
    fewest, most = (0, n2) if replacement else (max(0, n1 + n2 - size), min(n1, n2))
    _refuse_long_lists(most - fewest + 1)
    m = np.arange(fewest, most + 1)
    chances = np.exp(
        stats.binom.logpmf(m, n2, n1 / size) if replacement else stats.hypergeom.logpmf(m, size, n1, n2)
    )
    m, chances = m[chances > 0], chances[chances > 0]
    counts = {"marked": n1, "caught": n2, "recaptured": m}
    return Studies(counts, truth=size, count=m.size, chances=chances / chances.sum())


def exact_coverage(
    estimator: Callable[..., Estimate],
    population: ArrayLike,
    marked: int,
    caught: int,
    *,
    method: str | None = None,
    level: float = 0.95,
) -> Value:
    """Return the chance that an interval holds the truth, for each of many true sizes.

    Sampling is without replacement. Nothing is simulated: the chances of the outcomes are added up.

    Examples
    --------
    >>> from capteach import single
    >>> exact_coverage(single.chapman, [500, 1000], marked=100, caught=50, method="wald").round(3)
    array([0.901, 0.883])
    """
    n1, n2 = as_count("marked", marked), as_count("caught", caught)
    sizes = planned_samples(population, n1, n2)[0][..., None]
    _refuse_long_lists(sizes.size * (min(n1, n2) + 1))
    m = np.arange(min(n1, n2) + 1)
    covers = estimator(marked=n1, caught=n2, recaptured=m).interval(level, method).covers(sizes)
    return frozen(np.sum(np.exp(stats.hypergeom.logpmf(m, sizes, n1, n2)) * covers, axis=-1))


def one_plan(population: int, marked: int, caught: int, replacement: bool) -> tuple[int, int, int]:
    plan = as_count("population", population), as_count("marked", marked), as_count("caught", caught)
    planned_samples(*plan, replacement=replacement)
    return plan


def _refuse_long_lists(outcomes: int) -> None:
    if outcomes > _MOST_OUTCOMES:
        raise ValueError(
            f"That is {outcomes:,} outcomes, and at most {_MOST_OUTCOMES:,} can be listed. Simulate instead."
        )
