"""Estimates of the multiplier ``1/p``: how many animals are present for each one that a pass catches.

Hand any of them to `one_catch`. A result's ``variance`` is Seber and Le Cren's large-sample mean squared
error, which is too small for small sites. Its details are ``p``, the approximate ``bias``, and
``p_variance_at``, which gives the variance of the estimate of p at any supposed p. The default ``"score"``
interval keeps each p that lies within z of its own standard errors of the estimate.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.counts import same_shape
from capteach.core.results import Estimate, notes_where, z_value
from capteach.core.search import bisect
from capteach.removal.known_sites import KnownSites, one_site, several_sites
from capteach.removal.passes import as_catches

VarianceAt: TypeAlias = Callable[[Floats], Floats]

_LEAST_P = 1e-15
_ALMOST_ONE = 1 - 1e-9
_REWEIGHTINGS = 5
_FEW = 10
_SMALL_SITE = (
    f"A site caught fewer than {_FEW}, so the mean runs high and its interval can be too short. "
    "pooled_multiplier is safer."
)
_ROUGH_PART = (
    "One of the multipliers rests on very few animals, so their mean runs high and its interval can be "
    "too short."
)
_NO_ESCAPES = "No animal is known to have escaped a pass. The standard error of 0 is not certainty."


@np.errstate(all="ignore")
def two_catch_multiplier(catches: ArrayLike) -> Estimate:
    """Estimate ``1/p`` from two catches at a site of unknown size: ``c1 / (c1 - c2)``.

    With N the site's two-catch estimate, the bias is ``2q / (N p⁴)`` and the variance ``q(1 + q) / (N p⁵)``.
    For several sites with one p, add their first catches and add their second catches.

    References
    ----------
    Seber and Le Cren (1967), example 2.

    Examples
    --------
    >>> two_catch_multiplier([79, 28])
    Two-catch multiplier: 1.55 (SE 0.187; 95% interval 1.3 to 2.19).
    """
    counts = as_catches(catches, most=2)
    c1, c2 = counts[..., 0], counts[..., 1]
    value = np.where(c1 > c2, c1 / (c1 - c2), np.where(c2 > 0, np.inf, np.nan))
    return _multiplier(
        "Two-catch multiplier",
        value,
        lambda p: (1 - p) * (2 - p) ** 2 / (c1 + c2),  # q(1 + q)/(Np), with N = T/(1 - q²)
        score_variance_at=lambda p: (1 - p) * (c1 + c2) / c1**2,  # Wilson's rule for c2 out of c1 + c2
        bias=2 * (value - 1) * value**2 / c1,
        trouble=(c1 <= c2, "The catches do not fall, so they give no multiplier and no upper limit."),
    )


@np.errstate(all="ignore")
def known_size_multiplier(catches: ArrayLike, population: ArrayLike) -> Estimate:
    """Estimate ``1/p`` from ``k`` passes at a site of known size: chances per capture, ``(kN - X) / T``.

    The variance is ``q / (N p² (1 - q^k))``.

    References
    ----------
    Seber and Le Cren (1967), estimate θ1.

    Examples
    --------
    >>> round(known_size_multiplier([224, 49, 11, 6], population=294).p, 4)
    0.7342
    """
    site = one_site(catches, population)
    return _multiplier(
        "Known-size multiplier",
        site.chances / site.caught,
        partial(_p_variance, site),
        trouble=(site.caught == 0, "Nothing was caught, so the multiplier has no upper limit."),
    )


@np.errstate(all="ignore")
def pooled_multiplier(catches: ArrayLike, population: ArrayLike) -> Estimate:
    """Estimate ``1/p`` from several sites of known size, by ``sum(kN - X) / sum(T)``.

    The variance is ``1 / sum(1/v)``, where each ``v`` is that of `known_size_multiplier` at the pooled p.

    Parameters
    ----------
    catches, population
        A list of catches for each site, not necessarily of one length, and each site's known size.

    References
    ----------
    Seber and Le Cren (1967), estimate θ2.

    Examples
    --------
    >>> pooled_multiplier([[60, 25], [100, 55, 15]], population=[100, 200]).value == 485 / 255
    True
    """
    sites = several_sites(catches, population)
    caught = sites.caught.sum(axis=-1)
    return _multiplier(
        "Pooled multiplier",
        sites.chances.sum(axis=-1) / caught,
        lambda p: 1 / np.sum(1 / _p_variance(sites, p[..., None]), axis=-1),
        trouble=(caught == 0, "Nothing was caught, so the multiplier has no upper limit."),
    )


@np.errstate(all="ignore")
def mean_multiplier(catches: ArrayLike, population: ArrayLike) -> Estimate:
    """Average `known_size_multiplier` over several sites, giving each the same say.

    For ``m`` sites the variance is ``sum(v) / m²``. The arguments are those of `pooled_multiplier`.

    References
    ----------
    Seber and Le Cren (1967), estimate θ3.

    Examples
    --------
    >>> mean_multiplier([[50, 25], [25]], population=[100, 100]).value
    3.0
    """
    sites = several_sites(catches, population)
    value = np.mean(sites.chances / sites.caught, axis=-1)
    return _multiplier(
        "Mean multiplier",
        value,
        lambda p: _variance_of_mean(_p_variance(sites, p[..., None])),
        trouble=(np.isinf(value), "A site caught nothing, so the mean is infinite. Use pooled_multiplier."),
        inherited=notes_where((np.isfinite(value) & np.any(sites.caught < _FEW, axis=-1), _SMALL_SITE)),
    )


@np.errstate(all="ignore")
def first_catch_multiplier(catches: ArrayLike, population: ArrayLike) -> Estimate:
    """Estimate ``1/p`` from only the first catch at a site of known size: ``(N + 1) / (c1 + 1)``.

    Later catches are checked but not used, so p may change after the first pass. The bias is exactly
    ``-q^(N + 1) / p``, and the variance about ``Npq (N + 1)² / (Np + 1)⁴``.

    References
    ----------
    Seber and Le Cren (1967), estimate θ4.

    Examples
    --------
    >>> first_catch_multiplier([224, 49, 11, 6], population=294).value == 295 / 225
    True
    """
    site = one_site(catches, population)
    return _from_first_catches("First-catch multiplier", site.catches[..., :1], site.population[..., None])


@np.errstate(all="ignore")
def mean_first_catch_multiplier(catches: ArrayLike, population: ArrayLike) -> Estimate:
    """Average `first_catch_multiplier` over several sites. The arguments are those of `pooled_multiplier`.

    References
    ----------
    Seber and Le Cren (1967), estimate θ5.

    Examples
    --------
    >>> mean_first_catch_multiplier([[49, 30], [19, 9]], population=[99, 59]).value
    2.5
    """
    sites = several_sites(catches, population)
    return _from_first_catches("Mean first-catch multiplier", sites.catches[..., 0], sites.population)


def _from_first_catches(name: str, first: Floats, size: Floats) -> Estimate:
    value = np.mean((size + 1) / (first + 1), axis=-1)
    p = 1 / value[..., None]
    bias = np.mean(-((1 - p) ** (size + 1)) / p, axis=-1)
    error = _variance_of_mean(size * p * (1 - p) * (size + 1) ** 2 / (size * p + 1) ** 4)
    return _multiplier(
        name,
        value,
        lambda p: p * (1 - p) * _variance_of_mean(1 / size),
        variance=np.maximum(error, bias**2),  # at tiny sites the formula gives less than the bias alone
        bias=bias,
        trouble=(
            np.any(first == 0, axis=-1),
            "A first pass caught nothing, so the multiplier may be far too low.",
        ),
        nothing_caught=np.all(first == 0, axis=-1),
    )


@np.errstate(all="ignore")
def weighted_multiplier(multipliers: Sequence[Estimate]) -> Estimate:
    """Combine independent multipliers of any kinds: ``sum(w t) / sum(w)``, with variance ``1 / sum(w)``.

    Each weight is one over a large-sample variance. All are worked out at the combined p, because a
    site's own variance is smaller whenever its multiplier is low by luck. The details add the ``weights``,
    scaled to add up to 1.

    References
    ----------
    Seber and Le Cren (1967), the weighted average of estimates of θ.

    Examples
    --------
    >>> small, large = known_size_multiplier([25], 100), known_size_multiplier([150], 300)
    >>> weighted_multiplier([small, large]).weights.round(2)
    array([0.25, 0.75])
    """
    if not (isinstance(multipliers, Sequence) and multipliers and all(map(is_multiplier, multipliers))):
        raise ValueError("multipliers must be a list of results from the multiplier functions.")
    same_shape(**{f"multiplier {i + 1}": np.asarray(each.value) for i, each in enumerate(multipliers)})

    def side_by_side(columns: list[Value]) -> Floats:
        return np.stack(np.broadcast_arrays(*columns), axis=-1)

    def precisions(p: Floats) -> Floats:
        return 1 / side_by_side([each.p_variance_at(p) for each in multipliers])

    values = side_by_side([each.value for each in multipliers])
    value = values.mean(axis=-1)
    for _ in range(_REWEIGHTINGS):
        weights = precisions(np.asarray(np.clip(1 / value, _LEAST_P, _ALMOST_ONE)))
        weights = weights / weights.sum(axis=-1, keepdims=True)
        # Rounding in the weights must not take a mean of ones below 1.
        value = 1 + np.sum(weights * (values - 1), axis=-1)
    # A multiplier's squared CV is the variance of its p, over p².
    p = np.asarray(np.clip(1 / value, _LEAST_P, _ALMOST_ONE))
    rough = np.isfinite(value) & (len(multipliers) > 1) & (precisions(p).min(axis=-1) * p**2 < _FEW)
    return _multiplier(
        "Weighted multiplier",
        value,
        lambda p: 1 / precisions(p).sum(axis=-1),
        bias=np.sum(weights * side_by_side([each.bias for each in multipliers]), axis=-1),
        trouble=(
            ~np.isfinite(value),
            "One of the multipliers has no finite value, so neither has their mean.",
        ),
        inherited=[
            *(note for each in multipliers for note in each.notes if _NO_ESCAPES not in note),
            *notes_where((rough, _ROUGH_PART)),
        ],
        nothing_caught=side_by_side([each.nothing_caught for each in multipliers]).all(axis=-1),
        weights=weights,
    )


def is_multiplier(result: object) -> bool:
    """Say whether a result came from one of the multiplier functions."""
    return isinstance(result, Estimate) and "p_variance_at" in result.details


def _p_variance(sites: KnownSites, p: Floats) -> Floats:
    return p**2 * (1 - p) / (sites.population * -np.expm1(sites.passes * np.log1p(-p)))


def _variance_of_mean(variances: Floats) -> Floats:
    return np.asarray(variances.sum(axis=-1) / variances.shape[-1] ** 2)


def _score_limits(p: Floats, variance_at: VarianceAt, unbounded: Value, level: float) -> tuple[Value, Value]:
    def plausible(trial: Floats) -> Value:
        return (trial - p) ** 2 <= z_value(level) ** 2 * variance_at(trial)

    floor = np.full(p.shape, _LEAST_P)
    unbounded = unbounded | (p == 0) | plausible(floor)
    least = bisect(plausible, np.where(unbounded, p, floor), p)
    most = bisect(lambda trial: ~plausible(trial), p, np.ones(p.shape))
    return np.where(np.isnan(p), 1, 1 / most), np.where(unbounded | np.isnan(p), np.inf, 1 / least)


def _multiplier(
    name: str,
    value: Floats,
    p_variance_at: VarianceAt,
    *,
    trouble: tuple[Value, str],
    variance: Value = None,
    score_variance_at: VarianceAt | None = None,
    inherited: Sequence[str] = (),
    bias: Value = 0.0,
    nothing_caught: Value = False,
    **details: Value,
) -> Estimate:
    p = np.asarray(1 / value)
    if variance is None:
        variance = np.where(p == 0, np.inf, p_variance_at(p) / p**4)  # the delta method, for 1/p
    notes = notes_where(
        trouble,
        (p == 1, _NO_ESCAPES),
    )
    limits = (("score", partial(_score_limits, p, score_variance_at or p_variance_at, nothing_caught)),)
    details = {
        "p": p,
        "bias": bias,
        "nothing_caught": nothing_caught,
        "p_variance_at": p_variance_at,
        **details,
    }
    return Estimate(name, value, variance, None, tuple(dict.fromkeys((*inherited, *notes))), limits, details)
