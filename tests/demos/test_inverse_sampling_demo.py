"""The settings that lesson 3.7 quotes."""

import numpy as np
import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("population", "errors", "catches"),
    [(1000, [33, 29], [60, 150]), (3000, [57, 30], [170, 460]), (400, [16, 26], [25, 60])],
)
def test_one_plan_keeps_its_cost_and_the_other_its_precision(population, errors, catches):
    plans = demos.fixed_or_inverse(population=population).numbers
    assert [round(100 * plan.error) for plan in plans] == errors
    assert np.quantile(plans[1].caught, [0.05, 0.95]) == pytest.approx(catches, rel=0.04)
