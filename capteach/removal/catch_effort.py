"""Lines through the catch per unit of effort, which falls as the population does.

Pass ``i`` uses effort ``e_i`` and takes ``c_i``. The catchability ``g`` is the share of the population that
one small unit of effort takes. Catches may be weights, and the estimate is then a weight too: its ``seen``
is ``None``. Each result has the details ``removed``, the whole catch, and ``line``, the fitted line.
"""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.census import before
from capteach.core.counts import MAX_COUNT, as_numbers, refuse, same_shape
from capteach.core.crossing import zero_crossing
from capteach.core.regression import Line, fit_line
from capteach.core.results import Estimate, Interval, Limits, notes_where, t_limits
from capteach.removal.passes import MAX_PASSES

_NOTHING = "Nothing was caught, so the data give no estimate."
_NO_FALL = "The catch per unit of effort does not fall, so the data put no bound on the population."
_WEAK_FALL = "The fall could be luck, so the data cannot rule out a far larger population."
_ZERO_CATCH = "A catch of zero has no logarithm. Use removal.leslie, or removal.mle if the effort was equal."
_BELOW_CATCH = "The estimate is below the weight already caught, so it is certainly too low."
_ALL_BELOW = (
    "The whole 95% interval lies below the catch, so its limits show only the catch. They are no "
    "measure of certainty."
)

# Level points can be fitted a slope of rounding error. No study could measure a fall this slight.
_LEAST_FALL = 1e-12
# Steps of two degrees find the limits to about four figures.
_ANGLES = 91


class _Stock(Estimate):
    """An estimate whose default interval cannot start below the catch, even if that is a weight."""

    def interval(self, level: float = 0.95, method: str | None = None) -> Interval:
        limits = super().interval(level, method)
        if method is not None:
            return limits
        # Where no falling line fits, all that is known is that the catch existed.
        # That is judged at one level for all, or else a higher level could give a narrower interval.
        unbounded = np.isinf(self.value)
        usual = limits if level == 0.95 else super().interval(0.95)
        lower = np.where(unbounded & np.isnan(usual.lower), self.removed, limits.lower)
        upper = np.where(np.isnan(lower), np.nan, np.where(unbounded, np.inf, limits.upper))
        return Interval(frozen(np.maximum(lower, self.removed)), frozen(np.maximum(upper, self.removed)))


@np.errstate(all="ignore")
def leslie(catches: ArrayLike, effort: ArrayLike, midpoint: bool = False) -> Estimate:
    """Find the total catch at which the catch per unit of effort would reach zero.

    Fits ``c_i / e_i = g (N - x_i)``, where ``x_i`` is the catch before pass ``i``. The intervals are
    ``"fieller"`` (the default) and ``"t"``. The details add ``catchability`` and ``catchability_se``.

    Parameters
    ----------
    catches
        The number or weight removed on each pass.
    effort
        The effort of each pass in any one unit, or one number for all. A pass with none is left out.
    midpoint
        Whether ``x_i`` includes half of the pass's own catch, as in Ricker (1975).

    References
    ----------
    Leslie and Davis (1939), as given by Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> leslie([131, 69, 99, 78, 56, 76, 49, 42, 63, 47], effort=7)
    Leslie: 1,060 (SE 169; 95% interval 802 to 1,902).
    """
    c, e = _as_catch_and_effort(catches, effort)
    line = fit_line(before(c) + (c / 2 if midpoint else 0), c / e, weights=e > 0)
    zero = zero_crossing(line)
    return _estimate(
        "Leslie",
        zero.value,
        zero.variance,
        line,
        c,
        limits=(("fieller", zero.fieller), ("t", zero.t)),
        catchability=-line.slope.value,
        catchability_se=line.slope.se,
    )


@np.errstate(all="ignore")
def delury(catches: ArrayLike, effort: ArrayLike, midpoint: bool = True) -> Estimate:
    """Fit a line to the logarithm of the catch per unit of effort, against the effort spent so far.

    Fits ``ln(c_i / e_i) = a - g E_i``, and then ``N = exp(a) / g``. The default interval,
    ``"profile"``, keeps the N of every line that a t test would accept. The usual ``"t"`` is symmetric, and
    too often ends below the truth. The details add ``catchability`` and ``catchability_se``. A catch of
    zero leaves no estimate.

    Parameters
    ----------
    catches, effort
        As for `leslie`.
    midpoint
        Whether ``E_i`` includes half of the pass's own effort. Without that half, the estimate is too low
        by about half the share of the population that a pass takes.

    References
    ----------
    DeLury (1947); Ricker (1975), example 6.2, for the midpoint.

    Examples
    --------
    >>> delury([131, 69, 99, 78, 56, 76, 49, 42, 63, 47], effort=7)
    DeLury: 1,150 (SE 188; 95% interval 869 to 2,330).
    """
    c, e = _as_catch_and_effort(catches, effort)
    line = fit_line(before(e) + (e / 2 if midpoint else 0), _log(c / e), weights=e > 0)
    g = -np.asarray(line.slope.value)
    size, variance = _from_logs(line, np.exp(line.intercept.value) / g, lever=1 / g, fall=g * e.sum(axis=-1))
    return _estimate(
        "DeLury",
        size,
        variance,
        line,
        c,
        limits=(
            ("profile", partial(_delury_limits, line)),
            ("t", partial(t_limits, size, variance, line.df)),
        ),
        no_logarithm=np.any((c == 0) & (e > 0), axis=-1),
        catchability=g,
        catchability_se=line.slope.se,
    )


@np.errstate(all="ignore")
def delury_equal_effort(catches: ArrayLike) -> Estimate:
    """Fit a line to the logarithms of catches made with equal effort.

    Fits ``ln c_i = ln(N p) + (i - 1) ln q``. Unlike `delury`, it does not need each pass to take a
    small share. The default interval is ``"t"``, and the details add ``p`` and ``p_se``.

    References
    ----------
    Nyangoma (1991), chapter 2. The copy we worked from has ``ln p`` for ``ln q``.

    Examples
    --------
    >>> delury_equal_effort([510, 240, 130, 61])
    DeLury, equal effort: 1,001 (SE 24.7; 95% interval 941 to 1,108).
    """
    c, _ = _as_catch_and_effort(catches, 1)
    line = fit_line(np.arange(c.shape[-1]), _log(c))
    q, p = np.exp(line.slope.value), -np.expm1(line.slope.value)
    size, variance = _from_logs(line, np.exp(line.intercept.value) / p, lever=q / p, fall=p)
    return _estimate(
        "DeLury, equal effort",
        size,
        variance,
        line,
        c,
        limits=(("t", partial(t_limits, size, variance, line.df)),),
        no_logarithm=np.any(c == 0, axis=-1),
        p=p,
        p_se=q * line.slope.se,
    )


def _as_catch_and_effort(catches: ArrayLike, effort: ArrayLike) -> tuple[Floats, Floats]:
    c, e = as_numbers("A catch", catches, entry="pass"), as_numbers("The effort", effort, entry="pass")
    check = partial(refuse, entry="pass")
    check(c < 0, "A catch is {c}, but it cannot be negative.", c=c)
    check(c > MAX_COUNT, f"A catch is {{c}}, but capteach handles catches up to {MAX_COUNT:,}.", c=c)
    check(e < 0, "The effort is {e}, but it cannot be negative.", e=e)
    passes = c.shape[-1] if c.ndim else 1
    if not 2 <= passes <= MAX_PASSES:
        raise ValueError(f"catches must list from 2 to {MAX_PASSES:,} passes, but it has {passes}.")
    if e.ndim and e.shape[-1] != passes:  # NumPy would stretch a list of one
        raise ValueError(f"The lengths differ: catches has {passes} passes, and effort has {e.shape[-1]}.")
    shape = same_shape(catches=c, effort=e)
    check((e == 0) & (c > 0), "A catch is {c}, but its effort is 0: nothing is caught without effort.", c=c)
    return np.broadcast_to(c, shape), np.broadcast_to(e, shape)


def _log(rates: Floats) -> Floats:
    # Dropping a zero, or adding one to it, would bias the line. A nan leaves the study without one.
    return np.log(np.where(rates > 0, rates, np.nan))


def _delury_limits(line: Line, level: float) -> tuple[Value, Value]:
    """Find the least and greatest ``exp(a) / g`` on the ellipse of lines t standard errors out."""
    a, g, g_se = line.intercept, -line.slope.value, line.slope.se
    t = special.stdtrit(line.df, (1 + level) / 2)
    # The intercept's error is one part that moves with the slope's, and one that is independent of it.
    shared = np.where(g_se > 0, np.divide(line.covariance, g_se), 0)
    own = np.sqrt(np.maximum(a.variance - shared**2, 0))
    lower, upper = np.inf, 0.0
    for angle in np.linspace(0, np.pi, _ANGLES):
        along, across = t * np.cos(angle), t * np.sin(angle)
        middle = np.exp(a.value + along * shared) / np.maximum(g - along * g_se, 0)
        reach = np.exp(across * own)
        lower, upper = np.minimum(lower, middle / reach), np.maximum(upper, middle * reach)
    return np.where(np.isinf(lower), np.nan, lower), upper


def _from_logs(line: Line, value: Value, lever: Value, fall: Value) -> tuple[Value, Value]:
    """Attach a variance to ``value``, whose logarithm moves as the line's height at ``x = lever`` does."""
    height_variance = line.intercept.variance + 2 * lever * line.covariance + lever**2 * line.slope.variance
    variance = value**2 * np.maximum(height_variance, 0)
    falls, otherwise = fall > _LEAST_FALL, np.where(np.isnan(fall), np.nan, np.inf)
    return np.where(falls, value, otherwise), np.where(falls, variance, otherwise)


def _estimate(
    name: str,
    size: Value,
    variance: Value,
    line: Line,
    catches: Floats,
    limits: tuple[tuple[str, Limits], ...],
    no_logarithm: Value = False,
    **details: Any,
) -> Estimate:
    removed = catches.sum(axis=-1)
    counted = bool(np.all(catches == np.floor(catches)))
    _, default_limits = limits[0]
    _, upper = default_limits(0.95)
    notes = notes_where(
        (removed == 0, _NOTHING),
        (no_logarithm & (removed > 0), _ZERO_CATCH),
        (np.isinf(size), _NO_FALL),
        (np.isfinite(size) & (line.slope.upper >= 0), _WEAK_FALL),
        (upper < removed * (1 - 1e-12), _ALL_BELOW),
        ((size < removed * (1 - 1e-12)) & (not counted), _BELOW_CATCH),
    )
    return _Stock(
        name,
        size,
        variance,
        seen=removed if counted else None,
        notes=notes + (line.notes if np.any((removed > 0) & ~np.isinf(size)) else ()),
        limits=limits,
        details={**details, "removed": removed, "line": line, "df": line.df},
    )
