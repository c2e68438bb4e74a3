"""Single marking with one second sample, of a fixed size or taken until a target is met."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.accuracy.measuring import Design, Method
from capteach import simulate, single
from capteach.core.results import Estimate
from capteach.simulate import Studies

RULE = "10 expected recaptures"
#: The population, the number marked and the number caught.
PLANS = (
    (50, 10, 10),
    (500, 50, 50),
    (60, 30, 20),
    (1000, 100, 100),
    (200, 140, 140),
    (10_000, 250, 480),
    (2000, 300, 300),
    (100_000, 5000, 4000),
)


def _listed(truth: Callable[[int, int], float] = lambda size, _: size, **options: bool) -> list[Design]:
    """List every outcome of each plan. ``truth`` takes the population and the catch."""

    def draw(size: int, n1: int, n2: int, **_: object) -> Studies:
        every = simulate.every_outcome(size, n1, n2, **options)
        return Studies(dict(every), truth=truth(size, n2), count=every.count, chances=every.chances)

    return [
        Design(f"N {size}, {n1} marked, {n2} caught", partial(draw, size, n1, n2), n1 * n2 >= 10 * size)
        for size, n1, n2 in PLANS
    ]


def _sighted() -> list[Design]:
    # Simulated, since a list of outcomes cannot say what share of studies carries a note.
    return [
        design._replace(draw=partial(simulate.two_sample, *plan, replacement=True))
        for design, plan in zip(_listed(), PLANS, strict=True)
    ]


def _vague_posterior(**counts: np.ndarray) -> Estimate:
    # One grid serves every design, with the same weight on each doubling of the population.
    sizes = np.unique(np.geomspace(1, 10**7, 6000).round())
    return single.grid_posterior(sizes, np.gradient(sizes) / sizes, **counts)


def _until_recaptured(replacement: bool) -> list[Design]:
    plans = ((50, 10, 2), (500, 50, 5), (60, 30, 10), (1000, 100, 10), (200, 140, 100), (10_000, 500, 50))
    return [
        Design(
            f"N {size}, {n1} marked, stop at {m}",
            partial(simulate.inverse_sample, size, n1, recaptured=m, replacement=replacement),
            m >= 10,
        )
        for size, n1, m in plans
    ]


def _until_unmarked() -> list[Design]:
    plans = ((50, 10, 8), (500, 50, 45), (60, 30, 11), (1000, 100, 91), (200, 140, 42), (10_000, 500, 950))
    return [
        Design(
            f"N {size}, {n1} marked, stop at {u}",
            partial(simulate.inverse_sample, size, n1, unmarked=u),
            u * n1 >= 10 * (size - n1 + 1),
        )
        for size, n1, u in plans
    ]


def _two_populations(size: int, n1: int, n2: int, *, studies: int, seed: str) -> Studies:
    """Study one population, and with the same expected recaptures another twice as large."""
    first = simulate.two_sample(size, n1, n2, studies=studies, seed=f"{seed} first")
    second = simulate.two_sample(2 * size, n1, 2 * n2, studies=studies, seed=f"{seed} second")
    return Studies(
        {"first": first.recaptured, "second": second.recaptured, "n1": n1, "n2": n2}, truth=2, count=studies
    )


def _size_ratio(first: np.ndarray, second: np.ndarray, n1: int, n2: int) -> Estimate:
    return single.size_ratio(
        {"marked": n1, "caught": n2, "recaptured": first},
        {"marked": n1, "caught": 2 * n2, "recaptured": second},
    )


METHODS = [
    *(Method(f"single.{name}", RULE, _listed()) for name in ("petersen", "chapman", "ricker", "integer_mle")),
    Method("single.bailey", RULE, _listed(replacement=True)),
    Method("single.exploitation_rate", RULE, _listed(lambda size, caught: caught / size)),
    Method("single.reciprocal_size", RULE, _listed(lambda size, _: 1 / size)),
    Method("single.gaskell_parr", RULE, _sighted()),
    Method("single.grid_posterior with a 1/N prior", RULE, _listed(), _vague_posterior),
    Method("single.inverse_recaptures", "10 recaptures", _until_recaptured(replacement=False)),
    Method("single.inverse_sightings", "10 recaptures", _until_recaptured(replacement=True)),
    Method("single.inverse_unmarked", RULE, _until_unmarked()),
    Method(
        "single.size_ratio",
        f"{RULE} in each study",
        [
            Design(
                f"N {size} and twice that, {n1} marked",
                partial(_two_populations, size, n1, n2),
                n1 * n2 >= 10 * size,
            )
            for size, n1, n2 in PLANS
        ],
        _size_ratio,
    ),
]
UNMEASURED: dict[str, str] = {}
