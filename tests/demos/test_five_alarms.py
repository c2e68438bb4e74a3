import pytest

from capteach import demos, multiple, simulate
from capteach.exercises.sheets.s4_4_testing_assumptions import DESIGNS


@pytest.mark.parametrize(
    ("fault", "percentages", "estimate"),
    [
        ("bold and shy", [60, 3, 0, 96, 4], 326),
        ("deaths", [66, 3, 2, 84, 10], 338),
        ("trap-happy", [81, 80, 28, 4, 8], 341),
        ("newcomers", [41, 44, 23, 4, 5], 635),
        ("sexes differ", [12, 2, 0, 49, 100], 362),
        ("trap-shy", [12, 13, 0, 4, 6], 555),
    ],
)
def test_the_table_in_the_lesson(fault, percentages, estimate):
    alarms = demos.five_alarms(fault=fault, severity=1).numbers
    assert [round(100 * share) for share in alarms.rejected.values()] == percentages
    assert round(alarms.quartiles[1]) == estimate


@pytest.mark.parametrize(("nights", "capture", "heterogeneity"), DESIGNS)
def test_no_seed_changes_the_answer_to_the_design_question(nights, capture, heterogeneity):
    def power(population, occasions):
        wood = simulate.histories(population, capture, occasions, heterogeneity=heterogeneity, seed=2)
        return multiple.leslie_catchability_test(wood.histories).rejects().mean()

    # The power of 1,000 studies has a standard error of 0.015.
    assert power(205, nights - 2) < 0.64
    assert power(195, nights) > 0.76
