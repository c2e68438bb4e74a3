"""How many different animals a run of samples should turn up, and the population that this implies.

This is the mechanism behind Darroch's estimate and its relatives. See Nyangoma (1991), section 4.1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from capteach.core.arrays import Flags, Floats, Value, solve_distinct
from capteach.core.census import total
from capteach.core.results import Estimate, t_limits, z_value
from capteach.core.search import first_true, reached
from capteach.multiple.reporting import census_estimate


@dataclass(frozen=True)
class Samples:
    """Sample ``i`` takes ``caught[i]`` of the ``N - removed[i]`` animals present, ``times[i]`` over."""

    caught: Floats
    removed: Floats
    times: Floats

    @property
    def floor(self) -> Floats:
        """The smallest population that could supply the samples."""
        return np.maximum(np.max(self.caught + self.removed, axis=-1), 0)

    def present(self, size: Floats) -> Floats:
        """The animals there to be caught by each sample. It matters only where the sample is not empty."""
        return np.where(self.caught > 0, size[..., None] - self.removed, np.inf)

    def log_missed(self, size: Floats) -> Floats:
        """The log of one animal's chance of never being caught."""
        return total(self.times, np.log1p(-self.caught / self.present(size)))

    def mean_seen(self, size: Floats) -> Floats:
        """``rho(N) = N (1 - prod(1 - n_i / T_i))``."""
        return -size * np.expm1(self.log_missed(size))

    def variance_seen(self, size: Floats) -> Floats:
        """``(N - rho(N)) (rho(N) - rho(N - 1))``, arranged so that the difference keeps its digits."""
        present, missed = self.present(size), self.log_missed(size)
        shrink = self.caught / ((present - 1) * (present - self.caught))
        drop = np.where(
            np.all(shrink < 1, axis=-1),
            -np.expm1(total(self.times, np.log1p(-shrink))),
            1 - np.prod((1 - shrink) ** self.times, axis=-1),
        )
        return np.fmax(-size * np.exp(missed) * np.expm1(missed + np.log1p((size - 1) * drop)), 0)


def _fit(samples: Samples, seen: Floats, finite: Flags) -> tuple[Floats, ...]:
    size = first_true(
        lambda size: reached(samples.mean_seen(size) - seen, ~finite),
        np.maximum(seen, samples.floor),
        2 * seen,
    )
    present = samples.present(size)
    left = present - samples.caught
    a = 1 / size + total(samples.times, samples.caught / (present * left))
    information = seen / (size * (size - seen)) - total(samples.times, samples.caught / (present * left))
    bias = (a**2 - 1 / size**2 - total(samples.times, 1 / left**2 - 1 / present**2)) / (2 * information**2)
    random_catches = size / (
        np.expm1(-samples.log_missed(size)) - total(samples.times, samples.caught / left)
    )
    random_catches = np.where(np.any(samples.removed, axis=-1), np.nan, random_catches)
    inside = finite & (seen > samples.floor)
    spread = [
        np.where(inside, each, np.where(finite, np.nan, np.inf))
        for each in (1 / information, bias, random_catches)
    ]
    return np.where(finite, np.where(inside, size, np.maximum(seen, samples.floor)), np.inf), *spread


def _limits(
    samples: Samples, seen: Floats, finite: Flags, level: float, moving: bool
) -> tuple[Floats, Floats]:
    best = np.where(finite, _fit(samples, seen, finite)[0], seen)

    def margin(size: Floats) -> Floats:
        return z_value(level) * np.sqrt(samples.variance_seen(size if moving else best))

    lower = first_true(
        lambda size: reached(samples.mean_seen(size) + margin(size) - seen, size >= best), samples.floor, best
    )
    # At the floor the spread is nil, and without half an animal's grace the interval would have no width.
    most = seen + 0.5 * (seen <= samples.floor)
    upper = first_true(
        lambda size: reached(samples.mean_seen(size) - margin(size) - most, ~finite), best, 2 * best
    )
    return lower, upper


def _each_distinct(
    solve: Callable[..., tuple[Floats, ...]], samples: Samples, seen: Floats, finite: Flags
) -> tuple[Floats, ...]:
    tables = np.broadcast_arrays(samples.caught, samples.removed, samples.times)
    if tables[0].ndim == 1:  # one design for every study, which is the usual case and much the quicker
        return solve_distinct(lambda r, ok: solve(samples, r, ok > 0), seen, finite.astype(float))

    def regroup(r: Floats, ok: Floats, *columns: Floats) -> tuple[Floats, ...]:
        return solve(Samples(*np.split(np.stack(columns, axis=-1), 3, axis=-1)), r, ok > 0)

    return solve_distinct(
        regroup,
        seen,
        finite.astype(float),
        *(column for table in tables for column in np.moveaxis(table, -1, 0)),
    )


def _interval(
    samples: Samples, seen: Floats, finite: Flags, moving: bool, level: float
) -> tuple[Value, Value]:
    lower, upper = _each_distinct(partial(_limits, level=level, moving=moving), samples, seen, finite)
    return lower, upper


@np.errstate(all="ignore")
def match_seen(
    name: str, samples: Samples, *, seen: Value, recaptures: Value, pairs: Value, **details: Value
) -> Estimate:
    """Find the population in which the samples would be expected to turn up ``seen`` different animals."""
    seen, finite = np.asarray(seen), np.asarray(recaptures > 0)
    value, variance, bias, random_catches = _each_distinct(_fit, samples, seen, finite)
    return census_estimate(
        name,
        value,
        variance,
        seen=seen,
        recaptures=recaptures,
        pairs=pairs,
        limits={
            "score": partial(_interval, samples, seen, finite, True),
            "fixed-spread": partial(_interval, samples, seen, finite, False),
            "corrected-wald": partial(t_limits, value - bias, variance, np.inf),
        },
        cases=(
            (
                np.isnan(variance),
                "The estimate is the smallest population that could supply the samples, where the formula "
                "for a standard error does not apply. Rely on the interval.",
            ),
        ),
        bias=bias,
        random_catch_variance=random_catches,
        **details,
    )
