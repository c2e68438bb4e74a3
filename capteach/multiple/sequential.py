"""Censuses that go on until the recaptures add up to a target. See Nyangoma (1991), chapter 2."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value, solve_distinct
from capteach.core.census import by_occasion, census, total
from capteach.core.counts import as_counts, refuse, same_shape
from capteach.core.results import Estimate, notes_where
from capteach.multiple.darroch_census import mean_captures, samples_of_one
from capteach.multiple.gamma_limits import waiting_limits

#: The work grows as the product of these two, and more recaptures could underflow a float.
MOST_SEEN, MOST_RECAPTURES = 100_000, 1_000
_MOST_STEPS = 200_000_000

_NO_RECAPTURE = (
    "There are no recaptures, but a study that stops at a recapture has at least one. "
    "If it was given up before the target, use multiple.{instead}."
)


def sequential_chapman(
    caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None = None, *, kept_out: bool = False
) -> Estimate:
    """Estimate the population when samples were taken until the recaptures reached a total set in advance.

    ``N = sum(n_i M_i) / m``, with variance ``N² / m``. ``m`` counts every recapture, even those by which
    the last sample passed the target. The interval refers ``2 sum(n_i M_i) / N`` to chi-square on ``2 m``
    degrees of freedom. It and the variance are too large when much of the population is marked.
    With samples of one the estimate is exactly unbiased. ``pairs`` holds the sum.

    Parameters
    ----------
    caught, recaptured, released
        As in `schnabel`. Empty samples at the end are ignored.
    kept_out
        Only the first sample was released. Later ones take marked and unmarked animals alike, so the
        marked share stays as it began, and ``M_i`` is taken as ``n_1`` throughout.

    References
    ----------
    Goodman (1953) and Chapman (1954), as given by Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> sequential_chapman(caught=[20, 20, 20, 20], recaptured=[0, 2, 3, 5]).value
    226.0
    """
    if kept_out:
        if released is not None:
            raise ValueError("kept_out says that only the first sample was released, so leave released out.")
        [n] = by_occasion(2, caught=caught)
        released = n * (np.arange(n.shape[-1]) == 0)
    counts = census(caught, recaptured, released)
    n, m = counts.caught, counts.recaptures
    refuse(m == 0, _NO_RECAPTURE.format(instead="schnabel"))
    pairs = n[..., 0] * total(n[..., 1:]) if kept_out else counts.pairs
    value = pairs / m
    note = (
        "The last sample held no recapture, so it did not meet a target. "
        "If the study ended for another reason, use multiple.schnabel."
    )
    notes = notes_where((_last_nonzero(n) > _last_nonzero(counts.recaptured), note))
    limits = (("chi-square", partial(waiting_limits, value, m)),)
    return Estimate("Sequential Chapman", value, value**2 / m, counts.seen, notes, limits, {"pairs": pairs})


def sequential_darroch(captures: ArrayLike, seen: ArrayLike) -> Estimate:
    """Estimate the population when animals were caught singly until a set number of captures were repeats.

    ``N = S(n, r) / S(n - 1, r)`` for ``n`` captures of ``r`` different animals, where ``S`` is a Stirling
    number of the second kind. No unbiased estimate has a smaller variance. The variance is estimated,
    also without bias, by ``N² - S(n + 1, r) / S(n - 1, r)``.

    The default interval is that of `sequential_chapman`, placed about this estimate. ``"score"``, from
    `samples_of_one`, is shorter when many animals are marked, but wants ten recaptures. Beyond 100,000
    animals seen or 1,000 recaptures, or given many large studies at once, this function refuses: use
    `sequential_samuel`.

    References
    ----------
    Darroch (1958), as given by Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> round(sequential_darroch(captures=30, seen=25).value, 3)
    78.848
    """
    n, r = _single_captures(captures, seen)
    refuse(
        (r > MOST_SEEN) | (n - r > MOST_RECAPTURES),
        f"With {{r}} animals seen and {{m}} recaptures, use multiple.sequential_samuel. The Stirling numbers "
        f"are worked out only up to {MOST_SEEN:,} seen and {MOST_RECAPTURES:,} recaptures.",
        r=r,
        m=n - r,
    )
    value, following = solve_distinct(_stirling_ratios, r, n - r)
    # The ratios fall towards r as n grows, so a negative difference can only be rounding error.
    return _one_at_a_time("Sequential Darroch", value, value * np.maximum(value - following, 0), n, r)


@np.errstate(over="ignore")
def sequential_samuel(captures: ArrayLike, seen: ArrayLike) -> Estimate:
    """Approximate `sequential_darroch`, for counts of any size.

    ``N = n / w``, where ``(1 - exp(-w)) / w = r / n``, with variance ``N / (exp(w) - 1 - w)``. It has the
    same intervals.

    References
    ----------
    Samuel, as given by Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> round(sequential_samuel(captures=30, seen=25).value, 3)
    79.694
    """
    n, r = _single_captures(captures, seen)
    [w] = solve_distinct(lambda n, r: (mean_captures(r / n),), n, r)
    return _one_at_a_time("Sequential Samuel", n / w, n / w / (np.expm1(w) - w), n, r)


def _last_nonzero(counts: Floats) -> Value:
    return counts.shape[-1] - np.argmax(counts[..., ::-1] > 0, axis=-1)


def _single_captures(captures: ArrayLike, seen: ArrayLike) -> tuple[Floats, Floats]:
    n, r = as_counts("captures", captures), as_counts("seen", seen)
    same_shape(captures=n, seen=r)
    refuse((r > n) | ((r == 0) & (n > 0)), "{n} captures cannot be of {r} different animals.", n=n, r=r)
    refuse(n == r, _NO_RECAPTURE.format(instead="samples_of_one"))
    return n, r


def _stirling_ratios(r: Floats, m: Floats) -> tuple[Floats, Floats]:
    """Return ``S(n, r) / S(n - 1, r)`` at ``n = r + m``, and at the next ``n``."""
    if np.unique(r).sum() * m.max(initial=0) > _MOST_STEPS:
        raise ValueError("That is too many large studies for one call. Use multiple.sequential_samuel.")
    ratios = np.empty((2, r.size))
    for seen in np.unique(r):  # one scale cannot serve very different r, so each has a pass of its own
        mine, j = r == seen, np.arange(1, seen + 1)
        stirling, steps = np.ones(j.size), []  # S(j, j)
        for _ in range(int(m[mine].max()) + 1):
            # S(j + k, j) = j S(j + k - 1, j) + S(j + k - 1, j - 1) is a running total over j.
            stirling = np.cumsum(j * stirling)
            steps.append(stirling[-1])
            stirling /= steps[-1]  # which avoids overflow, and makes the next last entry a ratio
        ratios[:, mine] = np.take(steps, m[mine].astype(int) + np.array([[-1], [0]]))
    return ratios[0], ratios[1]


def _one_at_a_time(name: str, value: Floats, variance: Floats, n: Floats, r: Floats) -> Estimate:
    limits = (("chi-square", partial(waiting_limits, value, n - r)), ("score", partial(_score, n, r)))
    notes = notes_where((variance < 1e-4, "A standard error near 0 is not certainty. Rely on the interval."))
    return Estimate(name, value, variance, r, notes, limits)


def _score(n: Floats, r: Floats, level: float) -> tuple[Value, Value]:
    return samples_of_one(n, r).interval(level, "score")
