"""Confidence intervals for the population of a two-sample study.

Each rule takes flat arrays of the counts ``n1, n2, m``, with neither sample empty. None depends on
which estimator was used. Call them through ``Estimate.interval``. See Nyangoma (1991), section 3.1.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
from scipy import special

from capteach.core import hypergeometric
from capteach.core.arrays import Flags, Floats, solve_distinct
from capteach.core.binomial import share_limits
from capteach.core.results import Interval, Limits, z_value
from capteach.core.search import first_true
from capteach.single.poisson import poisson_limits, ricker_limits, shortest_poisson_limits

Rule: TypeAlias = Callable[[Floats, Floats, Floats, float], tuple[Floats, Floats]]


def exact(n1: Floats, n2: Floats, m: Floats, level: float, weight: float = 1.0) -> tuple[Floats, Floats]:
    """Keep every whole N under which ``m`` lies in neither tail of the hypergeometric distribution.

    ``weight`` is how much of the chance of ``m`` itself counts towards each tail.
    """
    # The nudge makes a tail of exactly alpha/2 a rejection, whichever way the floats were rounded.
    cutoff = (1 - level) / 2 * (1 + 1e-13)

    def not_too_small(size: Floats) -> tuple[Flags, Floats]:
        fewer, same, _ = hypergeometric.tails(m, size, n1, n2)
        tail = fewer + weight * same
        return tail > cutoff, special.ndtri(tail) - special.ndtri(cutoff)

    def too_large(size: Floats) -> tuple[Flags, Floats]:
        _, same, more = hypergeometric.tails(m, size, n1, n2)
        tail = more + weight * same
        return (tail <= cutoff) | (m == 0), special.ndtri(tail) - special.ndtri(cutoff)

    guess = n1 * n2 / np.maximum(m, 1)
    lower = first_true(not_too_small, n1 + n2 - m, guess, whole=True)
    upper = first_true(too_large, lower + 1, guess, whole=True) - 1
    return lower, np.where(m == 0, np.inf, upper)


def clopper_pearson(n1: Floats, n2: Floats, m: Floats, level: float) -> tuple[Floats, Floats]:
    """Divide the marks by the exact binomial limits for the marked share of the catch."""
    least, most = share_limits(m, n2 - m, level)
    return n1 / most, n1 / least


def cochran(n1: Floats, n2: Floats, m: Floats, level: float) -> tuple[Floats, Floats]:
    """Divide the marks by normal limits for the marked share. Meant for more than 50 recaptures."""
    share, sampled = m / n2, m / n1
    variance = (1 - sampled) * share * (1 - share) / np.maximum(n2 - 1, 1)
    margin = z_value(level) * np.sqrt(variance) + 1 / (2 * n2)
    return n1 / (share + margin), np.where(share > margin, n1 / (share - margin), np.inf)


def score(n1: Floats, n2: Floats, m: Floats, level: float) -> tuple[Floats, Floats]:
    """Keep every N that puts ``m`` within z standard deviations of its mean: the "cubic" interval."""
    z, centre = z_value(level), n1 * n2 / m

    def far_from_mean(size: Floats) -> Flags:
        return (m * size - n1 * n2) ** 2 * (size - 1) > z**2 * n1 * n2 * (size - n1) * (size - n2)

    guess = n1 * n2 / np.maximum(m, 1)
    lower = first_true(lambda size: (size >= centre) | ~far_from_mean(size), np.maximum(n1, n2), guess)
    upper = first_true(lambda size: far_from_mean(size) | (m == 0), guess, 2 * guess)
    return lower, np.where(m == 0, np.inf, upper)


def through_mean(
    limits: Callable[[Floats, float], Interval], n1: Floats, n2: Floats, m: Floats, level: float
) -> tuple[Floats, Floats]:
    """Put limits for the expected recaptures in place of ``m`` in Petersen's formula."""
    fewest, most = limits(m, level)
    return n1 * n2 / most, n1 * n2 / fewest


WITH_REPLACEMENT: dict[str, Rule] = {
    "clopper-pearson": clopper_pearson,
    "poisson": partial(through_mean, poisson_limits),
    "poisson-shortest": partial(through_mean, shortest_poisson_limits),
    "ricker": partial(through_mean, ricker_limits),
}
WITHOUT_REPLACEMENT: dict[str, Rule] = {
    "exact": exact,
    "mid-p": partial(exact, weight=0.5),
    "score": score,
    "cochran": cochran,
    **WITH_REPLACEMENT,
}


def limits_on_offer(
    n1: Floats, n2: Floats, m: Floats, *, replacement: bool = False
) -> tuple[tuple[str, Limits], ...]:
    """Bind checked counts to each rule that suits the way of sampling, the default first."""
    rules = WITH_REPLACEMENT if replacement else WITHOUT_REPLACEMENT
    return tuple((name, partial(_apply, rule, (n1, n2, m))) for name, rule in rules.items())


def _apply(rule: Rule, counts: tuple[Floats, Floats, Floats], level: float) -> tuple[Floats, Floats]:
    def solve(n1: Floats, n2: Floats, m: Floats) -> tuple[Floats, Floats]:
        # An empty sample rules nothing out. The default interval is raised to the number seen later.
        lower, upper = np.zeros_like(m), np.full_like(m, np.inf)
        usable = n1 * n2 > 0
        lower[usable], upper[usable] = rule(n1[usable], n2[usable], m[usable], level)
        return lower, upper

    lower, upper = solve_distinct(solve, *counts)
    return lower, upper
