import hashlib
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from capteach.core import hypergeometric
from capteach.core.arrays import solve_distinct
from capteach.core.depletion import depletion_likelihood
from capteach.core.randomness import stream
from capteach.core.search import first_true

counts = st.integers(0, 5) | st.integers(0, 10**9)


@given(st.lists(st.tuples(counts, counts, counts), min_size=1, max_size=30))
def test_solve_distinct_solves_each_study_once_and_puts_it_back(studies):
    columns = np.array(studies * 2, dtype=float).T
    solved = []

    def echo(*rows):
        solved.append(len(rows[0]))
        return rows

    assert np.array_equal(solve_distinct(echo, *columns), columns)
    assert solved == [len(set(studies))]


@given(st.integers(0, 10**12), st.integers(0, 10**12), st.integers(0, 10**12))
def test_first_true_finds_the_threshold_from_any_guess(threshold, floor, guess):
    found = first_true(
        lambda n: n >= threshold, np.array([floor], float), np.array([guess], float), whole=True
    )
    assert found == max(threshold, floor)


@given(st.integers(0, 400), st.integers(0, 400), st.integers(0, 10**15) | st.integers(0, 900), st.data())
def test_tails_match_whole_number_arithmetic(n1, n2, spare, data):
    size = max(n1, n2) + spare
    m = data.draw(st.integers(0, min(n1, n2)))
    ways = [comb(n1, k) * comb(size - n1, n2 - k) for k in range(min(n1, n2) + 1)]
    expected = [float(Fraction(sum(part), comb(size, n2))) for part in (ways[:m], [ways[m]], ways[m + 1 :])]
    found = np.concatenate(hypergeometric.tails(*np.array([[m], [size], [n1], [n2]], dtype=float)))
    assert found == pytest.approx(expected, abs=1e-13)


def test_tails_match_scipy_for_many_large_studies_at_once():
    m = np.arange(249_000, 251_000, 2.0)
    fewer, same, _ = hypergeometric.tails(m, *(np.full(m.size, value) for value in (4e6, 1e6, 1e6)))
    assert (fewer + same)[::100] == pytest.approx(
        stats.hypergeom.cdf(m[::100], 4 * 10**6, 10**6, 10**6), abs=1e-7
    )


def test_seeded_streams_are_the_same_in_every_release():
    random = stream(2026)
    draws = [
        random.binomial(500, 0.3, 100_000),
        random.hypergeometric(330, 9670, 795, 100_000),
        random.multinomial(900, [0.2, 0.3, 0.5], 10_000),
        random.poisson(40, 100_000),
        stream("a student").randint(10**6, size=1000),
    ]
    digest = hashlib.sha256(b"".join(part.astype("<i8").tobytes() for part in draws)).hexdigest()
    assert digest[:16] == "3d1c932e79336767"


@pytest.mark.parametrize("seed", [-1, 1.5, [1]])
def test_a_bad_seed_is_named(seed):
    with pytest.raises(ValueError, match="seed is"):
        stream(seed)


def test_a_profile_interval_can_start_at_exactly_the_number_seen():
    lower, _ = depletion_likelihood(np.array([30.0, 12, 5, 3])).limits(0.95)
    assert lower == 50
