import math

import pytest

from benchmarks.accuracy.measuring import STUDIES, TARGET, every_method, measure


@pytest.mark.parametrize("method", every_method(), ids=lambda method: method.call)
def test_the_smallest_adequate_design_meets_the_target_or_says_so(method):
    studies = 1000 if method.studies >= STUDIES else 60
    outcome = measure(method, next(design for design in method.designs if design.adequate), studies)
    luck = 0 if outcome.exact else 2.5 * math.sqrt(TARGET * (1 - TARGET) / studies)
    assert outcome.coverage >= TARGET - luck or outcome.noted >= 0.5
