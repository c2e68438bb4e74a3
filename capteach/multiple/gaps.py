"""The times between captures, read from capture histories."""

import numpy as np

from capteach.core.arrays import Value
from capteach.core.counts import as_counts, refuse
from capteach.core.histories import HistoriesLike, as_histories
from capteach.core.pooling import tally
from capteach.core.records import Record, read_only


def count_waits(histories: HistoriesLike) -> Record:
    """Tally the waits from first capture to second, for `waiting_time` and `waiting_time_fit`.

    Parameters
    ----------
    histories
        One study in any usual form, or an array of many with the axes (study, animal, occasion).

    Returns
    -------
    Record
        ``waited`` counts the recaptured animals whose wait was 1, 2, ... ``s - 1`` occasions.
        ``could_wait`` counts the same animals by the occasions left after their first capture.

    Examples
    --------
    >>> count_waits({"1101": 2, "1001": 1, "0011": 1, "0100": 5})
    waited = [3 0 1], could_wait = [1 0 3]
    """
    caught, animals = _rows(histories)
    s = caught.shape[-1]
    if s < 2:
        raise ValueError("The histories have one occasion, but a wait needs at least 2.")
    first = caught.argmax(axis=-1)
    later = caught & (np.arange(s) > first[..., None])
    again = later.any(axis=-1)
    # Class 0 collects the animals that were not caught again, and is dropped.
    lengths = {"waited": later.argmax(axis=-1) - first, "could_wait": s - 1 - first}
    return read_only(
        {name: tally(each * again, s, animals)[..., 1:].astype(np.int64) for name, each in lengths.items()}
    )


def count_stays(histories: HistoriesLike) -> Record:
    """Add up what Holgate's methods need. ``histories`` is as in `count_waits`.

    Returns
    -------
    Record
        With ``seen``, ``recaptures`` and ``total_span``, the arguments of `holgate_bivariate`. The
        further attribute ``caught_again``, the animals caught more than once, is for `holgate_span`.

    Examples
    --------
    >>> stays = count_stays({"1101": 2, "0011": 1, "0100": 5})
    >>> stays, stays.caught_again
    (seen = 8, recaptures = 5, total_span = 7, 3)
    """
    caught, animals = _rows(histories)
    times = caught.sum(axis=-1)
    last = caught.shape[-1] - 1 - caught[..., ::-1].argmax(axis=-1)
    each = {
        "seen": times > 0,
        "recaptures": np.maximum(times - 1, 0),
        "total_span": (last - caught.argmax(axis=-1)) * (times > 0),
        "caught_again": times > 1,
    }
    totals = dict(read_only({name: np.sum(animals * count, axis=-1) for name, count in each.items()}))
    about = {"caught_again": totals.pop("caught_again")}
    return Record(totals, about)


def _rows(histories: HistoriesLike) -> tuple[Value, Value]:
    """Return the histories as true and false, and how many animals each row stands for."""
    if isinstance(histories, np.ndarray) and histories.ndim == 3:
        if histories.dtype != bool:
            cells = as_counts("A history's entry", histories)
            refuse(cells > 1, "A history holds {cell}, but it may hold only 0s and 1s.", cell=cells)
        return histories.astype(bool, copy=False), np.ones(histories.shape[:-1], dtype=np.int64)
    study = as_histories(histories)
    return study.patterns.astype(bool), study.counts
