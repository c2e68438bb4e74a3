"""Do the catches fall as one constant capture probability says that they should?"""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Flags
from capteach.core.pooling import LEAST_EXPECTED, pooled_chi_square
from capteach.core.results import notes_where
from capteach.core.significance import Significance
from capteach.removal.estimators import zippin
from capteach.removal.passes import Totals, as_catches, totals


def awkward_catches(data: Totals) -> tuple[tuple[Flags, str], ...]:
    """Flag, each with its note, the studies that caught nothing, caught only at first, or did not fall."""
    some = data.caught > 0
    return (
        (~some, "Nothing was caught, so there is nothing to test."),
        (
            some & (data.earlier == (data.passes - 1) * data.caught),
            "Nothing was caught after the first pass. Either no animals were left, or those left avoid "
            "the gear, and the catches cannot say which.",
        ),
        (some & (data.decline <= 0), "The catches do not fall, so there is no depletion to measure."),
    )


@np.errstate(all="ignore")
def depletion_fit_test(catches: ArrayLike, least_expected: float = LEAST_EXPECTED) -> Significance:
    """Compare three or more catches with those that a constant capture probability leads us to expect.

    The statistic is ``sum((c_i - E_i)² / E_i)`` on ``k - 2`` df, where ``E_i = N p q^(i - 1)`` at the
    estimates of `zippin`. The detail ``expected`` holds the ``E_i``. Catches that do not fall have no such
    estimates, and no test. With few passes the test misses most departures that bias the estimate.

    Parameters
    ----------
    catches
        The animals removed on each pass.
    least_expected
        Late passes are pooled until each group expects this many, and each pass lost costs a degree of
        freedom. With 0, none is pooled.

    References
    ----------
    Moran (1951) and Zippin (1956), as named by Seber and Le Cren (1967).

    Examples
    --------
    >>> fit = depletion_fit_test([45, 11, 18, 8])
    >>> print(fit.expected.round(1), round(fit.statistic, 2), fit.df)
    [39.  22.5 13.   7.5] 8.77 2
    """
    counts = as_catches(catches, least=3)
    fit = zippin(counts)
    size, p = np.asarray(fit.value)[..., None], np.asarray(fit.p)[..., None]
    expected = size * p * (1 - p) ** np.arange(counts.shape[-1])
    # N only matches the total, which the test allows for already. That leaves p as the one fitted number.
    return pooled_chi_square(
        "Removal fit",
        counts,
        expected,
        fitted=1,
        finding="the capture probability varies",
        least_expected=least_expected,
        notes=notes_where(*awkward_catches(totals(counts))),
    )
