"""Multiple marking: the estimators that take the catches occasion by occasion."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from benchmarks.accuracy.measuring import Design, Method
from capteach import multiple, simulate
from capteach.core.arrays import Floats
from capteach.core.results import Estimate

_TEN = "10 recaptures expected"
_FIVE_EACH = "4 occasions, each later one expecting 5 recaptures"
_TARGET = "a target of 10 recaptures"


def _expected(population: int, caught: Sequence[float], removed: int = 0) -> Floats:
    """The recaptures that each occasion expects."""
    marks, each = 0.0, []
    for i, catch in enumerate(caught):
        each.append(catch * marks / (population - i * removed))
        marks += catch - removed - each[-1]
    return np.array(each)


def _ten(expected: Floats) -> bool:
    return bool(expected.sum() >= 10)


def _five_each(expected: Floats) -> bool:
    return bool(expected.size >= 4 and expected[1:].min() >= 5)


def _census(
    population: int, catch: int, occasions: int, removed: int = 0, rule: Callable[[Floats], bool] = _ten
) -> Design:
    caught = [catch] * occasions
    return Design(
        f"N {population}, {occasions} catches of {catch}" + f", {removed} kept from each" * (removed > 0),
        partial(simulate.census, population, caught, removed=removed),
        rule(_expected(population, caught, removed)),
    )


def _singly(population: int, captures: int) -> Design:
    def draw(**run: Any) -> simulate.Studies:
        drawn = simulate.census(population, [1] * captures, **run)
        counts = {"captures": captures, "seen": captures - drawn.recaptured.sum(axis=-1)}
        return simulate.Studies(counts, truth=population, count=drawn.count)

    return Design(f"N {population}, {captures} captures", draw, _ten(_expected(population, [1] * captures)))


def _chances(population: int, capture: Sequence[float]) -> Design:
    return Design(
        f"N {population}, {len(capture)} occasions, mean p {np.mean(capture):.2g}",
        partial(simulate.histories, population, capture),
        _ten(_expected(population, [population * p for p in capture])),
    )


def _learning(population: int, capture: float, occasions: int, response: float) -> Design:
    return Design(
        f"N {population}, {occasions} occasions, p {capture}, response {response}",
        partial(simulate.histories, population, capture, occasions, trap_response=response),
        population * (1 - (1 - capture) ** occasions) >= 30 and capture >= 0.3,
    )


def _learning_line(population: int, capture: float, occasions: int, response: float) -> Design:
    expected = population * (1 - (1 - capture) ** np.arange(occasions)) * capture * response
    return _learning(population, capture, occasions, response)._replace(adequate=_five_each(expected))


def _steepness(call: str, designs: Sequence[tuple[Design, float]]) -> Method:
    def draw(design: Design, truth: float, **run: Any) -> simulate.Studies:
        drawn = design.draw(**run)
        return simulate.Studies(drawn, truth=truth, count=drawn.count)

    def estimate(**counts: Any) -> Estimate:
        return getattr(multiple, call)(**counts).steepness

    retold = [design._replace(draw=partial(draw, design, truth)) for design, truth in designs]
    return Method(f"multiple.{call} steepness", _FIVE_EACH, retold, estimate)


def _until(population: int, target: int, batch: int | None = None) -> Design:
    """With no ``batch``, animals are caught singly and only the totals are handed on."""

    def draw(**run: Any) -> simulate.Studies:
        drawn = simulate.sequential_census(population, target, batch=batch or 1, **run)
        return drawn if batch else drawn.using("captures", "seen")

    return Design(f"N {population}, target {target}, samples of {batch or 1}", draw, target >= 10)


def _marked_quotas(population: int, marked: int, quotas: list[int]) -> Design:
    draw = partial(simulate.inverse_census, population, marked, recaptured=quotas)
    return Design(f"N {population}, {marked} marked, quotas {quotas}", draw, sum(quotas) >= 10)


def _unmarked_quotas(population: int, marked: int, quota: int, later: int) -> Design:
    marks = marked + quota * np.arange(later)
    return Design(
        f"N {population}, {marked} marked, {later} quotas of {quota}",
        partial(simulate.inverse_census, population, marked, unmarked=[quota] * later),
        _ten(quota * marks / (population - marks + 1)),
    )


def _harvest(population: int, batch: int, catch: int, catches: int, stocked: bool) -> Design:
    marks, present, expected = 0.0, population, 0.0
    for _ in range(catches):
        marks, present = marks + batch, present + batch * stocked
        taken = catch * marks / present
        marks, present, expected = marks - taken, present - catch, expected + taken
    return Design(
        f"N {population}, {catches} releases of {batch} and catches of {catch}",
        partial(simulate.fishery, population, [batch] * catches, [catch] * catches, stocked=stocked),
        expected >= 10,
    )


_CENSUSES = [
    _census(*each)
    for each in [
        (50, 8, 3),
        (500, 15, 5),
        (100, 20, 3),
        (1000, 16, 10),
        (60, 25, 6),
        (500, 50, 5),
        (2000, 40, 12),
        (10_000, 500, 6),
    ]
]
_DEPLETED = [
    _census(*each)
    for each in [
        (50, 8, 3, 2),
        (500, 20, 5, 8),
        (500, 30, 5, 13),
        (100, 25, 5, 12),
        (500, 60, 5, 20),
        (10_000, 500, 6, 200),
    ]
]
_LINES = [
    _census(*each, rule=_five_each)
    for each in [(100, 12, 4), (500, 30, 6), (100, 23, 4), (500, 50, 8), (60, 25, 6), (10_000, 500, 10)]
]
_SHY_AND_HAPPY = [(_learning_line(300, 0.25, 6, response), 1 / response) for response in (0.5, 2)]
_STOPPED = [(30, 2), (500, 5), (100, 10), (1000, 10), (50, 60), (1000, 50)]
_HARVESTS = [
    (100, 5, 10, 3),
    (2000, 30, 50, 4),
    (200, 14, 25, 3),
    (5000, 50, 70, 5),
    (200, 20, 35, 4),
    (20_000, 300, 1000, 6),
]

METHODS = [
    *(
        Method(f"multiple.{call}", _TEN, _CENSUSES)
        for call in ("schnabel", "schnabel_chapman", "schnabel_mle", "darroch", "mean_petersen")
    ),
    Method("multiple.schumacher_eschmeyer", _TEN, _CENSUSES),
    Method("multiple.overton", _TEN, _DEPLETED),
    Method(
        "multiple.samples_of_one",
        _TEN,
        [_singly(*each) for each in [(30, 12), (500, 70), (100, 49), (1000, 146), (50, 150), (1000, 400)]],
    ),
    Method("multiple.tanaka", _FIVE_EACH, _LINES),
    _steepness("tanaka", [(design, 1) for design in _LINES]),
    Method("multiple.marten", _FIVE_EACH, _LINES[:-1] + [each for each, _ in _SHY_AND_HAPPY] + _LINES[-1:]),
    _steepness("marten", [(design, 1) for design in _LINES[:-1]] + _SHY_AND_HAPPY + [(_LINES[-1], 1)]),
    Method(
        "multiple.m0",
        _TEN,
        [
            _chances(population, [p] * occasions)
            for population, p, occasions in [
                (30, 0.15, 3),
                (200, 0.05, 5),
                (50, 0.16, 5),
                (400, 0.053, 5),
                (50, 0.5, 6),
                (600, 0.2, 5),
            ]
        ],
    ),
    Method(
        "multiple.mt",
        _TEN,
        [
            _chances(population, p * np.array([0.6, 1.4, 1, 0.8, 1.2]))
            for population, p in [(30, 0.1), (200, 0.05), (50, 0.16), (400, 0.053), (50, 0.5), (600, 0.2)]
        ],
    ),
    Method(
        "multiple.mb",
        "30 animals expected, and p of 0.3",
        [
            _learning(*each)
            for each in [
                (20, 0.2, 4, 2),
                (200, 0.1, 5, 2),
                (40, 0.3, 4, 0.5),
                (100, 0.3, 3, 2),
                (50, 0.5, 6, 0.5),
                (500, 0.3, 5, 1.5),
            ]
        ],
    ),
    Method(
        "multiple.sequential_chapman",
        _TARGET,
        [_until(*each, batch) for each, batch in zip(_STOPPED, [1, 5, 10, 5, 10, 40], strict=True)],
    ),
    *(
        Method(f"multiple.{call}", _TARGET, [_until(*each) for each in _STOPPED])
        for call in ("sequential_darroch", "sequential_samuel")
    ),
    Method(
        "multiple.inverse_schnabel",
        "quotas that add up to 10",
        [
            _marked_quotas(*each)
            for each in [
                (50, 8, [1, 1]),
                (500, 20, [2, 2, 2]),
                (200, 20, [5, 5]),
                (2000, 30, [1, 2, 3, 4]),
                (60, 25, [12, 15, 20]),
                (10_000, 300, [20, 30, 40, 50]),
            ]
        ],
    ),
    Method(
        "multiple.inverse_schnabel_unmarked",
        _TEN,
        [
            _unmarked_quotas(*each)
            for each in [
                (50, 6, 6, 2),
                (500, 15, 15, 4),
                (100, 16, 16, 2),
                (1000, 15, 15, 9),
                (60, 20, 10, 3),
                (500, 50, 40, 4),
                (10_000, 500, 400, 5),
            ]
        ],
    ),
    Method("multiple.single_recapture_stocked", _TEN, [_harvest(*each, True) for each in _HARVESTS]),
    Method("multiple.single_recapture_resident", _TEN, [_harvest(*each, False) for each in _HARVESTS]),
]

UNMEASURED: dict[str, str] = {}
