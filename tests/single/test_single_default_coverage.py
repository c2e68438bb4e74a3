import numpy as np
import pytest
from scipy import stats

from capteach import simulate, single


def share_noted(result, words):
    counts = [note.split()[1] for note in result.notes if words in note]
    return int(counts[0].replace(",", "")) / result.value.size if counts else 0


@pytest.mark.parametrize(
    ("estimator", "numerator"), [(single.exploitation_rate, 1000), (single.reciprocal_size, 1)]
)
def test_rates_cover_at_every_size_where_walds_interval_does_not(estimator, numerator):
    sizes, m = np.arange(70_000, 100_001, 1000)[:, None], np.arange(60)
    chances, result = np.exp(stats.hypergeom.logpmf(m, sizes, 1000, 1000)), estimator(1000, 1000, m)
    exact, wald = (
        np.sum(chances * result.interval(method=method).covers(numerator / sizes), axis=1)
        for method in (None, "wald")
    )
    assert exact.min() >= 0.95
    assert wald.min() < 0.92


def test_a_rate_has_an_upper_limit_with_no_recaptures_and_none_with_no_sample():
    assert single.exploitation_rate(50, 40, 0).interval() == (0, 40 / single.chapman(50, 40, 0).lower)
    assert np.isnan(single.exploitation_rate(0, 40, 0).interval()).all()


def test_the_mean_of_many_repeats_is_covered_despite_its_bias():
    weeks = simulate.repeated_sightings(1000, 100, [100] * 40, studies=2000, seed=1)
    assert simulate.score(single.mean_of_repeats, weeks).coverage > 0.95
    assert simulate.score(single.mean_of_repeats, weeks, method="t").coverage < 0.8


def test_the_sum_of_areas_covers_better_on_the_log_scale():
    meadow = simulate.patchy_areas(
        800, 140, areas=20, searched=5, fraction_caught=0.3, clumping=0.3, studies=2000, seed=1
    )
    result = single.sum_of_areas(meadow.marks[meadow.chosen], meadow.caught, meadow.recaptured, areas=20)
    assert result.interval().covers(800).mean() > result.interval(method="t").covers(800).mean() + 0.02


def test_very_patchy_marks_are_noted_unless_every_area_was_searched():
    def noted(recaptured, **options):
        return any(
            "very patchy" in note for note in single.pooled_areas(500, [40] * 4, recaptured, **options).notes
        )

    assert noted([2, 25, 4, 12])
    assert not noted([2, 25, 4, 12], areas=4)
    assert not noted([9, 12, 10, 12])


@pytest.mark.parametrize(("recaptured", "noted"), [(6, False), (7, True), (19, True), (20, False)])
def test_a_credible_interval_from_modest_counts_is_not_passed_off_as_confidence(recaptured, noted):
    assert any("credible" in note for note in single.gaskell_parr(100, 100, recaptured).notes) == noted


@pytest.mark.parametrize(("length", "least", "most"), [(150, 0.02, 0.09), (240, 0.65, 1)])
def test_recruits_left_beyond_the_cut_are_usually_noted(length, least, most):
    lake = simulate.measured_catch(1000, 300, 400, recruits=500, recruit_length=length, studies=500, seed=1)
    assert least < share_noted(single.robson_flick(**lake), "still shorter") <= most
