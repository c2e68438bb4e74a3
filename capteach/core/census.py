"""The counts of a study that catches, marks and releases on several occasions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.counts import as_counts, refuse, same_shape

MAX_OCCASIONS = 10_000


def total(*factors: Floats) -> Floats:
    """Sum a product over the occasions. On a short last axis this is much faster than ``sum``.

    Examples
    --------
    >>> print(total(np.array([1.0, 2.0]), np.array([10.0, 100.0])))
    210.0
    """
    return np.einsum(",".join(["...i"] * len(factors)) + "->...", *factors)


def before(counts: Floats) -> Floats:
    """Return, for each occasion, the sum of the counts on all earlier ones.

    Examples
    --------
    >>> before(np.array([5.0, 3.0, 2.0]))
    array([0., 5., 8.])
    """
    return np.cumsum(counts, axis=-1) - counts


def by_occasion(least: int, **counts: ArrayLike) -> list[Floats]:
    """Check lists of counts that must each have one entry for the same ``least`` or more occasions."""
    arrays = {name: as_counts(name, values) for name, values in counts.items()}
    for name, array in arrays.items():
        if array.ndim == 0 or not least <= array.shape[-1] <= MAX_OCCASIONS:
            found = array.shape[-1] if array.ndim else "a single number"
            raise ValueError(
                f"{name} must list a count for each occasion, from {least} to {MAX_OCCASIONS:,} of them, "
                f"but has {found}."
            )
    same_shape(**arrays)
    if len({array.shape[-1] for array in arrays.values()}) > 1:
        raise ValueError(
            "The lengths differ: " + ", ".join(f"{name} has {a.shape[-1]}" for name, a in arrays.items())
        )
    return list(arrays.values())


@dataclass(frozen=True)
class Census:
    """Checked counts, with occasions on the last axis.

    Attributes
    ----------
    caught, recaptured
        ``n_i``, and the ``m_i`` of them that were already marked.
    at_large
        ``M_i``, the marked animals free just before each occasion.
    removed
        ``D_i``, the animals caught on earlier occasions and not put back.
    """

    caught: Floats
    recaptured: Floats
    at_large: Floats
    removed: Floats

    @cached_property
    def recaptures(self) -> Floats:
        """All the recaptures, ``m``."""
        return np.broadcast_to(total(self.recaptured), self.at_large.shape[:-1])

    @cached_property
    def seen(self) -> Floats:
        """The different animals caught, ``r``."""
        return total(self.caught) - self.recaptures

    @cached_property
    def pairs(self) -> Floats:
        """``sum(n_i M_i)``: each pairing of a catch with a free mark is one chance of a recapture."""
        return total(self.caught, self.at_large)


def census(caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None = None) -> Census:
    """Check the counts of a multiple census. ``released`` counts all put back, newly marked or not.

    Examples
    --------
    >>> census([10, 12, 9], [0, 3, 4], released=[10, 11, 9]).at_large
    array([ 0., 10., 18.])
    """
    n, m, *given = by_occasion(
        2, caught=caught, recaptured=recaptured, **({} if released is None else {"released": released})
    )
    back = given[0] if given else n
    i = np.arange(1, n.shape[-1] + 1)
    refuse(m > n, "Occasion {i} has {m} recaptured, but only {n} caught.", i=i, m=m, n=n)
    refuse(back > n, "Occasion {i} has {back} released, but only {n} caught.", i=i, back=back, n=n)
    at_large = np.broadcast_to(before(back - m), np.broadcast(n, m, back).shape)
    refuse(
        m > at_large,
        "There are more recaptures than marks: occasion {i} has {m} recaptured, but only {free} marked "
        "animals were at large.",
        i=i,
        m=m,
        free=at_large,
    )
    return Census(n, m, at_large, before(n - back))
