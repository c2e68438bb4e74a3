"""Exact limits for a share."""

import numpy as np
from scipy import special

from capteach.core.arrays import Floats


def share_limits(these: Floats, others: Floats, level: float) -> tuple[Floats, Floats]:
    """Return Clopper and Pearson's limits for the chance behind ``these / (these + others)``.

    Examples
    --------
    >>> np.round(share_limits(np.array(3.0), np.array(7.0), 0.95), 3).tolist()
    [0.067, 0.652]
    """
    tail = (1 - level) / 2
    least = np.where(these == 0, 0, special.betaincinv(these, others + 1, tail))
    most = np.where(others == 0, 1, special.betainccinv(these + 1, others, tail))
    return least, most
