import pytest

from capteach import simulate, single


@pytest.mark.parametrize(
    "plan", [(1000, 40, 25), (1000, 50, 80), (1000, 100, 100), (12, 5, 6), (12, 6, 6), (5, 5, 5)]
)
def test_chapmans_bias_is_exact(plan):
    measured = simulate.score(single.chapman, simulate.every_outcome(*plan)).bias
    assert single.chapman_bias(*plan) == pytest.approx(measured, abs=1e-8)


def test_robson_and_regiers_approximation_is_close():
    plan = 1000, [40, 40, 50], [25, 50, 80]
    assert single.chapman_bias(*plan, exact=False) == pytest.approx(single.chapman_bias(*plan), abs=12)


def test_baileys_bias_is_exact():
    measured = simulate.score(single.bailey, simulate.every_outcome(500, 30, 40, replacement=True)).bias
    assert single.bailey_bias(500, 30, 40) == pytest.approx(measured)


def test_petersens_bias_is_close_when_recaptures_are_many():
    measured = simulate.score(single.petersen, simulate.every_outcome(1000, 300, 300)).bias
    assert (round(measured, 1), round(single.petersen_bias(1000, 300, 300), 1)) == (5.5, 5.4)


@pytest.mark.parametrize(
    ("plan", "large_samples", "ratio"),
    [((10_000, 316, 316), False, 1.05), ((1000, 300, 300), False, 2.07), ((1000, 300, 300), True, 1.0)],
)
def test_the_forecast_variance_against_the_true_one(plan, large_samples, ratio):
    true = simulate.score(single.chapman, simulate.every_outcome(*plan)).sd ** 2
    assert single.chapman_variance(*plan, large_samples=large_samples) / true == pytest.approx(
        ratio, abs=0.015
    )


def test_expected_recaptures_is_the_mean():
    outcomes = simulate.every_outcome(700, 90, 55)
    assert single.expected_recaptures(700, 90, 55) == pytest.approx(outcomes.chances @ outcomes.recaptured)


def test_a_plan_must_fit_the_population():
    with pytest.raises(ValueError, match="cannot mark 200 animals in a population of 100"):
        single.chapman_bias(100, 200, 10)
