"""Fitting a log-linear model to tables of overlaps, a row per study and a column per cell."""

import numpy as np

from capteach.core.arrays import Flags, Floats

_MOST_STEPS = 200
_MOST_HALVINGS = 40
_LONGEST_STEP = 10.0
# Empty cells can leave a parameter with nothing to say. This keeps it still, and the rest solvable.
_RIDGE = 1e-13


def _add_across_lists(table: Floats, source: int) -> Floats:
    # Adding along one list at a time takes s passes over the table, where a design matrix takes thousands.
    total = np.array(table.T, order="C")
    for i in range(len(total).bit_length() - 1):
        halves = total.reshape(2**i, 2, total.size >> (i + 1))
        halves[:, 1 - source] += halves[:, source]
    return total.T


def margins(table: Floats) -> Floats:
    """Return, for each set of lists, the number on all of them, whatever other lists they are on.

    Examples
    --------
    >>> margins(np.array([[0.0, 768, 303, 27]])).tolist()
    [[1098.0, 795.0, 330.0, 27.0]]
    """
    return _add_across_lists(table, source=1)


def log_fitted(coefficients: Floats, terms: tuple[int, ...], cells: int) -> Floats:
    """Return the logarithm of each cell's expected count: the sum of the terms that apply to it."""
    table = np.zeros((len(coefficients), cells))
    table[:, terms] = coefficients
    return _add_across_lists(table, source=0)


def information(fitted: Floats, terms: tuple[int, ...]) -> Floats:
    """Return each study's information matrix, whose inverse holds the variances of the coefficients."""
    matrix, diagonal = margins(fitted)[:, np.bitwise_or.outer(terms, terms)], np.arange(len(terms))
    entries = matrix[:, diagonal, diagonal]
    matrix[:, diagonal, diagonal] = np.where(entries > 0, entries * (1 + _RIDGE), 1)
    return matrix


def first_guess(counts: Floats, terms: tuple[int, ...]) -> Floats:
    """Return the coefficients of independent lists that between them miss nobody."""
    totals = margins(counts)[:, terms]
    single = np.array([term.bit_count() == 1 for term in terms])
    share = (totals + 0.5) / (totals[:, :1] + 1)
    coefficients = np.where(single, np.log(share / (1 - share)), 0)
    coefficients[:, 0] = np.log(totals[:, 0] + 1) + np.log1p(-share[:, single]).sum(axis=1)
    return coefficients


def _deviance(counts: Floats, logs: Floats, live: Flags) -> Floats:
    # Written in the log of fitted / observed, so that nothing large has to cancel.
    gap = logs - np.log(np.where(counts > 0, counts, 1))
    excess = np.expm1(gap)
    return 2 * np.where(counts > 0, counts * (excess - gap), excess + 1).sum(axis=1, where=live)


@np.errstate(all="ignore")
def fit_table(counts: Floats, live: Flags, terms: tuple[int, ...], start: Floats) -> tuple[Floats, Floats]:
    """Climb the Poisson likelihood of the ``live`` cells by Newton's method.

    Returns the coefficients and the deviance. A study leaves the search as soon as it has arrived.
    """
    coefficients, cells = start.copy(), counts.shape[1]
    logs = log_fitted(coefficients, terms, cells)
    deviance, rows = _deviance(counts, logs, live), np.arange(len(counts))
    for _ in range(_MOST_STEPS):
        if not rows.size:
            break
        n, used, here, before = counts[rows], live[rows], logs[rows], deviance[rows]
        fitted = np.where(used, np.exp(here), 0)
        slope = margins(n - fitted)[:, terms]
        step = np.linalg.solve(information(fitted, terms), slope[..., None])[..., 0].astype(float)
        change = np.where(used, log_fitted(step, terms, cells), 0)
        stride = np.minimum(1, _LONGEST_STEP / np.abs(change).max(axis=1, keepdims=True))
        for _ in range(_MOST_HALVINGS):
            after = _deviance(n, here + stride * change, used)
            worse = ~(after <= before + 1e-9 * (1 + before))
            if not worse.any():
                break
            stride[worse] /= 2
        coefficients[rows] += stride * step
        logs[rows], deviance[rows] = here + stride * change, after
        rows = rows[((slope * step).sum(axis=1) > 1e-10) & (after < before)]
    return coefficients, np.maximum(deviance, 0)
