"""Capture frequencies when all animals are equally catchable. See Nyangoma (1991), section 4.1."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from capteach.core.arrays import Floats, solve_distinct
from capteach.core.census import total
from capteach.core.results import Estimate, notes_where
from capteach.core.search import bisect, reached
from capteach.core.significance import Significance, chi_square_test
from capteach.multiple.darroch_census import mean_captures
from capteach.multiple.zero_class import Frequencies, as_frequencies, frequency_estimate, likelihood_interval

ONE_OCCASION = "With one occasion nothing can be recaptured, so the data give no estimate."


@np.errstate(all="ignore")
def truncated_binomial(
    frequencies: ArrayLike, occasions: int | None = None, *, pool_from: int | None = None
) -> Estimate:
    """Estimate the population if every animal has the same chance ``p`` on every occasion.

    With ``n`` captures of ``r`` animals and ``q = 1 - p``, ``N = r / (1 - q^s)`` where ``p = n / (s N)``.
    Its variance is ``N / (q^-s + s - 1 - s/q)``.

    Parameters
    ----------
    frequencies
        How many animals were caught once, twice, and so on.
    occasions
        How many times the traps were set, ``s``. By default, the length of the list.
    pool_from
        For the test of fit, make one class of the animals caught at least this often. By default
        neighbouring classes are pooled until each expects five.

    Returns
    -------
    Estimate
        With the ``unseen`` animals, the ``observed`` and ``expected`` frequencies from once up, the
        chi-square test of their ``fit``, and ``chance``, the fitted ``p``. The estimate maximises the
        likelihood given the number seen. The ``"profile"`` interval comes from the full likelihood.

    References
    ----------
    Darroch (1958), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> truncated_binomial([23, 14, 9, 6, 8, 7, 3, 0, 2], occasions=11)
    Truncated binomial: 74 (SE 1.62; 95% interval 72 to 78).
    """
    data = as_frequencies(frequencies, occasions)
    r, n, s = data.seen, data.captures, data.occasions
    [p] = solve_distinct(partial(_binomial_chance, s), r, n)
    chance_seen = -np.expm1(s * np.log1p(-p))
    value = r / chance_seen
    variance = np.where(p < 1, value / (np.expm1(-s * np.log1p(-p)) - s * p / (1 - p)), 0)
    always = (
        "Every animal was caught every time, so the standard error is zero. Do not take that for certainty."
    )
    return frequency_estimate(
        "Truncated binomial",
        data,
        value,
        variance,
        chances=stats.binom.pmf(data.times, s, p[..., None]) / chance_seen[..., None],
        fitted=1,
        pool_from=pool_from,
        interval=likelihood_interval(partial(_best_binomial, s), r, n),
        unsuitable=((s == 1, ONE_OCCASION),),
        cases=((p == 1, always),),
        chance=p,
    )


def _binomial_chance(s: int, r: Floats, n: Floats) -> tuple[Floats]:
    high = np.where(n > r, 1.0, 0.0)
    p = bisect(lambda p: reached(s * p / -np.expm1(s * np.log1p(-p)) - n / r), 0 * high, high)
    return (np.where(n == s * r, 1.0, p),)


def _best_binomial(s: int, size: Floats, _: Floats, n: Floats) -> Floats:
    p = n / (s * size)
    return special.xlogy(n, p) + special.xlog1py(s * size - n, -p)


@np.errstate(all="ignore")
def truncated_poisson(
    frequencies: ArrayLike, occasions: int | None = None, *, pool_from: int | None = None
) -> Estimate:
    """Estimate the population if all animals are caught at one rate, in many small chances.

    The mean captures per animal, the detail ``rate``, solves ``(1 - exp(-rate)) / rate = r / n``. Then
    ``N = n / rate``, with variance ``N / (exp(rate) - 1 - rate)``. The arguments and other details are
    those of `truncated_binomial`, but ``occasions`` does not affect the estimate.

    References
    ----------
    Craig (1953) and David and Johnson (1952), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> round(truncated_poisson([23, 14, 9, 6, 8, 7, 3, 0, 2]).value, 2)
    76.05
    """
    data = as_frequencies(frequencies, occasions)
    rate = poisson_rate(data)
    value = data.captures / rate
    return frequency_estimate(
        "Truncated Poisson",
        data,
        value,
        value / (np.expm1(rate) - rate),
        chances=stats.poisson.pmf(data.times, rate[..., None]) / -np.expm1(-rate[..., None]),
        fitted=1,
        pool_from=pool_from,
        interval=likelihood_interval(_best_poisson, data.seen, data.captures),
        rate=rate,
    )


def poisson_rate(data: Frequencies) -> Floats:
    """Return the mean captures per animal, seen or not, under the Poisson model."""
    return np.asarray(mean_captures(data.share_new))


def _best_poisson(size: Floats, _: Floats, n: Floats) -> Floats:
    return special.xlogy(n, n / size)


@np.errstate(all="ignore")
def truncated_poisson_dispersion_test(
    frequencies: ArrayLike, occasions: int | None = None, *, calibrated: bool = True
) -> Significance:
    """Test whether the animals seen differ in their captures more than the Poisson model allows.

    The textbook's statistic is ``sum(f_x (x - mean)^2) / mean`` on ``r - 1`` degrees of freedom. It forgets
    that counts with their zeros cut off vary less than their mean, and so it hardly ever rejects. The
    ``calibrated`` one divides it by ``1 + rate - mean``, the truncated model's variance over its mean.

    References
    ----------
    Nyangoma (1991), section 4.1, for the textbook's statistic.

    Examples
    --------
    >>> squirrels = [23, 14, 9, 6, 8, 7, 3, 0, 2]
    >>> [round(truncated_poisson_dispersion_test(squirrels, calibrated=c).statistic) for c in (False, True)]
    [105, 126]
    """
    data = as_frequencies(frequencies, occasions)
    mean = 1 / data.share_new
    statistic = total(data.counts, (data.times - mean[..., None]) ** 2) / mean
    if calibrated:
        statistic = statistic / (1 + poisson_rate(data) - mean)
    thin = (data.seen < 2) | (mean == 1)
    return chi_square_test(
        "Dispersion test" if calibrated else "Textbook dispersion test",
        np.where(thin, np.nan, statistic),
        np.where(thin, 0, data.seen - 1),
        "the captures vary more than the Poisson model allows",
        notes_where((thin, "The test needs at least two animals and one recapture.")),
    )
