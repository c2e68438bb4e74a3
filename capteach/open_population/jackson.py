"""Jackson's two designs: one release followed forwards, and one catch read backwards."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Flags, Floats, Value
from capteach.core.census import by_occasion
from capteach.core.counts import as_choice, as_counts, refuse, same_shape
from capteach.core.results import Estimate, notes_where
from capteach.open_population.lags import LagFit, fit_lags
from capteach.open_population.ratio_results import NO_MARKS_SEEN, ratio_estimate, survival_notes

_METHODS = ("mle", "sums", "two-step")
_NO_SUMS = (
    "An empty sample, or too few marks, leaves Jackson's sums with no estimate of the size. Try method='mle'."
)
NEGATIVE_BIRTHS = (
    "The marked share rose over the study as a whole, so the dilution is below 1, which would mean negative "
    "births. Chance can do that, and so can marked animals that are slow to mix."
)


def read_one_release(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike, least: int) -> list[Floats]:
    """Check one release and ``least`` or more later catches, and give them the same shape of studies."""
    release = as_counts("marked", marked)
    n, m = np.broadcast_arrays(*by_occasion(least, caught=caught, recaptured=recaptured))
    studies = same_shape(marked=release, caught=n[..., 0])
    refuse(m > n, "There are {m} recaptured in a catch of only {n}.", m=m, n=n, entry="catch")
    refuse(
        m > release[..., None],
        "There are more recaptures than marks: {m} recaptured, but only {marked} marked.",
        m=m,
        marked=release[..., None],
        entry="catch",
    )
    return [np.broadcast_to(release, studies), *(np.broadcast_to(x, (*studies, x.shape[-1])) for x in (n, m))]


@np.errstate(all="ignore")
def jackson_positive(
    marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike, *, method: str = "mle"
) -> Estimate:
    """Estimate the size at one release, and the dilution, from the falling share of its marks.

    At lag ``a`` the standardised recaptures ``y_a = m_a / (marked n_a)`` have mean ``q^a / N``, where
    ``1/q`` is the dilution: the animals present for each survivor from the occasion before. Deaths that
    fall on marked and unmarked alike cancel.

    Parameters
    ----------
    marked
        The animals marked and released on the first occasion.
    caught, recaptured
        Each later catch, at equal intervals, and the animals in it that bear that mark. All are put back.
    method
        ``"mle"`` is Bailey's maximum likelihood, with the counts taken as Poisson. ``"sums"`` is Jackson's
        ``q = (y_2 + ... + y_k) / (y_1 + ... + y_(k-1))`` with
        ``1/N = (y_1 + ... + y_(k-1)) / q - (y_1 + ... + y_(k-2))``. ``"two-step"`` is the same, with his
        ``q² = (y_3 + ... + y_k) / (y_1 + ... + y_(k-2))``. Their variances are by the delta method.

    Returns
    -------
    Estimate
        Of the size at the release, with the estimate ``dilution``. Intervals are symmetric in the
        logarithm, and err on the wide side if a catch takes much of the population.

    References
    ----------
    Jackson (1937, 1939) and Bailey (1951), as reviewed in Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> flies = jackson_positive(marked=500, caught=[500, 500, 500], recaptured=[50, 40, 32])
    >>> round(flies.value), round(flies.dilution.value, 2)
    (4000, 1.25)
    """
    release, n, m = read_one_release(marked, caught, recaptured, least=2)
    fit = _fit(m, release[..., None] * n, method)
    notes = fit.notes + notes_where((fit.ratio > 1 + 1e-9, NEGATIVE_BIRTHS))
    dilution = ratio_estimate("Dilution", 1 / fit.ratio, fit.ratio_log_variance, notes)
    return ratio_estimate(
        "Jackson's positive method", fit.size, fit.size_log_variance, notes, seen=release, dilution=dilution
    )


@np.errstate(all="ignore")
def jackson_negative(
    marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike, *, method: str = "mle"
) -> Estimate:
    """Estimate the size at one final catch, and survival, from the ages of the marks in it.

    For marks of age ``a``, the standardised recaptures ``y_a = m_a / (marked_a caught)`` have mean
    ``phi^a / N``. Births dilute marks of every age alike, and cancel from ``phi``.

    Parameters
    ----------
    marked
        The animals newly marked on each occasion before the catch, oldest first, at equal intervals.
    caught
        The size of the final catch, one interval after the last release.
    recaptured
        The animals in it from each release, oldest first. An animal counts once, under its first mark.
    method
        As in `jackson_positive`, with ``phi`` for ``q``. The counts share one catch and so are multinomial,
        which takes ``1 / caught`` from the variance of ``log N``.

    Returns
    -------
    Estimate
        Of the size at the final catch, with the estimate ``survival`` for one interval.

    References
    ----------
    Jackson (1937, 1939) and Bailey (1951), as reviewed in Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> flies = jackson_negative(marked=[500, 500, 500], caught=500, recaptured=[32, 40, 50])
    >>> round(flies.value), round(flies.survival.value, 2)
    (4000, 0.8)
    """
    releases, m = np.broadcast_arrays(*by_occasion(2, marked=marked, recaptured=recaptured))
    n = as_counts("caught", caught)
    studies = same_shape(caught=n, recaptured=m[..., 0])
    releases, m = (np.broadcast_to(x, (*studies, x.shape[-1])) for x in (releases, m))
    refuse(
        m > releases,
        "There are more recaptures than marks: {m} recaptured, but only {marked} marked.",
        m=m,
        marked=releases,
        entry="release",
    )
    refuse(
        m.sum(axis=-1) > n,
        "There are {m} recaptured in a catch of only {n}. Count each animal once, under its first mark.",
        m=m.sum(axis=-1),
        n=n,
    )
    fit = _fit(m[..., ::-1], releases[..., ::-1] * n[..., None], method)  # the newest marks have lag 1
    notes = fit.notes + survival_notes(fit.ratio, releases, m)
    survival = ratio_estimate("Survival", fit.ratio, fit.ratio_log_variance, notes)
    return ratio_estimate(
        "Jackson's negative method", fit.size, fit.size_log_variance - 1 / n, notes, seen=n, survival=survival
    )


def _fit(m: Floats, exposure: Floats, method: str) -> LagFit:
    """Fit counts at lags 1, 2, and so on, which share one size."""
    lags = np.arange(1.0, m.shape[-1] + 1)
    if as_choice("method", method, _METHODS) != "mle":
        return _sums(m, exposure, lags, step=1 if method == "sums" else 2)
    fit = fit_lags(m[..., None, :], exposure[..., None, :], lags)
    return fit._replace(size=fit.size[..., 0], size_log_variance=fit.size_log_variance[..., 0])


def _sums(m: Floats, exposure: Floats, lags: Floats, step: int) -> LagFit:
    k = lags.size
    if k <= step:
        raise ValueError(f"method='two-step' needs 3 or more counts of recaptures, but there are {k}.")
    y, y_variance = m / exposure, m / exposure**2
    late, early, but_one, but_two = lags > step, lags <= k - step, lags <= k - 1, lags <= k - 2

    def total(chosen: Flags) -> Value:
        return (y * chosen).sum(axis=-1, keepdims=True)

    ratio = (total(late) / total(early)) ** (1 / step)
    y_0 = total(but_one) / ratio - total(but_two)
    # How each logarithm responds to each y, for the delta method.
    ratio_slopes = (late / total(late) - early / total(early)) / step
    size_slopes = ((but_one - total(but_one) * ratio_slopes) / ratio - but_two) / y_0

    usable, any_seen = (np.isfinite(y_0) & (y_0 > 0))[..., 0], m.any(axis=-1)
    return LagFit(
        ratio=ratio[..., 0],
        ratio_log_variance=(ratio_slopes**2 * y_variance).sum(axis=-1),
        size=np.where(usable, 1 / y_0[..., 0], np.nan),
        size_log_variance=(size_slopes**2 * y_variance).sum(axis=-1),
        notes=notes_where((~any_seen, NO_MARKS_SEEN), (any_seen & ~usable, _NO_SUMS)),
    )
