"""Two-sample studies in which every animal of the second sample is measured."""

import numpy as np

from capteach.core.counts import as_count, as_number, as_probability, refuse
from capteach.core.randomness import Seed, stream
from capteach.simulate.outcomes import one_plan
from capteach.simulate.studies import Studies, as_studies

_MOST_LENGTHS = 20_000_000


def measured_catch(
    population: int,
    marked: int,
    caught: int,
    *,
    studies: int = 1000,
    seed: Seed = None,
    survival: float = 1.0,
    recruits: int = 0,
    adult_length: float = 300.0,
    recruit_length: float = 200.0,
    length_sd: float = 30.0,
) -> Studies:
    """Repeat a two-sample study, recording the length of each animal in the second sample.

    Parameters
    ----------
    population, marked, caught, studies, seed, survival, recruits
        As for `two_sample`. Length affects neither survival nor capture.
    adult_length, recruit_length, length_sd
        Lengths at the second sample are normal, with these means and this standard deviation.

    Returns
    -------
    Studies
        With ``marked``, and with ``lengths`` and ``has_mark``, which have a row per study and a column
        per animal. It also knows ``is_recruit``, and ``final``, the number alive at the second sample.

    Examples
    --------
    >>> lake = measured_catch(1000, marked=200, caught=150, recruits=300, studies=4, seed=1)
    >>> lake.lengths.shape, bool((lake.has_mark & lake.is_recruit).any())
    ((4, 150), False)
    """
    size, n1, _ = one_plan(population, marked, 0, replacement=False)
    n2, count = as_count("caught", caught, least=1), as_studies(studies)
    phi, newcomers = as_probability("survival", survival), as_count("recruits", recruits)
    adult, young = as_number("adult_length", adult_length), as_number("recruit_length", recruit_length)
    sd = as_number("length_sd", length_sd)
    for name, length in (("adult_length", adult), ("recruit_length", young), ("length_sd", sd)):
        refuse(length < 0, f"{name} is {{length}}, but it cannot be negative.", length=length)
    if count * n2 > _MOST_LENGTHS:
        raise ValueError(f"That is {count * n2:,} lengths, but one call draws at most {_MOST_LENGTHS:,}.")

    random = stream(seed)
    with_marks, without = random.binomial(n1, phi, count), random.binomial(size - n1, phi, count)
    adults = with_marks + without
    alive = adults + newcomers
    refuse(
        alive.min() < n2, "You cannot catch {n2} animals when only {few} are alive.", n2=n2, few=alive.min()
    )
    adults_caught = random.hypergeometric(adults, newcomers, n2)
    # NumPy refuses an empty sample, so a catch with no adults draws one stand-in, which is then discarded.
    none = adults_caught == 0
    recaptured = random.hypergeometric(with_marks, without + none, adults_caught + none) * ~none

    animal = np.arange(n2)
    has_mark, is_recruit = animal < recaptured[:, None], animal >= adults_caught[:, None]
    lengths = np.where(is_recruit, young, adult) + sd * random.standard_normal((count, n2))
    counts = {"marked": n1, "lengths": lengths, "has_mark": has_mark}
    return Studies(counts, truth=size, count=count, final=alive, is_recruit=is_recruit)
