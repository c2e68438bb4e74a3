"""Yearly survival from the ages in one sample. See Nyangoma (1991), chapter 2.

``catches`` counts the animals of each age on its last axis, starting at the youngest age that is fully
catchable, which is coded 0. There are ``n`` animals, and their coded ages add up to ``T``. Recruitment,
survival and catchability must all be steady. Each estimate has the detail ``mortality_rate``, an `Estimate`
of ``Z = -log(phi)``.

An age is a wait for death, so the likelihood is that of `multiple.waiting_time`, with ``p = 1 - phi``.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.binomial import share_limits
from capteach.core.counts import as_counts
from capteach.core.pooling import LEAST_EXPECTED
from capteach.core.results import Estimate, Limits, notes_where
from capteach.core.significance import Significance
from capteach.multiple import first_capture_time, waiting_time, waiting_time_fit
from capteach.removal import mortality_rate


@np.errstate(all="ignore")
def heincke(catches: ArrayLike) -> Estimate:
    """Estimate survival by the share of the sample that is past the youngest age: ``phi = 1 - c0 / n``.

    The variance is ``phi (1 - phi) / n``, and the default interval is Clopper and Pearson's. It is less
    precise than `chapman_robson`, but the older animals need not be aged, and may be given as one count.
    It is too low if the oldest are missing from the sample.

    References
    ----------
    Heincke (1913), as given in Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> heincke([118, 73, 36, 14, 1, 1])
    Heincke: 0.514 (SE 0.0321; 95% interval 0.45 to 0.579).
    """
    counts, n, _ = _ages(catches)
    older = n - counts[..., 0]
    phi = older / n
    limits = ("clopper-pearson", partial(_share_limits, older, n))
    all_older = (
        phi == 1,
        "No animal was of the youngest age, and a standard error of 0 is not certainty. Check that the "
        "counts start at an age that the gear catches.",
    )
    return _survival("Heincke", phi, phi * (1 - phi) / n, n, limits, all_older)


@np.errstate(all="ignore")
def chapman_robson(catches: ArrayLike) -> Estimate:
    """Estimate survival from the total of the coded ages: ``phi = T / (n + T - 1)``.

    No unbiased estimate is more precise. Its variance is estimated by ``phi [phi - (T - 1) / (n + T - 2)]``,
    which is about ``phi (1 - phi)² / n``. The default is the likelihood interval. If animals above some
    age could not enter the sample the estimate is too low: use `truncated_catch_curve`.

    References
    ----------
    Chapman and Robson (1960); Robson and Chapman (1961).

    Examples
    --------
    >>> rock_bass = chapman_robson([118, 73, 36, 14, 1, 1])
    >>> rock_bass
    Chapman-Robson: 0.447 (SE 0.0238; 95% interval 0.4 to 0.493).
    >>> round(rock_bass.mortality_rate.value, 3), round(rock_bass.mortality_rate.se, 4)
    (0.804, 0.0532)
    """
    counts, n, total = _ages(catches)
    phi = np.where(n > 1, total / (n + total - 1), np.nan)
    # The bracket is put over one denominator, since its two terms agree to many digits in a large sample.
    variance = phi * (n - 1) / ((n + total - 1) * (n + total - 2))
    limits = ("likelihood", partial(_survival_limits, waiting_time(counts)))
    alone = (n == 1, "The formula needs at least two animals.")
    return _survival("Chapman-Robson", phi, variance, n, limits, alone)


@np.errstate(all="ignore")
def truncated_catch_curve(catches: ArrayLike) -> Estimate:
    """Estimate survival by maximum likelihood when animals older than the last age listed were left out.

    With coded ages 0 to ``K``, the estimate solves
    ``T / n = phi / (1 - phi) - (K + 1) phi^(K+1) / (1 - phi^(K+1))``.

    The variance is ``phi² / (n V)``, where ``V`` is the variance of one animal's coded age. List every age
    that could have been counted, even if its catch was 0. If ``T / n`` is ``K / 2`` or more, the solution
    is 1 or more, and a note says so. The default is the likelihood interval.

    References
    ----------
    Chapman and Robson (1960), as given in Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> round(truncated_catch_curve([125, 75, 45, 27]).value, 3)
    0.6
    """
    counts, n, total = _ages(catches)
    # Catches that rise at the rate phi fall at the rate 1 / phi when read from the oldest age back.
    death, backwards = first_capture_time(counts), first_capture_time(counts[..., ::-1])
    excess = 2 * total - n * (counts.shape[-1] - 1)
    with np.errstate(all="ignore"):
        phi = np.where(excess > 0, 1 / (1 - np.asarray(backwards.value)), 1 - np.asarray(death.value))
        variance = np.where(excess > 0, backwards.variance * phi**4, death.variance)

    def limits(level: float) -> tuple[Value, Value]:
        (lower, upper), (least, most) = _survival_limits(death, level), _survival_limits(backwards, level)
        return np.where(most < 1, 1 / most, lower), np.where(upper == 1, 1 / least, upper)

    rising = (
        (n > 0) & (excess >= 0),
        "The catches do not fall with age, so the survival comes out as 1 or more. Doubt that recruitment "
        "and catchability were steady.",
    )
    return _survival("Truncated catch curve", phi, variance, n, ("likelihood", limits), rising)


def catch_curve_fit(
    catches: ArrayLike, *, truncated: bool = False, least_expected: float = LEAST_EXPECTED
) -> Significance:
    """Test whether each age's catch is a fixed share of the last, by Pearson's chi-square.

    Sparse ages are pooled, and there are ``classes - 2`` degrees of freedom. Unless the ages were
    ``truncated``, an empty class is added for all the animals older than those listed. A steady trend in
    recruitment changes the share but keeps it fixed, so this test cannot find one.

    Returns
    -------
    Significance
        With the details ``observed`` and ``expected`` by age, at the maximum likelihood estimate.

    References
    ----------
    The model is that of Chapman and Robson (1960), and the test that of Nyangoma (1991), section 1.3.

    Examples
    --------
    >>> fit = catch_curve_fit([118, 73, 36, 14, 1, 1])
    >>> round(fit.statistic, 1), fit.df
    (14.4, 3)
    """
    counts, n, _ = _ages(catches)
    room = np.zeros_like(counts)
    room[..., -1] = n
    fit = waiting_time_fit(counts, room if truncated else None, least_expected=least_expected)
    details = {name: value for name, value in fit.details.items() if name != "capture"}
    return replace(
        fit,
        name="Fit of the catch curve",
        finding="the catch does not fall at a steady rate",
        details=details,
    )


def _ages(catches: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """Return the checked catches, the number of animals, and the total of their coded ages."""
    counts = as_counts("A catch", catches, entry="age class")
    if not counts.ndim or counts.shape[-1] < 2:
        raise ValueError("catches must list the numbers caught at two or more ages, youngest first.")
    return counts, counts.sum(axis=-1), counts @ np.arange(counts.shape[-1])


def _share_limits(older: Floats, n: Floats, level: float) -> tuple[Value, Value]:
    lower, upper = share_limits(older, n - older, level)
    return np.where(n > 0, lower, np.nan), np.where(n > 0, upper, np.nan)


def _survival_limits(death: Estimate, level: float) -> tuple[Value, Value]:
    lower, upper = death.interval(level)
    return 1 - np.asarray(upper), 1 - np.asarray(lower)


def _survival(
    name: str, phi: Floats, variance: Floats, n: Floats, limits: tuple[str, Limits], case: tuple[Value, str]
) -> Estimate:
    notes = notes_where(
        (n == 0, "No animal was caught, so the data give no estimate."),
        (
            phi == 0,
            "Every animal was of the youngest age. That does not show that none survives: report the "
            "upper limit.",
        ),
        case,
    )
    survival = Estimate(name, phi, variance, notes=notes, limits=(limits,))
    return replace(survival, details={"mortality_rate": mortality_rate(survival, time=1)})
