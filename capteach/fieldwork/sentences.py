"""The sentence that a report might use."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from capteach.core.results import Estimate, Interval
from capteach.core.significance import Significance
from capteach.fieldwork.studies import Study
from capteach.open_population import JollySeberFit


def about(value: float) -> str:
    """Round to three figures, and never to a fraction of an animal.

    Examples
    --------
    >>> about(9408.9), about(119.6), about(7.2)
    ('9,410', '120', '7')
    """
    return f"{float(f'{value:.3g}'):z,.0f}"


def _span(lower: float, upper: float, least: float = 0) -> str:
    # Rounding must not take a limit below the number that were handled.
    low = about(lower) if float(f"{lower:.3g}") >= least else f"{lower:,.0f}"
    if math.isinf(upper):
        return f"95% confidence interval {low} or more"
    return (
        f"95% confidence interval {low} to "
        f"{about(upper) if float(f'{upper:.3g}') >= lower else f'{upper:,.0f}'}"
    )


def _animals(count: int | None, kind: str = "different ") -> str:
    return "1 animal" if count == 1 else f"{count:,} {kind}animals"


def _fieldwork(study: Study, seen: int | None) -> str:
    counts = study.counts
    if study.design == "two-sample":
        return (
            f"Of {counts['caught']:,} animals caught, {counts['recaptured']:,} were among "
            f"{counts['marked']:,} marked earlier."
        )
    if study.design == "removal":
        return f"{len(counts['catches']):,} passes removed {_animals(seen, '')}."
    if study.design == "catch-effort":
        return (
            f"{len(counts['catches']):,} periods of fishing took a catch of "
            f"{sum(counts['catches']):,.6g} in all."
        )
    if study.design == "frequencies":
        captures = sum(times * animals for times, animals in enumerate(counts["frequencies"], start=1))
        return f"There were {captures:,} captures of {_animals(seen)}."
    return (
        f"{len(counts['caught']):,} occasions gave {sum(counts['caught']):,} captures of {seen:,} "
        f"different animals."
    )


def closed(
    study: Study,
    seen: int | None,
    best: Estimate,
    limits: Interval,
    assumes: str,
    checks: Mapping[str, Significance],
) -> str:
    """Say what was done and found, what that assumes, and which checks doubt it."""
    lower, upper = limits
    if math.isnan(best.value) or math.isnan(lower):
        return f"{_fieldwork(study, seen)} These counts give no estimate of the population."
    if math.isinf(best.value) or math.isinf(upper) or best.value < (seen or 0):
        found = (
            f"The counts set no upper limit on the population. Its 95% lower limit is {lower:,.0f} "
            f"(method: {best.name})."
            if math.isinf(upper)
            else f"The method fails on these counts (method: {best.name}), and all that is known is the "
            f"number seen."
        )
    elif study.design == "catch-effort":
        found = (
            f"The stock at the start is estimated at {float(f'{best.value:.3g}'):,g}, in the units of "
            f"the catch (method: {best.name}; 95% confidence interval {float(f'{lower:.3g}'):,g} to "
            f"{float(f'{upper:.3g}'):,g})."
        )
    else:
        value = about(best.value) if float(f"{best.value:.3g}") >= lower else f"{best.value:,.0f}"
        found = (
            f"The population is estimated at {value} (method: {best.name}; {_span(lower, upper, seen or 0)})."
        )
    doubts = [
        f"{check.finding} ({check.name}, p-value {_p(check.p_value)})"
        for check in checks.values()
        if check.rejects()
    ]
    warning = f" The checks gave evidence that {'; and that '.join(doubts)}." if doubts else ""
    return f"{_fieldwork(study, seen)} {found} This assumes {assumes}.{warning}"


def _p(p_value: float) -> str:
    return "below 0.001" if p_value < 0.001 else f"{p_value:.3f}"


def open_study(seen: int, fit: JollySeberFit, names: Sequence[str]) -> str:
    """Give the smallest and largest size of an open study."""
    sizes, (lower, upper) = fit.size.value, fit.size.interval()
    bounded = np.where(np.isfinite(upper), sizes, np.nan)
    if np.isnan(bounded).all():
        return (
            f"{len(names):,} occasions gave too few recaptures for the Jolly-Seber model to bound any size."
        )
    ends = dict.fromkeys((int(np.nanargmin(bounded)), int(np.nanargmax(bounded))))
    places = [f"{about(sizes[i])} on occasion {names[i]} ({_span(lower[i], upper[i])})" for i in ends]
    return (
        f"{len(names):,} occasions caught {_animals(seen)}. The bias-corrected Jolly-Seber "
        f"model puts the "
        f"population {'between' if len(places) > 1 else 'at'} {' and '.join(places)}. This assumes marks "
        f"that are kept "
        "and noticed, equal chances of capture and survival, and no animals that leave and return."
    )
