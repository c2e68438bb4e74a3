"""Marked animals followed through two more samples, for Cormack's tests of equal catchability."""

import numpy as np

from capteach.core.counts import as_count, as_probability, refuse
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies, as_studies


def cormack_study(
    marked: int,
    second_chance: float,
    third_chance: float,
    *,
    studies: int = 10_000,
    seed: Seed = None,
    heterogeneity: float = 0.0,
    survival: float = 1.0,
    later_survival: float = 1.0,
    released: int | None = None,
) -> Studies:
    """Follow a batch of marked animals through a second and a third sample, many times over.

    Parameters
    ----------
    marked
        Animals marked in the first sample.
    second_chance, third_chance
        The mean chance that each later sample catches a living marked animal.
    studies, seed
        How many times to repeat it. The same seed gives the same studies.
    heterogeneity
        A marked animal is as likely to be ``1 + heterogeneity`` times as catchable as the mean as
        ``1 - heterogeneity`` times, and stays so. It is the coefficient of variation among the marked.
    survival, later_survival
        The chance of living from the first sample to the second, and from the second to the third.
    released
        The size of a fresh batch, with the same mix of catchabilities, released at the second sample.

    Returns
    -------
    Studies
        With the counts for `single.cormack_test`, or if ``released`` is given, for
        `single.cormack_test_with_deaths`. Its ``truth`` is the square of ``heterogeneity``.

    Examples
    --------
    >>> cormack_study(400, second_chance=0.3, third_chance=0.4, heterogeneity=0.5, seed=1)
    10,000 simulated studies, with marked, second_only, third_only, both
    """
    n1, count, random = as_count("marked", marked), as_studies(studies), stream(seed)
    spread = as_probability("heterogeneity", heterogeneity)
    phi1, phi2 = as_probability("survival", survival), as_probability("later_survival", later_survival)
    second = _bold_and_shy("second_chance", second_chance, spread)
    third = _bold_and_shy("third_chance", third_chance, spread)

    def batch(size: int) -> np.ndarray:
        bold = random.binomial(size, 0.5, count)
        return np.stack([bold, size - bold])

    def in_third_sample(animals: np.ndarray) -> np.ndarray:
        return np.sum(random.binomial(random.binomial(animals, phi2), third), axis=0)

    alive = random.binomial(batch(n1), phi1)
    in_second = random.binomial(alive, second)
    both = in_third_sample(in_second)
    counts = {
        "marked": n1,
        "second_only": in_second.sum(axis=0) - both,
        "third_only": in_third_sample(alive - in_second),
        "both": both,
    }
    if released is not None:
        r2 = as_count("released", released)
        counts |= {"released": r2, "released_recaptured": in_third_sample(batch(r2))}
    return Studies(counts, truth=spread**2, count=count)


def _bold_and_shy(name: str, mean: float, spread: float) -> np.ndarray:
    chances = as_probability(name, mean) * np.array([[1 + spread], [1 - spread]])
    refuse(
        chances.max() > 1,
        f"With {name} {{mean}} and heterogeneity {{spread}}, a bold animal's chance would be above 1.",
        mean=float(mean),
        spread=spread,
    )
    return chances
