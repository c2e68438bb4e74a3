"""The exact precision of a two-sample study, from the hypergeometric distribution."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core import hypergeometric
from capteach.core.arrays import Floats, Value, frozen, solve_distinct
from capteach.core.counts import as_choice, same_shape
from capteach.core.search import first_true
from capteach.design.precision import as_accuracies, as_confidence
from capteach.single.planning import planned_samples

#: The imaginary animals that each estimator adds to the three counts.
EXTRA = {"chapman": 1, "petersen": 0}
# An estimate exactly on a limit succeeds, and rounding error must not decide otherwise.
_NUDGE = 1e-13
_STEPS = 1000


@np.errstate(all="ignore")
def good_recaptures(size: Value, n1: Value, n2: Value, accuracy: Value, extra: int) -> tuple[Floats, Floats]:
    """Return the fewest and the most recaptures that give an estimate within ``accuracy`` of ``size``."""
    top = (n1 + extra) * (n2 + extra)
    fewest = np.ceil(top / (size * (1 + accuracy) + extra) * (1 - _NUDGE)) - extra
    most = np.floor(top / np.maximum(size * (1 - accuracy) + extra, 0) * (1 + _NUDGE)) - extra
    # Stopping one beyond the possible tells a limit that never bites from one that only just allows all.
    return np.maximum(fewest, 1), np.fmin(most, np.minimum(n1, n2) + 1)


def chance_between(size: Value, n1: Value, n2: Value, fewest: Value, most: Value) -> Floats:
    """Return the chance of from ``fewest`` to ``most`` recaptures."""
    study = [np.asarray(count, dtype=float) for count in (size, n1, n2)]
    too_few, _, _ = solve_distinct(hypergeometric.tails, np.asarray(fewest), *study)
    _, _, too_many = solve_distinct(hypergeometric.tails, np.asarray(most), *study)
    return np.where(fewest > most, 0, np.maximum(1 - too_few - too_many, 0))


def exact_chance(size: Value, n1: Value, n2: Value, accuracy: Value, extra: int) -> Floats:
    """Return `two_sample_chance` for counts that have been checked."""
    return chance_between(size, n1, n2, *good_recaptures(size, n1, n2, accuracy, extra))


def two_sample_chance(
    population: ArrayLike,
    marked: ArrayLike,
    caught: ArrayLike,
    *,
    accuracy: ArrayLike,
    estimator: str = "chapman",
) -> Value:
    """Return the exact chance that the estimate will be within a share ``accuracy`` of the truth.

    It adds the hypergeometric chances of the numbers of recaptures that give such an estimate, leaving
    out 0. Recaptures are whole numbers, so the chance is a sawtooth in either sample size: one more
    animal can lower it. ``estimator`` is ``"chapman"`` or ``"petersen"``.

    Examples
    --------
    >>> round(two_sample_chance(population=10_000, marked=330, caught=795, accuracy=0.2), 3)
    0.746
    """
    size, n1, n2 = planned_samples(population, marked, caught)
    share = as_accuracies(accuracy)
    same_shape(population=size, marked=n1, caught=n2, accuracy=share)
    return frozen(exact_chance(size, n1, n2, share, EXTRA[as_choice("estimator", estimator, EXTRA)]))


def two_sample_accuracy(
    population: ArrayLike,
    marked: ArrayLike,
    caught: ArrayLike,
    *,
    confidence: float = 0.95,
    estimator: str = "chapman",
) -> Value:
    """Return the share of the truth within which the estimate will fall with chance ``confidence``.

    This is `two_sample_chance` turned round, and rounded up to a multiple of 0.001. It is ``inf`` when
    a study with no recaptures is too likely for any accuracy to be promised.

    Examples
    --------
    >>> two_sample_accuracy(population=10_000, marked=330, caught=795)
    0.387
    """
    size, n1, n2 = np.broadcast_arrays(*planned_samples(population, marked, caught))
    wanted, extra = as_confidence(confidence), EXTRA[as_choice("estimator", estimator, EXTRA)]
    hopeless = chance_between(size, n1, n2, np.ones_like(size), np.minimum(n1, n2)) < wanted
    steps = first_true(
        lambda steps: hopeless | (exact_chance(size, n1, n2, steps / _STEPS, extra) >= wanted),
        np.ones_like(size),
        np.full_like(size, _STEPS),
        whole=True,
    )
    return frozen(np.where(hopeless, np.inf, steps / _STEPS))
