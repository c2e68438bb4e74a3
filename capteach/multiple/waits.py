"""The capture probability from the waits to capture. Waits of 1, 2, ... lie on the last axis."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats
from capteach.core.counts import as_counts, refuse, same_shape
from capteach.core.pooling import LEAST_EXPECTED, pooled_chi_square
from capteach.core.results import Estimate, notes_where
from capteach.core.search import bisect
from capteach.core.significance import Significance
from capteach.multiple.chance_limits import likelihood_limits


@np.errstate(all="ignore")
def waiting_time(waited: ArrayLike, could_wait: ArrayLike | None = None) -> Estimate:
    """Estimate the capture probability from the waits between first and second capture.

    A wait of ``z`` occasions has chance ``p q^(z-1)``, where ``q = 1 - p``. So with no limit on the waits
    ``p = 1 / mean wait``, with variance ``p² q / animals``. For an animal with ``L`` occasions left, the
    chance is divided by ``1 - q^L``, and the estimate is the ``p`` that expects the mean wait observed.

    If animals stay alive and present with chance ``phi`` per interval, this estimates ``1 - phi q``, which
    is more than ``p``, and `waiting_time_fit` cannot tell. See `holgate_bivariate`.

    Parameters
    ----------
    waited
        How many animals waited 1, 2, 3, ... occasions. These are counts of animals, not a list of waits.
    could_wait
        How many of those same animals had 1, 2, 3, ... occasions left after their first capture.
        Leave it out only if the study ran on far longer than any wait. `count_waits` gives both.

    Returns
    -------
    Estimate
        With a likelihood interval, and the detail ``mean_wait``.

    References
    ----------
    Young, Neess and Emlen (1952), as given in Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> waiting_time([8, 4, 2, 1]).value == 15 / 26
    True
    >>> round(waiting_time([8, 4, 2, 1], could_wait=[0, 0, 0, 15]).value, 3)
    0.5
    """
    counts, room = _checked(waited, could_wait)
    animals, misses = counts.sum(axis=-1), counts @ np.arange(counts.shape[-1])
    if room is None:
        p = animals / (animals + misses)
        variance, forced = p**2 * (1 - p) / animals, np.zeros_like(animals, dtype=bool)
    else:
        forced = (animals > 0) & (room[..., 0] == animals)
        p = np.where(forced | (animals == 0), np.nan, _match_misses(misses, room))
        mean, square = _moment(p, room, 1), _moment(p, room, 2)
        variance = np.where(p == 1, 0, (1 - p) ** 2 / np.sum(room * (square - mean**2), axis=-1))
    notes = notes_where(
        (animals == 0, "There are no waits, so the data give no estimate."),
        (forced, "No animal had time for a wait longer than 1, so the data give no estimate."),
        (p == 1, "Every wait was 1. The standard error of 0 means nothing: report the interval."),
        (p == 0, "Long waits were no rarer than short ones, so the data give only an upper limit."),
    )
    limits = partial(likelihood_limits, partial(_log_likelihood, animals, misses, room), p)
    details = {"mean_wait": 1 + misses / animals}
    return Estimate("Waiting time", p, variance, None, notes, (("likelihood", limits),), details)


def first_capture_time(new: ArrayLike) -> Estimate:
    """Estimate the capture probability of a closed population from the waits to first capture.

    An animal that is seen at all is first caught on occasion ``y`` with chance ``p q^(y-1) / (1 - q^s)``.
    This is `waiting_time` with every wait starting when the study does.

    Parameters
    ----------
    new
        The animals caught for the first time on each occasion.

    References
    ----------
    Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> round(first_capture_time([100, 80, 64]).value, 3)
    0.2
    """
    counts = _classes("new", new)
    room = np.zeros_like(counts)
    room[..., -1] = counts.sum(axis=-1)
    return replace(waiting_time(counts, room), name="Time to first capture")


@np.errstate(all="ignore")
def waiting_time_fit(
    waited: ArrayLike, could_wait: ArrayLike | None = None, *, least_expected: float = LEAST_EXPECTED
) -> Significance:
    """Test whether waits are geometric, by Pearson's statistic on ``classes - 2`` degrees of freedom.

    The counts are those of `waiting_time`. Without ``could_wait``, one more class is added for all the
    waits longer than those listed. Deaths at a steady rate leave the waits geometric: this cannot find them.

    Returns
    -------
    Significance
        With the details ``observed`` and ``expected`` by wait, and ``capture``, the fitted `Estimate`.

    References
    ----------
    Young, Neess and Emlen (1952), as given in Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> fit = waiting_time_fit([50, 10, 10], could_wait=[0, 0, 70])
    >>> fit.expected.round(1), fit.df
    (array([46.4, 17.2,  6.4]), 1)
    """
    counts, room = _checked(waited, could_wait)
    capture = waiting_time(counts, room)
    p = np.asarray(capture.value)
    powers = _powers(p, counts.shape[-1])
    if room is None:
        chances = np.concatenate([p[..., None] * powers, (1 - p[..., None]) * powers[..., -1:]], axis=-1)
        expected = counts.sum(axis=-1, keepdims=True) * chances
        counts = np.concatenate([counts, np.zeros_like(counts[..., :1])], axis=-1)
    else:
        # A wait of z can come from any animal that had z or more occasions left.
        expected = powers * np.cumsum((room / powers.cumsum(axis=-1))[..., ::-1], axis=-1)[..., ::-1]
    return pooled_chi_square(
        "Fit of the waits",
        counts,
        expected,
        fitted=1,
        finding="the waits are not geometric",
        least_expected=least_expected,
        capture=capture,
    )


def _powers(p: Floats, classes: int) -> Floats:
    """Return 1, q, q², ... Their running sum is ``(1 - q^L) / p``, and is safe where ``p`` is 0."""
    return (1 - np.asarray(p))[..., None] ** np.arange(classes)


def _moment(p: Floats, room: Floats, order: int) -> Floats:
    """Return the mean of ``(wait - 1) ** order`` for an animal with 1, 2, ... occasions left."""
    powers = _powers(p, room.shape[-1])
    return np.cumsum(powers * np.arange(room.shape[-1]) ** order, axis=-1) / powers.cumsum(axis=-1)


def _match_misses(misses: Floats, room: Floats) -> Floats:
    # As p falls to 0, every wait that there is time for becomes equally likely.
    level = misses >= room @ np.arange(room.shape[-1]) / 2
    high = np.where(level, 0.0, 1.0)
    low = np.where(misses == 0, high, 0)
    return bisect(lambda p: np.sum(room * _moment(p, room, 1), axis=-1) <= misses, low, high)


def _log_likelihood(animals: Floats, misses: Floats, room: Floats | None, p: Floats) -> Floats:
    if room is None:
        return special.xlog1py(misses, -p) + special.xlogy(animals, p)
    totals = _powers(p, room.shape[-1]).cumsum(axis=-1)
    return special.xlog1py(misses, -p) - np.sum(room * np.log(totals), axis=-1)


def _classes(name: str, values: ArrayLike) -> Floats:
    counts = as_counts(name, values)
    if not (counts.ndim and counts.shape[-1]):
        raise ValueError(f"{name} must be a list: the numbers of animals for 1, 2, 3, ... occasions.")
    return counts


def _checked(waited: ArrayLike, could_wait: ArrayLike | None) -> tuple[Floats, Floats | None]:
    counts = _classes("waited", waited)
    if could_wait is None:
        return counts, None
    room = _classes("could_wait", could_wait)
    if room.shape[-1] != counts.shape[-1]:
        raise ValueError(
            f"The lengths differ: waited has {counts.shape[-1]} entries and could_wait has "
            f"{room.shape[-1]}. Fill the shorter with zeros."
        )
    shape = same_shape(waited=counts, could_wait=room)
    done, due = counts.cumsum(axis=-1), room.cumsum(axis=-1)
    refuse(
        done[..., -1] != due[..., -1],
        "waited counts {done} animals and could_wait counts {due}, but they must be the same animals.",
        done=done[..., -1],
        due=due[..., -1],
    )
    refuse(
        done < due,
        "{due} animals had no more than {z} occasions left, but only {done} have waits that short.",
        done=done,
        due=due,
        z=np.arange(1, shape[-1] + 1),
    )
    return np.broadcast_to(counts, shape), np.broadcast_to(room, shape)
