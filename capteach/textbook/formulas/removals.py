"""Removal methods: Seber and Le Cren (1967), Zhao and Zhang, and the review in Nyangoma (1991)."""

from functools import cache

import numpy as np
from scipy import stats

from capteach import removal, simulate
from capteach.core.randomness import stream
from capteach.textbook.trials import Correction, Trial

_SIZE, _P, _Q = 1000, 0.6, 0.4
_CATCHES = np.array([600, 240, 96])  # exactly as expected


@cache
def _two_catches() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """List the first two catches within six standard deviations of their means, with their chances."""
    c1, c2 = np.mgrid[505:696, 155:326].reshape(2, -1)
    return stats.binom.pmf(c1, _SIZE, _P) * stats.binom.pmf(c2, _SIZE - c1, _P), c1, c2


def _most_likely() -> Trial:
    c1, c2, sizes = 79, 28, np.arange(107, 300)
    p = (c1 + c2) / (2 * sizes - c1)  # the best p for each size
    best = sizes[np.argmax(stats.binom.pmf(c1, sizes, p) * stats.binom.pmf(c2, sizes - c1, p))]
    return Trial(best, removal.mle([c1, c2]).value, c1**2 / (c1 - c2), 1e-9)


def _second_order() -> Trial:
    (chances, c1, c2), p, q = _two_catches(), _P, _Q
    estimates, fit = c1**2 / (c1 - c2), removal.two_catch(_CATCHES[:2])
    extra = chances @ (estimates - chances @ estimates) ** 2 - fit.variance
    copy = 2 * q * (1 - p**2 - q**3) / p**5 - (q * (1 + q) / p**3) ** 2
    return Trial(extra, fit.second_order_variance - fit.variance, copy, 0.1)


def _bias_of_p() -> Trial:
    chances, c1, c2 = _two_catches()
    return Trial(chances @ (1 - c2 / c1 - _P), removal.two_catch(_CATCHES[:2]).p_bias, 0, 0.01)


def _shifted_interval() -> Trial:
    studies = simulate.removal(122, 0.65, 2, studies=4000, seed=1)
    fit = removal.two_catch(**studies)
    copy = abs(fit.value - fit.bias - studies.truth) <= 2 * fit.se
    return Trial(0.95, float(np.mean(fit.interval().covers(studies.truth))), np.mean(copy), 0.02)


def _pooled_freedom() -> Trial:
    studies, passes = simulate.removal(294, 0.73, 4, studies=5000, seed=1), 4
    test = removal.constant_p_test(studies.catches, studies.truth, groups=[0, 1, 2, 3, 3])
    return Trial(float(np.mean(test.statistic)), float(np.mean(test.df)), passes - 1, 0.05)


def _percentage_errors() -> Trial:
    c1, c2 = simulate.removal(_SIZE, _P, 2, seed=2).catches.T
    catch, multiplier = stream(1).binomial(500, _P, len(c1)), c1 / (c1 - c2)
    fit = removal.one_catch(300, removal.two_catch_multiplier(_CATCHES[:2]))
    whole, *parts = (200 * each.std() / each.mean() for each in (catch * multiplier, catch, multiplier))
    return Trial(whole, 200 * fit.se / fit.value, sum(parts), 0.05)


def _averaged_sites() -> Trial:
    random, size, sites = stream(1), 200, 9
    multiplier = np.mean((size + 1) / (random.binomial(size, 0.5, (5000, sites)) + 1), axis=1)
    spread = np.std(random.binomial(size, 0.5, 5000) * multiplier)
    one, all_sites = (
        removal.one_catch(100, removal.mean_first_catch_multiplier([[100]] * k, [size] * k)).se
        for k in (1, sites)
    )
    return Trial(spread, all_sites, one / np.sqrt(sites), 0.05)


def _kept_variance() -> Trial:
    n, p1, q1, p2, phi = 10_000, _P, _Q, 0.5, 0.6
    fit = removal.survival_kept(**simulate.two_visits(n, [p1, p2], phi, returned=False, seed=1))
    bracket = 4 / (q1**2 * phi * p2) + 5 / p1**2 + 4 / (p1 * q1) - 3 / (q1**2 * phi * p2**2)
    return Trial(float(np.var(fit.value)), float(np.mean(fit.variance)), phi**2 / n * bracket, 0.1)


def _kept_common_variance() -> Trial:
    n, p, q, phi = 10_000, 0.4, 0.6, 0.6
    studies = simulate.two_visits(n, p, phi, returned=False, studies=40_000, seed=1)
    fit = removal.survival_kept_common_p(**studies)
    bracket = (1 - phi * q**2) / (phi * q * (1 + q)) + 4 * (1 + q) / (1 + phi * q**2)
    return Trial(float(np.var(fit.value)), float(np.mean(fit.variance)), phi**2 / (n * p * q) * bracket, 0.03)


def _fixed_p() -> Trial:
    studies = simulate.removal(1000, 0.5, 2, studies=2000, seed=1)
    fit = removal.mle(**studies)
    ours, copy = (np.mean(fit.interval(method=each).covers(studies.truth)) for each in ("profile", "fixed-p"))
    return Trial(0.95, float(ours), float(copy), 0.02)


def _final_ratio() -> Trial:
    marked, caught, recaptured = 200, 100, 20
    ours, copy = recaptured / (caught - recaptured), recaptured / (caught + recaptured)
    return Trial(marked / (_SIZE - marked), ours, copy, 1e-9)


def _log_catches() -> Trial:
    slope = np.polyfit(np.arange(3), np.log(_CATCHES), 1)[0]
    return Trial(_P, removal.delury_equal_effort(_CATCHES).p, np.exp(slope), 1e-9)


def _leslie() -> Trial:
    c, x = _CATCHES, np.cumsum(_CATCHES) - _CATCHES
    copy = x.mean() - c.mean() * (x.sum() - x.mean()) ** 2 / (c @ (x - x.mean()))
    return Trial(_SIZE, removal.leslie(c, effort=1).value, copy, 1e-9)


CORRECTIONS = (
    Correction(
        where="Seber and Le Cren, before eq. 2.1",
        what="The most likely N from two catches",
        copy="c₁²/(c₁ − c₂), which is so only for large N",
        ours="The peak of the full likelihood",
        evidence="The best of all whole numbers, for catches of 79 and 28",
        trial=_most_likely,
    ),
    Correction(
        where="Seber and Le Cren, eq. 2.1",
        what="Second-order term of the variance",
        copy="2q (1 − p² − q³)/p⁵ − bias²",
        ours="2q² (3 + q)(1 + 3q)/p⁶",
        evidence="Variance by enumeration, less the first-order term, with N = 1,000 and p = 0.6",
        trial=_second_order,
    ),
    Correction(
        where="Seber and Le Cren, after eq. 2.1",
        what="Bias of the estimate of p",
        copy="0, which is right to first order",
        ours="−q/(N p)",
        evidence="Bias by enumeration, with N = 1,000 and p = 0.6",
        trial=_bias_of_p,
    ),
    Correction(
        where="Seber and Le Cren, example 1",
        what="Interval from two catches",
        copy="Estimate − bias ± 2 standard errors",
        ours="The profile-likelihood interval",
        evidence="Coverage promised, tried with N = 122 and p = 0.65",
        trial=_shifted_interval,
    ),
    Correction(
        where="Seber and Le Cren, example 3",
        what="Degrees of freedom after pooling",
        copy="Passes − 1, as its 10% verdict implies",
        ours="Pooled classes − 2",
        evidence="Simulated mean of the statistic, with N = 294, p = 0.73 and the pooling of table 1",
        trial=_pooled_freedom,
    ),
    Correction(
        where="Seber and Le Cren, after example 2",
        what="Percentage error of a catch times 1/p",
        copy="The sum of the two errors, as a rough guide",
        ours="The root of the sum of their squares",
        evidence="Simulated error for N = 500, with p = 0.6 estimated from two catches of another 1,000",
        trial=_percentage_errors,
    ),
    Correction(
        where="Seber and Le Cren, estimate θ5",
        what="Standard error of N after averaging 1/p over several sites",
        copy="Divided by about √sites",
        ours="Only the multiplier's part shrinks; the variance N q/p remains",
        evidence="Simulated standard deviation, with nine sites, N = 200 and p = 0.5",
        trial=_averaged_sites,
    ),
    Correction(
        where="Seber and Le Cren, catch not returned",
        what="Variance of survival, with separate p",
        copy="(φ²/N) [4/(q₁² φ p₂) + 5/p₁² + 4/(p₁ q₁) − 3/(q₁² φ p₂²)]",
        ours="(φ²/N) [(4 − 3q₁ + q₁²)/(q₁ p₁³) + (1 − 3q₂ + 4q₂²)/(φ q₁² p₂³)]",
        evidence="Simulated variance, with N = 10,000, p₁ = 0.6, p₂ = 0.5 and φ = 0.6",
        trial=_kept_variance,
    ),
    Correction(
        where="Seber and Le Cren, catch not returned",
        what="Variance of survival, with a common p",
        copy="(1 − φ q²)/[φ q (1 + q)] as the first term",
        ours="(1 + φ q²)/[φ q (1 + q)]",
        evidence="Simulated variance, with N = 10,000, p = 0.4 and φ = 0.6",
        trial=_kept_common_variance,
    ),
    Correction(
        where="Zhao and Zhang, methods and table 2",
        what="Likelihood interval for N",
        copy="Hold p at its estimate",
        ours="Refit p for each N",
        evidence="Coverage promised, tried with N = 1,000, p = 0.5 and two passes",
        trial=_fixed_p,
    ),
    Correction(
        where="Nyangoma 2.1, change in ratio",
        what="Marked to unmarked in the second sample",
        copy="m/(n₂ + m)",
        ours="m/(n₂ − m)",
        evidence="True ratio with 200 of 1,000 marked, against a sample exactly as expected",
        trial=_final_ratio,
    ),
    Correction(
        where="Nyangoma 2.1, removal",
        what="The line through the logarithms of the catches",
        copy="log(N p) + (i − 1) log p",
        ours="log(N p) + (i − 1) log q",
        evidence="True p, against that read from the slope of three catches exactly as expected",
        trial=_log_catches,
    ),
    Correction(
        where="Nyangoma 2.1, removal",
        what="Leslie's estimate, with x_i the catch before pass i",
        copy="(Σ x_i − mean x)² in the numerator",
        ours="Σ (x_i − mean x)²",
        evidence="True size, with three catches exactly as expected",
        trial=_leslie,
    ),
)

WORDING = (
    (
        "Seber and Le Cren, examples 5 and 6",
        "Percentage points of the lower tail",
        "The p-values are 0.89 and 0.62",
    ),
    ("Zhao and Zhang, eq. 1", "Z_1 on the left", "The probability of Z_1"),
    ("Zhao and Zhang, eq. 3", "An inner sum of Z_i over i", "Of Z_j, over j from 1 to i"),
    ("Zhao and Zhang, eq. 4", "Only the last term", "The logarithm of the whole of eq. 3"),
    ("Nyangoma 2.1, removal", "A hat on the first K in Leslie's estimate", "A bar: it is the mean"),
)
