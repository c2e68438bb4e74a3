"""Pearson's chi-square test of fit, with sparse classes pooled. Classes lie on the last axis."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capteach.core.arrays import Floats
from capteach.core.counts import as_count, as_counts, as_number, refuse, same_shape
from capteach.core.results import notes_where
from capteach.core.significance import Significance, chi_square_test

#: The usual rule of thumb: below this expected count, chi-square is a poor guide to a class's term.
LEAST_EXPECTED = 5


def tally(values: ArrayLike, classes: int, weights: ArrayLike | None = None) -> Floats:
    """Count how often each of ``0 ... classes - 1`` occurs along the last axis, or add up its weights.

    Examples
    --------
    >>> tally([[0, 2, 2], [1, 1, 1]], classes=3)
    array([[1., 0., 2.],
           [0., 3., 0.]])
    """
    labels = np.asarray(values).astype(np.intp)
    studies = labels.shape[:-1]
    count = int(np.prod(studies))
    # Each study gets its own run of bins, so that one call serves them all.
    bins = labels + classes * np.arange(count).reshape(*studies, 1)
    totals = np.bincount(bins.ravel(), None if weights is None else np.ravel(weights), count * classes)
    return totals.reshape(*studies, classes).astype(np.float64)


def pooling_groups(expected: ArrayLike, least_expected: float = LEAST_EXPECTED) -> NDArray[np.intp]:
    """Number the pooled group that each class belongs to, from 0.

    Working from the first class to the last, a group is closed as soon as it expects ``least_expected``.
    Classes left over at the end join the last group. With 0, nothing is pooled. The observed counts play
    no part, so the grouping cannot be chosen to suit them.

    Examples
    --------
    >>> pooling_groups([2, 9, 17, 8, 3, 1]).tolist()
    [0, 0, 1, 2, 2, 2]
    """
    least = as_number("least_expected", least_expected)
    refuse(least < 0, "least_expected is {least}, but it cannot be negative.", least=least)
    counts = np.asarray(expected, dtype=float)
    groups = np.empty(counts.shape, dtype=np.intp)
    closed, running = np.zeros(counts.shape[:-1], dtype=np.intp), np.zeros(counts.shape[:-1])
    for index in range(counts.shape[-1]):
        groups[..., index] = closed
        running = running + counts[..., index]
        full = running >= least * (1 - 1e-9)  # rounding must not decide the fate of exactly five
        closed, running = closed + full, np.where(full, 0, running)
    return np.minimum(groups, np.maximum(closed - 1, 0)[..., None])


@np.errstate(all="ignore")
def pooled_chi_square(
    name: str,
    observed: ArrayLike,
    expected: ArrayLike,
    *,
    fitted: int,
    finding: str = "the model does not fit",
    least_expected: float = LEAST_EXPECTED,
    groups: ArrayLike | None = None,
    notes: tuple[str, ...] = (),
    **details: Any,
) -> Significance:
    """Refer ``sum((O - E)^2 / E)`` over pooled groups to chi-square on ``groups - 1 - fitted`` df.

    Parameters
    ----------
    name, finding, notes, details
        As in `Significance`.
    observed, expected
        Checked counts, and what the model expects: the two should have the same total. A study whose
        expected counts are not all finite has no test. A group that neither expects nor holds anything
        is dropped.
    fitted
        How many parameters were estimated from these counts, not counting their total.
    least_expected
        Classes are pooled by the rule of `pooling_groups` until each group expects this many.
    groups
        Your own group number for each class, in place of that rule: to follow a book's classes, to pool
        two tests alike, or to pool classes that are not neighbours.

    Returns
    -------
    Significance
        With the details ``observed``, ``expected`` and ``groups`` by class, and ``pooled_observed`` and
        ``pooled_expected`` by group. A study with fewer groups than the others is padded with zeros.

    References
    ----------
    Nyangoma (1991), section 1.3.

    Examples
    --------
    >>> fit = pooled_chi_square("Fit", [30, 10, 6, 3, 1], [25, 15, 6, 3, 1], fitted=1)
    >>> fit
    Fit: statistic 2.67, df 1, p-value 0.102. There is no clear evidence that the model does not fit.
    >>> fit.pooled_observed
    array([30., 10., 10.])
    """
    found, wanted = np.array(observed, dtype=float), np.array(expected, dtype=float)
    if not (found.ndim and found.shape[-1]):
        raise ValueError("observed must be a list with a count for each class.")
    labels = None if groups is None else as_counts("groups", groups)
    for other, array in (("expected", wanted), ("groups", labels)):
        if array is not None and array.shape[-1:] != found.shape[-1:]:
            raise ValueError(f"observed has {found.shape[-1]} classes, so {other} needs an entry for each.")
    refuse(wanted < 0, "An expected count is {count}, but it cannot be negative.", count=wanted)
    if labels is None:
        labels = pooling_groups(wanted, least_expected).astype(float)
    shape = same_shape(observed=found, expected=wanted, groups=labels)
    refuse(labels >= shape[-1], "groups holds {label}: number the groups from 0, with no gaps.", label=labels)
    found, wanted, group = (np.broadcast_to(array, shape) for array in (found, wanted, labels.astype(int)))

    pooled_found, pooled_wanted = (tally(group, group.max(initial=0) + 1, each) for each in (found, wanted))
    used = (pooled_wanted > 0) | (pooled_found > 0)
    statistic = np.sum((pooled_found - pooled_wanted) ** 2 / pooled_wanted, axis=-1, where=used)
    df = np.maximum(np.count_nonzero(used, axis=-1) - 1 - as_count("fitted", fitted), 0)

    has_model = np.isfinite(wanted).all(axis=-1)
    testable = has_model & (df > 0)
    remarks = notes_where(
        (~has_model, "The model could not be fitted, so it expects nothing that can be tested."),
        (has_model & (df == 0), "Too few classes are left, after pooling and fitting, to test the model."),
        (
            testable & np.any(used & (pooled_wanted < 1), axis=-1),
            "A class expects less than one, so the p-value is only a rough guide.",
        ),
    )
    return chi_square_test(
        name,
        np.where(testable, statistic, np.nan),
        np.where(testable, df, 0),
        finding,
        (*notes, *remarks),
        observed=found,
        expected=wanted,
        groups=group,
        pooled_observed=pooled_found,
        pooled_expected=pooled_wanted,
        **details,
    )
