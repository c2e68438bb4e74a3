"""The histories of one study or of many, sorted into cohorts by the occasion of first capture."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Flags, Floats
from capteach.core.counts import as_counts, refuse
from capteach.core.histories import HistoriesLike, Tally, as_histories
from capteach.core.pooling import tally

_MOST_CELLS = 50_000_000


def every_history(occasions: int) -> Flags:
    """List all histories, a row each. Read as a binary number, a history gives its own row number."""
    return (np.arange(2**occasions)[:, None] >> np.arange(occasions)[::-1]) % 2 == 1


def count_histories(rows: Flags, animals: Floats) -> Floats:
    """Count the animals that have each row of `every_history`."""
    number = np.zeros(rows.shape[:-1], dtype=np.int32)
    for column in np.moveaxis(rows, -1, 0):
        number = 2 * number + column
    return tally(np.broadcast_to(number, animals.shape), 2 ** rows.shape[-1], animals)


def refuse_large_table(cells: int) -> None:
    """Stop before a table of counts exhausts the memory."""
    if cells > _MOST_CELLS:
        raise ValueError(
            f"That needs a table of {cells:,} counts, and the limit is {_MOST_CELLS:,}. Give fewer "
            f"studies or occasions."
        )


def read_studies(histories: HistoriesLike) -> tuple[Flags, Floats]:
    """Return rows of captures, and how many animals have each row. Animals never seen count for 0.

    Takes what `as_histories` takes, or an array with the axes (study, animal, occasion).
    """
    if not (isinstance(histories, np.ndarray) and histories.ndim == 3):
        one = as_histories(histories)
        rows, animals = one.patterns == 1, one.counts.astype(float)
    else:
        if histories.dtype != bool or np.ma.isMaskedArray(histories):
            histories = as_counts("An entry of histories", histories)
            refuse(histories > 1, "An entry of histories is {found}, but it must be 0 or 1.", found=histories)
        rows = np.asarray(histories, dtype=bool)
        animals = rows.any(axis=-1).astype(float)
    s = rows.shape[-1]
    if s < 2:
        raise ValueError(f"The histories must cover at least 2 occasions, but they cover {s}.")
    refuse_large_table(int(np.prod(animals.shape[:-1])) * s * s)
    if 2**s < rows.shape[-2]:  # fewer possible histories than animals, so counting them saves work
        return every_history(s), count_histories(rows, animals)
    return rows, animals


def cohort_counts(rows: Flags, animals: Floats) -> Floats:
    """Return `cohort_table` for histories that `read_studies` has read."""
    first, s = np.broadcast_to(rows.argmax(axis=-1), animals.shape), rows.shape[-1]
    return np.stack([tally(first, s, animals * rows[..., j]) for j in range(s)], axis=-1)


def cohort_table(histories: HistoriesLike) -> Tally:
    """Split each catch by the occasion on which its animals were first caught.

    Row ``i`` is the cohort first caught on occasion ``i``, and column ``j`` is the catch of occasion ``j``.
    The diagonal holds the new animals ``u_i``, the recaptures ``b_ij`` lie above it, and each column adds
    up to ``n_j``.

    Parameters
    ----------
    histories
        In any form that `as_histories` takes, or an array with the axes (study, animal, occasion).

    References
    ----------
    Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> cohort_table({"110": 3, "101": 1, "011": 2, "001": 4}).tolist()
    [[4, 3, 1], [0, 2, 2], [0, 0, 4]]
    """
    return cohort_counts(*read_studies(histories)).astype(np.int64)


def read_table(histories: HistoriesLike, table: ArrayLike | None) -> Floats:
    """Return the cohort table, from whichever of the two was given."""
    if (histories is None) == (table is None):
        raise ValueError("Give either histories or table, but not both.")
    if table is None:
        return cohort_counts(*read_studies(histories))
    b = as_counts("table", table)
    if b.ndim < 2 or b.shape[-1] != b.shape[-2] or b.shape[-1] < 2:
        raise ValueError(
            "table needs a row and a column for each of 2 or more occasions, with the new animals on "
            "its diagonal."
        )
    i, j = np.indices(b.shape[-2:]) + 1
    new = np.diagonal(b, axis1=-2, axis2=-1)[..., None]
    refuse(
        (j < i) & (b > 0),
        "table has {b} animals caught on occasion {j}, before their first capture on occasion {i}.",
        b=b,
        i=i,
        j=j,
    )
    refuse(
        b > new,
        "Cohort {i} has {new} animals, so {b} of them cannot be caught on occasion {j}.",
        b=b,
        i=i,
        j=j,
        new=new,
    )
    return b
