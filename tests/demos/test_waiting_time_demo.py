import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("settings", "mean", "rejected"),
    [
        ({"survival": 0.9}, "0.28", "5%"),
        ({"survival": 0.7}, "0.45", "5%"),
        ({"heterogeneity": 0.8}, "0.28", "8%"),
    ],
)
def test_the_numbers_that_the_lesson_quotes(settings, mean, rejected):
    caption = demos.vanishing_mice(**settings).caption
    assert f"average {mean}." in caption
    assert f"rejects in {rejected} " in caption


def test_the_fitted_line_follows_the_bars_and_the_true_one_does_so_only_without_deaths():
    closed, owl = (demos.vanishing_mice(survival=survival).numbers for survival in (1, 0.9))
    assert closed.at_true_chance == pytest.approx(closed.observed, abs=0.01)
    assert owl.fitted == pytest.approx(owl.observed, abs=0.01)
    assert owl.observed[0] > owl.at_true_chance[0] + 0.04
