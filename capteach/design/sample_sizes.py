"""How many animals a two-sample study must mark and catch."""

import math
from collections.abc import Callable

import numpy as np

from capteach.core.arrays import Flags, Floats, Value
from capteach.core.counts import as_choice, as_count
from capteach.core.results import notes_where
from capteach.core.search import bisect
from capteach.design.chances import EXTRA, chance_between, exact_chance, good_recaptures
from capteach.design.plans import TwoSamplePlan
from capteach.design.precision import as_goal, caught_for_sharpness, sharpness_needed
from capteach.single.planning import planned_samples


def robson_regier_sizes(
    population: int, marked: int | None = None, *, accuracy: float, confidence: float = 0.95
) -> TwoSamplePlan:
    """Find sample sizes for Petersen's estimate by Robson and Regier's normal approximation.

    The goal fixes ``D`` through ``Phi(A sqrt(D)/(1 - A)) - Phi(-A sqrt(D)/(1 + A)) = confidence``. The
    sizes then solve ``n1 n2 (N - 1)/((N - n1)(N - n2)) = D``, and are rounded up. The plan's ``chance``
    is exact, and a note says if it falls short.

    Parameters
    ----------
    population
        Your guess at the number of animals.
    marked
        The size of the first sample, if that is settled. Otherwise the two samples are made equal.
    accuracy, confidence
        The estimate is to be within this share of the truth, with this chance.

    References
    ----------
    Robson and Regier (1964), Sample size in Petersen mark-recapture experiments.

    Examples
    --------
    >>> robson_regier_sizes(population=1000, marked=100, accuracy=0.25).caught
    387
    """
    size, n1 = _guess_and_marks(population, marked)
    goal = as_goal(accuracy, confidence)
    sharpness = float(sharpness_needed(*goal))
    if n1 is None:
        n1 = n2 = math.ceil(size / (1 + math.sqrt((size - 1) / sharpness)))
    else:
        n2 = max(math.ceil(caught_for_sharpness(size, n1, sharpness)), 1)
    return two_sample_plan(size, n1, n2, *goal, estimator="petersen")


def exact_sizes(
    population: int,
    marked: int | None = None,
    *,
    accuracy: float,
    confidence: float = 0.95,
    estimator: str = "chapman",
) -> TwoSamplePlan:
    """Find the smallest catch that meets the goal exactly, and that no larger catch undoes.

    The exact chance is a sawtooth, so a smaller catch may meet the goal by luck of the arithmetic, and
    lose it again with one more animal. This is the size from which the chance *stays* high enough.

    The arguments are those of `robson_regier_sizes`. ``estimator`` is ``"chapman"`` or ``"petersen"``.

    Examples
    --------
    >>> plan = exact_sizes(population=1000, marked=100, accuracy=0.25)
    >>> plan.caught, round(plan.chance, 3)
    (372, 0.951)
    """
    size, n1 = _guess_and_marks(population, marked)
    share, wanted = as_goal(accuracy, confidence)
    extra = EXTRA[as_choice("estimator", estimator, EXTRA)]

    def window(n: Floats) -> tuple[Floats, Floats]:
        return good_recaptures(size, n1 or n, n, share, extra)

    def meets(n: Floats, spare: int = 0) -> Flags:
        fewest, most = window(n)
        return chance_between(size, n1 or n, n, fewest + spare, most - spare) >= wanted

    # Catching everyone always succeeds. So does any catch beyond one that would succeed with a recapture
    # to spare at each end of the window, since no tooth is deeper than that.
    safe = _turning_point(lambda n: meets(n, spare=1), 0, size)
    short = _turning_point(meets, 0, safe) - 1
    # While the window stands still the chance has a single peak, so every dip is next to a move.
    moves = np.concatenate(
        [_steps(lambda n: window(n)[0], short, safe), _steps(lambda n: window(n)[1], short, safe)]
    )
    corners = np.unique([short, *(moves - 1), *moves, safe])
    last_dip = np.flatnonzero(~meets(corners))[-1]
    n2 = _turning_point(meets, corners[last_dip], corners[last_dip + 1])
    return two_sample_plan(size, n1 or n2, n2, share, wanted, estimator=estimator)


def two_sample_plan(
    size: int, n1: int, n2: int, accuracy: float, confidence: float, *, estimator: str = "chapman"
) -> TwoSamplePlan:
    """Describe a study of these sizes, with its exact chance of success."""
    chance = float(exact_chance(float(size), float(n1), float(n2), accuracy, EXTRA[estimator]))
    notes = notes_where(
        (chance < confidence, f"That is short of {100 * confidence:g}%, because the rule is approximate."),
        (
            max(n1, n2) > size / 2,
            "One sample must take more than half of the population, which may be beyond your gear.",
        ),
    )
    return TwoSamplePlan(
        population=size,
        marked=n1,
        caught=n2,
        accuracy=accuracy,
        confidence=confidence,
        chance=chance,
        estimator=estimator,
        notes=notes,
    )


def _guess_and_marks(population: int, marked: int | None) -> tuple[int, int | None]:
    size = as_count("population", population, least=2)
    if marked is None:
        return size, None
    n1 = as_count("marked", marked, least=1)
    planned_samples(size, n1, 0)
    return size, n1


def _turning_point(holds: Callable[[Floats], Flags], low: Value, high: Value) -> int:
    return int(bisect(holds, np.array(float(low)), np.array(float(high)), whole=True))


def _steps(staircase: Callable[[Floats], Floats], low: int, high: int) -> Floats:
    """Find each whole number above ``low``, up to ``high``, at which a rising staircase steps up."""
    bottom, top = staircase(np.array([low, high], dtype=float))
    levels = np.arange(bottom + 1, top + 1)
    return bisect(
        lambda n: staircase(n) >= levels, np.full_like(levels, low), np.full_like(levels, high), whole=True
    )
