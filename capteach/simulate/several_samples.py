"""Studies with one marking and several second samples, spread over time or over space."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.counts import as_count, as_counts, as_number, as_probability, refuse
from capteach.core.randomness import Seed, Stream, stream
from capteach.simulate.studies import Studies, as_studies

#: The most animals that `patchy_areas` will place one by one, and the most counts in one array.
MOST_PLACED, MOST_COUNTS = 10**7, 10**8


def repeated_sightings(
    population: int,
    marked: int,
    caught: ArrayLike,
    *,
    studies: int = 10_000,
    seed: Seed = None,
    heterogeneity: float = 0.0,
) -> Studies:
    """Mark once, then take several samples of sightings or droppings, in which an animal may recur.

    Parameters
    ----------
    population, marked
        The true size, and how many are marked. Each study marks its own animals, at random.
    caught
        The size of each sample.
    studies, seed
        How many times to repeat the whole study. The same seed gives the same studies.
    heterogeneity
        The coefficient of variation of the animals' rates of turning up, which follow a gamma
        distribution. An animal keeps its rate throughout, and the rate has no effect on being marked.

    Returns
    -------
    Studies
        With ``marked``, and ``caught`` and ``recaptured`` for each sample. Its ``share`` is the chance,
        in each study, that a sighting is of a marked animal.

    Examples
    --------
    >>> repeated_sightings(population=105, marked=48, caught=[70, 20, 70], studies=2, seed=1).recaptured
    array([[28,  8, 28],
           [38,  9, 32]])
    """
    size, n1 = _marking(population, marked)
    random, count = stream(seed), as_studies(studies)
    n, cv = _sample_sizes(caught, count), _variation("heterogeneity", heterogeneity)
    share = np.full(count, n1 / size)
    if cv > 1e-9 and 0 < n1 < size:
        # The marked animals' part of the sum of everyone's gamma rates has a beta distribution.
        share = random.beta(n1 / cv**2, (size - n1) / cv**2, count)
    recaptured = random.binomial(n, share[:, None])
    return Studies(
        {"marked": n1, "caught": n, "recaptured": recaptured}, truth=size, count=count, share=share
    )


def repeated_catches(
    population: int,
    marked: int,
    caught: ArrayLike,
    *,
    studies: int = 10_000,
    seed: Seed = None,
    recruits: int = 0,
) -> Studies:
    """Mark once, then take a series of catches that are not put back.

    Parameters
    ----------
    population, marked
        The true size at the start, and how many are marked.
    caught
        The size of each catch.
    studies, seed
        How many times to repeat the whole study. The same seed gives the same studies.
    recruits
        Unmarked newcomers that arrive between each catch and the next.

    Examples
    --------
    >>> emptied = repeated_catches(population=1000, marked=100, caught=[200, 300, 500], studies=3, seed=1)
    >>> emptied.recaptured.sum(axis=1)
    array([100, 100, 100])
    """
    size, n1 = _marking(population, marked)
    random, count = stream(seed), as_studies(studies)
    n, newcomers = _sample_sizes(caught, count), as_count("recruits", recruits)
    recaptured, marks, alive = np.zeros((count, n.size), dtype=np.int64), np.full(count, n1), size
    for i, catch in enumerate(n):
        refuse(
            catch > alive,
            "Catch {i} takes {catch} animals, but only {alive} are left.",
            i=i + 1,
            catch=catch,
            alive=alive,
        )
        if catch:
            recaptured[:, i] = random.hypergeometric(marks, alive - marks, catch)
        marks, alive = marks - recaptured[:, i], alive - catch + newcomers
    return Studies({"marked": n1, "caught": n, "recaptured": recaptured}, truth=size, count=count)


def patchy_areas(
    population: int,
    marked: int,
    *,
    areas: int,
    searched: int,
    fraction_caught: float,
    studies: int = 10_000,
    seed: Seed = None,
    patchiness: float = 0.0,
    clumping: float = 0.0,
) -> Studies:
    """Lay out one marked population over sub-areas, and search a random few of them many times over.

    The animals stay where they were marked. All the studies share the one layout, which the seed fixes.

    Parameters
    ----------
    population, marked
        The true size, up to ten million, and how many are marked in all.
    areas, searched
        How many sub-areas there are, and how many of them each study draws.
    fraction_caught
        Each animal's chance of being caught if its sub-area is searched.
    studies, seed
        How many times to repeat the search. The same seed gives the same studies.
    patchiness, clumping
        The coefficients of variation, between sub-areas, of the marking effort and of the density of
        animals. The two are log-normal and unrelated.

    Returns
    -------
    Studies
        With ``marked``, and ``caught`` and ``recaptured`` for each sub-area searched. Its ``animals`` and
        ``marks`` are the true numbers in every sub-area, and ``chosen`` indexes those searched.

    Examples
    --------
    >>> meadow = patchy_areas(4000, 1000, areas=40, searched=10, fraction_caught=0.3, studies=5, seed=1)
    >>> meadow.caught.shape, int(meadow.animals.sum()), int(meadow.marks.sum())
    ((5, 10), 4000, 1000)
    """
    size, n1 = _marking(population, marked)
    random, count = stream(seed), as_studies(studies)
    total, k = as_count("areas", areas, least=1), as_count("searched", searched, least=1)
    chance = as_probability("fraction_caught", fraction_caught)
    refuse(k > total, "searched is {k}, but there are only {total} areas.", k=k, total=total)
    refuse(
        size > MOST_PLACED, f"population is {{size}}, but at most {MOST_PLACED:,} can be placed.", size=size
    )
    _fits(count, total)

    density = _log_normal(random, _variation("clumping", clumping), total)
    effort = _log_normal(random, _variation("patchiness", patchiness), total)
    home = random.choice(total, size, p=density / density.sum())
    # Marking goes on until enough are marked, and an animal waits less where the effort is greater.
    first_found = np.argsort(random.exponential(size=size) / effort[home])[:n1]
    animals, marks = np.bincount(home, minlength=total), np.bincount(home[first_found], minlength=total)

    chosen = np.argsort(random.random_sample((count, total)), axis=1)[:, :k]
    recaptured = random.binomial(marks[chosen], chance)
    caught = recaptured + random.binomial((animals - marks)[chosen], chance)
    counts = {"marked": n1, "caught": caught, "recaptured": recaptured}
    return Studies(counts, truth=size, count=count, animals=animals, marks=marks, chosen=chosen)


def _marking(population: int, marked: int) -> tuple[int, int]:
    size, n1 = as_count("population", population, least=1), as_count("marked", marked)
    refuse(n1 > size, "marked is {n1}, but the population is only {size}.", n1=n1, size=size)
    return size, n1


def _sample_sizes(caught: ArrayLike, studies: int) -> np.ndarray:
    sizes = as_counts("caught", caught)
    if sizes.ndim != 1 or not sizes.size:
        raise ValueError("caught must be a list with the size of each sample, such as [70, 20, 70].")
    _fits(studies, sizes.size)
    return sizes.astype(np.int64)


def _fits(studies: int, each: int) -> None:
    if studies * each > MOST_COUNTS:
        raise ValueError(
            f"{studies:,} studies of {each:,} counts each are too many for one call, which holds "
            f"{MOST_COUNTS:,}."
        )


def _variation(name: str, value: float) -> float:
    cv = as_number(name, value)
    refuse(not 0 <= cv <= 100, f"{name} is {{cv}}, but it must be from 0 to 100.", cv=cv)
    return cv


def _log_normal(random: Stream, cv: float, count: int) -> Floats:
    return np.exp(np.sqrt(np.log1p(cv**2)) * random.standard_normal(count))
