"""Carrying uncertainty through a formula."""

from collections.abc import Callable
from inspect import signature

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.counts import as_numbers, refuse, same_shape
from capteach.core.results import Estimate, notes_where

#: The bias, as a share of the standard error, beyond which the tangent is a poor stand-in for the curve.
_SHARP_BEND = 0.25


@np.errstate(all="ignore")
def delta_method(
    formula: Callable[..., Value],
    values: ArrayLike,
    variances: ArrayLike | None = None,
    *,
    covariance: ArrayLike | None = None,
) -> Estimate:
    """Approximate the variance and bias of a formula whose inputs are uncertain.

    With ``g_i`` and ``g_ij`` the formula's first and second derivatives, which are found numerically,
    ``variance = sum(g_i g_j Cov(x_i, x_j))`` and ``bias = sum(g_ij Cov(x_i, x_j)) / 2`` over all i and j.

    Parameters
    ----------
    formula
        A function with one argument per input. For many studies it must accept arrays.
    values
        The one input, or several along the last axis. Many studies of one input form a column.
    variances
        The variance of each input, if they are independent.
    covariance
        Their covariance matrix, on the last two axes, if they are not.

    Returns
    -------
    Estimate
        The formula at ``values``, with Wald's interval and the details ``bias`` and ``slopes``. The bias
        is not subtracted.

    References
    ----------
    Nyangoma (1991), section 1.3.

    Examples
    --------
    >>> raccoons = delta_method(lambda share: 48 / share, 0.4, 0.0025)
    >>> raccoons, round(raccoons.bias, 1)
    (Delta method: 120 (SE 15; 95% interval 90.6 to 149)., 1.9)
    >>> delta_method(lambda length, width: length * width, [30, 4], [1, 0.01])
    Delta method: 120 (SE 5; 95% interval 110 to 130).
    """
    x = np.atleast_1d(as_numbers("values", values))
    inputs = x.shape[-1]
    _check_arguments(formula, inputs)
    matrix = _covariance_matrix(inputs, variances, covariance)
    spreads = np.diagonal(matrix, axis1=-2, axis2=-1)
    x = np.broadcast_to(x, same_shape(values=x, variances=spreads))

    # Each input is nudged by a small part of its own standard error, so its units do not matter.
    step = np.maximum(1e-3 * np.sqrt(spreads), 1e-7 * np.abs(x))
    step = np.where(step > 0, step, 1e-7)
    nudges = [step * row for row in np.eye(inputs)]

    def g(nudge: Value) -> Floats:
        return np.broadcast_to(np.asarray(formula(*np.moveaxis(x + nudge, -1, 0)), float), x.shape[:-1])

    value = g(0)
    slopes = np.stack([g(i) - g(-i) for i in nudges], axis=-1) / (2 * step)
    bends = np.array([[g(i + j) - g(i - j) - g(j - i) + g(-i - j) for j in nudges] for i in nudges])
    bends = np.moveaxis(bends, (0, 1), (-2, -1)) / (4 * step[..., :, None] * step[..., None, :])

    variance = np.einsum("...i,...ij,...j", slopes, matrix, slopes)
    bias = (bends * matrix).sum(axis=(-2, -1)) / 2
    broken = ~np.isfinite(value + variance + bias)
    # The matrix has been checked, so only rounding can leave a variance below zero.
    variance, bias = np.where(broken, np.nan, np.abs(variance)), np.where(broken, np.nan, bias)
    notes = notes_where(
        (broken, "The formula has no finite value or slope here, so there is no standard error."),
        (
            np.abs(bias) > _SHARP_BEND * np.sqrt(variance) + 1e-8 * np.abs(value),
            "The formula bends sharply over the range of its inputs, so check this by simulation.",
        ),
    )
    return Estimate("Delta method", value, variance, notes=notes, details={"bias": bias, "slopes": slopes})


def _check_arguments(formula: Callable[..., Value], inputs: int) -> None:
    if not callable(formula):
        raise ValueError("formula must be a function: give its name, with no brackets after it.")
    try:
        # A ufunc would take a spare input as the place to write its answer.
        fits = (
            formula.nin == inputs if isinstance(formula, np.ufunc) else signature(formula).bind(*[0] * inputs)
        )
    except TypeError:
        fits = False
    except ValueError:  # some built-in functions do not list their arguments
        fits = True
    if not fits or not inputs:
        raise ValueError(
            f"values holds {inputs} inputs, but the formula takes a different number. For many studies, "
            "give values a row for each."
        )


def _covariance_matrix(inputs: int, variances: ArrayLike | None, covariance: ArrayLike | None) -> Floats:
    if variances is not None and covariance is None:
        given = np.atleast_1d(as_numbers("variances", variances))
        matrix = given[..., None] * np.eye(given.shape[-1])
    elif covariance is not None and variances is None:
        matrix = as_numbers("covariance", covariance)
    else:
        raise ValueError("Give either variances, for independent inputs, or a covariance matrix.")
    if matrix.shape[-2:] != (inputs, inputs):
        raise ValueError(f"values holds {inputs} inputs, and each needs a variance or a row of covariances.")
    spreads = np.diagonal(matrix, axis1=-2, axis2=-1)
    refuse(spreads < 0, "A variance is {variance}, but it cannot be negative.", variance=spreads)
    if covariance is not None:
        scale = np.sqrt(np.where(spreads > 0, spreads, 1))
        correlation = matrix / (scale[..., :, None] * scale[..., None, :])
        if not np.allclose(correlation, correlation.swapaxes(-1, -2)):
            raise ValueError("covariance must be symmetric: two inputs have only one covariance.")
        if np.any(np.linalg.eigvalsh(correlation) < -1e-9):
            raise ValueError("The covariances are too large for the variances: no inputs could have them.")
    return matrix
