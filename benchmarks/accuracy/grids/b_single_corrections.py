"""Single marking, corrected for lost or unreported tags, recruits, deaths or uncatchable animals."""

from functools import partial

from benchmarks.accuracy.grids.b_single import PLANS, RULE
from benchmarks.accuracy.measuring import Design, Method
from capteach import simulate
from capteach.simulate import Studies

#: The population, the number marked, the number caught, and a tag's chance of being lost.
_TAGGED = (
    (100, 20, 20, 0.2),
    (500, 60, 60, 0.2),
    (60, 30, 25, 0.1),
    (1000, 125, 130, 0.2),
    (200, 140, 140, 0.1),
    (1000, 200, 210, 0.5),
    (20_000, 1500, 2000, 0.3),
)
_BOTH_TAGS = "10 expected recaptures with both tags"


def _distinct(size: int, n1: int, n2: int, loss: float) -> Design:
    a, b = 0.8 * loss, 1.2 * loss
    return Design(
        f"N {size}, {n1} marked, {n2} caught, losses {a:.2f} and {b:.2f}",
        partial(simulate.two_distinct_tags, size, n1, n2, loss_a=a, loss_b=b),
        n1 * n2 * (1 - a) * (1 - b) >= 10 * size,
    )


def _identical(size: int, n1: int, n2: int, loss: float) -> Design:
    return Design(
        f"N {size}, {n1} marked, {n2} caught, loss {loss}",
        partial(simulate.two_identical_tags, size, n1, n2, loss=loss),
        n1 * n2 * (1 - loss) ** 2 >= 10 * size,
    )


def _some_double(size: int, singles: int, doubles: int, n2: int, loss: float) -> Design:
    return Design(
        f"N {size}, {singles} single, {doubles} double, {n2} caught, loss {loss}",
        partial(simulate.single_and_double_tags, size, singles, doubles, n2, loss=loss),
        doubles * n2 * (1 - loss) ** 2 >= 10 * size,
    )


def _returns(size: int, n1: int, inspected: int, others: int, rate: float, *, of_rate: bool) -> Design:
    def draw(*, studies: int, seed: str) -> Studies:
        drawn = simulate.tag_returns(size, n1, inspected, others, reporting=rate, studies=studies, seed=seed)
        return Studies(dict(drawn), truth=rate if of_rate else size, count=studies)

    label = f"N {size}, {n1} marked, {inspected} of {inspected + others} inspected, reporting {rate}"
    return Design(label, draw, n1 * inspected >= 10 * size)


def _partly_catchable(size: int, n1: int, n2: int, examined: int, share: float) -> Design:
    def draw(*, studies: int, seed: str) -> Studies:
        part = simulate.two_sample(size, n1, n2, studies=studies, seed=seed)
        catchable = simulate.stream(f"{seed} examined").binomial(examined, share, studies)
        return Studies(
            {**part, "examined": examined, "catchable": catchable}, truth=size / share, count=studies
        )

    label = f"{size} catchable, {n1} marked, {n2} caught, share {share} of {examined}"
    return Design(label, draw, n1 * n2 >= 10 * size and examined * share >= 10)


def _recruited(size: int, n1: int, n2: int, recruits: int) -> Design:
    # Five standard deviations shorter, because the method assumes that the longer animals hold no recruits.
    return Design(
        f"N {size}, {n1} marked, {n2} caught, {recruits} recruits",
        partial(simulate.measured_catch, size, n1, n2, recruits=recruits, recruit_length=150),
        n1 * n2 >= 10 * (size + recruits),
    )


def _followed(n1: int, released: int, chance: float, survival: float) -> Design:
    def draw(*, studies: int, seed: str) -> Studies:
        drawn = simulate.cormack_study(
            n1,
            chance,
            chance,
            survival=survival,
            later_survival=0.9,
            released=released,
            studies=studies,
            seed=seed,
        )
        return Studies(dict(drawn), truth=survival, count=studies)

    label = f"{n1} marked, {released} released, p {chance}, survival {survival}"
    return Design(label, draw, min(n1 * survival, released) * 0.9 * chance >= 10)


_SOME_DOUBLE = (
    (100, 15, 15, 20, 0.2),
    (500, 60, 60, 60, 0.2),
    (100, 25, 30, 45, 0.1),
    (1000, 125, 125, 130, 0.2),
    (200, 70, 70, 140, 0.1),
    (2000, 800, 150, 400, 0.4),
    (100_000, 2800, 500, 11_000, 0.25),
)
_RETURNS = (
    (100, 20, 10, 30, 0.6),
    (500, 50, 50, 100, 0.6),
    (1000, 100, 100, 300, 0.6),
    (200, 140, 60, 100, 0.9),
    (5000, 500, 200, 1000, 0.2),
    (50_000, 3000, 2000, 6000, 0.5),
)
_EXAMINED = ((10, 0.7), (20, 0.8), (20, 0.5), (100, 0.8), (40, 0.9), (50, 0.3), (200, 0.6), (500, 0.8))
_RECRUITED = (
    (100, 20, 25, 25),
    (500, 50, 75, 250),
    (100, 40, 40, 50),
    (1000, 100, 100, 0),
    (1000, 100, 150, 500),
    (200, 140, 200, 100),
    (2000, 500, 300, 600),
)
_FOLLOWED = (
    (20, 15, 0.2, 0.7),
    (50, 40, 0.2, 0.6),
    (20, 15, 0.8, 0.8),
    (80, 60, 0.2, 0.7),
    (100, 100, 0.8, 0.9),
    (400, 115, 0.1, 0.5),
    (1000, 500, 0.4, 0.8),
)

METHODS = [
    Method("single.two_distinct_tags", _BOTH_TAGS, [_distinct(*plan) for plan in _TAGGED]),
    Method("single.two_identical_tags", _BOTH_TAGS, [_identical(*plan) for plan in _TAGGED]),
    Method("single.single_and_double_tags", _BOTH_TAGS, [_some_double(*plan) for plan in _SOME_DOUBLE]),
    Method(
        "single.paulik", f"{RULE} among the inspected", [_returns(*plan, of_rate=False) for plan in _RETURNS]
    ),
    Method(
        "single.reporting_rate",
        f"{RULE} among the inspected",
        [_returns(*plan, of_rate=True) for plan in _RETURNS],
    ),
    Method(
        "single.total_from_catchable",
        f"{RULE}, and 10 catchable among those examined",
        [_partly_catchable(*plan, *sample) for plan, sample in zip(PLANS, _EXAMINED, strict=True)],
    ),
    Method(
        "single.robson_flick",
        f"{RULE}; recruits far shorter than adults",
        [_recruited(*plan) for plan in _RECRUITED],
    ),
    Method(
        "single.cormack_survival",
        f"{RULE} of each batch in sample 3",
        [_followed(*plan) for plan in _FOLLOWED],
    ),
]
UNMEASURED: dict[str, str] = {}
