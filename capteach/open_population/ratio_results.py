"""Results and notes for the methods that multiply and divide counts of recaptured marks."""

from typing import Any

import numpy as np

from capteach.core.arrays import Flags, Floats, Value
from capteach.core.results import Estimate, log_limits, notes_where

NO_MARKS_SEEN = (
    "No mark was seen again. The population may be large, or the marked animals may be dead, "
    "so there is no estimate."
)


def ratio_estimate(
    name: str,
    value: Value,
    log_variance: Value,
    notes: tuple[str, ...],
    *,
    seen: Value = None,
    **details: Any,
) -> Estimate:
    """Return an estimate whose errors are proportional, from the variance of its logarithm.

    Where an empty count leaves that variance unusable, the default interval rules nothing out.
    """
    regular = (value > 0) & np.isfinite(value) & (log_variance > 0) & np.isfinite(log_variance)
    variance = np.where(regular, value**2 * log_variance, np.where(np.isnan(value), np.nan, np.inf))

    def limits(level: float) -> tuple[Value, Value]:
        lower, upper = log_limits(value, variance, level)
        vague = np.isinf(variance)
        return np.where(vague, 0, lower), np.where(vague, np.inf, upper)

    return Estimate(name, value, variance, seen, notes, (("log", limits),), details)


def count_note(holds: Flags, message: str, **counts: Floats) -> tuple[str, ...]:
    """Return a note that quotes the counts of one study. For many studies it says "the" in their place.

    Examples
    --------
    >>> count_note(np.array(True), "None of {n} marks came back.", n=np.array(40.0))
    ('None of the 40 marks came back.',)
    """
    quoted = {name: "the" if np.ndim(holds) else f"the {count:,.0f}" for name, count in counts.items()}
    return notes_where((holds, message.format(**quoted)))


def occasion_note(holds: Flags, counts: Floats, message: str) -> tuple[str, ...]:
    """Return a note whose ``{where}`` names the first few occasions at fault, with their counts.

    Examples
    --------
    >>> occasion_note(np.array([False, True]), np.array([50.0, 40.0]), "Nothing from {where}.")
    ('Nothing from occasion 2 (40 animals).',)
    """
    where = "at least one occasion"
    if holds.ndim == 1:
        places = np.flatnonzero(holds)
        where = ", ".join(
            f"occasion {i + 1} ({counts[i]:,.0f} animal{'s' * int(counts[i] != 1)})" for i in places[:4]
        )
        where += f" and {places.size - 4} more" if places.size > 4 else ""
    return notes_where((holds.any(axis=-1), message.format(where=where)))


def survival_notes(survival: Floats, released: Floats, seen_again: Floats) -> tuple[str, ...]:
    """Return the notes on a constant survival, given each release and the recaptures of its marks."""
    above_one = (
        "Survival is above 1 over the study as a whole, because older marks came back too often beside newer "
        "ones. Chance can do that, and so can animals that avoid capture just after marking."
    )
    return notes_where((survival > 1 + 1e-9, above_one)) + occasion_note(
        (released > 0) & (seen_again == 0), released, "No mark was seen again from the release on {where}."
    )
