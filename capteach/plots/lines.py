"""A fitted line, followed down to where it meets zero."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from capteach.core.regression import Line
from capteach.core.results import t_limits
from capteach.plots.style import NOTE, PLAIN, axes_or_new


def falling_line(
    x: ArrayLike,
    y: ArrayLike,
    line: Line,
    *,
    limits: tuple[float, float],
    ax: Axes | None = None,
    color: str = PLAIN,
) -> Axes:
    """Draw one study's points and line between these x ``limits``, with a 95% band for the line's height.

    The band takes in zero at just those places that Fieller's method cannot rule out as the crossing.
    """
    if np.ndim(line.df):
        raise ValueError(f"The line is for {np.size(line.df):,} studies, but only one can be drawn.")
    ax = axes_or_new(ax)
    along = np.linspace(*limits, 200)
    variance = line.intercept.variance + 2 * along * line.covariance + along**2 * line.slope.variance
    low, high = t_limits(line.at(along), np.maximum(variance, 0), line.df, 0.95)
    ax.fill_between(along, low, high, color=color, alpha=0.15, linewidth=0)
    ax.axhline(0, color=NOTE, linewidth=1)
    ax.plot(along, line.at(along), color=color)
    ax.plot(x, y, "o", color=PLAIN)
    ax.set_xlim(limits)
    return ax
