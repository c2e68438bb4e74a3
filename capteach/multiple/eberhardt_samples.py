"""Two samples of animals assumed to differ in one particular way. See Nyangoma (1991), section 4.1."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats
from capteach.core.counts import as_counts, refuse, same_shape
from capteach.core.results import Estimate, notes_where
from capteach.multiple.zero_class import NO_RECAPTURES, NOTHING_CAUGHT, likelihood_interval


@np.errstate(all="ignore")
def eberhardt_two_sample(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Estimate the population from two samples of equal effort: ``(n1 + n2)(n1 + n2 - m) / (2 m)``.

    It assumes `truncated_beta_binomial` with ``alpha = 1``, which two samples cannot check. If the animals
    all have the same chance ``p``, it aims at ``N (2 - p)``. The detail ``beta`` is ``(n1 + n2)/m - 2``,
    and the variance is ``N beta (beta^2 + 3 beta + 3) / (2 (beta + 2))``. The default interval is the
    ``"profile"`` of the full likelihood.

    References
    ----------
    Eberhardt (1969), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> round(eberhardt_two_sample(marked=38, caught=29, recaptured=19).value, 1)
    84.6
    """
    n1, n2, m = as_counts("marked", marked), as_counts("caught", caught), as_counts("recaptured", recaptured)
    same_shape(marked=n1, caught=n2, recaptured=m)
    refuse(m > n1, "There are more recaptures than marks: {m} recaptured, but only {n1} marked.", m=m, n1=n1)
    refuse(m > n2, "There are {m} recaptured, but only {n2} caught.", m=m, n2=n2)
    seen = np.asarray(n1 + n2 - m)
    beta = (n1 + n2) / m - 2
    blind = (n1 == 0) | (n2 == 0)
    value = np.where(blind, np.nan, (n1 + n2) * seen / (2 * m))
    variance = np.where(m > 0, value * beta * (beta**2 + 3 * beta + 3) / (2 * (beta + 2)), value)
    notes = notes_where(
        (seen == 0, NOTHING_CAUGHT),
        (blind & (seen > 0), "One sample is empty, so the data give no estimate."),
        (~blind & (m == 0), NO_RECAPTURES),
        (
            beta == 0,
            "Every animal was caught twice, so the standard error is zero. Do not take that for certainty.",
        ),
    )
    limits = (("profile", likelihood_interval(_best_beta, seen, m)(value)),)
    return Estimate("Eberhardt", value, variance, seen, notes, limits, {"beta": beta})


def _best_beta(size: Floats, r: Floats, m: Floats) -> Floats:
    # Captures of 0, 1 and 2 have chances in the ratio beta (beta + 1) : 2 beta : 2, so the most likely
    # beta solves a quadratic.
    b = 2 * size - 3 * m - 2 * r
    beta = (b + np.sqrt(b**2 + 8 * (r + m) * (size - m))) / (2 * (r + m))
    return -special.xlog1py(size - m, 2 / beta) - m * np.log(beta + 2) - r * np.log1p(beta)
