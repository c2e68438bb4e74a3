"""How often the tests of tags and of marked shares reject when nothing is wrong."""

import pytest

from capteach import simulate, single


def test_the_exact_test_of_equal_tag_loss_is_cautious_but_not_blind():
    same = simulate.two_distinct_tags(20_000, 1000, 1000, loss_a=0.25, loss_b=0.25, studies=40_000, seed=1)
    assert single.equal_tag_loss_test(same.only_a, same.only_b).rejects().mean() == pytest.approx(
        0.029, abs=0.005
    )


def test_the_two_by_two_test_of_reporting_has_the_right_size():
    honest = simulate.tag_returns(100_000, 20_000, inspected=500, uninspected=1500, studies=40_000, seed=1)
    assert single.reporting_test(**honest, method="two-by-two").rejects().mean() == pytest.approx(
        0.052, abs=0.006
    )


def test_equal_marked_shares_has_the_right_size_under_binomial_sampling():
    weeks = simulate.repeated_sightings(105, 48, [71, 22, 74, 28, 35], studies=40_000, seed=1)
    assert single.equal_mark_ratios_test(weeks.caught, weeks.recaptured).rejects().mean() == pytest.approx(
        0.05, abs=0.004
    )


def test_the_double_tag_variance_allows_for_a_quarter_of_the_population_being_sampled():
    result = single.two_distinct_tags(
        **simulate.two_distinct_tags(1600, 400, 400, loss_a=0.2, loss_b=0.3, studies=40_000, seed=1)
    )
    assert result.variance.mean() == pytest.approx(result.value.var(), rel=0.06)
