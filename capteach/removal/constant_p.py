"""Chi-square tests that the capture probability is constant, at sites whose populations are known.

Each animal falls in one of ``k + 1`` classes: caught on one of the ``k`` passes, or left.
"""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.pooling import LEAST_EXPECTED, pooled_chi_square, pooling_groups
from capteach.core.results import notes_where
from capteach.core.significance import Significance, chi_square_test
from capteach.removal.known_sites import KnownSites, one_site, several_sites


def constant_p_test(
    catches: ArrayLike,
    population: ArrayLike,
    *,
    least_expected: float = LEAST_EXPECTED,
    groups: ArrayLike | None = None,
) -> Significance:
    """Test that every pass at one site had the same capture probability.

    With ``p = T / (kN - X)``, pass ``i`` expects ``N p q^(i - 1)`` animals and ``N q^k`` are expected to be
    left. Pearson's statistic has two degrees of freedom fewer than there are classes *after* pooling.

    Parameters
    ----------
    catches, population
        The animals removed on each pass, and the number present before the first.
    least_expected
        Classes are pooled until each group expects this many. With 0, none is.
    groups
        Your own group number, from 0, for each pass and then for the animals left.

    Returns
    -------
    Significance
        With the details ``p``, ``observed``, ``expected``, ``pooled_observed`` and ``pooled_expected``.

    References
    ----------
    Seber and Le Cren (1967), statistic T1.

    Examples
    --------
    >>> fit = constant_p_test([224, 49, 11, 6], population=294)
    >>> round(fit.statistic, 2), fit.df, round(fit.p_value, 3)
    (6.35, 2, 0.042)
    """
    site = one_site(catches, population)
    p = site.caught / site.chances
    return pooled_chi_square(
        "Constant p",
        _observed(site),
        _expected(site, p),
        fitted=1,
        finding="the capture probability changed between passes",
        least_expected=least_expected,
        groups=groups,
        notes=_all_or_nothing(p),
        p=p,
    )


def common_p_test(
    catches: ArrayLike, population: ArrayLike, *, least_expected: float = LEAST_EXPECTED
) -> Significance:
    """Test that one capture probability held on every pass at every site.

    The sites' Pearson statistics are added, all using ``p = sum(T) / sum(kN - X)``. There are ``sum(k) - 1``
    degrees of freedom, less one for each class lost by pooling, which stays within sites.

    Parameters
    ----------
    catches, population
        A list of catches for each site, not necessarily of one length, and each site's known size.

    References
    ----------
    Seber and Le Cren (1967), statistic T2.

    Examples
    --------
    >>> fit = common_p_test([[60, 25], [90, 55, 20]], population=[100, 200])
    >>> round(fit.statistic, 2), fit.df
    (12.28, 4)
    """
    sites = several_sites(catches, population)
    p = sites.caught.sum(axis=-1) / sites.chances.sum(axis=-1)
    expected = _expected(sites, p[..., None])
    return pooled_chi_square(
        "Common p",
        _in_a_row(_observed(sites)),
        _in_a_row(expected),
        fitted=sites.population.shape[-1],  # p, and the total of every site after the first
        finding="the capture probability differed between passes or between sites",
        groups=_kept_apart(pooling_groups(expected, least_expected)),
        notes=_all_or_nothing(p),
        p=p,
    )


def between_sites_test(
    catches: ArrayLike, population: ArrayLike, *, least_expected: float = LEAST_EXPECTED
) -> Significance:
    """Test that the sites share a capture probability, given that each keeps its own from pass to pass.

    The statistic is that of `common_p_test`, less the misfit that remains when each site has its own p,
    with the same classes pooled in both. It has one degree of freedom fewer than there are sites. A site
    so small that it is pooled into a single class does not count. With much pooling the test raises
    somewhat fewer false alarms than it claims. The details are ``p`` and ``site_p``.

    References
    ----------
    Seber and Le Cren (1967), addendum 1.

    Examples
    --------
    >>> fit = between_sites_test([[60, 25], [90, 55, 20]], population=[100, 200])
    >>> round(fit.statistic, 2), fit.df
    (9.59, 1)
    """
    sites = several_sites(catches, population)
    common = common_p_test(catches, population, least_expected=least_expected)
    site_p = sites.caught / sites.chances
    separate = pooled_chi_square(
        "Separate p", common.observed, _in_a_row(_expected(sites, site_p)), fitted=0, groups=common.groups
    )
    groups = common.groups.reshape(*site_p.shape, -1)
    compared = np.count_nonzero(groups[..., -1] > groups[..., 0], axis=-1)
    testable = (compared > 1) & (np.asarray(common.df) > 0)
    difference = np.where(testable, common.statistic - separate.statistic, np.nan)
    notes = notes_where(
        (compared < 2, "Fewer than two sites have enough animals to be compared."),
        (
            difference < -1e-9,
            "Giving each site its own p made Pearson's statistic larger, so the difference is taken as 0.",
        ),
    )
    return chi_square_test(
        "Between sites",
        np.maximum(difference, 0),
        np.where(testable, compared - 1, 0),
        "the capture probability differed between sites",
        (*common.notes, *notes),
        p=common.p,
        site_p=site_p,
    )


def _observed(sites: KnownSites) -> Floats:
    return np.concatenate([sites.catches, (sites.population - sites.caught)[..., None]], axis=-1)


def _expected(sites: KnownSites, p: Floats) -> Floats:
    p = np.asarray(p)[..., None]
    caught = sites.fished * p * (1 - p) ** np.arange(sites.catches.shape[-1])
    left = (1 - p) ** sites.passes[..., None]
    return sites.population[..., None] * np.concatenate([caught, left], axis=-1)


def _in_a_row(by_site: Value) -> Value:
    return by_site.reshape(*by_site.shape[:-2], -1)


def _kept_apart(groups: Value) -> Value:
    """Give each site its own run of group numbers."""
    sites, classes = groups.shape[-2:]
    return _in_a_row(groups + classes * np.arange(sites)[:, None])


def _all_or_nothing(p: Floats) -> tuple[str, ...]:
    return notes_where((p == 0, "Nothing was caught."), (p == 1, "The first pass caught every animal."))
