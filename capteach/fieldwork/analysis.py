"""Running the methods and checks that suit one study."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from capteach import open_population
from capteach.core.results import Estimate
from capteach.core.significance import Significance
from capteach.fieldwork import sentences
from capteach.fieldwork.methods import ASSUMES, call, plan_for
from capteach.fieldwork.studies import Study


class Finding(NamedTuple):
    """One estimate with its 95% interval. An open study has one for each ``quantity`` and ``occasion``."""

    method: str
    name: str
    recommended: bool
    value: float
    se: float
    lower: float
    upper: float
    notes: tuple[str, ...]
    quantity: str = "size"
    occasion: str | None = None


@dataclass(frozen=True)
class Analysis:
    """All that was found for one study.

    Attributes
    ----------
    seen
        The different animals caught, or ``None`` if the catches may be weights.
    results
        Each method's own result, under the name of its call.
    reason, sentence
        Why one estimate is recommended, and how a report might put it.
    problem
        Why there are no findings, or ``None``.
    """

    study: Study
    seen: int | None = None
    findings: tuple[Finding, ...] = ()
    checks: Mapping[str, Significance] = field(default_factory=dict)
    results: Mapping[str, Any] = field(default_factory=dict)
    reason: str = ""
    sentence: str = ""
    notes: tuple[str, ...] = ()
    problem: str | None = None


def analyse(study: Study, *, open: bool = False) -> Analysis:
    """Analyse a study as closed, or by the Jolly-Seber model. Impossible counts become its ``problem``."""
    if study.problem:
        return Analysis(study, problem=study.problem)
    try:
        return _open(study) if open else _closed(study)
    except ValueError as error:
        return Analysis(study, problem=f"{study.place}: {error}" if study.place else str(error))


def _closed(study: Study) -> Analysis:
    plan, notes = plan_for(study), list(study.notes)
    results: dict[str, Any] = {}
    limits = {}
    for name, arguments in (plan.estimators | plan.checks).items():
        try:
            if name.endswith(".fit"):
                if (fitted := results.get(name.removesuffix(".fit"))) is not None:
                    results[name] = fitted.fit
            else:
                results[name] = result = call(name, arguments)
                if isinstance(result, Estimate):
                    limits[name] = result.interval()
        except ValueError as error:
            if not limits:
                raise
            results.pop(name, None)
            notes.append(f"{name} does not apply. {error}")
    best, reason = plan.recommend(results)
    findings = [
        Finding(
            name,
            results[name].name,
            name == best,
            results[name].value,
            results[name].se,
            *span,
            results[name].notes,
        )
        for name, span in sorted(limits.items(), key=lambda item: item[0] != best)
    ]
    checks = {name: results[name] for name in plan.checks if name in results}
    if "multiple.leslie_dilution_test" in checks and checks["multiple.leslie_dilution_test"].rejects(0.01):
        notes.append("The marks seem to be diluted, so the population may not be closed. If so, give --open.")
    seen = results[next(iter(limits))].seen
    sentence = sentences.closed(
        study, seen, results[best], limits[best], ASSUMES.get(best, plan.assumes), checks
    )
    return Analysis(study, seen, tuple(findings), checks, results, reason, sentence, tuple(notes))


def _open(study: Study) -> Analysis:
    if "seen_again" not in study.counts:
        raise ValueError(
            "The Jolly-Seber model needs to know which released animals were seen again. Give "
            "histories, a 0/1 "
            "matrix or a list of tags, or add a column seen_again to a Schnabel table."
        )
    counts = {name: study.counts[name] for name in ("caught", "recaptured", "released", "seen_again")}
    if len(counts["caught"]) < 3:
        raise ValueError("The Jolly-Seber model needs at least three occasions.")
    fit, method = open_population.jolly_seber(**counts), "open_population.jolly_seber"
    occasions = len(counts["caught"])
    names = study.occasions or [str(i + 1) for i in range(occasions)]
    findings = []
    estimable = {
        "size": range(1, occasions - 1),
        "survival": range(occasions - 2),
        "births": range(1, occasions - 2),
    }
    for quantity, places in estimable.items():
        result = getattr(fit, quantity)
        columns = (result.value, result.se, *result.interval())
        for i in places:
            value, se, lower, upper = (float(column[i]) for column in columns)
            findings.append(
                Finding(
                    method, result.name, quantity == "size", value, se, lower, upper, (), quantity, names[i]
                )
            )
    seen = sum(counts["caught"]) - sum(counts["recaptured"])
    reason = "It allows for births and deaths. Survival and births run from each occasion to the next."
    return Analysis(
        study,
        seen,
        tuple(findings),
        {},
        {method: fit},
        reason,
        sentences.open_study(seen, fit, names),
        (*study.notes, *fit.notes),
    )
