"""Nyangoma 3.1: the estimators of Petersen, Chapman and Bailey, their variances and their intervals."""

import math
from itertools import combinations

import numpy as np
from scipy import stats

from capteach import simulate, single
from capteach.textbook.trials import Correction, Trial

# One design serves most trials. It expects 20 recaptures, and samples little of the population.
N, N1, N2, MU = 20_000, 500, 800, 20


def _counted_chance(size: int) -> float:
    """Count the samples of 5 that hold exactly 2 of 6 marked animals."""
    return float(np.mean([sum(i < 6 for i in sample) == 2 for sample in combinations(range(size), 5)]))


def _hypergeometric() -> Trial:
    copy = math.comb(6, 5) * math.comb(15 - 6, 5 - 2) / math.comb(15, 5)
    return Trial(_counted_chance(15), math.exp(single.log_likelihood(15, 6, 5, 2)), copy, 1e-9)


def _log_likelihood() -> Trial:
    ours = np.diff(single.log_likelihood([10, 15], 6, 5, 2))[0]
    low, high = (sum(math.lgamma(k + 1) for k in (n - 6, n, n - 5, n - 9)) for n in (10, 15))
    return Trial(math.log(_counted_chance(15) / _counted_chance(10)), ours, high - low, 1e-9)


def _likelihood_equation() -> Trial:
    sizes = np.arange(143, 3000)
    best = sizes[stats.hypergeom.logpmf(7, sizes, 100, 50).argmax()]
    return Trial(best, single.petersen(100, 50, 7).value, 100 * 50 / -7, 0.002)


def _petersen_bias() -> Trial:
    m = np.arange(1, 301)
    bias = stats.hypergeom.pmf(m, 1000, 300, 300) @ (300 * 300 / m) - 1000
    return Trial(bias, single.petersen_bias(1000, 300, 300), (300 - 90) * (300 - 90) / 90, 0.05)


def _enough_recaptures() -> Trial:
    m = np.arange(20)
    rare = stats.hypergeom.sf(m - 1, 1_000_000, 2000, 2000) <= 0.05
    return Trial(m[rare][0], m[single.poisson_limits(m, 0.9).lower > 4][0], 7, 1e-9)


def _chapman_variance(*, forecast: bool) -> Trial:
    every = simulate.every_outcome(N, N1, N2)
    m, chances, found = every.recaptured, every.chances, single.chapman(**every)
    truth = chances @ (found.value - N) ** 2
    if forecast:
        return Trial(truth, single.chapman_variance(N, N1, N2), N * (1 / MU + 2 / MU**2 + 6 / MU**3), 0.1)
    copy = (N1 + 1) * (N2 + 1) * (N1 - m) * (N2 - m) / ((m + 1) * (m + 2))
    return Trial(truth, chances @ found.variance, chances @ copy, 0.001)


def _bailey_mean() -> Trial:
    m, p = np.arange(21), 0.1
    mean = stats.binom.pmf(m, 20, p) @ single.bailey(100, 20, m).value
    copy = 1000 * sum(math.comb(21, k + 1) * p ** (k - 1) * (1 - p) ** (20 - k) for k in range(21))
    return Trial(mean, 1000 + single.bailey_bias(1000, 100, 20), copy, 1e-9)


def _petersen_variance() -> Trial:
    m = np.arange(1, 2001)
    estimates, chances = 500 * 2000 / m, stats.binom.pmf(m, 2000, 0.1)
    truth = chances @ (estimates - chances @ estimates) ** 2
    return Trial(truth, single.petersen(500, 2000, 200).variance, 500**2 * 2000 * (500 - 200) / 200**3, 0.05)


def _bailey_square(*, coefficient: bool) -> Trial:
    n1, n2, p, mu, m = 300, 5000, 0.3, 1500, np.arange(5001)
    truth, lead = stats.binom.pmf(m, n2, p) @ (n1 * (n2 + 1) / (m + 1)) ** 2, (n1 * (n2 + 1) / mu) ** 2
    if coefficient:
        return Trial(mu * (truth / lead - 1), 1 - 3 * p, 1 - 2 * p, 0.02)
    return Trial(
        truth, lead * (1 + (1 - 3 * p) / mu), n1 * (n2 + 1) ** 2 / mu * (1 + (1 - 2 * p) / mu), 0.001
    )


def _square_statistic() -> Trial:
    n1, n2, m = 100, 200, np.arange(201)
    rest = stats.binom.pmf(m, n2, n1 / 1000) @ (n1**2 * (n2 + 2) / ((m + 1) * (m + 2)))
    return Trial(1000**2, (n2 + 1) * rest, (n2**2 + 1) * rest, 0.001)


def _square_mean() -> Trial:
    size, n1, n2, mu, m = 1000, 10, 200, 2, np.arange(201)
    mean = stats.binom.pmf(m, n2, n1 / size) @ (n1**2 * (n2 + 1) * (n2 + 2) / ((m + 1) * (m + 2)))
    return Trial(mean, size**2 * (1 - (1 + mu) * math.exp(-mu)), size**2 * (1 - math.exp(-mu)), 0.02)


def _bailey_variance() -> Trial:
    every = simulate.every_outcome(N, N1, N2, replacement=True)
    m, chances, found = every.recaptured, every.chances, single.bailey(**every)
    copy = N1**2 * (N1 + 1) * (N2 - m) / ((m + 1) * (m + 2))
    return Trial(chances @ (found.value - N) ** 2, chances @ found.variance, chances @ copy, 0.001)


def _wald_margin() -> Trial:
    fewest, most = stats.hypergeom.interval(0.95, 5000, 800, 1000)
    spread = np.ptp(single.chapman(800, 1000, [fewest, most]).value) / 2
    found = single.chapman(800, 1000, 160)
    return Trial(spread, found.interval(method="wald").upper - found.value, 1.96 * found.variance, 0.1)


def _cochran_coverage() -> Trial:
    size, n1, n2, m = 10_000, 800, 1000, np.arange(2, 200)
    margin = 1.96 * (1 - m / n1) * m / n2 * (1 - m / n2) / (m - 1) ** 2 + 1 / (2 * n2)
    copy = stats.hypergeom.pmf(m, size, n1, n2) @ (np.abs(m / n2 - n1 / size) <= margin)
    return Trial(0.95, simulate.exact_coverage(single.petersen, size, n1, n2, method="cochran"), copy, 0.02)


CORRECTIONS = (
    Correction(
        where="Nyangoma 3.1, eq. 3.1",
        what="The chance of m recaptures",
        copy="C(n₁, n₂) as the first factor",
        ours="C(n₁, m)",
        evidence="Share of all samples of 5 from 15 animals, 6 of them marked, that hold 2 marks",
        trial=_hypergeometric,
    ),
    Correction(
        where="Nyangoma 3.1, eq. 3.2",
        what="The log-likelihood",
        copy="… + log N! + log (N − r)!",
        ours="… − log N! − log (N − r)!",
        evidence="Its change from N = 10 to N = 15, by counting samples, with n₁ = 6, n₂ = 5, m = 2",
        trial=_log_likelihood,
    ),
    Correction(
        where="Nyangoma 3.1, after eq. 3.3",
        what="The equation for the most likely N",
        copy="(N − n₁)(N − n₂) = N(N − n₁ − n₂ − m)",
        ours="(N − n₁)(N − n₂) = N(N − n₁ − n₂ + m)",
        evidence="Most likely N by search, with n₁ = 100, n₂ = 50, m = 7",
        trial=_likelihood_equation,
    ),
    Correction(
        where="Nyangoma 3.1, before eq. 3.6",
        what="The bias of Petersen's estimate",
        copy="(n₁ − m)(n₂ − m)/m",
        ours="(n₁ − m)(n₂ − m)/m²",
        evidence="Bias over every outcome with m > 0, for N = 1,000 and samples of 300",
        trial=_petersen_bias,
    ),
    Correction(
        where="Nyangoma 3.1, after eq. 3.8",
        what="Recaptures that give 95% confidence that μ > 4",
        copy="7 or more",
        ours="9 or more; 7 is a rule of thumb",
        evidence="Smallest count that at most 5% of studies reach when μ = 4",
        trial=_enough_recaptures,
    ),
    Correction(
        where="Nyangoma 3.1, eq. 3.9",
        what="The forecast variance of Chapman's estimate",
        copy="N(1/μ + 2/μ² + 6/μ³)",
        ours="N²(1/μ + 2/μ² + 6/μ³)",
        evidence="Variance over every outcome, for N = 20,000, n₁ = 500, n₂ = 800",
        trial=lambda: _chapman_variance(forecast=True),
    ),
    Correction(
        where="Nyangoma 3.1, after eq. 3.9",
        what="The estimated variance of Chapman's estimate",
        copy="(m + 1)(m + 2) as the divisor",
        ours="(m + 1)²(m + 2)",
        evidence="Variance over every outcome, for N = 20,000, n₁ = 500, n₂ = 800",
        trial=lambda: _chapman_variance(forecast=False),
    ),
    Correction(
        where="Nyangoma 3.1, after eq. 3.14",
        what="The sum for the mean of Bailey's estimate",
        copy="n₁/N to the power m − 1",
        ours="n₁/N to the power m + 1",
        evidence="Mean over every outcome, for N = 1,000, n₁ = 100, n₂ = 20",
        trial=_bailey_mean,
    ),
    Correction(
        where="Nyangoma 3.1, after eq. 3.16",
        what="The variance of Petersen's estimate",
        copy="n₁²n₂(n₁ − m)/m³",
        ours="n₁²n₂(n₂ − m)/m³",
        evidence="Variance over binomial outcomes with m > 0, for N = 5,000, n₁ = 500, n₂ = 2,000",
        trial=_petersen_variance,
    ),
    Correction(
        where="Nyangoma 3.1, eq. 3.18",
        what="The mean square of Bailey's estimate: first term",
        copy="n₁(n₂ + 1)²/m",
        ours="n₁²(n₂ + 1)²/μ²",
        evidence="Mean square over every outcome, for N = 1,000, n₁ = 300 and 5,000 sightings",
        trial=lambda: _bailey_square(coefficient=False),
    ),
    Correction(
        where="Nyangoma 3.1, eq. 3.18",
        what="The mean square of Bailey's estimate: coefficient of 1/μ",
        copy="1 − 2n₁/N",
        ours="1 − 3n₁/N",
        evidence="Coefficient that the exact mean square implies, when 30% are marked",
        trial=lambda: _bailey_square(coefficient=True),
    ),
    Correction(
        where="Nyangoma 3.1, eq. 3.20",
        what="The statistic whose mean is nearly N²",
        copy="n₁²(n₂² + 1)(n₂ + 2)/((m + 1)(m + 2))",
        ours="n₁²(n₂ + 1)(n₂ + 2)/((m + 1)(m + 2))",
        evidence="N² for a known population, against each mean, with N = 1,000, n₁ = 100, n₂ = 200",
        trial=_square_statistic,
    ),
    Correction(
        where="Nyangoma 3.1, eq. 3.20",
        what="That statistic's approximate mean",
        copy="N²(1 − exp(−μ))",
        ours="N²(1 − (1 + μ) exp(−μ))",
        evidence="Mean over every outcome, for N = 1,000, n₁ = 10, n₂ = 200",
        trial=_square_mean,
    ),
    Correction(
        where="Nyangoma 3.1, after eq. 3.20",
        what="The estimated variance of Bailey's estimate",
        copy="n₁²(n₁ + 1)(n₂ − m)/((m + 1)(m + 2))",
        ours="n₁²(n₂ + 1)(n₂ − m)/((m + 1)²(m + 2))",
        evidence="Variance over every outcome, for N = 20,000, n₁ = 500, n₂ = 800",
        trial=_bailey_variance,
    ),
    Correction(
        where="Nyangoma 3.1, confidence intervals",
        what="The margin of the normal interval",
        copy="1.96 V*",
        ours="1.96 √V*",
        evidence="Half the range of the middle 95% of estimates, for N = 5,000, n₁ = 800, n₂ = 1,000",
        trial=_wald_margin,
    ),
    Correction(
        where="Nyangoma 3.1, eq. 3.22",
        what="Cochran's margin for the marked share q = m/n₂",
        copy="1.96 (1 − m/n₁) q(1 − q)/(m − 1)² + 1/(2n₂)",
        ours="1.96 √((1 − m/n₁) q(1 − q)/(n₂ − 1)) + 1/(2n₂)",
        evidence="Coverage over every outcome, for N = 10,000, n₁ = 800, n₂ = 1,000, against the "
        "level claimed",
        trial=_cochran_coverage,
    ),
)

WORDING = (
    ("Nyangoma 3.1, before eq. 3.6", "a garbled first term in Darroch's bias", "((s − 1)/N − Σ 1/(N − nᵢ))²"),
    ("Nyangoma 3.1, before eq. 3.6", "rho as the mean of the recaptures", "the mean of r, the animals seen"),
    ("Nyangoma 3.1, after eq. 3.19", "m as the divisor, twice, in the series for N²", "μ²"),
    (
        "Nyangoma 3.1, after eq. 3.20",
        "the variance over Bailey's estimate, in the mean of T",
        "the variance of that estimate",
    ),
    ("Nyangoma 3.1, after eq. 3.22", "0.01 as the sampling fraction that matters", "0.1, as just before"),
)
