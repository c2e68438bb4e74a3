"""How to share a budget between marking and catching.

The split is chosen on Robson and Regier's smooth measure of precision, and then judged exactly. A search
of the exact chance would settle on the tip of some tooth, which a slightly different population would move.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from capteach.core.counts import as_count, as_number
from capteach.core.search import bisect
from capteach.design.chances import two_sample_accuracy
from capteach.design.plans import TwoSamplePlan
from capteach.design.precision import as_confidence, as_goal, sharpness_needed, two_sample_sharpness
from capteach.design.sample_sizes import exact_sizes, two_sample_plan

_LEAST_PRICE, _MOST_PRICE = 1e-9, 1e18


def best_split(
    population: int, *, budget: float, cost_to_mark: float, cost_to_catch: float, confidence: float = 0.95
) -> TwoSamplePlan:
    """Find the sample sizes that give the best precision for a budget.

    They make ``n1 n2 / ((N - n1)(N - n2))`` greatest, which happens where
    ``c1 n1 (N - n1) = c2 n2 (N - n2)``. For small samples that is half of the budget on each. The
    plan's ``accuracy`` is exact for Chapman's estimate, as `two_sample_accuracy` gives it.

    Parameters
    ----------
    population
        Your guess at the number of animals.
    budget
        What there is to spend, after any costs that do not depend on the number of animals.
    cost_to_mark, cost_to_catch
        The cost of one animal in the first sample, and in the second, in the units of the budget.
    confidence
        The chance with which the plan's accuracy is to be reached.

    References
    ----------
    Robson and Regier (1964).

    Examples
    --------
    >>> plan = best_split(population=10_000, budget=3000, cost_to_mark=4, cost_to_catch=1)
    >>> plan.marked, plan.caught, plan.accuracy
    (349, 1604, 0.231)
    """
    size, wanted = as_count("population", population, least=2), as_confidence(confidence)
    prices, money = _prices(cost_to_mark, cost_to_catch), _amount("budget", budget)
    if prices.affordable(money, 1, size)[1] < 1:
        raise ValueError(
            f"A budget of {money:,.12g} is too small: to mark one animal and catch one costs "
            f"{prices.of(1, 1):,.12g}."
        )
    n1, n2 = prices.split(money, size)
    accuracy = two_sample_accuracy(size, n1, n2, confidence=wanted)
    if math.isinf(accuracy):
        raise ValueError(
            f"A budget of {money:,.12g} is too small to promise any accuracy. At best it marks {n1:,} and "
            f"catches {n2:,} of the {size:,} animals, and the chance of no recaptures is then above "
            f"{100 * (1 - wanted):.4g}%. cheapest_split says what a goal would cost."
        )
    return replace(two_sample_plan(size, n1, n2, accuracy, wanted), cost=prices.of(n1, n2))


def cheapest_split(
    population: int, *, accuracy: float, cost_to_mark: float, cost_to_catch: float, confidence: float = 0.95
) -> TwoSamplePlan:
    """Find the sample sizes that meet a goal for the least cost.

    The dearer sample is that of the smallest budget whose `best_split` satisfies Robson and Regier's
    formula. The other comes from `exact_sizes`, so Chapman's estimate meets the goal exactly, and still
    does if that sample turns out larger. A pair of sizes on a lucky tooth can cost somewhat less.

    The arguments are those of `best_split`, with the ``accuracy`` wanted in place of a budget.

    Examples
    --------
    >>> plan = cheapest_split(population=10_000, accuracy=0.2, cost_to_mark=4, cost_to_catch=1)
    >>> plan.marked, plan.caught, plan.cost
    (410, 1900, 3540.0)
    """
    size, prices = as_count("population", population, least=2), _prices(cost_to_mark, cost_to_catch)
    share, wanted = as_goal(accuracy, confidence)
    needed = sharpness_needed(share, wanted)
    budget = bisect(
        lambda money: two_sample_sharpness(size, *prices.split(float(money), size)) >= needed,
        np.array(prices.of(1, 1)),
        np.array(prices.of(size, size)),
    )
    n1, n2 = prices.split(float(budget), size)
    # The two samples enter the exact chance alike, so either can be the one that is settled first.
    if prices.mark >= prices.catch:
        n2 = exact_sizes(size, n1, accuracy=share, confidence=wanted).caught
    else:
        n1 = exact_sizes(size, n2, accuracy=share, confidence=wanted).caught
    return replace(two_sample_plan(size, n1, n2, share, wanted), cost=prices.of(n1, n2))


@dataclass(frozen=True)
class Prices:
    """The cost of one animal in each sample."""

    mark: float
    catch: float

    def of(self, marked: int, caught: int) -> float:
        """The cost of a study."""
        return self.mark * marked + self.catch * caught

    def affordable(self, budget: float, marked: int, size: int) -> tuple[int, int]:
        """Return ``marked``, and the catch that the rest of the budget buys."""
        # The nudge keeps prices such as 0.1 from losing an animal to rounding error.
        return marked, min(math.floor((budget * (1 + 1e-15) - self.mark * marked) / self.catch), size)

    def split(self, budget: float, size: int) -> tuple[int, int]:
        """Return the sharpest study within a budget that can pay for one animal in each sample."""
        if self.mark < self.catch:  # round the dearer sample, and let the cheaper one use up the change
            caught, marked = Prices(self.catch, self.mark).split(budget, size)
            return marked, caught
        spare = self.catch * size - budget
        if spare <= 0:
            return self.affordable(budget, 1, size)
        # The smaller root of c1 n1 (N - n1) = c2 n2 (N - n2), with n2 = (budget - c1 n1)/c2.
        best = (
            budget
            / self.mark
            / (1 + math.sqrt((self.catch * size - budget * self.catch / self.mark) / spare))
        )
        studies = [self.affordable(budget, max(n1, 1), size) for n1 in (math.floor(best), math.ceil(best))]
        return max(studies, key=lambda study: float(two_sample_sharpness(size, *study)))


def _prices(cost_to_mark: float, cost_to_catch: float) -> Prices:
    return Prices(_amount("cost_to_mark", cost_to_mark), _amount("cost_to_catch", cost_to_catch))


def _amount(name: str, value: float) -> float:
    amount = as_number(name, value)
    if amount <= 0:
        raise ValueError(f"{name} is {amount:g}, but it must be above 0.")
    if not _LEAST_PRICE <= amount <= _MOST_PRICE:
        raise ValueError(
            f"{name} is {amount:g}. Choose units that put it from {_LEAST_PRICE:g} to {_MOST_PRICE:g}."
        )
    return amount
