import itertools
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from capteach import multiple, simulate
from capteach.core.histories import as_histories

fit, dilution = multiple.history_fit_test, multiple.leslie_dilution_test
sign, leslie = multiple.chapman_sign_test, multiple.leslie_catchability_test
TESTS = [fit, dilution, sign, partial(sign, method="joined"), leslie, partial(leslie, survivors=True)]
pytestmark = pytest.mark.filterwarnings("error")


def sound(population, capture, occasions, studies=2000, **faults):
    return simulate.histories(population, capture, occasions, studies=studies, seed=7, **faults).histories


def assert_size(test, size):
    assert test.rejects().mean() == pytest.approx(
        size, abs=3 * np.sqrt(size * (1 - size) / test.p_value.size)
    )


@pytest.mark.parametrize(("occasions", "size"), [(3, 0.05), (4, 0.051)])
def test_the_fit_of_histories_has_the_right_size(occasions, size):
    test = fit(sound(500, 0.3, occasions), least_expected=0)
    assert_size(test, size)
    assert np.all(test.df == 2**occasions - occasions - 2)


def test_pooled_histories_need_the_calibration():
    mice = sound(100, 0.2, 6)
    assert fit(mice, method="textbook").rejects().mean() > 0.15
    assert_size(fit(mice), 0.05)


def test_histories_in_exact_proportion_fit_exactly():
    test = fit({"100": 16, "010": 16, "001": 16, "110": 8, "101": 8, "011": 8, "111": 4}, least_expected=0)
    assert (test.population, test.statistic) == pytest.approx((108, 0), abs=1e-6)
    assert test.labels == ("100", "010", "001", "110", "101", "011", "111")


def test_the_sign_tests_have_their_moments():
    table = multiple.cohort_table(sound(2000, 0.1, 8, studies=1000))
    rows, joined = sign(table=table), sign(table=table, method="joined")
    assert (rows.expected[0], rows.variance[0], joined.expected[0], joined.variance[0]) == pytest.approx(
        (10.5, 2.75, 13.5, 29 / 12)
    )
    assert (rows.rises.mean(), joined.rises.mean()) == pytest.approx((10.49, 13.49), abs=0.15)
    assert (rows.rises.var(), joined.rises.var()) == pytest.approx((2.56, 2.40), abs=0.35)
    assert_size(rows, 0.029)
    assert_size(joined, 0.048)


def test_the_sign_moments_are_exact_over_every_ordering():
    tables = np.zeros((120, 6, 6))
    tables[:, 0, 0], tables[:, 0, 1:] = 50, list(itertools.permutations(range(1, 6)))
    tables[:, range(1, 6), range(1, 6)] = 10 - tables[:, 0, 1:]
    test = sign(table=tables)
    # The other rows are all ties: they add half a rise a step, and no spread.
    assert (test.rises.mean(), test.rises.var()) == pytest.approx((test.expected[0], 6 / 12))


def test_an_empty_cohort_is_left_out_of_the_sign_test():
    test = sign(table=[[20, 9, 5, 2], [0, 0, 0, 0], [0, 0, 5, 1], [0, 0, 0, 7]])
    assert (test.rises, test.expected, test.variance) == pytest.approx((0, 1, 1 / 3))


@pytest.mark.parametrize(
    ("population", "share", "textbook", "calibrated"),
    [(5000, 0.03, 0.039, 0.046), (1000, 0.1, 0.021, 0.05), (400, 0.3, 0.007, 0.05)],
)
def test_the_dilution_test_is_too_quiet_until_calibrated(population, share, textbook, calibrated):
    table = multiple.cohort_table(sound(population, share, 5, studies=1000))
    assert_size(dilution(table=table, method="textbook"), textbook)
    assert_size(dilution(table=table), calibrated)


def test_the_dilution_test_keeps_its_size_with_unequal_catches_and_with_deaths():
    assert_size(dilution(sound(400, [0.1, 0.5, 0.1, 0.4, 0.05, 0.3], None)), 0.05)
    assert_size(dilution(sound(400, 0.25, 6, survival=0.9)), 0.05)


def test_the_shares_maximise_the_likelihood():
    table = np.array([[60, 20, 14, 9], [0, 40, 12, 15], [0, 0, 30, 6], [0, 0, 0, 33]])

    def misfit(shares):
        return -(
            np.triu(table, 1).sum(axis=1)[:3] @ np.log(shares)
            + np.diag(table)[1:] @ np.log(1 - np.cumsum(shares))
        )

    best = optimize.minimize(misfit, [0.2] * 3, bounds=[(0.01, 0.33)] * 3).x
    test = dilution(table=table)
    assert test.shares == pytest.approx(best, abs=1e-4)
    assert test.expected.sum(axis=0) == pytest.approx(table.sum(axis=0))
    assert test.df == 3


def test_a_cohort_never_recaptured_takes_its_freedom_with_it():
    assert dilution(table=[[60, 20, 14, 9], [0, 40, 0, 0], [0, 0, 30, 6], [0, 0, 0, 33]]).df == 2


def test_the_subcategory_test_has_the_right_size():
    mice = sound(900, 0.2, 5, studies=1500)
    test = multiple.subcategory_test({name: mice[:, i::3] for i, name in enumerate("abc")})
    assert_size(test, 0.05)
    assert np.all(test.df == 8)


def test_the_subcategory_test_is_scipys_and_omits_what_is_empty():
    test = multiple.subcategory_test(
        caught=[[30, 20, 5], [40, 25, 5], [0, 9, 5]], recaptured=[[0, 12, 0], [0, 7, 0], [0, 0, 0]]
    )
    peer = stats.chi2_contingency([[12, 18], [7, 33]], correction=False)
    assert (test.statistic, test.df, test.p_value) == pytest.approx((peer.statistic, 1, peer.pvalue))


@pytest.mark.parametrize(
    ("group", "occasions", "textbook", "normal"),
    [(30, 3, 0.031, 0.034), (30, 5, 0.046, 0.05), (100, 10, 0.051, 0.052)],
)
def test_the_sizes_of_leslies_test(group, occasions, textbook, normal):
    test = partial(leslie, sound(group, 0.3, occasions, studies=3000), group_size=group)
    assert_size(test(method="textbook"), textbook)
    assert_size(test(method="normal"), normal)
    assert_size(test(), 0.05)
    poisson, binomial, full = (test(method=name) for name in ("poisson", "binomial", "textbook"))
    assert np.all(poisson.statistic <= binomial.statistic)
    assert np.all(binomial.statistic <= full.statistic + 1e-9)
    assert poisson.rejects().mean() < 0.005


def test_the_calibration_and_expected_counts_are_exact_over_every_arrangement():
    nights = [[np.isin(range(5), who) for who in itertools.combinations(range(5), n)] for n in (1, 2, 3)]
    test = leslie(np.array(list(itertools.product(*nights))).swapaxes(1, 2), group_size=5)
    assert (test.statistic.mean(), test.statistic.var()) == pytest.approx((test.df[0], 2 * test.df[0]))
    assert test.observed.mean(axis=0) == pytest.approx(test.expected[0])


def test_cohorts_add_up():
    mice = sound(200, 0.3, 6, studies=1)[0]
    cohorts = [mice[mice[:, i] & ~mice[:, :i].any(axis=1), i + 1 :] for i in range(3)]
    parts = [leslie(each, group_size=len(each), method="textbook") for each in cohorts]
    whole = leslie(mice, method="textbook")
    assert (whole.statistic, whole.df) == pytest.approx(
        (sum(t.statistic for t in parts), sum(t.df for t in parts))
    )


def test_known_survivors_are_not_fooled_by_deaths():
    mice = sound(400, 0.3, 6, survival=0.8)
    assert leslie(mice).rejects().mean() > 0.8
    assert_size(leslie(mice, survivors=True), 0.05)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("population", [25, 200])
def test_every_form_of_histories_gives_one_answer(test, population):
    mice = sound(population, 0.4, 6, studies=3)
    for one, p_value in zip(mice, test(mice.astype(int)).p_value, strict=True):
        for form in (one, as_histories(one).to_dict(), pd.DataFrame(one)):
            assert test(form).p_value == pytest.approx(p_value, nan_ok=True)


@pytest.mark.parametrize("test", [*TESTS, lambda mice: multiple.subcategory_test({"a": mice, "b": mice})])
@pytest.mark.parametrize(
    "mice", [{"00000": 4}, {"10000": 9, "01000": 8, "00100": 7}, {"11": 9, "10": 20, "01": 20}]
)
def test_uninformative_histories_give_no_test_and_say_why(test, mice):
    result = test(mice)
    if result.name == "Subcategory test" and "11" in mice:  # two occasions are enough for this one
        assert result.p_value == 1
    else:
        assert np.isnan(result.p_value)
        assert result.notes


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("capture", [0.05, 0.5, 1, [0.5, 0, 0.5, 1, 0.5]])
def test_tiny_studies_give_a_p_value_or_a_note(test, capture):
    result = test(sound(12, capture, 5, studies=100))
    missing = np.isnan(result.p_value)
    assert np.all(missing | ((result.p_value >= 0) & (result.p_value <= 1)))
    assert not np.isinf(result.statistic).any()
    assert result.notes or not missing.any()


def test_an_empty_occasion_changes_nothing():
    mice = sound(300, 0.3, 4, studies=1)[0]
    for test in (partial(fit, least_expected=0), dilution, sign):
        assert test(np.insert(mice, 2, False, axis=1)).p_value == pytest.approx(test(mice).p_value)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit(np.full((2, 3, 4), 2)), "must be 0 or 1"),
        (lambda: fit(np.full((2, 3, 4), np.nan)), "missing"),
        (lambda: fit(["1"]), "at least 2 occasions"),
        (lambda: fit(["1" * 16]), "at most 15"),
        (lambda: fit(np.ones((2000, 1, 15), dtype=bool)), "fewer studies"),
        (lambda: dilution(), "either histories or table"),
        (lambda: dilution(["110"], method="best"), "Choose from"),
        (lambda: dilution(table=[[5, 2, 1]]), "a row and a column"),
        (lambda: sign(table=[[5, 2], [1, 4]]), "before their first capture"),
        (lambda: sign(table=[[5, 6], [0, 4]]), "Cohort 1 has 5"),
        (lambda: multiple.subcategory_test({"110": 3, "011": 2}), "by name"),
        (lambda: multiple.subcategory_test({"a": ["110"], "b": ["11"]}), "same number of occasions"),
        (lambda: multiple.subcategory_test(caught=[5, 5], recaptured=[0, 2]), "a row for each"),
        (lambda: leslie(caught=[1, 1, 1]), "all of group_size"),
        (lambda: leslie(["110", "011"], group_size=1), "group_size is 1"),
        (lambda: leslie(["110"], group_size=5, survivors=True), "cannot be used"),
        (lambda: leslie(group_size=9, caught=[2, 2, 2], frequencies=[5]), "5 captures"),
        (lambda: leslie(group_size=9, caught=[3, 0, 0], frequencies=[0, 0, 1]), "allow only 1"),
    ],
)
def test_impossible_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
