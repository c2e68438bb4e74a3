"""Parker's two treatments of one release whose marks are diluted by recruits."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.basics import likelihood_interval, maximum_likelihood
from capteach.core.arrays import Floats, Value
from capteach.core.counts import as_choice, as_number, as_numbers, refuse
from capteach.core.regression import fit_line
from capteach.core.results import Estimate, Limits, notes_where, t_limits
from capteach.open_population.jackson import NEGATIVE_BIRTHS, read_one_release
from capteach.open_population.ratio_results import NO_MARKS_SEEN, ratio_estimate

#: From a share to the scale, back again, and the slope of log(share) on the scale.
_SCALES: dict[str, tuple[Callable[[Value], Value], ...]] = {
    "log": (np.log, np.exp, np.ones_like),
    "raw": (lambda share: share, lambda y: np.maximum(y, 0), lambda y: 1 / y),
    "arcsine": (
        lambda share: np.arcsin(np.sqrt(share)),
        lambda y: np.sin(np.clip(y, 0, np.pi / 2)) ** 2,
        lambda y: 2 / np.tan(y),
    ),
}
_NO_LOG = (
    "A catch with no marks has no logarithm, so there is no estimate. Try jackson_positive, or another scale."
)
_FEW_MARKS = "A catch held fewer than 5 marks, which is too few for a line through the shares to be trusted."
_HEAVY = (
    "The catches take much of the population, so chance deaths of marked animals move the later shares "
    "together. The interval can be too short."
)
_GIVEN = "The mortality rate was given, not estimated. No standard error here allows for an error in it."
_NO_SHARE = "The line does not reach a possible marked share at the time of release, so there is no estimate."


@np.errstate(all="ignore")
def parker_regression(
    marked: ArrayLike,
    caught: ArrayLike,
    recaptured: ArrayLike,
    *,
    times: ArrayLike | None = None,
    scale: str = "log",
) -> Estimate:
    """Estimate the size at a release by running a line through the marked shares back to that day.

    The unweighted line of ``m_t / n_t`` on ``t`` gives the share ``P_0`` at the release, before any
    dilution, and ``N = marked / P_0``. A catch of no animals has no share, and is left out.

    Parameters
    ----------
    marked
        The animals marked and released.
    caught, recaptured
        Each later catch, and the marked animals in it.
    times
        How long after the release each catch was made; by default 1, 2, 3 and so on.
    scale
        ``"log"``, ``"raw"`` or ``"arcsine"`` (of the square root): whichever makes the shares straightest.
        A constant dilution is straight on the log scale.

    Returns
    -------
    Estimate
        With the intercept's t interval turned into sizes, and the fitted ``line``. The log scale adds the
        estimate ``dilution``, ``exp(-slope)``: the animals present for each survivor from a unit of time ago.

    References
    ----------
    Parker (1955), as reviewed in Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> parker_regression(marked=500, caught=[500] * 4, recaptured=[48, 43, 30, 26]).dilution
    Dilution: 1.25 (SE 0.0417; 95% interval 1.08 to 1.44).
    """
    release, n, m = read_one_release(marked, caught, recaptured, least=2)
    t = np.arange(1.0, n.shape[-1] + 1) if times is None else as_numbers("times", times)
    if t.shape != n.shape[-1:]:
        raise ValueError(f"The lengths differ: there are {n.shape[-1]} catches but {t.size} times.")
    refuse(t < 0, "A time is {t}, but no catch can come before the release.", t=t)
    forth, back, steepness = _SCALES[as_choice("scale", scale, _SCALES)]

    line = fit_line(t, forth(m / n), n > 0)
    start, slope = line.intercept, line.slope
    no_log = (scale == "log") & ((m == 0) & (n > 0)).any(axis=-1)
    impossible = (back(start.value) <= 0) | ((scale == "arcsine") & (start.value > np.pi / 2 + 1e-9))
    size = np.where(no_log | impossible, np.nan, release / back(start.value))
    any_seen = m.any(axis=-1)
    notes = line.notes + notes_where(
        (~any_seen, NO_MARKS_SEEN),
        (any_seen & no_log, _NO_LOG),
        (any_seen & impossible & ~no_log, _NO_SHARE),
        (~no_log & (slope.value > 1e-9), NEGATIVE_BIRTHS),
        (any_seen & ((m < 5) & (n > 0)).any(axis=-1), _FEW_MARKS),
    )

    def limits(scaled: Estimate, convert: Value, value: Floats, level: float) -> tuple[Value, Value]:
        low, high = np.where(np.isnan(value), np.nan, t_limits(scaled.value, scaled.variance, line.df, level))
        return convert(high), convert(low)

    details: dict[str, object] = {"line": line}
    if scale == "log":
        dilution = np.where(no_log, np.nan, np.exp(-slope.value))
        rule = partial(limits, slope, lambda b: np.exp(-b), dilution)
        heavy = notes_where((n.mean(axis=-1) > 0.4 * size, _HEAVY))
        details["dilution"] = Estimate(
            "Dilution", dilution, dilution**2 * slope.variance, None, notes + heavy, (("t", rule),)
        )
    variance = (size * steepness(np.asarray(start.value))) ** 2 * start.variance
    rule = partial(limits, start, lambda a: release / back(a), size)
    return Estimate("Parker's regression", size, variance, release, notes, (("t", rule),), details)


@np.errstate(all="ignore")
def parker_model(
    marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike, *, mortality_rate: float | None = None
) -> Estimate:
    """Fit size, mortality and recruitment to the marks in catches that are kept, by maximum likelihood.

    In each unit of time a share ``exp(-Z)`` of the animals survives, and ``B`` recruits arrive at an even
    rate, of which ``B (1 - exp(-Z)) / Z`` live to its end. Then a catch is removed. Its marks are taken as
    Poisson with mean ``n_t M_t / N_t``, where ``M_t`` of the ``N_t`` animals alive are marked.

    Only the bend in the marked shares tells ``Z`` from ``B``, so both are very imprecise, and their standard
    errors are rough. Give ``mortality_rate`` if other work has measured it. Studies are fitted one by one.

    Parameters
    ----------
    marked
        The animals marked and released.
    caught, recaptured
        Three or more catches, 1, 2, 3 and so on units of time later, and the marked animals in each.
    mortality_rate
        ``Z``, if it is known.

    Returns
    -------
    Estimate
        Of the size at the release, with the estimates ``mortality_rate``, ``survival`` and ``recruitment``,
        and the fitted marked ``shares`` of the catches. A negative rate is reported as it is, with a note.
        Unless ``Z`` is given, the rates have profile-likelihood intervals, which take a second or more each.

    References
    ----------
    Parker (1963), as reviewed in Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> stock = parker_model(1000, [500] * 4, [91, 81, 73, 65], mortality_rate=0.1)
    >>> round(stock.value, -2), round(stock.recruitment.value, -2)
    (5100.0, 400.0)
    """
    release, n, m = read_one_release(marked, caught, recaptured, least=3)
    kept = m.sum(axis=-1)
    refuse(
        kept > release,
        "The catches are kept, so they cannot hold {kept} marked animals when only {marked} were marked.",
        kept=kept,
        marked=release,
    )
    known = None if mortality_rate is None else as_number("mortality_rate", mortality_rate)
    if known is not None:
        refuse(known < 0, "mortality_rate is {z}, but it cannot be negative.", z=known)

    stocks = {i: _Stock(float(release[i]), n[i].tolist(), m[i].tolist()) for i in np.ndindex(release.shape)}
    values, variances = np.full((2, 3, *release.shape), np.nan)
    shares = np.full(n.shape, np.nan)
    for study, stock in stocks.items():
        values[:, *study], variances[:, *study] = stock.fit(known)
        shares[study] = stock.shares(*values[:, *study])

    @cache
    def profile(index: int, level: float) -> tuple[Value, Value]:
        lower, upper = np.full(release.shape, np.nan), np.full(release.shape, np.nan)
        for study, stock in stocks.items():
            if np.isfinite(values[:, *study]).all():
                lower[study], upper[study] = stock.profile(values[:, *study], index, level)
        return lower, upper

    def survival_limits(level: float) -> tuple[Value, Value]:
        lowest, highest = profile(2, level)
        return np.exp(-highest), np.exp(-lowest)

    (size, births, rate), (size_variance, births_variance, rate_variance) = values, variances
    notes = notes_where(
        (kept == 0, NO_MARKS_SEEN),
        (
            (kept > 0) & ~np.isfinite(size_variance),
            "The likelihood has no clear peak, so there is no estimate.",
        ),
        (
            np.isfinite(size_variance) & (kept < 500) & (known is None),
            "With fewer than 500 recaptures the fit often fails, and its intervals are rough. Give "
            "mortality_rate if it is known.",
        ),
        (rate < 0, "The mortality rate is negative, which would put survival above 1."),
        (births < 0, "The recruitment is negative, because the marked share does not fall."),
    )

    def rate_estimate(name: str, value: Value, variance: Value, limits: Limits) -> Estimate:
        if known is None:  # the likelihood is then too lopsided for symmetric limits
            return Estimate(name, value, variance, notes=notes, limits=(("profile", limits),))
        return Estimate(name, value, variance, notes=(*notes, _GIVEN))

    return ratio_estimate(
        "Parker's model",
        size,
        size_variance / size**2,
        notes,
        seen=release,
        mortality_rate=rate_estimate("Mortality rate", rate, rate_variance, partial(profile, 2)),
        survival=rate_estimate("Survival", np.exp(-rate), np.exp(-2 * rate) * rate_variance, survival_limits),
        recruitment=rate_estimate("Recruitment", births, births_variance, partial(profile, 1)),
        shares=shares,
    )


@dataclass(frozen=True)
class _Stock:
    """One study under Parker's model, whose parameters are always in the order ``N``, ``B``, ``Z``."""

    marked: float
    caught: list[float]
    recaptured: list[float]

    def shares(self, size: float, births: float, rate: float) -> Floats:
        """Return ``M_t / N_t`` at each catch, or ``nan`` if the catches could not have been made."""
        phi, recruits = float(np.exp(-rate)), float(births * special.exprel(-rate))
        shares, size, marks = [], float(size), self.marked
        for n, m in zip(self.caught, self.recaptured, strict=True):
            size, marks = phi * size + recruits, phi * marks
            if not (size > 0 and marks >= 0):
                return np.full(len(self.caught), np.nan)
            shares.append(marks / size)
            size, marks = size - n, marks - m
        return np.array(shares)

    def log_likelihood(self, size: float, births: float, rate: float) -> float:
        expected = self.shares(size, births, rate) * self.caught
        return float((special.xlogy(self.recaptured, expected) - expected).sum())

    def fit(self, known: float | None) -> tuple[Value, Value]:
        """Return the parameters and their variances."""
        if not any(self.recaptured):
            return np.nan, np.nan
        # Start from Petersen's estimate, with enough recruits to replace any catch.
        start = [self.marked * sum(self.caught) / sum(self.recaptured), max(self.caught)]
        if known is None:
            fit = maximum_likelihood(self.log_likelihood, [*start, -0.1 / len(self.caught)])
        elif np.isfinite(self.log_likelihood(start[0], start[1], known)):
            fit = maximum_likelihood(partial(self.log_likelihood, rate=known), start)
        else:
            raise ValueError(
                f"A mortality rate of {known:g} would leave too few marked animals for these recaptures."
            )
        # Sparse counts can leave the search on a ridge or an edge, where its numbers mean nothing.
        if not (fit.value[0] > 0 and np.all((fit.variance > 0) & np.isfinite(fit.variance))):
            return np.nan, np.nan
        return (fit.value, fit.variance) if known is None else ([*fit.value, known], [*fit.variance, 0])

    def profile(self, peak: Floats, index: int, level: float) -> tuple[float, float]:
        """Return the likelihood interval of ``B`` or ``Z``, with the other two refitted at each value."""
        safe = np.array([peak[0] + sum(self.caught), max(self.caught), -0.1 / len(self.caught)])

        def best_with(value: float) -> float:
            def rest(first: float, second: float) -> float:
                point = [first, second]
                point.insert(index, value)
                return self.log_likelihood(*point)

            starts = [np.delete(point, index) for point in (peak, safe, safe * [100, 1, 1])]
            usable = [start for start in starts if np.isfinite(rest(*start))]
            if not usable:
                return -np.inf
            return maximum_likelihood(rest, max(usable, key=lambda start: rest(*start))).log_likelihood

        return likelihood_interval(best_with, peak[index], level)
