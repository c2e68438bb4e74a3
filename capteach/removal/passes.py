"""The catches of a removal study, and the two totals through which they speak."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.census import total
from capteach.core.counts import as_counts

MAX_PASSES = 1000


def as_catches(catches: ArrayLike, *, least: int = 2, most: int = MAX_PASSES) -> Floats:
    """Check a list of whole catches with one entry per pass. An error names the pass at fault."""
    counts = as_counts("A catch", catches, entry="pass")
    passes = counts.shape[-1] if counts.ndim else 1
    if counts.ndim == 0 or not least <= passes <= most:
        wanted = f"{least}" if least == most else f"from {least} to {most:,}"
        raise ValueError(f"catches must list {wanted} passes, but it has {passes}.")
    return counts


@dataclass(frozen=True)
class Totals:
    """All that the likelihood knows of ``k`` catches.

    Attributes
    ----------
    caught
        ``T``, the whole catch.
    earlier
        ``X``: for each pass the animals removed before it, added over the passes.
    """

    caught: Floats
    earlier: Floats
    passes: int

    @property
    def decline(self) -> Floats:
        """``D = 2X - (k - 1)T``, which is positive when the catches fall."""
        return 2 * self.earlier - (self.passes - 1) * self.caught

    def chances(self, size: Floats) -> Floats:
        """``kN - X``: how many times, in all, an animal was there to be caught."""
        return self.passes * size - self.earlier


def totals(catches: Floats) -> Totals:
    """Reduce checked catches to their totals.

    Examples
    --------
    >>> three = totals(np.array([77.0, 50.0, 37.0]))
    >>> print(three.caught, three.earlier, three.decline)
    164.0 204.0 80.0
    """
    k = catches.shape[-1]
    return Totals(np.asarray(total(catches)), np.asarray(catches @ np.arange(k - 1.0, -1, -1)), k)
