"""Two-sample studies of animals that move between places, or weeks, which are sampled unevenly."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capteach.core.arrays import Floats
from capteach.core.counts import as_counts, as_probabilities, as_probability, refuse
from capteach.core.randomness import Seed, Stream, stream
from capteach.simulate.studies import Studies, as_studies, refuse_too_many


def stratified_study(
    population: ArrayLike,
    marking_probability: ArrayLike,
    capture_probability: ArrayLike,
    movement: ArrayLike,
    *,
    studies: int = 10_000,
    seed: Seed = None,
    tag_loss: float = 0.0,
) -> Studies:
    """Mark animals in each stratum, let each one move independently, and catch in each stratum.

    Parameters
    ----------
    population
        The true size of each stratum at the time of marking.
    marking_probability, capture_probability
        An animal's chance of being marked, and later of being caught, in each stratum; or one for all.
    movement
        A row for each stratum of marking, giving an animal's chance of being in each stratum of
        recapture. Each row adds up to 1.
    studies, seed
        How many times to repeat the whole study. The same seed gives the same studies.
    tag_loss
        The chance that a mark is lost between the samples.

    Returns
    -------
    Studies
        With ``marked``, ``caught`` and ``recaptured``, as `single.stratified` takes them. Its
        ``migration`` is how many animals really went from each row to each column, in each study.

    Examples
    --------
    >>> lake = stratified_study([4000, 6000], [0.3, 0.1], [0.25, 0.1], [[0.8, 0.2], [0.2, 0.8]], seed=1)
    >>> lake.truth, lake.recaptured.mean(axis=0).round().tolist()
    (10000, [[240.0, 24.0], [30.0, 48.0]])
    """
    sizes = as_counts("population", population, entry="stratum").astype(np.int64)
    if sizes.ndim != 1 or not sizes.size:
        raise ValueError("population must be a list with the size of each stratum, such as [4000, 6000].")
    moves = as_probabilities("movement", movement)
    if moves.ndim != 2 or len(moves) != sizes.size:
        raise ValueError(f"movement must be a table with a row for each of the {sizes.size} strata.")
    total = moves.sum(axis=1)
    refuse(
        abs(total - 1) > 1e-9,
        "A row of movement adds up to {total}, but it must add up to 1.",
        total=total,
        entry="row",
    )
    marking = _by_stratum("marking_probability", marking_probability, moves.shape[0])
    capture = _by_stratum("capture_probability", capture_probability, moves.shape[1])
    loss, count, random = as_probability("tag_loss", tag_loss), as_studies(studies), stream(seed)
    refuse_too_many(4 * count * moves.size)

    marked = random.binomial(sizes, marking, (count, sizes.size))
    tagged = random.binomial(marked, 1 - loss)
    with_tags, without = _scatter(random, tagged, moves), _scatter(random, sizes - tagged, moves)
    recaptured = random.binomial(with_tags, capture)
    caught = recaptured.sum(axis=1) + random.binomial(without.sum(axis=1), capture)
    counts = {"marked": marked, "caught": caught, "recaptured": recaptured}
    return Studies(counts, truth=int(sizes.sum()), count=count, migration=with_tags + without)


def _by_stratum(name: str, values: ArrayLike, strata: int) -> Floats:
    chances = as_probabilities(name, values)
    if chances.shape not in ((), (strata,)):
        raise ValueError(f"{name} must be one number, or a list with one for each of the {strata} strata.")
    return chances


def _scatter(random: Stream, animals: NDArray[np.int64], moves: Floats) -> NDArray[np.int64]:
    """Deal each stratum's animals to one destination after another, as a multinomial draw would."""
    arrived = np.zeros((*animals.shape, moves.shape[1]), dtype=np.int64)
    for column in range(moves.shape[1]):
        remaining = moves[:, column:].sum(axis=1)
        arrived[..., column] = random.binomial(
            animals, moves[:, column] / np.where(remaining > 0, remaining, 1)
        )
        animals = animals - arrived[..., column]
    return arrived
