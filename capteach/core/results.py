"""What an estimator returns: a value, its uncertainty, and notes on anything odd in the data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from scipy import special

from capteach.core.arrays import Value, frozen
from capteach.core.counts import as_level
from capteach.core.display import html_table, number
from capteach.core.records import detail, read_only

if TYPE_CHECKING:
    import pandas as pd

#: Takes a confidence level and returns the lower and upper limits.
Limits: TypeAlias = Callable[[float], tuple[Value, Value]]

NO_RECAPTURES = (
    "No marked animal was recaptured, so the data give a lower limit but no upper one. A "
    "finite estimate here reflects only the sizes of the samples: report the lower limit."
)

_MOST_ROWS_SHOWN = 15
_BELOW_SEEN = "The estimate is below the number of different animals seen, so it is certainly too low."


def z_value(level: float) -> float:
    """Return how many standard deviations either side of its mean hold ``level`` of a normal curve."""
    return float(-special.ndtri((1 - level) / 2))


def log_normal_factor(value: Value, variance: Value, level: float) -> Value:
    """Return the factor that divides and multiplies a log-normal estimate to give its limits."""
    return np.exp(z_value(level) * np.sqrt(np.log1p(variance / value**2)))


def t_limits(value: Value, variance: Value, df: Value, level: float) -> tuple[Value, Value]:
    """Return ``value ± t se``. Bind all but ``level`` with ``partial`` to offer it as an interval."""
    margin = special.stdtrit(df, (1 + level) / 2) * np.sqrt(variance)
    return value - margin, value + margin


def log_limits(value: Value, variance: Value, level: float) -> tuple[Value, Value]:
    """Return limits that are symmetric in the logarithm of a positive estimate."""
    factor = np.exp(z_value(level) * np.sqrt(variance) / value)
    return value / factor, value * factor


def notes_where(*cases: tuple[Value, str]) -> tuple[str, ...]:
    """Return the note of each case that holds, saying for arrays in how many studies it does.

    Examples
    --------
    >>> notes_where((np.array([True, False, True]), "No recaptures."), (False, "No catch."))
    ('In 2 of 3 studies: No recaptures.',)
    """
    return tuple(
        f"In {np.count_nonzero(holds):,} of {np.size(holds):,} studies: {note}" if np.ndim(holds) else note
        for holds, note in cases
        if np.any(holds)
    )


class Interval(NamedTuple):
    """A confidence interval, or one per study. It includes both of its limits."""

    lower: Value
    upper: Value

    @property
    def width(self) -> Value:
        """The distance between the limits."""
        with np.errstate(invalid="ignore"):
            return self.upper - self.lower

    def covers(self, truth: Value) -> Value:
        """Say whether the interval holds ``truth``. A missing interval does not."""
        return (self.lower <= truth) & (truth <= self.upper)

    def __repr__(self) -> str:
        if np.ndim(self.lower):
            return f"{np.size(self.lower):,} intervals, with limits in .lower and .upper"
        return f"{number(self.lower)} to {number(self.upper)}"


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """An estimate from one study, or from an array of studies.

    Attributes
    ----------
    name
        The method, as a report would name it.
    value
        The estimate: ``inf`` if the data put no bound on it, ``nan`` if they say nothing.
    variance
        Its estimated variance.
    seen
        How many different animals are known to exist; ``None`` if this is not a population size.
    notes
        What a reader must know before using the number. Usually empty.
    limits
        The name and rule of each interval on offer, the default first. Wald's is always added.
    details
        What else the method found, such as a rate of tag loss. Each is also an attribute.
    """

    name: str
    value: Value
    variance: Value
    seen: Value = None
    notes: tuple[str, ...] = ()
    limits: tuple[tuple[str, Limits], ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        shape = np.shape(self.value)
        for name, kind in (("value", np.float64), ("variance", np.float64), ("seen", np.int64)):
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, frozen(np.broadcast_to(np.asarray(given, kind), shape)))
        object.__setattr__(self, "details", read_only(self.details))
        if self.seen is not None:
            # The margin keeps rounding error in a large product from raising a false alarm.
            below = self._notes_below_seen(self.value < self.seen * (1 - 1e-12))
            object.__setattr__(self, "notes", tuple(dict.fromkeys((*self.notes, *below))))

    def __getattr__(self, name: str) -> Any:
        return detail(self, name)

    @property
    def se(self) -> Value:
        """The standard error: the square root of the variance."""
        with np.errstate(invalid="ignore"):
            return frozen(np.sqrt(self.variance))

    @property
    def methods(self) -> tuple[str, ...]:
        """The names that ``interval`` accepts, the default first."""
        return tuple(self._rules())

    @property
    def lower(self) -> Value:
        """The lower limit of the default 95% interval."""
        return self.interval().lower

    @property
    def upper(self) -> Value:
        """The upper limit of the default 95% interval."""
        return self.interval().upper

    def interval(self, level: float = 0.95, method: str | None = None) -> Interval:
        """Return a confidence interval.

        Parameters
        ----------
        level
            The share of studies in which the interval should hold the truth.
        method
            One of ``methods``, given just as its book gives it. With none, the default is used and
            is not allowed to start below ``seen``.
        """
        rules = self._rules()
        chosen = self.methods[0] if method is None else str(method).lower()
        if chosen not in rules:
            raise ValueError(f"{self.name} has no {method!r} interval. Choose from: {', '.join(rules)}.")
        with np.errstate(all="ignore"):
            lower, upper = rules[chosen](as_level(level))
        if method is None and self.seen is not None:
            lower, upper = np.maximum(lower, self.seen), np.maximum(upper, self.seen)
        return Interval(frozen(lower), frozen(upper))

    def to_frame(self, level: float = 0.95, method: str | None = None) -> "pd.DataFrame":
        """Return the unrounded value, standard error and limits, with a row per study."""
        import pandas as pd

        lower, upper = self.interval(level, method)
        columns = {"value": self.value, "se": self.se, "lower": lower, "upper": upper}
        return pd.DataFrame({name: np.ravel(column) for name, column in columns.items()})

    def _notes_below_seen(self, below: Value) -> tuple[str, ...]:
        return notes_where((below, _BELOW_SEEN))

    def _rules(self) -> dict[str, Limits]:
        rules = dict(self.limits)
        rules.setdefault("wald", self._wald)
        return rules

    def _wald(self, level: float) -> tuple[Value, Value]:
        margin = z_value(level) * self.se
        return np.where(np.isinf(margin), -np.inf, self.value - margin), self.value + margin

    def _rows(self) -> list[tuple[str, str, str]]:
        whole = self.seen is not None
        return [
            (number(value, whole=whole), number(se), _span(lower, upper, whole))
            for value, se, lower, upper in zip(
                *map(np.ravel, (self.value, self.se, *self.interval())), strict=True
            )
        ]

    def __repr__(self) -> str:
        if np.ndim(self.value):
            line = f"{self.name}: {np.size(self.value):,} estimates, in .value."
        else:
            [(value, se, span)] = self._rows()
            line = f"{self.name}: {value} (SE {se}; 95% interval {span})."
        return " ".join([line, *self.notes])

    def _repr_html_(self) -> str | None:
        if np.size(self.value) > _MOST_ROWS_SHOWN:
            return None
        rows = self._rows()
        labels = [f"{self.name} {i + 1}" for i in range(len(rows))] if np.ndim(self.value) else [self.name]
        header = ["", "Estimate", "Standard error", f"95% interval ({self.methods[0]})"]
        return html_table(
            header, [(label, *row) for label, row in zip(labels, rows, strict=True)], self.notes
        )


def _span(lower: float, upper: float, whole: bool) -> str:
    return "none" if np.isnan(lower) else f"{number(lower, whole=whole)} to {number(upper, whole=whole)}"
