"""Batches of marked animals are released into a harvest. See Nyangoma (1991), section 4.3.

``R_i`` marked animals are released just before catch ``i``. Everything caught is kept, so no animal is
recaptured twice: this is the multi-sample single recapture census.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.census import Census, before, by_occasion, total
from capteach.core.counts import as_counts, refuse, same_shape
from capteach.core.pooling import LEAST_EXPECTED
from capteach.core.profile import log_arrangements, profile_limits
from capteach.core.results import Estimate, notes_where
from capteach.core.search import first_true, reached
from capteach.core.significance import Significance, chi_square_test
from capteach.multiple.different_animals import Samples, match_seen
from capteach.multiple.known_removals import with_removals_in_lower_limit
from capteach.multiple.reporting import census_estimate


@np.errstate(all="ignore")
def single_recapture_stocked(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate a harvested population at the start, from marked animals that were brought in from outside.

    With ``r`` unmarked animals caught, ``N`` solves ``1 - r/N = prod(1 - n_i/(N - D_i))``, where ``D_i``
    is the earlier catches less the releases so far. The marked animals are no part of ``N``. This is
    `darroch` with removals that may be negative, and it has the same ``bias`` and variance, which serves
    whether the catches were fixed or left to chance. The default interval is the likelihood interval;
    those of `darroch` are available by name.

    Parameters
    ----------
    marked
        Marked animals released just before each catch.
    caught
        Animals in each catch, none of which is put back.
    recaptured
        How many of them were marked.

    References
    ----------
    Nyangoma (1991), section 4.3.

    Examples
    --------
    >>> round(single_recapture_stocked(marked=[100], caught=[200], recaptured=[20]).value)  # 1,000 less 100
    900
    """
    batches, counts = _harvest(marked, caught, recaptured)
    counts = replace(counts, removed=counts.removed - np.cumsum(batches, axis=-1))
    samples = Samples(counts.caught, counts.removed, np.ones(batches.shape[-1]))
    result = match_seen(
        "Stocked marks", samples, seen=counts.seen, recaptures=counts.recaptures, pairs=counts.pairs
    )
    gone = before(counts.caught - counts.recaptured)
    profile = partial(_likelihood_limits, counts, gone, result.value, counts.seen)
    result = replace(result, limits=(("profile", profile), *result.limits), details={"bias": result.bias})
    return with_removals_in_lower_limit(result, counts)


@np.errstate(all="ignore")
def single_recapture_resident(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate a harvested population at the start, from marked animals that were taken from it.

    Catch ``i`` takes ``u_i`` of the ``U_i`` unmarked animals left, and the catches total ``n``. Then ``N``
    solves ``prod(1 - u_i/U_i) = 1 - n/N``, with ``1/variance = sum(u_i/(U_i (U_i - u_i))) - n/(N (N - n))``.
    The default interval is the likelihood interval. The arguments are those of `single_recapture_stocked`;
    ``marked`` counts only animals that had no mark before.

    References
    ----------
    Nyangoma (1991), section 4.3.

    Examples
    --------
    >>> round(single_recapture_resident(marked=[100], caught=[200], recaptured=[20]).value)
    1000
    """
    batches, counts = _harvest(marked, caught, recaptured)
    u, n = counts.caught - counts.recaptured, total(counts.caught)
    gone = np.cumsum(batches, axis=-1) + before(u)  # no longer unmarked and free: U_i = N - gone
    seen, some = counts.seen + total(batches), counts.recaptures > 0

    def past_peak(size: Floats) -> Value:
        unmarked_escape = np.sum(np.log1p(-u / (size[..., None] - gone)), axis=-1, where=u > 0)
        return reached((unmarked_escape - np.log1p(-n / size)) * size, ~some)

    root = first_true(past_peak, seen, 2 * seen)
    inside = root > seen * (1 + 1e-12)
    value = np.where(some, np.where(inside, root, seen), np.inf)
    unmarked = value[..., None] - gone
    information = np.sum(u / (unmarked * (unmarked - u)), axis=-1, where=u > 0) - n / (value * (value - n))
    result = census_estimate(
        "Resident marks",
        value,
        np.where(some, np.where(inside, 1 / information, np.nan), np.inf),
        seen=seen,
        recaptures=counts.recaptures,
        pairs=counts.pairs,
        limits={"profile": partial(_likelihood_limits, counts, gone, value, seen)},
        cases=(
            (
                ~inside,
                "The estimate is the number of different animals handled, where the formula for a standard "
                "error does not apply. Rely on the interval.",
            ),
        ),
    )
    return with_removals_in_lower_limit(result, counts)


@np.errstate(all="ignore")
def mitra_test(marked: ArrayLike, returns: ArrayLike) -> Significance:
    """Test whether each catch takes the same share of every batch of marked animals still at large.

    Catch ``j`` takes a share ``p_j = m_j / M_j`` of the marks, so release ``i`` expects to give it
    ``R_i (1 - p_i) ... (1 - p_(j-1)) p_j``. Pearson's statistic, over these cells and those never caught, has
    ``s (s - 1) / 2`` degrees of freedom, less any lost with cells that expect nothing. The test does not
    look at unmarked animals, and can hardly see a fault that affects all the batches alike.

    Parameters
    ----------
    marked
        Marked animals released just before each catch.
    returns
        A square table with a row for each release and a column for each catch: how many of that release
        were in that catch. Entries for catches before the release are 0.

    Returns
    -------
    Significance
        Its ``observed`` and ``expected`` tables have a last column for the animals never caught.

    References
    ----------
    Mitra (1958), as given by Nyangoma (1991), section 4.3.

    Examples
    --------
    >>> mitra_test(marked=[100, 80], returns=[[20, 12], [0, 20]]).expected
    array([[20., 16., 64.],
           [ 0., 16., 64.]])
    """
    [batches], table = by_occasion(2, marked=marked), as_counts("returns", returns)
    s = batches.shape[-1]
    if table.shape[-2:] != (s, s):
        raise ValueError(f"With {s} releases, returns must have {s} rows of {s}: one count for each catch.")
    same_shape(marked=batches, returns=table[..., 0])
    release, catch = np.arange(1, s + 1)[:, None], np.arange(1, s + 1)
    refuse(
        (catch < release) & (table > 0),
        "Catch {j} cannot hold {count} animals of release {i}, which came after it.",
        i=release,
        j=catch,
        count=table,
    )
    back = total(table)
    refuse(
        back > batches, "Release {i} has {back} returns, but only {r} marked.", i=catch, back=back, r=batches
    )

    m = table.sum(axis=-2)
    p = np.nan_to_num(m / (np.cumsum(batches, axis=-1) - before(m)))
    observed = np.zeros((*p.shape, s + 1))
    observed[..., :s], observed[..., s] = table, batches - back
    expected, free = np.zeros_like(observed), np.zeros_like(p)
    for j in range(s):
        free[..., j] = batches[..., j]
        expected[..., j] = free * p[..., j, None]
        free -= expected[..., j]
    expected[..., s] = free

    used = expected > 0
    cells = np.count_nonzero(used, axis=(-2, -1))
    # Each batch has a fixed total, and each share that is neither 0 nor 1 was fitted.
    df = cells - np.count_nonzero(batches, axis=-1) - np.count_nonzero((p > 0) & (p < 1), axis=-1)
    statistic = np.sum((observed - expected) ** 2 / expected, axis=(-2, -1), where=used)
    sparse = np.count_nonzero(used & (expected < LEAST_EXPECTED), axis=(-2, -1)) > cells / 5
    notes = notes_where(
        (df == 0, "No catch could tell two batches apart, so there is nothing to compare."),
        ((df > 0) & sparse, "Over a fifth of the cells expect under five, so the p-value is a rough guide."),
    )
    return chi_square_test(
        "Mitra's test",
        np.where(df > 0, statistic, np.nan),
        df,
        "the batches differ in their chance of being caught",
        notes,
        observed=observed,
        expected=expected,
    )


def _harvest(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> tuple[Floats, Census]:
    batches, n, m = by_occasion(1, marked=marked, caught=caught, recaptured=recaptured)
    i = np.arange(1, n.shape[-1] + 1)
    refuse(m > n, "Catch {i} has {m} recaptured, but only {n} caught.", i=i, m=m, n=n)
    m = np.broadcast_to(m, np.broadcast(batches, n, m).shape)
    at_large = np.cumsum(batches, axis=-1) - before(m)
    refuse(
        m > at_large,
        "There are more recaptures than marks: catch {i} has {m} recaptured, but only {free} marked animals "
        "were at large.",
        i=i,
        m=m,
        free=at_large,
    )
    return batches, Census(n, m, at_large, before(n))


def _likelihood_limits(
    counts: Census, gone: Floats, value: Value, seen: Floats, level: float
) -> tuple[Value, Value]:
    def log_likelihood(size: Floats) -> Floats:
        # The ways to draw each catch's unmarked animals, out of the ways to draw the whole catch.
        unmarked = log_arrangements(size[..., None] - gone, counts.caught - counts.recaptured)
        return total(unmarked - log_arrangements(size[..., None] - counts.removed, counts.caught))

    # With no recaptures there is no peak, and the one-sided limit takes the place of this search.
    some = counts.recaptures > 0
    best = np.where(some, value, np.inf)
    return profile_limits(log_likelihood, np.where(some, log_likelihood(best), -np.inf), best, seen, level)
