"""The tables in the appendix of Nyangoma (1991), as functions. Nothing here reads a printed cell."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.census import MAX_OCCASIONS
from capteach.core.counts import as_counts, as_numbers, as_probabilities, refuse, same_shape
from capteach.core.results import Interval
from capteach.multiple import geometric_mean_captures, mean_captures
from capteach.single import recoveries_needed, shortest_poisson_limits

__all__ = ["a1", "a2", "a3", "a4", "a5", "a_k"]


@np.errstate(all="ignore")
def a1(recaptured: ArrayLike, level: float = 0.95) -> Interval:
    """Return the multipliers of ``n1 n2`` that give the shortest Poisson interval for the population.

    They are the reciprocals of `single.shortest_poisson_limits`. Its rule has no answer for no recaptures:
    there the upper multiplier is infinite, and the lower is that of one recapture. At 95% this is 0.0720,
    where the table has 0.0885.

    References
    ----------
    Chapman (1948); Nyangoma (1991), Table A1.

    Examples
    --------
    >>> lower, upper = a1(20)
    >>> round(lower, 5), round(upper, 4)
    (0.03002, 0.0773)
    """
    low, high = shortest_poisson_limits(recaptured, level)
    return Interval(frozen(np.divide(1, high)), frozen(np.divide(1, low)))


def a2(reporting: ArrayLike, power: ArrayLike, inspected_share: ArrayLike, alpha: ArrayLike = 0.05) -> Value:
    """Return how many tags must be recovered to detect that only a share ``reporting`` are handed in.

    This is `single.recoveries_needed`, with the arguments in the table's order: ``rho`` and ``1 - beta``
    down the side, ``p0`` along the top, and a panel for each ``alpha``.

    References
    ----------
    Paulik (1961); Nyangoma (1991), Table A2.

    Examples
    --------
    >>> a2(reporting=0.5, power=0.8, inspected_share=0.25)
    57.0
    """
    return recoveries_needed(reporting, inspected_share, power=power, alpha=alpha)


def a3(share_new: ArrayLike) -> Value:
    """Return the positive root ``x`` of ``exp(-x) + a x = 1``, where ``a`` is ``share_new``.

    This is `multiple.mean_captures`. It is infinite at ``a = 0``, and 0 at ``a = 1``.

    References
    ----------
    Barton, David and Merrington (1960); Nyangoma (1991), Table A3.

    Examples
    --------
    >>> round(a3(0.5), 7)
    1.5936243
    """
    return mean_captures(share_new)


def a4(chance: ArrayLike, occasions: ArrayLike) -> Value:
    """Return the mean of a geometric count from 1 to ``s``: ``1/P - s Q^s / (1 - Q^s)``, with ``Q = 1 - P``.

    This is `multiple.geometric_mean_captures`, for many ``occasions`` at once. It falls from
    ``(s + 1) / 2`` at a ``chance`` of 0 to 1 at a ``chance`` of 1.

    References
    ----------
    Thomasson and Kapadia (1968); Nyangoma (1991), Table A4.

    Examples
    --------
    >>> a4(chance=0.3, occasions=[2, 11]).round(3)
    array([1.412, 3.111])
    """
    p, s = as_probabilities("chance", chance), _as_length("occasions", occasions)
    means = np.empty(same_shape(chance=p, occasions=s))
    p, s = np.broadcast_arrays(p, s)
    for each in np.unique(s):
        means[s == each] = geometric_mean_captures(p[s == each], each)
    return frozen(means)


@np.errstate(all="ignore")
def a5(x: ArrayLike) -> Value:
    """Return ``1/x - 1/(exp(x) - 1)``, which is 1/2 at ``x = 0``.

    If deaths come at a steady rate ``Z`` and are watched for a time ``T``, then ``x = Z T``, and this is the
    mean time of the deaths seen, as a share of ``T``. A negative ``x`` stands for deaths that grow commoner.

    References
    ----------
    Deemer and Votaw (1955); Nyangoma (1991), Table A5.

    Examples
    --------
    >>> a5([0, 1e-300, 1]).round(4)
    array([0.5  , 0.5  , 0.418])
    """
    x = as_numbers("x", x)
    # Near 0 the two terms are huge and nearly equal, so their difference comes from its series.
    series = 1 / 2 - x / 12 + x**3 / 720 - x**5 / 30_240 + x**7 / 1_209_600
    return frozen(np.where(np.abs(x) < 0.1, series, 1 / x - 1 / np.expm1(x)))


@np.errstate(all="ignore")
def a_k(survival: ArrayLike, oldest: ArrayLike) -> Value:
    """Return ``A_K(S) = sum(k S^k) / sum(S^k)``, the mean of coded ages ``k`` from 0 to ``K``.

    ``S`` is ``survival`` and ``K`` is ``oldest``. It rises from 0 at ``S = 0`` to ``K / 2`` at ``S = 1``.
    `open_population.truncated_catch_curve` finds the ``S`` at which it equals a sample's mean.

    References
    ----------
    Chapman and Robson (1960); the last table of Nyangoma (1991).

    Examples
    --------
    >>> a_k(survival=[0.5, 1], oldest=3).round(4)
    array([0.7333, 1.5   ])
    """
    phi, k = as_probabilities("survival", survival), _as_length("oldest", oldest)
    same_shape(survival=phi, oldest=k)
    # The share aged 1 or more, times their mean age. The shorter a4(1 - S, K + 1) - 1 loses a tiny S.
    odds_older = np.where(phi < 1, -phi * np.expm1(k * np.log(phi)) / (1 - phi), k)
    return frozen(odds_older / (1 + odds_older) * a4(1 - phi, k))


def _as_length(name: str, values: ArrayLike) -> Floats:
    counts = as_counts(name, values)
    refuse(
        (counts < 1) | (counts > MAX_OCCASIONS),
        f"{name} is {{count}}, but it must be from 1 to {MAX_OCCASIONS:,}.",
        count=counts,
    )
    return counts
