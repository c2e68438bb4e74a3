"""The counts that the open models take from a study, read from histories or from a published table."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, frozen
from capteach.core.census import before, by_occasion
from capteach.core.counts import as_counts, as_numbers, refuse
from capteach.core.display import html_table
from capteach.core.histories import Histories, HistoriesLike, as_histories
from capteach.core.records import Record


class OpenTable(Record):
    """A study's summary, with an entry for each occasion. Pass it on with ``**table``.

    Attributes
    ----------
    caught, recaptured
        ``n_i``, and the ``m_i`` of them that were already marked.
    released, seen_again
        ``R_i``, and the ``a_i`` of them that were caught on some later occasion (the books' ``r_i``).
    missed
        ``z_i``: animals caught both before and after occasion ``i``, but not on it. It follows from the rest.
    """

    def __init__(self, **counts: Floats) -> None:
        # Each recapture ends one spell at large that began with a release.
        missed = before(counts["seen_again"]) - np.cumsum(counts["recaptured"], axis=-1)
        _check(missed=missed, **counts)
        super().__init__({name: frozen(count) for name, count in counts.items()}, {"missed": frozen(missed)})

    def _whole(self) -> dict[str, list[int]]:
        return {name: getattr(self, name).astype(np.int64).tolist() for name in (*self, "missed")}

    def __repr__(self) -> str:
        if self.missed.ndim > 1:
            return f"Tables of {self.missed[..., 0].size:,} studies"
        return ", ".join(f"{name} {row}" for name, row in self._whole().items())

    def _repr_html_(self) -> str | None:
        if self.missed.ndim > 1:
            return None
        header = ["occasion", *(str(i + 1) for i in range(self.missed.size))]
        return html_table(header, [[name, *map(str, row)] for name, row in self._whole().items()])


def _check(
    recaptured: Floats, released: Floats, seen_again: Floats, missed: Floats, caught: Floats | None = None
) -> None:
    i = np.arange(1, missed.shape[-1] + 1)
    if caught is not None:
        for name, count in (("recaptured", recaptured), ("released", released)):
            refuse(
                count > caught,
                f"Occasion {{i}} has {{x}} {name}, but only {{n}} caught.",
                i=i,
                x=count,
                n=caught,
            )
    refuse(
        seen_again > released,
        "Occasion {i} has {again} seen again, but only {released} released.",
        i=i,
        again=seen_again,
        released=released,
    )
    refuse(
        missed < 0,
        "Occasion {i} has {m} recaptured, but the earlier counts of animals seen again leave room for only "
        "{room}.",
        i=i,
        m=recaptured,
        room=missed + recaptured,
    )
    again, recaptures = seen_again.sum(axis=-1), recaptured.sum(axis=-1)
    refuse(
        again != recaptures,
        "seen_again adds up to {again} and recaptured to {m}. Both count every recapture once, so they "
        "must agree.",
        again=again,
        m=recaptures,
    )


def open_table(histories: HistoriesLike, lost: HistoriesLike = None) -> OpenTable:
    """Summarise capture histories for the open models.

    Parameters
    ----------
    histories
        As for `basics.histories`. As in program MARK, a negative count in a mapping or a ``freq`` column
        stands for animals that were not released after their last capture.
    lost
        The histories of further animals that were not released after their last capture.

    Examples
    --------
    >>> open_table({"110": 3, "101": 2, "010": -1})
    caught [5, 4, 2], recaptured [0, 3, 2], released [5, 3, 2], seen_again [5, 0, 0], missed [0, 2, 0]
    """
    kept, gone = _split_by_sign(histories)
    removed = [*gone, *([] if lost is None else [as_histories(lost)])]
    if any(group.occasions != kept.occasions for group in removed):
        raise ValueError(
            f"The histories have {kept.occasions} occasions, but lost has {removed[-1].occasions}."
        )
    caught = sum(group.caught for group in (kept, *removed))
    return checked_table(
        caught=caught,
        recaptured=sum(group.recaptured for group in (kept, *removed)),
        released=caught - sum(map(_last_captures, removed)),
        seen_again=caught - sum(map(_last_captures, (kept, *removed))),
    )


def _last_captures(group: Histories) -> np.ndarray:
    return np.bincount(group.patterns[:, ::-1].argmax(axis=1), group.counts, group.occasions)[::-1]


def _split_by_sign(histories: HistoriesLike) -> tuple[Histories, list[Histories]]:
    if isinstance(histories, Mapping):
        counts = as_numbers("A history's count", list(histories.values()))
        signed = [dict(zip(histories, np.maximum(sign * counts, 0), strict=True)) for sign in (1, -1)]
    else:
        named = [name for name in getattr(histories, "columns", ()) if str(name).strip().lower() == "freq"]
        if not named:
            return as_histories(histories), []
        counts = as_numbers("freq", histories[named[0]].to_numpy())
        signed = [histories.assign(**{named[0]: np.maximum(sign * counts, 0)}) for sign in (1, -1)]
    return as_histories(signed[0]), [as_histories(signed[1])]


def checked_table(**counts: ArrayLike) -> OpenTable:
    """Check lists of counts, and give them all one shape."""
    arrays = np.broadcast_arrays(*by_occasion(3, **counts))
    return OpenTable(**dict(zip(counts, arrays, strict=True)))


def read_table(
    histories: HistoriesLike, lost: HistoriesLike, m_array: ArrayLike | None, **counts: ArrayLike | None
) -> OpenTable:
    """Return the table from whichever form of a study an estimator was given."""
    given = {name: count for name, count in counts.items() if count is not None}
    if histories is not None:
        if given or m_array is not None:
            raise ValueError("Give either histories or the summary counts, but not both.")
        return open_table(histories, lost)
    if lost is not None:
        raise ValueError("lost goes with histories. With summary counts, leave such animals out of released.")
    if m_array is not None:
        given = _with_margins(given, m_array)
    if "caught" in given:
        given.setdefault("released", given["caught"])
    if wanting := [name for name in counts if name not in given]:
        raise ValueError(f"Give histories, or else the summary counts: these lack {', '.join(wanting)}.")
    return checked_table(**{name: given[name] for name in counts})


def _with_margins(given: dict[str, ArrayLike], m_array: ArrayLike) -> dict[str, ArrayLike]:
    cells = as_counts("m_array", m_array, entry="column")
    if cells.ndim < 2 or cells.shape[-1] != cells.shape[-2]:
        raise ValueError("m_array must be square: a row for the last capture, and a column for the next.")
    refuse(
        np.tril(cells) > 0,
        "m_array has {count} caught no later than their release. Its rows are releases and its columns "
        "recaptures, so all counts lie above the diagonal.",
        count=cells,
        entry="column",
    )
    margins = {"recaptured": cells.sum(axis=-2), "seen_again": cells.sum(axis=-1)}
    for name in margins.keys() & given.keys():
        typed, total = by_occasion(3, **{name: given[name], "m_array": margins[name]})
        refuse(
            typed != total,
            f"{name} is {{x}}, but m_array adds up to {{total}}.",
            x=typed,
            total=total,
            entry="occasion",
        )
    return {**given, **margins}
