"""A second sample taken in ``k`` sub-areas, chosen at random from the ``R`` that hold the population.

Sub-area ``i`` gives ``n_i`` animals, of which ``m_i`` are marked. Sub-areas lie along the last axis.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.counts import (
    as_choice,
    as_count,
    as_counts,
    as_probabilities,
    as_probability,
    refuse,
    same_shape,
)
from capteach.core.results import Estimate, notes_where
from capteach.single.estimators import FEW_RECAPTURES, chapman
from capteach.single.series import (
    NO_SCATTER,
    NO_VARIANCE,
    catches,
    from_marked_share,
    log_t_or_anything,
    marks_and_catches,
    scatter,
    surplus_marks,
    t_or_anything,
)

#: Marks are very patchy if the sub-areas scatter with this many times the binomial variance.
_VERY_PATCHY = 3
_PATCHY = (
    "The marks are very patchy. A few unusual sub-areas may have been missed, so the interval may be "
    "too narrow."
)


@np.errstate(all="ignore")
def pooled_areas(
    marked: ArrayLike,
    caught: ArrayLike,
    recaptured: ArrayLike,
    *,
    areas: int | None = None,
    fraction_caught: float = 0.0,
    variance: str = "two-stage",
) -> Estimate:
    """Estimate the population from the pooled catch of several sub-areas, allowing for patchy marks.

    ``N = n1 / p``, where ``p = sum(m_i) / n2`` and ``n2 = sum(n_i)``. Its variance is ``N^2 V / p^2``.
    Unless the marked share is the same everywhere, each sub-area must get the same effort.

    Parameters
    ----------
    marked
        Animals marked in the whole area.
    caught, recaptured
        Animals caught in each sub-area searched, and the marked ones among them.
    areas
        How many sub-areas there are in all, so that ``f1 = k / areas``. Left out, ``f1`` is 0.
    fraction_caught
        The share ``f2`` of a searched sub-area's animals that is caught. Leaving it at 0 is cautious.
    variance
        Which estimate ``V`` of the variance of ``p`` to use.

        - ``"binomial"``, for the same marked share everywhere: ``V1 = p (1 - p) / (n2 - 1)``.
        - ``"between-areas"``, for small ``f1``: ``V3 = k sum((m_i - n_i p)^2) / ((k - 1) n2^2)``.
        - ``"two-stage"``, for any ``f1``:
          ``V2 = (1 - f1) V3 + f1 (1 - f2) sum(m_i (n_i - m_i) / (n_i - 1)) / n2^2``.

    Returns
    -------
    Estimate
        With the details ``share`` and ``share_variance``. The default interval, ``"log-t"``, puts
        t limits on ``log N``. ``"share-t"`` divides the marks by t limits for ``p``, and covers less
        often when the marks are very patchy.

    References
    ----------
    Nyangoma (1991), section 3.3, equations 3.64 to 3.66, after Cochran (1977).

    Examples
    --------
    >>> meadow = pooled_areas(marked=500, caught=[40, 50, 30, 40], recaptured=[4, 20, 6, 10])
    >>> meadow.value, round(meadow.se), meadow.interval()
    (2000.0, 561, 819 to 4,885)
    """
    n1, n, m = marks_and_catches(marked, caught, recaptured)
    as_choice("variance", variance, ("two-stage", "between-areas", "binomial"))
    k, n2 = n.shape[-1], n.sum(axis=-1)
    f1, f2 = _fraction_searched(k, areas), as_probability("fraction_caught", fraction_caught)
    share = m.sum(axis=-1) / n2
    if variance == "binomial":
        return from_marked_share("Pooled areas", n1, n, m, share, share * (1 - share) / (n2 - 1), n2 - 1)

    between = k * np.sum(surplus_marks(n, m) ** 2, axis=-1) / ((k - 1) * n2**2)
    # An empty sub-area adds nothing here. One with a single animal gives 0 / 0: its variance is unknown.
    within = (1 - f2) * np.sum(m * (n - m) / (n - 1), axis=-1) / n2**2
    spread = between if variance == "between-areas" else _two_stages(between, within, f1)
    patchy = (f1 < 1) & (between > _VERY_PATCHY * share * (1 - share) / n2)
    return from_marked_share("Pooled areas", n1, n, m, share, spread, k - 1 or n2 - 1, (patchy, _PATCHY))


@np.errstate(all="ignore")
def mean_area_ratio(
    marked: ArrayLike,
    caught: ArrayLike,
    recaptured: ArrayLike,
    *,
    areas: int | None = None,
    fraction_caught: ArrayLike = 0.0,
) -> Estimate:
    """Estimate the population from the plain mean of the sub-areas' marked shares.

    ``N = n1 / mean(p_i)``, where ``p_i = m_i / n_i``. The mean has the variance
    ``(1 - f1) var(p_i) / k + f1 sum((1 - f2_i) p_i (1 - p_i) / (n_i - 1)) / k^2``. The arguments are those of
    `pooled_areas`, but ``fraction_caught`` may have an entry for each sub-area.

    Effort may differ between sub-areas. But a crowded one counts for no more than a sparse one, so the
    estimate is biased if the marked share depends on how crowded a sub-area is.

    References
    ----------
    Nyangoma (1991), section 3.3, after Cochran (1977).

    Examples
    --------
    >>> result = mean_area_ratio(marked=500, caught=[40, 50, 30, 40], recaptured=[4, 20, 6, 10])
    >>> round(result.share, 4), round(result.value)
    (0.2375, 2105)
    """
    n1, n, m = marks_and_catches(marked, caught, recaptured)
    k, f2 = n.shape[-1], as_probabilities("fraction_caught", fraction_caught)
    if same_shape(caught=n, fraction_caught=f2) != n.shape:
        raise ValueError("fraction_caught must be one number, or have an entry for each sub-area searched.")
    shares = m / n
    within = np.sum((1 - f2) * shares * (1 - shares) / (n - 1), axis=-1) / k**2
    variance = _two_stages(scatter(shares) / k, within, _fraction_searched(k, areas))
    gap = (n == 0).any(axis=-1) & n.any(axis=-1)
    note = "A sub-area with no catch has no marked share, so there is no mean. Use single.pooled_areas."
    df = k - 1 or n.sum(axis=-1) - 1
    return from_marked_share("Mean of area ratios", n1, n, m, shares.mean(axis=-1), variance, df, (gap, note))


@np.errstate(all="ignore")
def sum_of_areas(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike, *, areas: int) -> Estimate:
    """Estimate each sub-area by Chapman's formula, and scale their mean up to the whole area.

    ``N = R mean(N_i)``, with the variance ``R (R - k) var(N_i) / k + (R / k) sum(V_i)``, where ``N_i`` and
    ``V_i`` are Chapman's estimate and its variance. The small-sample biases of the ``N_i`` add up.

    Parameters
    ----------
    marked, caught, recaptured
        The three counts for each sub-area searched. Animals must stay in the sub-area where they were marked.
    areas
        How many sub-areas there are in all, ``R``.

    Returns
    -------
    Estimate
        Its detail ``each`` holds the ``N_i``. The default interval, ``"log-t"``, puts t limits on ``log N``,
        and ``"t"`` puts them on ``N``.

    References
    ----------
    Nyangoma (1991), section 3.3, after Cochran (1977).

    Examples
    --------
    >>> sum_of_areas(marked=[39, 59], caught=[49, 39], recaptured=[9, 19], areas=10).value
    1590.0
    """
    n1, (n, m) = as_counts("marked", marked), catches(caught, recaptured)
    k, total = n.shape[-1], as_count("areas", areas)
    if n1.shape[-1:] != (k,):
        raise ValueError(
            f"marked must have a count for each of the {k} sub-areas. If only the total is known, use "
            f"single.pooled_areas."
        )
    f1 = _fraction_searched(k, total)
    each = chapman(n1, n, m)
    # Where nothing was marked or nothing caught, Chapman's formula reduces to the animals seen.
    sizes: Floats = np.asarray(np.where(np.isnan(each.value), each.seen, each.value), dtype=float)
    variances = np.nan_to_num(each.variance)
    blank = np.isnan(each.value).all(axis=-1)
    value = np.where(blank, np.nan, total * sizes.mean(axis=-1))
    variance = total**2 * _two_stages(scatter(sizes) / k, variances.sum(axis=-1) / k**2, f1)
    variance = np.where(blank, np.nan, variance)
    few = np.broadcast_to(m < FEW_RECAPTURES, sizes.shape).any(axis=-1)
    notes = notes_where(
        (blank, "No sub-area had both marks and a catch, so the data give no estimate."),
        (
            ~blank & few,
            f"A sub-area has fewer than {FEW_RECAPTURES} recaptures, so the total may be too low.",
        ),
        (~blank & np.isnan(variance), NO_VARIANCE),
        (variance == 0, NO_SCATTER),
    )
    df = k - 1 or np.inf
    limits = (
        ("log-t", partial(log_t_or_anything, value, variance / value**2, df)),
        ("t", partial(t_or_anything, value, variance, df)),
    )
    return Estimate("Sum of areas", value, variance, each.seen.sum(axis=-1), notes, limits, {"each": sizes})


def _fraction_searched(searched: int, areas: int | None) -> float:
    if areas is None:
        return 0.0
    total = as_count("areas", areas)
    refuse(
        total < searched,
        "areas is {total}, but {searched} sub-areas were searched.",
        total=total,
        searched=searched,
    )
    return searched / total


def _two_stages(between: Floats, within: Floats, f1: float) -> Floats:
    # A stage with no weight may be unknown without spoiling the other.
    if f1 in (0, 1):
        return within if f1 else between
    return (1 - f1) * between + f1 * within
