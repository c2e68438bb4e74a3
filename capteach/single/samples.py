"""Checks on the three counts of a two-sample study."""

from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.counts import as_counts, refuse, same_shape


def two_samples(
    marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike, *, replacement: bool = False
) -> tuple[Floats, Floats, Floats]:
    """Return the counts as ``n1, n2, m``, or raise ``ValueError`` if no study could give them.

    With ``replacement`` one animal may be counted many times, so ``m`` may exceed ``n1``.
    """
    n1, n2, m = as_counts("marked", marked), as_counts("caught", caught), as_counts("recaptured", recaptured)
    same_shape(marked=n1, caught=n2, recaptured=m)
    if replacement:
        refuse((m > 0) & (n1 == 0), "There are {m} recaptures, but no animal was marked.", m=m)
    else:
        refuse(
            m > n1,
            "There are more recaptures than marks: {m} recaptured, but only {n1} marked. Check the counts, "
            "or use single.bailey if one animal could be counted more than once.",
            m=m,
            n1=n1,
        )
    refuse(
        m > n2,
        "There are more recaptures than animals in the catch: {m} recaptured, but only {n2} caught. "
        "The catch counts every animal in the second sample, marked or not.",
        m=m,
        n2=n2,
    )
    return n1, n2, m
