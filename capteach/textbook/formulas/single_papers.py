"""Demir and Akar on the carp of Mogan Lake, and Pollock's introduction."""

import math

import numpy as np
from scipy import optimize, stats

from capteach import simulate, single
from capteach.textbook.trials import Correction, Trial

# The carp study's counts, and a population near its estimates.
N, N1, N2, M = 9400, 330, 795, 27


def _ricker_variance() -> Trial:
    m = np.arange(N1 + 1)
    chances, found = stats.binom.pmf(m, N2, N1 / N), single.ricker(N1, N2, m)
    copy = (N1 + 1) ** 2 * (N2 + 1) * (N2 - m) / ((m + 2) ** 2 * (m + 2))
    truth = chances @ (found.value - chances @ found.value) ** 2
    return Trial(truth, chances @ found.variance, chances @ copy, 0.001)


def _curvature(size: float) -> float:
    """Differentiate the binomial log-likelihood twice, by differences."""
    return float(np.diff(stats.binom.logpmf(M, N2, N1 / (size + np.array([-5, 0, 5]))), 2)[0] / 5**2)


def _second_derivative() -> Trial:
    term = N1 * (2 * N - N1) * (N2 - M) / (N**2 * (N - N1) ** 2)
    return Trial(_curvature(N), M / N**2 - term, -M / N + term, 0.001)


def _at_the_maximum() -> Trial:
    found = single.petersen(N1, N2, M)
    copy = N1 * N2 / (found.value**2 * (found.value - N1))
    return Trial(_curvature(found.value), -1 / found.variance, copy, 0.001)


def _exploitation_variance() -> Trial:
    every = simulate.every_outcome(N, N1, N2, replacement=True)
    rates = every.recaptured / N1
    truth = every.chances @ (rates - every.chances @ rates) ** 2
    ours, copy = (N2 * share * (1 - N1 / N) / N1**2 for share in (N1 / N, N1 - N))
    return Trial(truth, ours, copy, 1e-6)


def _ricker_constant() -> Trial:
    root = optimize.brentq(lambda mu: stats.norm.sf(3, mu, math.sqrt(mu)) - 0.005, 0.01, 3)
    return Trial(root, single.ricker_limits(3, 0.99).lower, 3 + 3.22 - 2.576 * math.sqrt(3 + 1.7), 0.05)


def _no_recaptures() -> Trial:
    sizes = np.arange(150, 3000)
    none = np.prod([1 - 100 / (sizes - drawn) for drawn in range(50)], axis=0)
    return Trial(sizes[none > 0.025][0], single.chapman(100, 50, 0).interval().lower, 100 + 50, 1e-9)


CORRECTIONS = (
    Correction(
        where="Demir and Akar, Table 1",
        what="The variance of Ricker's estimate",
        copy="(m + 2)²(m + 2) as the divisor",
        ours="(m + 1)²(m + 2), as in their appendix",
        evidence="Variance over binomial outcomes, for N = 9,400, n₁ = 330, n₂ = 795",
        trial=_ricker_variance,
    ),
    Correction(
        where="Demir and Akar, eq. 7",
        what="The second derivative of the log-likelihood",
        copy="−m/N + n₁(2N − n₁)(n₂ − m)/(N²(N − n₁)²)",
        ours="m/N² − n₁(2N − n₁)(n₂ − m)/(N²(N − n₁)²)",
        evidence="Numerical derivative for the carp, at N = 9,400",
        trial=_second_derivative,
    ),
    Correction(
        where="Demir and Akar, after eq. 7",
        what="That derivative at the maximum",
        copy="n₁n₂/(N²(N − n₁))",
        ours="−n₁n₂/(N²(N − n₁))",
        evidence="Numerical derivative for the carp, at Petersen's estimate",
        trial=_at_the_maximum,
    ),
    Correction(
        where="Demir and Akar, before eq. 10",
        what="The variance of the exploitation rate m/n₁",
        copy="n₂(n₁ − N)(1 − n₁/N)/n₁²",
        ours="n₂(n₁/N)(1 − n₁/N)/n₁²",
        evidence="Variance over binomial outcomes, for N = 9,400, n₁ = 330, n₂ = 795",
        trial=_exploitation_variance,
    ),
    Correction(
        where="Demir and Akar, eq. 17",
        what="Ricker's 99% limits for μ",
        copy="m + 3.22 ± 2.576 √(m + 1.7)",
        ours="m + 3.32 ± 2.576 √(m + 1.66)",
        evidence="The μ that puts m = 3 at the top 0.5% of a normal curve with variance μ, by search",
        trial=_ricker_constant,
    ),
    Correction(
        where="Pollock, the Petersen estimator",
        what="What a study with no recaptures says about N",
        copy="nothing useful, which leaves only N ≥ n₁ + n₂",
        ours="a lower confidence limit",
        evidence="Smallest N with over a 2.5% chance of no recaptures, for n₁ = 100 and n₂ = 50",
        trial=_no_recaptures,
    ),
)

WORDING = (
    (
        "Demir and Akar, eq. 7 to 8",
        "lost signs and powers in the steps between",
        "variance = −1/(the mean second derivative); eq. 8 and 9 end correctly",
    ),
    ("Demir and Akar, Appendix 1", "61, 1 as the first lower limit", "6114, as in their Table 2"),
)
