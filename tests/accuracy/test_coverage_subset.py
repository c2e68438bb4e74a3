import inspect
import math

import pytest

from benchmarks.accuracy.measuring import STUDIES, TARGET, every_method, measure, unmeasured
from capteach import basics, multiple, open_population, removal, single
from capteach.core.results import Estimate


@pytest.mark.parametrize("method", every_method(), ids=lambda method: method.call)
def test_the_smallest_adequate_design_meets_the_target_or_says_so(method):
    studies = 1000 if method.studies >= STUDIES else 60
    outcome = measure(method, next(design for design in method.designs if design.adequate), studies)
    luck = 0 if outcome.exact else 2.5 * math.sqrt(TARGET * (1 - TARGET) / studies)
    assert outcome.coverage >= TARGET - luck or outcome.noted >= 0.5


def test_every_estimator_is_measured_or_excused():
    covered = {method.call.split()[0] for method in every_method()} | set(unmeasured())
    estimators = {
        f"{package.__name__.partition('.')[2]}.{name}"
        for package in (basics, single, multiple, removal, open_population)
        for name in package.__all__
        if inspect.isfunction(function := getattr(package, name))
        and function.__annotations__.get("return") is Estimate
    }
    assert len(estimators) > 100
    assert estimators <= covered
