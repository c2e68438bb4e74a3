"""Paulik's methods for tags that are caught but not reported. See Nyangoma (1991), section 3.2.

Observers inspect ``na`` animals of the catch and find all ``ra`` of their tags. From the other ``nb``,
``rb`` tags are handed in, each with chance ``rho``. Both parts must hold the same share of marked animals.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core import hypergeometric
from capteach.core.arrays import Floats, Value, frozen, solve_distinct
from capteach.core.binomial import share_limits
from capteach.core.counts import as_choice, as_counts, as_probabilities, refuse, same_shape
from capteach.core.results import Estimate, notes_where
from capteach.core.search import bisect
from capteach.core.significance import Significance, equal_shares
from capteach.single.estimators import petersen

_MOST_EXACT = 10**6
_NO_COMPARISON = "No tag was recovered, or one part of the catch is empty, so there is nothing to compare."


@np.errstate(all="ignore")
def reporting_rate(
    inspected: ArrayLike,
    inspected_tags: ArrayLike,
    uninspected: ArrayLike,
    reported_tags: ArrayLike,
    *,
    marked: ArrayLike | None = None,
) -> Estimate:
    """Estimate the share of tags handed in from the catch that nobody inspected: ``(rb/nb) / (ra/na)``.

    The variance is ``rho^2 (1/ra + 1/rb)``. The default interval comes from exact binomial limits for the
    share of the tags that the inspectors found. Both err on the safe side if many animals are marked.

    Parameters
    ----------
    inspected, inspected_tags
        Animals examined by observers who miss no tag, and the tags that they found.
    uninspected, reported_tags
        Animals in the rest of the catch, and the tags handed in from them.
    marked
        Not needed. If given, the tags are checked against it.

    References
    ----------
    Paulik's method, in Nyangoma (1991), section 3.2.

    Examples
    --------
    >>> reporting_rate(inspected=500, inspected_tags=50, uninspected=1500, reported_tags=90).value
    0.6
    """
    na, ra, nb, rb = _two_parts(inspected, inspected_tags, uninspected, reported_tags, marked)
    value = na * rb / (nb * ra)
    variance = (na / nb) ** 2 * rb * (ra + rb) / ra**3
    notes = notes_where(
        (np.isnan(value), _NO_COMPARISON),
        (np.isinf(value), "The inspectors found no tag, so the data put no upper limit on the rate."),
        (value == 0, "No tag was handed in: a standard error of 0 is not certainty."),
        (
            np.isfinite(value) & (value > 1),
            "A rate above 1 is impossible. It is luck, or the two parts of the catch are not alike.",
        ),
    )
    limits = partial(_rate_limits, np.where(na * nb > 0, na / nb, np.nan), ra, rb)
    return Estimate("Reporting rate", value, variance, notes=notes, limits=(("exact", limits),))


@np.errstate(all="ignore")
def reporting_test(
    inspected: ArrayLike,
    inspected_tags: ArrayLike,
    uninspected: ArrayLike,
    reported_tags: ArrayLike,
    *,
    marked: ArrayLike | None = None,
    method: str = "exact",
) -> Significance:
    """Test whether tags go unreported, with the counts of `reporting_rate`. The test is one-sided.

    With full reporting each of the ``R`` tags recovered has chance ``p0 = na/(na + nb)`` of coming from
    the inspected part. The result's ``expected`` is ``R p0``.

    Parameters
    ----------
    method
        ``"exact"`` takes the binomial chance of ``ra`` or more, and ``"normal"`` approximates it by
        ``z = (ra - R p0 - 1/2) / sqrt(R p0 (1 - p0))``. If a large share of the animals is marked,
        ``"two-by-two"`` (the signed root of chi-square) or its exact form ``"fisher"`` has more power.

    References
    ----------
    Paulik's method, in Nyangoma (1991), section 3.2, equation 3.60.

    Examples
    --------
    >>> test = reporting_test(inspected=500, inspected_tags=50, uninspected=1500, reported_tags=90)
    >>> test.expected, round(test.p_value, 3)
    (35.0, 0.003)
    """
    as_choice("method", method, ("exact", "normal", "two-by-two", "fisher"))
    na, ra, nb, rb = _two_parts(inspected, inspected_tags, uninspected, reported_tags, marked)
    tags, share = ra + rb, na / (na + nb)
    if method == "exact":
        statistic, p_value = ra, _at_least(ra, tags, share)
    elif method == "fisher":
        _, same, more = solve_distinct(hypergeometric.tails, ra, na + nb, tags, na)
        statistic, p_value = ra, np.minimum(same + more, 1)
    else:
        if method == "normal":
            statistic = (ra - tags * share - 0.5) / np.sqrt(tags * share * (1 - share))
        else:
            chi_square, _ = equal_shares(np.stack([ra, rb], axis=-1), np.stack([na, nb], axis=-1))
            statistic = np.sign(ra * nb - rb * na) * np.sqrt(chi_square)
        p_value = special.ndtr(-statistic)
    empty = tags * na * nb == 0
    return Significance(
        "Full reporting",
        statistic,
        np.where(empty, np.nan, p_value),
        "some tags go unreported",
        notes=notes_where(
            (empty, _NO_COMPARISON),
            (~empty & np.isnan(p_value), "Every animal had a tag, so the table has nothing to compare."),
        ),
        details={"expected": tags * share},
    )


@np.errstate(all="ignore")
def paulik(
    marked: ArrayLike,
    inspected: ArrayLike,
    inspected_tags: ArrayLike,
    uninspected: ArrayLike,
    reported_tags: ArrayLike,
) -> Estimate:
    """Estimate the population when only part of the catch was reliably checked for tags.

    ``N = n1 na / ra``, with the counts of `reporting_rate`. The tags handed in are used up in estimating
    that rate, so this is Petersen's estimate from the inspected part alone, with its intervals. The result
    also has ``reporting``, and ``recaptured``, the estimated number of tags in the whole catch.

    References
    ----------
    Paulik's method, in Nyangoma (1991), section 3.2.

    Examples
    --------
    >>> lake = paulik(marked=1000, inspected=500, inspected_tags=50, uninspected=1500, reported_tags=90)
    >>> lake.value, lake.recaptured
    (10000.0, 200.0)
    """
    n1 = as_counts("marked", marked)
    na, ra, nb, rb = _two_parts(inspected, inspected_tags, uninspected, reported_tags, n1)
    return replace(
        petersen(n1, na, ra),
        name="Paulik",
        seen=np.maximum(n1 + na - ra, na + nb),
        details={"reporting": na * rb / (nb * ra), "recaptured": ra * (na + nb) / na},
    )


@np.errstate(all="ignore")
def recoveries_needed(
    reporting: ArrayLike,
    inspected_share: ArrayLike,
    *,
    power: ArrayLike = 0.8,
    alpha: ArrayLike = 0.05,
    exact: bool = False,
) -> Value:
    """Return how many tags must be recovered, in all, for `reporting_test` to detect poor reporting.

    ``R = (z_beta sqrt(p (1 - p)) + z_alpha sqrt(p0 (1 - p0)))^2 / (p - p0)^2``, rounded up, where
    ``p = p0/(p0 + rho (1 - p0))``. It is infinite if all tags are reported, or all or none inspected.

    Parameters
    ----------
    reporting, inspected_share
        The reporting rate ``rho`` to be detected, and the share ``p0`` of the catch that is inspected.
    power, alpha
        The wanted chance of detecting it, and the size of the test.
    exact
        The formula usually leaves the exact test short of the power. With ``exact``, go on to the first
        number that reaches it. Power is saw-toothed, so a slightly larger number may fall short again.

    References
    ----------
    Paulik's table, which is Table A2 of Nyangoma (1991).

    Examples
    --------
    >>> recoveries_needed(reporting=0.5, inspected_share=0.25)
    57.0
    """
    rho, p0, size, wanted = _plan(reporting, inspected_share, alpha, power=as_probabilities("power", power))
    refuse(
        (wanted < 0.5) | (wanted == 1), "power is {power}, but it must be from 0.5 to below 1.", power=wanted
    )
    p = p0 / (p0 + rho * (1 - p0))
    reach = special.ndtri(wanted) * np.sqrt(p * (1 - p)) - special.ndtri(size) * np.sqrt(p0 * (1 - p0))
    hopeless = (rho == 1) | (p0 == 0) | (p0 == 1)
    needed = np.where(hopeless, np.inf, np.maximum(np.ceil((reach / (p - p0)) ** 2), 1))
    if exact:
        for at in np.ndindex(needed.shape):
            if not hopeless[at]:
                needed[at] = _first_with_power(needed[at], rho[at], p0[at], size[at], wanted[at])
    return frozen(needed)


@np.errstate(all="ignore")
def reporting_test_power(
    recoveries: ArrayLike, reporting: ArrayLike, inspected_share: ArrayLike, *, alpha: ArrayLike = 0.05
) -> Value:
    """Return the exact chance that `reporting_test` rejects, given how many tags were recovered in all.

    The other arguments are those of `recoveries_needed`. With ``reporting=1`` this is the test's real size.

    Examples
    --------
    >>> round(reporting_test_power(recoveries=57, reporting=0.5, inspected_share=0.25), 2)
    0.73
    """
    rho, p0, size, tags = _plan(
        reporting, inspected_share, alpha, recoveries=as_counts("recoveries", recoveries)
    )
    critical = bisect(lambda found: _at_least(found, tags, p0) <= size, 0 * tags, tags + 1, whole=True)
    return frozen(np.where(p0 > 0, _at_least(critical, tags, p0 / (p0 + rho * (1 - p0))), 0))


def _first_with_power(start: Value, rho: Value, p0: Value, alpha: Value, power: Value) -> float:
    while start <= _MOST_EXACT:
        tries = start + np.arange(50 + start // 100)
        enough = reporting_test_power(tries, rho, p0, alpha=alpha) >= power
        if enough.any():
            return float(tries[enough][0])
        start = tries[-1] + 1
    raise ValueError(f"That needs over {_MOST_EXACT:,} recoveries, too many to search. Use exact=False.")


def _at_least(found: Floats, tags: Floats, share: Floats) -> Floats:
    return np.select([found <= 0, found > tags], [1, 0], special.betainc(found, tags - found + 1, share))


def _rate_limits(ratio: Floats, ra: Floats, rb: Floats, level: float) -> tuple[Value, Value]:
    def odds(ra: Floats, rb: Floats) -> tuple[Floats, Floats]:
        least, most = share_limits(rb, ra, level)
        return least / (1 - least), most / (1 - most)

    lower, upper = solve_distinct(odds, ra, rb)
    return ratio * lower, ratio * upper


def _plan(
    reporting: ArrayLike, inspected_share: ArrayLike, alpha: ArrayLike, **other: Floats
) -> list[Floats]:
    given = {"reporting": reporting, "inspected_share": inspected_share, "alpha": alpha}
    plan = {name: as_probabilities(name, value) for name, value in given.items()} | other
    size = plan["alpha"]
    refuse((size == 0) | (size >= 0.5), "alpha is {alpha}, but it must lie between 0 and 0.5.", alpha=size)
    shape = same_shape(**plan)
    return [np.broadcast_to(value, shape) for value in plan.values()]


def _two_parts(
    inspected: ArrayLike,
    inspected_tags: ArrayLike,
    uninspected: ArrayLike,
    reported_tags: ArrayLike,
    marked: ArrayLike | None,
) -> tuple[Floats, Floats, Floats, Floats]:
    given = {
        "inspected": inspected,
        "inspected_tags": inspected_tags,
        "uninspected": uninspected,
        "reported_tags": reported_tags,
        **({} if marked is None else {"marked": marked}),
    }
    counts = {name: as_counts(name, count) for name, count in given.items()}
    shape = same_shape(**counts)
    na, ra, nb, rb, *released = (np.broadcast_to(count, shape) for count in counts.values())
    refuse(ra > na, "The inspectors found {ra} tags on only {na} animals.", ra=ra, na=na)
    refuse(rb > nb, "{rb} tags were reported from only {nb} uninspected animals.", rb=rb, nb=nb)
    for n1 in released:
        refuse(ra + rb > n1, "{tags} tags were recovered, but only {n1} animals marked.", tags=ra + rb, n1=n1)
    return na, ra, nb, rb
