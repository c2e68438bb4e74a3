"""Models M0, Mt and Mb of Otis, Burnham, White and Anderson (1978), by full likelihood."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.census import total
from capteach.core.depletion import catches_fall, depletion_likelihood, depletion_variance
from capteach.core.full_likelihood import FullLikelihood, log_best_chance
from capteach.core.histories import HistoriesLike
from capteach.core.results import NO_RECAPTURES, Estimate, notes_where
from capteach.multiple.closed_counts import NOTHING_CAUGHT, closed_counts, log_normal_limits


@np.errstate(all="ignore")
def m0(
    histories: HistoriesLike = None,
    *,
    caught: ArrayLike | None = None,
    recaptured: ArrayLike | None = None,
    released: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    occasions: int | None = None,
) -> Estimate:
    """Estimate the population if every animal has the same capture probability on every occasion.

    With ``r`` animals seen in ``n`` captures over ``s`` occasions, N is the real number that maximises
    ``N!/(N - r)! p^n (1 - p)^(sN - n)``, where ``p = n/(sN)``.

    Parameters
    ----------
    histories
        One study's capture histories, in any form that `basics.histories` takes.
    caught, recaptured
        In place of histories, each occasion's catch and the marked animals in it, for one study or many.
    released
        If given, it must equal ``caught``.
    frequencies, occasions
        In place of histories, the animals caught once, twice and so on. Give ``occasions`` if the list
        does not have an entry for every occasion.

    Returns
    -------
    Estimate
        With ``capture``, ``log_likelihood``, ``parameters`` and ``aic``. The default interval is the
        ``"profile"`` likelihood one; ``"log-normal"`` is also offered.

    References
    ----------
    Darroch (1958); Otis, Burnham, White and Anderson (1978), Wildlife Monographs 62.

    Examples
    --------
    >>> m0(frequencies=[25, 22, 13, 5, 1, 2])
    M0: 75 (SE 3.37; 95% interval 69 to 83).
    """
    counts = closed_counts(histories, caught, recaptured, released, frequencies, occasions)
    s = counts.occasions
    likelihood = FullLikelihood(counts.seen, counts.captures[..., None], rounds=s)
    p = counts.captures / (s * likelihood.best)
    variance = _variance(likelihood.best, p[..., None], repeats=s)
    none = counts.captures == counts.seen
    return _fitted("M0", likelihood, variance, parameters=2, weak=(none, NO_RECAPTURES), capture=p)


@np.errstate(all="ignore")
def mt(
    histories: HistoriesLike = None,
    *,
    caught: ArrayLike | None = None,
    recaptured: ArrayLike | None = None,
    released: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    occasions: int | None = None,
) -> Estimate:
    """Estimate the population if each occasion has a capture probability of its own.

    N maximises ``N!/(N - r)! prod(p_i^n_i (1 - p_i)^(N - n_i))``, where ``p_i = n_i/N``. The arguments and
    result are those of `m0`, but frequencies alone are not enough, and ``capture`` has an entry for each
    occasion. An occasion with no catch changes nothing, except that it counts as a parameter.
    `darroch` takes the catches as fixed, and gives nearly the same answer.

    References
    ----------
    Darroch (1958); Otis, Burnham, White and Anderson (1978), Wildlife Monographs 62.

    Examples
    --------
    >>> mt(caught=[16, 28, 20, 26, 23, 32], recaptured=[0, 4, 11, 17, 17, 28])
    Mt: 74 (SE 3.27; 95% interval 69 to 82).
    """
    counts = closed_counts(histories, caught, recaptured, released, frequencies, occasions)
    n, _ = counts.caught_and_recaptured("Model Mt")
    likelihood = FullLikelihood(counts.seen, n, rounds=1)
    p = n / likelihood.best[..., None]
    return _fitted(
        "Mt",
        likelihood,
        _variance(likelihood.best, p, repeats=1),
        parameters=counts.occasions + 1,
        weak=(counts.captures == counts.seen, NO_RECAPTURES),
        one_catch=np.count_nonzero(n, axis=-1) == 1,
        capture=p,
    )


@np.errstate(all="ignore")
def mb(
    histories: HistoriesLike = None,
    *,
    caught: ArrayLike | None = None,
    recaptured: ArrayLike | None = None,
    released: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    occasions: int | None = None,
) -> Estimate:
    """Estimate the population if being caught once changes an animal's capture probability for good.

    The ``m`` recaptures, out of ``sum(M_i)`` tries at marked animals, then say nothing about N. It comes
    from the fall in first captures alone, as in a removal study, and maximises
    ``N!/(N - r)! p^r (1 - p)^(sN - sum(M_i) - r)``. The arguments and result are those of `m0`, but
    frequencies alone are not enough. ``capture`` is the chance of a first capture, and ``recapture``,
    ``m / sum(M_i)``, is the chance afterwards.

    References
    ----------
    Zippin (1956); Otis, Burnham, White and Anderson (1978), Wildlife Monographs 62.

    Examples
    --------
    >>> mb(caught=[16, 28, 20, 26, 23, 32], recaptured=[0, 4, 11, 17, 17, 28])
    Mb: 79 (SE 7.28; 95% interval 70 to 107).
    """
    counts = closed_counts(histories, caught, recaptured, released, frequencies, occasions)
    n, m = counts.caught_and_recaptured("Model Mb")
    likelihood = depletion_likelihood(n - m)
    p = counts.seen / likelihood.tries(likelihood.best)[..., 0]
    recaptures, tries_at_marked = total(m), np.asarray(likelihood.exempt)
    note = (
        "The first captures do not fall, so the data cannot say how many animals are left. "
        "Report only the lower limit."
    )
    return _fitted(
        "Mb",
        likelihood,
        depletion_variance(likelihood.best, p, counts.occasions),
        parameters=3,
        weak=(~catches_fall(n - m), note),
        rest=log_best_chance(recaptures, tries_at_marked),
        capture=p,
        recapture=recaptures / tries_at_marked,
    )


def _variance(size: Floats, p: Floats, repeats: int) -> Floats:
    # Darroch's N / (1/prod(q_i) + s - 1 - sum(1/q_i)), arranged so that a tiny p is not rounded away.
    information = np.expm1(-repeats * total(np.log1p(-p))) - repeats * total(p / (1 - p))
    return np.where(np.isinf(size), np.inf, np.where((p == 1).any(axis=-1), 0, size / information))


def _fitted(
    name: str,
    likelihood: FullLikelihood,
    variance: Floats,
    *,
    parameters: int,
    weak: tuple[Value, str],
    one_catch: Value = False,
    rest: Value = 0.0,
    **details: Any,
) -> Estimate:
    """Build the result. ``rest`` is the part of the log-likelihood that does not involve N."""
    seen = likelihood.seen
    blind = (seen == 0) | one_catch
    value, variance = np.where(blind, np.nan, likelihood.best), np.where(blind, np.nan, variance)
    notes = notes_where(
        (seen == 0, NOTHING_CAUGHT),
        (one_catch, "Only one occasion caught anything, so the data give no estimate."),
        (weak[0] & ~blind, weak[1]),
        (
            (value == seen) & ~weak[0],
            "The likelihood is greatest if every animal was seen. The standard error means little there, "
            "and the model knows nothing of animals that avoid the traps.",
        ),
    )

    def profile(level: float) -> tuple[Value, Value]:
        lower, upper = likelihood.limits(level)
        return np.where(blind, seen, lower), np.where(blind, np.inf, upper)

    limits = (("profile", profile), ("log-normal", partial(log_normal_limits, value, variance, seen)))
    height = likelihood.height + rest
    details |= {"log_likelihood": height, "parameters": parameters, "aic": 2 * parameters - 2 * height}
    return Estimate(name, value, variance, seen, notes, limits, details)
