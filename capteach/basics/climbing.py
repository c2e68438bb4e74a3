"""Finding the peak of a likelihood that a reader has written, and its curvature there."""

from collections.abc import Callable
from itertools import combinations_with_replacement
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from capteach.core.arrays import Floats, Value
from capteach.core.counts import as_numbers

#: Takes one number for each parameter.
Model: TypeAlias = Callable[..., Value]

#: A likelihood still rising here is taken to rise for ever. Further out, log-factorials lose their accuracy.
FAR = 1e10
#: Log-likelihoods that differ by less are level, as far as a search can tell.
LEVEL = 1e-3


def as_start(start: ArrayLike) -> tuple[Floats, Floats, tuple[int, ...]]:
    guess = as_numbers("start", start)
    if guess.ndim > 1 or guess.size == 0:
        raise ValueError("start must be a number, or a list with a number for each parameter.")
    return guess.ravel(), np.where(guess == 0, 1, np.abs(guess)).ravel(), guess.shape


def as_bounds(bounds: ArrayLike | None, parameters: int) -> tuple[Floats, Floats]:
    pairs = np.atleast_2d(np.asarray([(-np.inf, np.inf)] * parameters if bounds is None else bounds, float))
    if pairs.shape != (parameters, 2) or not np.all(pairs[:, 0] < pairs[:, 1]):
        raise ValueError("bounds must give (least, greatest) for each parameter. Use np.inf for no limit.")
    return pairs[:, 0], pairs[:, 1]


def guarded_height(
    log_likelihood: Model, start: Floats, low: Value, high: Value
) -> Callable[[Floats], float]:
    """Return the log-likelihood as a function of one array, with ``-inf`` wherever it is undefined."""

    def height(point: Floats) -> float:
        if np.any((point < low) | (point > high)):
            return -np.inf
        try:
            answer = float(log_likelihood(*point))
        except (ValueError, ArithmeticError):
            return -np.inf
        return answer if np.isfinite(answer) else -np.inf

    # This first call is not guarded, so that a mistake in the function or its data is seen.
    if np.ndim(log_likelihood(*start)):
        raise ValueError("log_likelihood must return one number. Add up the terms of the observations.")
    if np.isinf(height(start)):
        values = ", ".join(f"{value:g}" for value in start)
        raise ValueError(
            f"The search cannot begin at {values}, where the data are impossible or out of bounds."
        )
    return height


def climb(height: Callable[[Floats], float], start: Floats, scale: Floats) -> Floats:
    def depth(scaled: Floats) -> float:
        return -height(scaled * scale)

    # Nelder and Mead's search needs no slopes and survives impossible values, but it can stall: restart it.
    best, options = start / scale, {"xatol": 1e-9, "fatol": 1e-9, "maxfev": 1000 * start.size}
    for _ in range(10):
        before = depth(best)
        found = optimize.minimize(
            depth, best, method="Nelder-Mead", bounds=[(-FAR, FAR)] * start.size, options=options
        )
        best = found.x
        if before - found.fun < 1e-8:
            break
    return best * scale


def on_a_ridge(height: Callable[[Floats], float], peak: Floats, se: Floats) -> bool:
    """Say whether the search only stalled, far out on a ridge that never comes down.

    The sign of that is a standard error larger than its estimate. Step out by one standard error and let
    the other parameters follow: from a true peak, that is downhill.
    """

    def best_with(index: int, value: float) -> float:
        def rest(others: Floats) -> float:
            return height(np.insert(others, index, value))

        others, scale, _ = as_start(np.delete(peak, index))
        return rest(climb(rest, others, scale)) if np.isfinite(rest(others)) else -np.inf

    further, suspects = peak + np.copysign(se, peak), np.flatnonzero(se > np.abs(peak))
    return peak.size > 1 and any(best_with(int(i), further[i]) > height(peak) - LEVEL for i in suspects)


def observed_information(height: Callable[[Floats], float], peak: Floats, scale: Floats) -> Floats:
    """Measure the curvature at the peak. Some entries are not finite if the peak is at an edge."""
    top, axes = height(peak), np.diag(1e-12 * np.maximum(np.abs(peak), scale))
    # Lengthen each step until the fall stands clear of rounding error: a few hundredths of a standard error.
    for step in axes:
        for _ in range(100):
            if 2 * top - height(peak + step) - height(peak - step) > LEVEL:
                break
            step *= 2

    def curvature(steps: Floats) -> Floats:
        matrix = np.empty_like(steps)
        for i, j in combinations_with_replacement(range(peak.size), 2):
            along, across = steps[i] + steps[j], steps[i] - steps[j]
            fall = height(peak + across) + height(peak - across) - height(peak + along) - height(peak - along)
            matrix[i, j] = matrix[j, i] = fall / (4 * steps[i, i] * steps[j, j])
        return matrix

    # Two step lengths, combined so that their leading errors cancel.
    return (4 * curvature(axes / 4) - curvature(axes / 2)) / 3
