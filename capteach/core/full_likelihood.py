"""The likelihood of a population size when each try at catching an animal is the toss of a bent coin."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from capteach.core.arrays import Flags, Floats, solve_distinct
from capteach.core.census import total
from capteach.core.profile import log_arrangements, profile_limits
from capteach.core.search import first_true


@np.errstate(all="ignore")
def log_best_chance(captures: Floats, tries: Floats) -> Floats:
    """Return ``log(p^captures (1 - p)^misses)`` at the best ``p``, which is ``captures / tries``.

    Examples
    --------
    >>> np.exp(log_best_chance(np.array([1.0, 0.0]), np.array([2.0, 0.0])))
    array([0.25, 1.  ])
    """
    p = np.where(tries > 0, captures / tries, 0)
    return special.xlogy(captures, p) + special.xlog1py(tries - captures, -p)


def arrangements_slope(size: Floats, seen: Floats) -> Floats:
    """Return ``digamma(N + 1) - digamma(N - r + 1)``, keeping its digits when N is huge."""
    high, low = size + 1, size - seen + 1
    series = np.log1p(seen / low) + seen / (high * low) * (1 / 2 + (1 / low + 1 / high) / 12)
    return np.where(low > 1000, series, special.digamma(high) - special.digamma(low))


@dataclass(frozen=True)
class FullLikelihood:
    """``N!/(N - r)!`` times ``p^captures (1 - p)^misses`` for each capture probability, set at its best.

    N is any real number from ``r`` up. The factor that involves neither N nor ``p`` is left out.

    Attributes
    ----------
    seen
        The different animals caught, ``r``.
    captures
        The captures made under each capture probability, on the last axis.
    rounds, exempt
        Each probability was tried ``rounds * N - exempt`` times.

    Examples
    --------
    >>> two_days = FullLikelihood(seen=np.array(90.0), captures=np.array([50.0, 50.0]), rounds=1)
    >>> print(two_days.best.round(1), np.round(two_days.limits(0.95)))
    245.5 [162. 441.]
    """

    seen: Floats
    captures: Floats
    rounds: int
    exempt: Floats | float = 0.0

    def tries(self, size: Floats) -> Floats:
        """Return how often each capture probability was tried, in a population of this size."""
        return (self.rounds * size - self.exempt)[..., None]

    @np.errstate(all="ignore")
    def at(self, size: Floats) -> Floats:
        """Return the log-likelihood of each size. At ``inf`` it is the height that is approached."""
        value = log_arrangements(size, self.seen) + total(log_best_chance(self.captures, self.tries(size)))
        return np.where(np.isinf(size), self._far_height, value)

    @cached_property
    @np.errstate(all="ignore")
    def rises_for_ever(self) -> Flags:
        """Whether there is no peak, judged from the slope's series in ``1/N`` and not by a search."""
        share = self.captures / self.seen[..., None]
        pull = 2 * self.exempt + total(share, self.captures)
        return (total(self.captures) == self.seen) & (pull <= self.rounds * (self.seen - 1))

    @cached_property
    def best(self) -> Floats:
        """The size with the greatest likelihood: ``inf`` if there is no peak, and 0 if none was seen."""
        return self._each_distinct(lambda distinct: (distinct._climb(),))[0]

    @cached_property
    def height(self) -> Floats:
        """The log-likelihood at `best`."""
        return self.at(self.best)

    def limits(self, level: float) -> tuple[Floats, ...]:
        """Return the limits of the profile-likelihood interval."""
        return self._each_distinct(lambda distinct: distinct._profile(level))

    @cached_property
    def _far_height(self) -> Floats:
        a = self.captures
        return np.where(total(a) == self.seen, total(special.xlogy(a, a / self.rounds) - a), -np.inf)

    def _falls(self, size: Floats, settled: Flags) -> tuple[Flags, Floats]:
        escape = self.rounds * total(np.log1p(-self.captures / self.tries(size)))
        slope = arrangements_slope(size, self.seen) + escape
        return settled | ~(slope > 0), slope * size**2

    def _climb(self) -> Floats:
        settled = self._falls(self.seen, self.rises_for_ever)[0]
        root = first_true(lambda size: self._falls(size, settled), self.seen, self.seen * (2 - settled))
        return np.where(self.rises_for_ever, np.inf, root)

    def _profile(self, level: float) -> tuple[Floats, Floats]:
        best = self._climb()
        return profile_limits(self.at, self.at(best), best, self.seen, level, at_infinity=self._far_height)

    @np.errstate(all="ignore")
    def _each_distinct(self, solve: Callable[["FullLikelihood"], tuple[Floats, ...]]) -> tuple[Floats, ...]:
        def on_columns(seen: Floats, exempt: Floats, *captures: Floats) -> tuple[Floats, ...]:
            return solve(FullLikelihood(seen, np.stack(captures, axis=-1), self.rounds, exempt))

        # The order of the probabilities makes no difference, so sorting lets more studies share an answer.
        columns = np.moveaxis(np.sort(self.captures, axis=-1), -1, 0)
        return solve_distinct(on_columns, np.asarray(self.seen), np.asarray(self.exempt), *columns)
