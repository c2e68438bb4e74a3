"""Tests of whether counts follow the binomial, Poisson or multinomial model.

Counts lie on the last axis, and any axes before it are studies. See Nyangoma (1991), section 1.3.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from capteach.core.arrays import Floats
from capteach.core.counts import as_count, as_counts, as_number, as_probabilities, refuse, same_shape
from capteach.core.pooling import LEAST_EXPECTED, pooled_chi_square, tally
from capteach.core.results import notes_where
from capteach.core.significance import Significance, chi_square_test

#: A frequency test makes a class for every whole number up to the largest count.
LARGEST_CLASS = 10_000


def binomial_frequency_test(
    counts: ArrayLike, trials: int, *, least_expected: float = LEAST_EXPECTED
) -> Significance:
    """Test whether each count turns up as often as the binomial distribution expects.

    With ``n`` counts and ``p = mean / s``, the count ``k`` is expected ``n C(s, k) p^k (1 - p)^(s - k)``
    times. Pearson's statistic has two degrees of freedom fewer than there are pooled classes.

    Parameters
    ----------
    counts
        One count for each animal, such as the times it was caught. The zeros must be included: if
        they are unknown, use `multinomial_fit_test`.
    trials
        The ``s`` chances that every animal had, up to 10,000.
    least_expected
        Neighbouring classes are pooled, from the lowest up, until each expects this many.

    Returns
    -------
    Significance
        With ``chance``, the fitted ``p``, and the ``observed`` and ``expected`` frequencies from 0 up.

    References
    ----------
    Nyangoma (1991), section 1.3.

    Examples
    --------
    >>> test = binomial_frequency_test([0] * 15 + [1] * 10 + [2] * 15, trials=2)
    >>> test.expected.round(), round(test.statistic), test.df
    (array([10., 20., 10.]), 10, 1)
    """
    x, s = _out_of(counts, trials)
    _refuse_many_classes(s)
    p = x.mean(axis=-1) / s
    expected = x.shape[-1] * stats.binom.pmf(np.arange(s + 1), s, p[..., None])
    return pooled_chi_square(
        "Binomial frequency test",
        tally(x, s + 1),
        expected,
        fitted=1,
        finding="the counts are not binomial",
        least_expected=least_expected,
        chance=p,
    )


def poisson_frequency_test(counts: ArrayLike, *, least_expected: float = LEAST_EXPECTED) -> Significance:
    """Test whether each count turns up as often as the Poisson distribution expects.

    With ``n`` counts, ``k`` is expected ``n exp(-mean) mean^k / k!`` times, and the last class takes the
    whole upper tail. Pearson's statistic has two degrees of freedom fewer than there are pooled classes.

    Parameters
    ----------
    counts
        One count for each plot, trap or animal, zeros included, each up to 10,000.
    least_expected
        Neighbouring classes are pooled, from the lowest up, until each expects this many.

    Returns
    -------
    Significance
        With the ``mean``, and the ``observed`` and ``expected`` frequencies from 0 up.

    References
    ----------
    Nyangoma (1991), section 1.3.

    Examples
    --------
    >>> poisson_frequency_test([0] * 20 + [1] * 15 + [2] * 10 + [3] * 5).pooled_expected.round(1)
    array([18.4, 18.4, 13.2])
    """
    x, least = _series("counts", counts), as_number("least_expected", least_expected)
    refuse(least <= 0, "least_expected must be above 0: a Poisson tail has no end, so it must be pooled.")
    _refuse_many_classes(x.max(initial=0))
    n, mean = x.shape[-1], x.mean(axis=-1, keepdims=True)
    # The classes run on past the largest count, so that where the tail is pooled is up to the model.
    tail_begins = stats.poisson.isf(np.clip(least / n, 1e-12, 0.5), mean.max(initial=1)) + 1
    top = int(max(x.max(initial=0), tail_begins))
    chances = np.concatenate([stats.poisson.pmf(np.arange(top), mean), stats.poisson.sf(top - 1, mean)], -1)
    return pooled_chi_square(
        "Poisson frequency test",
        tally(x, top + 1),
        n * chances,
        fitted=1,
        finding="the counts are not Poisson",
        least_expected=least,
        mean=mean[..., 0],
    )


def binomial_dispersion_test(counts: ArrayLike, trials: int) -> Significance:
    """Test whether counts out of ``trials`` vary more than the binomial distribution allows.

    ``sum((x - mean)^2) / (mean (1 - mean / s))`` on ``n - 1`` degrees of freedom, with the arguments of
    `binomial_frequency_test`. The detail ``dispersion`` is the variance over the model's variance.

    References
    ----------
    Nyangoma (1991), section 1.3.

    Examples
    --------
    >>> round(binomial_dispersion_test([0, 1, 1, 2, 5, 6, 7, 10], trials=10).dispersion, 2)
    5.24
    """
    x, s = _out_of(counts, trials)
    mean = x.mean(axis=-1)
    # With one trial the mean fixes the variance, so their agreement would say nothing.
    return _dispersion("Binomial", x, mean * (1 - mean / s) * (s > 1))


def poisson_dispersion_test(counts: ArrayLike) -> Significance:
    """Test whether counts vary more than the Poisson distribution allows, as clumped animals' do.

    ``sum((x - mean)^2) / mean`` on ``n - 1`` degrees of freedom. It needs more than 20 counts, or more than
    6 if their mean is above 1. The detail ``dispersion`` is the variance over the mean. Counts that are
    too even give a p-value near 1.

    References
    ----------
    Nyangoma (1991), section 1.3.

    Examples
    --------
    >>> test = poisson_dispersion_test([0, 0, 1, 1, 1, 2, 4, 7])
    >>> test.statistic, test.df, round(test.p_value, 3)
    (20.0, 7, 0.006)
    """
    x = _series("counts", counts)
    return _dispersion("Poisson", x, x.mean(axis=-1))


@np.errstate(all="ignore")
def multinomial_fit_test(
    observed: ArrayLike,
    chances: ArrayLike,
    *,
    fitted: int,
    population: ArrayLike | None = None,
    least_expected: float = LEAST_EXPECTED,
) -> Significance:
    """Test a model that sorts animals into classes, when one class is never seen.

    The ``r`` animals seen are expected in the numbers ``r p_i / P``, where ``P = sum(p_i)``. Pearson's
    statistic has ``classes - 1 - fitted`` degrees of freedom. If the population is known, the unseen
    animals make one more class, the last, and the expected numbers are ``N p_i``.

    Parameters
    ----------
    observed
        How many animals fell in each class that can be seen.
    chances
        The model's chance ``p_i`` that an animal falls in each. What is left of 1 is the unseen class.
    fitted
        How many parameters of ``chances`` were estimated from these counts. An unknown population is
        not one of them, and they should then be fitted to the shares ``p_i / P``.
    population
        The true number of animals, if known.
    least_expected
        Neighbouring classes are pooled, from the first on, until each expects this many.

    Returns
    -------
    Significance
        With ``observed`` and ``expected`` by class, and ``population``: as given, or else ``r / P``.

    References
    ----------
    Nyangoma (1991), section 1.3.

    Examples
    --------
    >>> fit = multinomial_fit_test([44, 30, 16], chances=[0.5, 0.25, 0.15], fitted=0)
    >>> fit.expected.round(), round(fit.population), fit.df, round(fit.statistic, 2)
    (array([50., 25., 15.]), 100, 2, 1.79)
    """
    y, p = _series("observed", observed), as_probabilities("chances", chances)
    if p.shape[-1:] != y.shape[-1:]:
        raise ValueError(f"observed has {y.shape[-1]} classes, so chances needs an entry for each.")
    y, p = (np.broadcast_to(each, same_shape(observed=y, chances=p)) for each in (y, p))
    r, seen_chance = y.sum(axis=-1), p.sum(axis=-1)
    refuse(seen_chance > 1 + 1e-9, "The chances add up to {total}, which is more than 1.", total=seen_chance)
    if population is None:
        size = np.where(r > 0, r / seen_chance, np.nan)
    else:
        size = as_counts("population", population)
        studies = same_shape(observed=r, population=size)
        refuse(size < r, "population is {size}, but {r} animals were seen.", size=size, r=r)
        y, p = _with_class(y, size - r, studies), _with_class(p, np.maximum(1 - seen_chance, 0), studies)
    return pooled_chi_square(
        "Goodness of fit",
        y,
        size[..., None] * p,
        fitted=fitted,
        least_expected=least_expected,
        population=size,
    )


@np.errstate(all="ignore")
def _dispersion(model: str, x: Floats, model_variance: Floats) -> Significance:
    n, mean = x.shape[-1], x.mean(axis=-1)
    testable = (model_variance > 0) & (n > 1)
    statistic = np.where(testable, n * x.var(axis=-1) / model_variance, np.nan)
    notes = notes_where(
        (~testable, "There is only one count, or the mean leaves the counts no freedom to vary."),
        (
            testable & (n <= np.where(mean > 1, 6, 20)),
            "With so few counts the p-value is only a rough guide.",
        ),
    )
    return chi_square_test(
        f"{model} dispersion test",
        statistic,
        n - 1,
        f"the counts vary more than {model if model == 'Poisson' else model.lower()} counts do",
        notes,
        dispersion=statistic / (n - 1),
    )


def _series(name: str, values: ArrayLike) -> Floats:
    counts = as_counts(name, values)
    if not (counts.ndim and counts.shape[-1]):
        raise ValueError(f"{name} must be a list of counts.")
    return counts


def _out_of(counts: ArrayLike, trials: int) -> tuple[Floats, int]:
    x, s = _series("counts", counts), as_count("trials", trials, least=1)
    refuse(x > s, "A count is {x}, but there were only {s} trials.", x=x, s=s)
    return x, s


def _refuse_many_classes(largest: float) -> None:
    refuse(
        largest > LARGEST_CLASS,
        f"A frequency test takes counts up to {LARGEST_CLASS:,}, not {{largest}}. Use the dispersion test.",
        largest=largest,
    )


def _with_class(classes: Floats, last: Floats, studies: tuple[int, ...]) -> Floats:
    rows = np.broadcast_to(classes, (*studies, classes.shape[-1]))
    return np.concatenate([rows, np.broadcast_to(last, studies)[..., None]], axis=-1)
