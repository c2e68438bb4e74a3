import numpy as np
import pytest

from capteach import datasets, design, multiple


@pytest.mark.parametrize(
    ("study", "seen", "captures"), [(datasets.cottontails, 76, 142), (datasets.golf_tee_survey, 162, 546)]
)
def test_the_two_summaries_of_a_study_agree(study, seen, captures):
    f = np.array(study.frequencies)
    assert sum(study.caught) - sum(study.recaptured) == f.sum() == seen
    assert sum(study.caught) == f @ np.arange(1, f.size + 1) == captures
    assert len(study.caught) == study.occasions


def test_a_census_without_frequencies_gets_the_methods_that_need_none():
    groups = design.every_closed_estimate(**datasets.hares)
    assert {group: len(fits) for group, fits in groups.items()} == {"animals alike": 8, "animals change": 3}
    assert groups["animals change"][0].value == multiple.mb(**datasets.hares).value


@pytest.mark.parametrize("counts", [{}, {"frequencies": [5, 2]}, datasets.sunfish, datasets.bass])
def test_counts_of_another_design_are_refused_and_not_ignored(counts):
    with pytest.raises(ValueError, match="Give one of these sets"):
        design.every_closed_estimate(**counts)


def test_summaries_of_different_studies_are_refused():
    with pytest.raises(ValueError, match="The frequencies add up to"):
        design.every_closed_estimate(**datasets.hares, frequencies=[9, 3], occasions=6)
