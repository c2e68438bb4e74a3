"""Estimates that make expected counts equal the observed ones. See Nyangoma (1991), section 1.3."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from capteach.basics.climbing import Model, as_bounds, as_start
from capteach.core.arrays import Floats, frozen
from capteach.core.counts import as_numbers
from capteach.core.results import Estimate, notes_where


@np.errstate(all="ignore")
def moment_estimates(
    expected: Model, observed: ArrayLike, start: ArrayLike, *, bounds: ArrayLike | None = None
) -> Estimate:
    """Find the parameters at which each count equals its expected value.

    With as many free counts as parameters this usually gives the maximum likelihood estimates, provided
    that the solution is possible. It gives no standard errors.

    Parameters
    ----------
    expected
        A function with an argument for each parameter, which returns the expected counts.
    observed
        The counts, one for each parameter.
    start, bounds
        As in `maximum_likelihood`. A solution outside ``bounds`` is returned as it is, with a note.

    Examples
    --------
    >>> round(moment_estimates(lambda size: 330 * 795 / size, observed=27, start=5000).value, 1)
    9716.7
    """
    guess, scale, shape = as_start(start)
    low, high = as_bounds(bounds, guess.size)
    counts = as_numbers("observed", observed).ravel()
    if not guess.size == counts.size == np.size(expected(*guess)):
        raise ValueError(
            f"There are {guess.size} parameters, {counts.size} observed counts and "
            f"{np.size(expected(*guess))} expected ones, but there must be equally many of each."
        )

    def misfit(scaled: Floats) -> Floats:
        return (np.ravel(expected(*scaled * scale)) - counts) / np.maximum(np.abs(counts), 1)

    found = optimize.root(misfit, guess / scale, method="lm").x
    # A misfit can also fade as a parameter runs off to infinity, or vanish along a whole ridge. At a true
    # solution, a change in any direction makes it worse.
    size = np.maximum(np.abs(found), 1)
    slopes = np.atleast_2d(optimize.approx_fprime(found, misfit, 1e-8 * size)) * size
    firmness = np.linalg.svd(slopes, compute_uv=False)[-1] if np.isfinite(slopes).all() else 0
    solved = firmness > 1e-6 and np.abs(misfit(found)).max() < 1e-6 * firmness
    value = found * scale if solved else np.full(guess.size, np.nan)
    notes = notes_where(
        (
            not solved,
            "No single solution was found. There may be none, or many, or start may be too far off.",
        ),
        (np.any((value < low) | (value > high)), "The solution is outside the possible values."),
    )
    return Estimate("Moment estimate", frozen(value.reshape(shape)), np.nan, notes=notes)
