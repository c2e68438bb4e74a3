"""Two-sample studies of a known population, in which each assumption can be broken."""

import numpy as np

from capteach.core.arrays import Value
from capteach.core.counts import as_count, as_number, as_probability, refuse
from capteach.core.randomness import Seed, Stream, stream
from capteach.simulate.outcomes import one_plan
from capteach.simulate.studies import Studies, as_studies

# Animals are counted in groups, on the axes (study, marked or not, bold or shy, near or far).
_TEMPERAMENT, _SIDE = 2, 3


def two_sample(
    population: int,
    marked: int,
    caught: int,
    *,
    studies: int = 10_000,
    seed: Seed = None,
    replacement: bool = False,
    random_catch: bool = False,
    survival: float = 1.0,
    recruits: int = 0,
    marking_deaths: float = 0.0,
    heterogeneity: float = 0.0,
    persistence: float = 1.0,
    trap_response: float = 1.0,
    tag_loss: float = 0.0,
    reporting: float = 1.0,
    mixing: float = 1.0,
    far_side: bool = False,
) -> Studies:
    """Repeat a two-sample study many times on a population of known size.

    By default every assumption holds. When animals differ in catchability (``heterogeneity``,
    ``trap_response`` or ``mixing``), each is caught or missed by its own chance, which stops at 1, so the
    sizes of the samples concerned are averages. No catch exceeds the number alive.

    Parameters
    ----------
    population, marked, caught
        The true size at the time of marking, and the sizes of the two samples.
    studies, seed
        How many times to repeat it. The same seed gives the same studies.
    replacement
        Put each animal of the second sample back as it is counted, so that it may be counted again.
    random_catch
        Fix the effort and not the catch: ``caught`` is then the average size of the second sample.
    survival
        Each animal's chance of living until the second sample.
    recruits
        Newcomers, all unmarked, that are alive at the second sample.
    marking_deaths
        The chance that marking kills an animal, unnoticed.
    heterogeneity
        Half the animals are ``1 + heterogeneity`` times as catchable as the average, and half
        ``1 - heterogeneity`` times. It is the coefficient of variation of catchability.
    persistence
        The correlation of an animal's catchability between the samples: 0 for unrelated methods.
    trap_response
        How many times as catchable an animal is once marked: above 1 is trap-happy, below is trap-shy.
    tag_loss, reporting
        The chance that a tag has fallen off, and that one still on is noticed and reported.
    mixing, far_side
        Below 1, marking is done in one half of the area, and each animal crosses to the other half with
        chance ``mixing / 2``. The second sample is from the same half, or from the ``far_side``.

    Returns
    -------
    Studies
        With ``marked``, ``caught`` and ``recaptured``. Its ``truth`` is ``population``, and its ``final``
        the number alive at the second sample.

    Examples
    --------
    >>> from capteach import single
    >>> lake = two_sample(population=1000, marked=150, caught=150, studies=5, seed=1)
    >>> lake.recaptured
    array([29, 21, 22, 23, 29])
    >>> leaky = two_sample(population=1000, marked=150, caught=150, seed=1, tag_loss=0.2)
    >>> print(single.chapman(**leaky).value.mean().round(-1))
    1250.0
    """
    size, n1, n2 = one_plan(population, marked, caught, replacement)
    dice = _Dice(stream(seed), as_studies(studies))
    spread, mixed = as_probability("heterogeneity", heterogeneity), as_probability("mixing", mixing)
    response = as_number("trap_response", trap_response)
    refuse(response < 0, "trap_response is {response}, but it cannot be negative.", response=response)
    lives = as_probability("survival", survival) * _by_mark(
        1 - as_probability("marking_deaths", marking_deaths)
    )
    fickle = (1 - as_probability("persistence", persistence)) / 2
    tag_counted = (1 - as_probability("tag_loss", tag_loss)) * as_probability("reporting", reporting)

    boldness = np.reshape([1 + spread, 1 - spread] if spread else [1.0], (1, 1, -1, 1))
    in_reach = np.reshape([1.0, 0.0] if mixed < 1 else [1.0], (1, 1, 1, -1))
    first_weights = boldness * in_reach
    everyone = _share_out(size, first_weights.shape)
    if first_weights.size == 1:
        tagged = np.full_like(everyone, n1)
    else:
        crowded = n1 * first_weights.max() > np.sum(first_weights * everyone)
        refuse(crowded, "Too few of the {size} animals are catchable to mark {n1} of them.", size=size, n1=n1)
        tagged = dice.catch(everyone, first_weights, n1)

    alive = dice.thin(np.concatenate([tagged, everyone - tagged], axis=1), lives)
    alive = alive + _by_mark(0) * _share_out(as_count("recruits", recruits), first_weights.shape)
    alive = dice.swap(dice.swap(alive, _TEMPERAMENT, fickle), _SIDE, mixed / 2)

    weights = _by_mark(response) * boldness * (np.flip(in_reach) if far_side else in_reach)
    if replacement:
        catch, marks = dice.sight(alive * weights, n2, random_catch)
    elif random_catch or np.ptp(weights):
        taken = dice.catch(alive, weights, n2)
        catch, marks = _total(taken), _total(taken[:, :1])
    else:
        catch, marks = dice.draw(alive, n2)

    recaptured = dice.thin(np.broadcast_to(marks, dice.studies), tag_counted)
    counts = {"marked": _total(tagged), "caught": catch, "recaptured": recaptured}
    return Studies(counts, truth=size, count=dice.studies, final=_total(alive))


def _by_mark(for_marked: float) -> np.ndarray:
    return np.reshape([for_marked, 1], (1, 2, 1, 1))


def _share_out(animals: int, shape: tuple[int, ...]) -> np.ndarray:
    groups = int(np.prod(shape))
    return ((animals + np.arange(groups)) // groups).reshape(shape)


def _total(groups: np.ndarray) -> Value:
    totals = groups.sum(axis=(1, 2, 3))
    return totals[0] if len(totals) == 1 else totals


class _Dice:
    """The chance events of a study. A count stays a single row until chance makes studies differ."""

    def __init__(self, random: Stream, studies: int) -> None:
        self.random, self.studies = random, studies

    def thin(self, animals: Value, chance: Value) -> Value:
        if np.all(chance == 1):
            return animals
        return self.random.binomial(animals, chance, (self.studies, *np.shape(animals)[1:]))

    def swap(self, animals: np.ndarray, axis: int, chance: float) -> np.ndarray:
        if animals.shape[axis] == 1 or chance == 0:
            return animals
        movers = self.thin(animals, chance)
        return animals - movers + np.flip(movers, axis)

    def catch(self, animals: np.ndarray, weights: np.ndarray, average: int) -> np.ndarray:
        exposure = np.sum(animals * weights, axis=(1, 2, 3), keepdims=True)
        chance = np.minimum(average * weights / np.where(exposure > 0, exposure, np.inf), 1)
        return self.random.binomial(animals, chance, (self.studies, *animals.shape[1:]))

    def draw(self, animals: np.ndarray, wanted: int) -> tuple[Value, Value]:
        marks, alive = _total(animals[:, :1]), _total(animals)
        catch = np.minimum(wanted, alive) if np.any(alive < wanted) else wanted
        # NumPy refuses an empty sample, so such a study draws one stand-in, which is then discarded.
        empty = catch == 0
        return catch, self.random.hypergeometric(
            marks, alive - marks + empty, catch + empty, self.studies
        ) * (catch > 0)

    def sight(self, exposure: np.ndarray, wanted: int, random_catch: bool) -> tuple[Value, Value]:
        everything = _total(exposure)
        catch = (self.random.poisson(wanted, self.studies) if random_catch else wanted) * (everything > 0)
        share = _total(exposure[:, :1]) / np.where(everything > 0, everything, 1)
        return catch, self.random.binomial(catch, share, self.studies)
