"""The one meaning of precision that every plan uses.

A study succeeds if its estimate is within a share ``accuracy`` of the truth, the ends included. A plan
meets the goal if it succeeds with chance ``confidence`` or more. A marking study with no recaptures has
only a lower limit to report, so it counts as a failure whatever a formula makes of it.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from capteach.core.arrays import Floats, Value
from capteach.core.counts import as_number, as_numbers, refuse
from capteach.core.search import first_true

#: The finest goal that may be set. The exact searches slow down as it shrinks.
FINEST_ACCURACY = 0.01
#: The range of confidence that may be asked for.
LEAST_CONFIDENCE, MOST_CONFIDENCE = 0.5, 0.9999


def as_accuracies(accuracy: ArrayLike) -> Floats:
    """Return shares of the truth, from `FINEST_ACCURACY` up to but not including 1."""
    shares = as_numbers("accuracy", accuracy)
    refuse(
        (shares < FINEST_ACCURACY) | (shares >= 1),
        f"accuracy is {{share}}, but it must be at least {FINEST_ACCURACY} and below 1: "
        "write 0.2 for within 20% of the truth.",
        share=shares,
    )
    return shares


def as_confidence(confidence: float) -> float:
    """Return the chance with which a goal is to be met."""
    chance = as_number("confidence", confidence)
    if not LEAST_CONFIDENCE <= chance <= MOST_CONFIDENCE:
        raise ValueError(
            f"confidence is {chance:g}, but it must be from {LEAST_CONFIDENCE} to {MOST_CONFIDENCE}: "
            "write 0.95 for 95%."
        )
    return chance


def as_goal(accuracy: float, confidence: float) -> tuple[float, float]:
    """Return one accuracy and one confidence."""
    return float(as_accuracies(as_number("accuracy", accuracy))), as_confidence(confidence)


@np.errstate(all="ignore")
def smooth_chance(sharpness: Value, accuracy: Value) -> Value:
    """Return the chance of success if one over the estimate is normally distributed.

    ``sharpness`` is Robson and Regier's (1964) ``D``: ``N²`` over the estimate's large-sample variance.
    With ``A`` for the accuracy, the chance is ``Phi(A sqrt(D)/(1 - A)) - Phi(-A sqrt(D)/(1 + A))``.

    Examples
    --------
    >>> print(smooth_chance(69.9, accuracy=0.25).round(3))
    0.95
    """
    reach = accuracy * np.sqrt(sharpness)
    return ndtr(reach / np.maximum(1 - accuracy, 0)) - ndtr(-reach / (1 + accuracy))


def sharpness_needed(accuracy: Value, confidence: float) -> Floats:
    """Return the ``D`` at which `smooth_chance` reaches ``confidence``.

    Examples
    --------
    >>> sharpness_needed(np.array([0.5, 0.25, 0.1]), confidence=0.95).round(1)
    array([ 24.4,  69.8, 391.4])
    """
    start = np.zeros(np.shape(accuracy))
    return first_true(lambda d: smooth_chance(d, accuracy) >= confidence, start, 4 / accuracy**2)


def smooth_accuracy(sharpness: Value, confidence: float) -> Floats:
    """Return the accuracy at which `smooth_chance` reaches ``confidence``, or ``inf`` if it never does."""
    start = np.zeros(np.shape(sharpness))
    return first_true(lambda a: smooth_chance(sharpness, a) >= confidence, start, start + 1)


@np.errstate(all="ignore")
def two_sample_sharpness(population: Value, marked: Value, caught: Value) -> Floats:
    """Return ``D = n1 n2 (N - 1)/((N - n1)(N - n2))``, which is infinite if a sample takes everyone."""
    return np.divide(marked * caught * (population - 1.0), (population - marked) * (population - caught))


def caught_for_sharpness(population: Value, marked: Value, sharpness: Value) -> Value:
    """Solve `two_sample_sharpness` for the second sample, without rounding."""
    unmarked = sharpness * (population - marked)
    return population * unmarked / (unmarked + marked * (population - 1))
