"""The settings that lessons 1.6 and 3.8 quote."""

import pytest

from capteach import demos


@pytest.mark.parametrize(("quadrats", "percentages"), [(100, [34, 75]), (30, [9, 38])])
def test_the_dispersion_test_finds_clumping_more_often(quadrats, percentages):
    surveys = demos.clumped_nests(clumping=1.4, quadrats=quadrats).numbers
    assert [round(100 * share) for share in surveys.rejected] == percentages


def test_most_small_surveys_of_a_clumped_wood_pass_both_tests():
    frequency, dispersion = demos.clumped_nests(clumping=1.4, quadrats=30).numbers.tests.values()
    assert (frequency.rejects() | dispersion.rejects()).mean() < 0.5


@pytest.mark.parametrize(
    ("south", "sample", "percentages"),
    [
        (4000, 150, {"Z test": 0, "Chapman's test": 31, "Conditional test": 20}),
        (4000, 250, {"Chapman's test": 73}),
        (2400, 600, {"Chapman's test": 62}),
    ],
)
def test_the_power_to_tell_two_lakes_apart(south, sample, percentages):
    rejected = demos.two_lakes(south=south, north_sample=sample, south_sample=sample).numbers.rejected
    assert {name: round(100 * rejected[name]) for name in percentages} == percentages
