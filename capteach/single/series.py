"""What the methods for several second samples share: checks on the counts, and the marked share."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.counts import as_counts, refuse, same_shape
from capteach.core.results import Estimate, notes_where, t_limits

NO_SAMPLE = "No animal was marked, or none was caught, so the data give no estimate."
NO_SCATTER = "The samples show no scatter, so the standard error is 0. That is not certainty."
NO_VARIANCE = "There are too few samples, or too few animals in one of them, to give a standard error."


def catches(caught: ArrayLike, recaptured: ArrayLike) -> tuple[Floats, Floats]:
    """Return the size of each sample and the marks in it, in one shape with samples on the last axis."""
    n, m = as_counts("caught", caught), as_counts("recaptured", recaptured)
    for name, counts in (("caught", n), ("recaptured", m)):
        if counts.ndim == 0 or counts.shape[-1] == 0:
            raise ValueError(f"{name} must be a list with a count for each sample, such as [31, 11, 35].")
    if n.shape[-1] != m.shape[-1]:
        raise ValueError(
            f"The lengths differ: caught has {n.shape[-1]} samples, recaptured has {m.shape[-1]}."
        )
    shape = same_shape(caught=n, recaptured=m)
    refuse(
        m > n,
        "There are more recaptures than animals in a sample: {m} recaptured, but only {n} caught.",
        m=m,
        n=n,
    )
    return np.broadcast_to(n, shape), np.broadcast_to(m, shape)


def marks_and_catches(
    marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike, *, replacement: bool = False
) -> tuple[Floats, Floats, Floats]:
    """Return the number marked in each study, then its `catches`.

    With ``replacement`` one animal may be counted many times, so the recaptures may exceed the marks.
    """
    n1, (n, m) = as_counts("marked", marked), catches(caught, recaptured)
    if n1.ndim >= n.ndim:
        raise ValueError(
            "marked must be one number for each study, the total marked, but it has an entry for each sample."
        )
    total = m.sum(axis=-1)
    shape = same_shape(marked=n1, recaptured=total)
    refuse((total > 0) & (n1 == 0), "There are {m} recaptures, but no animal was marked.", m=total)
    if not replacement:
        refuse(
            total > n1,
            "There are more recaptures than marks: {m} recaptured in all, but only {n1} marked. Check "
            "the counts, "
            "or give the totals to single.bailey if one animal could be counted more than once.",
            m=total,
            n1=n1,
        )
    samples = (*shape, n.shape[-1])
    return np.broadcast_to(n1, shape), np.broadcast_to(n, samples), np.broadcast_to(m, samples)


def surplus_marks(n: Floats, m: Floats) -> Floats:
    """Return the marks in each sample less those that the pooled share predicts for it."""
    n2, total = n.sum(axis=-1, keepdims=True), m.sum(axis=-1, keepdims=True)
    # Dividing last makes equal shares give exactly zero.
    return (m * n2 - n * total) / n2


def scatter(values: Floats) -> Floats:
    """Return the sample variance along the last axis, leaving out ``nan``. Equal values give exactly 0."""
    present = ~np.isnan(values)
    count = present.sum(axis=-1)
    shifted = values - np.fmin.reduce(values, axis=-1, keepdims=True)
    deviations = shifted - (np.nansum(shifted, axis=-1) / count)[..., None]
    return np.where(count > 1, np.sum(deviations**2, axis=-1, where=present) / (count - 1), np.nan)


def t_or_anything(value: Value, variance: Value, df: Value, level: float) -> tuple[Value, Value]:
    """Return ``value ± t se``. Where there is no standard error, nothing is ruled out."""
    lower, upper = t_limits(value, variance, df, level)
    known = np.isfinite(lower)
    return np.where(known, lower, 0), np.where(known, upper, np.inf)


def log_t_or_anything(value: Value, log_variance: Value, df: Value, level: float) -> tuple[Value, Value]:
    """Return the limits of `t_or_anything` for ``log(value)``, turned back into sizes."""
    lower, upper = t_limits(np.log(value), log_variance, df, level)
    return np.where(np.isnan(lower), 0, np.exp(lower)), np.where(np.isnan(upper), np.inf, np.exp(upper))


def from_marked_share(
    name: str,
    n1: Floats,
    n: Floats,
    m: Floats,
    share: Floats,
    variance: Floats,
    df: Value,
    *notes: tuple[Value, str],
    default: str = "log-t",
) -> Estimate:
    """Turn an estimate of the marked share, and its variance, into one of the population."""
    empty = (n1 == 0) | (n.sum(axis=-1) == 0)
    value = np.where(empty, np.nan, n1 / share)
    size_variance = np.where(np.isinf(value), np.inf, value**2 * variance / share**2)

    def through_share(level: float) -> tuple[Value, Value]:
        least, most = t_or_anything(share, np.where(np.isfinite(value), variance, np.nan), df, level)
        return n1 / most, np.where(least > 0, n1 / least, np.inf)

    def through_log(level: float) -> tuple[Value, Value]:
        return log_t_or_anything(value, variance / share**2, df, level)

    rules = {"log-t": through_log, "share-t": through_share}
    return Estimate(
        name,
        value,
        size_variance,
        seen=n1 + (n - m).sum(axis=-1),
        notes=notes_where(
            (empty, NO_SAMPLE),
            (
                np.isinf(value),
                "No marked animal was recaptured. For a lower limit, give the totals to single.chapman.",
            ),
            (np.isfinite(value) & np.isnan(variance), NO_VARIANCE),
            (np.isfinite(value) & (variance == 0), NO_SCATTER),
            *notes,
        ),
        limits=((default, rules.pop(default)), *rules.items()),
        details={"share": share, "share_variance": variance},
    )
