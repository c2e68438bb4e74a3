"""Capture histories, and the summaries that the estimators take from them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from capteach.core.arrays import Flags, frozen
from capteach.core.counts import as_count, as_counts
from capteach.core.display import html_table

Tally: TypeAlias = NDArray[np.int64]
#: Whatever `as_histories` accepts. A DataFrame cannot be named here without importing pandas.
HistoriesLike: TypeAlias = Any

_FORMS = 'a list such as ["0110", "1010"], a mapping such as {"0110": 3}, or a table of 0s and 1s'


@dataclass(frozen=True, eq=False, repr=False)
class Histories:
    """The occasions on which each animal was caught. Make one with `as_histories`.

    Animals with the same history share a row, so a count of a million costs no more than a count of one.
    The summaries take every animal to have been released after each capture.

    Attributes
    ----------
    patterns
        The different histories as 0s and 1s, a row each and a column per occasion. None is all zeros.
    counts
        How many animals had each, which is never 0.
    """

    patterns: Tally
    counts: Tally

    def __post_init__(self) -> None:
        rows, counts = _table(self.patterns), as_counts("A history's count", self.counts)
        if counts.shape != (len(rows),):
            raise ValueError(f"There are {len(rows)} histories but {counts.size} counts: give one each.")
        seen = rows.any(axis=1) & (counts > 0)
        rows, counts = rows[seen], counts[seen]
        # Rows packed into bytes sort many times faster. Negating puts the earliest captures first.
        packed = np.ascontiguousarray(np.packbits(~rows, axis=1))
        keys = packed.view(f"V{packed.shape[1]}").ravel()
        _, example, group = np.unique(keys, return_index=True, return_inverse=True)
        object.__setattr__(self, "patterns", frozen(rows[example].astype(np.int64)))
        object.__setattr__(self, "counts", frozen(np.bincount(group, counts).astype(np.int64)))

    @property
    def occasions(self) -> int:
        """The number of occasions, ``s``."""
        return self.patterns.shape[1]

    @property
    def seen(self) -> int:
        """The number of different animals caught, ``r``."""
        return int(self.counts.sum())

    @cached_property
    def caught(self) -> Tally:
        """The animals caught on each occasion, ``n_i``."""
        return frozen(self.counts @ self.patterns)

    @cached_property
    def new(self) -> Tally:
        """The animals caught for the first time on each occasion, ``u_i``."""
        return self._tally(self.patterns.argmax(axis=1))

    @cached_property
    def recaptured(self) -> Tally:
        """The animals in each catch that were already marked, ``m_i``."""
        return frozen(self.caught - self.new)

    @cached_property
    def at_large(self) -> Tally:
        """The animals marked before each occasion, ``M_i``. In an open population some may be dead."""
        return frozen(np.cumsum(self.new) - self.new)

    @cached_property
    def frequencies(self) -> Tally:
        """The animals caught exactly once, twice, and so on up to ``s`` times: ``f_1`` to ``f_s``."""
        return self._tally(self.patterns.sum(axis=1) - 1)

    def to_dict(self) -> dict[str, int]:
        """Return each history as text, with the number of animals that had it."""
        texts = ("".join(map(str, row)) for row in self.patterns.tolist())
        return dict(zip(texts, self.counts.tolist(), strict=True))

    def _tally(self, classes: Tally) -> Tally:
        return frozen(np.bincount(classes, self.counts, self.occasions).astype(np.int64))

    def _summaries(self) -> dict[str, list[int]]:
        return {name: getattr(self, name).tolist() for name in ("caught", "recaptured", "new", "at_large")}

    def _title(self) -> str:
        animals, occasions = ("" if count == 1 else "s" for count in (self.seen, self.occasions))
        return f"{self.seen:,} animal{animals} seen on {self.occasions:,} occasion{occasions}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Histories):
            return NotImplemented
        return np.array_equal(self.patterns, other.patterns) and np.array_equal(self.counts, other.counts)

    def __hash__(self) -> int:
        return hash((self.patterns.tobytes(), self.counts.tobytes()))

    def __repr__(self) -> str:
        return f"{self._title()}: " + ", ".join(f"{name} {row}" for name, row in self._summaries().items())

    def _repr_html_(self) -> str:
        header = ["occasion", *(str(i + 1) for i in range(self.occasions))]
        rows = [[name, *(f"{count:,}" for count in row)] for name, row in self._summaries().items()]
        return f"<p><b>{self._title()}</b></p>{html_table(header, rows)}"


def as_histories(histories: HistoriesLike) -> Histories:
    """Read capture histories, in which 1 means caught on an occasion and 0 means not caught.

    Parameters
    ----------
    histories
        A list of strings such as ``"0110"``, one per animal; a mapping from such strings to numbers of
        animals; an array with a row per animal and a column per occasion; or a DataFrame. A DataFrame has
        either a column ``ch`` of strings or a 0/1 column per occasion, and may count animals in ``freq``.
        A history of zeros is an animal that was never seen, and is left out.

    References
    ----------
    Nyangoma (1991), sections 1.2 and 4.1, for the summaries.

    Examples
    --------
    >>> voles = as_histories({"110": 3, "011": 2, "001": 4, "000": 9})
    >>> voles
    9 animals seen on 3 occasions: caught [3, 5, 6], recaptured [0, 3, 2], new [3, 2, 4], at_large [0, 3, 5]
    >>> voles.frequencies.tolist()
    [4, 5, 0]
    """
    if isinstance(histories, Histories):
        return histories
    counts: Any = None
    if hasattr(histories, "columns"):
        rows, counts = _from_frame(histories)
    elif isinstance(histories, Mapping):
        rows = _from_texts(histories)
        counts = [as_count(f"The count of {text!r}", count) for text, count in histories.items()]
    else:
        rows = _table(histories)
    return Histories(rows, np.ones(len(rows), dtype=np.int64) if counts is None else counts)


def _from_frame(frame: Any) -> tuple[Any, Any]:
    names = {str(column).strip().lower(): column for column in frame.columns}
    counts = frame[names["freq"]].to_numpy() if "freq" in names else None
    if counts is not None:
        counts = as_counts("freq", counts)
    if "ch" in names:
        return _from_texts(frame[names["ch"]]), counts
    occasions = frame.drop(columns=[names["freq"]] if "freq" in names else [])
    return _from_cells(occasions.to_numpy(), [f"column {name!r}" for name in occasions.columns]), counts


def _table(rows: Any) -> Flags:
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        masked = np.ma.getmaskarray(rows)
        return _from_cells(np.where(masked, np.array(None), rows) if masked.any() else rows)
    if isinstance(rows, str | bytes) or not np.iterable(rows):
        raise ValueError(f"histories is {rows!r}, but it must be {_FORMS}.")
    rows = list(rows)
    if not rows or not all(np.iterable(row) and not isinstance(row, str) for row in rows):
        return _from_texts(rows)
    rows = [list(row) for row in rows]
    _refuse_ragged([len(row) for row in rows])
    if any(np.ndim(cell) for cell in rows[0]):
        raise ValueError(f"histories must come from one study: {_FORMS}.")
    return _from_cells(np.array(rows, dtype=object))


def _from_texts(entries: Iterable[Any]) -> Flags:
    texts = []
    for number, entry in enumerate(entries, start=1):
        if _is_blank(entry):
            raise ValueError(f"History {number} is blank.")
        if not isinstance(entry, str):
            raise ValueError(
                f'History {number} is {entry}, but it must be text such as "0110": a number loses its '
                "leading zeros. When reading a file with pandas, use dtype={'ch': str}."
            )
        if set(entry.strip()) - {"0", "1"}:
            raise ValueError(f"History {number} is {str(entry)!r}, but it may hold only 0s and 1s.")
        texts.append(entry.strip())
    if not texts:
        raise ValueError(f"There are no histories. Give {_FORMS}.")
    _refuse_ragged([len(text) for text in texts])
    return np.frombuffer("".join(texts).encode(), dtype="S1").reshape(len(texts), -1) == b"1"


def _from_cells(cells: np.ndarray, columns: list[str] | None = None) -> Flags:
    if cells.shape[1] == 0:
        raise ValueError("The histories have no occasions. Give a column for each.")
    if cells.dtype.kind in "biuf":
        codes = np.asarray(cells)
    else:
        codes = np.array([_code(cell) for cell in cells.flat]).reshape(cells.shape)
    wrong = (codes != 0) & (codes != 1)
    if wrong.any():
        row, column = np.argwhere(wrong)[0]
        place = f"History {row + 1}, {columns[column] if columns else f'occasion {column + 1}'},"
        if _is_blank(cells[row, column]):
            raise ValueError(f"{place} is blank. A blank is not a zero: give 0 if the animal was not caught.")
        raise ValueError(f"{place} is {cells[row, column]}, but it must be 0 or 1.")
    return codes == 1


def _code(cell: object) -> int:
    return {"0": 0, "0.0": 0, "False": 0, "1": 1, "1.0": 1, "True": 1}.get(str(cell).strip(), -1)


def _is_blank(entry: object) -> bool:
    return str(entry).strip() in ("", "None", "nan", "<NA>")


def _refuse_ragged(lengths: list[int]) -> None:
    for number, length in enumerate(lengths, start=1):
        if length != lengths[0]:
            raise ValueError(
                f"The histories differ in length: history 1 has {lengths[0]} occasions, "
                f"but history {number} has {length}."
            )
