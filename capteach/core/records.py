"""A read-only set of named values."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from capteach.core.arrays import frozen


class Record(Mapping[str, Any]):
    """Values reached as ``record.marked``, or handed to an estimator all at once as ``**record``.

    ``about`` holds further attributes that describe the values and are not handed over.

    Examples
    --------
    >>> carp = Record({"marked": 330}, about={"lake": "Mogan"})
    >>> carp.marked, carp.lake, dict(carp)
    (330, 'Mogan', {'marked': 330})
    """

    def __init__(self, values: Mapping[str, Any], about: Mapping[str, Any] | None = None) -> None:
        self.__dict__.update({**(about or {}), **values}, _names=tuple(values))

    def __getitem__(self, name: str) -> Any:
        if name not in self._names:
            raise KeyError(name)
        return self.__dict__[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __getattr__(self, name: str) -> Any:
        known = ", ".join(key for key in self.__dict__ if not key.startswith("_"))
        raise AttributeError(f"There is no {name!r} here. Choose from: {known}.")

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"{name} cannot be changed. Copy it to a variable of your own first.")

    def __repr__(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.items())


def read_only(values: Mapping[str, Any]) -> Record:
    """Return a record in which no array can be changed, and single values are Python numbers."""
    numeric = np.ndarray | np.generic
    return Record(
        {name: frozen(value) if isinstance(value, numeric) else value for name, value in values.items()}
    )


def detail(result: object, name: str) -> Any:
    """Look a name up in a result's ``details``, on behalf of its ``__getattr__``."""
    details = vars(result).get("details", {})
    if name not in details:
        extra = f" Its details are: {', '.join(details)}." if details else ""
        raise AttributeError(f"This result has no {name!r}.{extra}")
    return details[name]
