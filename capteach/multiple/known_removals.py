"""Schnabel's estimate for a population that the study itself depletes. See Nyangoma (1991), section 4.1.

Before occasion ``i``, ``D_i`` animals have been removed, so its catch comes from ``N - D_i``.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.census import Census, census, total
from capteach.core.results import Estimate, Limits, z_value
from capteach.core.search import first_true, reached
from capteach.multiple.ratios import schnabel_limits
from capteach.multiple.reporting import census_estimate


@np.errstate(all="ignore")
def overton(caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None = None) -> Estimate:
    """Estimate the population at the start of a census in which some of each catch is not put back.

    ``N`` solves ``sum(n_i M_i / (N - D_i)) = m``. The arguments are those of `schnabel`, and with no
    removals so are the estimate and its Poisson variance, which is too large when most animals are marked.

    The default ``"score"`` interval keeps each N that puts ``m`` within z binomial standard deviations of
    its mean. ``"overton"`` is Schnabel's score interval with ``m N`` in place of ``sum(n_i M_i)``, and
    ``"poisson-shortest"`` is Chapman's table used likewise. Both are too wide when removal is heavy.

    ``first_guess`` (Overton's, never too high) and ``quadratic_guess`` (Robson and Regier's) are the
    starting values for a search by hand.

    References
    ----------
    Overton (1965), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> round(overton(caught=[80, 80], recaptured=[0, 10], released=[50, 50]).value)  # 80 * 50 / 10 + 30
    430
    """
    counts = census(caught, recaptured, released)
    m, pairs = counts.recaptures, counts.pairs
    value = _size_expecting(counts, m)
    shares = _marked_shares(counts, value)
    slope = np.sum(counts.caught * shares**2 / counts.at_large, axis=-1, where=shares > 0)

    # Overton's interval scales each occasion's marks up to what they would be in the whole population.
    scaled = schnabel_limits(replace(counts, at_large=shares * value[..., None]))
    plain, weighted_removals = pairs / m, total(counts.caught, counts.at_large, counts.removed)
    result = census_estimate(
        "Overton",
        value,
        np.where(m > 0, m / slope**2, np.inf),
        seen=counts.seen,
        recaptures=m,
        pairs=pairs,
        limits={
            "score": partial(_score_limits, counts, value),
            "overton": scaled["score"],
            "poisson-shortest": scaled["poisson-shortest"],
        },
        first_guess=plain + weighted_removals / pairs,
        quadratic_guess=plain * (1 + np.sqrt(1 + 4 * m * weighted_removals / pairs**2)) / 2,
    )
    return with_removals_in_lower_limit(result, counts)


def with_removals_in_lower_limit(result: Estimate, counts: Census) -> Estimate:
    """Let the one-sided limit of a study with no recaptures allow for animals removed or added."""
    rules = tuple((method, partial(_or_one_sided, rule, counts)) for method, rule in result.limits)
    return replace(result, limits=rules)


def _or_one_sided(rule: Limits, counts: Census, level: float) -> tuple[Value, Value]:
    lower, upper = rule(level)
    none = (counts.recaptures == 0) & (counts.pairs > 0)
    # No recaptures has chance about exp(-expected), which rules out the sizes that expect too many.
    return np.where(none, _size_expecting(counts, none * -np.log1p(-level)), lower), upper


def _marked_shares(counts: Census, size: Floats) -> Floats:
    """``M_i / (N - D_i)``, or 0 on an occasion that had no chance of a recapture."""
    return np.where(
        counts.caught * counts.at_large > 0, counts.at_large / (size[..., None] - counts.removed), 0
    )


def _emptied(counts: Census) -> Floats:
    """The size at which a catch that could hold marks would find nobody left."""
    return np.max(np.where(counts.caught * counts.at_large > 0, counts.removed, -np.inf), axis=-1)


def _size_expecting(counts: Census, recaptures: Floats) -> Floats:
    """Solve ``sum(n_i M_i / (N - D_i)) = recaptures`` for N, which is infinite if there are none."""
    some = recaptures > 0
    floor = np.where(some, _emptied(counts), 0)

    def large_enough(size: Floats) -> Value:
        return reached(recaptures - total(counts.caught, _marked_shares(counts, size)), ~some)

    # Repeating Overton's step diverges when removal is heavy, so the root is bracketed instead.
    top = np.where(some, np.maximum(floor + counts.pairs / recaptures, 0) + 1, 0)
    return np.where(some, first_true(large_enough, floor, top), np.inf)


def _score_limits(counts: Census, value: Floats, level: float) -> tuple[Value, Value]:
    some = counts.recaptures > 0
    floor, best = np.where(some, _emptied(counts), 0), np.where(some, value, 0)

    def rejected(size: Floats) -> Value:
        p = _marked_shares(counts, size)
        variance = total(counts.caught, p, np.maximum(1 - p, 0))
        return (counts.recaptures - total(counts.caught, p)) ** 2 > z_value(level) ** 2 * variance + 1e-12

    return (
        first_true(lambda size: (size >= best) | ~rejected(size), floor, best),
        first_true(lambda size: ~some | rejected(size), best, 2 * best),
    )
