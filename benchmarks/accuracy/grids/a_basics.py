"""Means, lines and the delta method, on measurements with normal errors."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.accuracy.measuring import Design, Method
from benchmarks.accuracy.retargeting import detail_of
from capteach import basics, simulate
from capteach.simulate import Studies

_HEIGHT, _SLOPE, _SD = 100, 5, 10
_POINTS = (2, 3, 5, 10, 30)


def _points(points: int, intercept: float, slope: float, spread: float = 3, **options: Any) -> Studies:
    """Measure a line, with errors that grow ``spread`` times from the first point to the last."""
    sd = _SD * np.linspace(1, spread, points)
    drawn = simulate.points_about_a_line(np.arange(1, points + 1), intercept, slope, sd, **options)
    counts = {**drawn, "weights": sd**-2.0}
    return Studies(counts, truth=slope or intercept, count=drawn.count)


def _lines(least: int, intercept: float, slope: float, spread: float = 3) -> list[Design]:
    sizes = [*(points for points in _POINTS if points >= least), 100]
    return [Design(f"{s} points", partial(_points, s, intercept, slope, spread), True) for s in sizes]


def _series(length: int, correlation: float, **options: Any) -> Studies:
    """Let each estimate share one error with its next neighbour, and none with any other."""
    drawn = simulate.points_about_a_line(np.arange(length + 1), 0, 0, _SD, **options)
    angle = np.arcsin(2 * correlation) / 2
    values = _HEIGHT + np.cos(angle) * drawn.y[:, 1:] + np.sin(angle) * drawn.y[:, :-1]
    return Studies({"values": values}, truth=_HEIGHT, count=drawn.count)


def _share(cv: float, **options: Any) -> Studies:
    """Measure a marked share of 0.4, which with 48 marks means 120 animals."""
    drawn = simulate.points_about_a_line([0], 0.4, 0, 0.4 * cv, **options)
    return Studies({"values": drawn.y, "variances": (0.4 * cv) ** 2}, truth=120, count=drawn.count)


def _correlated_line(points: int, studies: int, seed: str) -> Studies:
    x = np.arange(1.0, points + 1)
    covariance = _SD**2 * 0.5 ** np.abs(x[:, None] - x)
    errors = simulate.stream(seed).standard_normal((studies, points)) @ np.linalg.cholesky(covariance).T
    counts = {"columns": np.stack([x**0, x]), "y": _HEIGHT + _SLOPE * x + errors, "pattern": covariance}
    return Studies(counts, truth=_SLOPE, count=studies)


_SPARE = "one point more than the coefficients"
_SERIES = ((4, 0.3), (6, 0), (10, 0.3), (20, 0), (20, 0.5), (30, -0.2), (50, 0.3), (200, 0.3))
_LINE = Method("basics.weighted_line", _SPARE, _lines(3, _HEIGHT, _SLOPE))

METHODS = [
    Method(
        "basics.unweighted_mean",
        "two estimates",
        _lines(2, _HEIGHT, 0, spread=1),
        lambda y, **_: basics.unweighted_mean(y),
    ),
    Method(
        "basics.weighted_mean",
        "two estimates",
        _lines(2, _HEIGHT, 0),
        lambda y, weights, **_: basics.weighted_mean(y, weights),
    ),
    Method(
        "basics.serial_mean",
        "20 estimates",
        [Design(f"{s} estimates, correlation {r}", partial(_series, s, r), s >= 20) for s, r in _SERIES],
    ),
    Method(
        "basics.delta_method of 1/x",
        "an input with a CV of 15% or less",
        [Design(f"CV {cv}", partial(_share, cv), cv <= 0.15) for cv in (0.4, 0.25, 0.15, 0.1, 0.02)],
        partial(basics.delta_method, lambda share: 48 / share),
    ),
    Method(
        "basics.constant_line intercept",
        _SPARE,
        _lines(2, _HEIGHT, 0),
        lambda y, weights, **_: basics.constant_line(y, weights).intercept,
    ),
    detail_of(Method("basics.line_through_origin", _SPARE, _lines(2, 0, _SLOPE)), "slope", lambda _: _SLOPE),
    detail_of(_LINE, "intercept", lambda _: _HEIGHT),
    detail_of(_LINE, "slope", lambda _: _SLOPE),
    Method(
        "basics.generalised_least_squares slope",
        _SPARE,
        [Design(f"{s} points", partial(_correlated_line, s), True) for s in (3, 5, 10, 30, 100)],
        lambda **counts: basics.generalised_least_squares(**counts)[1],
    ),
]

_ANY_MODEL = "Fits whatever likelihood it is given, so it has no design of its own."
UNMEASURED = {
    "basics.maximum_likelihood": _ANY_MODEL,
    "basics.integer_maximum_likelihood": _ANY_MODEL,
    "basics.moment_estimates": "Gives no standard error or interval.",
}
