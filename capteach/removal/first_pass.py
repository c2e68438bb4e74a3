"""Schnute's model: the first pass has a capture probability of its own, and the later passes share another.

The first catch can then say almost nothing about N, so the model needs at least three passes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Flags, Floats, solve_distinct
from capteach.core.depletion import depletion_likelihood, depletion_variance
from capteach.core.full_likelihood import FullLikelihood, arrangements_slope
from capteach.core.profile import profile_limits
from capteach.core.results import Estimate, notes_where
from capteach.core.search import first_true
from capteach.core.significance import Significance, chi_square_test
from capteach.removal.estimators import NOTHING_CAUGHT, SMALL_CATCH
from capteach.removal.fit import awkward_catches
from capteach.removal.passes import Totals, as_catches, totals


@dataclass(frozen=True)
class _TwoStages:
    """The likelihood of a first catch from N, times that of an ordinary removal study of those it left."""

    first: Floats
    later: Totals

    def at(self, size: Floats) -> Floats:
        opening = FullLikelihood(self.first, self.first[..., None], rounds=1)
        caught = self.later.caught
        rest = FullLikelihood(caught, caught[..., None], self.later.passes, self.later.earlier)
        return opening.at(size) + rest.at(size - self.first)

    @property
    def seen(self) -> Floats:
        return self.first + self.later.caught

    @cached_property
    def best(self) -> Floats:
        first, later, k = self.first, self.later, self.later.passes
        # Far out, the log-likelihood is its limit plus this over 2kN. It has a peak only if it comes down.
        excess = k * first + later.caught * (later.decline + k)
        endless = (excess <= 0) & (later.caught > 0)

        def falls(size: Floats, settled: Flags) -> tuple[Flags, Floats]:
            escapes = np.log1p(-first / size) + k * np.log1p(-later.caught / later.chances(size - first))
            slope = arrangements_slope(size, self.seen) + escapes
            return settled | ~(slope > 0), slope * size**2

        settled = falls(self.seen, endless)[0]
        peak = first_true(lambda size: falls(size, settled), self.seen, self.seen * (2 - settled))
        return np.where(endless, np.inf, peak)

    def limits(self, level: float) -> tuple[Floats, Floats]:
        far = self.at(np.full_like(self.seen, np.inf))
        return profile_limits(self.at, self.at(self.best), self.best, self.seen, level, at_infinity=far)

    def each_distinct(self, solve: Callable[["_TwoStages"], tuple[Floats, ...]]) -> tuple[Floats, ...]:
        def on_columns(first: Floats, caught: Floats, earlier: Floats) -> tuple[Floats, ...]:
            return solve(_TwoStages(first, Totals(caught, earlier, self.later.passes)))

        return solve_distinct(on_columns, self.first, self.later.caught, self.later.earlier)


def _fit(counts: Floats) -> tuple[_TwoStages, Floats]:
    model = _TwoStages(np.asarray(counts[..., 0]), totals(counts[..., 1:]))
    [size] = model.each_distinct(lambda distinct: (distinct.best,))
    return model, size


def _profile(model: _TwoStages, level: float) -> tuple[Floats, Floats]:
    lower, upper = model.each_distinct(lambda distinct: distinct.limits(level))
    return lower, upper


@np.errstate(all="ignore")
def schnute(catches: ArrayLike) -> Estimate:
    """Estimate the population when the first pass may have a capture probability of its own.

    N is the real number that maximises ``N!/(N - T)! p1^c1 (1 - p1)^(N - c1) p^(T - c1) (1 - p)^misses``,
    where ``misses`` counts the escapes from later passes. The details are ``first_p`` and the later ``p``.
    The variance is Zippin's, for the animals that the first pass left. The default interval is the
    ``"profile"``, which is much wider than that of `mle` and often has no upper limit.

    Parameters
    ----------
    catches
        The animals removed on each of three or more passes.

    References
    ----------
    Schnute (1983). A new approach to estimating populations by the removal method. Canadian Journal of
    Fisheries and Aquatic Sciences 40, 2153-2169.

    Examples
    --------
    >>> schnute([52, 31, 10, 12])
    Schnute: 114 (SE 7.2; 95% interval 106 to 148).
    """
    model, size = _fit(as_catches(catches, least=3))
    first, later = model.first, model.later
    empty, only_first = model.seen == 0, (model.seen > 0) & (later.caught == 0)
    size = np.where(empty, np.nan, size)
    p = later.caught / later.chances(size - first)
    variance = np.where(only_first, 0, depletion_variance(size - first, p, later.passes))
    variance = np.where(p == 1, 0, variance)
    not_certain = (
        "The formula then gives a standard error of 0, which is not certainty: animals that avoid the gear "
        "may remain."
    )
    notes = notes_where(
        (
            empty,
            NOTHING_CAUGHT,
        ),
        (
            (later.caught > 0) & (later.decline <= 0),
            "The catches do not fall after the first pass, so there is no depletion to measure. They give a "
            "lower limit but no usable estimate: report the lower limit.",
        ),
        (only_first, f"Nothing was caught after the first pass. {not_certain}"),
        (p == 1, f"Nothing was caught after the second pass. {not_certain}"),
        (
            (later.decline > 0) & (later.caught < SMALL_CATCH),
            f"With fewer than {SMALL_CATCH} caught after the first pass the interval can be too short.",
        ),
    )
    limits = (("profile", partial(_profile, model)),)
    return Estimate("Schnute", size, variance, model.seen, notes, limits, {"first_p": first / size, "p": p})


@np.errstate(all="ignore")
def first_pass_test(catches: ArrayLike) -> Significance:
    """Test whether the first pass had a different capture probability from the later ones.

    The statistic is twice the log-likelihood that `schnute` gains over one constant probability, on 1 df.
    N is a real number in both models, and the details ``constant_estimate`` and ``schnute_estimate`` give
    it. The test cannot tell wary animals from a mixture of easy and hard ones.

    References
    ----------
    Schnute (1983), who compares his model with that of Moran (1951).

    Examples
    --------
    >>> first_pass_test([45, 11, 18, 8])
    First pass: statistic 4.74, df 1, p-value 0.030. There is some evidence that the first pass differs.
    """
    counts = as_catches(catches, least=3)
    (model, size), constant = _fit(counts), depletion_likelihood(counts)
    # The larger model holds the smaller, so only rounding can make the gain negative.
    statistic = 2 * np.maximum(model.at(size) - constant.height, 0)
    empty, only_first, flat = awkward_catches(totals(counts))
    untestable = empty[0] | only_first[0]
    return chi_square_test(
        "First pass",
        np.where(untestable, np.nan, statistic),
        np.where(untestable, 0, 1),
        "the first pass differs",
        notes_where(empty, only_first, flat),
        constant_estimate=np.where(empty[0], np.nan, constant.best),
        schnute_estimate=np.where(empty[0], np.nan, size),
    )
