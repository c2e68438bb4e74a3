"""The settings whose numbers lesson 7.1 quotes."""

import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("on_marking", "sizes", "percent"), [(20, (150, 2400), 31), (50, (375, 1500), 25), (80, (600, 600), 35)]
)
def test_half_of_the_money_on_marking_is_best(on_marking, sizes, percent):
    spending = demos.spend_the_budget(on_marking=on_marking).numbers
    assert (spending.chosen, round(100 * spending.accuracy)) == (sizes, percent)


def test_dearer_marking_still_gets_about_half():
    marked, _ = demos.spend_the_budget(cost_to_mark=12).numbers.best
    assert (marked, round(100 * 12 * marked / 3000)) == (115, 46)


def test_the_budget_line_reaches_the_goal_at_3600():
    short, enough = (demos.spend_the_budget(budget=budget, on_marking=46).numbers for budget in (3500, 3600))
    assert enough.best_accuracy <= 0.2 < short.best_accuracy
    assert enough.successes == pytest.approx(0.95, abs=0.015)
