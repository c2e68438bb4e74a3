import itertools
import math
import time

import numpy as np
import pytest
from scipy import stats

from capteach import design, multiple, removal, simulate, single
from capteach.core.randomness import stream
from capteach.design.budgets import Prices

PRICES = {"cost_to_mark": 4, "cost_to_catch": 1}


def successes(result, truth, accuracy):
    return np.mean(np.abs(result.value - truth) <= accuracy * truth * (1 + 1e-12))


def rehearse(plan, shrink=1.0):
    sizes = round(shrink * plan.marked), round(shrink * plan.caught)
    lake = simulate.two_sample(plan.population, *sizes, studies=20_000, seed=1)
    return successes(getattr(single, plan.estimator)(**lake), plan.population, plan.accuracy)


@pytest.mark.parametrize(
    ("population", "marked", "accuracy", "caught", "if_equal"),
    [(1000, 100, 0.25, 387, 210), (10_000, 1000, 0.1, 2606, 1652)],
)
def test_robson_and_regier_agree_with_recapr_0_4_4(population, marked, accuracy, caught, if_equal):
    assert design.robson_regier_sizes(population, marked, accuracy=accuracy).caught == caught
    equal = design.robson_regier_sizes(population, accuracy=accuracy)
    assert (equal.marked, equal.caught) == (if_equal, if_equal)


@pytest.mark.parametrize("estimator", ["chapman", "petersen"])
@pytest.mark.parametrize(
    "study", [(100, 20, 30), (1000, 100, 60), (500, 20, 20), (40, 30, 35), (100, 20, 24)]
)
def test_the_exact_chance_and_accuracy_match_enumeration(study, estimator):
    size, n1, n2 = study
    m = np.arange(1, min(n1, n2) + 1)
    errors = np.abs(getattr(single, estimator)(n1, n2, m).value / size - 1)
    chances = stats.hypergeom.pmf(m, size, n1, n2)

    def within(accuracy):
        return chances[errors <= accuracy + 1e-12].sum()

    for accuracy in (0.05, 0.2, 0.6):
        found = design.two_sample_chance(*study, accuracy=accuracy, estimator=estimator)
        assert found == pytest.approx(within(accuracy), abs=1e-12)
    reached = design.two_sample_accuracy(*study, confidence=0.9, estimator=estimator)
    assert within(reached) >= 0.9 > within(reached - 0.001) if chances.sum() >= 0.9 else reached == math.inf


def test_chances_and_accuracies_broadcast():
    sizes, catches = np.array([[1000], [2000]]), [0, 100, 300]
    for function, goal in [(design.two_sample_chance, {"accuracy": 0.2}), (design.two_sample_accuracy, {})]:
        singly = [[function(size, 150, n, **goal) for n in catches] for [size] in sizes]
        np.testing.assert_allclose(function(sizes, 150, catches, **goal), singly)


def test_exact_sizes_start_just_after_the_last_dip_of_the_sawtooth():
    random, toothed = stream(1), 0
    for trial in range(60):
        size = random.randint(2, 900)
        marked = None if trial % 3 == 0 else random.randint(1, size // 3 + 2)
        goal = {
            "accuracy": random.choice([0.05, 0.1, 0.25, 0.5, 0.9]),
            "estimator": ("chapman", "petersen")[trial % 2],
        }
        confidence, n = random.choice([0.5, 0.8, 0.95, 0.999]), np.arange(size + 1)
        meets = design.two_sample_chance(size, marked or n, n, **goal) >= confidence
        plan = design.exact_sizes(size, marked, confidence=confidence, **goal)
        assert plan.caught == n[~meets].max() + 1
        toothed += n[meets].min() < plan.caught
    assert toothed > 20


@pytest.mark.parametrize(
    "plan",
    [
        design.robson_regier_sizes(1000, 100, accuracy=0.25),
        design.robson_regier_sizes(10_000, accuracy=0.2),
        design.exact_sizes(10_000, 330, accuracy=0.2),
        design.exact_sizes(400, accuracy=0.25, confidence=0.8, estimator="petersen"),
        design.exact_sizes(10**9, accuracy=0.1),
        design.best_split(10_000, budget=3000, **PRICES),
        design.cheapest_split(10_000, accuracy=0.2, **PRICES),
        design.cheapest_split(5000, accuracy=0.15, confidence=0.9, cost_to_mark=0.5, cost_to_catch=1.2),
    ],
    ids=range(8),
)
def test_a_two_sample_plan_succeeds_in_simulation_and_a_smaller_one_fails(plan):
    assert plan.chance >= plan.confidence
    assert rehearse(plan) == pytest.approx(
        plan.chance, abs=4 * math.sqrt(plan.chance * (1 - plan.chance) / 20_000)
    )
    assert rehearse(plan, shrink=0.75) < plan.confidence - 0.03


@pytest.mark.parametrize(
    ("budget", "mark", "catch"), [(300, 4, 1), (300, 1, 4), (700, 1, 1), (95.3, 0.7, 0.1), (5, 4, 1)]
)
def test_no_affordable_split_is_sharper(budget, mark, catch):
    def sharpness(n1, n2):
        return n1 * n2 / ((1000 - n1) * (1000 - n2))

    n1, n2 = np.meshgrid(np.arange(1, 1000), np.arange(1, 1000))
    best = sharpness(n1, n2)[mark * n1 + catch * n2 <= budget + 1e-9].max()
    split = Prices(mark, catch).split(budget, 1000)
    assert mark * split[0] + catch * split[1] <= budget + 1e-9
    assert sharpness(*split) == pytest.approx(best, rel=1e-3)


def test_the_cheapest_split_is_near_the_cheapest_of_all_safe_plans():
    plan = design.cheapest_split(10_000, accuracy=0.2, **PRICES)
    costs = [4 * n1 + design.exact_sizes(10_000, n1, accuracy=0.2).caught for n1 in range(200, 800, 15)]
    assert plan.cost == 4 * plan.marked + plan.caught <= 1.02 * min(costs)


def test_a_budget_that_could_catch_everyone_is_not_all_spent():
    plan = design.best_split(200, budget=10**6, **PRICES)
    assert (plan.marked, plan.caught, plan.cost, plan.chance) == (1, 200, 204, 1)
    assert "more than half" in str(plan)


@pytest.mark.parametrize(
    ("size", "caught", "accuracy"), [(10_000, 200, 0.2), (100, 10, 0.1), (20, 2, 0.25), (10**9, 10**5, 0.2)]
)
def test_a_census_plan_succeeds_in_simulation_and_a_shorter_one_fails(size, caught, accuracy):
    def rate(occasions):
        lake = simulate.census(size, [caught] * occasions, studies=5000, seed=1)
        return successes(multiple.darroch(**lake), size, accuracy)

    plan = design.census_occasions(size, caught, accuracy=accuracy)
    assert plan.chance >= 0.95
    assert rate(plan.occasions) == pytest.approx(plan.chance, abs=0.012)
    assert rate(int(0.7 * plan.occasions)) < 0.92


@pytest.mark.parametrize(("size", "p", "accuracy"), [(1000, 0.3, 0.1), (200, 0.1, 0.25), (10_000, 0.1, 0.05)])
def test_a_removal_plan_succeeds_in_simulation_and_a_shorter_one_fails(size, p, accuracy):
    def rate(passes):
        return successes(
            removal.mle(**simulate.removal(size, p, passes, studies=2000, seed=1)), size, accuracy
        )

    plan = design.removal_passes(size, p, accuracy=accuracy)
    assert plan.chance >= 0.95
    assert rate(plan.passes) == pytest.approx(plan.chance, abs=0.015)
    assert rate(int(0.75 * plan.passes)) < 0.92


def test_catching_everyone_needs_the_fewest_visits():
    assert design.census_occasions(50, 50, accuracy=0.01).occasions == 2
    assert design.removal_passes(50, 1, accuracy=0.01).passes == 2


def test_the_extremes_are_quick_and_meet_the_goal():
    start = time.process_time()
    for size, accuracy in itertools.product([2, 10**9], [0.01, 0.999]):
        goal = {"accuracy": accuracy, "confidence": 0.9999}
        plans = [design.exact_sizes(size, marked, **goal) for marked in (None, 1, size // 2, size - 1, size)]
        plans += [
            design.cheapest_split(size, **PRICES, **goal),
            design.census_occasions(size, max(size // 1000, 1), **goal),
            design.removal_passes(size, 0.3, **goal),
        ]
        assert all(plan.chance >= 0.9999 for plan in plans)
    assert design.best_split(10**9, budget=9e8, **PRICES).accuracy == 0.001
    assert time.process_time() - start < 20


def test_a_plan_prints_as_a_sentence_and_owns_up_to_a_shortfall():
    assert repr(design.cheapest_split(10_000, accuracy=0.2, **PRICES)) == (
        "Mark 410 and catch 1,900, at a cost of 3,540: if there are 10,000 animals, Chapman's estimate "
        "will be within 20% of the truth with chance 95.0%."
    )
    assert "94.8%. That is short of 95%" in repr(design.robson_regier_sizes(1000, accuracy=0.25))
    assert "rough" in repr(design.removal_passes(50, 0.3, accuracy=0.05))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: design.census_occasions(10**9, 5, accuracy=0.1), "Even 1,000 occasions"),
        (lambda: design.removal_passes(1000, 0.01, accuracy=0.1), "Even 100 passes"),
        (lambda: design.removal_passes(1000, 0, accuracy=0.1), "Even 100 passes"),
        (lambda: design.best_split(10_000, budget=200, **PRICES), "chance of no recaptures"),
        (lambda: design.best_split(10_000, budget=4.5, **PRICES), "catch one costs 5"),
        (lambda: design.best_split(10_000, budget=-1, **PRICES), "budget is -1"),
        (lambda: design.cheapest_split(100, accuracy=0.2, cost_to_mark=0, cost_to_catch=1), "above 0"),
        (lambda: design.exact_sizes(1000, accuracy=20), "write 0.2"),
        (lambda: design.exact_sizes(1000, accuracy=0.001), "at least 0.01"),
        (lambda: design.exact_sizes(1000, accuracy=0.2, confidence=95), "write 0.95"),
        (lambda: design.exact_sizes(1000, accuracy=0.2, estimator="bailey"), "Choose from"),
        (lambda: design.exact_sizes(1000, 0, accuracy=0.2), "marked is 0"),
        (lambda: design.exact_sizes([10, 20], accuracy=0.2), "single number"),
        (lambda: design.robson_regier_sizes(100, 101, accuracy=0.2), "cannot mark 101"),
        (lambda: design.robson_regier_sizes(2e9, accuracy=0.2), "handles counts up to"),
        (lambda: design.census_occasions(100, 101, accuracy=0.2), "cannot catch 101"),
        (lambda: design.removal_passes(100, 30, accuracy=0.2), "from 0 to 1"),
        (lambda: design.two_sample_chance(100, 10, [5, 6], accuracy=[0.1] * 3), "lengths differ"),
    ],
)
def test_a_bad_or_unreachable_goal_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
