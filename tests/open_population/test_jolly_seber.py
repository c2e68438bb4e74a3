import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from capteach import datasets, simulate
from capteach.open_population import cormack_survival, jolly_seber, open_table


def numbers(text):
    return [float(word) for word in text.split()]


# From mrOpen in the R package FSA 0.10.0, for Jolly's capsids.
FSA = {
    "marks": numbers(
        "0 34.8889 169.465 256.181 226.955 323.745 358.239 318.32 399.718 314.322 313.622 273.667 nan"
    ),
    "size": numbers(
        "nan 466.242 758.132 943.823 928.832 871.621 795.733 647.617 622.984 473.332 498.579 453.612 nan"
    ),
    "size_se": numbers(
        "nan 133.306 125.582 137.725 120.221 93.9086 71.9892 59.3318 60.1133 48.834 62.9846 66.5852 nan"
    ),
    "survival": numbers(
        "0.646091 1.00939 0.864118 0.56431 0.834492 0.789515 0.650644 0.981337 0.685218 0.880165 "
        "0.767385 nan nan"
    ),
    "survival_se": numbers(
        "0.110117 0.110379 0.107213 0.0627472 0.0743845 0.0713776 0.0574016 0.0956972 0.0811229 0.120507 "
        "0.128247 nan nan"
    ),
    "births": numbers(
        "nan 290.541 293.028 400.174 101.525 109.154 134.432 -11.5645 48.5076 82.8488 73.3119 nan nan"
    ),
    "births_se": numbers(
        "nan 164.271 134.191 118.056 109.996 73.9708 54.6699 52.3573 34.2461 39.1152 39.0125 nan nan"
    ),
}
ESTIMATES = ("size", "survival", "births", "marks", "capture_probability")


@pytest.mark.parametrize("name", FSA)
def test_the_capsids_agree_with_fsa(name):
    result = getattr(jolly_seber(**datasets.capsids), name.removesuffix("_se"))
    found = result.se if name.endswith("_se") else result.value
    np.testing.assert_allclose(found, FSA[name], rtol=1e-5)


def test_the_plain_estimate_is_jollys_own():
    assert jolly_seber(**datasets.capsids, corrected=False).size.value[1] == pytest.approx(511.2, abs=0.5)


def test_histories_give_the_table_that_counting_by_hand_gives():
    grid = simulate.lives(200, 6, 0.4, survival=0.8, births=40, seed=1).histories
    table = open_table(grid)
    for i in range(6):
        now, earlier, later = grid[:, i] == 1, grid[:, :i].any(axis=1), grid[:, i + 1 :].any(axis=1)
        assert table.caught[i] == table.released[i] == now.sum()
        assert table.recaptured[i] == (now & earlier).sum()
        assert table.seen_again[i] == (now & later).sum()
        assert table.missed[i] == (~now & earlier & later).sum()
    np.testing.assert_array_equal(jolly_seber(grid).size.value, jolly_seber(**table).size.value)


def test_losses_on_capture_can_be_given_three_ways():
    frame = pd.DataFrame({"ch": ["110", "110", "101", "011"], "Freq": [3, -2, 4, 5]})
    apart = open_table({"110": 3, "101": 4, "011": 5}, lost=["110", "110"])
    assert apart.caught.tolist() == [9, 10, 9]
    assert apart.released.tolist() == [9, 8, 9]
    assert repr(open_table(frame)) == repr(apart)
    assert open_table({"110": -2, "101": 4}).released.tolist() == [6, 0, 4]


def test_an_m_array_gives_the_same_fit_as_its_margins():
    studies = simulate.open_census(300, 5, 0.4, losses=0.1, studies=3, seed=1)
    fit = jolly_seber(caught=studies.caught, released=studies.released, m_array=studies.m_array)
    np.testing.assert_array_equal(fit.births.value, jolly_seber(**studies).births.value)


@pytest.fixture(scope="module")
def large():
    studies = simulate.open_census(2000, 7, 0.3, losses=0.05, births=420, studies=20_000, seed=2)
    return studies, jolly_seber(**studies)


@pytest.mark.parametrize("name", ESTIMATES)
def test_means_variances_and_coverage_match_simulation(large, name):
    studies, fit = large
    truths = (studies.sizes, 0.8, studies.births, studies.marks, 0.3)
    truth, result = dict(zip(ESTIMATES, truths, strict=True))[name], getattr(fit, name)
    error = (result.value - truth)[:, 3]
    assert abs(error.mean()) < 0.05 * error.std()
    assert result.variance[:, 3].mean() == pytest.approx(error.var(), rel=0.04)
    assert result.interval().covers(truth)[:, 3].mean() == pytest.approx(0.95, abs=0.012)


def test_the_other_variances_match_simulation(large):
    studies, fit = large
    phi = fit.survival
    covariance = np.cov(phi.value[:, 2], phi.value[:, 3])[0, 1]
    assert phi.covariance_with_next[:, 2].mean() == pytest.approx(covariance, rel=0.06)
    happened = studies.marks[:, 3] / (studies.marks - studies.recaptured + studies.released)[:, 2]
    assert phi.estimation_variance[:, 2].mean() == pytest.approx(np.var(phi.value[:, 2] - happened), rel=0.04)
    luck = (fit.expected_size_variance(founders=2000) - fit.size.variance)[:, 3]
    assert luck.mean() == pytest.approx(studies.sizes[:, 3].var(), rel=0.05)
    rate = fit.mortality([0, 1, 2, 4, 5, 6, 7])
    assert rate.value[:, 2].mean() == pytest.approx(-np.log(0.8) / 2, rel=0.02)
    assert rate.variance[:, 2].mean() == pytest.approx(rate.value[:, 2].var(), rel=0.04)
    assert rate.interval().covers(-np.log(0.8) / 2)[:, 2].mean() == pytest.approx(0.95, abs=0.012)
    grown = studies.sizes[:, 1:] / studies.survivors[:, :-1]
    assert fit.dilution[:, [2, 5]].mean(axis=0) == pytest.approx(grown[:, [2, 5]].mean(axis=0), rel=0.01)


def test_the_correction_and_the_default_interval_rescue_a_small_study():
    studies = simulate.open_census(100, 7, 0.2, studies=10_000, seed=3)
    plain, size = jolly_seber(**studies, corrected=False).size.value[:, 3], jolly_seber(**studies).size
    assert plain[np.isfinite(plain)].mean() > 125
    assert size.value[:, 3].mean() == pytest.approx(98, abs=3)
    assert size.interval().covers(studies.sizes)[:, 3].mean() > 0.93
    assert size.interval(method="wald").covers(studies.sizes)[:, 3].mean() < 0.9


def test_cormacks_estimates_maximise_the_likelihood():
    study = simulate.open_census(400, 5, 0.4, losses=0.1, studies=1, seed=4)
    cells, released = study.m_array[0], study.released[0]

    def surprise(guess):
        phi, p = guess[:4], np.array([np.nan, *guess[4:], 1])  # the last phi stands for phi times p
        total = 0
        for i in range(4):
            chances = [phi[i:j].prod() * (1 - p[i + 1 : j]).prod() * p[j] for j in range(i + 1, 5)]
            never = released[i] - cells[i].sum()
            total -= cells[i, i + 1 :] @ np.log(chances) + never * np.log(max(1 - sum(chances), 1e-9))
        return total

    best = optimize.minimize(surprise, np.full(7, 0.5), bounds=[(0.05, 0.99)] * 7, tol=1e-12).x
    fit = cormack_survival(released=released, m_array=cells, corrected=False)
    found = [*fit.survival.value[:3], fit.last_return, *fit.capture_probability.value[1:4]]
    np.testing.assert_allclose(found, best, atol=1e-4)
    assert not hasattr(fit, "size")


def test_impossible_values_are_kept_and_named():
    fit = jolly_seber(**datasets.capsids)
    above, negative = fit.notes
    assert fit.survival.value[1] > 1
    assert fit.births.value[7] < 0
    assert "occasion 2 to 3 is 1.01" in above
    assert "70 seen again of the 164 released on occasion 3" in above
    assert "occasions 8 and 9 are -11.6" in negative
    assert "110 of its 172" in negative
    assert above in fit._repr_html_()


def test_a_release_never_seen_again_is_named():
    histories = {"1100": 5, "1010": 4, "0100": 7, "0011": 3, "1001": 2}
    fit, plain = jolly_seber(histories), jolly_seber(histories, corrected=False)
    assert any("None of the 12 animals released on occasion 2 was seen again" in note for note in fit.notes)
    assert np.isfinite(fit.size.value[1])
    assert plain.size.value[1] == fit.size.upper[1] == fit.survival.upper[0] == np.inf


def test_no_recaptures_and_no_misses_are_named():
    assert any("Occasion 2 has 0 recaptures" in note for note in jolly_seber({"101": 4, "011": 3}).notes)
    fit = jolly_seber({"111": 10, "110": 5, "010": 5}, corrected=False)
    assert (fit.size.value[1], fit.size.se[1]) == (20, 0)
    assert fit.size.upper[1] > 21
    assert "not certainty" in fit.notes[0]


def test_many_studies_get_one_note_for_each_trouble():
    fit = jolly_seber(**simulate.open_census(100, 6, 0.2, studies=200, seed=1))
    above = (fit.survival.value > 1).any(axis=1).sum()
    assert f"In {above} of 200 studies: Survival is above 1 (occasions 1, 2, 3, 4)." in fit.notes
    assert fit.to_frame().shape == (1200, 12)


TABLE = {"caught": [10, 10, 10], "recaptured": [0, 4, 5], "seen_again": [6, 3, 0]}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"recaptured": [0, 11, 5]}, "Occasion 2 has 11 recaptured, but only 10 caught"),
        ({"released": [10, 12, 10]}, "Occasion 2 has 12 released"),
        ({"released": [5, 10, 10]}, "Occasion 1 has 6 seen again, but only 5 released"),
        ({"recaptured": [0, 7, 2]}, "Occasion 2 has 7 recaptured.*room for only 6"),
        ({"seen_again": [6, 4, 0]}, "adds up to 10 and recaptured to 9"),
        ({"seen_again": None}, "lack seen_again"),
        ({"caught": [10, 10]}, "from 3 to"),
        ({"caught": [10, None, 10]}, "blank is not a zero"),
        ({"histories": ["110"]}, "not both"),
        ({"lost": ["110"]}, "lost goes with histories"),
        ({"m_array": [[0, 0, 0], [4, 0, 0], [2, 3, 0]]}, "above the diagonal"),
        ({"m_array": [[0, 4, 2], [0, 0, 2], [0, 0, 0]]}, "but m_array adds up to"),
    ],
)
def test_a_bad_table_is_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        jolly_seber(**{**TABLE, **change})


def test_bad_times_are_refused():
    with pytest.raises(ValueError, match="must increase"):
        jolly_seber(**TABLE).mortality([1, 3, 3])


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(1, 60), st.integers(3, 6), st.floats(0, 1), st.floats(0, 1), st.booleans())
def test_any_study_gives_ordered_limits_and_arrays_agree(population, occasions, p, phi, corrected):
    studies = simulate.open_census(population, occasions, p, survival=phi, losses=0.1, studies=4, seed=1)
    fit = jolly_seber(**studies, corrected=corrected)
    first = jolly_seber(**{name: counts[0] for name, counts in studies.items()}, corrected=corrected)
    assert first._repr_html_()
    for name in ESTIMATES:
        result = getattr(fit, name)
        wide, narrow = result.interval(0.99), result.interval(0.8)
        assert not np.any(
            (wide.lower > narrow.lower) | (narrow.lower > narrow.upper) | (narrow.upper > wide.upper)
        )
        np.testing.assert_array_equal(result.value[0], getattr(first, name).value)
        np.testing.assert_array_equal(result.upper[0], getattr(first, name).upper)
