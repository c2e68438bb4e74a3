"""The settings that lesson 5.5 quotes."""

import numpy as np

from capteach import demos


def medians(**settings):
    return [np.median(result.value) for result in demos.drifting_catchability(**settings).numbers.every]


def test_falling_catchability_gives_low_estimates_and_more_days_do_not_help():
    demo = demos.drifting_catchability(drift=-0.05)
    assert "Leslie 784 (coverage 13%), DeLury 798 (coverage 13%)" in demo.caption
    leslie = demo.numbers.first[0]
    catches = demo.numbers.catches
    assert np.corrcoef(np.cumsum(catches) - catches, catches / demo.numbers.effort)[0, 1] < -0.95
    assert not leslie.notes
    assert "Leslie 810 (coverage 1%), DeLury 819 (coverage 2%)" in demo.set(days=14).caption


def test_rising_catchability_and_heterogeneity_push_opposite_ways():
    assert min(medians(drift=0.05)) > 1200
    assert max(medians(heterogeneity=0.7)) < 750
