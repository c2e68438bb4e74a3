"""Least squares for points that are not equally reliable.

Points lie along the last axis. Only the ratios of the weights matter, and a point of weight zero is left
out. Throughout, ``s`` is the number of points that carry weight.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from capteach.core.counts import as_numbers
from capteach.core.regression import Line, as_points, fit_line, scatter_about_fit, t_estimate
from capteach.core.results import Estimate


def weighted_line(x: ArrayLike, y: ArrayLike, weights: ArrayLike | None = None) -> Line:
    """Fit ``y = a + b x`` to independent points.

    With ``dx`` and ``dy`` measured from the weighted means, ``b = sum(w dx dy) / sum(w dx^2)``. Its
    variance is ``sum(w residual^2) / (s - 2) / sum(w dx^2)``, and intervals use t on ``s - 2`` df.

    Parameters
    ----------
    x, y
        The points. ``x`` is taken to be known exactly.
    weights
        Proportional to one over the variance of each ``y``. With none, all points count equally.

    References
    ----------
    Nyangoma (1991), section 1.3.

    Examples
    --------
    >>> line = weighted_line([0, 1, 2, 3], [1, 3, 4, 7], weights=[4, 4, 1, 1])
    >>> line.slope
    Slope: 1.88 (SE 0.207; 95% interval 0.985 to 2.77).
    >>> line.df, round(line.at(2), 2)
    (2, 4.76)
    """
    return fit_line(*as_points(weights, x=x, y=y))


def line_through_origin(x: ArrayLike, y: ArrayLike, weights: ArrayLike | None = None) -> Line:
    """Fit ``y = b x``, with the arguments of `weighted_line`.

    ``b = sum(w x y) / sum(w x^2)``, with variance ``sum(w residual^2) / (s - 1) / sum(w x^2)``.

    References
    ----------
    Nyangoma (1991), section 1.3.

    Examples
    --------
    >>> line_through_origin([1, 2, 3], [2, 5, 5], weights=[6, 3, 2]).slope
    Slope: 2 (SE 0.264; 95% interval 0.866 to 3.13).
    """
    return fit_line(*as_points(weights, x=x, y=y), intercept=False)


def constant_line(y: ArrayLike, weights: ArrayLike | None = None) -> Line:
    """Fit the level line ``y = a``. Its height is the `weighted_mean`.

    ``a = sum(w y) / sum(w)``, with variance ``sum(w residual^2) / (s - 1) / sum(w)``.

    References
    ----------
    Nyangoma (1991), section 1.3.

    Examples
    --------
    >>> constant_line([10, 14, 20], weights=[2, 1, 1]).intercept
    Intercept: 13.5 (SE 2.89; 95% interval 1.05 to 26).
    """
    return fit_line(0, *as_points(weights, y=y), slope=False)


@np.errstate(all="ignore")
def generalised_least_squares(columns: ArrayLike, y: ArrayLike, pattern: ArrayLike) -> tuple[Estimate, ...]:
    """Fit a sum of terms to points whose errors are correlated in a known pattern.

    With the columns side by side in ``X`` and the pattern ``B``, ``b = (X' B^-1 X)^-1 X' B^-1 y``, and
    its covariance matrix is the residual variance times ``(X' B^-1 X)^-1``.

    Parameters
    ----------
    columns
        One list per coefficient, with an entry per point. For a straight line, a list of ones and ``x``.
    y
        The measurements. Many studies may share the same ``columns`` and ``pattern``.
    pattern
        The covariance matrix of ``y``, or any multiple of it.

    Returns
    -------
    tuple of Estimate
        One per column. Each has the details ``df``, ``residual_variance`` and ``covariances``, the last
        being its covariance with every coefficient in turn.

    References
    ----------
    Nyangoma (1991), section 1.3.

    Examples
    --------
    >>> week = [1, 2, 3, 4]
    >>> (rate,) = generalised_least_squares([week], [8, 20, 29, 40], np.minimum.outer(week, week))
    >>> rate
    Coefficient 1: 10 (SE 0.913; 95% interval 7.09 to 12.9).
    """
    values, _ = as_points(None, y=y)
    terms, shape = np.atleast_2d(as_numbers("columns", columns)), as_numbers("pattern", pattern)
    points = values.shape[-1]
    if terms.ndim != 2 or terms.shape[1] != points or not terms.size:
        raise ValueError(f"y has {points} points, so columns must hold one or more lists of {points}.")
    if shape.shape != (points, points):
        raise ValueError(f"y has {points} points, so pattern must have {points} rows of {points}.")
    if not np.allclose(shape, shape.T, atol=1e-12 * np.abs(shape).max()):
        raise ValueError("pattern must be symmetric: two points have only one covariance.")
    try:
        root = linalg.cholesky(shape, lower=True)
    except linalg.LinAlgError:
        raise ValueError(
            "pattern must be positive definite: every variance above zero, and no point fixed by the others."
        ) from None

    # Dividing by a square root of the pattern leaves independent points of equal variance.
    whiten = linalg.solve_triangular(root, np.eye(points), lower=True)
    design, values = whiten @ terms.T, values @ whiten.T
    lengths = np.linalg.norm(design, axis=0)
    lengths[lengths == 0] = 1  # the columns' units must not decide whether they can be told apart
    distinct = np.linalg.matrix_rank(design / lengths) == len(terms)
    solver = np.linalg.pinv(design / lengths) / lengths[:, None] * (1 if distinct else np.nan)

    coefficients = values @ solver.T
    squares = ((values - coefficients @ design.T) ** 2).sum(axis=-1)
    df = max(points - len(terms), 0)
    scatter, notes = scatter_about_fit(squares, (values**2).sum(axis=-1), df)
    if not distinct:
        notes = ("One column can be made from the others, so the data cannot separate their coefficients.",)
    return tuple(
        t_estimate(
            f"Coefficient {i + 1}",
            coefficients[..., i],
            scatter * row[i],
            df,
            notes,
            residual_variance=scatter,
            covariances=scatter[..., None] * row,
        )
        for i, row in enumerate(solver @ solver.T)
    )
