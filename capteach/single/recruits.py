"""Robson and Flick's (1965) way to detect recruits by their lengths, and to leave them out.

Line up the second sample by length. Its ``m`` recaptures cut its ``u`` unmarked animals into ``m + 1``
gaps. With no recruits every order is equally likely, so the gaps hold equally many on average. Recruits
are short and unmarked, and crowd the first gaps. Equation numbers are those of Nyangoma (1991).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import interpolate, stats

from capteach.core import hypergeometric
from capteach.core.arrays import Flags, Floats, Value, frozen, solve_distinct
from capteach.core.counts import (
    as_count,
    as_counts,
    as_numbers,
    as_probabilities,
    as_probability,
    refuse,
    same_shape,
)
from capteach.core.results import Estimate, notes_where, z_value
from capteach.core.significance import Significance
from capteach.single.estimators import FEW_RECAPTURES
from capteach.single.intervals import limits_on_offer
from capteach.single.samples import two_samples

_FINDING = "the shortest animals include recruits"


def length_gaps(lengths: ArrayLike, has_mark: ArrayLike) -> Floats:
    """Count the unmarked animals below the shortest recapture, between each pair, and above the longest.

    Parameters
    ----------
    lengths
        Of every animal in the second sample, on the last axis, in any order and any unit.
    has_mark
        For each of those animals, True or 1 if it is a recapture.

    Returns
    -------
    numpy.ndarray
        ``m + 1`` counts. Unmarked animals that tie with recaptures are shared out evenly around them.
        With many studies, the rows of those with fewer recaptures end in ``nan``.

    Examples
    --------
    >>> length_gaps([18, 19, 21, 26, 28, 30, 33], has_mark=[0, 0, 0, 1, 0, 1, 0])
    array([3., 1., 1.])
    """
    return _line_up(lengths, has_mark).gaps


def robson_flick_tail(
    unmarked: ArrayLike,
    recaptured: ArrayLike,
    shorter: ArrayLike,
    *,
    pooled: ArrayLike = 1,
    approximate: bool = False,
) -> Value:
    """Return the chance, with no recruits, that the first ``pooled`` gaps hold at least ``shorter`` animals.

    For ``k`` gaps to hold ``s`` or more, the shortest ``s + k - 1`` of the ``u + m`` animals must include
    fewer than ``k`` recaptures: a hypergeometric tail. For one gap it is ``C(u + m - s, m) / C(u + m, m)``.
    For a later step, give the ``unmarked`` and ``recaptured`` that the earlier steps left.

    With ``approximate``, meant for ``u`` far above ``m``, the number of those recaptures is taken to be
    binomial, with ``m`` trials and chance ``(s + k - 1)/(u + m)``.

    References
    ----------
    Robson and Flick (1965); Nyangoma (1991), equations 3.42, 3.43, 3.47 and 3.48.

    Examples
    --------
    >>> round(robson_flick_tail(unmarked=5, recaptured=2, shorter=3), 4)  # 6 of the 21 orders
    0.2857
    """
    u, m = as_counts("unmarked", unmarked), as_counts("recaptured", recaptured)
    s, k = as_counts("shorter", shorter), as_counts("pooled", pooled)
    same_shape(unmarked=u, recaptured=m, shorter=s, pooled=k)
    refuse(s > u, "{s} unmarked animals cannot be shorter, for only {u} were caught.", s=s, u=u)
    refuse((k < 1) | (k > m + 1), "pooled is {k}, but it must be from 1 to the {gaps} gaps.", k=k, gaps=m + 1)
    if approximate:
        return frozen(stats.binom.cdf(k - 1, m, (s + k - 1) / np.maximum(u + m, 1)))
    return frozen(solve_distinct(hypergeometric.tails, k, u + m, m, s + k - 1)[0])


def robson_flick_test(
    lengths: ArrayLike, has_mark: ArrayLike, *, pooled: int = 1, approximate: bool = False
) -> Significance:
    """Test whether too many unmarked animals are shorter than the shortest recaptures.

    The statistic is the number in the first ``pooled`` of the `length_gaps`, and the p-value is its
    `robson_flick_tail`. Gaps between recaptures of the same length are always pooled. Choose ``pooled``
    before you look at the lengths. The result's ``expected`` is the mean count with no recruits.

    References
    ----------
    Robson and Flick (1965); Nyangoma (1991), section 3.2.

    Examples
    --------
    >>> test = robson_flick_test(range(1, 21), has_mark=[0] * 12 + [1, 0] * 4)
    >>> test.statistic, test.expected, round(test.p_value, 4)
    (12.0, 3.2, 0.0144)
    """
    line, wanted = _line_up(lengths, has_mark), as_count("pooled", pooled, least=1)
    u, m = line.unmarked, line.recaptured
    k = line.past_ties(np.minimum(wanted, m))
    shorter = line.shorter_than(k)
    tail = robson_flick_tail(u, m, shorter, pooled=np.maximum(k, 1), approximate=approximate)
    too_few = m < wanted
    return Significance(
        "Robson-Flick test",
        np.where(too_few, np.nan, shorter),
        np.where(too_few, np.nan, tail),
        _FINDING,
        notes=notes_where((too_few, "The test needs a recapture to end each gap that it pools.")),
        details={"expected": np.where(too_few, np.nan, k * u / (m + 1))},
    )


def robson_flick_combined(tails: ArrayLike) -> Significance:
    """Judge several successive steps together, by the sum of their tail probabilities.

    With no recruits each of the ``j`` tails is spread evenly from 0 to 1, so a sum ``t`` of at most 1 has
    p-value ``t^j / j!``. Hence the rule to reject when ``t < (j! alpha)^(1/j)``. Larger sums are referred
    to the same (Irwin-Hall) distribution. Fix the number of steps before you look at them.

    References
    ----------
    Robson and Flick (1965); Nyangoma (1991), section 3.2.

    Examples
    --------
    >>> round(robson_flick_combined([0.08, 0.12]).p_value, 3)
    0.02
    """
    chances = np.atleast_1d(as_probabilities("tails", tails))
    if not chances.shape[-1]:
        raise ValueError("tails is empty. Give the tail probability of each step.")
    total = chances.sum(axis=-1)
    # That distribution's density is a B-spline. SciPy has it by name only from version 1.14.
    density = interpolate.BSpline.basis_element(np.arange(chances.shape[-1] + 1))
    p_value = density.antiderivative()(total)
    return Significance("Robson-Flick steps combined", total, p_value, _FINDING)


@np.errstate(all="ignore")
def robson_flick(
    marked: ArrayLike, lengths: ArrayLike, has_mark: ArrayLike, *, pooled: ArrayLike = 1, alpha: float = 0.05
) -> Estimate:
    """Estimate the population at the time of marking, leaving out the lengths at which recruits show.

    Test the `length_gaps` in turn from the short end, dropping each, up to and including the first that
    is not significantly crowded. If the gaps that remain have mean ``g``, then ``N = (n1 + 1)(g + 1) - 1``,
    which is Chapman's estimate from the longer animals. Its variance is ``(n1 + 1)²`` times that of ``g``.

    Recruits as long as the older animals go unnoticed, and leave the estimate and its interval too high.
    A note warns if the unmarked animals beyond the cut are still shorter than the recaptures (a one-sided
    rank-sum test at 5%), but its absence proves nothing. The first sample must not favour any length.

    Parameters
    ----------
    marked
        Animals marked and released.
    lengths, has_mark
        The second sample, as for `length_gaps`.
    pooled
        How many gaps to test at each step. A list, such as ``[1, 2, 4]``, gives successive steps, and
        its last entry is repeated. Gaps between recaptures of the same length are always pooled.
    alpha
        A step is significant if its `robson_flick_tail` is at most this.

    Returns
    -------
    Estimate
        With ``cut``, the length of the last recapture dropped; ``gaps_dropped``; and ``tails``, each
        step's p-value. The intervals are those of `chapman` for the longer animals.

    References
    ----------
    Robson and Flick (1965); Nyangoma (1991), equations 3.43 to 3.47.

    Examples
    --------
    >>> trout = robson_flick(marked=99, lengths=range(1, 61), has_mark=[0] * 30 + [1, 0, 0] * 10)
    >>> trout.value, trout.cut, trout.gaps_dropped
    (299.0, 34.0, 2)
    """
    line, level = _line_up(lengths, has_mark), as_probability("alpha", alpha)
    u, m = line.unmarked, line.recaptured
    n1, _, _ = two_samples(marked, u + m, m)
    dropped, tails, still_crowded = _step_through(line, _as_steps(pooled), level)

    marks_left, unmarked_left = m - dropped, u - line.shorter_than(dropped)
    mean_gap = unmarked_left / (marks_left + 1)
    kept = np.arange(line.gaps.shape[-1]) >= dropped[..., None]
    squares = np.nansum(kept * (line.gaps - mean_gap[..., None]) ** 2, axis=-1)
    value = (n1 + 1) * (mean_gap + 1) - 1
    variance = (n1 + 1) ** 2 * squares / ((marks_left + 1) * marks_left)

    failed = (m == 0) | still_crowded
    notes = notes_where(
        (m == 0, "With no recaptures, recruits cannot be told from the older animals."),
        (still_crowded, "Every gap tested was crowded, so no length is known to be free of recruits."),
        (
            ~failed & (marks_left < FEW_RECAPTURES),
            f"Fewer than {FEW_RECAPTURES} recaptures are longer than the cut, so the estimate may be biased "
            "and its standard error is a poor guide. Rely on the interval.",
        ),
        (
            ~failed & (line.has_ties | (variance == 0)),
            "Tied lengths or equal gaps make the standard error too small. Rely on the interval.",
        ),
        (
            ~failed & (_rank_sum_beyond(line, dropped) > z_value(0.9)),
            "Beyond the cut, the unmarked animals are still shorter than the recaptures. Some may be "
            "recruits, which would leave the estimate and its interval too high.",
        ),
    )
    # An empty sample stands in for a failed study, whose limits then say only that n1 animals exist.
    longer, marks = np.where(failed, 0, unmarked_left + marks_left), np.where(failed, 0, marks_left)
    return Estimate(
        "Robson-Flick",
        np.where(failed, np.nan, value),
        np.where(failed, np.nan, variance),
        seen=n1 + longer - marks,
        notes=notes,
        limits=limits_on_offer(n1, longer.astype(float), marks.astype(float), replacement=False),
        details={"cut": _pick(line.mark_lengths, dropped), "gaps_dropped": dropped, "tails": tails},
    )


@dataclass(frozen=True)
class _LineUp:
    """A catch in order of length. Entry ``j`` on the last axis describes the ``j``-th recapture.

    Entry 0 is the start of the line, and entries beyond a study's recaptures are its end.
    """

    unmarked: np.ndarray
    recaptured: np.ndarray
    mark_lengths: Floats
    unmarked_before: Floats
    last_of_tie: np.ndarray
    has_ties: Flags

    @property
    def gaps(self) -> Floats:
        counts = np.diff(self.unmarked_before, axis=-1)
        return np.where(np.arange(counts.shape[-1]) <= self.recaptured[..., None], counts, np.nan)

    def shorter_than(self, recapture: np.ndarray) -> Floats:
        return _pick(self.unmarked_before, recapture)

    def past_ties(self, recapture: np.ndarray) -> np.ndarray:
        return _pick(self.last_of_tie, recapture)


def _pick(rows: np.ndarray, index: np.ndarray) -> np.ndarray:
    return np.take_along_axis(rows, np.asarray(index)[..., None], axis=-1)[..., 0]


def _as_catch(lengths: ArrayLike, has_mark: ArrayLike) -> tuple[Floats, Flags]:
    sizes = as_numbers("lengths", lengths)
    try:
        is_flags = not np.ma.is_masked(has_mark) and np.asarray(has_mark).dtype == bool
    except ValueError:  # rows of different lengths, which as_numbers explains
        is_flags = False
    marks = np.asarray(has_mark) if is_flags else as_numbers("has_mark", has_mark)
    refuse((marks != 0) & (marks != 1), "has_mark is {mark}, but it must be True or False.", mark=marks)
    if not sizes.ndim or sizes.shape[-1:] != marks.shape[-1:]:
        raise ValueError("Give lengths and has_mark as lists of the same length, with an entry per animal.")
    shape = same_shape(lengths=sizes, has_mark=marks)
    return np.broadcast_to(sizes, shape), np.broadcast_to(marks == 1, shape)


def _line_up(lengths: ArrayLike, has_mark: ArrayLike) -> _LineUp:
    sizes, marks = _as_catch(lengths, has_mark)
    studies, caught = sizes.shape[:-1], sizes.shape[-1]
    m = np.asarray(marks.sum(axis=-1))
    order = np.argsort(sizes, axis=-1)
    sizes = np.take_along_axis(sizes, order, axis=-1).ravel()
    marks = np.take_along_axis(marks, order, axis=-1).ravel()

    # The studies now lie end to end. A run is the animals of one study that share a length.
    starts_run = np.diff(sizes, prepend=np.nan) != 0
    starts_run[:: max(caught, 1)] = True
    edges = np.append(np.flatnonzero(starts_run), sizes.size)
    place = np.flatnonzero(marks)
    run = np.searchsorted(edges, place, side="right") - 1
    start, end, study = edges[run], edges[run + 1], place // max(caught, 1)
    earlier_studies = np.searchsorted(place, study * caught)
    rank = np.arange(1, place.size + 1) - earlier_studies
    marks_below, marks_to_end = (np.searchsorted(place, edge) - earlier_studies for edge in (start, end))

    # The recaptures of a run are spaced evenly among its unmarked, as they would be on average.
    tied_marks = marks_to_end - marks_below
    share_of_tie = (end - start - tied_marks) * (rank - marks_below) / (tied_marks + 1)
    before = start - study * caught - marks_below + np.round(share_of_tie)

    def by_recapture(values: np.ndarray, first: float, beyond: Value) -> np.ndarray:
        rows = np.empty((m.size, m.max(initial=0) + 2), dtype=values.dtype)
        rows[:] = np.reshape(beyond, (-1, 1))
        rows[:, 0], rows[study, rank] = first, values
        return rows.reshape(*studies, rows.shape[-1])

    return _LineUp(
        unmarked=np.asarray(caught - m),
        recaptured=m,
        mark_lengths=by_recapture(sizes[place], np.nan, np.nan),
        unmarked_before=by_recapture(before, 0, caught - m),
        last_of_tie=by_recapture(marks_to_end, 0, m),
        has_ties=np.asarray(by_recapture(end - start > 1, False, False).any(axis=-1)),
    )


def _as_steps(pooled: ArrayLike) -> list[int]:
    steps = [as_count("pooled", step, least=1) for step in np.ravel(as_counts("pooled", pooled))]
    if not steps:
        raise ValueError("pooled is empty. Give the number of gaps to test at each step.")
    return steps


def _rank_sum_beyond(line: _LineUp, dropped: np.ndarray) -> Floats:
    """Return Mann and Whitney's z for the animals beyond the cut. It is high if the unmarked are shorter."""
    gone = line.shorter_than(dropped)
    m, u = line.recaptured - dropped, line.unmarked - gone
    rank = np.arange(line.unmarked_before.shape[-1])
    kept = (rank > dropped[..., None]) & (rank <= line.recaptured[..., None])
    pairs = np.sum(line.unmarked_before - gone[..., None], axis=-1, where=kept)
    return (pairs - m * u / 2) / np.sqrt(m * u * (m + u + 1) / 12)


def _step_through(line: _LineUp, steps: list[int], alpha: float) -> tuple[np.ndarray, Floats, Flags]:
    """Return the gaps dropped, each step's tail, and whether the recaptures ran out first."""
    u, m = line.unmarked, line.recaptured
    dropped, crowded = np.zeros_like(m), np.asarray(m > 0)
    tails: list[Floats] = []
    while np.any(testing := crowded & (dropped < m)):
        end = line.past_ties(np.minimum(dropped + steps[min(len(tails), len(steps) - 1)], m))
        gone = line.shorter_than(dropped)
        shorter = line.shorter_than(end) - gone
        tail = np.full(m.shape, np.nan)
        tail[testing] = robson_flick_tail(
            (u - gone)[testing], (m - dropped)[testing], shorter[testing], pooled=(end - dropped)[testing]
        )
        tails.append(tail)
        dropped, crowded = np.where(testing, end, dropped), np.where(testing, tail <= alpha, crowded)
    return dropped, np.stack(tails, axis=-1) if tails else np.empty((*m.shape, 0)), crowded
