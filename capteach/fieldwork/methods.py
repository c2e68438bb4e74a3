"""Which methods and checks suit a study, and which estimate to recommend."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from capteach import multiple, removal, single
from capteach.core.results import Estimate
from capteach.core.significance import Significance
from capteach.fieldwork.studies import Study

_PACKAGES = {"single": single, "multiple": multiple, "removal": removal}
#: A gap in AIC beyond which the losing model has little support.
_CLEAR_GAP = 6
_MOST_OCCASIONS_FOR_HISTORY_FIT = 10

Results = Mapping[str, Any]


class Plan(NamedTuple):
    """The calls to make, by name, with their arguments. If the first estimator refuses, so does the study."""

    estimators: dict[str, dict[str, Any]]
    checks: dict[str, dict[str, Any]]
    recommend: Callable[[Results], tuple[str, str]]
    assumes: str


def call(name: str, arguments: Mapping[str, Any]) -> Estimate | Significance:
    """Call a function of the package by its name, such as ``"removal.mle"``."""
    package, function = name.split(".")
    return getattr(_PACKAGES[package], function)(**arguments)


def _each(package: str, names: str, arguments: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    return {f"{package}.{name}": dict(arguments) for name in names.split()}


def _rejects(results: Results, *checks: str, alpha: float = 0.05) -> bool:
    return any(check in results and results[check].rejects(alpha) for check in checks)


def _bounded(results: Results, method: str) -> bool:
    return method in results and bool(np.isfinite([results[method].value, results[method].variance]).all())


_MARKING = "a closed population, marks that are kept and noticed"
_ALIKE = f"{_MARKING}, and animals that are equally easy to catch"


def _two_samples(counts: Mapping[str, Any]) -> Plan:
    reason = (
        "It has almost no bias, and its interval is exact. Two samples allow no check of the assumptions."
    )
    return Plan(
        _each("single", "chapman petersen ricker bailey", counts),
        {},
        lambda _: ("single.chapman", reason),
        _ALIKE,
    )


def _census_choice(results: Results) -> tuple[str, str]:
    differ = "The checks suggest that animals differ in catchability, which makes most estimates too low."
    if _rejects(results, "multiple.leslie_catchability_test") and _bounded(results, "multiple.chao"):
        return "multiple.chao", differ
    if (
        _bounded(results, "multiple.mb")
        and _bounded(results, "multiple.mt")
        and np.isfinite(results["multiple.mb"].upper)
    ):
        gap = min(results[f"multiple.{model}"].aic for model in ("m0", "mt")) - results["multiple.mb"].aic
        if gap > _CLEAR_GAP:
            return "multiple.mb", f"A lasting response to the first capture fits best, by {gap:.0f} in AIC."
    if _rejects(results, "multiple.truncated_binomial.fit") and _bounded(results, "multiple.chao"):
        return "multiple.chao", differ
    return (
        "multiple.darroch",
        "It is the likeliest size when catchability changes only between occasions, and it allows for "
        "animals not released.",
    )


def _census(study: Study) -> Plan:
    counts = {name: study.counts[name] for name in ("caught", "recaptured", "released")}
    caught, recaptured, released = counts.values()
    if len(caught) == 2 and not recaptured[0] and released[0] == caught[0]:
        return _two_samples({"marked": released[0], "caught": caught[1], "recaptured": recaptured[1]})
    estimators = _each(
        "multiple", "darroch schnabel schnabel_chapman schumacher_eschmeyer mean_petersen", counts
    )
    checks: dict[str, dict[str, Any]] = {}
    if len(caught) > 3:
        estimators |= _each("multiple", "tanaka marten", counts)
        checks |= _each("multiple", "tanaka_test marten_test", {**counts, "simulations": 499})
    if released[:-1] != caught[:-1]:
        estimators |= _each("multiple", "overton", counts)
        return Plan(estimators, checks, _census_choice, _ALIKE)
    estimators |= _each("multiple", "m0 mt mb", {"caught": caught, "recaptured": recaptured})
    if "frequencies" in study.counts:
        by_frequency = _frequencies({"frequencies": study.counts["frequencies"], "occasions": len(caught)})
        estimators = estimators | by_frequency.estimators | estimators
        checks |= _each("multiple", "truncated_binomial.fit", {})
    if study.histories is not None:
        tests = "leslie_catchability_test leslie_dilution_test" + " history_fit_test" * (
            len(caught) <= _MOST_OCCASIONS_FOR_HISTORY_FIT
        )
        checks |= _each("multiple", tests, {"histories": study.histories})
    return Plan(estimators, checks, _census_choice, _ALIKE)


def _frequency_choice(results: Results) -> tuple[str, str]:
    alike = "multiple.m0" if "multiple.m0" in results else "multiple.truncated_poisson"
    if _rejects(results, "multiple.truncated_binomial.fit", "multiple.truncated_poisson_dispersion_test"):
        return (
            "multiple.chao",
            "The frequencies suggest that animals differ in catchability, which makes most "
            "estimates too low.",
        )
    return alike, "The frequencies give no clear sign that animals differ in catchability."


def _frequencies(counts: Mapping[str, Any]) -> Plan:
    checks = _each("multiple", "truncated_poisson_dispersion_test", counts)
    if "occasions" in counts:
        names = "chao jackknife m0 truncated_binomial truncated_poisson truncated_geometric"
        return Plan(
            _each("multiple", names, counts),
            checks | _each("multiple", "truncated_binomial.fit", {}),
            _frequency_choice,
            _ALIKE,
        )
    # These three do not depend on the number of occasions. The zero lets a lone count of singletons be read.
    padded = {"frequencies": [*counts["frequencies"], 0]}
    estimators = _each("multiple", "chao truncated_poisson unlimited_geometric", padded)
    return Plan(estimators, dict.fromkeys(checks, padded), _frequency_choice, _ALIKE)


def _removal_choice(results: Results) -> tuple[str, str]:
    # With three passes Schnute's model fits perfectly, and nothing is left to check it by.
    if (
        _rejects(results, "removal.first_pass_test", alpha=0.01)
        and _bounded(results, "removal.schnute")
        and results["removal.depletion_fit_test"].df > 1
        and np.isfinite(results["removal.schnute"].upper)
    ):
        return (
            "removal.schnute",
            "There is strong evidence that the first pass had a capture probability of its own.",
        )
    return (
        "removal.mle",
        "It is the likeliest size, and its interval allows for the uncertain capture probability.",
    )


def _removal(counts: Mapping[str, Any]) -> Plan:
    assumes = "a closed site, equal effort, and animals that are equally easy to catch on every pass"
    if len(counts["catches"]) == 2:
        reason = "It is the likeliest size. Two passes allow no check of the assumptions."
        return Plan(
            _each("removal", "mle two_catch carle_strub", counts),
            {},
            lambda _: ("removal.mle", reason),
            assumes,
        )
    checks = _each("removal", "depletion_fit_test first_pass_test", counts)
    return Plan(_each("removal", "mle zippin carle_strub schnute", counts), checks, _removal_choice, assumes)


def _catch_effort(counts: Mapping[str, Any]) -> Plan:
    reason = (
        "Its line uses the catches as they are, and a catch of 0 does it no harm. Check by eye that "
        "the points are straight."
    )
    assumes = "a closed stock, and a catchability that stays the same"
    return Plan(_each("removal", "leslie delury", counts), {}, lambda _: ("removal.leslie", reason), assumes)


def plan_for(study: Study) -> Plan:
    """Return what to run on a study of a closed population."""
    by_counts = {
        "two-sample": _two_samples,
        "frequencies": _frequencies,
        "removal": _removal,
        "catch-effort": _catch_effort,
    }
    return by_counts[study.design](study.counts) if study.design in by_counts else _census(study)


#: What a recommended method assumes, where that differs from its design's usual method.
ASSUMES = {
    "multiple.chao": f"{_MARKING}, and no response to capture; it is a lower bound, since very shy "
    f"animals may be missed altogether",
    "multiple.mb": f"{_MARKING}, steady effort, and animals that are equally easy to catch for "
    f"the first time",
    "removal.schnute": "a closed site, and one capture probability on every pass after the first",
}
