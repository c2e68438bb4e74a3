"""Cormack's (1966) tests of equal catchability, which follow marked animals through two more samples.

Of ``n1`` marked animals, ``A`` are caught in the second sample, ``D`` in the third, and ``both`` in both.
The tests ask whether ``d``, the squared coefficient of variation (CV) of their catchability, is above 0.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats
from capteach.core.counts import as_counts, as_numbers, refuse, same_shape
from capteach.core.results import Estimate, log_limits, notes_where
from capteach.core.significance import Significance

_FINDING = "some marked animals are easier to catch than others"
_FEW = 5
_ROUGH = f"Fewer than {_FEW} animals are expected in one of the groups compared, so the p-value is rough."
_NEGATIVE = "The estimate of the squared CV is negative, which is no evidence of unequal catchability."


@np.errstate(all="ignore")
def cormack_test(
    marked: ArrayLike, second_only: ArrayLike, third_only: ArrayLike, both: ArrayLike
) -> Significance:
    """Test whether the marked animals of a closed population are equally catchable.

    ``d = n1 both/(A D) - 1``, and ``Z = d sqrt(n1 a2 a3/((1 - a2)(1 - a3)))`` is referred to the upper
    tail of the normal curve, where ``a2 = A/n1`` and ``a3 = D/n1``. Deaths before the second sample also
    raise ``d``: see `cormack_test_with_deaths`.

    Parameters
    ----------
    marked
        Animals marked in the first sample.
    second_only, third_only, both
        How many of them were caught in the second sample but not the third, the reverse, and in both.

    Returns
    -------
    Significance
        With ``squared_cv``, its estimated ``variance`` and ``bias``, and the mean chances of capture
        ``second_chance`` and ``third_chance``.

    References
    ----------
    Cormack (1966), as given by Nyangoma (1991), equations 3.49 to 3.54.

    Examples
    --------
    >>> tees = cormack_test(marked=124, second_only=15, third_only=26, both=63)
    >>> round(tees.squared_cv, 3), round(tees.statistic, 2), round(tees.p_value, 3)
    (0.125, 2.9, 0.002)
    """
    n1, second, third, twice = _followed(marked, second_only, third_only, both)
    a2, a3 = second / n1, third / n1
    ratio = n1 * twice / (second * third)
    d = ratio - 1
    variance = ratio**2 * (1 / twice - 1 / n1 - (second + third - 2 * twice) / (second * third))
    testable = (np.minimum(second, third) > 0) & (np.maximum(second, third) < n1)
    z = np.where(testable, d * np.sqrt(n1 * a2 * a3 / ((1 - a2) * (1 - a3))), np.nan)
    notes = notes_where(
        (~testable, "A later sample caught none of the marked animals, or all of them."),
        (testable & (n1 * np.minimum(a2, 1 - a2) * np.minimum(a3, 1 - a3) < _FEW), _ROUGH),
        (testable & (d < 0), _NEGATIVE),
        (testable & (twice == 0), "No animal was caught in both later samples, so there is no variance."),
    )
    details = {
        "squared_cv": d,
        "variance": np.where(testable, variance, np.nan),
        "bias": d * ratio / n1,
        "second_chance": a2,
        "third_chance": a3,
    }
    return Significance("Cormack's test", z, special.ndtr(-z), _FINDING, notes=notes, details=details)


@np.errstate(all="ignore")
def cormack_test_with_deaths(
    marked: ArrayLike,
    second_only: ArrayLike,
    third_only: ArrayLike,
    both: ArrayLike,
    released: ArrayLike,
    released_recaptured: ArrayLike,
) -> Significance:
    """Test for equal catchability when animals may die, by comparison with a fresh batch.

    ``L = (both/A)/(m23/r2)`` compares two groups known to be alive at the second sample, and ``d = L - 1``.
    ``Z = (d - bias)/s``, with ``bias = L (1/m23 - 1/r2)`` and ``s² = L² (1/both + 1/m23 - 1/A - 1/r2)``.
    The test is cautious: with equal catchability it rejects less often than its level says.

    Parameters
    ----------
    marked, second_only, third_only, both
        As for `cormack_test`.
    released, released_recaptured
        New animals tagged and released at the second sample (``r2``), and how many of them the third
        caught (``m23``). They must have the same mix of catchabilities as the first batch.

    Returns
    -------
    Significance
        With ``squared_cv`` and its estimated ``variance`` and ``bias``.

    References
    ----------
    Cormack (1966), as given by Nyangoma (1991), section 3.2, which adds the bias where we subtract it.

    Examples
    --------
    >>> test = cormack_test_with_deaths(1000, 132, 180, 108, released=500, released_recaptured=180)
    >>> round(test.squared_cv, 2), round(test.p_value, 3)
    (0.25, 0.017)
    """
    _, second, _, twice, r2, m23 = _two_batches(
        marked, second_only, third_only, both, released, released_recaptured
    )
    ratio = (twice / second) / (m23 / r2)
    d = ratio - 1
    bias = ratio * (1 / m23 - 1 / r2)
    variance = ratio**2 * ((1 / twice - 1 / second) + (1 / m23 - 1 / r2))
    empty = twice * m23 == 0
    testable = ~empty & (variance > 0)
    z = np.where(testable, (d - bias) / np.sqrt(variance), np.nan)
    pooled = (twice + m23) / (second + r2)
    notes = notes_where(
        (empty, "The third sample caught none of the fresh batch, or none that was in the second sample."),
        (~empty & ~testable, "The third sample caught every animal in both of the groups compared."),
        (testable & (np.minimum(second, r2) * np.minimum(pooled, 1 - pooled) < _FEW), _ROUGH),
        (testable & (d < 0), _NEGATIVE),
    )
    details = {"squared_cv": d, "variance": np.where(testable, variance, np.nan), "bias": bias}
    name = "Cormack's test with deaths"
    return Significance(name, z, special.ndtr(-z), _FINDING, notes=notes, details=details)


@np.errstate(all="ignore")
def cormack_survival(
    marked: ArrayLike,
    second_only: ArrayLike,
    third_only: ArrayLike,
    both: ArrayLike,
    released: ArrayLike,
    released_recaptured: ArrayLike,
    *,
    effort_ratio: ArrayLike | None = None,
) -> Estimate:
    """Estimate survival from the first sample to the second, from the counts of `cormack_test_with_deaths`.

    ``phi1 = (D/n1)/b``, where ``b = m23/r2``, with variance ``phi1² (1/D - 1/n1 + 1/m23 - 1/r2)``.
    The default interval is symmetrical in the logarithm. Neither it nor the estimate is cut off at 1.

    Parameters
    ----------
    effort_ratio
        The effort of the third sample divided by that of the second, if it is known.

    Returns
    -------
    Estimate
        With ``second_chance``, the mean chance that the second sample catches a living animal, and
        ``return_rate``, which is ``b``: the chance of living on to the third sample and being caught
        in it. Given ``effort_ratio``, that is split into ``later_survival`` and ``third_chance``.

    References
    ----------
    Cormack (1966), as given by Nyangoma (1991), section 3.2, whose ``phi1`` has ``A`` in place of ``D``.

    Examples
    --------
    >>> survival = cormack_survival(1000, 132, 180, 108, 500, 180, effort_ratio=4 / 3)
    >>> survival
    Survival: 0.8 (SE 0.0621; 95% interval 0.687 to 0.931).
    >>> round(survival.later_survival, 2)
    0.9
    """
    n1, second, third, _, r2, m23 = _two_batches(
        marked, second_only, third_only, both, released, released_recaptured
    )
    b = m23 / r2
    phi1 = third / n1 / b
    variance = phi1**2 * ((1 / third - 1 / n1) + (1 / m23 - 1 / r2))
    a2 = second / (n1 * phi1)
    details = {"second_chance": a2, "return_rate": b}
    if effort_ratio is not None:
        effort = as_numbers("effort_ratio", effort_ratio)
        same_shape(marked=n1, effort_ratio=effort)
        refuse(effort <= 0, "effort_ratio is {effort}, but it must be above 0.", effort=effort)
        details |= {"third_chance": a2 * effort, "later_survival": b / (a2 * effort)}
    empty = third * m23 == 0
    notes = notes_where(
        (empty, "The third sample caught none of one batch, so survival cannot be estimated reliably."),
        (~empty & (phi1 > 1), "The estimate of survival is above 1, which can happen by chance."),
        (~empty & (variance == 0), "Every animal was caught: a standard error of 0 is not certainty."),
        *(
            (~empty & (chance > 1), f"The estimate of {name} is above 1, which a true chance cannot be.")
            for name, chance in details.items()
        ),
    )
    limits = (("log", partial(log_limits, phi1, variance)),)
    return Estimate("Survival", phi1, variance, notes=notes, limits=limits, details=details)


def _counts(**given: ArrayLike) -> tuple[Floats, ...]:
    counts = {name: as_counts(name, value) for name, value in given.items()}
    same_shape(**counts)
    return tuple(np.broadcast_arrays(*counts.values()))


def _followed(
    marked: ArrayLike, second_only: ArrayLike, third_only: ArrayLike, both: ArrayLike
) -> tuple[Floats, ...]:
    """Return ``n1, A, D, both``."""
    n1, m12, m13, m123 = _counts(marked=marked, second_only=second_only, third_only=third_only, both=both)
    refuse(
        m12 + m13 + m123 > n1,
        "{again} marked animals were caught again, but only {n1} were marked. An animal caught in both "
        "later samples belongs in both, and not in second_only or third_only.",
        again=m12 + m13 + m123,
        n1=n1,
    )
    return n1, m12 + m123, m13 + m123, m123


def _two_batches(
    marked: ArrayLike,
    second_only: ArrayLike,
    third_only: ArrayLike,
    both: ArrayLike,
    released: ArrayLike,
    released_recaptured: ArrayLike,
) -> tuple[Floats, ...]:
    """Return ``n1, A, D, both, r2, m23``."""
    *first_batch, r2, m23 = _counts(
        marked=marked,
        second_only=second_only,
        third_only=third_only,
        both=both,
        released=released,
        released_recaptured=released_recaptured,
    )
    refuse(m23 > r2, "{m23} of the fresh batch were recaptured, but only {r2} were released.", m23=m23, r2=r2)
    return *_followed(*first_batch), r2, m23
