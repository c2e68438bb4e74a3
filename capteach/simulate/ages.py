"""Samples that are sorted by age."""

import numpy as np

from capteach.core.counts import as_count, as_number, as_probability, refuse
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies, as_studies, refuse_too_many

#: With no limit on age, the year classes are followed until they have shrunk to this share.
_NEGLIGIBLE = 1e-9
_MOST_AGES = 1000


def age_sample(
    survival: float,
    caught: int,
    *,
    studies: int = 10_000,
    seed: Seed = None,
    ages: int | None = None,
    recruitment_cv: float = 0.0,
    recruitment_trend: float = 0.0,
    youngest_catchability: float = 1.0,
) -> Studies:
    """Build a large population from its year classes, and age a sample of it. Each study has its own lake.

    Parameters
    ----------
    survival
        The chance of living through a year, the same at every age.
    caught
        How many animals are aged and counted.
    ages
        How many age classes can enter the sample; older animals are left out. By default, all.
    recruitment_cv
        The standard deviation of a year's recruitment, as a share of its mean. It is log-normal.
    recruitment_trend
        The share by which mean recruitment grows from one year to the next; negative if it shrinks.
    youngest_catchability
        How catchable the youngest age is, as a share of the others.

    Returns
    -------
    Studies
        With ``catches``, youngest first. The truth is ``survival``.

    Examples
    --------
    >>> age_sample(survival=0.5, caught=70, ages=3, seed=1).catches.mean(axis=0).round()
    array([40., 20., 10.])
    """
    phi, n = as_probability("survival", survival), as_count("caught", caught)
    cv, trend = as_number("recruitment_cv", recruitment_cv), as_number("recruitment_trend", recruitment_trend)
    youngest = as_probability("youngest_catchability", youngest_catchability)
    refuse(not 0 <= cv <= 100, "recruitment_cv is {cv}, but it must be from 0 to 100.", cv=cv)
    refuse(trend <= -1, "recruitment_trend is {trend}, but it must be above -1.", trend=trend)
    refuse(
        phi == 0 and youngest == 0, "Nothing survives, and the youngest cannot be caught: there is no sample."
    )
    classes = _classes(phi / (1 + trend), ages)
    count, random = as_studies(studies), stream(seed)
    refuse_too_many(3 * count * classes)

    # The animals now aged x were recruited x years ago. Logarithms keep a long trend from overflowing.
    x = np.arange(classes)
    with np.errstate(divide="ignore"):
        exposed = np.r_[np.log(youngest), x[1:] * np.log(phi)] - x * np.log1p(trend)
    luck = random.lognormal(0, np.sqrt(np.log1p(cv**2)), (count, classes)) if cv else np.ones((1, classes))
    alive = luck * np.exp(exposed - exposed.max())

    this_age_or_older = alive[:, ::-1].cumsum(axis=1)[:, ::-1]
    chances = np.divide(alive, this_age_or_older, out=np.zeros_like(alive), where=alive > 0)
    catches, left = np.zeros((count, classes), dtype=np.int64), np.full(count, n)
    for age in x:
        catches[:, age] = random.binomial(left, chances[:, age])
        left -= catches[:, age]
    return Studies({"catches": catches}, truth=phi, count=count)


def _classes(ratio: float, ages: int | None) -> int:
    """Return how many ages to follow, if each is ``ratio`` times as numerous as the last."""
    if ages is not None:
        classes = as_count("ages", ages, least=2)
        refuse(classes > _MOST_AGES, f"ages is {classes:,}, but capteach handles up to {_MOST_AGES:,}.")
        return classes
    refuse(
        ratio > _NEGLIGIBLE ** (1 / _MOST_AGES),
        "Each age would be {ratio} times as numerous as the last, so the ages hardly end. Set ages.",
        ratio=round(ratio, 3),
    )
    return 2 + int(np.log(_NEGLIGIBLE) / np.log(max(ratio, _NEGLIGIBLE)))
