"""Checks that turn what a user typed into arrays, or say what is wrong with it."""

from collections.abc import Collection
from decimal import Decimal
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value

MAX_COUNT = 10**9


def refuse(impossible: Value, message: str, *, entry: str = "entry", **values: Value) -> None:
    """Raise ``ValueError`` if any entry is impossible, filling ``message`` from the first such entry.

    ``entry`` is what the message calls a place on the last axis, such as a pass.

    Examples
    --------
    >>> catch = np.array([4, -1, 2])
    >>> refuse(catch < 0, "The catch is {catch}.", catch=catch)
    Traceback (most recent call last):
    ValueError: The catch is -1. (Entry 2 of 3.)
    """
    if not np.any(impossible):
        return
    impossible, *arrays = np.broadcast_arrays(impossible, *values.values())
    first = int(np.argmax(impossible))
    quoted = {name: f"{array.flat[first]:.15g}" for name, array in zip(values, arrays, strict=True)}
    raise ValueError(message.format(**quoted) + _place(first, impossible.shape, entry))


def _place(index: int, shape: tuple[int, ...], entry: str) -> str:
    if not shape:
        return ""
    if len(shape) == 1:
        return f" ({entry.capitalize()} {index + 1} of {shape[0]}.)"
    row, column = divmod(index, shape[-1])
    return f" (Row {row + 1}, {entry} {column + 1}.)"


def as_numbers(name: str, values: ArrayLike, *, entry: str = "entry") -> Floats:
    """Return a private copy of ``values`` as floats, refusing text, blanks and infinities."""
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(np.ma.asarray(values).astype(object), np.nan)
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"The rows of {name} have different lengths.") from None
    if array.dtype.kind in "iu":
        return array.astype(np.float64)
    if array.dtype.kind != "f":
        array = _from_objects(name, np.asarray(values, dtype=object), entry)
    numbers = array.astype(np.float64)
    refuse(
        np.isnan(numbers),
        f"{name} is missing. A blank is not a zero: give 0 if there were none.",
        entry=entry,
    )
    refuse(np.isinf(numbers), f"{name} is infinite.", entry=entry)
    return numbers


def _from_objects(name: str, entries: np.ndarray, called: str) -> Floats:
    numbers = np.full(entries.shape, np.nan)
    for index, entry in enumerate(entries.flat):
        if isinstance(entry, Real | Decimal) and not isinstance(entry, bool):
            try:
                numbers.flat[index] = float(entry)
            except OverflowError:
                numbers.flat[index] = np.inf
        elif not _is_blank(entry):
            raise ValueError(
                f"{name} must be a number, but it is {entry!r}.{_place(index, entries.shape, called)}"
            )
    return numbers


def _is_blank(entry: object) -> bool:
    # pandas.NA is known by its printed form, so that the estimators need not import pandas.
    return entry is None or str(entry).strip() in ("", "<NA>")


def as_counts(name: str, values: ArrayLike, *, entry: str = "entry") -> Floats:
    """Return whole numbers from 0 to ``MAX_COUNT``, as floats so that their products cannot overflow.

    Examples
    --------
    >>> as_counts("caught", [12.0, 7])
    array([12.,  7.])
    >>> as_counts("caught", 12.5)
    Traceback (most recent call last):
    ValueError: caught is 12.5, but a count must be a whole number.
    """
    counts = as_numbers(name, values, entry=entry)
    start = f"{name} is {{count}}, but "
    refuse(counts < 0, start + "a count cannot be negative.", count=counts, entry=entry)
    refuse(counts != np.floor(counts), start + "a count must be a whole number.", count=counts, entry=entry)
    refuse(
        counts > MAX_COUNT, start + f"capteach handles counts up to {MAX_COUNT:,}.", count=counts, entry=entry
    )
    return counts


def as_number(name: str, value: ArrayLike) -> float:
    """Return one number, for an argument that cannot be an array."""
    number = as_numbers(name, value)
    if number.ndim:
        raise ValueError(f"{name} must be a single number, but it is a list of {number.size}.")
    return float(number)


def as_count(name: str, value: ArrayLike, *, least: int = 0) -> int:
    """Return one whole number of at least ``least``."""
    count = int(as_counts(name, as_number(name, value)))
    if count < least:
        raise ValueError(f"{name} is {count}, but it must be at least {least}.")
    return count


def as_probabilities(name: str, values: ArrayLike) -> Floats:
    """Return numbers from 0 to 1."""
    shares = as_numbers(name, values)
    refuse((shares < 0) | (shares > 1), f"{name} is {{share}}, but it must be from 0 to 1.", share=shares)
    return shares


def as_probability(name: str, value: ArrayLike) -> float:
    """Return one number from 0 to 1."""
    return float(as_probabilities(name, as_number(name, value)))


def as_choice(name: str, value: str, options: Collection[str]) -> str:
    """Return ``value`` if it is one of the options, or else list them."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} is {value!r}. Choose from: {', '.join(options)}.")
    return value


def as_level(level: float) -> float:
    """Return a confidence level strictly between 0 and 1."""
    number = as_number("level", level)
    if not 0 < number < 1:
        raise ValueError(f"level is {number:g}, but it must lie between 0 and 1: write 0.95 for 95%.")
    return number


def same_shape(**arrays: Floats) -> tuple[int, ...]:
    """Return the shape that the arrays broadcast to, or say whose lengths differ."""
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        sizes = [f"{name} has {' by '.join(map(str, a.shape))}" for name, a in arrays.items() if a.ndim]
        raise ValueError(f"The lengths differ: {', '.join(sizes)} entries.") from None
