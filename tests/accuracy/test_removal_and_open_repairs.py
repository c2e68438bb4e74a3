"""The intervals and notes that were added where measured coverage fell short."""

import numpy as np
import pytest
from scipy import stats

from capteach import open_population, removal, simulate


def test_at_delurys_limits_the_best_line_is_just_rejected():
    catches = np.array([131, 69, 99, 78, 56, 76, 49, 42, 63, 47])
    spent, height, g = np.arange(10) + 0.5, np.log(catches), np.linspace(0.01, 0.3, 20_000)[:, None]
    least = np.polyfit(spent, height, 1, full=True)[1][0]
    for size in removal.delury(catches, effort=1).interval():
        squares = ((height - np.log(g * size) + g * spent) ** 2).sum(axis=1).min()
        assert (squares - least) / (least / 8) == pytest.approx(stats.t.ppf(0.975, 8) ** 2, rel=1e-3)


def test_births_are_covered_when_nearly_every_animal_is_caught():
    census = simulate.open_census(100, 6, 0.99, seed=1)
    births = open_population.jolly_seber(**census).births
    wald, default = (births.interval(method=m).covers(census.births)[:, 2].mean() for m in ("wald", None))
    assert wald < 0.8 < 0.93 < default


def test_births_keep_walds_interval_when_many_animals_are_missed():
    births = open_population.jolly_seber(**simulate.open_census(1000, 6, 0.4, studies=5, seed=1)).births
    np.testing.assert_allclose(births.interval(), births.interval(method="wald"))


def _weighted(catch, size):
    sites = [removal.known_size_multiplier([catch], size), removal.known_size_multiplier([50], 100)]
    return removal.weighted_multiplier(sites)


def _dilution(marked, recaptured):
    return open_population.parker_regression(marked, [100] * 3, recaptured).dilution


@pytest.mark.parametrize(
    ("estimate", "thin", "ample", "note"),
    [
        (removal.two_catch, ([25, 4],), ([26, 4],), "fewer than 30 caught"),
        (removal.mean_multiplier, ([[9], [50]], [20, 100]), ([[10], [50]], [20, 100]), "fewer than 10"),
        (_weighted, (4, 8), (20, 40), "very few animals"),
        (removal.survival_returned_common_p, ([80, 14, 50, 10],), ([80, 15, 50, 10],), "rough guides"),
        (_dilution, (100, [10, 7, 4]), (100, [10, 7, 5]), "fewer than 5 marks"),
        (_dilution, (100, [50, 41, 32]), (1000, [50, 41, 32]), "much of the population"),
    ],
)
def test_a_note_marks_where_the_interval_is_too_short(estimate, thin, ample, note):
    assert note in " ".join(estimate(*thin).notes)
    assert not estimate(*ample).notes
