"""Posteriors for a two-sample study: Gaskell and Parr's in closed form, and any prior on a grid."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy import integrate, stats

from capteach import simulate, single

SIZES = np.arange(20, 40_001, 20)
WARDEN = stats.lognorm.pdf(SIZES, np.log(1.5) / 1.96, scale=8000)


def test_gaskell_and_parrs_three_means():
    assert single.gaskell_parr(100, 50, 10, power=[0, 1, 2]).value == pytest.approx(
        [612.5, 555.6, 510.0], abs=0.05
    )


@pytest.mark.parametrize("power", [0, 0.5, 1, 2])
@pytest.mark.parametrize("counts", [(100, 50, 10), (30, 12, 5), (8, 6, 6)])
def test_every_summary_agrees_with_integration(counts, power):
    n1, n2, m = counts
    result = single.gaskell_parr(*counts, power=power)

    def height(size):
        return (n1 / size) ** (m + power) * (1 - n1 / size) ** (n2 - m)

    def area(moment=0, top=np.inf):
        return integrate.quad(lambda size: size**moment * height(size), n1, top, epsabs=0)[0]

    assert result.value == pytest.approx(area(1) / area())
    assert result.variance == pytest.approx(area(2) / area() - result.value**2)
    lower, upper = result.interval(0.8, "credible")
    assert [area(top=top) / area() for top in (lower, result.median, upper)] == pytest.approx([0.1, 0.5, 0.9])
    trials = np.linspace(n1, 10 * n1, 90_001)
    assert result.mode == pytest.approx(trials[height(trials).argmax()], rel=1e-4)


def test_the_posterior_mean_runs_higher_than_petersens_estimate():
    pond = simulate.every_outcome(500, 100, 50, replacement=True)
    scores = simulate.compare([single.gaskell_parr, single.petersen, single.bailey], pond)
    assert [round(score.mean) for score in scores] == [631, 550, 500]
    assert scores[0].coverage > 0.93


def test_the_variance_is_that_of_simulated_lakes_with_the_same_catch():
    random = simulate.stream(1)
    truths = 100 / random.uniform(size=1_000_000)  # a flat marked share is the power 2
    kept = truths[random.binomial(50, 100 / truths) == 10]
    result = single.gaskell_parr(100, 50, 10, power=2)
    assert kept.mean() == pytest.approx(result.value, rel=0.01)
    assert kept.var() == pytest.approx(result.variance, rel=0.07)


@pytest.mark.parametrize("power", [0, 1, 2])
@pytest.mark.parametrize("recaptured", range(5))
def test_each_degenerate_posterior_says_what_it_lacks(recaptured, power):
    result, total = single.gaskell_parr(100, 50, recaptured, power=power), recaptured + power
    notes = " ".join(result.notes)
    assert ("no posterior" in notes) == (total <= 1)
    assert np.isnan([result.median, result.mode, *result.interval()]).tolist() == [total <= 1] * 4
    assert (np.isinf(result.value), "mean is infinite" in notes) == (total <= 2, total == 2)
    assert (np.isinf(result.variance), "variance is infinite" in notes) == (total <= 3, total == 3)
    assert ("comes from the prior" in notes) == (recaptured == 0 and total > 1)
    assert ("leans on the prior" in notes) == (recaptured > 0 and total > 1)


@pytest.mark.parametrize("counts", [(0, 50, 0), (100, 0, 0)])
def test_an_empty_sample_gives_no_estimate(counts):
    result = single.gaskell_parr(*counts, power=5)
    assert np.isnan([result.value, result.variance, result.median, result.mode, *result.interval()]).all()
    assert "add nothing" in result.notes[0]


def test_sightings_and_huge_counts():
    assert "more than once" in single.gaskell_parr(20, 90, 30).notes[0]
    huge = single.gaskell_parr(10**9, 10**9, 10**8)
    assert huge.interval().width == pytest.approx(2 * 1.96 * huge.se, rel=1e-3)


def test_many_studies_give_what_each_gives_alone():
    random = simulate.stream(2)
    marked, recaptured = random.randint(100, 400, 12), random.randint(0, 30, 12)
    powers = np.array([[0.5], [2]])
    closed = single.gaskell_parr(marked, 300, recaptured, power=powers)
    grid = single.grid_posterior(SIZES, WARDEN, marked, [[300], [500]], recaptured)
    assert closed.methods[0] == grid.methods[0] == "credible"
    for i, j in np.ndindex(2, 12):
        for many, one in (
            (closed, single.gaskell_parr(marked[j], 300, recaptured[j], power=powers[i, 0])),
            (grid, single.grid_posterior(SIZES, WARDEN, marked[j], (300, 500)[i], recaptured[j])),
        ):
            for name in ("value", "variance", "median", "mode", "lower", "upper"):
                assert getattr(many, name)[i, j] == pytest.approx(getattr(one, name), nan_ok=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"power": -1}, "write power=1"),
        ({"power": 101}, "from 0 to 100"),
        ({"power": "flat"}, "must be a number"),
        ({"power": [0, 1], "recaptured": [3, 4, 5]}, "lengths differ"),
        ({"recaptured": 51}, "more recaptures than animals"),
    ],
)
def test_gaskell_parr_refuses_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        single.gaskell_parr(**{"marked": 100, "caught": 50, "recaptured": 10, **arguments})


def test_the_grid_agrees_with_exact_fractions():
    sizes, prior = [8, 10, 15, 30], [5, 1, 3, 2]
    products = [
        w * Fraction(comb(6, 2) * comb(n - 6, 3), comb(n, 5)) for n, w in zip(sizes, prior, strict=True)
    ]
    result = single.grid_posterior(sizes, prior, 6, 5, 2)
    assert result.chances == pytest.approx([float(p / sum(products)) for p in products])
    assert (result.seen, result.mode, result.median, *result.interval()) == (9, 15, 15, 10, 30)


def test_the_grid_describes_simulated_lakes_with_the_same_catch():
    random = simulate.stream(3)
    truths = random.choice(SIZES, 500_000, p=WARDEN / WARDEN.sum())
    kept = truths[random.hypergeometric(330, truths - 330, 795) == 27]
    result = single.grid_posterior(SIZES, WARDEN, 330, 795, 27)
    assert kept.mean() == pytest.approx(result.value, rel=0.004)
    assert kept.var() == pytest.approx(result.variance, rel=0.04)
    assert result.interval().covers(kept).mean() == pytest.approx(0.95, abs=0.007)
    assert not result.notes


def test_the_two_functions_agree_when_the_catch_is_a_small_share():
    sizes = np.arange(10_000, 1_000_000, 100)
    grid, closed = (
        single.grid_posterior(sizes, 1 / sizes, 10_000, 200, 20),
        single.gaskell_parr(10_000, 200, 20),
    )
    assert [grid.value, *grid.interval()] == pytest.approx([closed.value, *closed.interval()], rel=0.002)


@pytest.mark.parametrize(
    ("sizes", "prior", "counts", "note"),
    [
        ([100, 200], [1, 1], (330, 795, 27), "no posterior"),
        (SIZES, WARDEN, (330, 0, 0), "only how many were seen"),
        (SIZES, WARDEN, (330, 30, 0), "comes from the prior"),
        (SIZES, 1.0 * (SIZES < 9000), (330, 795, 27), "cut off"),
        (SIZES, 1.0 * (SIZES > 9000), (330, 795, 27), "cut off"),
        ([2000, 10_000, 50_000], [1, 1, 1], (330, 795, 27), "finer grid"),
    ],
)
def test_a_grid_that_may_mislead_says_so(sizes, prior, counts, note):
    result = single.grid_posterior(sizes, prior, *counts)
    [said] = result.notes
    assert note in said
    assert (
        np.isnan([result.value, result.median, result.mode, *result.interval()]).tolist()
        == [note == "no posterior"] * 5
    )


def test_a_likelihood_too_small_for_a_float_still_gives_a_posterior():
    assert single.grid_posterior([200_000, 210_000], [1, 1], 100_000, 100_000, 100).mode == 210_000


@pytest.mark.parametrize(
    ("sizes", "prior", "recaptured", "message"),
    [
        (100, 1, 2, "at least two"),
        ([100, 200], [1, 1, 1], 2, "each of the 2 sizes"),
        ([100, 200], 1, 2, "each of the 2 sizes"),
        ([200, 100], [1, 1], 2, "100 comes after 200"),
        ([100, 200.5], [1, 1], 2, "whole number"),
        ([100, 200], [1, -1], 2, "cannot be negative"),
        ([100, 200], [0, 0], 2, "0 for every size"),
        ([100, 200], [1, 1], 21, "more recaptures than marks"),
        (SIZES, WARDEN, np.ones(10_001), "too many"),
    ],
)
def test_the_grid_refuses_bad_input(sizes, prior, recaptured, message):
    with pytest.raises(ValueError, match=message):
        single.grid_posterior(sizes, prior, 20, 30, recaptured)
