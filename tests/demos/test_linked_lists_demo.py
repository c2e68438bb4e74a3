import pytest

from capteach import demos

ON_TARGET = pytest.approx(2000, abs=25)


def means(**settings):
    return [fit.value.mean() for fit in demos.linked_lists(**settings).numbers.fits.values()]


def test_every_model_starts_on_the_truth():
    assert means() == [ON_TARGET] * 3


def test_a_link_moves_only_the_independence_estimate():
    low, *others = means(link=4)
    high, *more = means(link=0.25)
    assert low < 1800 < 2200 < high
    assert others + more == [ON_TARGET] * 4


def test_naming_the_wrong_pair_is_worse_than_naming_none():
    independent, wrong_pair, all_pairs = means(link=4, pair="2 and 3")
    assert wrong_pair < independent < 1850
    assert all_pairs == ON_TARGET


def test_all_pairs_only_partly_allows_for_the_hard_to_reach():
    independent, _, all_pairs = means(hard_to_reach=0.3)
    assert independent + 50 < all_pairs < 1850
