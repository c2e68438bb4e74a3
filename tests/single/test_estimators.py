from fractions import Fraction
from itertools import product
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from capteach import datasets, simulate, single

ESTIMATORS = [single.petersen, single.chapman, single.ricker, single.bailey, single.integer_mle]


@st.composite
def studies(draw, sizes=st.integers(0, 30) | st.integers(0, 10**5)):  # noqa: B008
    marked, caught = draw(sizes), draw(sizes)
    return marked, caught, draw(st.integers(0, min(marked, caught)))


@pytest.mark.parametrize(
    ("estimator", "value", "variance"),
    [
        (single.petersen, 9716.7, 3378041),
        (single.bailey, 9381.4, 2928115),
        (single.chapman, 9408.9, 2696689),
        (single.ricker, 9409.9, 2945888),
    ],
)
def test_demir_and_akar_table_2(estimator, value, variance):
    carp = estimator(**datasets.carp)
    assert (round(carp.value, 1), round(carp.variance)) == (value, variance)


@pytest.mark.parametrize(
    ("estimator", "counts", "value", "se"),
    [
        (single.petersen, (948, 421, 167), 2389.86826347305, 143.645338425571),
        (single.petersen, (109, 177, 57), 338.473684210526, 36.9140308331754),
        (single.petersen, (500, 149, 7), 10642.8571428571, 3926.99411749417),
        (single.petersen, (20, 15, 0), np.inf, np.inf),
        (single.chapman, (948, 421, 167), 2382.79761904762, 129.056259299102),
        (single.chapman, (1000, 243, 21), 11101, 2183.70106649836),
        (single.chapman, (124, 142, 104), 169.238095238095, 3.40947562294348),
        (single.chapman, (20, 15, 0), 335, 224.499443206436),
        (single.chapman, (20, 15, 15), 20, 0),
        (single.bailey, (948, 421, 167), 2381.28571428571, 142.111357201565),
        (single.bailey, (500, 149, 7), 9375, 3040.52489985967),
        (single.ricker, (109, 177, 57), 337.586206896552, 36.0860469603336),
    ],
)
def test_agrees_with_the_r_package_fsa(estimator, counts, value, se):
    result = estimator(*counts)
    assert (result.value, result.se) == pytest.approx((value, se), rel=1e-12)


def test_the_integer_mle_is_the_best_by_search():
    for n1, n2 in product(range(1, 10), repeat=2):
        for m in range(1, min(n1, n2) + 1):
            likelihood = {n: Fraction(comb(n - n1, n2 - m), comb(n, n2)) for n in range(n1 + n2 - m, 100)}
            assert likelihood[single.integer_mle(n1, n2, m).value] == max(likelihood.values())


def test_chapman_and_its_variance_are_unbiased_when_the_samples_must_overlap():
    for size, n1, n2 in [(3, 2, 1), (10, 5, 5), (15, 12, 6), (200, 150, 70)]:
        outcomes = simulate.every_outcome(size, n1, n2)
        result = single.chapman(**outcomes)
        assert outcomes.chances @ result.value == pytest.approx(size)
        assert outcomes.chances @ result.variance == pytest.approx(
            outcomes.chances @ (result.value - size) ** 2
        )


def test_baileys_variance_suits_sampling_with_replacement():
    outcomes = simulate.every_outcome(1000, 100, 100, replacement=True)
    claimed = outcomes.chances @ single.bailey(**outcomes).variance
    assert claimed / simulate.score(single.bailey, outcomes).sd ** 2 == pytest.approx(1.002, abs=0.001)


@pytest.mark.parametrize(
    ("estimator", "truth"), [(single.exploitation_rate, 0.08), (single.reciprocal_size, 0.001)]
)
def test_the_estimates_that_are_linear_in_recaptures_are_unbiased(estimator, truth):
    outcomes = simulate.every_outcome(1000, 100, 80, replacement=True)
    result = estimator(**outcomes)
    assert outcomes.chances @ result.value == pytest.approx(truth)
    true_variance = outcomes.chances @ (result.value - truth) ** 2
    assert outcomes.chances @ result.variance == pytest.approx(true_variance * 79 / 80)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_no_recaptures_give_a_lower_limit_and_the_reason(estimator):
    result = estimator(100, 50, 0)
    assert 1400 < result.lower < 1450
    assert result.upper == np.inf
    assert "No marked animal was recaptured" in repr(result)


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("counts", [(0, 0, 0), (0, 9, 0), (9, 0, 0)])
def test_an_empty_sample_says_nothing(estimator, counts):
    result = estimator(*counts)
    assert np.isnan(result.value)
    assert result.interval() == (result.seen, np.inf)
    assert len(result.notes) == 1


def test_a_zero_standard_error_is_not_presented_as_certainty():
    result = single.chapman(100, 50, 50)
    assert (result.se, result.interval()) == (0, (100, 105))
    assert "not certainty" in result.notes[0]


def test_notes_count_the_studies_they_apply_to():
    assert single.chapman(50, 50, [0, 0, 20]).notes[0].startswith("In 2 of 3 studies: No marked animal")


@pytest.mark.parametrize("estimator", [single.petersen, single.chapman, single.ricker])
def test_more_recaptures_than_marks_is_impossible(estimator):
    with pytest.raises(ValueError, match="more recaptures than marks: 30 recaptured, but only 20 marked"):
        estimator(marked=20, caught=40, recaptured=30)


def test_bailey_takes_repeated_sightings_and_says_so():
    raccoons = single.bailey(marked=48, caught=230, recaptured=105)
    assert [round(x, 1) for x in (raccoons.value, *raccoons.interval())] == [104.6, 91.7, 122.8]
    assert "more than once" in raccoons.notes[0]
    with pytest.raises(ValueError, match="no animal was marked"):
        single.bailey(0, 10, 1)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_more_recaptures_than_catch_is_impossible(estimator):
    with pytest.raises(ValueError, match="30 recaptured, but only 20 caught"):
        estimator(marked=40, caught=20, recaptured=30)


@pytest.mark.parametrize("estimator", ESTIMATORS)
@given(batch=st.lists(studies(), min_size=1, max_size=3))
def test_arrays_agree_with_single_calls_and_respect_the_number_seen(estimator, batch):
    together = estimator(*np.array(batch, dtype=np.int32).T)
    alone = [estimator(*counts) for counts in batch]
    np.testing.assert_array_equal(together.value, [result.value for result in alone])
    np.testing.assert_array_equal(np.transpose(together.interval()), [result.interval() for result in alone])
    assert np.all(together.lower >= together.seen)
    assert not np.any(together.value < together.seen)


def test_counts_broadcast_and_may_be_empty():
    assert single.chapman([[100], [200]], 50, [1, 2, 3]).interval().upper.shape == (2, 3)
    assert single.chapman(100, 50, []).interval().lower.size == 0
