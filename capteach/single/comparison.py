"""Whether two populations are the same size, from a two-sample study of each.

A study is anything that holds ``marked``, ``caught`` and ``recaptured`` by name: a dictionary, a data set,
or simulated studies. The two must be independent. Its effort is ``n1 n2``, and it expects ``n1 n2 / N``
recaptures. See Nyangoma (1991), section 3.5.
"""

from collections.abc import Mapping
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from scipy import special, stats

from capteach.core.arrays import Flags, Floats, Value, solve_distinct
from capteach.core.binomial import share_limits
from capteach.core.counts import as_choice, same_shape
from capteach.core.results import Estimate, notes_where
from capteach.core.significance import Significance, chi_square_test
from capteach.single.estimators import chapman
from capteach.single.samples import two_samples

Study: TypeAlias = Mapping[str, Any]

#: The most that one effort may be times the other, to count as nearly equal and as moderately different.
#: Chapman gives the advice in words only; these limits keep the test's size near 5%.
SIMILAR_EFFORT, MODERATE_EFFORT = 2.0, 5.0

_DIFFER = "the populations differ in size"
_FINDINGS = {
    "different": _DIFFER,
    "first larger": "the first population is the larger",
    "second larger": "the second population is the larger",
}
_NO_VARIANCE = (
    "A study with no recaptures, or with nothing else, has no usable variance. Use "
    "single.equal_size_conditional_test."
)
_NO_COMPARISON = (
    "There were no recaptures in either study, or one had an empty sample: nothing can be compared."
)


@np.errstate(all="ignore")
def equal_size_z_test(first: Study, second: Study) -> Significance:
    """Divide the difference between two Chapman estimates by its standard error.

    ``Z = (N*a - N*b) / sqrt(V*a + V*b)``, two-sided. Unless both studies have very many recaptures, its
    real size can be anything from 0 to over 10%: prefer `equal_size_chapman_test`.

    Parameters
    ----------
    first, second
        Each holds ``marked``, ``caught`` and ``recaptured``.

    References
    ----------
    Nyangoma (1991), section 3.5.

    Examples
    --------
    >>> north, south = (dict(marked=150, caught=150, recaptured=m) for m in (19, 7))
    >>> round(equal_size_z_test(north, south).p_value, 3)
    0.065
    """
    n1, n2, m = _side_by_side(first, second)
    sizes = chapman(n1, n2, m)
    usable = _have_variances(n1, n2, m)
    z = np.where(usable, (sizes.value[0] - sizes.value[1]) / np.sqrt(sizes.variance.sum(axis=0)), np.nan)
    notes = notes_where((~usable, _NO_VARIANCE))
    return Significance("Z test", z, 2 * special.ndtr(-np.abs(z)), _DIFFER, notes=notes)


@np.errstate(all="ignore")
def equal_size_chapman_test(first: Study, second: Study, *, variance: str = "auto") -> Significance:
    """Ask whether one population size could explain the recaptures of both studies.

    ``T = sum((m - e)^2 / v)`` over the two studies, on one degree of freedom, where ``e = n1 n2 / N`` and
    ``N`` is the common size that makes ``T`` least under the observed variances.

    Parameters
    ----------
    first, second
        Each holds ``marked``, ``caught`` and ``recaptured``.
    variance
        ``"expected"`` is ``v = e (1 - n1/N)(1 - n2/N)``, Chapman's T1, for very different efforts.
        ``"observed"`` is ``v = m (1 - m/n1)(1 - m/n2)``, his T2, for equal efforts. ``"average"`` is their
        mean, T3. ``"auto"`` takes T2 if the larger effort is at most twice the smaller, T3 up to 5
        times, and T1 beyond.

    Returns
    -------
    Significance
        With ``common_size``, and the recaptures ``expected`` of the two studies on the last axis.

    References
    ----------
    Chapman (1951); Nyangoma (1991), section 3.5.

    Examples
    --------
    >>> north, south = (dict(marked=150, caught=150, recaptured=m) for m in (19, 7))
    >>> test = equal_size_chapman_test(north, south)
    >>> round(test.statistic, 2), round(test.p_value, 3), round(test.common_size)
    (6.91, 0.009, 2111)
    """
    as_choice("variance", variance, ("auto", "expected", "observed", "average"))
    n1, n2, m = _side_by_side(first, second)
    effort, usable = n1 * n2, _have_variances(n1, n2, m)
    observed_variance = m * (1 - m / n1) * (1 - m / n2)
    common = np.sum(effort**2 / observed_variance, axis=0) / np.sum(effort * m / observed_variance, axis=0)
    common = np.where(usable, common, np.nan)
    expected = effort / common
    expected_variance = expected * (1 - n1 / common) * (1 - n2 / common)

    imbalance = effort.max(axis=0) / effort.min(axis=0)
    advised = np.select([imbalance <= SIMILAR_EFFORT, imbalance <= MODERATE_EFFORT], [0, 0.5], 1)
    weight: Value = {"auto": advised, "expected": 1, "observed": 0, "average": 0.5}[variance]
    too_small = np.any(common <= np.maximum(n1, n2), axis=0) & (weight > 0)
    weight = np.where(too_small, 0, weight)
    spread = weight * expected_variance + (1 - weight) * observed_variance
    notes = notes_where(
        (~usable, _NO_VARIANCE),
        (
            too_small,
            "The common size is smaller than one of the samples, so the observed variances were used.",
        ),
    )
    return chi_square_test(
        "Chapman's test",
        np.sum((m - expected) ** 2 / spread, axis=0),
        1,
        _DIFFER,
        notes,
        common_size=common,
        expected=np.moveaxis(expected, 0, -1),
    )


@np.errstate(all="ignore")
def equal_size_conditional_test(
    first: Study, second: Study, *, alternative: str = "different", method: str = "exact"
) -> Significance:
    """Ask whether the recaptures are shared between two studies in proportion to their efforts.

    If the populations are equal, the first study's part of the ``t`` recaptures is binomial, with chance
    ``share = effort_a / (effort_a + effort_b)``. This treats recaptures as Poisson counts, so it is
    cautious, and very cautious if the samples take much more than a tenth of the animals.

    Parameters
    ----------
    first, second
        Each holds ``marked``, ``caught`` and ``recaptured``.
    alternative
        ``"different"`` doubles the smaller tail. ``"first larger"`` takes the lower tail, since a larger
        population gives *fewer* recaptures, and ``"second larger"`` the upper.
    method
        ``"exact"`` binomial tails, whose statistic is the first study's recaptures; or the ``"normal"``
        curve with a correction of one half, whose statistic is ``(|m - t share| - 1/2) / sd``.

    Returns
    -------
    Significance
        With the ``share``.

    References
    ----------
    Chapman and Overton (1966), as given by Nyangoma (1991), section 3.5.

    Examples
    --------
    >>> north, south = (dict(marked=150, caught=150, recaptured=m) for m in (19, 7))
    >>> round(equal_size_conditional_test(north, south).p_value, 3)
    0.029
    """
    as_choice("alternative", alternative, _FINDINGS)
    as_choice("method", method, ("exact", "normal"))
    n1, n2, m = _side_by_side(first, second)
    effort, total, usable = n1 * n2, m.sum(axis=0), _comparable(n1, n2, m)
    share = effort[0] / effort.sum(axis=0)
    if method == "exact":
        statistic = m[0]
        # Each tail is taken from its own study's side, so that a tiny share loses no digits.
        so_few, so_many = stats.binom.cdf(m, total, effort / effort.sum(axis=0))
        few_expected = np.zeros_like(usable)
    else:
        excess, sd = m[0] - total * share, np.sqrt(total * share * (1 - share))
        statistic = (np.abs(excess) - 0.5) / sd
        so_few, so_many = special.ndtr((excess + 0.5) / sd), special.ndtr((0.5 - excess) / sd)
        few_expected = usable & (total * np.minimum(share, 1 - share) <= 5)
    p_value = {
        "different": np.minimum(2 * np.minimum(so_few, so_many), 1),
        "first larger": so_few,
        "second larger": so_many,
    }[alternative]
    notes = notes_where(
        (~usable, _NO_COMPARISON),
        (few_expected, "A study expects five recaptures or fewer, so the normal curve is a poor guide."),
    )
    return Significance(
        "Conditional test",
        np.where(usable, statistic, np.nan),
        np.where(usable, p_value, np.nan),
        _FINDINGS[alternative],
        notes=notes,
        details={"share": share},
    )


@np.errstate(all="ignore")
def size_ratio(first: Study, second: Study) -> Estimate:
    """Estimate how many times as large the second population is as the first.

    ``(effort_b / m_b) / (effort_a / m_a)``, the ratio of the Petersen estimates, with variance
    ``ratio^2 (1/m_a + 1/m_b)``. The default interval holds the ratios that `equal_size_conditional_test`
    would not reject. For one population that only loses animals, studied twice with different marks, the
    ratio is the share that survived.

    Parameters
    ----------
    first, second
        Each holds ``marked``, ``caught`` and ``recaptured``.

    References
    ----------
    Chapman and Overton (1966), as given by Nyangoma (1991), section 3.5.

    Examples
    --------
    >>> north, south = (dict(marked=150, caught=150, recaptured=m) for m in (19, 7))
    >>> size_ratio(north, south)
    Second population over first: 2.71 (SE 1.2; 95% interval 1.09 to 7.64).
    """
    n1, n2, m = _side_by_side(first, second)
    effort, usable = n1 * n2, _comparable(n1, n2, m)
    scale = effort[1] / effort[0]
    ratio = np.where(usable, scale * m[0] / m[1], np.nan)
    notes = notes_where(
        (~usable, _NO_COMPARISON),
        (usable & (m[0] == 0), "The first study had no recaptures: report only the upper limit."),
        (usable & (m[1] == 0), "The second study had no recaptures: report only the lower limit."),
    )
    return Estimate(
        "Second population over first",
        ratio,
        ratio**2 * (1 / m[0] + 1 / m[1]),
        notes=notes,
        limits=(("conditional", partial(_ratio_limits, m, scale, usable)),),
    )


def _ratio_limits(m: Floats, scale: Floats, usable: Flags, level: float) -> tuple[Floats, Floats]:
    def least_odds(these: Floats, those: Floats) -> Floats:
        share, _ = share_limits(these, those, level)
        return share / (1 - share)

    lower, upper = solve_distinct(lambda a, b: (least_odds(a, b), 1 / least_odds(b, a)), m[0], m[1])
    return np.where(usable, scale * lower, 0), np.where(usable, scale * upper, np.inf)


def _side_by_side(first: Study, second: Study) -> tuple[Floats, Floats, Floats]:
    """Return ``n1, n2, m``, each with the two studies on its first axis."""
    a, b = _counts("first", first), _counts("second", second)
    shape = same_shape(first=np.broadcast_arrays(*a)[0], second=np.broadcast_arrays(*b)[0])
    n1, n2, m = (np.stack([np.broadcast_to(x, shape) for x in pair]) for pair in zip(a, b, strict=True))
    return n1, n2, m


def _counts(which: str, study: Study) -> tuple[Floats, Floats, Floats]:
    try:
        counts = [study[name] for name in ("marked", "caught", "recaptured")]
    except (KeyError, IndexError, TypeError):
        raise ValueError(
            f"The {which} study must hold its three counts by name, as in dict(marked=150, caught=150, "
            f"recaptured=19)."
        ) from None
    try:
        return two_samples(*counts)
    except ValueError as error:
        raise ValueError(f"In the {which} study: {error}") from None


def _have_variances(n1: Floats, n2: Floats, m: Floats) -> Flags:
    return np.asarray(np.all((m > 0) & (m < n1) & (m < n2), axis=0))


def _comparable(n1: Floats, n2: Floats, m: Floats) -> Flags:
    return np.asarray(np.all(n1 * n2 > 0, axis=0) & (m.sum(axis=0) > 0))
