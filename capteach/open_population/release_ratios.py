"""Survival from batches of marked animals released one interval apart. See Nyangoma (1991), chapter 2.

From the moment of the later release both batches run the same risks, so the ratio of the shares that come
back is the survival of the earlier batch until then. An animal is recovered at most once. The default
interval, ``"log"``, is symmetric on the log scale about the plain ratio. Where a count of 0 leaves no
logarithm, it takes exact limits for a ratio of Poisson counts. Neither is cut off at 1.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.binomial import share_limits
from capteach.core.counts import as_counts, refuse, same_shape
from capteach.core.results import Estimate, log_limits, notes_where


@np.errstate(all="ignore")
def two_releases(
    first_released: ArrayLike,
    second_released: ArrayLike,
    first_recovered: ArrayLike,
    second_recovered: ArrayLike,
    *,
    unbiased: bool = True,
) -> Estimate:
    """Estimate survival from one release to the next: ``phi = (m1 / R1) / ((m2 + 1) / (R2 + 1))``.

    The variance is ``phi² (1/m1 + 1/m2 - 1/R1 - 1/R2)``.

    Parameters
    ----------
    first_released, second_released
        ``R1`` and ``R2``, the marked animals in each batch.
    first_recovered, second_recovered
        ``m1`` and ``m2``, those recovered after the second release, in the same samples. Leave out any of
        the first batch that were recovered before it.
    unbiased
        Add the ones, which remove nearly all the bias. Otherwise use Ricker's plain ``R2 m1 / (R1 m2)``.

    References
    ----------
    Ricker (1944), as given in Nyangoma (1991), chapter 2. The copy we worked from calls the ratio mortality.

    Examples
    --------
    >>> two_releases(400, 500, first_recovered=48, second_recovered=100, unbiased=False)
    Two releases, plain: 0.6 (SE 0.0974; 95% interval 0.437 to 0.825).
    >>> round(two_releases(400, 500, first_recovered=48, second_recovered=100).value, 3)
    0.595
    """
    given = {
        "first_released": first_released,
        "second_released": second_released,
        "first_recovered": first_recovered,
        "second_recovered": second_recovered,
    }
    counts = {name: as_counts(name, value) for name, value in given.items()}
    same_shape(**counts)
    r1, r2, m1, m2 = np.broadcast_arrays(*counts.values())
    for batch, r, m in (("first", r1, m1), ("second", r2, m2)):
        refuse(m > r, f"{{m}} of the {batch} batch were recovered, but only {{r}} were released.", m=m, r=r)

    plain = (m1 / r1) / (m2 / r2)
    phi = np.where(np.isnan(plain), np.nan, (m1 / r1) / ((m2 + 1) / (r2 + 1))) if unbiased else plain
    cv_squared = (1 / m1 - 1 / r1) + (1 / m2 - 1 / r2)
    return Estimate(
        "Two releases" if unbiased else "Two releases, plain",
        phi,
        phi**2 * cv_squared,
        notes=_notes(1, phi, r1, r2, m1, m2),
        limits=(("log", partial(_limits, plain, cv_squared, r1, r2, m1, m2)),),
    )


@np.errstate(all="ignore")
def jackson_leslie(released: ArrayLike, recovered: ArrayLike, caught: ArrayLike | None = None) -> Estimate:
    """Estimate survival over each interval of a series of releases, by comparing each batch with the next.

    With ``y_ij = m_ij / (R_i n_j)``, ``phi_i`` is the sum of ``y_ij`` over the samples that follow release
    ``i + 1``, divided by the sum of ``y_(i+1)j`` over the same samples. Without ``caught`` this is the plain
    form of `two_releases`, and has its variance. For equal batches of which few are recovered, that is about
    ``phi (1 + phi) / m``, where ``m`` counts the recoveries of the later batch.

    Parameters
    ----------
    released
        ``R_i``, the marked animals in each batch.
    recovered
        ``m_ij``: a row for each batch, and a column for each sample. Sample 1 follows release 1, sample 2
        follows release 2, and so on, so row ``i`` starts with ``i - 1`` zeros. Sampling may go on after the
        last release.
    caught
        ``n_j``, the size of each sample, to weight the samples as Jackson did. By default every recovery
        counts alike.

    Returns
    -------
    Estimate
        With an entry for each interval, and the detail ``geometric_mean``: the steady survival that would
        leave as many alive at the end.

    References
    ----------
    Jackson (1948) and Leslie (1952), as given in Nyangoma (1991), chapter 2. The copy we worked from has
    ``1 - phi`` for ``1 + phi`` in the variance, and starts the lower sum one sample early.

    Examples
    --------
    >>> years = jackson_leslie([500, 500, 500], [[100, 80, 40], [0, 100, 50], [0, 0, 100]])
    >>> years.value.round(3), round(years.geometric_mean, 3)
    (array([0.8, 0.5]), 0.632)
    """
    r, m, weights = _series(released, recovered, caught)
    # Both batches of a pair are counted only in the samples that follow the later release.
    shared = np.arange(m.shape[-1]) > np.arange(r.shape[-1] - 1)[:, None]
    r1, r2, earlier, later = r[..., :-1], r[..., 1:], m[..., :-1, :] * shared, m[..., 1:, :]
    (y1, spread1), (y2, spread2) = _share_back(r1, earlier, weights), _share_back(r2, later, weights)
    phi, cv_squared = y1 / y2, spread1 + spread2

    counts = (r1, r2, earlier.sum(axis=-1), later.sum(axis=-1))
    notes = tuple(
        note for i in range(phi.shape[-1]) for note in _notes(i + 1, *(x[..., i] for x in (phi, *counts)))
    )
    limits = (("log", partial(_limits, phi, cv_squared, *counts)),)
    details = {"geometric_mean": np.exp(np.log(phi).mean(axis=-1))}
    return Estimate("Jackson-Leslie", phi, phi**2 * cv_squared, None, notes, limits, details)


def _share_back(released: Floats, recovered: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return each batch's weighted recoveries per animal released, and the squared CV of that share."""
    total, squares = (np.sum(recovered * weights**power, axis=-1) for power in (1, 2))
    # Rounding can leave a variance of exactly 0 just below it.
    return total / released, np.where(total > 0, np.maximum(squares / total**2 - 1 / released, 0), np.inf)


def _series(released: ArrayLike, recovered: ArrayLike, caught: ArrayLike | None) -> tuple[Floats, ...]:
    """Return the checked releases and recoveries, and the weight of each sample."""
    r, m = as_counts("released", released, entry="release"), as_counts("recovered", recovered, entry="sample")
    if not r.ndim or r.shape[-1] < 2:
        raise ValueError("released must list two or more batches.")
    batches = r.shape[-1]
    if m.ndim < 2 or m.shape[-2] != batches or m.shape[-1] < batches:
        raise ValueError(
            f"There are {batches} releases, so recovered needs {batches} rows, each with a count for "
            f"{batches} or more samples."
        )
    samples = m.shape[-1]
    n = None if caught is None else as_counts("caught", caught, entry="sample")
    if n is not None and n.shape[-1:] != (samples,):
        raise ValueError(f"recovered has {samples} samples, so caught needs an entry for each.")
    studies = same_shape(
        released=r[..., 0], recovered=m[..., 0, 0], **({} if n is None else {"caught": n[..., 0]})
    )
    r, m = np.broadcast_to(r, (*studies, batches)), np.broadcast_to(m, (*studies, batches, samples))

    i, j = np.arange(1, batches + 1)[:, None], np.arange(1, samples + 1)
    early = "{m} of release {i} were recovered in sample {j}, before they were released."
    refuse((j < i) & (m > 0), early, m=m, i=i, j=j, entry="sample")
    back, marked = m.sum(axis=-1), m.sum(axis=-2)
    refuse(
        back > r, "{m} of a batch were recovered, but only {r} were released.", m=back, r=r, entry="release"
    )
    if n is None:
        return r, m, np.ones(samples)
    refuse(marked > n, "{m} were recovered in a sample of only {n}.", m=marked, n=n, entry="sample")
    return r, m, 1 / np.maximum(n, 1)[..., None, :]  # an empty sample has no recoveries to weight


def _limits(
    plain: Floats, cv_squared: Floats, r1: Floats, r2: Floats, m1: Floats, m2: Floats, level: float
) -> tuple[Value, Value]:
    lower, upper = log_limits(plain, plain**2 * cv_squared, level)
    # Given their total, two Poisson counts are binomial, with odds phi R1 / R2.
    usable = np.isfinite(cv_squared) & (cv_squared > 1e-15)
    least, most = share_limits(np.where(usable, np.nan, m1), m2, level)
    scale = np.where(np.isnan(plain), np.nan, r2 / r1)
    return np.where(usable, lower, scale * least / (1 - least)), np.where(
        usable, upper, scale * most / (1 - most)
    )


def _notes(i: int, phi: Floats, r1: Floats, r2: Floats, m1: Floats, m2: Floats) -> tuple[str, ...]:
    """Say what is odd about the interval from release ``i`` to the next."""
    survival, both = f"survival from release {i} to release {i + 1}", r1 * r2 > 0
    first, second = ("", "") if np.ndim(phi) else (f" ({m1:,.0f} of {r1:,.0f})", f" ({m2:,.0f} of {r2:,.0f})")
    return notes_where(
        (~both, f"One of the two batches was empty, so there is no estimate of {survival}."),
        (both & (m1 + m2 == 0), f"Neither batch came back, so there is no estimate of {survival}."),
        (
            both & (m1 == 0) & (m2 > 0),
            f"None of release {i} was recovered after the next release{first}, so there is only an upper "
            f"limit for {survival}.",
        ),
        (
            both & (m1 > 0) & (m2 == 0),
            f"None of release {i + 1} was recovered{second}, so there is only a lower limit for {survival}.",
        ),
        (
            (m2 > 0) & (phi > 1 + 1e-12),
            f"The estimate of {survival} is above 1, because release {i}{first} came back more often than "
            f"release {i + 1}{second}. The cause may be luck, or harm to the later batch.",
        ),
        (
            both & (m1 == r1) & (m2 == r2),
            f"All of releases {i} and {i + 1} came back. A standard error of 0 is not certainty.",
        ),
    )
