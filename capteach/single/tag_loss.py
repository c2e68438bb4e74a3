"""Estimates that allow for lost tags, by giving animals two. See Nyangoma (1991), section 3.2.

All assume that an animal's two tags are lost independently. If they tend to go together, too little
loss is detected and the estimate stays too high.
"""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats, Value
from capteach.core.counts import as_counts, refuse, same_shape
from capteach.core.results import Estimate, Limits, log_limits, notes_where, z_value
from capteach.core.significance import Significance
from capteach.single.estimators import FEW_RECAPTURES


@np.errstate(all="ignore")
def two_distinct_tags(
    marked: ArrayLike, caught: ArrayLike, only_a: ArrayLike, only_b: ArrayLike, both_tags: ArrayLike
) -> Estimate:
    """Estimate the population when every marked animal was given one tag of kind A and one of kind B.

    The real recaptures are estimated by ``m = (mA + mAB)(mB + mAB)/mAB``, and ``N = n1 n2 / m``.
    The variance is ``(N^2/m) [piA piB/((1 - piA)(1 - piB)) + (1 - n1/N)(1 - n2/N)]``, where ``pi`` is a
    chance of loss. The default interval is symmetric in ``log N``.

    Parameters
    ----------
    marked, caught
        Animals given two tags, and animals in the second sample, tagged or not.
    only_a, only_b, both_tags
        Recaptures that had kept tag A alone, tag B alone, and both.

    Returns
    -------
    Estimate
        With ``loss_a``, ``loss_b``, the estimated ``recaptured``, and ``textbook_variance``. That has
        ``1 + 2/m + 6/m^2`` for the last term, and is too large when much of the population is sampled.
        The ``"textbook"`` interval is Wald's with that variance.

    References
    ----------
    Nyangoma (1991), section 3.2, equation 3.55.

    Examples
    --------
    >>> lake = two_distinct_tags(marked=500, caught=1000, only_a=12, only_b=7, both_tags=28)
    >>> lake.value, lake.recaptured, lake.loss_a, lake.loss_b
    (10000.0, 50.0, 0.2, 0.3)
    """
    n1, n2, a, b, both = _counts(
        marked=marked, caught=caught, only_a=only_a, only_b=only_b, both_tags=both_tags
    )
    _no_more_than(a + b + both, marked=n1, caught=n2)
    # Tag B is a witness to the fate of tag A, and the other way round.
    loss_a, loss_b = b / (b + both), a / (a + both)
    m = (a + both) * (b + both) / both
    from_loss = loss_a * loss_b / ((1 - loss_a) * (1 - loss_b))
    return _corrected(n1, n2, m, both, from_loss, loss_a=loss_a, loss_b=loss_b)


@np.errstate(all="ignore")
def two_identical_tags(
    marked: ArrayLike, caught: ArrayLike, one_tag: ArrayLike, both_tags: ArrayLike
) -> Estimate:
    """Estimate the population when every marked animal was given two tags that are equally often lost.

    The chance of loss is ``pi = mC/(mC + 2 mAB)``, for ``mC`` recaptures with ``one_tag`` and ``mAB`` with
    ``both_tags``. The real recaptures are ``m = (mC + 2 mAB)^2/(4 mAB)``, and ``N = n1 n2 / m``.
    The result is like that of `two_distinct_tags`, with a single ``loss``.

    References
    ----------
    Nyangoma (1991), section 3.2, equations 3.56 and 3.57.

    Examples
    --------
    >>> lake = two_identical_tags(marked=1000, caught=1000, one_tag=42, both_tags=49)
    >>> lake.value, lake.recaptured, lake.loss
    (10000.0, 100.0, 0.3)
    """
    n1, n2, one, both = _counts(marked=marked, caught=caught, one_tag=one_tag, both_tags=both_tags)
    _no_more_than(one + both, marked=n1, caught=n2)
    loss = one / (one + 2 * both)
    m = (one + 2 * both) ** 2 / (4 * both)
    return _corrected(n1, n2, m, both, (loss / (1 - loss)) ** 2, loss=loss)


@np.errstate(all="ignore")
def single_and_double_tags(
    marked_single: ArrayLike,
    marked_double: ArrayLike,
    caught: ArrayLike,
    recaptured_single: ArrayLike,
    one_tag: ArrayLike,
    both_tags: ArrayLike,
    *,
    replacement: bool = False,
) -> Estimate:
    """Estimate the population when only some of the marked animals were given a second, identical tag.

    The double-tagged animals give the chance of loss ``pi``, as in `two_identical_tags`. Petersen's
    formula is then applied to the animals that still show a tag, ``single (1 - pi) + double (1 - pi^2)``.
    The variance is by the delta method, and includes the error in ``pi``.

    Parameters
    ----------
    marked_single, marked_double
        Animals released with one tag, and with two. The groups must be told apart, say by tag colour.
    caught
        Animals in the second sample, tagged or not.
    recaptured_single
        Recaptures of the group released with one tag.
    one_tag, both_tags
        Recaptures of the group released with two, by how many they had kept.
    replacement
        Whether the second sample could count an animal more than once, as sightings can.

    References
    ----------
    The design is that of Hyun, Reynolds and Galbreath (2012), Transactions of the American Fisheries
    Society 141, 11-25. This is a moment estimate, and not a reproduction of their analysis.

    Examples
    --------
    >>> river = single_and_double_tags(2807, 491, 11_444, 218, one_tag=24, both_tags=35, replacement=True)
    >>> round(river.value), round(river.loss, 3)
    (105322, 0.255)
    """
    singles, doubles, n2, lone, one, both = _counts(
        marked_single=marked_single,
        marked_double=marked_double,
        caught=caught,
        recaptured_single=recaptured_single,
        one_tag=one_tag,
        both_tags=both_tags,
    )
    n1, tagged = singles + doubles, lone + one + both
    _no_more_than(tagged, caught=n2)
    # Sightings may outnumber their group, unless it is empty.
    _no_more_than(lone * (singles == 0) if replacement else lone, marked_single=singles)
    _no_more_than((one + both) * (doubles == 0) if replacement else one + both, marked_double=doubles)

    loss = one / (one + 2 * both)
    showing = (singles * (1 - loss) + doubles * (1 - loss**2)) / n1
    m = tagged / showing
    # Loss adds two errors: luck in which recaptures still show a tag, and the error in the rate itself.
    luck = (singles * loss * (1 - loss) + doubles * loss**2 * (1 - loss**2)) / (n1 * showing**2)
    loss_variance = 4 * one * both * (one + both) / (one + 2 * both) ** 4
    slope = (singles + 2 * doubles * loss) / (n1 * showing)
    from_loss = luck + m * slope**2 * loss_variance
    return _corrected(
        n1, n2, m, both, from_loss, replacement=replacement, loss=loss, loss_se=np.sqrt(loss_variance)
    )


@np.errstate(all="ignore")
def equal_tag_loss_test(only_a: ArrayLike, only_b: ArrayLike) -> Significance:
    """Test whether two kinds of tag are lost equally often.

    If so, a recapture with one tag left is as likely to have A as B. The test is the exact two-sided
    binomial test of one half, and its statistic is ``only_a``.

    References
    ----------
    Nyangoma (1991), section 3.2, equation 3.58.

    Examples
    --------
    >>> round(equal_tag_loss_test(only_a=12, only_b=7).p_value, 3)
    0.359
    """
    a, b = _counts(only_a=only_a, only_b=only_b)
    smaller_tail = special.betainc(np.maximum(a, b), np.minimum(a, b) + 1, 0.5)
    return Significance(
        "Equal tag loss",
        statistic=a,
        p_value=np.where(a + b > 0, np.minimum(2 * smaller_tail, 1), np.nan),
        finding="one kind of tag is lost more often than the other",
        notes=notes_where((a + b == 0, "No recapture had lost a tag, so there is nothing to compare.")),
    )


def _counts(**given: ArrayLike) -> list[Floats]:
    counts = {name: as_counts(name, count) for name, count in given.items()}
    shape = same_shape(**counts)
    return [np.broadcast_to(count, shape) for count in counts.values()]


def _no_more_than(tagged: Floats, **totals: Floats) -> None:
    for name, total in totals.items():
        message = f"There are {{tagged}} recaptures with tags, but {name} is only {{total}}."
        refuse(tagged > total, message, tagged=tagged, total=total)


def _corrected(
    n1: Floats,
    n2: Floats,
    m: Floats,
    both: Floats,
    from_loss: Floats,
    replacement: bool = False,
    **rates: Any,
) -> Estimate:
    m = np.where(both > 0, m, np.nan)
    value = n1 * n2 / m
    unmarked, uncaught = np.maximum(1 - n1 / value, 0), np.maximum(1 - n2 / value, 0)
    # An animal seen twice shows the same tags twice, so repeats add to the error that comes from loss.
    spread = unmarked + from_loss * (1 + n2 / value) if replacement else unmarked * uncaught + from_loss
    variance = value**2 / m * spread
    textbook = value**2 / m * (from_loss + 1 + 2 / m + 6 / m**2)
    notes = notes_where(
        (both == 0, "No recapture had kept both tags, so the loss cannot be corrected for."),
        (
            (both > 0) & (both < FEW_RECAPTURES),
            f"Fewer than {FEW_RECAPTURES} recaptures had kept both tags, so the correction and its "
            "interval are both rough.",
        ),
        (variance == 0, "The formula gives a standard error of 0 here, which is not certainty."),
    )
    limits: tuple[tuple[str, Limits], ...] = (
        ("log", partial(log_limits, value, variance)),
        ("textbook", partial(_normal_limits, value, textbook)),
    )
    return Estimate(
        "Double tags",
        value,
        variance,
        # An animal with no tag may be one that was marked, so the two samples could overlap entirely.
        seen=n1 if replacement else np.maximum(n1, n2),
        notes=notes,
        limits=limits,
        details={**rates, "recaptured": m, "textbook_variance": textbook},
    )


def _normal_limits(value: Floats, variance: Floats, level: float) -> tuple[Value, Value]:
    margin = z_value(level) * np.sqrt(variance)
    return value - margin, value + margin
