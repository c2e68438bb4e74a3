"""What every estimate from a multiple census says about thin data."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from capteach.core.arrays import Value
from capteach.core.results import NO_RECAPTURES, Estimate, Limits, notes_where


def census_estimate(
    name: str,
    value: Value,
    variance: Value,
    *,
    seen: Value,
    recaptures: Value,
    pairs: Value,
    limits: Mapping[str, Limits],
    cases: tuple[tuple[Value, str], ...] = (),
    **details: Any,
) -> Estimate:
    """Build the result, with the notes and limits that no recaptures, or no chance of any, call for.

    ``pairs`` is ``sum(n_i M_i)``. ``cases`` are further notes, which apply where there were recaptures.
    """
    blind, none = pairs == 0, (pairs > 0) & (recaptures == 0)
    notes = notes_where(
        (blind, "Nothing was caught while marks were at large, so the data give no estimate."),
        (
            none,
            NO_RECAPTURES,
        ),
        *(((recaptures > 0) & holds, note) for holds, note in cases),
    )
    rules = tuple(
        (method, partial(_or_one_sided, rule, recaptures, pairs)) for method, rule in limits.items()
    )
    return Estimate(
        name, np.where(blind, np.nan, value), np.where(blind, np.nan, variance), seen, notes, rules, details
    )


def _or_one_sided(rule: Limits, recaptures: Value, pairs: Value, level: float) -> tuple[Value, Value]:
    # No recaptures has chance about exp(-pairs / N), which rules out only the small populations.
    lower, upper = rule(level)
    return np.where(recaptures > 0, lower, pairs / -np.log1p(-level)), np.where(recaptures > 0, upper, np.inf)
