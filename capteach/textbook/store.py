"""The printed results, each stored once in ``printed/`` with its place in its publication."""

import difflib
import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib import resources

import numpy as np

from capteach.core.arrays import Floats

PUBLICATIONS = {
    "nyangoma": "Nyangoma (1991)",
    "tables": "Nyangoma (1991)",
    "seber-le-cren": "Seber and Le Cren (1967)",
    "zhao-zhang": "Zhao and Zhang",
    "demir-akar": "Demir and Akar",
    "pollock": "Pollock",
}
BLANK = "-"
_NUMBER = re.compile(r"-?\d*\.?\d+")


@dataclass(frozen=True)
class Printed:
    """A number, row or table as it stands in the copy we worked from.

    Attributes
    ----------
    name, notebook
        Its key, and the notebook in ``course/textbook`` that recomputes it.
    where, what
        Its place in the publication, and what it is.
    text
        The cells, with a line for each row and ``-`` for a blank. They are kept as text because trailing
        zeros say how precise a number claims to be. A cell may be a formula, such as ``phi*n1-m``.
    rows, columns
        The labels of a table. A single row has only ``columns``.
    claim
        ``"equal"``; ``"below"`` for an upper bound; or ``"between"`` for a pair of bounds on one number.
    nearest
        How finely the number was read, if that is coarser than its last digit: from a graph, say.
    """

    name: str
    notebook: str
    where: str
    what: str
    text: str
    rows: tuple[str | float, ...] = ()
    columns: tuple[str | float, ...] = ()
    claim: str = "equal"
    nearest: float = 0.0

    @property
    def cells(self) -> np.ndarray:
        """The cells as text: one, a row or a table."""
        table = np.array([line.split() for line in self.text.strip().splitlines()])
        return table if self.rows else table.reshape(-1 if table.size > 1 else ())

    @property
    def values(self) -> Floats:
        """The cells as numbers, with ``nan`` for a blank, a formula or a garbled cell."""
        return self.evaluated({})

    @property
    def last_digits(self) -> Floats:
        """The size of one unit in each cell's last digit. A formula claims to be exact."""
        return np.vectorize(_unit, otypes=[float])(self.cells)

    def evaluated(self, symbols: Mapping[str, float]) -> Floats:
        """Return the cells as numbers, giving the symbols of any formulas these values."""
        return np.vectorize(lambda cell: _value(cell, symbols), otypes=[float])(self.cells)


def _unit(cell: str) -> float:
    return 10.0 ** int(Decimal(cell).as_tuple().exponent) if _NUMBER.fullmatch(cell) else 0.0


def _value(cell: str, symbols: Mapping[str, float]) -> float:
    if _NUMBER.fullmatch(cell):
        return float(cell)
    terms = re.findall(r"([+-]?)([^+-]+)", cell)
    products = [
        (-1 if sign == "-" else 1) * math.prod(symbols.get(name, math.nan) for name in term.split("*"))
        for sign, term in terms
    ]
    return sum(products) if products else math.nan


@cache
def _store() -> dict[str, Printed]:
    found = {}
    for notebook in PUBLICATIONS:
        file = resources.files("capteach.textbook") / "printed" / f"{notebook}.toml"
        for name, entry in tomllib.loads(file.read_text(encoding="utf-8")).items():
            rows, columns = (tuple(entry.pop(key, ())) for key in ("rows", "columns"))
            found[name] = Printed(name, notebook, rows=rows, columns=columns, **entry)
    return found


def every_printed() -> tuple[Printed, ...]:
    """List the printed results, in each publication's own order."""
    return tuple(_store().values())


def printed(name: str) -> Printed:
    """Look up a printed result.

    Examples
    --------
    >>> printed("carp-chapman-estimate").text
    '9409'
    """
    if name not in _store():
        near = difflib.get_close_matches(str(name), _store(), cutoff=0.3)
        raise ValueError(
            f"No printed result is called {name!r}." + (f" Did you mean {near[0]!r}?" if near else "")
        )
    return _store()[name]
