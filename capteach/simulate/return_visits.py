"""Two-pass studies that are repeated later, or whose first catch is marked and put back."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.counts import as_count, as_number, as_probabilities, as_probability, refuse
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies, as_studies, refuse_too_many


def two_visits(
    population: int,
    capture: ArrayLike,
    survival: float,
    *,
    returned: bool = True,
    studies: int = 10_000,
    seed: Seed = None,
    handling_mortality: float = 0.0,
    recruits: int = 0,
) -> Studies:
    """Make two removal passes, let some animals die, and come back for two more.

    Parameters
    ----------
    capture
        The chance of capture on a pass: one for both visits, or a list with one for each.
    survival
        Each animal's chance of living from one visit to the next.
    returned
        Whether the first visit's catch is put back after its second pass.
    handling_mortality
        The chance that an animal of that catch dies before it can be put back. These deaths are counted.
    recruits
        Newcomers that are present at the second visit.

    Returns
    -------
    Studies
        With the four ``catches``, and ``handling_deaths`` if the catch is returned. The ``truth`` is what
        that design's estimators aim at: each study's ``share`` that did survive if the catch is returned,
        and otherwise the ``chance`` of surviving. Both are also attributes.

    Examples
    --------
    >>> two_visits(400, capture=0.5, survival=0.4, seed=1).catches.mean(axis=0).round()
    array([200., 100.,  80.,  40.])
    """
    size, phi = as_count("population", population), as_probability("survival", survival)
    p1, p2 = _one_or_two(capture, "visit")
    fatal, newcomers = (
        as_probability("handling_mortality", handling_mortality),
        as_count("recruits", recruits),
    )
    count, random = as_studies(studies), stream(seed)
    refuse_too_many(8 * count)

    c1 = random.binomial(size, p1, count)
    c2 = random.binomial(size - c1, p1)
    lost = random.binomial(c1 + c2, fatal) if returned else c1 + c2
    survivors = random.binomial(size - lost, phi)
    c3 = random.binomial(survivors + newcomers, p2)
    c4 = random.binomial(survivors + newcomers - c3, p2)

    with np.errstate(invalid="ignore"):
        share = survivors / (size - lost)
    counts = {
        "catches": np.stack([c1, c2, c3, c4], axis=-1),
        **({"handling_deaths": lost} if returned else {}),
    }
    return Studies(counts, truth=share if returned else phi, count=count, share=share, chance=phi)


def marked_passes(
    population: int,
    capture: ArrayLike,
    *,
    studies: int = 10_000,
    seed: Seed = None,
    trap_response: float = 1.0,
) -> Studies:
    """Make one pass, mark the catch and put it back, and make another. Both catches are left to chance.

    Parameters
    ----------
    capture
        An unmarked animal's chance of capture: one for both passes, or a list with one for each.
    trap_response
        How many times as catchable an animal is once marked: above 1 is trap-happy, below is trap-shy.

    Returns
    -------
    Studies
        With ``marked``, ``caught`` and ``recaptured``.

    Examples
    --------
    >>> print(marked_passes(200, capture=0.5, seed=1).recaptured.mean().round())
    50.0
    """
    size, response = as_count("population", population), as_number("trap_response", trap_response)
    p1, p2 = _one_or_two(capture, "pass")
    refuse(
        not 0 <= response * p2 <= 1 + 1e-12 or response < 0,
        "trap_response is {response}, but it cannot be negative, or raise the chance {p} above 1.",
        response=response,
        p=p2,
    )
    count, random = as_studies(studies), stream(seed)
    refuse_too_many(3 * count)

    marked = random.binomial(size, p1, count)
    unmarked = random.binomial(size - marked, p2)
    recaptured = random.binomial(marked, min(response * p2, 1))
    counts = {"marked": marked, "caught": unmarked + recaptured, "recaptured": recaptured}
    return Studies(counts, truth=size, count=count)


def _one_or_two(capture: ArrayLike, each: str) -> tuple[float, float]:
    chances = as_probabilities("capture", capture)
    if chances.shape not in ((), (2,)):
        raise ValueError(f"capture must be one chance, or a list of two with one for each {each}.")
    first, second = np.broadcast_to(chances, 2)
    return float(first), float(second)
