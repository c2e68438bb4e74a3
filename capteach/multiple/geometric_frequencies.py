"""Capture frequencies in which each is a fixed share of the last. See Nyangoma (1991), section 4.1."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats, Value, frozen, solve_distinct
from capteach.core.census import MAX_OCCASIONS, total
from capteach.core.counts import as_count, as_probabilities, refuse
from capteach.core.regression import fit_line
from capteach.core.results import Estimate, notes_where
from capteach.core.search import bisect, reached
from capteach.multiple.alike_frequencies import ONE_OCCASION
from capteach.multiple.zero_class import (
    as_frequencies,
    frequency_estimate,
    frequency_fit_test,
    likelihood_interval,
    path_interval,
)

_NO_DECLINE = "The frequencies do not decline, so the geometric model does not suit them."


def geometric_mean_captures(chance: ArrayLike, occasions: int) -> Value:
    """Return the mean captures of an animal seen, ``1/P - s Q^s / (1 - Q^s)``, with ``Q = 1 - P``.

    ``chance`` is the ``P`` of `truncated_geometric`. This is Table A4 of Nyangoma (1991).

    Examples
    --------
    >>> round(geometric_mean_captures(0.3, occasions=11), 3)
    3.111
    """
    s = as_count("occasions", occasions, least=1)
    refuse(s > MAX_OCCASIONS, f"There are {s:,} occasions, but capteach handles up to {MAX_OCCASIONS:,}.")
    return frozen(1 + _mean_from_zero(1 - as_probabilities("chance", chance), s - 1))


def _mean_from_zero(ratio: Floats, most: int) -> Floats:
    # The sums, unlike the closed form, keep their digits when the ratio is near 1.
    x = np.arange(most + 1.0)
    weights = ratio[..., None] ** x
    return total(weights, x) / total(weights)


def _ratio(most: int, events: Floats, animals: Floats) -> tuple[Floats]:
    mean = events / animals
    # The limit can only lower the mean, so the unlimited model's ratio lies below the root.
    low, high = mean / (1 + mean), np.where(mean > 0, np.minimum(2 * mean, 1), 0)
    return (bisect(lambda ratio: reached(_mean_from_zero(ratio, most) - mean), low, high),)


@np.errstate(all="ignore")
def truncated_geometric(
    frequencies: ArrayLike, occasions: int | None = None, *, pool_from: int | None = None
) -> Estimate:
    """Estimate the population if each frequency, from zero captures to ``s``, is ``Q`` times the last.

    ``P = 1 - Q`` solves ``n / r = 1/P - s Q^s / (1 - Q^s)``, and ``N = r (1 - Q^(s+1)) / (Q (1 - Q^s))``.
    The arguments and details are those of `truncated_binomial`, with ``ratio`` for ``Q``, ``chance`` for
    ``P``, and ``chance_variance``.

    References
    ----------
    Eberhardt, Peterle and Schofield (1963), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> squirrels = truncated_geometric([23, 14, 9, 6, 8, 7, 3, 0, 2], occasions=11)
    >>> round(squirrels.chance, 4), round(squirrels.value, 1)
    (0.3019, 103.7)
    """
    data = as_frequencies(frequencies, occasions)
    r, n, s, x = data.seen, data.captures, data.occasions, data.times
    [ratio] = solve_distinct(partial(_ratio, s - 1), n - r, r)
    weights = ratio[..., None] ** x
    odds_seen = total(weights)
    value = r + r / odds_seen
    chances = weights / odds_seen[..., None]
    information = r * total(chances, (x - (n / r)[..., None]) ** 2)  # about log Q
    return frequency_estimate(
        "Truncated geometric",
        data,
        value,
        value / odds_seen + (n / odds_seen) ** 2 / information,
        chances=chances,
        fitted=1,
        pool_from=pool_from,
        interval=path_interval(partial(_limited_path, s), r, n),
        unsuitable=((s == 1, ONE_OCCASION), ((s > 1) & (2 * n >= (s + 1) * r), _NO_DECLINE)),
        ratio=ratio,
        chance=1 - ratio,
        chance_variance=ratio**2 / information,
    )


def _limited_path(s: int, place: Floats, r: Floats, n: Floats) -> tuple[Floats, Floats]:
    # The best ratio for a given N needs a search, but the N that a given ratio suits is n over its mean.
    # Up to N = 2n/s the best ratio is 1, and from there it is made to fall as `place` rises.
    x = np.arange(1.0, s + 1)
    ratio = n / (n + np.maximum(place - 2 * n / s, 0))
    weights = ratio[..., None] ** x
    odds_seen = total(weights)
    size = np.clip(n * (1 + odds_seen) / total(weights, x), r, place)
    return size, special.xlogy(n, ratio) - size * np.log1p(odds_seen)


@np.errstate(all="ignore")
def unlimited_geometric(
    frequencies: ArrayLike,
    occasions: int | None = None,
    *,
    unbiased: bool = True,
    pool_from: int | None = None,
) -> Estimate:
    """Fit the geometric model with no limit on an animal's captures: ``N = r (n - 1) / (n - r)``.

    ``P = (r - 1) / (n - 1)`` is ``unbiased``. Otherwise ``P = r / n``, the maximum likelihood estimate.
    Either way ``N = r / Q``, with variance ``N P / Q^2``. It needs no search, but is too high if the
    occasions were few enough to hold the boldest animals back. See `truncated_geometric` for the rest.

    References
    ----------
    Edwards and Eberhardt (1967) and Chapman and Robson (1960), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> round(unlimited_geometric([23, 14, 9, 6, 8, 7, 3, 0, 2]).value, 1)
    105.9
    """
    data = as_frequencies(frequencies, occasions)
    r, n = data.seen, data.captures
    chance = np.asarray((r - 1) / (n - 1) if unbiased else r / n)
    ratio = np.asarray(1 - chance)
    value = r / ratio
    return frequency_estimate(
        "Unlimited geometric",
        data,
        value,
        value * chance / ratio**2,
        chances=chance[..., None] * ratio[..., None] ** (data.times - 1),
        fitted=1,
        pool_from=pool_from,
        interval=likelihood_interval(_best_unlimited, r, n),
        unsuitable=(((r == 1) & bool(unbiased), "The unbiased formula needs at least two animals."),),
        ratio=ratio,
        chance=chance,
    )


def _best_unlimited(size: Floats, _: Floats, n: Floats) -> Floats:
    return special.xlogy(n, n / (size + n)) - size * np.log1p(n / size)


@np.errstate(all="ignore")
def edwards_eberhardt(
    frequencies: ArrayLike, occasions: int | None = None, *, pool_from: int | None = None
) -> Estimate:
    """Fit the line ``log f_x = a + b x``, and read the unseen animals off it: ``N = r + exp(a)``.

    An empty class has no logarithm and is left out, which flattens the line and lowers the estimate.
    The line's own ``"t"`` interval, ``r + exp(a ± t se)``, then misses too often, so the default is the
    ``"profile"`` interval of `truncated_geometric`, stretched if need be to hold this estimate.

    The details are those of `truncated_geometric`, with ``Q = exp(b)``; the fitted
    ``line``; and ``from_chance``, the other reading ``exp(a) / P``. The ``expected`` frequencies lie on
    the line. The test scales them to add up to ``r``, and rejects too readily, since the line is not the
    best fit to the counts.

    References
    ----------
    Edwards and Eberhardt (1967), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> edwards_eberhardt([23, 14, 9, 6, 8, 7, 3, 0, 2]).interval(method="t")
    87.7 to 113
    """
    data = as_frequencies(frequencies, occasions)
    f, r = data.counts, data.seen
    line = fit_line(data.times, np.log(f), f > 0)
    unseen, ratio = np.exp(line.intercept.value), np.exp(line.slope.value)
    declines = ratio < 1 - 1e-12
    expected = np.exp(line.at(data.times))
    scaled = expected * (r / total(expected))[..., None]
    once = (r > 0) & (data.captures == r)
    value = np.where(once, np.inf, r + unseen)
    notes = notes_where(
        (once, "No animal was caught twice, so the data put no bound on the population."),
        (np.isfinite(ratio) & ~declines, _NO_DECLINE),
    )
    details = {
        "unseen": value - r,
        "observed": f,
        "expected": expected,
        "fit": frequency_fit_test("Edwards-Eberhardt", data, scaled, 1, pool_from),
        "ratio": ratio,
        "chance": 1 - ratio,
        "from_chance": np.where(declines, unseen / (1 - ratio), np.nan),
        "line": line,
    }
    variance = np.where(once, np.inf, unseen**2 * line.intercept.variance)
    profile = path_interval(partial(_limited_path, data.occasions), r, data.captures)(value)
    limits = (("profile", profile), ("t", partial(_line_limits, line.intercept, r, once)))
    return Estimate("Edwards-Eberhardt", value, variance, r, (*notes, *line.notes), limits, details)


def _line_limits(intercept: Estimate, seen: Floats, once: Value, level: float) -> tuple[Value, Value]:
    lower, upper = seen + np.exp(intercept.interval(level))
    return np.where(once, seen, lower), np.where(once, np.inf, upper)
