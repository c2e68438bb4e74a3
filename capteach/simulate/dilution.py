"""Populations with births and deaths, in which marks show the date on which they were given.

Animals are counted in classes by their marks, with the unmarked first. Every catch is left to chance: the
nets are worked hard enough to take the stated number on average, or every animal if there are fewer.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capteach.core.census import by_occasion
from capteach.core.counts import MAX_COUNT, as_count, as_number, as_probability, refuse
from capteach.core.randomness import Seed, Stream, stream
from capteach.simulate.studies import Studies, as_studies, refuse_too_many

#: A row for each study, and a column for each class of animal.
Classes: TypeAlias = NDArray[np.int64]

_MOST_DATES = 20


@dataclass(frozen=True)
class _Turnover:
    """What happens between one occasion and the next."""

    survival: float
    dilution: float
    births: int
    mark_loss: float = 0.0

    def __post_init__(self) -> None:
        as_probability("survival", self.survival)
        as_probability("mark_loss", self.mark_loss)
        as_count("births", self.births)
        dilution = as_number("dilution", self.dilution)
        refuse(dilution < 1, "dilution is {x}, but it must be at least 1, which means no births.", x=dilution)

    def after(self, alive: Classes, random: Stream) -> Classes:
        survivors = random.binomial(alive, self.survival)
        newcomers = (self.dilution - 1) * survivors.sum(axis=1)
        if np.max(newcomers + survivors.sum(axis=1)) + self.births > MAX_COUNT:
            raise ValueError(f"The population grows past {MAX_COUNT:,}. Use fewer births or occasions.")
        if self.mark_loss:
            bare = random.binomial(survivors[:, 1:], self.mark_loss)
            survivors[:, 1:] -= bare
            survivors[:, 0] += bare.sum(axis=1)
        survivors[:, 0] += random.poisson(newcomers) + int(self.births)
        return survivors


def one_release_followed(
    population: int,
    marked: int,
    caught: ArrayLike,
    *,
    survival: float = 1.0,
    dilution: float = 1.0,
    births: int = 0,
    removed: bool = False,
    studies: int = 10_000,
    seed: Seed = None,
) -> Studies:
    """Mark animals once, and count the marks in a catch on each later occasion.

    Parameters
    ----------
    population, marked
        The number alive on the first occasion, and how many of them are marked then.
    caught
        The mean size of each later catch.
    survival
        Each animal's chance of living from one occasion to the next.
    dilution, births
        The newcomers that are present at each occasion: ``dilution - 1`` for each survivor on average, and
        a fixed number of ``births`` besides.
    removed
        Whether the catches are kept.

    Returns
    -------
    Studies
        With ``marked``, ``caught`` and ``recaptured``. The ``truth`` is the first size; ``sizes`` and
        ``marked_alive`` are the true numbers just before each later catch.

    Examples
    --------
    >>> flies = one_release_followed(5000, 500, [500, 500], survival=0.7, dilution=1.25, seed=1)
    >>> flies.recaptured.mean(axis=0).round()
    array([40., 32.])
    """
    size, release = as_count("population", population), as_count("marked", marked)
    refuse(release > size, "You cannot mark {marked} animals out of {size}.", marked=release, size=size)
    aims, turnover = _plan("caught", caught), _Turnover(survival, dilution, births)
    count, random = as_studies(studies), stream(seed)
    refuse_too_many(8 * count * len(aims))

    alive, present, catches = np.tile([size - release, release], (count, 1)), [], []
    for aim in aims:
        alive = turnover.after(alive, random)
        present.append(alive)
        catches.append(_catch(alive, aim, random))
        alive = alive - catches[-1] if removed else alive
    taken, there = np.stack(catches, axis=1), np.stack(present, axis=1)
    counts = {"marked": release, "caught": taken.sum(axis=2), "recaptured": taken[..., 1]}
    return Studies(counts, truth=size, count=count, sizes=there.sum(axis=2), marked_alive=there[..., 1])


def releases_then_catch(
    population: int,
    marked: ArrayLike,
    caught: int,
    *,
    survival: float = 1.0,
    dilution: float = 1.0,
    births: int = 0,
    studies: int = 10_000,
    seed: Seed = None,
) -> Studies:
    """Mark new animals on each of several occasions, and then sort one final catch by the date of its marks.

    ``marked`` lists how many unmarked animals get each date's mark, if there are so many, and ``caught`` is
    the mean size of the catch. The other arguments are those of `one_release_followed`.

    Returns
    -------
    Studies
        With ``marked``, ``caught`` and ``recaptured``. The ``truth`` is each study's size at the catch.

    Examples
    --------
    >>> flies = releases_then_catch(5000, [500, 500], 500, survival=0.8, dilution=1.25, seed=1)
    >>> flies.recaptured.mean(axis=0).round()
    array([32., 40.])
    """
    size, aims, aim = as_count("population", population), _plan("marked", marked), as_count("caught", caught)
    turnover, count, random = _Turnover(survival, dilution, births), as_studies(studies), stream(seed)
    refuse_too_many(6 * count * len(aims))

    alive, releases = np.full((count, 1), size), []
    for wanted in aims:
        releases.append(np.minimum(wanted, alive[:, 0]))
        alive[:, 0] -= releases[-1]
        alive = turnover.after(np.column_stack([alive, releases[-1]]), random)
    taken = _catch(alive, aim, random)
    counts = {"marked": np.column_stack(releases), "caught": taken.sum(axis=1), "recaptured": taken[:, 1:]}
    return Studies(counts, truth=alive.sum(axis=1), count=count)


def triple_catch(
    population: int,
    caught: ArrayLike,
    *,
    survival: float = 1.0,
    dilution: float = 1.0,
    births: int = 0,
    mark_loss: float = 0.0,
    studies: int = 10_000,
    seed: Seed = None,
) -> Studies:
    """Make three catches, of the mean sizes in ``caught``, and give the first two a mark each.

    ``mark_loss`` is the chance that an animal sheds all its marks between one occasion and the next. The
    other arguments are those of `one_release_followed`.

    Returns
    -------
    Studies
        With ``caught``, ``recaptured``, ``first_only``, ``second_only`` and ``both``. ``sizes`` has the true
        size on each occasion, and the ``truth`` is the second.

    Examples
    --------
    >>> print(triple_catch(5000, [500] * 3, survival=0.8, dilution=1.25, seed=1).recaptured.mean().round())
    40.0
    """
    aims = _plan("caught", caught)
    if len(aims) != 3:
        raise ValueError(f"caught must list three catches, but it has {len(aims)}.")
    catches, sizes = _mark_every_catch(
        population, aims, _Turnover(survival, dilution, births, mark_loss), studies, seed
    )
    _, first_only, second_only, both = catches[2].T
    counts = {
        "caught": np.column_stack([catch.sum(axis=1) for catch in catches]),
        "recaptured": catches[1][:, 1],
        "first_only": first_only,
        "second_only": second_only,
        "both": both,
    }
    return Studies(counts, truth=sizes[:, 1], count=len(sizes), sizes=sizes)


def dated_marks(
    population: int,
    caught: ArrayLike,
    *,
    survival: float = 1.0,
    dilution: float = 1.0,
    births: int = 0,
    studies: int = 2000,
    seed: Seed = None,
) -> Studies:
    """Give every animal caught that day's mark, release it, and count every mark on it when it is next seen.

    ``caught`` lists the mean size of up to 20 catches. Each occasion doubles the classes of animal, and so
    the work. The other arguments are those of `one_release_followed`.

    Returns
    -------
    Studies
        With ``released``, ``caught`` and ``marks``: a table with a row for the date of the mark and a column
        for the catch. ``sizes`` has the true size on each occasion, and the ``truth`` is the first.

    Examples
    --------
    >>> dated_marks(1000, [100] * 3, survival=0.8, dilution=1.25, seed=1).marks.mean(axis=0).round()
    array([[0., 8., 6.],
           [0., 0., 8.],
           [0., 0., 0.]])
    """
    aims = _plan("caught", caught)
    if len(aims) > _MOST_DATES:
        raise ValueError(f"caught lists {len(aims)} catches, but one call handles at most {_MOST_DATES}.")
    catches, sizes = _mark_every_catch(population, aims, _Turnover(survival, dilution, births), studies, seed)
    # Binary digit i of a class's number says whether it has the mark of occasion i.
    has_mark = (np.arange(catches[-1].shape[1])[:, None] >> np.arange(len(aims))) & 1
    marks = np.stack([catch @ has_mark[: catch.shape[1]] for catch in catches], axis=-1)
    totals = np.column_stack([catch.sum(axis=1) for catch in catches])
    return Studies(
        {"released": totals, "caught": totals, "marks": marks},
        truth=sizes[0, 0],
        count=len(sizes),
        sizes=sizes,
    )


def _mark_every_catch(
    population: int, aims: list[int], turnover: _Turnover, studies: int, seed: Seed
) -> tuple[list[Classes], Classes]:
    """Return each catch, classed by the marks that it already bore, and the true sizes."""
    size, count, random = as_count("population", population), as_studies(studies), stream(seed)
    refuse_too_many(4 * count * 2 ** len(aims))
    alive, sizes = np.full((count, 1), size), [np.full(count, size)]
    catches = [_catch(alive, aims[0], random)]
    for aim in aims[1:]:
        alive = turnover.after(np.hstack([alive - catches[-1], catches[-1]]), random)
        sizes.append(alive.sum(axis=1))
        catches.append(_catch(alive, aim, random))
    return catches, np.column_stack(sizes)


def _catch(alive: Classes, aim: int, random: Stream) -> Classes:
    return random.binomial(alive, aim / np.maximum(alive.sum(axis=1, keepdims=True), max(aim, 1)))


def _plan(name: str, counts: ArrayLike) -> list[int]:
    [plan] = by_occasion(1, **{name: counts})
    if plan.ndim > 1:
        raise ValueError(f"{name} must be one list, with a count for each occasion.")
    return [int(count) for count in plan]
