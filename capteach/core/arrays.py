"""Types and helpers that let one function serve one study or a million."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
#: A Python number for one study, or an array with an entry per study.
Value: TypeAlias = Any


def frozen(values: Value) -> Value:
    """Return a Python number for a single value, and otherwise a read-only view."""
    array = np.asarray(values)
    if array.ndim == 0:
        return array.item()
    view = array.view()
    view.flags.writeable = False
    return view


def solve_distinct(solve: Callable[..., tuple[Floats, ...]], *counts: Floats) -> tuple[Floats, ...]:
    """Call ``solve`` on each distinct combination of whole numbers once, and spread the answers back.

    A million simulated studies hold only a few dozen different recapture counts, so a search that is
    slow for one study costs little more for all of them.

    Examples
    --------
    >>> solve_distinct(lambda a, b: (a * b,), np.array([2.0, 3.0, 2.0]), np.array(10.0))
    (array([20., 30., 20.]),)
    """
    shape = np.broadcast_shapes(*(count.shape for count in counts))
    columns = [np.broadcast_to(count, shape).reshape(-1) for count in counts]
    size = columns[0].size
    if size <= 1:
        return tuple(answer.reshape(shape) for answer in solve(*columns))

    key, keys = np.zeros(size, dtype=np.int64), 1
    for count, column in zip(counts, columns, strict=True):
        lowest, highest = count.min(), count.max()
        if highest == lowest:
            continue
        span, offset = int(highest - lowest) + 1, (column - lowest).astype(np.int64)
        if span > 2**31:  # a sum of counts can be wide enough to overflow the key
            span, offset = size, np.unique(offset, return_inverse=True)[1]
        key, keys = key * span + offset, keys * span
        if keys > 4 * size:  # too sparse for a look-up table, and the next column could overflow
            used, key = np.unique(key, return_inverse=True)
            keys = used.size

    example = np.full(keys, -1)
    example[key] = np.arange(size)
    occurs = example >= 0
    answers = solve(*(column[example[occurs]] for column in columns))
    row = (np.cumsum(occurs) - 1)[key]
    return tuple(answer[row].reshape(shape) for answer in answers)
