"""The statistical principles of Nyangoma's first chapter."""

from functools import cache

import numpy as np
from scipy import optimize, stats

from capteach import basics, removal, simulate
from capteach.core.arrays import Floats
from capteach.core.randomness import stream
from capteach.textbook.trials import Correction, Trial

_PLACES = np.arange(1.0, 6.0)
_MEANS, _COVARIANCE = np.array([100.0, 50.0]), np.array([[100.0, 10.0], [10.0, 16.0]])


def _information() -> Trial:
    n, p, x = 20, 0.1, np.arange(21)
    chances, curvature = stats.binom.pmf(x, n, p), x / p**2 + (n - x) / (1 - p) ** 2
    ours = basics.covariance_from_information(chances @ curvature).item()
    return Trial(chances @ (x / n - p) ** 2, ours, chances @ (1 / curvature), 1e-9)


def _information_matrix() -> Trial:
    lines = simulate.points_about_a_line(_PLACES, intercept=1, slope=2, sd=1, studies=20_000, seed=1)
    columns = np.vander(_PLACES, 2)
    information = columns.T @ columns
    ours = basics.covariance_from_information(information)[0, 0]
    return Trial(np.polyfit(_PLACES, lines.y.T, 1)[0].var(), ours, 1 / information[0, 0], 0.05)


def _weighted_mean() -> Trial:
    w = np.array([2, 3, 4, 5, 6])
    x = stream(2).normal(10, w**-0.5, (20_000, w.size))
    mean = basics.weighted_mean(x, w)
    copy = (x - np.c_[mean.value]) ** 2 @ w / ((w.sum() - 1) * w.sum())
    return Trial(float(np.var(mean.value)), float(np.mean(mean.variance)), copy.mean(), 0.05)


def _trend() -> Trial:
    s, means = 8, 0.4 * np.arange(8)
    shocks = stream(3).standard_normal((20_000, s + 1))
    mean = basics.serial_mean(means + shocks[:, 1:] + shocks[:, :-1])
    c2 = np.sum((np.roll(means, -1) - means) ** 2)

    def expected(centre: Floats) -> float:
        c1 = np.sum((means - centre) ** 2, axis=-1).mean()
        return np.var(mean.value) + (3 * c1 - c2) / (s * (s - 3))

    return Trial(float(np.mean(mean.variance)), expected(means.mean()), expected(np.c_[mean.value]), 0.05)


@cache
def _ratios() -> Floats:
    errors = stream(4).standard_normal((50_000, 2)) @ np.linalg.cholesky(_COVARIANCE).T
    # Each error is used with both signs, or chance would swamp so small a bias.
    x, y = (_MEANS + np.vstack([errors, -errors])).T
    return x / y


def _delta_bias() -> Trial:
    x, y = _MEANS
    ours = basics.delta_method(lambda x, y: x / y, _MEANS, covariance=_COVARIANCE).bias
    copy = _COVARIANCE[1, 1] * x / y**3 - (_COVARIANCE[0, 1] + _COVARIANCE[1, 0]) / y**2
    return Trial(_ratios().mean() - x / y, ours, copy, 0.08)


def _delta_variance() -> Trial:
    x, y = _MEANS
    ours = basics.delta_method(lambda x, y: x / y, _MEANS, covariance=_COVARIANCE).variance
    terms = np.outer([1 / y, -x / y**2], [1 / y, -x / y**2]) * _COVARIANCE
    return Trial(_ratios().var(), float(ours), terms.trace() + 2 * (terms[0, 1] + terms[1, 0]), 0.08)


def _origin_interval() -> Trial:
    lines = simulate.points_about_a_line(_PLACES, intercept=0, slope=2, sd=1, studies=40_000, seed=5)
    slope = basics.line_through_origin(**lines).slope
    half = stats.t.ppf(0.975, _PLACES.size - 1) / np.sqrt(np.sum(_PLACES**2))
    return Trial(0.05, 1 - np.mean(slope.interval().covers(2)), np.mean(np.abs(slope.value - 2) > half), 0.1)


def _generalised_squares() -> Trial:
    y, pattern = np.array([2.0, 4, 7, 6, 3]), 0.8 ** np.abs(_PLACES - _PLACES[:, None])
    errors = stats.multivariate_normal(cov=pattern)
    likeliest = optimize.minimize_scalar(lambda b: -errors.logpdf(y - b * _PLACES)).x
    (slope,) = basics.generalised_least_squares([_PLACES], y, pattern)
    copy = optimize.minimize_scalar(lambda b: np.sum((y - b * _PLACES) ** 2)).x
    return Trial(likeliest, float(slope.value), copy, 1e-6)


def _captures() -> Floats:
    """Return the times that each of 256 animals is caught, in the exact shares for four chances of 1/4."""
    return np.repeat(np.arange(5.0), [81, 108, 54, 12, 1])


def _binomial_chance() -> Trial:
    x = _captures()
    return Trial(0.25, basics.binomial_frequency_test(x, 4).chance, x.size / 4 * x.sum() / x.size, 1e-9)


def _binomial_classes() -> Trial:
    x = _captures()
    copy = x.size * stats.binom.pmf(np.arange(1, 5), 4, x.mean() / 4).sum()
    return Trial(x.size, basics.binomial_frequency_test(x, 4).expected.sum(), copy, 1e-9)


def _unseen_class() -> Trial:
    y = simulate.removal(500, 0.3, passes=5, studies=10_000, seed=6).catches
    p = np.c_[removal.zippin(y).p]
    chances = p * (1 - p) ** np.arange(5)
    r, seen = y.sum(axis=1, keepdims=True), chances.sum(axis=1, keepdims=True)
    copy = np.sum((y - r * chances / seen) ** 2 / (r * chances * seen), axis=1)
    ours = basics.multinomial_fit_test(y, chances, fitted=1).rejects(0.05)
    return Trial(0.05, float(np.mean(ours)), np.mean(copy > stats.chi2.ppf(0.95, 3)), 0.15)


CORRECTIONS = (
    Correction(
        where="Nyangoma 1.3, maximum likelihood",
        what="Variance from the curvature I of the log-likelihood (the two agree in large samples)",
        copy="E[1/I]",
        ours="1/E[I]",
        evidence="Variance of the share caught of 20 animals with p = 0.1, over every outcome",
        trial=_information,
    ),
    Correction(
        where="Nyangoma 1.3, several parameters",
        what="Covariances from the information matrix I",
        copy="the reciprocal of each entry of I",
        ours="the matrix inverse of I",
        evidence="Variance of the slope in simulated lines of five points",
        trial=_information_matrix,
    ),
    Correction(
        where="Nyangoma 1.3, estimating a mean",
        what="Estimated variance of a weighted mean, Σw(x − mean)² / ((s − 1) Σw)",
        copy="s = Σw",
        ours="s = the number of values",
        evidence="Variance of simulated means of five values with weights 2 to 6",
        trial=_weighted_mean,
    ),
    Correction(
        where="Nyangoma 1.3, unweighted mean",
        what="What unequal means θᵢ add to the estimated variance of a correlated series",
        copy="c₁ = Σ(θᵢ − the estimate of θ)²",
        ours="c₁ = Σ(θᵢ − the mean of the θᵢ)²",
        evidence="Average estimated variance in simulated series of eight values with a trend",
        trial=_trend,
    ),
    Correction(
        where="Nyangoma 1.3, delta method",
        what="Covariance terms of the bias",
        copy="ΣΣ Cov(xᵢ, xⱼ) gᵢⱼ with no limits, read as all i ≠ j",
        ours="the same over i < j",
        evidence="Bias of a simulated ratio of two correlated values",
        trial=_delta_bias,
    ),
    Correction(
        where="Nyangoma 1.3, delta method",
        what="Covariance terms of the variance",
        copy="2 ΣΣ Cov(xᵢ, xⱼ) gᵢ gⱼ with no limits, read as all i ≠ j",
        ours="the same over i < j",
        evidence="Variance of a simulated ratio of two correlated values",
        trial=_delta_variance,
    ),
    Correction(
        where="Nyangoma 1.3, weighted regression, case 1",
        what="Interval for a slope through the origin, b ± t √(V / Σwx²)",
        copy="V = the true error variance",
        ours="V = its estimate from the residuals",
        evidence="Share of 95% intervals that should miss the slope, in simulated lines of five points",
        trial=_origin_interval,
    ),
    Correction(
        where="Nyangoma 1.3, weighted multiple regression",
        what="What to minimise when the errors have the covariance pattern B",
        copy="(y − Xb)ᵀ (y − Xb)",
        ours="(y − Xb)ᵀ B⁻¹ (y − Xb)",
        evidence="Likeliest slope through five made-up correlated points, found by search",
        trial=_generalised_squares,
    ),
    Correction(
        where="Nyangoma 1.3, binomial goodness of fit",
        what="The chance p, from n counts out of s trials each",
        copy="(n/s) Σ k fₖ / n",
        ours="(1/s) Σ k fₖ / n",
        evidence="The known p of 256 counts in exactly binomial shares",
        trial=_binomial_chance,
    ),
    Correction(
        where="Nyangoma 1.3, binomial goodness of fit",
        what="The classes of the distribution and of its expected frequencies",
        copy="k = 1, …, s",
        ours="k = 0, 1, …, s",
        evidence="The number of counts, to which the expected frequencies must add up",
        trial=_binomial_classes,
    ),
    Correction(
        where="Nyangoma 1.3, multinomial with N unknown",
        what="Denominator in the first line of the test statistic, with P = Σpᵢ (the second line is right)",
        copy="r pᵢ P",
        ours="r pᵢ / P",
        evidence="Share of true models that a 5% test should reject, in simulated five-pass removals",
        trial=_unseen_class,
    ),
)

WORDING = (
    ("Nyangoma 1.3, maximum likelihood", "sigma² log L above the line of the second derivative", "∂² log L"),
    ("Nyangoma 1.3, bias", "b/θ is called the bias, as b is", "the proportional bias"),
    (
        "Nyangoma 1.3, several parameters",
        "the covariance matrix is called the information matrix",
        "the information matrix is its inverse",
    ),
    ("Nyangoma 1.3, Goodman's exact formula", "Var[x, y] on the left", "Var[xy], of the product"),
    ("Nyangoma 1.3, weighted regression", "the subscript 1 inside every sum", "the subscript i"),
    ("Nyangoma 1.3, binomial dispersion test", "a hat on the number of trials", "no hat, since it is known"),
    (
        "Nyangoma 1.3, Poisson dispersion test",
        "a sum of (x₁ − mean)² over x = 0, …, n",
        "a sum of (xᵢ − mean)² over i = 1, …, n",
    ),
    (
        "Nyangoma 1.3, multinomial with N unknown",
        "classes numbered up to a, and parameters up to r",
        "up to k and up to t, as they were defined",
    ),
    (
        "Nyangoma 1.3, conditional Poisson variables",
        "if x₁ given y is binomial, y is Poisson with mean λp",
        "if also y is Poisson with mean λ, then x₁ is Poisson with mean λp",
    ),
)
