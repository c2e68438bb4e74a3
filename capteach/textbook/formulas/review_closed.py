"""The closed-population formulas that Nyangoma's review of the literature restates."""

from functools import cache

import numpy as np
from scipy import optimize, stats

from capteach import multiple, simulate, single
from capteach.simulate.studies import Studies
from capteach.textbook.trials import Correction, Trial

_SIZE, _MARKED, _CAUGHT, _QUOTA = 1000, 100, 300, 5
_LAKE, _CATCHES = 20_000, np.full(5, 400)
_CENSUS = "Mean estimate in simulated censuses of five catches of 400, from a known population"


def _chapman() -> Trial:
    every = simulate.every_outcome(_SIZE, _MARKED, _CAUGHT)
    copy = (_MARKED + 1) / (every.recaptured + 1) - 1
    return Trial(_SIZE, np.sum(every.chances * single.chapman(**every).value), every.chances @ copy, 1e-6)


def _normal_limits() -> Trial:
    every = simulate.every_outcome(_SIZE, _MARKED, _CAUGHT, replacement=True)
    m, mu = every.recaptured, _MARKED * _CAUGHT / _SIZE
    sd = np.sqrt(m * (1 - m / _CAUGHT))
    # A limit n1 n2 / d lies below N when d is above mu.
    ours, copy = (np.sum(every.chances * (m - 1.96 * sd <= mu) * (mu <= d)) for d in (m + 1.96 * sd, sd))
    return Trial(0.95, ours, copy, 0.02)


def _inverse_variance() -> Trial:
    caught = _QUOTA + np.arange(_SIZE - _MARKED + 1)
    chances = stats.nhypergeom.pmf(caught - _QUOTA, _SIZE, _SIZE - _MARKED, _QUOTA)
    target = chances @ (caught * (_MARKED + 1) / _QUOTA - 1 - _SIZE) ** 2
    copy = (_MARKED - _QUOTA + 1) * (_SIZE + 1) * (_SIZE - _MARKED) / ((_QUOTA + 2) * _QUOTA)
    return Trial(target, float(single.inverse_variance(_SIZE, _MARKED, recaptured=_QUOTA)), copy, 1e-6)


def _squared_error(b: float) -> float:
    """Return the relative squared error of ``n1 n2 / (m + 1) + b`` at the least N, where b matters most."""
    unmarked = np.arange(1000)
    estimates = _MARKED * (unmarked + _QUOTA) / (_QUOTA + 1) + b
    return stats.nbinom.pmf(unmarked, _QUOTA, _MARKED / _SIZE) @ (estimates / _SIZE - 1) ** 2


def _minimax_range() -> Trial:
    greatest = optimize.brentq(lambda b: _squared_error(b) - 1 / (_QUOTA + 1), 0, _SIZE)
    ours, copy = (
        _SIZE * (1 + np.sqrt(1 + sign * _QUOTA * _MARKED / _SIZE)) / (_QUOTA + 1) for sign in (1, -1)
    )
    return Trial(greatest, ours, copy, 1e-6)


def _inadmissible() -> Trial:
    best = optimize.minimize_scalar(_squared_error).x
    return Trial(best, _SIZE / (_QUOTA + 1), _SIZE * (_QUOTA + 1), 1e-5)


def _reciprocal() -> Trial:
    every = simulate.every_outcome(_SIZE, _MARKED, _CAUGHT)
    ours = np.sum(every.chances * single.reciprocal_size(**every).value)
    return Trial(1 / _SIZE, ours, every.chances @ every.recaptured / _MARKED, 1e-6)


@cache
def _double_tags() -> Studies:
    return simulate.two_identical_tags(10_000, 2000, 2000, loss=0.3, studies=2000, seed=1)


def _tag_loss() -> Trial:
    tags = _double_tags()
    copy = tags.one_tag / (tags.one_tag + tags.both_tags)
    return Trial(0.3, np.mean(single.two_identical_tags(**tags).loss), copy.mean(), 0.02)


def _double_tag_size() -> Trial:
    tags = _double_tags()
    copy = 4 * tags.both_tags * tags.one_tag * tags.caught / (2 * tags.both_tags + tags.one_tag) ** 2
    return Trial(10_000, float(np.mean(single.two_identical_tags(**tags).value)), copy.mean(), 0.02)


@cache
def _census() -> Studies:
    return simulate.census(_LAKE, _CATCHES, studies=4000, seed=2)


@cache
def _darroch_fit() -> tuple[float, float, float]:
    """Return the mean of Darroch's estimates, their variance, and the mean of their estimated variances."""
    fit = multiple.darroch(**_census())
    return float(np.mean(fit.value)), float(np.var(fit.value)), float(np.mean(fit.variance))


def _schnabel() -> Trial:
    m = _census().recaptured
    copy = m @ _CATCHES / m.sum(axis=1)
    return Trial(_LAKE, float(np.mean(multiple.schnabel(**_census()).value)), copy.mean(), 0.03)


def _darroch() -> Trial:
    seen = _CATCHES.sum() - _census().recaptured.sum(axis=1)
    # With a sum the equation is linear in 1/N: s - sum(n)/N = 1 - r/N.
    return Trial(_LAKE, _darroch_fit()[0], np.mean(_CATCHES.sum() - seen) / (_CATCHES.size - 1), 0.03)


def _darroch_variance() -> Trial:
    _, target, ours = _darroch_fit()
    n, seen = _CATCHES.sum(), multiple.expected_seen(_LAKE, _CATCHES)
    copy = 1 / (1 / (n - seen) + (_CATCHES.size - 1) / _LAKE - np.sum(1 / (_LAKE - _CATCHES)))
    return Trial(target, ours, copy, 0.1)


def _first_approximation() -> Trial:
    m = _census().recaptured.sum(axis=1)
    ours, copy = (np.mean(np.triu(np.outer(n, n), 1).sum() / m) for n in (_CATCHES, _CATCHES[1:]))
    return Trial(_LAKE, ours, copy, 0.05)


def _mean_petersen() -> Trial:
    m = _census().recaptured[:, 1:]
    copy = (_CATCHES[1:] + 1) * (m + 1) / (m + 1) - 1
    return Trial(_LAKE, float(np.mean(multiple.mean_petersen(**_census()).value)), copy.mean(), 0.03)


def _schnabel_chapman() -> Trial:
    m = _census().recaptured
    copy = m @ _CATCHES / (m.sum(axis=1) + 1)
    return Trial(_LAKE, float(np.mean(multiple.schnabel_chapman(**_census()).value)), copy.mean(), 0.03)


def _schnabel_variance() -> Trial:
    m = _census().recaptured.mean(axis=0)
    at_large = np.cumsum(_CATCHES - m) - (_CATCHES - m)
    ours, copy = (
        _LAKE**power / a * (1 + 2 * _LAKE / a) for power, a in ((3, _CATCHES @ at_large), (2, _CATCHES @ m))
    )
    return Trial(float(np.var(multiple.schnabel_chapman(**_census()).value)), ours, copy, 0.12)


def _inverse_schnabel() -> Trial:
    census = simulate.inverse_census(_SIZE, _MARKED, recaptured=[_QUOTA] * 4, studies=2000, seed=3)
    at_large = np.cumsum(census.caught - census.recaptured, axis=1)[:, :-1]
    copy = census.caught[:, 1:] * at_large + 1 / _QUOTA - 1
    return Trial(_SIZE, float(np.mean(multiple.inverse_schnabel(**census).value)), copy.mean(), 0.02)


CORRECTIONS = (
    Correction(
        where="Nyangoma 2.1, Chapman (1951)",
        what="Chapman's estimate",
        copy="(n₁ + 1)/(m + 1) − 1",
        ours="(n₁ + 1)(n₂ + 1)/(m + 1) − 1",
        evidence="Mean estimate over every outcome of marking 100 and catching 300, from a known population",
        trial=_chapman,
    ),
    Correction(
        where="Nyangoma 2.1, DeLury (1951)",
        what="Lower 95% limit for N, with d = √(m (1 − m/n₂))",
        copy="n₁n₂/d",
        ours="n₁n₂/(m + 1.96 d)",
        evidence="Share of intervals that should cover N, over every outcome with 30 recaptures expected",
        trial=_normal_limits,
    ),
    Correction(
        where="Nyangoma 2.1, Bailey's inverse sampling",
        what="Denominator of the variance, when sampling stops at m recaptures",
        copy="m (m + 2)",
        ours="m (n₁ + 2)",
        evidence="Variance over every outcome, with 100 of 1,000 marked and a stop at 5",
        trial=_inverse_variance,
    ),
    Correction(
        where="Nyangoma 2.1, Czen Pin (1962)",
        what="Range of b in n₁n₂/(m + 1) + b, when N is at least N₀",
        copy="N₀ (1 ± √(1 − m n₁/N₀))/(m + 1)",
        ours="N₀ (1 ± √(1 + m n₁/N₀))/(m + 1)",
        evidence="Greatest b whose relative squared error at N₀ is at most 1/(m + 1), found by search",
        trial=_minimax_range,
    ),
    Correction(
        where="Nyangoma 2.1, Zubrzycki (1963)",
        what="The b below which a larger one does better for every N",
        copy="N₀ (m + 1)",
        ours="N₀/(m + 1)",
        evidence="The b with the least squared error at N₀, found by search",
        trial=_inadmissible,
    ),
    Correction(
        where="Nyangoma 2.1, Leslie (1952)",
        what="Unbiased estimate of 1/N",
        copy="m/n₁",
        ours="m/(n₁n₂)",
        evidence="Mean estimate over every outcome, from a population of 1,000",
        trial=_reciprocal,
    ),
    Correction(
        where="Nyangoma 2.1, double tags",
        what="Chance of losing a tag, from recaptures with one tag and with both",
        copy="one/(one + both)",
        ours="one/(one + 2 both)",
        evidence="Mean estimate in simulated studies with a known chance of loss",
        trial=_tag_loss,
    ),
    Correction(
        where="Nyangoma 2.1, double tags",
        what="Population size",
        copy="4 both × one × n₂/(2 both + one)²",
        ours="4 both × n₁ × n₂/(2 both + one)²",
        evidence="Mean estimate in simulated studies of a known population",
        trial=_double_tag_size,
    ),
    Correction(
        where="Nyangoma 2.1, Schnabel (1938)",
        what="Schnabel's estimate",
        copy="Σnᵢmᵢ / Σmᵢ",
        ours="ΣnᵢMᵢ / Σmᵢ",
        evidence=_CENSUS,
        trial=_schnabel,
    ),
    Correction(
        where="Nyangoma 2.1, Chapman (1952)",
        what="Likelihood equation of a census",
        copy="Σ π(1 − nᵢ/N) = 1 − r/N, read as a sum",
        ours="Π(1 − nᵢ/N) = 1 − r/N",
        evidence=_CENSUS,
        trial=_darroch,
    ),
    Correction(
        where="Nyangoma 2.1, Darroch (1958)",
        what="First term in the reciprocal of that estimate's variance",
        copy="1/(n − r), with n read as the total catch",
        ours="1/(N − r)",
        evidence="Variance of the estimate in simulated censuses",
        trial=_darroch_variance,
    ),
    Correction(
        where="Nyangoma 2.1, Chapman (1952)",
        what="First approximation to N, Σnᵢnⱼ / Σmᵢ over pairs of catches",
        copy="leaves out the first catch",
        ours="takes every pair",
        evidence=_CENSUS,
        trial=_first_approximation,
    ),
    Correction(
        where="Nyangoma 2.1, the mean of Petersen estimates",
        what="The estimate from one occasion",
        copy="(nᵢ + 1)(mᵢ + 1)/(mᵢ + 1) − 1",
        ours="(nᵢ + 1)(Mᵢ + 1)/(mᵢ + 1) − 1",
        evidence=_CENSUS,
        trial=_mean_petersen,
    ),
    Correction(
        where="Nyangoma 2.1, Chapman (1952)",
        what="Schnabel's estimate with less bias",
        copy="Σnᵢmᵢ / (Σmᵢ + 1)",
        ours="ΣnᵢMᵢ / (Σmᵢ + 1)",
        evidence=_CENSUS,
        trial=_schnabel_chapman,
    ),
    Correction(
        where="Nyangoma 2.1, Chapman (1952)",
        what="Variance of Schnabel's estimate with less bias",
        copy="(N²/A)(1 + 2N/A), A = Σnᵢmᵢ",
        ours="(N³/A)(1 + 2N/A), A = ΣnᵢMᵢ",
        evidence="Variance of the estimate in simulated censuses",
        trial=_schnabel_variance,
    ),
    Correction(
        where="Nyangoma 2.1, the inverse census",
        what="The estimate from one occasion",
        copy="nᵢMᵢ + 1/mᵢ − 1",
        ours="nᵢ(Mᵢ + 1)/mᵢ − 1",
        evidence="Mean estimate in simulated censuses of a known population, each catch ending at 5 marks",
        trial=_inverse_schnabel,
    ),
)

WORDING = (
    ("Nyangoma 2.1, Gaskell and Parr (1966)", "a prior with v in its exponent", "presumably Nᵇ exp(−cN)"),
    ("Nyangoma 2.1, Bailey's inverse sampling", "(N; n₂) in the variance", "(N − n₁)"),
    ("Nyangoma 2.1, inverse binomial sampling", "N (N − m₁)/m, with no m₁ defined", "N (N − n₁)/m"),
    (
        "Nyangoma 2.1, Schaefer (1951)",
        "nᵢⱼ, which is not defined",
        "marked in stratum i × caught in stratum j",
    ),
    ("Nyangoma 2.1, Gilbert (1956)", "Σ(mᵢnᵢ − N mᵢ)/(Nᵢ − Mᵢ) = 0", "Σ(Mᵢnᵢ − N mᵢ)/(N − Mᵢ) = 0"),
    ("Nyangoma 2.1, Chapman and Overton (1966)", "nᵢmᵢ/N for the mean of mᵢ", "nᵢMᵢ/N"),
)
