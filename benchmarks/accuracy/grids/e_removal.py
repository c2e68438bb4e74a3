"""Removal: passes, catch and effort, multipliers, two visits, and change in ratio."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from benchmarks.accuracy.measuring import Design, Method
from benchmarks.accuracy.retargeting import aimed_at
from capteach import removal, simulate
from capteach.core.results import Estimate
from capteach.simulate import Studies

_RULE = "a catch of 30, with p of 0.3"
# Population, p and passes.
_PASSES = (
    (15, 0.4, 3),
    (40, 0.8, 3),
    (35, 0.5, 3),
    (36, 0.7, 2),
    (60, 0.7, 2),
    (50, 0.3, 3),
    (100, 0.15, 3),
    (200, 0.4, 3),
    (500, 0.5, 4),
    (2000, 0.3, 5),
)
_THREE_OR_MORE = [each for each in _PASSES if each[2] > 2]
_TWO = ((20, 0.5, 2), (40, 0.8, 2), (60, 0.3, 2), (200, 0.2, 2), (200, 0.5, 2), (2000, 0.4, 2))


def _enough(size: float, p: float, passes: int) -> bool:
    return p >= 0.3 and size * (1 - (1 - p) ** passes) >= 30


def _passes(grid: Sequence[tuple[int, float, int]], least_last: float = 0) -> list[Design]:
    return [
        Design(
            f"N {size}, p {p}, {k} passes",
            partial(simulate.removal, size, p, k),
            _enough(size, p, k) and size * p * (1 - p) ** (k - 1) >= least_last,
        )
        for size, p, k in grid
    ]


def _fished(size: int, p: float, periods: int) -> Design:
    effort = np.resize([1, 1.25, 0.75], periods)
    catches = -size * np.diff((1 - p) ** np.r_[0, effort.cumsum()])

    def draw(**options: Any) -> Studies:
        return simulate.removal(size, p, effort=effort, **options).using("catches", "effort")

    adequate = catches.sum() >= size / 2 and catches.min() >= 5
    return Design(f"N {size}, p {p}, {periods} periods", draw, bool(adequate))


def _known(sizes: int | list[int], p: float, **options: Any) -> Studies:
    """Fish one known site twice, or a list of them."""
    drawn = simulate.calibrated_catch(1, p, np.atleast_1d(sizes), **options)
    catches = drawn.catches if np.ndim(sizes) else drawn.catches[:, 0]
    return Studies({"catches": catches, "population": np.array(sizes)}, truth=1 / p, count=drawn.count)


def _sites(shares: int | list[int], passes: int) -> list[Design]:
    """Share out each population among the sites. ``passes`` is how many of the two the method uses."""
    grid = ((12, 0.5), (42, 0.8), (60, 0.3), (102, 0.3), (204, 0.15), (204, 0.5), (2004, 0.4))
    return [
        Design(
            f"N {size}, p {p}",
            partial(_known, (size * np.array(shares) // np.sum(shares)).tolist(), p),
            _enough(size, p, passes),
        )
        for size, p in grid
    ]


def _weighted(catches: np.ndarray, population: np.ndarray) -> Estimate:
    sites = [removal.known_size_multiplier(catches[:, i], size) for i, size in enumerate(population)]
    return removal.weighted_multiplier(sites)


def _visits(returned: bool) -> list[Design]:
    """Survival is 0.6. The second visit is the thinner, so the rule is applied to it."""
    grid = ((50, 0.5), (70, 0.8), (100, 0.3), (200, 0.5), (1000, 0.2), (1000, 0.6), (5000, 0.4))
    if not returned:
        grid = ((50, 0.5), (100, 0.3), (205, 0.3), (270, 0.5), (1000, 0.5), (1400, 0.8), (5000, 0.4))
    return [
        Design(
            f"N {size}, p {p}",
            partial(simulate.two_visits, size, p, 0.6, returned=returned),
            _enough(0.6 * size * (1 if returned else (1 - p) ** 2), p, 2),
        )
        for size, p in grid
    ]


def _rate(convert: Callable[..., Estimate], **counts: Any) -> Estimate:
    return convert(removal.survival_returned_common_p(**counts), time=2)


def _hunt(size: int, killed: int, surveyed: int) -> Design:
    focal = size * 2 // 5
    change = 0.4 - (focal - killed) / (size - killed)
    draw = partial(simulate.selective_hunt, size, focal, killed, surveyed=surveyed)
    return Design(f"N {size}, {killed} killed, {surveyed} seen", draw, surveyed >= 100 and change >= 0.1)


_FISHERIES = [
    _fished(*each)
    for each in (
        (50, 0.1, 5),
        (130, 0.12, 6),
        (500, 0.03, 8),
        (500, 0.1, 10),
        (1000, 0.25, 8),
        (10_000, 0.05, 20),
    )
]
_HUNTS = (
    (100, 20, 20),
    (200, 30, 100),
    (200, 70, 100),
    (1000, 50, 200),
    (1000, 200, 500),
    (10_000, 2000, 2000),
)
_MARKED = [
    Design(f"N {size}, p {p}", partial(simulate.marked_passes, size, p), _enough(size, p, 2))
    for size, p, _ in _TWO
]
_BORROWED = [
    Design(f"N {size}, p {p}", partial(simulate.calibrated_catch, size, p, [size]), _enough(size, p, 2))
    for size, p, _ in _TWO
]
_EFFORT_RULE = "half the stock caught, and 5 each period"
_VISIT_RULE = "30 caught on each visit, with p of 0.3"
_FIRST_RULE = "a first catch of 30, with p of 0.3"

METHODS = [
    Method("removal.two_catch", _RULE, _passes(_TWO)),
    *(Method(f"removal.{name}", _RULE, _passes(_PASSES)) for name in ("mle", "zippin", "carle_strub")),
    Method("removal.schnute", _RULE, _passes(_THREE_OR_MORE)),
    Method("removal.two_catch_with_marks", _RULE, _MARKED),
    Method("removal.two_catch_of_unmarked", _RULE, _MARKED),
    Method("removal.leslie", _EFFORT_RULE, _FISHERIES),
    Method("removal.delury", _EFFORT_RULE, _FISHERIES),
    Method("removal.delury_equal_effort", "30 caught, 5 on the last pass, p 0.3", _passes(_THREE_OR_MORE, 5)),
    Method(
        "removal.change_in_ratio",
        "100 sightings a survey; share moves 10 points",
        [_hunt(*each) for each in _HUNTS],
    ),
    Method(
        "removal.two_catch_multiplier",
        _RULE,
        _sites(1, passes=2),
        lambda catches, **_: removal.two_catch_multiplier(catches),
    ),
    Method("removal.known_size_multiplier", _RULE, _sites(1, passes=2)),
    Method("removal.pooled_multiplier", _RULE, _sites([1, 2, 3], passes=2)),
    Method("removal.mean_multiplier", _RULE, _sites([1, 2, 3], passes=2)),
    Method("removal.weighted_multiplier", _RULE, _sites([1, 2, 3], passes=2), _weighted),
    Method("removal.first_catch_multiplier", _FIRST_RULE, _sites(1, passes=1)),
    Method("removal.mean_first_catch_multiplier", _FIRST_RULE, _sites([1, 2, 3], passes=1)),
    Method(
        "removal.one_catch",
        "30 caught in calibration, with p of 0.3",
        _BORROWED,
        lambda caught, catches: removal.one_catch(caught, removal.two_catch_multiplier(catches[:, 0])),
    ),
    Method("removal.survival_returned", _VISIT_RULE, _visits(returned=True)),
    Method("removal.survival_returned_common_p", _VISIT_RULE, _visits(returned=True)),
    Method("removal.survival_kept", _VISIT_RULE, _visits(returned=False)),
    Method("removal.survival_kept_common_p", _VISIT_RULE, _visits(returned=False)),
    Method(
        "removal.mortality_rate",
        _VISIT_RULE,
        aimed_at(lambda drawn: -np.log(drawn.truth) / 2, _visits(returned=True)),
        partial(_rate, removal.mortality_rate),
    ),
    Method(
        "removal.survival_rate",
        _VISIT_RULE,
        aimed_at(lambda drawn: np.sqrt(drawn.truth), _visits(returned=True)),
        partial(_rate, removal.survival_rate),
    ),
]

UNMEASURED: dict[str, str] = {}
