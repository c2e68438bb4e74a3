import itertools
import time
from functools import partial

import numpy as np
import pytest
from scipy import optimize, special, stats

from capteach import datasets, multiple, simulate, single
from capteach.multiple import log_linear

ROME = datasets.rome_hiv.histories
SMALL = {"001": 35, "010": 31, "011": 4, "100": 40, "101": 6, "110": 5, "111": 2}


def design(fit):
    """The model's design matrix, with the missing cell first, built the slow and plain way."""
    lists = len(fit.patterns[0])
    on = np.array(list(itertools.product([0, 1], repeat=lists)))
    groups = [(), *((i,) for i in range(1, lists + 1)), *fit.interactions]
    return np.array([on[:, [i - 1 for i in group]].prod(axis=1) for group in groups], dtype=float).T


@pytest.mark.parametrize(
    ("model", "value", "se", "lower", "upper", "peak", "deviance", "df"),
    [
        ([], 11124.578469, 904.751978, 9531.735518, 13114.122642, 11117.018924, 13.026136948, 10),
        ([(1, 2)], 12318.467677, 1188.721520, 10265.993511, 14992.332940, 12308.033608, 7.613759263, 9),
        ("all pairs", 23443.535750, 9594.879373, 10027.553945, 50046.262916, 23269.770007, 3.036803849, 4),
    ],
)
def test_rome_agrees_with_rcapture(model, value, se, lower, upper, peak, deviance, df):
    """Rcapture 1.4-4, closedpCI.t. Its profile uses Stirling's approximation, and its fit stops sooner."""
    fit = log_linear(**datasets.rome_hiv, interactions=model)
    assert (fit.value, fit.deviance) == pytest.approx((value, deviance), rel=1e-8)
    assert fit.se == pytest.approx(se, rel=1e-4)
    assert tuple(fit.interval(method="profile")) == pytest.approx((lower, upper), abs=0.01)
    assert dict(fit.limits)["profile"].__self__.summit[0] == pytest.approx(peak, abs=0.1)
    assert (fit.df, fit.seen, fit.notes) == (df, 1896, ())
    assert fit.aic == pytest.approx(2 * (15 - df) - 2 * stats.poisson.logpmf(fit.observed, fit.fitted).sum())


def closed_forms(cells):
    n001, n010, n011, n100, n101, n110, n111 = cells.T.astype(float)
    with np.errstate(all="ignore"):
        yield [(1, 2)], n001 * (n100 + n010 + n110) / (n101 + n011 + n111)
        yield [(1, 2), (2, 3)], n001 * n100 / n101
        yield "all pairs", n111 * n100 * n010 * n001 / (n110 * n101 * n011)


@pytest.mark.parametrize("most", [6, 1000, 10**9])
def test_three_lists_give_the_closed_forms(most):
    cells = simulate.stream(most).randint(1, most, (200, 7))
    for model, unseen in closed_forms(cells):
        assert log_linear(cells=cells, interactions=model).unseen == pytest.approx(unseen, rel=1e-7)


def test_every_pattern_of_zeros_gives_the_closed_form_and_an_honest_interval():
    cells = np.array(list(itertools.product([0, 1], repeat=7))) * list(SMALL.values())
    for model, unseen in list(closed_forms(cells)):
        fit = log_linear(cells=cells, interactions=model)
        np.testing.assert_allclose(fit.unseen, unseen, rtol=1e-7)
        lower, upper = fit.interval()
        finite = np.isfinite(unseen)
        assert np.array_equal(np.isfinite(upper), finite)
        assert np.all((fit.seen <= lower) & (lower < upper))
        assert fit.interval().covers(fit.value)[finite].all()


def test_two_lists_give_petersen_and_sekar_and_demings_variance():
    fit = log_linear({"11": 27, "10": 303, "01": 768})
    assert fit.value == pytest.approx(single.petersen(**datasets.carp).value)
    assert fit.variance == pytest.approx(330 * 795 * 303 * 768 / 27**3)


@pytest.mark.parametrize(
    ("empty", "value", "words"),
    [
        (["110"], np.inf, "on lists 1 and 2 only. This model therefore puts no bound"),
        (["111"], 121, "on lists 1, 2 and 3 together. This model therefore puts nobody"),
        (["010"], 92, "on list 2 only. This model therefore puts nobody"),
        (["101", "111"], np.nan, "on lists 1 and 3 together. This model therefore fits equally well"),
        (list(SMALL), np.nan, "on any list."),
    ],
)
def test_empty_cells_are_named(empty, value, words):
    fit = log_linear(SMALL | dict.fromkeys(empty, 0), "all pairs")
    np.testing.assert_equal(fit.value, value)
    [note] = fit.notes
    assert words in note
    assert not np.isfinite(fit.se)
    assert fit.interval().width > 10


def test_an_unused_list_changes_nothing_but_is_named():
    fit, without = log_linear({history + "0": n for history, n in SMALL.items()}), log_linear(SMALL)
    assert (fit.value, fit.se, *fit.interval()) == pytest.approx(
        (without.value, without.se, *without.interval())
    )
    assert "Nobody is on list 4." in fit.notes[0]


def test_sparse_tables_agree_with_linear_programming():
    random, kinds = simulate.stream(3), set()
    for _ in range(60):
        lists = random.randint(4, 7)
        pairs = list(itertools.combinations(range(1, lists + 1), 2))
        model = [group for group in [*pairs, (1, 2, 3)] if random.rand() < 0.7]
        cells = random.randint(1, 30, 2**lists - 1) * (random.rand(2**lists - 1) < random.uniform(0.1, 0.6))
        fit = log_linear(cells=cells, interactions=model)
        x = design(fit)
        zero, full = x[1:][cells == 0], x[1:][cells > 0]
        rises, falls = (
            optimize.linprog(sign * x[0], zero, 0 * zero[:, 0], full, 0 * full[:, 0], (-1, 1)).fun < -1e-6
            for sign in (-1, 1)
        )
        kinds.add((rises, falls))
        assert (np.isnan(fit.value), np.isinf(fit.value), fit.unseen == 0) == (
            rises and falls,
            rises and not falls,
            falls and not rises,
        )
        assert fit.fitted @ x[1:] == pytest.approx(cells @ x[1:], abs=1e-6)
    assert len(kinds) == 4


@pytest.mark.parametrize(("empty", "model"), [(None, [(1, 2)]), ("110", "all pairs"), ("111", "all pairs")])
def test_the_limits_are_where_a_brute_force_profile_falls_by_1_92(empty, model):
    fit = log_linear({history: n for history, n in SMALL.items() if history != empty}, model)
    x = design(fit)

    def height(size):
        table = np.r_[size - fit.seen, fit.observed]
        fitted = np.ones(8)
        for _ in range(300):  # iterative proportional fitting
            for group in [(1,), (2,), (3,), *fit.interactions]:
                key = x[:, list(group)] @ 2 ** np.arange(len(group))
                key = key.astype(int)
                fitted *= (np.bincount(key, table) / np.bincount(key, fitted))[key]
        if empty == "111":  # an estimate pinned to the number seen takes its interval from the deviance
            return -special.kl_div(table, fitted).sum()
        return (
            special.gammaln(size + 1)
            - special.gammaln(table[0] + 1)
            + special.xlogy(table, fitted / size).sum()
        )

    if empty == "110":
        peak = special.xlogy(fit.observed, fit.observed).sum() - fit.seen
    elif empty == "111":
        peak = 0
    else:
        peak = -optimize.minimize_scalar(lambda size: -height(size), bounds=(fit.seen, 1000)).fun
    limits = [limit for limit in fit.interval(method="profile") if fit.seen < limit < np.inf]
    assert len(limits) == (1 if empty else 2)
    assert [peak - height(limit) for limit in limits] == pytest.approx([1.9207] * len(limits), abs=1e-3)


def test_a_wrong_model_is_the_most_precise_and_almost_never_covers():
    town = simulate.overlapping_lists(2000, [0.4, 0.3, 0.35], links={(1, 2): 2.5}, studies=2000, seed=7)
    estimators = [partial(log_linear, interactions=model) for model in ([], [(1, 2)], "all pairs")]
    wrong, right, cautious = simulate.compare(estimators, town)
    assert (wrong.mean, right.mean, cautious.mean) == pytest.approx((1804, 2002, 2012), abs=8)
    assert (wrong.sd, right.sd, cautious.sd) == pytest.approx((34, 51.5, 113), rel=0.06)
    assert wrong.coverage < 0.005
    for estimator, score in zip(estimators[1:], (right, cautious), strict=True):
        assert score.coverage == pytest.approx(0.95, abs=0.015)
        assert estimator(**town).variance.mean() ** 0.5 == pytest.approx(score.sd, rel=0.05)


def test_the_interval_still_covers_when_a_third_of_studies_have_nobody_on_all_three():
    town = simulate.overlapping_lists(500, [0.13] * 3, studies=500, seed=4)
    fit = log_linear(**town, interactions="all pairs")
    assert np.mean(fit.unseen == 0) > 0.3
    assert fit.interval().covers(500).mean() > 0.93


def test_many_studies_give_what_each_gives_alone():
    cells = simulate.overlapping_lists(60, [0.25] * 3, studies=12, seed=2).cells
    together = log_linear(cells=cells.reshape(3, 4, 7), interactions="all pairs")
    alone = [log_linear(cells=row, interactions="all pairs") for row in cells]
    assert together.fitted.shape == (3, 4, 7)
    assert together.notes[0].startswith("In ")
    for name in ("value", "se", "lower", "upper", "aic"):
        np.testing.assert_allclose(
            getattr(together, name).ravel(), [getattr(fit, name) for fit in alone], rtol=1e-5
        )


@pytest.mark.parametrize(("population", "capture"), [(5000, 0.1), (500, 0.05), (10**9, 0.2)])
def test_twelve_lists_with_all_pairs_are_quick(population, capture):
    cells = simulate.overlapping_lists(population, [capture] * 12, studies=1, seed=2).cells[0]
    start = time.process_time()
    fit = log_linear(cells=cells, interactions="all pairs")
    assert fit.interval(0.999).covers(population)
    assert time.process_time() - start < 3  # about 0.15 s, with room for a slow machine
    assert (fit.parameters, fit.df) == (79, 4016)


def test_a_group_brings_in_the_smaller_groups_inside_it():
    fit = log_linear(ROME, [(3, 1, 2), (1, 2)])
    assert (fit.name, fit.interactions) == ("Lists 1-2-3 linked", ((1, 2), (1, 3), (2, 3), (1, 2, 3)))
    assert fit.unseen == pytest.approx(205 * (1896 - 205 - 31) / 31)  # list 4 against the rest merged
    assert log_linear(ROME, (1, 2)).value == log_linear(ROME, np.array([[2, 1]])).value


def test_the_table_compares_models():
    table = multiple.log_linear_table(ROME)
    assert (len(table.fits), table.best) == (8, "Lists 1-2 linked")
    assert "deviance 7.6, df 9, AIC 86.6, gap 0.0, estimate 12,318" in repr(table)
    assert "<th>Deviance</th>" in table._repr_html_()
    town = simulate.overlapping_lists(2000, [0.3] * 3, links={(2, 3): 4}, studies=200, seed=1)
    assert np.mean(multiple.log_linear_table(**town).best == "Lists 2-3 linked") > 0.75


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: log_linear({"1" * 13: 2}), "13 lists, but capteach handles up to 12"),
        (lambda: log_linear({"1" * 1000: 2}), "1,000 lists"),
        (lambda: log_linear(cells=np.ones(2**13 - 1)), "13 lists"),
        (lambda: log_linear({"1": 2}), "at least 2 lists"),
        (lambda: log_linear(ROME, [(1, 2, 3, 4)]), "all 4 lists cannot be estimated: .* number on no list"),
        (lambda: log_linear({"11": 2}, "all pairs"), "all 2 lists cannot"),
        (lambda: log_linear(ROME, [(0, 1)]), "list 0, but the lists are numbered from 1 to 4"),
        (lambda: log_linear(ROME, [(1, 1)]), "all different"),
        (lambda: log_linear(ROME, [(1, 2.5)]), "whole number"),
        (lambda: log_linear(ROME, ["12"]), "group of lists"),
        (lambda: log_linear(ROME, 12), "group of lists"),
        (lambda: log_linear(ROME, "every"), "all pairs"),
        (lambda: log_linear({"1" * 12: 2}, [range(1, 12)]), "2,049 parameters"),
        (lambda: log_linear(), "either histories or cells"),
        (lambda: log_linear(cells=[1] * 8), "holds 8"),
        (lambda: log_linear(cells=[1, -1, 1]), "negative"),
        (lambda: multiple.log_linear_table(ROME, "all pairs"), "which models"),
        (lambda: multiple.log_linear_table({"1" * 7: 2}), "which models"),
        (lambda: simulate.overlapping_lists(10, 0.3), "each list"),
        (lambda: simulate.overlapping_lists(10, [0.3] * 3, links={(2, 1): 2}), "earlier first"),
        (lambda: simulate.overlapping_lists(10, [0.3] * 3, links={(1, 2): -1}), "from 0"),
        (lambda: simulate.overlapping_lists(10, [0.3] * 3, links=[(1, 2)]), "factor for each pair"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_simulator_follows_its_mechanism():
    town = simulate.overlapping_lists(10**8, [0.5, 0.2], links={(1, 2): 4}, studies=1, seed=1)
    assert town.cells[0] / 1e8 == pytest.approx([0.1, 0.25, 0.25], abs=3e-4)
    town = simulate.overlapping_lists(10**8, [1, 0.4], hard_to_reach=0.5, reach=0.5, studies=1, seed=1)
    assert town.cells[0] / 1e8 == pytest.approx([0.05, 0.5, 0.25], abs=3e-4)
    assert town.cells.sum() + town.unseen[0] == town.truth


def test_all_pairs_default_to_the_deviance_interval_which_holds_with_small_cells():
    town = simulate.overlapping_lists(100, [0.7, 0.6, 0.5], links={(1, 2): 2, (2, 3): 1.5}, seed=1)
    fit = log_linear(interactions="all pairs", **town)
    assert fit.interval(method="profile").covers(100).mean() < 0.93 < fit.interval().covers(100).mean()
    assert log_linear(SMALL, [(1, 2)]).methods[0] == "profile"


@pytest.mark.parametrize("counts", [SMALL, {**SMALL, "011": 0}])
def test_the_deviance_has_risen_by_z_squared_at_each_finite_limit(counts):
    fit = log_linear(counts, "all pairs")
    terms = design(fit)
    assert np.isfinite(fit.lower)
    for limit in filter(np.isfinite, fit.interval()):
        table = np.array([limit - fit.seen, *fit.observed])
        best = optimize.minimize(
            lambda b, n: special.kl_div(n, np.exp(terms @ b)).sum(), np.zeros(7), args=(table,)
        )
        assert 2 * best.fun - fit.deviance == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)
