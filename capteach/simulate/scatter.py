"""Measurements scattered about a known straight line."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.counts import as_number, as_numbers, refuse, same_shape
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies, as_studies


def points_about_a_line(
    x: ArrayLike, intercept: float, slope: float, sd: ArrayLike, *, studies: int = 10_000, seed: Seed = None
) -> Studies:
    """Measure ``intercept + slope x`` at each ``x`` with an independent normal error, many times over.

    Parameters
    ----------
    sd
        The standard deviation of the error: one for all the points, or one each.

    Returns
    -------
    Studies
        With ``x``, and a row of ``y`` per study. Its ``truth`` is the slope.

    Examples
    --------
    >>> points_about_a_line([0, 1, 2], intercept=10, slope=-2, sd=0, studies=1).y
    array([[10.,  8.,  6.]])
    """
    places, spread, count = as_numbers("x", x), as_numbers("sd", sd), as_studies(studies)
    if places.ndim != 1 or same_shape(x=places, sd=spread) != places.shape:
        raise ValueError("x must be one list of numbers, and sd one number or a list as long as x.")
    refuse(spread < 0, "sd is {sd}, but it cannot be negative.", sd=spread)
    a, b = as_number("intercept", intercept), as_number("slope", slope)
    errors = spread * stream(seed).standard_normal((count, np.size(places)))
    return Studies({"x": places, "y": a + b * places + errors}, truth=b, count=count)
