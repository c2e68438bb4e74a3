"""Capture frequencies when the data must say how much animals differ. See Nyangoma (1991), section 4.1.

Both models are written in terms of a ``rate`` and a ``spread``, so that their limits are ordinary points:
at a spread of zero the animals are alike, and at a rate of zero the unseen ones are without number.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.census import total
from capteach.core.results import Estimate, Limits
from capteach.multiple.alike_frequencies import poisson_rate
from capteach.multiple.hill_climbing import climb, slope_and_bend
from capteach.multiple.zero_class import Frequencies, as_frequencies, frequency_estimate, likelihood_interval

#: Takes the rate, the spread and s. Returns the log chance of no capture, and those of 1, 2, ... s.
Model: TypeAlias = Callable[[Floats, Floats, int], tuple[Floats, Floats]]

#: A search that ends this near a limit of the model has ended on it.
_AT_LIMIT = 1e-4
_TINY = 1e-30
_ALIKE = "The animals show no sign of differing, so this is the {} estimate."
_ENDLESS = (
    "The frequencies are best fitted by endless animals that are almost never caught, so the data give a "
    "lower limit but no upper one."
)


def _negative_binomial(rate: Floats, spread: Floats, s: int) -> tuple[Floats, Floats]:
    # The rate is the mean, k (1 - w) / w, and the spread is (1 - w) / w.
    mean, a, x = rate[..., None], spread[..., None], np.arange(s)
    never = -rate * np.log1p(spread) / spread
    each_over_last = (mean + a * x) / ((1 + a) * (x + 1))
    return never, never[..., None] + np.cumsum(np.log(each_over_last), axis=-1)


def _beta_binomial(rate: Floats, spread: Floats, s: int) -> tuple[Floats, Floats]:
    # The rate is s alpha / beta, and the spread is s / beta.
    odds, a, x = rate[..., None] / s, spread[..., None] / s, np.arange(s)
    never = -total(np.log1p(odds / (1 + a * x)))
    each_over_last = (s - x) / (x + 1) * (odds + a * x) / (1 + a * (s - 1 - x))
    return never, never[..., None] + np.cumsum(np.log(each_over_last), axis=-1)


def _given_seen(model: Model, rate: Floats, spread: Floats, s: int) -> tuple[Floats, Floats]:
    never, log_chances = model(rate + _TINY, spread + _TINY, s)
    chance_seen = -np.expm1(never)
    return chance_seen, log_chances - np.log(chance_seen)[..., None]


class _Fit(NamedTuple):
    value: Floats
    variance: Floats
    chances: Floats
    rate: Floats
    spread: Floats


def _maximise(model: Model, data: Frequencies) -> _Fit:
    s, shape = data.occasions, data.seen.shape
    f, r, repeats = data.counts.reshape(-1, s), data.seen.ravel(), 1 / data.share_new.ravel() - 1

    def parameter(u: Floats) -> Floats:
        return repeats * np.sinh(u) ** 2  # never negative, and level at zero so that a search can rest there

    def log_likelihood(u: Floats, v: Floats) -> Floats:
        return total(f, _given_seen(model, parameter(u), parameter(v), s)[1])

    def size(u: Floats, v: Floats) -> Floats:
        return r / _given_seen(model, parameter(u), parameter(v), s)[0]

    point, _ = climb(log_likelihood, np.full((len(f), 2), [0.9, 0.6]))
    point = np.where(np.abs(point) < _AT_LIMIT, 0, point)
    rate, spread = parameter(point.T)
    value = np.where(rate > 0, size(*point.T), np.inf)

    # The delta method for the two parameters, added to the luck in how many animals were seen.
    (du, dv), bend = slope_and_bend(size, point)[0].T, slope_and_bend(log_likelihood, point)[1]
    uu, uv, vv = -bend[:, 0, 0], -bend[:, 0, 1], -bend[:, 1, 1]
    from_fit = np.where(
        spread > 0, (du**2 * vv - 2 * du * dv * uv + dv**2 * uu) / (uu * vv - uv**2), du**2 / uu
    )
    variance = value * (value - r) / r + from_fit
    chances = np.exp(_given_seen(model, rate, spread, s)[1]).reshape(*shape, s)
    return _Fit(
        value.reshape(shape), variance.reshape(shape), chances, rate.reshape(shape), spread.reshape(shape)
    )


def _best_mixture(model: Model, size: Floats, seen: Floats, *classes: Floats) -> Floats:
    f, s = np.stack(classes, axis=-1), len(classes)
    mean = total(f, np.arange(1.0, s + 1)) / size

    def log_likelihood(u: Floats, v: Floats) -> Floats:
        never, log_chances = model(mean * np.exp(u), np.sinh(v) ** 2 + _TINY, s)
        return (size - seen) * never + total(f, log_chances)

    return climb(log_likelihood, np.full((len(f), 2), [0.0, 0.8]))[1]


def _interval(model: Model, data: Frequencies) -> Callable[[Floats], Limits]:
    return likelihood_interval(partial(_best_mixture, model), data.seen, *np.moveaxis(data.counts, -1, 0))


@np.errstate(all="ignore")
def truncated_negative_binomial(
    frequencies: ArrayLike, occasions: int | None = None, *, pool_from: int | None = None
) -> Estimate:
    """Estimate the population if the animals' rates of capture follow a gamma distribution.

    An animal is caught ``x`` times with chance ``k (k + 1) ... (k + x - 1) w^k (1 - w)^x / x!``, and
    ``N = r / (1 - w^k)`` at the most likely ``k`` and ``w``. With ``k = 1`` it is `unlimited_geometric`.
    The arguments and details are those of `truncated_poisson`, with ``shape`` for ``k`` and ``chance`` for
    ``w``. The estimate is very skewed, so rely on the interval and not on the standard error.

    References
    ----------
    Eberhardt (1969), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> squirrels = truncated_negative_binomial([23, 14, 9, 6, 8, 7, 3, 0, 2])
    >>> round(squirrels.shape, 2), round(squirrels.value, 1)
    (1.83, 91.4)
    """
    data = as_frequencies(frequencies, occasions)
    fit = _maximise(_negative_binomial, data)
    return frequency_estimate(
        "Negative binomial",
        data,
        fit.value,
        fit.variance,
        chances=fit.chances,
        fitted=2,
        pool_from=pool_from,
        interval=_interval(_negative_binomial, data),
        cases=((fit.spread == 0, _ALIKE.format("truncated Poisson")), (fit.rate == 0, _ENDLESS)),
        shape=fit.rate / fit.spread,
        chance=1 / (1 + fit.spread),
    )


def _brass(r: Floats, n: Floats, squares: Floats, once: Floats) -> tuple[Floats, Floats, Floats]:
    mean, variance, share_once = n / r, (squares - n**2 / r) / (r - 1), once / r
    w = mean * (1 - share_once) / variance
    k = (w * mean - share_once) / (1 - w)
    return r / (1 - w**k), k, w


@np.errstate(all="ignore")
def brass_negative_binomial(
    frequencies: ArrayLike, occasions: int | None = None, *, pool_from: int | None = None
) -> Estimate:
    """Fit `truncated_negative_binomial` with no search, from the mean, the variance and ``f_1``.

    ``w = mean (1 - f_1/r) / variance`` and ``k = (w mean - f_1/r) / (1 - w)``. If ``w`` is not below 1 the
    Poisson model is used, with a note. The variance is by the delta method, and the interval is the
    model's likelihood interval.

    References
    ----------
    Brass's method, as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> round(brass_negative_binomial([23, 14, 9, 6, 8, 7, 3, 0, 2]).value, 1)
    90.6
    """
    data = as_frequencies(frequencies, occasions)
    f, x = data.counts, data.times
    terms = [x**0, x, x**2, 1.0 * (x == 1)]
    sums = [np.asarray(total(f, term)) for term in terms]
    value, k, w = _brass(*sums)
    # A tiny imaginary step gives the effect of one more animal in each class, free of rounding error.
    stepped = (each[..., None] + 1e-20j * term for each, term in zip(sums, terms, strict=True))
    effect = _brass(*stepped)[0].imag / 1e-20

    alike, rate = ~((w > 0) & (w < 1)), poisson_rate(data)
    endless = ~alike & (k <= 0)
    value = np.where(alike, data.captures / rate, np.where(endless, np.inf, value))
    mean = np.where(alike, rate, np.where(endless, np.nan, k * (1 - w) / w))
    spread = np.where(alike, 0, (1 - w) / w)
    return frequency_estimate(
        "Brass",
        data,
        value,
        np.where(alike, value / (np.expm1(rate) - rate), total(f, effect**2) - value),
        chances=np.exp(_given_seen(_negative_binomial, mean, spread, data.occasions)[1]),
        fitted=2,
        pool_from=pool_from,
        interval=_interval(_negative_binomial, data),
        cases=((alike, _ALIKE.format("truncated Poisson")), (endless, _ENDLESS)),
        shape=np.where(alike, np.inf, k),
        chance=np.where(alike, 1, w),
    )


@np.errstate(all="ignore")
def truncated_beta_binomial(
    frequencies: ArrayLike, occasions: int | None = None, *, pool_from: int | None = None
) -> Estimate:
    """Estimate the population if each animal has its own chance, drawn from a beta distribution.

    In Skellam's model an animal is caught ``x`` times with chance
    ``C(s, x) B(alpha + x, beta + s - x) / B(alpha, beta)``, and ``N = r / (1 - chance of 0)`` at the most
    likely ``alpha`` and ``beta``. The arguments and details are those of `truncated_binomial`, with
    ``alpha``, ``beta``, the mean ``chance``, and ``heterogeneity``, its coefficient of variation. The
    estimate is very skewed, so rely on the interval and not on the standard error.

    References
    ----------
    Skellam's model, as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> round(truncated_beta_binomial([23, 14, 9, 6, 8, 7, 3, 0, 2], occasions=11).value, 1)
    109.3
    """
    data = as_frequencies(frequencies, occasions)
    fit, s = _maximise(_beta_binomial, data), data.occasions
    few = "The model has three unknowns, so it needs at least three occasions."
    always = "Every animal was caught every time, so the model cannot tell how many others never are."
    return frequency_estimate(
        "Beta-binomial",
        data,
        fit.value,
        fit.variance,
        chances=fit.chances,
        fitted=2,
        pool_from=pool_from,
        interval=_interval(_beta_binomial, data),
        unsuitable=((s < 3, few), ((s >= 3) & (data.captures == s * data.seen), always)),
        cases=((fit.spread == 0, _ALIKE.format("truncated binomial")), (fit.rate == 0, _ENDLESS)),
        alpha=fit.rate / fit.spread,
        beta=s / fit.spread,
        chance=fit.rate / (s + fit.rate),
        heterogeneity=np.sqrt(s * fit.spread / (fit.rate * (s + fit.rate + fit.spread))),
    )
