"""One marking followed by ``s`` second samples, with no further marking.

Sample ``i`` holds ``n_i`` animals, of which ``m_i`` are marked. Samples lie along the last axis.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.counts import as_counts, as_level, as_numbers, refuse, same_shape
from capteach.core.results import Estimate, Limits, notes_where, t_limits
from capteach.single.series import (
    NO_SAMPLE,
    NO_SCATTER,
    NO_VARIANCE,
    from_marked_share,
    marks_and_catches,
    scatter,
    surplus_marks,
    t_or_anything,
)

_LEFT_OUT = "A sample in which nothing was caught has been left out."


@np.errstate(all="ignore")
def mean_of_repeats(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Average the Petersen estimates of several second samples, and take the error from their scatter.

    ``N = mean(n1 n_i / m_i)``, with the ``"t"`` interval ``N ± t sd / sqrt(s)`` on ``s - 1`` degrees of
    freedom. The mean keeps the upward bias of a single sample: `bailey` on the totals has almost none.

    With many samples that interval closes in on the biased mean. The marked shares ``m_i / n_i`` have no
    bias, so the default, ``"widened-t"``, starts at the size given by their upper t limit if that is lower.

    Parameters
    ----------
    marked
        Animals marked and released.
    caught, recaptured
        The size of each sample, and the marks in it. One animal may be counted many times, so
        ``recaptured`` may exceed ``marked``, and ``seen`` counts the marked animals only.

    Returns
    -------
    Estimate
        With the details ``each``, the separate estimates, and ``sd``, their standard deviation.

    References
    ----------
    Pollock, Estimating the size of wildlife populations using capture techniques, after Conner (1982).

    Examples
    --------
    >>> mean_of_repeats(marked=48, caught=[71, 22, 74, 28, 35], recaptured=[31, 11, 35, 9, 19])
    Mean of repeats: 109 (SE 10.7; 95% interval 79 to 139).
    """
    n1, n, m = marks_and_catches(marked, caught, recaptured, replacement=True)
    each, s = n1[..., None] * n / m, np.count_nonzero(n, axis=-1)
    empty = n1 * s == 0
    value = np.where(empty, np.nan, np.nansum(each, axis=-1) / s)
    sd = np.where(np.isinf(value), np.inf, np.sqrt(scatter(each)))
    variance = sd**2 / s
    notes = notes_where(
        (empty, NO_SAMPLE),
        (~empty & (s < n.shape[-1]), _LEFT_OUT),
        (
            np.isinf(value),
            "A sample held no marks, so its estimate is infinite, and so is the mean. Give the totals to "
            "single.bailey.",
        ),
        (~empty & np.isnan(variance), NO_VARIANCE),
        (variance == 0, NO_SCATTER),
    )
    plain = partial(t_or_anything, value, variance, s - 1)
    limits = (("widened-t", partial(_widened, plain, n1, m / n, s)), ("t", plain))
    return Estimate("Mean of repeats", value, variance, n1, notes, limits, {"each": each, "sd": sd})


def _widened(plain: Limits, n1: Floats, shares: Floats, s: Value, level: float) -> tuple[Value, Value]:
    lower, upper = plain(level)
    _, most = t_limits(np.nansum(shares, axis=-1) / s, scatter(shares) / s, s - 1, level)
    return np.fmin(lower, n1 / most), upper


def projected_width(sd: ArrayLike, samples: ArrayLike, level: float = 0.95) -> Value:
    """Forecast the width of the t interval of `mean_of_repeats`: ``2 t sd / sqrt(samples)``.

    Parameters
    ----------
    sd
        The standard deviation of the estimates from single samples, which is assumed to stay the same.
    samples
        How many samples the study would take.

    References
    ----------
    Pollock, Estimating the size of wildlife populations using capture techniques.

    Examples
    --------
    >>> projected_width(sd=23.857, samples=[5, 10]).round(1)
    array([59.2, 34.1])
    """
    spread, s = as_numbers("sd", sd), as_counts("samples", samples)
    same_shape(sd=spread, samples=s)
    refuse(spread < 0, "sd is {sd}, but it cannot be negative.", sd=spread)
    refuse(s < 2, "samples is {s}, but it takes at least 2 to measure scatter.", s=s)
    lower, upper = t_limits(0, spread**2 / s, s - 1, as_level(level))
    return frozen(upper - lower)


@np.errstate(all="ignore")
def paloheimo(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the starting population from a series of catches that are not put back.

    ``N = n1 sum(n_i) / sum(m_i)``, the pooled Petersen estimate. Its limits are
    ``n1 sum(n_i) / (sum(m_i) ± h)``, where ``h = t sqrt(v sum(n_i))`` on ``s - 1`` degrees of freedom, and
    ``v = (sum(m_i^2 / n_i) - sum(m_i)^2 / sum(n_i)) / (s - 1)`` measures the scatter between the catches.

    Parameters
    ----------
    marked
        Animals marked before the first catch.
    caught, recaptured
        The size of each catch, and the marked animals in it.

    References
    ----------
    Paloheimo (1963); Nyangoma (1991), section 3.6, whose interval has a factor ``sum(n_i)`` too many.

    Examples
    --------
    >>> paloheimo(marked=500, caught=[200, 300, 250, 250], recaptured=[22, 27, 30, 21])
    Paloheimo: 5,000 (SE 422; 95% interval 3,941 to 6,838).
    """
    n1, n, m = marks_and_catches(marked, caught, recaptured)
    share, variance, df = _weighted_share(n, m)
    return from_marked_share(
        "Paloheimo",
        n1,
        n,
        m,
        share,
        variance,
        df,
        ((df >= 0) & (n == 0).any(axis=-1), _LEFT_OUT),
        default="share-t",
    )


@np.errstate(all="ignore")
def paloheimo_exploitation(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the share of the starting population that a series of catches took.

    ``sum(m_i) / n1``, with the limits ``(sum(m_i) ± h) / n1``. The counts and ``h`` are those of `paloheimo`.

    References
    ----------
    Paloheimo (1963); Nyangoma (1991), section 3.6.

    Examples
    --------
    >>> paloheimo_exploitation(marked=500, caught=[200, 300, 250, 250], recaptured=[22, 27, 30, 21])
    Exploitation rate: 0.2 (SE 0.0169; 95% interval 0.146 to 0.254).
    """
    n1, n, m = marks_and_catches(marked, caught, recaptured)
    share, share_variance, df = _weighted_share(n, m)
    factor = n.sum(axis=-1) / n1
    value, variance = factor * share, factor**2 * share_variance
    notes = notes_where(
        (np.isnan(value), NO_SAMPLE),
        (np.isfinite(value) & (n == 0).any(axis=-1), _LEFT_OUT),
        (np.isfinite(value) & np.isnan(variance), NO_VARIANCE),
        (variance == 0, NO_SCATTER),
    )
    return Estimate(
        "Exploitation rate",
        value,
        variance,
        notes=notes,
        limits=(("t", partial(t_limits, value, variance, df)),),
    )


def _weighted_share(n: Floats, m: Floats) -> tuple[Floats, Floats, Value]:
    total, df = n.sum(axis=-1), np.count_nonzero(n, axis=-1) - 1
    v = np.sum(surplus_marks(n, m) ** 2 / n, axis=-1, where=n > 0) / df
    return m.sum(axis=-1) / total, v / total, df
