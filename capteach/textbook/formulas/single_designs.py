"""Nyangoma 3.3, 3.5 and 3.6: sub-areas, two populations, and repeated catches."""

from functools import cache

import numpy as np
from scipy import stats

from capteach import simulate, single
from capteach.core.randomness import stream
from capteach.textbook.trials import Correction, Trial


@cache
def _areas(searched: int) -> simulate.Studies:
    return simulate.patchy_areas(
        40_000,
        8000,
        areas=40,
        searched=searched,
        fraction_caught=0.2,
        patchiness=0.3,
        clumping=0.3,
        studies=4000,
        seed="areas",
    )


def _two_stage_variance() -> Trial:
    s, k, f1, f2 = _areas(10), 10, 10 / 40, 0.2
    n, n2 = s.caught, s.caught.sum(axis=1, keepdims=True)
    each, share = s.recaptured / n, s.recaptured.sum(axis=1, keepdims=True) / n2
    between = (1 - f1) / (k * (k - 1)) * (n / n2) ** 2 * (each - share) ** 2
    within = f1 * (1 - f2) / (k * n2) * (n / n2) * n / (n - 1) * each * (1 - each)
    found = single.pooled_areas(**s, areas=40, fraction_caught=f2)
    ours = found.variance * (share[:, 0] / found.value) ** 2
    return Trial(share.var(), ours.mean(), (between + within).sum(axis=1).mean(), 0.1)


def _between_areas_variance() -> Trial:
    s, k = _areas(4), 4
    n2, m = s.caught.sum(axis=1), s.recaptured.sum(axis=1)
    # Multiplying through by n2 keeps the sum in whole numbers, and so free of rounding error.
    surplus = np.sum(s.recaptured * n2[:, None] - s.caught * m[:, None], axis=1) / n2
    found = single.pooled_areas(**s, variance="between-areas")
    ours = found.variance * (m / n2 / found.value) ** 2
    return Trial(np.var(m / n2), ours.mean(), np.mean(k * surplus / ((k - 1) * n2**2)), 0.15)


def _sum_variance() -> Trial:
    s, k, areas = _areas(10), 10, 40
    counts = s.marks[s.chosen], s.caught, s.recaptured
    each, found = single.chapman(*counts), single.sum_of_areas(*counts, areas=areas)
    squares = np.sum((each.value - found.value[:, None]) ** 2, axis=1)
    copy = areas * (areas - k) / (k * (k - 1)) * squares + areas / k * each.variance.sum(axis=1)
    return Trial(found.value.std(), np.sqrt(found.variance.mean()), np.sqrt(copy.mean()), 0.05)


def _common_size() -> Trial:
    first = {"marked": 100, "caught": 200, "recaptured": 20}
    second = {"marked": 300, "caught": 200, "recaptured": 60}
    a, b = (100 * 200) ** 2 * (300 - 60) * (200 - 60), (300 * 200) ** 2 * (100 - 20) * (200 - 20)
    ours = single.equal_size_chapman_test(first, second).details["common_size"]
    return Trial(1000, ours, (a * 60 - b * 20) / (20 * 60 * (a + b)), 1e-9)


@cache
def _equal_populations() -> tuple[simulate.Studies, ...]:
    return tuple(
        simulate.two_sample(2000, 600, 600, studies=20_000, seed=name) for name in ("first", "second")
    )


def _false_alarms(variance: str) -> Trial:
    """Give the copy's statistic the corrected common size, so that only its own slip is on trial."""
    pair = _equal_populations()
    found = single.equal_size_chapman_test(*pair, variance=variance)
    m, size = np.stack([study.recaptured for study in pair]), found.details["common_size"]
    mu = 600 * 600 / size
    spread = mu * (1 - 600 / size) ** 2
    copy = {
        "expected": (m - mu) / spread,
        "observed": (m - mu) ** 2 / m,
        "average": 2 * (m - mu) ** 2 / (spread + m),
    }
    return Trial(0.05, np.mean(found.p_value < 0.05), np.mean(copy[variance].sum(axis=0) > 3.841), 0.15)


def _which_tail() -> Trial:
    design, m = {"marked": 10_000, "caught": 9000}, np.arange(46)
    chances = stats.hypergeom.pmf(m, 4_000_000, 10_000, 9000)
    chances, sizes = chances * chances[::-1], single.chapman(**design, recaptured=m).value
    lead = sizes - sizes[::-1]
    found = single.equal_size_conditional_test(
        design | {"recaptured": 15}, design | {"recaptured": 30}, alternative="first larger"
    )
    return Trial(
        chances[lead >= lead[15]].sum() / chances.sum(), found.p_value, stats.binom.sf(15 - 1, 45, 0.5), 0.03
    )


def _share_variance() -> Trial:
    shares = stream("one catch").poisson(200 * 0.05, 20_000) / 200
    return Trial(shares.var(), 0.05 / 200, 0.05, 0.03)


def _paloheimo_margin() -> Trial:
    s = simulate.repeated_catches(50_000, 2500, [200] * 6, seed="six catches")
    n, m = 1200, s.recaptured.sum(axis=1)
    scatter = (np.sum(s.recaptured**2 / 200, axis=1) - m**2 / n) / (6 - 1)
    ours = 2500 * np.sqrt(single.paloheimo_exploitation(**s).variance.mean())
    return Trial(m.std(), ours, np.sqrt(scatter.mean() * n) * n, 0.04)


CORRECTIONS = (
    Correction(
        where="Nyangoma 3.3, eq. 3.64",
        what="The variance of the pooled marked share, from k sub-areas",
        copy="weights nᵢ/n₂",
        ours="weights nᵢ/(n₂/k)",
        evidence="Variance of the share in simulated studies of 10 of 40 sub-areas",
        trial=_two_stage_variance,
    ),
    Correction(
        where="Nyangoma 3.3, before eq. 3.65",
        what="The variance of the marked share q when few sub-areas are searched",
        copy="k Σ(mᵢ − nᵢq)/((k − 1)n₂²)",
        ours="k Σ(mᵢ − nᵢq)²/((k − 1)n₂²)",
        evidence="Variance of q in simulated studies of 4 of 40 sub-areas",
        trial=_between_areas_variance,
    ),
    Correction(
        where="Nyangoma 3.3, mean estimates",
        what="The variance of the total scaled up from sub-areas",
        copy="deviations of each N* from the total",
        ours="deviations from the mean of the N*",
        evidence="Standard deviation of simulated estimates of 40,000 animals, from 10 of 40 sub-areas",
        trial=_sum_variance,
    ),
    Correction(
        where="Nyangoma 3.5, Chapman's test",
        what="The common size of two populations",
        copy="(n₁n₂)² in both terms of the numerator, and a minus between",
        ours="(n₁n₂)³ in both, and a plus",
        evidence="Two known populations of equal size, each giving just its expected recaptures",
        trial=_common_size,
    ),
    Correction(
        where="Nyangoma 3.5, Chapman's test",
        what="The statistic T₁",
        copy="m − μ in each numerator",
        ours="(m − μ)²",
        evidence="False alarms for simulated equal populations, 30% sampled, against the level claimed",
        trial=lambda: _false_alarms("expected"),
    ),
    Correction(
        where="Nyangoma 3.5, Chapman's test",
        what="The statistic T₂",
        copy="m as each variance",
        ours="m(1 − m/n₁)(1 − m/n₂)",
        evidence="False alarms for simulated equal populations, 30% sampled, against the level claimed",
        trial=lambda: _false_alarms("observed"),
    ),
    Correction(
        where="Nyangoma 3.5, Chapman's test",
        what="The statistic T₃",
        copy="m as each observed variance",
        ours="m(1 − m/n₁)(1 − m/n₂)",
        evidence="False alarms for simulated equal populations, 30% sampled, against the level claimed",
        trial=lambda: _false_alarms("average"),
    ),
    Correction(
        where="Nyangoma 3.5, Poisson approximation",
        what="The p-value for the first population being the larger",
        copy="the upper tail of its recaptures",
        ours="the lower tail",
        evidence="Exact chance, for equal populations and efforts, that 45 recaptures put the first "
        "estimate as far ahead as 15 and 30 do",
        trial=_which_tail,
    ),
    Correction(
        where="Nyangoma 3.6, weights",
        what="The Poisson variance of a catch's marked share",
        copy="n₁/N",
        ours="n₁/N divided by the size of the catch",
        evidence="Variance in simulated catches of 200, with 5% marked",
        trial=_share_variance,
    ),
    Correction(
        where="Nyangoma 3.6, interval for N",
        what="The standard error of the total recaptures, in Paloheimo's interval",
        copy="√(σ² Σnᵢ) × Σnᵢ",
        ours="√(σ² Σnᵢ)",
        evidence="Standard deviation in simulated studies with six catches of 200",
        trial=_paloheimo_margin,
    ),
)

WORDING = (
    ("Nyangoma 3.3, ratio estimate", "that the sub-areas' populations are known", "unknown"),
    (
        "Nyangoma 3.3, after eq. 3.63",
        "a garbled mean, with 1/k and sums to k",
        "a mean over the choice of sub-areas, with sums over them all",
    ),
    ("Nyangoma 3.3, mean estimates", "an inner sum over all R sub-areas", "over the k searched"),
    ("Nyangoma 3.5, the z test", "z is standard normal when the hypothesis is false", "when it is true"),
    ("Nyangoma 3.5, Poisson approximation", "alpha and 0 as subscripts", "a and b"),
    ("Nyangoma 3.6, last paragraph", "that the method still serves with no mortality", "with mortality"),
)
