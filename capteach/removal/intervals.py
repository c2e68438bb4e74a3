"""Intervals from the likelihood of a removal study. None depends on which estimator was used."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats, Value, frozen, solve_distinct
from capteach.core.counts import as_level, as_numbers, as_probabilities, refuse, same_shape
from capteach.core.profile import log_arrangements, profile_limits
from capteach.core.results import Interval, Limits
from capteach.removal.passes import Totals, as_catches, totals
from capteach.removal.peaks import most_likely, most_likely_on_average

#: With fewer caught than this, the profile interval alone holds the truth as little as 91% of the time.
_WIDENED_BELOW = 80


@np.errstate(all="ignore")
def log_likelihood(
    population: ArrayLike, catches: ArrayLike, capture_probability: ArrayLike | None = None
) -> Value:
    """Return the log-likelihood of a removal study, apart from a term that holds only the catches.

    It is ``log(N!/(N - T)!) + T log p + (kN - X - T) log(1 - p)``. With no ``capture_probability``, each
    N takes the p that suits it best, which gives the profile. An N below the catch has ``-inf``.

    References
    ----------
    Moran (1951), as given by Zhao and Zhang, equation 4.

    Examples
    --------
    >>> 110 + int(log_likelihood(range(110, 150), [79, 28]).argmax())
    120
    """
    data, size = totals(as_catches(catches)), as_numbers("population", population)
    p = None if capture_probability is None else as_probabilities("capture_probability", capture_probability)
    same_shape(population=size, catches=data.caught, **({} if p is None else {"capture_probability": p}))
    return frozen(np.where(size >= data.caught, _height(np.maximum(size, data.caught), data, p), -np.inf))


def _height(size: Floats, data: Totals, p: Floats | None = None) -> Floats:
    chances = data.chances(size)
    p = data.caught / np.maximum(chances, 1) if p is None else p
    return (
        log_arrangements(size, data.caught)
        + special.xlogy(data.caught, p)
        + special.xlog1py(chances - data.caught, -p)
    )


def _whole_limits(
    height: Callable[[Floats], Floats], best: Floats, limit: Value, seen: Floats, level: float
) -> tuple[Floats, Floats]:
    peak = np.where(np.isfinite(best), height(best), limit)
    return profile_limits(height, peak, best, seen, level, whole=True, at_infinity=limit)


def profile(data: Totals, level: float) -> tuple[Floats, Floats]:
    """Keep each N that, with its own best p, comes within ``z²/2`` of the greatest log-likelihood."""
    limit = special.xlogy(data.caught, data.caught / data.passes) - data.caught
    return _whole_limits(partial(_height, data=data), most_likely(data), limit, data.caught, level)


def integrated(data: Totals, level: float) -> tuple[Floats, Floats]:
    """Apply the same rule after averaging over p with weight ``1/p``. It is safer for small catches."""

    def height(size: Floats) -> Floats:
        return log_arrangements(size, data.caught) - log_arrangements(data.chances(size), data.caught)

    best = most_likely_on_average(data, alpha=0, beta=1)
    return _whole_limits(height, best, -data.caught * np.log(data.passes), data.caught, level)


def widened(data: Totals, level: float) -> tuple[Floats, Floats]:
    """Stretch the profile interval to hold the integrated one, if the catch is small."""
    (lower, upper), (least, most) = profile(data, level), integrated(data, level)
    small = data.caught < _WIDENED_BELOW
    return np.where(small, np.fmin(lower, least), lower), np.where(small, np.fmax(upper, most), upper)


def fixed_p(data: Totals, level: float, p: Floats | None = None) -> tuple[Floats, Floats]:
    """Apply the rule with p frozen, by default at its estimate, which makes the interval far too short."""
    p = data.caught / data.chances(most_likely(data)) if p is None else p
    usable = p > 0
    p = np.where(usable, p, 0.5)
    best = np.maximum(np.floor(data.caught / -np.expm1(data.passes * np.log1p(-p))), data.caught)
    lower, upper = _whole_limits(partial(_height, data=data, p=p), best, -np.inf, data.caught, level)
    return np.where(usable, lower, np.nan), np.where(usable, upper, np.nan)


@np.errstate(all="ignore")
def known_p_interval(catches: ArrayLike, capture_probability: ArrayLike, level: float = 0.95) -> Interval:
    """Return the likelihood interval for a population whose capture probability is known.

    Given an estimate in place of the true probability, this is the interval of Zhao and Zhang.

    Examples
    --------
    >>> known_p_interval([500, 250], capture_probability=0.5)
    965 to 1,036
    """
    data, p = (
        totals(as_catches(catches, least=1)),
        as_probabilities("capture_probability", capture_probability),
    )
    same_shape(catches=data.caught, capture_probability=p)
    refuse(p == 0, "capture_probability is 0, so the catches say nothing of the population.")
    refuse(
        (p == 1) & (data.chances(data.caught) > data.caught),
        "With capture_probability 1, only the first pass can catch anything.",
    )
    caught, earlier, p = np.broadcast_arrays(data.caught, data.earlier, p)
    return Interval(*map(frozen, fixed_p(Totals(caught, earlier, data.passes), as_level(level), p)))


def each_distinct(solve: Callable[[Totals], tuple[Floats, ...]], data: Totals) -> tuple[Floats, ...]:
    """Solve each distinct pair of totals once."""
    return solve_distinct(
        lambda caught, earlier: solve(Totals(caught, earlier, data.passes)), data.caught, data.earlier
    )


def limits_on_offer(data: Totals) -> tuple[tuple[str, Limits], ...]:
    """Bind the totals to each likelihood interval, the default first."""
    rules: dict[str, Callable[..., tuple[Floats, Floats]]] = {
        "profile": profile,
        "integrated": integrated,
        "fixed-p": fixed_p,
    }
    if np.any(data.caught < _WIDENED_BELOW):
        rules = {"widened": widened, **rules}
    else:  # the same as the profile, whose name says more
        rules["widened"] = widened
    return tuple((name, partial(_apply, rule, data)) for name, rule in rules.items())


def _apply(rule: Callable[..., tuple[Floats, Floats]], data: Totals, level: float) -> tuple[Floats, Floats]:
    lower, upper = each_distinct(partial(rule, level=level), data)
    return lower, upper
