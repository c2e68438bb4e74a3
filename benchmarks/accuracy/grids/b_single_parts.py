"""Single marking with a second sample in parts: repeated catches, sub-areas or strata."""

from functools import partial

import numpy as np

from benchmarks.accuracy.grids.b_single import RULE
from benchmarks.accuracy.measuring import Design, Method
from capteach import simulate
from capteach.simulate import Studies

#: The population, the number marked, and the size of each sample.
_CATCHES = (
    (100, 20, [5, 5]),
    (500, 50, [20, 15, 15]),
    (100, 40, [10, 8, 7]),
    (1000, 100, [30, 25, 25, 20]),
    (300, 200, [60, 60, 50, 40]),
    (5000, 250, [25] * 10),
    (20_000, 2000, [400, 300, 500, 200, 400, 300]),
)
_SIGHTINGS = (
    (100, 20, [10] * 3),
    (500, 50, [50] * 5),
    (105, 48, [22] * 3),
    (1000, 100, [100] * 5),
    (200, 140, [100] * 5),
    (1000, 100, [100] * 20),
    (10_000, 1000, [500] * 8),
)
#: The population, the number marked, the sub-areas in all and searched, the share caught, and patchiness.
_AREAS = (
    (200, 40, 10, 2, 0.3, 0.3),
    (600, 120, 20, 3, 0.3, 0.5),
    (800, 140, 20, 5, 0.3, 0.3),
    (1000, 600, 10, 8, 0.7, 0.5),
    (4000, 1000, 40, 5, 0.4, 0.5),
    (4000, 1000, 40, 10, 0.4, 1.0),
    (50_000, 10_000, 100, 25, 0.3, 0.5),
)
_SOME_MIXING = [[0.8, 0.2], [0.2, 0.8]]
_THREE_WEEKS = [[0.7, 0.2, 0.1], [0.15, 0.7, 0.15], [0.1, 0.2, 0.7]]
#: The size of each stratum, its chances of marking and of capture, and the movement between strata.
_STRATA = (
    ([50, 50], [0.3, 0.2], [0.3, 0.2], _SOME_MIXING),
    ([150, 150], [0.3, 0.2], [0.2, 0.15], _SOME_MIXING),
    ([200, 300], [0.3, 0.2], [0.25, 0.16], _SOME_MIXING),
    ([100, 100], [0.7, 0.6], [0.6, 0.7], _SOME_MIXING),
    ([1000, 1200, 1000], [0.15, 0.1, 0.12], [0.1, 0.12, 0.1], _THREE_WEEKS),
    ([4000, 6000], [0.3, 0.1], [0.25, 0.1], _SOME_MIXING),
)


def _catches(size: int, n1: int, caught: list[int], *, of_rate: bool) -> Design:
    def draw(*, studies: int, seed: str) -> Studies:
        drawn = simulate.repeated_catches(size, n1, caught, studies=studies, seed=seed)
        return Studies(dict(drawn), truth=sum(caught) / size if of_rate else size, count=studies)

    label = f"N {size}, {n1} marked, {sum(caught)} in {len(caught)} catches"
    return Design(label, draw, len(caught) >= 3 and n1 * sum(caught) >= 10 * size)


def _sightings(size: int, n1: int, caught: list[int]) -> Design:
    return Design(
        f"N {size}, {n1} marked, {len(caught)} samples of {caught[0]}",
        partial(simulate.repeated_sightings, size, n1, caught),
        len(caught) >= 3 and n1 * min(caught) >= 10 * size,
    )


def _areas(
    size: int, n1: int, areas: int, searched: int, share: float, patchiness: float, *, apart: bool
) -> Design:
    """Search some sub-areas. With ``apart``, each has its own count of marks and needs its own recaptures."""

    def draw(*, studies: int, seed: str) -> Studies:
        drawn = simulate.patchy_areas(
            size,
            n1,
            areas=areas,
            searched=searched,
            fraction_caught=share,
            patchiness=patchiness,
            clumping=0.3,
            studies=studies,
            seed=seed,
        )
        known = {"marked": drawn.marks[drawn.chosen]} if apart else {"fraction_caught": share}
        return Studies({**drawn, **known, "areas": areas}, truth=size, count=studies)

    label = f"N {size}, {n1} marked, {searched} of {areas} areas, patchiness {patchiness}"
    return Design(label, draw, searched >= 5 and n1 * share * (1 if apart else searched) >= 10 * areas)


def _strata(sizes: list[int], marking: list[float], capture: list[float], moves: list[list[float]]) -> Design:
    expected = np.outer(np.multiply(sizes, marking), capture) * moves
    return Design(
        f"strata of {sizes}, marking {marking}",
        partial(simulate.stratified_study, sizes, marking, capture, moves),
        bool(min(*expected.sum(axis=0), *expected.sum(axis=1)) >= 10),
    )


_POOLED = [_areas(*plan, apart=False) for plan in _AREAS]
METHODS = [
    Method(
        "single.mean_of_repeats", f"3 samples, each with {RULE}", [_sightings(*plan) for plan in _SIGHTINGS]
    ),
    Method(
        "single.paloheimo", f"3 catches, {RULE} in all", [_catches(*plan, of_rate=False) for plan in _CATCHES]
    ),
    Method(
        "single.paloheimo_exploitation",
        f"3 catches, {RULE} in all",
        [_catches(*plan, of_rate=True) for plan in _CATCHES],
    ),
    Method("single.pooled_areas", f"5 sub-areas, {RULE} in all", _POOLED),
    Method("single.mean_area_ratio", f"5 sub-areas, {RULE} in all", _POOLED),
    Method(
        "single.sum_of_areas",
        f"5 sub-areas, averaging {RULE}",
        [_areas(*plan, apart=True) for plan in _AREAS],
    ),
    Method("single.stratified", f"{RULE} in every row and column", [_strata(*plan) for plan in _STRATA]),
]
UNMEASURED = {"single.schaefer": "It has no variance, and so no interval."}
