"""Censuses in which animals are not put back: Nyangoma (1991), sections 4.1 and 4.3."""

from functools import cache

import numpy as np
from scipy import stats

from capteach import multiple, simulate
from capteach.core.census import Census, before, census
from capteach.core.results import Estimate
from capteach.textbook.trials import Correction, Trial

# Three catches from 1,000 animals, with 100 of each kept.
_SIZE, _CAUGHT, _RELEASED = 1000, np.array([200, 180, 160]), np.array([100, 80, 60])

# A fishery of 5,000 with three releases of 500, in which each catch takes exactly a fifth of every kind.
_STOCK, _P, _BATCHES, _RETURNS = 5000, 0.2, np.full(3, 500), np.array([100, 180, 244])
_LANDED = np.array([1100, 980, 884])  # if the marked fish come from outside


@cache
def _outcomes() -> tuple[np.ndarray, Census]:
    """List the recaptures that the three catches could hold, bar the remotest, with their chances."""
    m2, m3 = np.mgrid[1:50, 1:70].reshape(2, -1)
    counts = census(_CAUGHT, np.stack([0 * m2, m2, m3], axis=1), _RELEASED)
    each = stats.hypergeom.logpmf(counts.recaptured, _SIZE - counts.removed, counts.at_large, _CAUGHT)
    return np.exp(each[:, 1:].sum(axis=1)), counts


def _averaged() -> tuple[np.ndarray, Census, Estimate]:
    chances, counts = _outcomes()
    return chances, counts, multiple.mean_petersen(_CAUGHT, counts.recaptured, _RELEASED)


def _mean_estimate() -> Trial:
    chances, counts, fit = _averaged()
    each = (_CAUGHT + 1) * (counts.at_large + 1) / (counts.recaptured + 1) - 1 + counts.removed
    return Trial(_SIZE, chances @ fit.value, chances @ each.sum(axis=1) / 2, 0.001)


def _bias() -> Trial:
    chances, counts = _outcomes()
    mean = chances @ multiple.darroch(_CAUGHT, counts.recaptured, _RELEASED).value
    typical, present = multiple.darroch(_CAUGHT, [0, 20, 32], _RELEASED), _SIZE - counts.removed
    a = 1 / _SIZE + np.sum(1 / (present - _CAUGHT) - 1 / present)
    bracket = np.sum(1 / (present - _CAUGHT)) / _SIZE**2 - np.sum(1 / present**2)
    copy = (a**2 - bracket) / (2 * (1 / (_SIZE - typical.seen) - a) ** 2)
    return Trial(mean - _SIZE, typical.bias, copy, 0.1)


def _overton() -> Trial:
    counts = census(_CAUGHT, [0, 20, 32], _RELEASED)
    m, gone, size = counts.recaptured, counts.removed, float(_SIZE)
    for _ in range(50):
        size = (counts.pairs + np.sum(_CAUGHT * m * gone / (size - gone))) / m.sum()
    return Trial(_SIZE, multiple.overton(_CAUGHT, m, _RELEASED).value, size, 1e-6)


def _scatter_variance() -> Trial:
    chances, counts, fit = _averaged()
    chapman = fit.by_occasion - counts.removed
    copy = np.sum((chapman - counts.removed)[:, 1:] - np.asarray(fit.value)[:, None], axis=1) / 2
    return Trial(chances @ (fit.value - _SIZE) ** 2, chances @ fit.empirical_variance, chances @ copy, 0.01)


def _summed_variance() -> Trial:
    chances, counts, fit = _averaged()
    n, m, marks = _CAUGHT, counts.recaptured, counts.at_large
    copy = np.sum((marks + 1) * (n + 1) * (marks - m) * (n - m) / ((m + 1) * (m + 2)), axis=1) / 2**2
    return Trial(chances @ (fit.value - _SIZE) ** 2, chances @ fit.variance, chances @ copy, 0.01)


def _capture_probability() -> Trial:
    size = multiple.single_recapture_stocked(_BATCHES, _LANDED, _RETURNS).value
    ours = _LANDED / (size + np.cumsum(_BATCHES) - before(_LANDED))
    copy = _LANDED / (size + _BATCHES.sum() - np.cumsum(_LANDED))
    return Trial(_P, ours[-1], copy[-1], 1e-6)


def _stocked_variance() -> Trial:
    studies = simulate.fishery(_STOCK, _BATCHES, _LANDED, stocked=True, studies=4000, seed=1)
    spread = np.var(multiple.single_recapture_stocked(**studies).value)
    fit, added = multiple.single_recapture_stocked(_BATCHES, _LANDED, _RETURNS), np.cumsum(_BATCHES)
    both = (_STOCK + added - np.cumsum(_LANDED)) * (_STOCK - added - before(_LANDED))
    return Trial(
        float(spread), fit.variance, 1 / (_STOCK * (_STOCK - fit.seen)) - np.sum(_LANDED / both), 0.1
    )


def _net_removals() -> Trial:
    added = np.cumsum(_BATCHES)
    ours, copy = before(_LANDED) - added, np.cumsum(_LANDED) - added
    return Trial(_STOCK - _LANDED[-1] / _P, ours[-1], copy[-1], 1e-9)


def _starting_value() -> Trial:
    batches, n, m = np.full(3, 2000), np.full(3, 1000), np.array([2, 4, 6])
    d, r = before(n) - np.cumsum(batches), np.sum(n - m)
    rest = np.sum(n + d) ** 2 - (r + d.sum()) ** 2 + r**2 + d @ d
    ours, copy = ((rest - np.sum(each**2)) / (2 * m.sum()) for each in (n + d, n - d))
    return Trial(multiple.single_recapture_stocked(batches, n, m).value, ours, copy, 0.01)


def _resident() -> Trial:
    n = np.array([1000, 800, 640])
    fit = multiple.single_recapture_resident(_BATCHES, n, _RETURNS)
    sizes = np.arange(fit.seen, 10 * _STOCK)
    left = sizes[:, None] - before(n)
    gap = np.prod(1 - n / (left - np.cumsum(_BATCHES)), axis=1) - np.prod(1 - n / left, axis=1)
    roots = sizes[1:][np.diff(np.sign(gap)) != 0]
    return Trial(_STOCK, fit.value, max(roots, default=np.nan), 1e-6)


def _mitra() -> Trial:
    test = multiple.mitra_test(_BATCHES, [[100, 80, 64], [0, 100, 80], [0, 0, 100]])
    copy = _RETURNS / (np.cumsum(_BATCHES) - before(_LANDED))
    return Trial(_P, test.expected[2, 2] / _BATCHES[2], copy[2], 1e-9)


CORRECTIONS = (
    Correction(
        where="Nyangoma 4.1, before eq. 4.30",
        what="Mean estimate with known removals",
        copy="Σ (N*_i + D_i)/(s − 1), from i = 1",
        ours="The same, from i = 2",
        evidence="True size, against the exact mean for catches of 200, 180 and 160, with 100 of each kept",
        trial=_mean_estimate,
    ),
    Correction(
        where="Nyangoma 4.1, after eq. 4.30",
        what="Bias of the likelihood estimate with known removals",
        copy="(1/N²) Σ 1/(N − D_i − n_i)",
        ours="1/N² + Σ 1/(N − D_i − n_i)²",
        evidence="Bias by enumeration, for N = 1,000 and catches of 200, 180 and 160, with 100 of each kept",
        trial=_bias,
    ),
    Correction(
        where="Nyangoma 4.1, eq. 4.31 and the line before",
        what="Overton's addition to Schnabel's estimate",
        copy="Σ n_i m_i D_i/[(N − D_i) m]",
        ours="Σ n_i M_i D_i/[(N − D_i) m]",
        evidence="True size, with three catches exactly as expected and 100 of each kept",
        trial=_overton,
    ),
    Correction(
        where="Nyangoma 4.1, after eq. 4.32",
        what="Variance of the mean estimate, from its scatter",
        copy="Σ (N*_i − D_i − mean)/[(s − 1)(s − 2)]",
        ours="Σ (N*_i + D_i − mean)²/[(s − 1)(s − 2)]",
        evidence="Variance by enumeration, for N = 1,000 and catches of 200, 180 and 160, with 100 "
        "of each kept",
        trial=_scatter_variance,
    ),
    Correction(
        where="Nyangoma 4.1, after eq. 4.32",
        what="Variance of the mean estimate, from Chapman's variances",
        copy="(m_i + 1)(m_i + 2) in the denominator",
        ours="(m_i + 1)²(m_i + 2)",
        evidence="Variance by enumeration, for N = 1,000 and catches of 200, 180 and 160, with 100 "
        "of each kept",
        trial=_summed_variance,
    ),
    Correction(
        where="Nyangoma 4.3, eq. 4.49",
        what="Capture probability in catch i",
        copy="n_i/(N + all releases − catches up to i)",
        ours="n_i/(N + releases up to i − catches before i)",
        evidence="True p, at the last of three catches exactly as expected",
        trial=_capture_probability,
    ),
    Correction(
        where="Nyangoma 4.3, fixed catches",
        what="Variance when marked animals come from outside",
        copy="1/[N (N − r)] − Σ n_i/[(N − D_i − n_i)(N − releases up to i − catches before i)]",
        ours="1/{r/[N (N − r)] − Σ n_i/[(N − D_i − n_i)(N − D_i)]}",
        evidence="Simulated variance, with N = 5,000, three releases of 500 and catches of about 1,000",
        trial=_stocked_variance,
    ),
    Correction(
        where="Nyangoma 4.3, fixed catches",
        what="Net removals D_i",
        copy="Catches up to i − releases up to i",
        ours="Catches before i − releases up to i",
        evidence="True fall in numbers before the last of three catches exactly as expected",
        trial=_net_removals,
    ),
    Correction(
        where="Nyangoma 4.3, fixed catches",
        what="Starting value for the search",
        copy="− Σ (n_i − D_i)²",
        ours="− Σ (n_i + D_i)², as in eq. 4.29",
        evidence="Numerical root of eq. 4.50, for three releases of 2,000 and catches of 1,000 that "
        "hold 12 marks",
        trial=_starting_value,
    ),
    Correction(
        where="Nyangoma 4.3, marked animals from the population",
        what="The likelihood equation",
        copy="Sums of n_j on the left, which leave it no root",
        ours="Sums of u_j on the left",
        evidence="True size, with three catches exactly as expected",
        trial=_resident,
    ),
    Correction(
        where="Nyangoma 4.3, Mitra's test",
        what="Capture probability of marked animals",
        copy="m_i/(releases up to i − Σ n_j), over j < i",
        ours="m_i/(releases up to i − Σ m_j), over j < i",
        evidence="True p, at the last of three catches exactly as expected",
        trial=_mitra,
    ),
)

WORDING = (
    ("Nyangoma 4.1, after eq. 4.32", "δ = N/λ = Σ n_i M_i²/(N − D_i)²", "δ = (N/λ) × Σ n_i M_i²/(N − D_i)²"),
    ("Nyangoma 4.1, after eq. 4.32", "(M_i = 1) in the variance", "(M_i + 1)"),
    (
        "Nyangoma 4.3, after eq. 4.50",
        "r > 0 means at least one recapture",
        "m > 0 does; r counts the unmarked animals caught",
    ),
)
