"""What every model of capture frequencies shares: its input, its test of fit and its interval."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value, solve_distinct
from capteach.core.census import MAX_OCCASIONS, total
from capteach.core.counts import as_count, as_counts, refuse
from capteach.core.pooling import pooled_chi_square
from capteach.core.profile import log_arrangements, profile_limits
from capteach.core.results import Estimate, Limits, notes_where, z_value
from capteach.core.significance import Significance
from capteach.multiple.hill_climbing import golden_section

#: Takes N, the number seen and any further counts. Returns the log of the chance of all N animals'
#: captures, under the parameters that suit that N best. Terms that do not depend on N may be left out.
BestFit: TypeAlias = Callable[..., Floats]
#: Takes a stand-in for N, and the counts. Returns N, and what a `BestFit` would. As the stand-in rises from
#: the number seen, so must N.
Path: TypeAlias = Callable[..., tuple[Floats, Floats]]

NOTHING_CAUGHT = "Nothing was caught, so the data give no estimate."
NO_RECAPTURES = "No animal was caught twice, so the data give a lower limit but no upper one."


@dataclass(frozen=True)
class Frequencies:
    """Checked counts of the animals caught once, twice and so on up to ``s`` times, on the last axis."""

    counts: Floats

    @property
    def occasions(self) -> int:
        """The most times that an animal could be caught, ``s``."""
        return self.counts.shape[-1]

    @property
    def times(self) -> Floats:
        """``1, 2, ... s``."""
        return np.arange(1.0, self.occasions + 1)

    @cached_property
    def seen(self) -> Floats:
        """The different animals caught, ``r``."""
        return np.asarray(total(self.counts))

    @cached_property
    def captures(self) -> Floats:
        """All the captures, ``n``."""
        return np.asarray(total(self.counts, self.times))

    @property
    def share_new(self) -> Floats:
        """``r / n``, the share of captures that were an animal's first. It is 1 if there were none."""
        return np.where(self.seen > 0, self.seen / np.maximum(self.captures, 1), 1)


def as_frequencies(frequencies: ArrayLike, occasions: int | None) -> Frequencies:
    """Check capture frequencies, and give them one class for each occasion.

    Examples
    --------
    >>> as_frequencies([5, 2], occasions=4).counts
    array([5., 2., 0., 0.])
    """
    f = as_counts("frequencies", frequencies)
    if not (f.ndim and f.shape[-1]):
        raise ValueError("frequencies must be a list: the animals caught once, twice, and so on.")
    listed = f.shape[-1]
    s = listed if occasions is None else as_count("occasions", occasions, least=1)
    refuse(s > MAX_OCCASIONS, f"There are {s:,} occasions, but capteach handles up to {MAX_OCCASIONS:,}.")
    x = np.arange(1, listed + 1)
    refuse((f > 0) & (x > s), "An animal was caught {x} times, but occasions is only {s}.", x=x, s=s)
    return Frequencies(np.pad(f[..., :s], [(0, 0)] * (f.ndim - 1) + [(0, max(s - listed, 0))]))


def frequency_fit_test(
    name: str, data: Frequencies, expected: Floats, fitted: int, pool_from: int | None
) -> Significance:
    """Test expected frequencies. Any animals that they leave over make a last class, "more than s"."""
    beyond = data.seen - total(expected)
    beyond = np.where(beyond > 1e-9 * data.seen, beyond, 0)
    groups = None
    if pool_from is not None:
        last = min(as_count("pool_from", pool_from, least=2), data.occasions + 1)
        groups = np.minimum(np.arange(data.occasions + 1), last - 1)
    return pooled_chi_square(
        f"{name} fit",
        np.concatenate([data.counts, np.zeros_like(beyond)[..., None]], axis=-1),
        np.concatenate([expected, beyond[..., None]], axis=-1),
        fitted=fitted,
        groups=groups,
    )


def frequency_estimate(
    name: str,
    data: Frequencies,
    value: Value,
    variance: Value,
    *,
    chances: Floats,
    fitted: int,
    pool_from: int | None,
    interval: Callable[[Floats], Limits],
    unsuitable: tuple[tuple[Value, str], ...] = (),
    cases: tuple[tuple[Value, str], ...] = (),
    **parameters: Any,
) -> Estimate:
    """Build the result of a model under which an animal seen is caught 1, 2, ... times with ``chances``.

    ``unsuitable`` are the notes that mean no estimate. ``cases`` are notes on a fit that was made.
    """
    caught = data.seen > 0
    blind = ~caught
    for holds, _ in unsuitable:
        blind = blind | holds
    once = ~blind & (data.captures == data.seen)
    notes = notes_where(
        (~caught, NOTHING_CAUGHT),
        *((caught & holds, note) for holds, note in unsuitable),
        (once, NO_RECAPTURES),
        *((~blind & ~once & holds, note) for holds, note in cases),
    )
    value = np.where(blind, np.nan, np.where(once, np.inf, value))
    expected = np.where((blind | once)[..., None], np.nan, data.seen[..., None] * chances)
    details = {
        "unseen": value - data.seen,
        "observed": data.counts,
        "expected": expected,
        "fit": frequency_fit_test(name, data, expected, fitted, pool_from),
        **{key: np.where(blind, np.nan, each) for key, each in parameters.items()},
    }
    variance = np.where(np.isfinite(value), variance, value)
    return Estimate(name, value, variance, data.seen, notes, (("profile", interval(value)),), details)


def likelihood_interval(best_fit: BestFit, seen: Floats, *counts: Floats) -> Callable[[Floats], Limits]:
    """Return what, given the estimate, makes its profile-likelihood interval."""
    return path_interval(partial(_by_size, best_fit), seen, *counts)


def path_interval(path: Path, seen: Floats, *counts: Floats) -> Callable[[Floats], Limits]:
    """Like `likelihood_interval`, for a model in which N follows easily from the best parameters."""
    return partial(partial, _limits, path, (seen, *counts))


def _by_size(best_fit: BestFit, size: Floats, *counts: Floats) -> tuple[Floats, Floats]:
    return size, best_fit(size, *counts)


def _limits(path: Path, counts: tuple[Floats, ...], value: Floats, level: float) -> tuple[Value, Value]:
    lower, upper = solve_distinct(partial(_profile, path, level), *counts)
    # The estimate uses only the animals seen, and with very few of them it can stray from the full
    # likelihood's range. The interval is stretched to hold it, and is missing where it is missing.
    return np.minimum(lower, value), np.maximum(upper, value)


def _profile(path: Path, level: float, seen: Floats, *counts: Floats) -> tuple[Floats, Floats]:
    seen = np.maximum(seen, 1)

    def log_likelihood(place: Floats) -> Floats:
        size, height = path(place, seen, *counts)
        return log_arrangements(size, seen) + height

    def size_at(place: Floats) -> Floats:
        return np.where(np.isinf(place), place, path(place, seen, *counts)[0])

    share_seen = golden_section(lambda share: log_likelihood(seen / share), 0 * seen, 1 + 0 * seen)
    best = seen / share_seen
    peak = log_likelihood(best)
    # A flexible model may level off above the cut-off, and then no population is too large.
    endless = log_likelihood(1e15 * seen) >= peak - z_value(level) ** 2 / 2
    lower, upper = profile_limits(log_likelihood, peak, np.where(endless, np.inf, best), seen, level)
    return size_at(lower), size_at(upper)
