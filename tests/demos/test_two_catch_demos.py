import numpy as np
import pytest

from capteach import datasets, demos, removal, simulate


@pytest.mark.parametrize(
    ("capture", "catches", "quoted"),
    [(0.3, (37, 29), "Estimate: 171."), (0.2, (23, 22), "Estimate: 529."), (0.15, (13, 18), "no estimate")],
)
def test_the_streams_that_the_lesson_quotes(capture, catches, quoted):
    demo = demos.emptying_stream(capture=capture)
    assert demo.numbers.catches == catches
    assert quoted in demo.caption


def test_each_pass_takes_its_catch_from_the_trout_that_were_left():
    full, once, twice = (demos.emptying_stream(passes=passes).numbers for passes in (0, 1, 2))
    assert full.left.sum() == 120
    assert once.catches == twice.catches[:1]
    assert twice.catches == (120 - once.left.sum(), np.sum(once.left & ~twice.left))
    assert not np.any(twice.left & ~once.left)


def test_poor_gear_often_gives_a_low_estimate_or_none():
    demo = demos.emptying_stream(capture=0.2)
    values = np.array([demo.press("New sample").numbers.value for _ in range(400)])
    assert np.mean(values < 90) == pytest.approx(1 / 3, abs=0.05)
    assert np.mean(np.isinf(values)) == pytest.approx(1 / 4, abs=0.05)


@pytest.mark.parametrize(
    ("settings", "loss"),
    [({}, "+0%"), ({"open_water": 0.9}, "-8%"), ({"under_banks": 0.1}, "-31%"), ({"wariness": 0.2}, "-17%")],
)
def test_hidden_trout_lower_the_estimate_without_failing_the_rule(settings, loss):
    demo = demos.trout_that_hide(**settings)
    assert f"({loss})" in demo.caption
    assert demo.numbers.valid > 0.999


def test_the_trout_give_the_published_figures():
    result = removal.two_catch(**datasets.trout)
    assert (round(result.value), round(result.variance, 1), round(result.bias)) == (122, 77.4, 2)
    assert round(result.second_order_variance, 1) == 101.4


def test_the_rule_needs_a_chance_of_042_for_122_trout():
    errors = np.sqrt(removal.forecast_variance(122, [0.41, 0.42], passes=2))
    assert errors[0] > 122 / 4 > errors[1]


def test_subtracting_the_bias_lowers_the_coverage():
    result = removal.two_catch(**simulate.removal(122, 0.65, passes=2, studies=50_000, seed=1))
    for shift, coverage in ((0, 0.924), (result.bias, 0.913)):
        assert np.mean(abs(result.value - shift - 122) < 2 * result.se) == pytest.approx(coverage, abs=0.004)
