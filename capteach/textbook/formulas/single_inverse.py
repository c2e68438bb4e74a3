"""Nyangoma 3.4: inverse sampling, which stops at a chosen number of marked or unmarked animals."""

import math
from itertools import combinations

import numpy as np
from scipy import stats

from capteach import single
from capteach.textbook.trials import Correction, Trial


def _outcomes(size: int, n1: int, u: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """List the catches, recaptures and chances of a study that stops at its u-th unmarked animal."""
    m = np.arange(n1 + 1)
    return m + u, m, stats.nhypergeom.pmf(m, size, n1, u)


def _catch_distribution() -> Trial:
    size, n1, u, n2, f = 12, 4, 3, 5, math.factorial
    counted = float(np.mean([places[u - 1] + 1 == n2 for places in combinations(range(size), size - n1)]))
    shared = f(n2 - 1) * f(n1) * f(size - n1) * f(size - n2) / (f(n2 - u) * f(n1 - n2 + u) * f(size))
    return Trial(
        counted, shared / (f(u - 1) * f(size - n1 - u)), shared / (f(n2 - 1) * f(size - n1 - n2)), 1e-9
    )


def _mean_estimate() -> Trial:
    size, n1, u, f = 12, 4, 3, math.factorial
    n2, m, chances = _outcomes(size, n1, u)
    copy = (size + 1) * (1 - f(size + 1 - u) * f(size - n1) ** 2 / (f(size + 1) * f(size - n1 - u))) - 1
    mean = chances @ single.inverse_unmarked(n1, n2, m).value
    return Trial(mean, size + single.inverse_unmarked_bias(size, n1, u), copy, 1e-9)


def _ratio_moment() -> Trial:
    size, n1 = 40, 20
    n2, m, chances = _outcomes(size, n1, 15)
    ours, copy = (math.perm(top, 2) / math.perm(n1 + 2, 2) for top in (size + 2, size + 1))
    return Trial(chances @ ((n2 + 1) * n2 / ((m + 2) * (m + 1))), ours, copy, 0.001)


def _remainder() -> Trial:
    size, n1, u, f = 60, 10, 8, math.factorial
    n2, m, chances = _outcomes(size, n1, u)
    moment = chances @ ((n2 + 1) * n2 / ((m + 2) * (m + 1)))
    copy = f(size + 1 - u) * f(size - n1) / (f(size + 1) * f(size - n1 - u))
    shortfall = 1 - moment * math.perm(n1 + 2, 2) / math.perm(size + 2, 2)
    return Trial(shortfall, stats.nhypergeom.cdf(1, size + 2, n1 + 2, u), copy, 1e-9)


def _variance_constant() -> Trial:
    size, n1 = 20, 12
    n2, m, chances = _outcomes(size, n1, 7)
    estimates = single.inverse_unmarked(n1, n2, m).value
    rest = chances @ (estimates + 1) ** 2 - 2 * size - size**2
    return Trial(chances @ (estimates - chances @ estimates) ** 2, rest - 1, rest - 2, 0.02)


def _catch_moment() -> Trial:
    size, n1, u = 40, 20, 15
    n2, _, chances = _outcomes(size, n1, u)
    ours, copy = (
        math.perm(u + 1, 2) * math.perm(top, 2) / math.perm(size - n1 + 2, 2) for top in (size + 2, size + 1)
    )
    return Trial(chances @ (n2 * (n2 + 1)), ours, copy, 1e-9)


# The remaining trials share a design in which the catch is a small part of the population.
N, N1, U = 10_000, 2000, 100
Q = N1 / (N + 1)


def _catch_variance(ours: float, copy: float, within: float) -> Trial:
    n2, _, chances = _outcomes(N, N1, U)
    return Trial(chances @ (n2 - chances @ n2) ** 2, ours, copy, within)


def _exact_catch_variance() -> Trial:
    copy = U * N1 * (N + 1) * (N - U - N1 + 1) / ((N - N1 + 1) ** 2 * (N - N1 + 2) ** 2)
    return _catch_variance(single.inverse_catch_size(N, N1, unmarked=U)["sd"] ** 2, copy, 1e-6)


def _marked_share() -> Trial:
    n2, _, chances = _outcomes(N, N1, U)
    ours = single.inverse_catch_size(N, N1, unmarked=U)["mean"]
    return Trial(chances @ n2, ours, U / (1 - N1 / (N - N1 + 1)), 1e-6)


def _coverage() -> Trial:
    n2, m, chances = _outcomes(N, N1, U)
    ours = single.inverse_unmarked(N1, n2, m).interval(method="score").covers(N)
    copy = (n2 * (1 - Q) - U) ** 2 <= 1.96**2 * U**2 * Q * (1 - Q)
    return Trial(0.95, chances @ ours, chances @ copy, 0.02)


CORRECTIONS = (
    Correction(
        where="Nyangoma 3.4, eq. 3.78",
        what="The chance of a catch n₂, when stopping at u unmarked animals",
        copy="(n₂ − 1)! (N − n₁ − n₂)! in the divisor",
        ours="(u − 1)! (N − n₁ − u)!",
        evidence="Share of all orderings that stop at n₂ = 5, for N = 12, n₁ = 4, u = 3",
        trial=_catch_distribution,
    ),
    Correction(
        where="Nyangoma 3.4, eq. 3.79",
        what="The mean of the estimate",
        copy="(N − n₁)! twice in the last term",
        ours="(N − n₁)! once",
        evidence="Mean over every outcome, for N = 12, n₁ = 4, u = 3",
        trial=_mean_estimate,
    ),
    Correction(
        where="Nyangoma 3.4, eq. 3.80",
        what="The moments behind the variance",
        copy="i falling factors from N + 1",
        ours="i falling factors from N + i",
        evidence="Moment for i = j = 2 over every outcome, for N = 40, n₁ = 20, u = 15",
        trial=_ratio_moment,
    ),
    Correction(
        where="Nyangoma 3.4, after eq. 3.80",
        what="The remainder η in those moments",
        copy="the remainder for i = j = 1, whatever i and j",
        ours="P(m < j), with N + i animals, n₁ + j marked, and a stop at u + i − j",
        evidence="Remainder for i = j = 2 over every outcome, for N = 60, n₁ = 10, u = 8",
        trial=_remainder,
    ),
    Correction(
        where="Nyangoma 3.4, after eq. 3.80",
        what="The end of the series for the variance",
        copy="− 2N − 2 − N²",
        ours="− 2N − 1 − N²",
        evidence="Variance over every outcome, for N = 20, n₁ = 12, u = 7",
        trial=_variance_constant,
    ),
    Correction(
        where="Nyangoma 3.4, before eq. 3.81",
        what="The moments of the catch",
        copy="i falling factors from N + 1",
        ours="i falling factors from N + i",
        evidence="Mean of n₂(n₂ + 1) over every outcome, for N = 40, n₁ = 20, u = 15",
        trial=_catch_moment,
    ),
    Correction(
        where="Nyangoma 3.4, eq. 3.81",
        what="The variance of the catch",
        copy="(N − n₁ + 2)² in the divisor",
        ours="N − n₁ + 2",
        evidence="Variance over every outcome, for N = 10,000, n₁ = 2,000, u = 100",
        trial=_exact_catch_variance,
    ),
    Correction(
        where="Nyangoma 3.4, eq. 3.81",
        what="The approximate variance of the catch",
        copy="n₁/(N − n₁)",
        ours="uq/(1 − q)², with q = n₁/(N + 1)",
        evidence="Variance over every outcome, for N = 10,000, n₁ = 2,000, u = 100",
        trial=lambda: _catch_variance(U * Q / (1 - Q) ** 2, N1 / (N - N1), 0.02),
    ),
    Correction(
        where="Nyangoma 3.4, after eq. 3.81",
        what="The share q for which the mean catch is u/(1 − q)",
        copy="n₁/(N − n₁ + 1)",
        ours="n₁/(N + 1)",
        evidence="Mean catch over every outcome, for N = 10,000, n₁ = 2,000, u = 100",
        trial=_marked_share,
    ),
    Correction(
        where="Nyangoma 3.4, after eq. 3.81",
        what="The variance under the root in z",
        copy="uq(1 − q)",
        ours="uq/(1 − q)²",
        evidence="Variance over every outcome, for N = 10,000, n₁ = 2,000, u = 100",
        trial=lambda: _catch_variance(U * Q / (1 - Q) ** 2, U * Q * (1 - Q), 0.02),
    ),
    Correction(
        where="Nyangoma 3.4, after eq. 3.81",
        what="The equation for the limits of q",
        copy="(n₂(1 − q) − u)² = z²u²q(1 − q)",
        ours="(n₂(1 − q) − u)² = z²uq",
        evidence="Coverage over every outcome, for N = 10,000, n₁ = 2,000, u = 100, against the "
        "level claimed",
        trial=_coverage,
    ),
)

WORDING = (
    ("Nyangoma 3.4, before eq. 3.67", "n₁ − 1 animals drawn before the last", "n₂ − 1"),
    ("Nyangoma 3.4, eq. 3.69", "C(N − 1, m − 1) in the middle form", "C(n₁ − 1, m − 1)"),
    ("Nyangoma 3.4, eq. 3.71", "C(n₂ − 1, m − 1) in the middle form", "C(n₁ − 1, m − 1)"),
    ("Nyangoma 3.4, eq. 3.72", "no n₁ in the first sum", "the factor n₁, as in the second"),
    ("Nyangoma 3.4, eq. 3.73", "n₂ + 2 in the divisor, though n₂ is random", "n₁ + 2"),
    (
        "Nyangoma 3.4, after eq. 3.77",
        "the inverse estimate on both sides of the inequality",
        "the direct estimate on the right",
    ),
    (
        "Nyangoma 3.4, before eq. 3.78",
        "mN²/n₁² as the variance of the estimate",
        "the variance of the catch n₂",
    ),
    (
        "Nyangoma 3.4, eq. 3.79",
        "garbled factorials in the sum",
        "those of eq. 3.78, with N, n₁ and n₂ each raised by 1",
    ),
    (
        "Nyangoma 3.4, after eq. 3.79",
        "a garbled series for N₃ − 1",
        "a series for (N₃ + 1)², starting n₂(n₂ + 1) − n₂",
    ),
    ("Nyangoma 3.4, before eq. 3.80", "n₂(n₂ + 1)(n₂ − 2)… as the falling product", "n₂(n₂ − 1)(n₂ − 2)…"),
    ("Nyangoma 3.4, eq. 3.80", "n₂ + j in the divisor on the left", "m + j"),
    (
        "Nyangoma 3.4, sampling with replacement",
        "a garbled generating function for z",
        "the limit that follows does not need it",
    ),
)
