import ast
import re

import numpy as np
import pytest

from capteach import datasets, simulate, single
from capteach.core.randomness import stream

pytestmark = pytest.mark.filterwarnings("error")

CONNE = datasets.conne_smolts
LAKE = ([1200, 600], [1100, 560], [[240, 24], [30, 48]])
SINGULAR = ([100, 200], [300, 150], [[10, 5], [20, 10]])


def lake(crossing=0.2, marking=(0.3, 0.1), capture=(0.25, 0.1), **more):
    movement = [[1 - crossing, crossing], [crossing, 1 - crossing]]
    return simulate.stratified_study([4000, 6000], marking, capture, movement, seed=2, **more)


def pooled(studies):
    return single.petersen(studies.marked.sum(1), studies.caught.sum(1), studies.recaptured.sum((1, 2)))


def advice(result):
    """Read the arguments out of the note, as a student would."""
    found = re.findall(r"(marking|recapture)=(\[\[.*?\]\])", " ".join(result.notes))
    return {side: ast.literal_eval(groups) for side, groups in found}


def test_conne_smolts_agree_with_recapr():
    """From NDarroch in recapr 0.4.4, given the unmarked catches."""
    run = single.stratified(**CONNE)
    assert (run.value, run.se) == pytest.approx((71126.5300302155, 2245.70537935449), rel=1e-10)
    assert run.at_recapture == pytest.approx(
        [
            18042.4300881366,
            36937.7510291298,
            12420.6600495737,
            2539.05537921253,
            887.710407239819,
            298.923076923077,
        ]
    )
    assert run.at_marking == pytest.approx(
        [
            25186.4697986577,
            37634.0746099538,
            6193.45469352025,
            1052.30072505245,
            821.739352359365,
            238.490850671801,
        ]
    )
    assert (run.seen, run.notes) == (4975 + 14373 - 993, ())


def test_conne_smolts_by_schaefers_formula_worked_directly():
    assert single.schaefer(**CONNE).value == pytest.approx(73433.002003048, rel=1e-12)


def test_expected_counts_return_the_migration_exactly():
    migration = np.array([[3000, 800, 200], [400, 2000, 600], [0, 1000, 4000]])
    marking, capture = np.array([0.2, 0.1, 0.05]), np.array([0.1, 0.3, 0.2])
    counts = migration.sum(1) * marking, migration.sum(0) * capture, migration * np.outer(marking, capture)
    result = single.stratified(*map(np.round, counts))
    assert result.migration == pytest.approx(migration)
    assert result.marking_probability == pytest.approx(marking)
    assert result.capture_probability == pytest.approx(capture)


@pytest.mark.parametrize("estimator", [single.stratified, single.schaefer])
def test_separate_strata_add_their_petersen_estimates(estimator):
    assert estimator([100, 60], [50, 90], [[10, 0], [0, 9]]).at_marking == pytest.approx([500, 600])
    assert estimator([330], [795], [[27]]).value == pytest.approx(330 * 795 / 27)


def test_only_the_matrix_removes_the_bias_and_its_variance_is_honest():
    studies = lake(studies=20_000)
    result = single.stratified(**studies)
    assert np.median(result.value) == pytest.approx(10_000, rel=0.005)
    assert np.sqrt(result.variance.mean()) == pytest.approx(result.value.std(), rel=0.03)
    for method in result.methods:
        assert result.interval(method=method).covers(10_000).mean() == pytest.approx(0.95, abs=0.01)
    # The two formulas give 8,737 and 9,105 on the expected counts.
    assert pooled(studies).value.mean() == pytest.approx(8737, rel=0.005)
    assert single.schaefer(**studies).value.mean() == pytest.approx(9105, rel=0.005)


def test_the_variance_holds_for_a_run_like_the_conne():
    run = single.stratified(**CONNE)
    movement = np.maximum(run.migration, 0) / run.at_marking[:, None]
    studies = simulate.stratified_study(
        run.at_marking.round(), run.marking_probability, run.capture_probability, movement, seed=1
    )
    result = single.stratified(**studies)
    assert np.sqrt(np.nanmean(result.variance)) == pytest.approx(np.nanstd(result.value), rel=0.03)
    assert result.interval().covers(studies.truth).mean() == pytest.approx(0.95, abs=0.01)


@pytest.mark.parametrize("even", [{"marking": 0.2}, {"capture": 0.2}, {"crossing": 0.5}])
def test_one_kind_of_evenness_rescues_pooling_and_schaefer(even):
    studies = lake(**even)
    for result in (pooled(studies), single.schaefer(**studies)):
        assert result.value.mean() == pytest.approx(10_000, rel=0.006)


def test_the_simulator_loses_tags_but_no_animals():
    studies = lake(tag_loss=0.2)
    assert (studies.migration.sum(axis=2) == [4000, 6000]).all()
    assert np.median(single.stratified(**studies).value) == pytest.approx(10_000 / 0.8, rel=0.01)


@pytest.mark.parametrize(
    ("counts", "reason", "plan"),
    [
        (SINGULAR, "marking strata 1 and 2 do not give", {"marking": [[1, 2]], "recapture": [[1, 2]]}),
        (
            ([100, 200, 200], [300, 400, 200], [[10, 0, 5], [1, 40, 0], [20, 0, 10]]),
            "marking strata 1 and 3 do not give",
            {"marking": [[1, 3]], "recapture": [[1, 3]]},
        ),
        (
            ([300, 100, 9], [400, 200, 30], [[40, 9, 0], [0, 20, 4], [0, 0, 0]]),
            "no recaptures for marking stratum 3",
            {"marking": [[2, 3]], "recapture": [[2, 3]]},
        ),
        (([300, 100], [400, 200, 50], [[40, 9, 0], [0, 20, 4]]), "2 by 3", {"recapture": [[2, 3]]}),
        (([300, 100, 40], [400, 200], [[40, 2], [3, 20], [1, 8]]), "3 by 2", {"marking": [[2, 3]]}),
        (
            ([300, 50, 200], [400, 200, 400], [[40, 0, 0], [0, 10, 12], [0, 0, 20]]),
            "recapture stratum 2, each animal caught would stand for -7 ",
            {"marking": [[2, 3]], "recapture": [[2, 3]]},
        ),
        (
            ([400, 200, 400], [300, 50, 200], [[40, 0, 0], [0, 10, 0], [0, 12, 20]]),
            "marking stratum 2, each animal marked would stand for -7 ",
            {"marking": [[2, 3]], "recapture": [[2, 3]]},
        ),
    ],
)
def test_a_bad_table_names_the_strata_and_pooling_them_works(counts, reason, plan):
    result = single.stratified(*counts)
    assert not result.admissible
    assert reason in " ".join(result.notes)
    assert advice(result) == plan
    assert single.stratified(**single.pool_strata(*counts, **plan)).admissible


def test_an_inadmissible_estimate_is_not_clipped():
    result = single.stratified([50, 200], [200, 40], [[10, 12], [0, 20]])
    assert result.value == pytest.approx(200 * -7 + 40 * 10)
    assert np.isnan(result.lower)


def test_the_advice_works_on_any_sparse_table():
    random, advised = stream(1), 0
    for _ in range(300):
        table = random.poisson(random.choice([0.3, 1, 6]), random.randint(1, 7, 2))
        counts = *(table.sum(axis) + random.poisson(4, table.shape[1 - axis]) for axis in (1, 0)), table
        if not table.any():
            continue
        plan = advice(single.stratified(*counts))
        assert plan == {side: groups for side, groups in single.strata_to_pool(*counts).items() if groups}
        mended = single.stratified(**single.pool_strata(*counts, **plan))
        assert mended.admissible
        assert mended.seen <= mended.lower <= mended.value * (1 + 1e-9) < np.inf
        assert mended.at_marking.sum() == pytest.approx(mended.value)
        assert np.isfinite(
            single.schaefer(**single.pool_strata(*counts, **advice(single.schaefer(*counts)))).value
        )
        advised += bool(plan)
    assert advised > 200


def test_a_singular_study_does_not_stop_the_others():
    empty = ([5, 5], [5, 5], [[0, 0], [0, 0]])
    batch = [np.array(counts) for counts in zip(LAKE, SINGULAR, empty, LAKE, strict=True)]
    result = single.stratified(*batch)
    assert result.value == pytest.approx([10_000, np.nan, np.inf, 10_000], nan_ok=True)
    assert result.upper[3] == pytest.approx(single.stratified(*LAKE).upper)
    assert "first to need pooling is study 2" in result.notes[-1]
    assert [plan.marking for plan in single.strata_to_pool(*batch)] == [[], [[1, 2]], [], []]
    assert single.stratified(**single.pool_strata(*batch, **advice(result))).value[1] == pytest.approx(3000)


@pytest.mark.parametrize("estimator", [single.stratified, single.schaefer])
def test_shared_counts_broadcast_and_huge_ones_work(estimator):
    one = estimator(*LAKE).value
    assert estimator(*LAKE[:2], np.tile(LAKE[2], (3, 4, 1, 1))).value == pytest.approx(np.full((3, 4), one))
    assert estimator(*(np.array(counts) * 800_000 for counts in LAKE)).value == pytest.approx(one * 800_000)


@pytest.mark.parametrize("estimator", [single.stratified, single.schaefer])
def test_uninformative_counts_say_so(estimator):
    none = estimator([5, 5], [5, 5], [[0, 0], [0, 0]])
    assert none.value == np.inf
    assert "no pooling can help" in none.notes[0]
    empty = estimator([0, 0], [5, 5], [[0, 0], [0, 0]])
    assert np.isnan(empty.value)
    assert "No animal was marked" in empty.notes[0]
    gap = estimator([50, 5], [50, 5], [[9, 0], [1, 0]])
    assert np.isnan(gap.value)
    assert "no recaptures for recapture stratum 2" in gap.notes[-1]


def test_a_complete_catch_is_admissible_but_not_certain():
    result = single.stratified([31, 47], [80, 107], [[20, 11], [10, 37]])
    assert (result.value, result.admissible) == (187, True)
    assert "not certainty" in result.notes[0]


@pytest.mark.parametrize(
    "function", [single.stratified, single.schaefer, single.pool_strata, single.strata_to_pool]
)
@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ((330, 795, 27), "a count for each stratum"),
        (([9, 9], [9, 9], [1, 2]), "2 by 2 table"),
        (([9, 9], [9, 9, 9], [[1, 2], [1, 2]]), "2 by 3 table"),
        (([9, 2], [9, 9], [[1, 2], [1, 2]]), "adds up to 3, but only 2 were marked.*Stratum 2"),
        (([9, 9], [9, 3], [[1, 2], [1, 2]]), "adds up to 4, but only 3 were caught"),
        (([9, 9], [9, 9], [[1, None], [1, 2]]), "missing"),
        (([9, 9], [9, 9], [[1, 2], [-1, 2]]), "negative.*Row 2, column 1"),
        (([[9]] * 2, [[9]] * 3, [[1]]), "numbers of studies"),
        (([9] * 201, [9], [[0]] * 201), "up to 200"),
    ],
)
def test_impossible_counts_are_refused(function, counts, message):
    with pytest.raises(ValueError, match=message):
        function(*counts)


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        ([1, 2], "list of groups"),
        (2, "list of groups"),
        ([[0, 1]], "from 1 to 6"),
        ([[1, 2], [2, 3]], "twice"),
    ],
)
def test_impossible_groups_are_refused(groups, message):
    with pytest.raises(ValueError, match=message):
        single.pool_strata(**CONNE, marking=groups)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((100, 0.1, 0.1, [[1]]), "size of each stratum"),
        (([100, 100], 0.1, 0.1, [[1]]), "a row for each"),
        (([100], 0.1, 0.1, [[0.5, 0.4]]), "adds up to 0.9"),
        (([100], 0.1, [0.1] * 3, [[0.5, 0.5]]), "each of the 2 strata"),
    ],
)
def test_impossible_simulations_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        simulate.stratified_study(*arguments)
