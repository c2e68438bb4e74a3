"""Estimators for passes of equal effort, in which each animal left has the same chance ``p`` of capture.

With ``k`` passes, ``T`` is the whole catch and ``q = 1 - p``. Each result has the details ``p`` and
``p_se``, and the intervals ``"profile"``, ``"integrated"``, ``"fixed-p"``, ``"log-normal"`` and ``"wald"``.
The default is the profile, which below a catch of 80 is ``"widened"`` to hold the integrated interval too.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.counts import as_count, as_counts, as_number, as_probabilities, refuse, same_shape
from capteach.core.depletion import depletion_variance
from capteach.core.results import Estimate, Limits, log_normal_factor, notes_where
from capteach.core.search import first_true, reached
from capteach.removal.intervals import each_distinct, limits_on_offer
from capteach.removal.passes import Totals, as_catches, totals
from capteach.removal.peaks import most_likely, most_likely_on_average

#: Below this total catch the profile interval can cover well under 95%.
SMALL_CATCH = 30
NOTHING_CAUGHT = (
    "Nothing was caught, so there is no estimate: there may be no animals, or none that this gear can catch."
)


@np.errstate(all="ignore")
def two_catch(catches: ArrayLike) -> Estimate:
    """Estimate the population from the fall between two catches: ``N = c1² / (c1 - c2)``.

    The details add the approximate ``bias`` and ``p_bias``, the ``second_order_variance``, and ``valid``:
    whether ``N p³ > 16 q² (1 + q)``, which is a standard error under a quarter of the estimate. The
    ``"two-se"`` interval is the paper's, whatever the level. Subtracting the bias makes it cover less.

    References
    ----------
    Seber and Le Cren (1967).

    Examples
    --------
    >>> two_catch([79, 28])
    Two catches: 122 (SE 8.8; 95% interval 110 to 147).
    """
    counts = as_catches(catches, most=2)
    c1, c2 = counts[..., 0], counts[..., 1]
    value = np.where(c1 > c2, c1**2 / (c1 - c2), np.inf)
    p = np.where(c1 > c2, 1 - c2 / c1, 0)
    q = 1 - p
    variance = value * q**2 * (1 + q) / p**3
    valid = variance < value**2 / 16
    return _estimate(
        "Two catches",
        value,
        p,
        totals(counts),
        extra_limits=(("two-se", partial(_two_errors, value, variance)),),
        cases=(
            (
                (c1 > c2) & ~valid,
                "The standard error is a quarter of the estimate or more, so neither is reliable. Rely on "
                "the interval.",
            ),
        ),
        bias=q * (1 + q) / p**3,
        p_bias=-q / (value * p),
        second_order_variance=variance + 2 * q**2 * (3 + q) * (1 + 3 * q) / p**6,
        valid=valid,
    )


@np.errstate(all="ignore")
def mle(catches: ArrayLike) -> Estimate:
    """Find the whole number of animals that makes the catches most probable.

    This is the exact maximum of `log_likelihood`, with the variance of `zippin`. Some programs call it
    Burnham's estimate, and others Zippin's. It runs low when catches are small.

    Parameters
    ----------
    catches
        The animals removed on each pass.

    References
    ----------
    Moran (1951), as given by Zhao and Zhang.

    Examples
    --------
    >>> mle([77, 50, 37])
    Removal MLE: 238 (SE 33.8; 95% interval 195 to 370).
    """
    data = totals(as_catches(catches))
    [value] = each_distinct(lambda distinct: (most_likely(distinct),), data)
    return _estimate("Removal MLE", value, data.caught / data.chances(value), data)


@np.errstate(all="ignore")
def zippin(catches: ArrayLike) -> Estimate:
    """Find p from how the catch is shared among the passes, and then ``N = T / (1 - q^k)``.

    This conditional estimate is `two_catch` when there are two passes. It exists only if the catches fall.

    References
    ----------
    Moran (1951) and Zippin (1956), as named by Seber and Le Cren (1967).

    Examples
    --------
    >>> zippin([77, 50, 37])
    Zippin: 243 (SE 36.4; 95% interval 195 to 370).
    """
    data = totals(as_catches(catches))
    [rate] = each_distinct(lambda distinct: (_conditional_rate(distinct),), data)
    return _estimate("Zippin", data.caught / -np.expm1(-data.passes * rate), -np.expm1(-rate), data)


def _conditional_rate(data: Totals) -> Floats:
    """Solve for ``-log q``: the lead of the early passes over the late ones must be as expected."""
    k, lead = data.passes, data.decline / data.caught
    inside = (lead > 0) & (lead < k - 1)

    def steep_enough(rate: Floats) -> Value:
        return reached(k * _langevin(k * rate / 2) - _langevin(rate / 2) - lead, ~inside)

    rate = first_true(steep_enough, np.where(inside, 0, 1.0), np.ones_like(lead))
    return np.where(inside, rate, np.where(lead > 0, np.inf, 0))


def _langevin(x: Floats) -> Floats:
    return np.where(x < 0.02, x / 3 - x**3 / 45 + 2 * x**5 / 945, 1 / np.tanh(x) - 1 / x)


@np.errstate(all="ignore")
def carle_strub(catches: ArrayLike, alpha: float = 1.0, beta: float = 1.0) -> Estimate:
    """Find the most likely whole number after averaging over a Beta(``alpha``, ``beta``) prior for p.

    The answer is always finite, but when the catches do not fall it is the prior that makes it so.

    References
    ----------
    Carle and Strub (1978). A new method for estimating population size from removal data. Biometrics 34.

    Examples
    --------
    >>> carle_strub([38, 26, 12]).value
    91.0
    """
    a, b = as_number("alpha", alpha), as_number("beta", beta)
    refuse(
        not (min(a, b) >= 1e-6 and max(a, b) <= 1e6),
        "alpha is {a} and beta is {b}, but each must be from 0.000001 to 1,000,000.",
        a=a,
        b=b,
    )
    data = totals(as_catches(catches))
    [value] = each_distinct(lambda distinct: (most_likely_on_average(distinct, a, b),), data)
    prior = "Carle and Strub's figure rests on its prior for the capture probability, not on these catches."
    return _estimate(
        "Carle-Strub", value, data.caught / data.chances(value), data, cases=((data.decline <= 0, prior),)
    )


@np.errstate(all="ignore")
def forecast_variance(population: ArrayLike, capture_probability: ArrayLike, passes: int) -> Value:
    """Return the large-sample variance of a removal estimate.

    It is ``N (1 - q^k) q^k / ((1 - q^k)² - (kp)² q^(k - 1))``.

    Examples
    --------
    >>> round(forecast_variance(1000, capture_probability=0.5, passes=2) ** 0.5)
    55
    """
    size, p = (
        as_counts("population", population),
        as_probabilities("capture_probability", capture_probability),
    )
    same_shape(population=size, capture_probability=p)
    return frozen(_variances(size, p, as_count("passes", passes, least=2))[0])


def _variances(size: Floats, p: Floats, k: int) -> tuple[Floats, Floats]:
    of_size, missed = depletion_variance(size, p, k), (1 - p) ** k
    # The two variances share a denominator, which tends to 1 when no animal can be missed.
    inflation = np.where(missed > 1e-200, of_size / (size * missed), 1)
    return of_size, p**2 * (1 - p) * inflation / size


def _two_errors(value: Floats, variance: Floats, level: float) -> tuple[Value, Value]:
    return value - 2 * np.sqrt(variance), value + 2 * np.sqrt(variance)


def _log_normal(value: Floats, variance: Floats, seen: Floats, level: float) -> tuple[Value, Value]:
    left = value - seen
    factor = np.where(left > 0, log_normal_factor(left, variance, level), 1)
    return np.round(seen + left / factor), np.round(seen + left * factor)


def _estimate(
    name: str,
    value: Floats,
    p: Floats,
    data: Totals,
    *,
    extra_limits: tuple[tuple[str, Limits], ...] = (),
    cases: tuple[tuple[Value, str], ...] = (),
    **details: Value,
) -> Estimate:
    empty = data.caught == 0
    value, p = np.where(empty, np.nan, value), np.where(empty, np.nan, p)
    variance, p_variance = _variances(value, p, data.passes)
    variance = np.where(np.isinf(value), np.inf, variance)
    flat = data.decline <= 0
    conditions = (
        (
            flat,
            "The catches do not fall, so there is no depletion to measure. They give a lower limit but no "
            "usable estimate: report the lower limit.",
        ),
        *cases,
        (
            variance == 0,
            "Nothing was caught after the first pass. The formula then gives a standard error of 0, which is "
            "not certainty: animals that avoid the gear may remain.",
        ),
        (
            ~flat & (data.caught < SMALL_CATCH),
            f"With fewer than {SMALL_CATCH} caught the interval can be too short.",
        ),
    )
    notes = notes_where(
        (
            empty,
            NOTHING_CAUGHT,
        ),
        *((~empty & holds, note) for holds, note in conditions),
    )
    limits: tuple[tuple[str, Limits], ...] = (
        *limits_on_offer(data),
        ("log-normal", partial(_log_normal, value, variance, data.caught)),
        *extra_limits,
    )
    return Estimate(
        name, value, variance, data.caught, notes, limits, {"p": p, "p_se": np.sqrt(p_variance), **details}
    )
