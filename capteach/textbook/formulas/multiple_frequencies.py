"""Capture frequencies and waiting times: Nyangoma (1991), section 4.1."""

# ruff: noqa: RUF001  (the Greek alpha is meant)

import numpy as np
from scipy import special, stats

from capteach import multiple, simulate
from capteach.core.pooling import tally
from capteach.core.randomness import stream
from capteach.textbook.trials import Correction, Trial

# A negative binomial, and a beta distribution of capture probabilities.
_K, _W = 2, 0.4
_ALPHA, _BETA = 2, 5


def _dispersion() -> Trial:
    frequencies = tally(stream(1).poisson(1.5, (2000, 300)), 20)[:, 1:]
    ours, copy = (
        multiple.truncated_poisson_dispersion_test(frequencies, calibrated=c) for c in (True, False)
    )
    return Trial(0.95, 1 - np.mean(ours.rejects()), 1 - np.mean(copy.rejects()), 0.02)


def _gamma_mixture() -> Trial:
    a, x = (1 - _W) / _W, 3
    mixed = stats.gamma(_K, scale=a).expect(lambda rate: rate**x * np.exp(-rate) / special.factorial(x))
    front = special.poch(_K, x) / special.factorial(x) * a**x
    return Trial(mixed, front / (1 + a) ** (_K + x), front * (1 + a) ** (_K + x), 1e-6)


def _brass() -> Trial:
    x = np.arange(1, 31)
    f = np.round(10_000 * stats.nbinom.pmf(x, _K, _W))
    r = f.sum()
    return Trial(_W, multiple.brass_negative_binomial(f).chance, x @ f / r * (1 - f[0] / r) / r, 0.01)


def _mean_captures() -> Trial:
    x = np.arange(200)
    return Trial(x @ stats.nbinom.pmf(x, _K, _W), _K * (1 - _W) / _W, _K * (1 - _W) * _W, 1e-6)


def _gamma_limit() -> Trial:
    s, c, x = 100_000, 3, 1
    shape = x ** (_ALPHA - 1) / special.gamma(_ALPHA)
    density = stats.beta.pdf(x / s, _ALPHA, c * s) / s
    return Trial(density, c**_ALPHA * shape * np.exp(-c * x), shape * np.exp(-x), 0.001)


def _two_catches(alpha: float, beta: float) -> tuple[int, int, int, int]:
    """Return N, n1, n2 and m for a large population in which each animal has its own p."""
    random, size = stream(1), 100_000
    first, second = random.random_sample((2, size)) < random.beta(alpha, beta, size)
    return size, first.sum(), second.sum(), np.sum(first & second)


def _recaptures() -> Trial:
    (size, _, _, m), a, b = _two_catches(_ALPHA, _BETA), _ALPHA, _BETA
    shared = size * a * (a + 1) / (a + b + 1)
    return Trial(m, shared / (a + b), shared / (a + 1), 0.03)


def _petersen_share() -> Trial:
    (size, n1, n2, m), a, b = _two_catches(_ALPHA, _BETA), _ALPHA, _BETA
    below = (a + 1) * (a + b)
    return Trial(n1 / size * n2 / m, a * (a + b + 1) / below, a * (a + b) / below, 0.03)


def _eberhardt() -> Trial:
    size, n1, n2, m = _two_catches(1, 3)
    copy = (n1 + n2) / (2 * m) * (n1 + n2 + m)
    return Trial(size, multiple.eberhardt_two_sample(n1, n2, m).value, copy, 0.03)


def _deaths() -> Trial:
    p, phi = 0.2, 0.9
    study = simulate.recapture_waits(20_000, p, 40, survival=phi, studies=1, seed=1)
    return Trial(multiple.waiting_time(study.waited[0]).value, 1 - phi * (1 - p), p, 0.03)


def _efficiency() -> Trial:
    phi, p = 0.7, 0.5
    studies = simulate.visitors(400, phi, p, studies=6000, seed=1)
    spans = multiple.holgate_span(**studies.using("seen", "caught_again", "total_span"))
    both = multiple.holgate_bivariate(**studies)
    wide, narrow = (np.linalg.det(np.cov(fit.value, fit.capture.value)) for fit in (spans, both))
    q = 1 - p
    copy = q * (1 - phi) ** 2 / (1 - q * phi) ** 2
    return Trial(wide / narrow, 1 / multiple.holgate_efficiency(phi, p), copy, 0.15)


CORRECTIONS = (
    Correction(
        where="Nyangoma 4.1, after eq. 4.34",
        what="Dispersion test with the zeros left out",
        copy="T = Σ f_x (x − mean)²/mean, which the text calls conservative",
        ours="T/(1 + λ − mean)",
        evidence="Share of sound studies that a 5% test should pass, tried with N = 300 and λ = 1.5",
        trial=_dispersion,
    ),
    Correction(
        where="Nyangoma 4.1, eq. 4.38",
        what="Negative binomial chance of x captures",
        copy="(1 + a)^(k + x)",
        ours="(1 + a)^−(k + x)",
        evidence="Chance of three captures, by integrating over gamma rates with shape k = 2 and "
        "scale a = 1.5",
        trial=_gamma_mixture,
    ),
    Correction(
        where="Nyangoma 4.1, Brass's method",
        what="Estimate of w",
        copy="mean × (1 − f_1/r)/r",
        ours="mean × (1 − f_1/r)/variance",
        evidence="True w, from the expected frequencies of 10,000 animals with shape 2",
        trial=_brass,
    ),
    Correction(
        where="Nyangoma 4.1, Brass's method",
        what="Mean of the negative binomial",
        copy="k (i − w) w, in which we read i as 1",
        ours="k (1 − w)/w",
        evidence="Mean by enumeration, with shape k = 2 and w = 0.4",
        trial=_mean_captures,
    ),
    Correction(
        where="Nyangoma 4.1, after eq. 4.40",
        what="Limiting density of x = s p",
        copy="x^(λ − 1) exp(−x)/Γ(λ), in which we read λ as α",
        ours="c^α x^(α − 1) exp(−c x)/Γ(α)",
        evidence="Beta density of s p at 1, with s = 100,000, α = 2 and c = β/s = 3",
        trial=_gamma_limit,
    ),
    Correction(
        where="Nyangoma 4.1, eq. 4.42",
        what="Expected recaptures when p has a beta distribution",
        copy="N α (α + 1)/[(α + 1)(α + β + 1)]",
        ours="N α (α + 1)/[(α + β)(α + β + 1)]",
        evidence="Simulated recaptures among 100,000 animals, with α = 2 and β = 5",
        trial=_recaptures,
    ),
    Correction(
        where="Nyangoma 4.1, caption of table 4.5",
        what="Petersen's estimate as a share of the truth",
        copy="α (α + β)/[(α + 1)(α + β)]",
        ours="α (α + β + 1)/[(α + 1)(α + β)], as in the text",
        evidence="Simulated share for 100,000 animals, with α = 2 and β = 5",
        trial=_petersen_share,
    ),
    Correction(
        where="Nyangoma 4.1, after table 4.5",
        what="Eberhardt's two-sample estimate",
        copy="(n₁ + n₂)(n₁ + n₂ + m)/(2m)",
        ours="(n₁ + n₂)(n₁ + n₂ − m)/(2m)",
        evidence="True size of a simulated population with α = 1 and β = 3",
        trial=_eberhardt,
    ),
    Correction(
        where="Nyangoma 4.1, time to first recapture",
        what="What 1/(mean wait) estimates when animals die or leave",
        copy="p, with no bias",
        ours="1 − φ (1 − p)",
        evidence="Simulated 1/(mean wait), with p = 0.2 and φ = 0.9",
        trial=_deaths,
    ),
    Correction(
        where="Nyangoma 4.1, Holgate's bivariate method",
        what="Its efficiency, relative to using first and last captures alone",
        copy="q (1 − φ)²/(1 − q φ)²",
        ours="The reciprocal: the formula is for the comparison the other way round",
        evidence="Ratio of the determinants of simulated covariances, with φ = 0.7 and p = 0.5",
        trial=_efficiency,
    ),
)

WORDING = (
    ("Nyangoma 4.1, before eq. 4.33", "x = 0, 1, ..., 5", "x = 0, 1, ..., s"),
    ("Nyangoma 4.1, truncated Poisson", "A reference to eq. 4.43", "Eq. 4.34"),
    ("Nyangoma 4.1, before eq. 4.35", "When the size of the zero class is known", "When it is unknown"),
    (
        "Nyangoma 4.1, squirrel example",
        "A Poisson chi-square of 26.1, from table 4.4",
        "24.7, from recomputed expected frequencies",
    ),
    (
        "Nyangoma 4.1, before eq. 4.36",
        "Visits have chance w (1 − w)^y, from y = 1",
        "θ (1 − θ)^y, from y = 0",
    ),
    ("Nyangoma 4.1, eq. 4.37", "x from 1", "x from 0"),
    (
        "Nyangoma 4.1, variance of Eberhardt's estimate",
        "No equals sign before (y_1 + 2 y_2)(y_1 + y_2)/(2 y_2)",
        "The estimate equals this",
    ),
    ("Nyangoma 4.1, time to first recapture", "p = 1/z", "p = 1/(mean of z)"),
    ("Nyangoma 4.1, Holgate's bivariate method", "References to eqs. 4.44 and 4.45", "Eqs. 4.47 and 4.48"),
    ("Nyangoma 4.1, Holgate's bivariate method", "v in the subscripts and sums", "w"),
)
