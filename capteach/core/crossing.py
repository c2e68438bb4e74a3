"""Where a falling line meets zero, which is how several regression methods find a population's size."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from capteach.core.arrays import Value, frozen
from capteach.core.regression import Line
from capteach.core.results import t_limits

# A level line can be fitted a slope of rounding error. No study could place a crossing this far away.
_FURTHEST = 1e15


@dataclass(frozen=True, eq=False)
class Crossing:
    """The ``x`` at which a fitted line comes down to ``y = 0``, for one study or an array of studies.

    `fieller` and `t` take a confidence level, so they can serve as the ``limits`` of an `Estimate`.

    Attributes
    ----------
    line
        The fitted line, ``y = a + b x``.
    value
        ``-a / b``. It is ``inf`` if the line does not fall, and ``nan`` if there is no line.
    variance
        By the delta method: the variance of the line's height at the crossing, divided by ``b²``.
    """

    line: Line
    value: Value
    variance: Value

    @property
    def se(self) -> Value:
        """The standard error of the crossing."""
        return frozen(np.sqrt(self.variance))

    @np.errstate(all="ignore")
    def t(self, level: float) -> tuple[Value, Value]:
        """Return ``value ± t se``, which is symmetric although the uncertainty is not."""
        lower, upper = t_limits(self.value, self.variance, self.line.df, level)
        return np.where(np.isinf(self.variance), -np.inf, lower), upper

    @np.errstate(all="ignore")
    def fieller(self, level: float) -> tuple[Value, Value]:
        """Return the limits of every ``x`` at which a t test lets the line's height be zero.

        If the slope is not significant, that set runs to infinity in both directions, usually with a gap.
        The piece on one side of the gap belongs to rising lines, and is left out. If the line rises
        significantly, or is exactly level, no falling line fits and both limits are ``nan``.
        """
        a, b, var_a, var_b, cov = _coefficients(self.line)
        t2 = special.stdtrit(self.line.df, (1 + level) / 2) ** 2
        # (a + b x)² <= t² Var(a + b x) is the quadratic  square x² + 2 linear x + constant <= 0.
        square, linear, constant = b**2 - t2 * var_b, a * b - t2 * cov, a**2 - t2 * var_a
        # linear² - square constant, multiplied out so that its largest terms need not cancel.
        gap = t2 * (b**2 * var_a - 2 * a * b * cov + a**2 * var_b - t2 * (var_a * var_b - cov**2))
        root = np.sqrt(np.maximum(gap, 0))
        lower = np.where(linear < 0, constant / (root - linear), -(linear + root) / square)
        upper = (root - linear) / square

        bounded = square > 0
        centre_above_zero = a * var_b - b * cov > 0
        split = gap > 1e-12 * t2 * var_b * (a**2 + t2 * var_a)  # Anything less is rounding error.
        lower = np.where(bounded | (split & centre_above_zero), lower, -np.inf)
        upper = np.where(bounded | (split & ~centre_above_zero), upper, np.inf)
        none = np.isnan(square) | ((square >= 0) & ~np.isfinite(self.value))
        return np.where(none, np.nan, lower), np.where(none, np.nan, upper)


@np.errstate(all="ignore")
def zero_crossing(line: Line) -> Crossing:
    """Find where a falling line meets zero.

    References
    ----------
    Fieller (1940) for the limits; Nyangoma (1991), section 4.1, for the standard error.

    Examples
    --------
    >>> from capteach.core.regression import fit_line
    >>> crossing = zero_crossing(fit_line([0, 10, 20, 30], [41, 29, 21, 9]))
    >>> print(np.round([crossing.value, crossing.se, *crossing.fieller(0.95)], 1))
    [39.   1.4 33.9 47. ]
    """
    a, b, var_a, var_b, cov = _coefficients(line)
    falls = -b * _FURTHEST > np.abs(a)
    otherwise = np.where(np.isnan(b), np.nan, np.inf)
    x = -a / b
    variance = np.maximum(var_a + 2 * x * cov + x**2 * var_b, 0) / b**2
    return Crossing(line, frozen(np.where(falls, x, otherwise)), frozen(np.where(falls, variance, otherwise)))


def _coefficients(line: Line) -> list[Value]:
    a, b = line.intercept, line.slope
    return [np.asarray(part) for part in (a.value, b.value, a.variance, b.variance, line.covariance)]
