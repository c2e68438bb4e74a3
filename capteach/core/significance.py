"""What a significance test returns, and the chi-square arithmetic that many tests share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import special

from capteach.core.arrays import Value, frozen
from capteach.core.counts import as_probability
from capteach.core.display import html_table, number, percent
from capteach.core.records import detail, read_only


@dataclass(frozen=True, eq=False, repr=False)
class Significance:
    """A test of one study, or of an array of studies.

    Attributes
    ----------
    name
        The test, as a report would name it.
    statistic, df, p_value
        ``df`` is ``None`` for a test that has none. ``p_value`` is ``nan`` if the data allow no test.
    finding
        What a small p-value is evidence of, worded to follow "evidence that".
    notes
        What a reader must know before using the result, such as why there is no test.
    details
        What else the test found, such as the expected counts. Each is also an attribute.
    """

    name: str
    statistic: Value
    p_value: Value
    finding: str
    df: Value = None
    notes: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("statistic", "p_value", "df"):
            object.__setattr__(self, name, frozen(getattr(self, name)))
        object.__setattr__(self, "details", read_only(self.details))

    def __getattr__(self, name: str) -> Any:
        return detail(self, name)

    def rejects(self, alpha: float = 0.05) -> Value:
        """Say whether the p-value is at most ``alpha``. A study with no test does not reject."""
        return self.p_value <= as_probability("alpha", alpha)

    @property
    def reading(self) -> str:
        """The result in plain words, at the 5% level."""
        if np.ndim(self.p_value):
            count, untested = np.size(self.p_value), np.count_nonzero(np.isnan(self.p_value))
            share = percent(np.count_nonzero(self.rejects()) / max(count, 1))
            rest = f" {untested:,} allowed no test." if untested else ""
            return f"{share} of {count:,} studies give evidence that {self.finding}.{rest}"
        if np.isnan(self.p_value):
            return "These data allow no test."
        strength = "strong" if self.p_value <= 0.01 else "some" if self.rejects() else "no clear"
        return f"There is {strength} evidence that {self.finding}."

    def _cells(self) -> dict[str, str]:
        if np.ndim(self.p_value) or np.isnan(self.p_value):
            return {}
        df = {} if self.df is None else {"df": number(self.df)}
        p_value = "below 0.001" if self.p_value < 0.001 else f"{self.p_value:.3f}"
        return {"statistic": number(self.statistic), **df, "p-value": p_value}

    def __repr__(self) -> str:
        figures = ", ".join(f"{label} {text}" for label, text in self._cells().items())
        return " ".join([f"{self.name}:", *([f"{figures}."] if figures else []), self.reading, *self.notes])

    def _repr_html_(self) -> str:
        cells = self._cells()
        return html_table(["", *cells, "reading"], [(self.name, *cells.values(), self.reading)], self.notes)


def chi_square_test(
    name: str, statistic: Value, df: Value, finding: str, notes: tuple[str, ...] = (), **details: Any
) -> Significance:
    """Refer a statistic to the upper tail of chi-square. With no degrees of freedom there is no test.

    Examples
    --------
    >>> chi_square_test("Weeks", 3.47, 4, "the weeks differ")
    Weeks: statistic 3.47, df 4, p-value 0.482. There is no clear evidence that the weeks differ.
    """
    p_value = np.where(np.asarray(df) >= 1, special.chdtrc(np.maximum(df, 1), statistic), np.nan)
    return Significance(name, statistic, p_value, finding, df, notes, details)


@np.errstate(all="ignore")
def equal_shares(hits: np.ndarray, totals: np.ndarray) -> tuple[Value, Value]:
    """Return the chi-square statistic and df for equal shares ``hits / totals`` along the last axis.

    Empty classes are dropped. The statistic is ``nan`` if the pooled share is 0 or 1.

    Examples
    --------
    >>> statistic, df = equal_shares(np.array([10, 20, 0]), np.array([50, 50, 0]))
    >>> print(statistic.round(2), df)
    4.76 1
    """
    hits, totals = np.broadcast_arrays(hits, totals)
    share = hits.sum(axis=-1, keepdims=True) / totals.sum(axis=-1, keepdims=True)
    terms = (hits - totals * share) ** 2 / (totals * share * (1 - share))
    return terms.sum(axis=-1, where=totals > 0), np.maximum(np.count_nonzero(totals, axis=-1) - 1, 0)
