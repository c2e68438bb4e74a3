import pytest

from capteach import textbook

CORRECTIONS = [each for topic in textbook.formula_corrections().values() for each in topic]


@pytest.mark.parametrize("correction", CORRECTIONS, ids=lambda each: f"{each.where}: {each.what}")
def test_our_formula_passes_and_the_copys_fails(correction):
    trial = correction.trial()
    assert trial.within <= 0.15
    assert trial.passes(trial.ours)
    assert not trial.passes(trial.copy)
