"""The one weighted straight line, which every regression estimator shares.

Points lie along the last axis, and studies along any others. A point of weight zero is left out, even if
it is ``nan`` or infinite, and costs a degree of freedom. Only `as_points` checks its input.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.counts import as_numbers, refuse, same_shape
from capteach.core.results import Estimate, notes_where, t_limits

_NO_POINTS = "No point has any weight, so the data give no estimate."
_NO_SLOPE = "The points that carry weight do not spread along x, so they fix no slope."
_NO_SPARE = "There are too few points to measure the scatter, so there is no standard error."
_NO_SCATTER = "The points fit exactly, so the standard error is zero. Do not take that for certainty."


@dataclass(frozen=True, eq=False, repr=False)
class Line:
    """A fitted line, ``y = intercept + slope x``, for one study or an array of studies.

    Attributes
    ----------
    intercept, slope
        Estimates with t intervals. One that the model fixes at zero has a variance of zero.
    covariance
        The estimated covariance of the intercept and the slope.
    residual_variance
        The estimated variance about the line of a point of weight 1.
    df
        The points that carry weight, less the coefficients fitted.
    notes
        What a reader must know before using the line. Usually empty.
    """

    intercept: Estimate
    slope: Estimate
    covariance: Value
    residual_variance: Value
    df: Value
    notes: tuple[str, ...] = ()

    @property
    def covariance_matrix(self) -> Floats:
        """The variances and covariance of the intercept and slope, in that order, on the last two axes."""
        entries = [self.intercept.variance, self.covariance, self.covariance, self.slope.variance]
        return np.stack(entries, axis=-1).reshape(*np.shape(self.covariance), 2, 2)

    def at(self, x: ArrayLike) -> Value:
        """Return the height of the line at one ``x``, or at each ``x`` along the last axis."""
        places = as_numbers("x", x)
        a, b = np.asarray(self.intercept.value), np.asarray(self.slope.value)
        return frozen(a[..., None] + b[..., None] * places if places.ndim else a + b * places)

    def __repr__(self) -> str:
        parts = [
            Estimate(part.name, part.value, part.variance, limits=part.limits)  # the notes are said once
            for part in (self.intercept, self.slope)
        ]
        return "\n".join([*map(repr, parts), *self.notes])


def as_points(weights: ArrayLike | None, **columns: ArrayLike) -> list[Floats]:
    """Check the named columns and their weights, and return them in that order with one shape.

    Examples
    --------
    >>> as_points(None, y=[4, 6])
    [array([4., 6.]), array([1., 1.])]
    """
    arrays = {name: as_numbers(name, column) for name, column in columns.items()}
    for name, array in arrays.items():
        if array.ndim == 0:
            raise ValueError(f"{name} is the single number {array:g}, but it must be a list.")
    arrays["weights"] = w = as_numbers("weights", 1 if weights is None else weights)
    refuse(w < 0, "A weight is {weight}, but weights cannot be negative.", weight=w)
    shape = same_shape(**arrays)
    for name, array in arrays.items():
        if array.ndim and array.shape[-1] != shape[-1]:  # NumPy would stretch a list of one
            raise ValueError(f"The lengths differ: {name} has 1 entry, and the rest have {shape[-1]}.")
    return [np.broadcast_to(array, shape) for array in arrays.values()]


def t_estimate(
    name: str, value: Value, variance: Value, df: Value, notes: tuple[str, ...] = (), **details: Any
) -> Estimate:
    """Return an estimate whose default interval is ``value ± t se``, with ``df`` among its details."""
    limits = (("t", partial(t_limits, value, variance, df)),)
    return Estimate(name, value, variance, notes=notes, limits=limits, details={"df": df, **details})


@np.errstate(all="ignore")
def scatter_about_fit(squares: Value, total: Value, df: Value) -> tuple[Value, tuple[str, ...]]:
    """Return the residual variance and its notes, from the sums of squares of the residuals and of y."""
    notes = notes_where(
        ((df < 1) & np.isfinite(squares), _NO_SPARE),
        ((df >= 1) & (squares <= 1e-28 * total), _NO_SCATTER),  # zero but for rounding
    )
    return np.where(df >= 1, squares / df, np.nan), notes


@np.errstate(all="ignore")
def fit_line(x: Value, y: Value, weights: Value = 1.0, *, intercept: bool = True, slope: bool = True) -> Line:
    """Minimise ``sum(w (y - a - b x)^2)``. Turn ``intercept`` or ``slope`` off to fix it at zero.

    Examples
    --------
    >>> fit_line([0, 1, 2, 3, 4], [1, 3, 4, 7, np.inf], weights=[1, 1, 1, 1, 0])
    Intercept: 0.9 (SE 0.495; 95% interval -1.23 to 3.03).
    Slope: 1.9 (SE 0.265; 95% interval 0.762 to 3.04).
    """
    x, y, w = np.broadcast_arrays(*(np.asarray(column, dtype=float) for column in (x, y, weights)))
    used = w != 0
    x, y = np.where(used, x, 0), np.where(used, y, 0)
    points, total = used.sum(axis=-1), w.sum(axis=-1)
    zero = np.where(points > 0, 0.0, np.nan)

    # The line turns about the weighted centre of the points, or about the origin if it is pinned there.
    x_centre = (w * x).sum(axis=-1) / total if intercept else zero
    y_centre = (w * y).sum(axis=-1) / total if intercept else zero
    dx, dy = x - x_centre[..., None], y - y_centre[..., None]
    spread = (w * dx**2).sum(axis=-1)
    no_slope = slope & (points > 0) & (spread <= 1e-28 * (w * x**2).sum(axis=-1))
    spread = np.where(no_slope, np.nan, spread)

    b = (w * dx * dy).sum(axis=-1) / spread if slope else zero
    a = y_centre - b * x_centre if intercept else zero
    df = np.maximum(points - intercept - slope, 0)
    squares = (w * (dy - b[..., None] * dx) ** 2).sum(axis=-1) + zero
    scatter, notes = scatter_about_fit(squares, (w * y**2).sum(axis=-1), df)

    b_variance = scatter / spread if slope else zero
    a_variance = scatter / total + x_centre**2 * b_variance if intercept else zero
    notes = notes_where((points == 0, _NO_POINTS), (no_slope, _NO_SLOPE)) + notes
    return Line(
        intercept=t_estimate("Intercept", a, a_variance, df, notes),
        slope=t_estimate("Slope", b, b_variance, df, notes),
        covariance=frozen(0 - x_centre * b_variance),
        residual_variance=frozen(scatter),
        df=frozen(df),
        notes=notes,
    )
