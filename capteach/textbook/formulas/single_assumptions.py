"""Nyangoma 3.2: deaths, recruits and unequal catchability."""

import math
from functools import cache
from itertools import combinations

import numpy as np
from scipy import optimize, stats

from capteach import simulate, single
from capteach.core.randomness import stream
from capteach.textbook.trials import Correction, Trial

U, M = 7, 4


def _shorter(rank: int) -> np.ndarray:
    """In each ordering of U unmarked animals and M marked, count the unmarked before one of the marked."""
    return np.array(list(combinations(range(U + M), M)))[:, rank - 1] - (rank - 1)


@cache
def _closed(cv: float) -> simulate.Studies:
    return simulate.cormack_study(400, 0.3, 0.4, heterogeneity=cv, seed=f"closed {cv}")


@cache
def _with_deaths(released: int) -> simulate.Studies:
    return simulate.cormack_study(
        1000, 0.3, 0.5, heterogeneity=0.5, survival=0.8, later_survival=0.8, released=released, seed=released
    )


def _class_recaptures() -> Trial:
    random = stream("a class")
    return Trial(
        random.binomial(random.binomial(200, 0.8, 10_000), 0.3).mean(), 200 * 0.8 * 0.3, 0.8 * 0.3, 0.01
    )


def _first_gap() -> Trial:
    copy = math.comb(U + M - 6, M) / math.comb(U + M, M)
    return Trial(float(np.mean(_shorter(1) >= 3)), single.robson_flick_tail(U, M, 3), copy, 1e-9)


def _without_recruits() -> Trial:
    # Every tenth animal of the catch is marked, as in the population, so each gap holds 9.
    n1, n2, m, gap = 99, 199, 19, 9
    found = single.robson_flick(n1, np.arange(1, n2 + 1), np.arange(1, n2 + 1) % 10 == 0)
    return Trial(999, found.value, (n2 + 1) * (gap * (m + 1) + m + 1) / (m + 1), 1e-9)


def _recursion() -> Trial:
    s, k, counts = 2, 2, np.bincount(_shorter(2))
    above = (s + k - 1) * (U - s + 1) / s
    return Trial(counts[s] / counts[s - 1], above / (U + M - s - k + 1), above / (k + M - s - k + 1), 1e-9)


def _binomial_tail() -> Trial:
    u, m, s, k = 2000, 10, 790, 2
    copy = stats.binom.pmf(np.arange(1, k), m, (s + k - 1) / (u + m)).sum()
    ours = single.robson_flick_tail(u, m, s, pooled=k, approximate=True)
    return Trial(stats.nhypergeom.sf(s - 1, u + m, u, k), ours, copy, 0.02)


def _three_tails() -> Trial:
    sums = stream("three tails").random_sample((100_000, 3)).sum(axis=1)
    ours = optimize.brentq(lambda total: single.robson_flick_combined([total / 3] * 3).p_value - 0.05, 0.1, 1)
    return Trial(np.quantile(sums, 0.05), ours, math.sqrt(6 * 0.05), 0.02)


def _trap_shy() -> Trial:
    random, size, n1 = stream("trap shy"), 1000, 100
    m, u = random.binomial(n1, 0.1, 10_000), random.binomial(size - n1, 0.2, 10_000)
    share = n1 / ((size - n1) * 2 + n1)
    copy = (n1 + 1) / share / (1 - (1 - share)) ** (190 + 1)
    ours = size + single.catchability_bias(size, n1, 190, 0.5)
    return Trial(single.chapman(n1, m + u, m).value.mean(), ours, copy, 0.03)


def _uneven() -> Trial:
    random = stream("uneven")
    x = random.random_sample(200_000)
    first, second = random.random_sample((2, x.size)) < x
    found = single.chapman(first.sum(), second.sum(), (first & second).sum()).value
    return Trial(found / x.size, single.heterogeneity_factor(math.sqrt(1 / 3)), 1 - 1 / 3, 0.01)


def _squared_cv() -> Trial:
    s = _closed(0.5)
    copy = s.marked * s.both / ((s.second_only + s.both) * (s.third_only + s.both))
    return Trial(s.truth, single.cormack_test(**s).details["squared_cv"].mean(), copy.mean(), 0.03)


def _cormack_variance() -> Trial:
    s = _closed(0.5)
    found, overlap = single.cormack_test(**s).details, (s.second_only + s.both) * (s.third_only + s.both)
    copy = (s.marked * s.both / overlap) ** 2 / s.both / s.marked * (s.second_only + s.third_only) / overlap
    return Trial(found["squared_cv"].var(), found["variance"].mean(), copy.mean(), 0.05)


def _cormack_power() -> Trial:
    equal, uneven = (single.cormack_test(**_closed(cv)) for cv in (0.0, 0.5))
    d, a2, a3 = (uneven.details[name] for name in ("squared_cv", "second_chance", "third_chance"))
    power = np.mean(d > np.quantile(equal.details["squared_cv"], 0.95))
    copy = d / np.sqrt(400 * a2 * a3) / ((1 - a2) * (1 - a3))
    return Trial(power, np.mean(uneven.p_value < 0.05), np.mean(copy > 1.645), 0.03)


def _survival() -> Trial:
    s = _with_deaths(500)
    copy = (s.second_only + s.both) * s.released / (s.released_recaptured * s.marked)
    return Trial(0.8, single.cormack_survival(**s).value.mean(), copy.mean(), 0.01)


def _bias_removed() -> Trial:
    found = single.cormack_test_with_deaths(**_with_deaths(50)).details
    d, bias = found["squared_cv"], found["bias"]
    return Trial(0.5**2, np.mean(d - bias), np.mean(d + bias), 0.06)


def _standard_error() -> Trial:
    found = single.cormack_test_with_deaths(**_with_deaths(500)).details
    return Trial(found["squared_cv"].std(), np.sqrt(found["variance"]).mean(), found["variance"].mean(), 0.03)


CORRECTIONS = (
    Correction(
        where="Nyangoma 3.2, eq. 3.24",
        what="Expected recaptures in one class",
        copy="φp",
        ours="n₁φp, with that class's n₁",
        evidence="Simulated mean for 200 marked animals, with φ = 0.8 and p = 0.3",
        trial=_class_recaptures,
    ),
    Correction(
        where="Nyangoma 3.2, eq. 3.42",
        what="The chance of u₁ or more unmarked animals below the shortest recapture",
        copy="C(n₂ − n₁, m)/C(n₂, m)",
        ours="C(n₂ − u₁, m)/C(n₂, m)",
        evidence="Share of all orderings, for n₁ = 6, n₂ = 11, m = 4, u₁ = 3",
        trial=_first_gap,
    ),
    Correction(
        where="Nyangoma 3.2, before eq. 3.44",
        what="The Robson-Flick estimate from the mean gap ū, in its middle form",
        copy="(n₂ + 1)(ū + 1)",
        ours="(n₁ + 1)(ū + 1) − 1",
        evidence="A known population, with 99 marked and evenly spaced marks in a catch of 199",
        trial=_without_recruits,
    ),
    Correction(
        where="Nyangoma 3.2, eq. 3.48",
        what="The step from P(S − 1) to P(S), for S unmarked animals in k gaps",
        copy="S(k + m − S − k + 1) as the divisor",
        ours="S(u + m − S − k + 1)",
        evidence="Ratio over all orderings, for u = 7, m = 4, k = 2, S = 2",
        trial=_recursion,
    ),
    Correction(
        where="Nyangoma 3.2, after eq. 3.48",
        what="The binomial approximation for k pooled gaps",
        copy="a sum from 1 to k − 1",
        ours="a sum from 0 to k − 1",
        evidence="Exact chance that 790 or more of 2,000 unmarked lie below the second of 10 recaptures",
        trial=_binomial_tail,
    ),
    Correction(
        where="Nyangoma 3.2, combining classes",
        what="The critical sum of three tail probabilities",
        copy="√(6 × 0.05), at the 5% level",
        ours="∛(6 × 0.05)",
        evidence="Lowest 5% point of simulated sums, with no recruits",
        trial=_three_tails,
    ),
    Correction(
        where="Nyangoma 3.2, analysis of catchability",
        what="The mean of Chapman's estimate when the catch has marked share P",
        copy="((n₁ + 1)/P)/(1 − (1 − P))^(n₂ + 1)",
        ours="((n₁ + 1)/P)(1 − (1 − P)^(n₂ + 1)) − 1",
        evidence="Simulated mean for N = 1,000 and n₁ = 100, when marking lowers p from 0.2 to 0.1",
        trial=_trap_shy,
    ),
    Correction(
        where="Nyangoma 3.2, analysis of catchability, special case",
        what="The estimate as a share of N, when catchability varies and persists",
        copy="1 − CV², true only for a small CV",
        ours="1/(1 + CV²)",
        evidence="One large simulated study, with p spread evenly from 0 to 1",
        trial=_uneven,
    ),
    Correction(
        where="Nyangoma 3.2, before eq. 3.51",
        what="Cormack's estimate of d, the squared CV of catchability",
        copy="d = λ",
        ours="d = λ − 1",
        evidence="The true value, against mean estimates from simulated studies of 400 animals",
        trial=_squared_cv,
    ),
    Correction(
        where="Nyangoma 3.2, eq. 3.53",
        what="The estimated variance of d",
        copy="the three terms in the bracket multiplied",
        ours="the second and third subtracted from the first",
        evidence="Variance in simulated studies of 400 animals, with CV = 0.5",
        trial=_cormack_variance,
    ),
    Correction(
        where="Nyangoma 3.2, eq. 3.54",
        what="Cormack's test of equal catchability",
        copy="z = d/√(n₁p₂p₃)/((1 − p₂)(1 − p₃))",
        ours="z = d √(n₁p₂p₃/((1 − p₂)(1 − p₃)))",
        evidence="Power at CV = 0.5 with 400 animals, from a simulated 5% critical value",
        trial=_cormack_power,
    ),
    Correction(
        where="Nyangoma 3.2, Cormack's test with deaths",
        what="Survival to the second sample",
        copy="m₁₂ + m₁₂₃ in the numerator",
        ours="m₁₃ + m₁₂₃",
        evidence="The true survival, against mean estimates from simulated studies",
        trial=_survival,
    ),
    Correction(
        where="Nyangoma 3.2, Cormack's test with deaths",
        what="The numerator of z",
        copy="d + bias",
        ours="d − bias",
        evidence="The true d, against simulated means with a second batch of 50",
        trial=_bias_removed,
    ),
    Correction(
        where="Nyangoma 3.2, Cormack's test with deaths",
        what="The divisor of z",
        copy="the estimated variance of d",
        ours="its square root",
        evidence="Standard deviation of d in simulated studies, with batches of 1,000 and 500",
        trial=_standard_error,
    ),
)

WORDING = (
    ("Nyangoma 3.2, after eq. 3.28", "N for the number examined for catchability", "a letter of its own"),
    ("Nyangoma 3.2, eq. 3.40", "the same conditioning on both sides", "no conditioning on the left"),
    ("Nyangoma 3.2, eq. 3.46", "deviations from ū with index r + 2", "index r + 1"),
    ("Nyangoma 3.2, after eq. 3.48", "the first group's total compared with the second's", "with its own"),
    ("Nyangoma 3.2, analysis of catchability", "aᵢ = n₁ − m", "aᵢ = nᵢ − m"),
    ("Nyangoma 3.2, analysis of catchability", "in f₃, no factor for recaptures", "p₁₂ to the power m"),
    ("Nyangoma 3.2, analysis of catchability", "N − a₁ − a₂ never caught", "N − a₁ − a₂ − m"),
    (
        "Nyangoma 3.2, analysis of catchability",
        "in f₅, a₁ as both powers, and − p₁₃ last",
        "a₁ then a₂; + p₁₃",
    ),
    ("Nyangoma 3.2, after eq. 3.50", "α₁ and α₂, the second divided by n₂", "α₂ and α₃, both divided by n₁"),
    ("Nyangoma 3.2, Cormack's test with deaths", "m₂₉", "m₂₃"),
    ("Nyangoma 3.2, Cormack's test with deaths", "φ₁ in the mean of d", "φ₂"),
)
