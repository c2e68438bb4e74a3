"""The posterior of a two-sample study for any prior, worked out on a grid of trial populations."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.counts import as_counts, as_numbers, refuse
from capteach.core.results import Estimate, notes_where
from capteach.single.likelihood import log_likelihood
from capteach.single.samples import two_samples

_MOST_CELLS = 20_000_000
#: A posterior that stops at more than this share of its peak has been cut off.
_STILL_HIGH = 0.001
#: With more than this chance on one size, the limits move in steps as wide as the interval.
_LUMP = 0.5

_RULED_OUT = "The prior gives no weight to any size as large as the number seen, so there is no posterior."
_NO_SAMPLE = "No animal was marked, or none was caught, so the data say only how many were seen."
_ONLY_PRIOR = "No marked animal was recaptured, so the upper limit comes from the prior and not the data."
_CUT_OFF = (
    "The posterior is cut off where the prior or the grid ends. "
    "Extend them, unless the sizes beyond are truly impossible."
)
_COARSE = "Most of the posterior is on one size, so the interval may be too narrow. Use a finer grid."


@np.errstate(all="ignore")
def grid_posterior(
    sizes: ArrayLike, prior: ArrayLike, marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike
) -> Estimate:
    """Combine what was believed about the population with what a two-sample study found.

    ``posterior(N) = prior(N) L(N) / sum(prior L)``, where ``L`` is the hypergeometric likelihood.

    Parameters
    ----------
    sizes
        The trial populations: whole numbers, in rising order.
    prior
        A weight for each size. Only their ratios matter. One prior serves every study.
    marked, caught, recaptured
        As in `petersen`. The number of studies times the number of sizes may be up to 20 million.

    Returns
    -------
    Estimate
        The posterior mean and variance, with ``median``, ``mode``, and ``chances``, which has the
        posterior of each size on its last axis. The ``"credible"`` interval ends on the grid, and leaves
        out at most ``(1 - level)/2`` on either side.

    References
    ----------
    Downey, *Think Bayes*, second edition, chapter 15.

    Examples
    --------
    >>> pond = grid_posterior([3, 4, 5], prior=[1, 2, 1], marked=2, caught=2, recaptured=1)
    >>> pond.chances.round(3).tolist(), pond.median
    ([0.256, 0.513, 0.231], 4.0)
    """
    grid, weights = _grid_and_prior(sizes, prior)
    n1, n2, m = np.broadcast_arrays(*two_samples(marked, caught, recaptured))
    if m.size * grid.size > _MOST_CELLS:
        raise ValueError(
            f"{m.size:,} studies on a grid of {grid.size:,} sizes are too many: one call holds at most "
            f"{_MOST_CELLS:,} entries. Use fewer studies or a coarser grid."
        )
    # Each distinct study is worked once, and in logs, so that a tiny likelihood does not become zero.
    distinct, rows = np.unique(np.stack([n1, n2, m], axis=-1).reshape(-1, 3), axis=0, return_inverse=True)
    heights = np.log(weights) + log_likelihood(grid, *distinct.T[..., None])
    relative = np.exp(heights - heights.max(axis=-1, keepdims=True))
    chances = (relative / relative.sum(axis=-1, keepdims=True))[rows.reshape(m.shape)]

    mean = chances @ grid
    variance = np.sum(chances * (grid - mean[..., None]) ** 2, axis=-1)
    seen, peak = n1 + n2 - m, chances.max(axis=-1)
    exists, sampled = ~np.isnan(peak), (n1 > 0) & (n2 > 0)
    first, last = np.flatnonzero(weights)[[0, -1]]
    cut_below = (chances[..., first] > _STILL_HIGH * peak) & (grid[first] > seen)
    return Estimate(
        "Posterior mean",
        mean,
        variance,
        seen=seen,
        notes=notes_where(
            (~exists, _RULED_OUT),
            (exists & ~sampled, _NO_SAMPLE),
            (exists & sampled & (m == 0), _ONLY_PRIOR),
            (cut_below | (chances[..., last] > _STILL_HIGH * peak), _CUT_OFF),
            ((peak > _LUMP) & (np.diff(grid).max() > 1), _COARSE),
        ),
        limits=(("credible", partial(_credible, grid, chances)),),
        details={
            "median": frozen(_quantile(grid, chances, 0.5)),
            "mode": frozen(np.where(exists, grid[chances.argmax(axis=-1)], np.nan)),
            "chances": frozen(chances),
        },
    )


def _grid_and_prior(sizes: ArrayLike, prior: ArrayLike) -> tuple[Floats, Floats]:
    grid, weights = as_counts("sizes", sizes), as_numbers("prior", prior)
    if grid.ndim != 1 or grid.size < 2:
        raise ValueError("sizes must be one list of at least two trial populations.")
    if weights.shape != grid.shape:
        raise ValueError(
            f"prior must be one list with a weight for each of the {grid.size} sizes, "
            f"but it has {' by '.join(map(str, weights.shape or (1,)))}."
        )
    before = np.r_[-1, grid[:-1]]
    refuse(grid <= before, "sizes must rise, but {size} comes after {before}.", size=grid, before=before)
    refuse(weights < 0, "prior is {weight}, but a weight cannot be negative.", weight=weights)
    if not weights.any():
        raise ValueError("prior is 0 for every size. At least one size must have some weight.")
    return grid, weights


def _credible(grid: Floats, chances: Floats, level: float) -> tuple[Value, Value]:
    # The upper limit is counted down from the top, so that the two tails are treated alike.
    tail = (1 - level) / 2
    return _quantile(grid, chances, tail), _quantile(grid[::-1], chances[..., ::-1], tail)


def _quantile(grid: Floats, chances: Floats, share: float) -> Floats:
    """Return the first size at which the running total of the chances reaches ``share``."""
    reached = np.cumsum(chances, axis=-1) >= share
    return np.where(reached.any(axis=-1), grid[reached.argmax(axis=-1)], np.nan)
