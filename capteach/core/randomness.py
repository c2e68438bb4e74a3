"""The one source of random numbers."""

import hashlib
from typing import TypeAlias

import numpy as np

Seed: TypeAlias = int | str | None
Stream: TypeAlias = np.random.RandomState


def stream(seed: Seed = None) -> Stream:
    """Return a stream of random numbers that a seed fixes for good.

    NumPy may change what its ``Generator`` draws from one release to the next, and has done so. It has
    frozen ``RandomState``, so the lessons' outputs and each student's numbers survive an upgrade.

    Parameters
    ----------
    seed
        A whole number or any text. With none, every call gives a different stream.

    Examples
    --------
    >>> stream(1).randint(100, size=3).tolist() == stream(1).randint(100, size=3).tolist()
    True
    """
    if isinstance(seed, str):
        seed = int.from_bytes(hashlib.sha256(seed.encode("utf-8", "surrogatepass")).digest())
    elif seed is not None and not (isinstance(seed, int | np.integer) and seed >= 0):
        raise ValueError(f"seed is {seed!r}, but it must be a whole number from 0 up, or text.")
    return np.random.RandomState(np.random.PCG64(seed))
