"""A hunt that favours one class of animal, with a survey before it and another after."""

from capteach.core.counts import as_count, as_number
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies, as_studies, refuse_too_many


def selective_hunt(
    population: int,
    focal: int,
    focal_removed: int,
    others_removed: int = 0,
    *,
    surveyed: int,
    visibility: float = 1.0,
    unreported: int = 0,
    studies: int = 10_000,
    seed: Seed = None,
) -> Studies:
    """Repeat a change-in-ratio study many times on a population of known size.

    Parameters
    ----------
    population, focal
        The animals before the hunt, and how many of them are of the focal class, such as males.
    focal_removed, others_removed
        The reported kill of each class.
    surveyed
        The sightings in each survey. An animal may be sighted more than once.
    visibility
        How likely a focal animal is to be sighted, as a multiple of any other's chance.
    unreported
        Further focal animals that are killed and never reported.

    Returns
    -------
    Studies
        With the arguments of ``removal.change_in_ratio``.

    Examples
    --------
    >>> herd = selective_hunt(1000, focal=400, focal_removed=200, surveyed=500, seed=1)
    >>> print(herd.focal_before.mean().round(), herd.focal_after.mean().round())
    200.0 125.0
    """
    size, focal = as_count("population", population, least=1), as_count("focal", focal)
    reported, others_killed = (
        as_count("focal_removed", focal_removed),
        as_count("others_removed", others_removed),
    )
    killed = reported + as_count("unreported", unreported)
    sightings, weight = as_count("surveyed", surveyed), as_number("visibility", visibility)
    others = size - focal
    if others < 0:
        raise ValueError(f"focal is {focal}, but the population is only {size}.")
    if killed > focal or others_killed > others:
        raise ValueError(
            f"The hunt takes {killed} focal animals and {others_killed} others, but there are only "
            f"{focal} and {others}."
        )
    if killed + others_killed == size:
        raise ValueError(f"The hunt takes all {size} animals, which leaves none for the second survey.")
    if weight <= 0:
        raise ValueError(f"visibility is {weight:g}, but it must be above 0.")
    count, random = as_studies(studies), stream(seed)
    refuse_too_many(2 * count)

    before, after = (
        random.binomial(sightings, weight * x / (weight * x + y), count)
        for x, y in ((focal, others), (focal - killed, others - others_killed))
    )
    counts = {
        "focal_before": before,
        "surveyed_before": sightings,
        "focal_after": after,
        "surveyed_after": sightings,
        "focal_removed": reported,
        "others_removed": others_killed,
    }
    return Studies(counts, truth=size, count=count, focal=focal)
