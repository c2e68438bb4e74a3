"""Inverse sampling: the second sample goes on until a target is met. See Nyangoma (1991), section 3.4.

The counts are those of `petersen`, and include the last animal. That animal's kind was settled by the
stopping rule, so it is no evidence: the estimates and one limit of each exact interval leave it out.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats, Value
from capteach.core.counts import refuse
from capteach.core.results import Estimate, Limits, notes_where, z_value
from capteach.single.estimators import FEW_RECAPTURES
from capteach.single.intervals import limits_on_offer
from capteach.single.samples import two_samples

_NO_RECAPTURE = (
    "recaptured is 0, but a study that stops at a recapture has at least one. "
    "If it was given up before the target, use single.{instead}."
)
_NOT_CERTAIN = "The formula gives a standard error of 0 here, which is not certainty. Rely on the interval."


def inverse_recaptures(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the population when different animals were caught until ``recaptured`` had marks.

    ``N = n2 (n1 + 1)/m - 1``, with variance ``(n1 + 1)(n1 - m + 1) n2 (n2 - m)/(m^2 (m + 1))``. Both are
    exactly unbiased. The default interval is exact; ``"normal"`` keeps each N within ``z N / sqrt(m)`` of
    the estimate.

    References
    ----------
    Chapman (1952), in Nyangoma (1991), section 3.4, equation 3.76.

    Examples
    --------
    >>> inverse_recaptures(marked=100, caught=120, recaptured=10).value
    1211.0
    """
    n1, n2, m = two_samples(marked, caught, recaptured)
    refuse(m == 0, _NO_RECAPTURE.format(instead="chapman"))
    value = n2 * (n1 + 1) / m - 1
    variance = (n1 + 1) * (n1 - m + 1) * n2 * (n2 - m) / (m**2 * (m + 1))
    seen = n1 + n2 - m
    limits = (
        ("exact", partial(_join, _exact(n1, n2 - 1, m - 1), _exact(n1, n2, m), seen)),
        ("normal", partial(_normal, value, m)),
    )
    return Estimate("Inverse", value, variance, seen, notes_where((variance == 0, _NOT_CERTAIN)), limits)


def inverse_unmarked(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the population when animals were caught until ``caught - recaptured`` had no mark.

    ``N = n2 (n1 + 1)/(m + 1) - 1``. This is Chapman's estimate, and variance, without the last animal;
    for its bias see `inverse_unmarked_bias`. The default interval is exact. The ``"score"`` interval
    solves ``(n2 (1 - p) - u)^2 = z^2 u p`` for ``p = n1/(N + 1)``, where ``u = n2 - m``.

    References
    ----------
    Nyangoma (1991), section 3.4, equations 3.78 to 3.81.

    Examples
    --------
    >>> inverse_unmarked(marked=100, caught=99, recaptured=9).value
    998.9
    """
    n1, n2, m = two_samples(marked, caught, recaptured)
    refuse(
        n2 == m,
        "None of the {n2} animals caught was unmarked, but this kind of study stops at an unmarked one.",
        n2=n2,
    )
    value = np.where(n1 > 0, n2 * (n1 + 1) / (m + 1) - 1, np.nan)
    variance = np.where(n1 > 0, (n1 + 1) * n2 * (n1 - m) * (n2 - 1 - m) / ((m + 1) ** 2 * (m + 2)), np.nan)
    seen = n1 + n2 - m
    limits = (
        ("exact", partial(_join, _exact(n1, n2, m), _exact(n1, n2 - 1, m), seen)),
        ("score", partial(_unmarked_score, n1, n2, m)),
    )
    empty = np.isnan(value)
    notes = notes_where(
        (empty, "No animal was marked, so the data give no estimate."),
        (~empty & (m == 0), "No marked animal was recaptured: report the lower limit, not the estimate."),
        (
            ~empty & (m > 0) & (m < FEW_RECAPTURES),
            f"With fewer than {FEW_RECAPTURES} recaptures the estimate may be biased. Rely on the interval.",
        ),
        (variance == 0, _NOT_CERTAIN),
    )
    return Estimate("Inverse, unmarked", value, variance, seen, notes, limits)


def inverse_sightings(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the population when sightings, repeats included, went on until ``recaptured`` had marks.

    ``N = n1 n2 / m``, with variance ``n1^2 n2 (n2 - m)/(m^2 (m + 1))``. Both are exactly unbiased. The
    default interval is exact. ``"score"`` solves ``(estimate - N)^2 = z^2 N (N - n1)/m``, and
    ``"chi-square"``, meant for a small marked share, refers ``2 n1 n2 / N`` to ``2 m`` degrees of freedom.

    References
    ----------
    Nyangoma (1991), section 3.4.

    Examples
    --------
    >>> inverse_sightings(marked=100, caught=120, recaptured=10).value
    1200.0
    """
    n1, n2, m = two_samples(marked, caught, recaptured, replacement=True)
    refuse(m == 0, _NO_RECAPTURE.format(instead="bailey"))
    value = n1 * n2 / m
    variance = n1**2 * n2 * (n2 - m) / (m**2 * (m + 1))
    without_last, whole = (_exact(n1, n2 - k, m - k, replacement=True) for k in (1, 0))
    limits = (
        ("exact", partial(_join, without_last, whole, n1)),
        ("score", partial(_sightings_score, value, n1, m)),
        ("chi-square", partial(_chi_square, n1, n2, m)),
    )
    notes = notes_where((variance == 0, _NOT_CERTAIN))
    return Estimate("Inverse, sightings", value, variance, n1, notes, limits)


def _exact(n1: Floats, n2: Floats, m: Floats, *, replacement: bool = False) -> Limits:
    return dict(limits_on_offer(n1, n2, m, replacement=replacement))[
        "clopper-pearson" if replacement else "exact"
    ]


def _join(for_lower: Limits, for_upper: Limits, seen: Floats, level: float) -> tuple[Value, Value]:
    # "The wait was this long or longer" is a statement about a fixed catch that is one animal shorter.
    return np.maximum(for_lower(level)[0], seen), np.maximum(for_upper(level)[1], seen)


def _normal(value: Floats, m: Floats, level: float) -> tuple[Value, Value]:
    margin = z_value(level) / np.sqrt(m)
    return value / (1 + margin), np.where(margin < 1, value / (1 - margin), np.inf)


def _unmarked_score(n1: Floats, n2: Floats, m: Floats, level: float) -> tuple[Value, Value]:
    middle = m * n2 + z_value(level) ** 2 * (n2 - m) / 2
    most = (middle + np.sqrt(middle**2 - (m * n2) ** 2)) / n2**2
    least = (m / n2) ** 2 / most  # from the product of the roots, which is exactly 0 when m is
    return n1 / most - 1, np.where(m > 0, n1 / least - 1, np.inf)


def _sightings_score(value: Floats, n1: Floats, m: Floats, level: float) -> tuple[Value, Value]:
    k = z_value(level) ** 2 / m
    far = value - k * n1 / 2 + np.sqrt(k * value * (value - n1) + (k * n1 / 2) ** 2)
    return value**2 / far, np.where(k < 1, far / (1 - k), np.inf)


def _chi_square(n1: Floats, n2: Floats, m: Floats, level: float) -> tuple[Value, Value]:
    tail = (1 - level) / 2
    return 2 * n1 * n2 / special.chdtri(2 * m, tail), 2 * n1 * n2 / special.chdtri(2 * m, 1 - tail)
