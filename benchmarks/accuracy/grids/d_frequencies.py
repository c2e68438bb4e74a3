"""Estimators that work from capture frequencies, from waits, or from overlapping lists."""

import math
from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from benchmarks.accuracy.measuring import Design, Method
from capteach import multiple, simulate
from capteach.core.pooling import tally
from capteach.core.randomness import Seed
from capteach.core.results import Estimate
from capteach.simulate import Studies

RECAPTURES = "10 or more recaptures expected"
MIXTURE = "50 or more recaptures expected"


def _from_counts(counts: np.ndarray, classes: int) -> Studies:
    """Tally the times that each animal was caught, given a row per study and a column per animal."""
    return Studies(
        {"frequencies": tally(counts, classes + 1)[:, 1:]}, truth=counts.shape[1], count=len(counts)
    )


def _trapped(size: int, p: float, s: int, cv: float, *names: str, **run: Any) -> Studies:
    return simulate.histories(size, p, s, heterogeneity=cv, **run).using(*names)


def _trapping(size: int, p: float, s: int, cv: float = 0, least: int = 10, occasions: int = 2) -> Design:
    weight = (1 - p) / (p * cv**2) - 1 if cv else 1e12  # alpha + beta
    never = float(np.prod(1 - p * weight / (weight + np.arange(s))))
    return Design(
        f"N {size}, p {p}, {s} occasions, CV {cv}",
        partial(_trapped, size, p, s, cv, "frequencies"),
        size * (s * p - 1 + never) >= least and s >= occasions,
    )


def _at_rates(size: int, mean: float, shape: float, **run: Any) -> Studies:
    # Animals that are caught at gamma-distributed rates are counted just as plots of varying quality are.
    counts = simulate.quadrat_counts(size, mean, clumping=1 + mean / shape, **run).counts
    return _from_counts(counts, int(counts.max()))


def _rates(size: int, mean: float, shape: float = math.inf, least: int = 10) -> Design:
    """Rates of a gamma ``shape`` give Poisson counts if it is ``inf``, and geometric ones if it is 1."""
    never = math.exp(-mean) if math.isinf(shape) else (1 + mean / shape) ** -shape
    return Design(
        f"N {size}, {mean} captures each, shape {shape}",
        partial(_at_rates, size, mean, shape),
        size * (mean - 1 + never) >= least,
    )


def _limited(size: int, ratio: float, s: int) -> Design:
    x = np.arange(s + 1)
    chances = ratio**x / np.sum(ratio**x)

    def draw(studies: int, seed: Seed) -> Studies:
        counts = np.searchsorted(chances.cumsum()[:-1], simulate.stream(seed).random_sample((studies, size)))
        return _from_counts(counts, s)

    return Design(f"N {size}, Q {ratio}, {s} occasions", draw, size * float(chances[1:] @ x[:-1]) >= 10)


def _one_at_a_time(size: int, captures: int) -> Design:
    def draw(studies: int, seed: Seed) -> Studies:
        counts = tally(simulate.stream(seed).randint(0, size, (studies, captures)), size)
        return _from_counts(counts, int(counts.max()))

    return Design(
        f"N {size}, {captures} captures", draw, captures - size * (1 - (1 - 1 / size) ** captures) >= 10
    )


def _two_samples(size: int, beta: float) -> Design:
    def draw(**run: Any) -> Studies:
        # These are the mean and the CV of a beta distribution with alpha = 1.
        drawn = simulate.histories(size, 1 / (1 + beta), 2, heterogeneity=(beta / (beta + 2)) ** 0.5, **run)
        counts = {
            "marked": drawn.caught[:, 0],
            "caught": drawn.caught[:, 1],
            "recaptured": drawn.recaptured[:, 1],
        }
        return Studies(counts, truth=size, count=drawn.count)

    return Design(f"N {size}, beta {beta}", draw, 2 * size / ((beta + 1) * (beta + 2)) >= 10)


def _waits(size: int, p: float, s: int) -> Design:
    twice = 1 - (1 - p) ** s - s * p * (1 - p) ** (s - 1)
    draw = partial(simulate.recapture_waits, size, p, s)
    return Design(f"N {size}, p {p}, {s} occasions", draw, size * twice >= 20)


def _first_captures(size: int, p: float, s: int) -> Design:
    def draw(**run: Any) -> Studies:
        drawn = simulate.histories(size, p, s, **run)
        return Studies({"new": drawn.new}, truth=p, count=drawn.count)

    return Design(f"N {size}, p {p}, {s} occasions", draw, size * (1 - (1 - p) ** s) >= 30 and p >= 0.3)


def _stays(returns: str, part: str, size: int, phi: float, p: float) -> Design:
    def draw(**run: Any) -> Studies:
        drawn = simulate.visitors(size, phi, p, **run).using("seen", returns, "total_span")
        return Studies(dict(drawn), truth=p if part == "capture" else phi, count=drawn.count)

    ever = p / (1 - (1 - p) * phi)
    return Design(f"{size} arrivals, phi {phi}, p {p}", draw, size * phi * ever**2 >= 10)


def _holgate(name: str, returns: str, part: str) -> Method:
    def estimate(**counts: Any) -> Estimate:
        result = getattr(multiple, name)(**counts)
        return result.capture if part == "capture" else result

    grid = [(20, 0.6, 0.3), (65, 0.6, 0.3), (40, 0.7, 0.8), (100, 0.8, 0.4), (300, 0.5, 0.2), (300, 0.7, 0.5)]
    designs = [_stays(returns, part, *each) for each in grid]
    return Method(f"multiple.{name} {part}", "10 or more expected to be caught again", designs, estimate)


def _lists(part: str, links: dict[tuple[int, int], float]) -> Method:
    def design(size: int, capture: list[float]) -> Design:
        draw = partial(simulate.overlapping_lists, size, capture, links=links)
        fewest = size * min(a * b for a, b in combinations(capture, 2))
        return Design(f"N {size}, p {capture}", draw, fewest >= 10)

    grid = [
        (60, [0.2] * 3),
        (120, [0.3] * 3),
        (100, [0.7, 0.6, 0.5]),
        (1100, [0.1] * 3),
        (5000, [0.3, 0.2, 0.1]),
    ]
    estimate: Callable[..., Estimate] = partial(multiple.log_linear, interactions=list(links))
    rule = "10 or more expected on each pair of lists"
    return Method(f"multiple.log_linear {part}", rule, [design(*each) for each in grid], estimate)


def _differing(name: str, part: str, cv: float) -> Method:
    grid = [(30, 0.1, 5), (130, 0.1, 5), (50, 0.4, 8), (100, 0.2, 7), (300, 0.2, 6)]
    designs = [_trapping(*each, cv, occasions=5) for each in grid]
    return Method(f"multiple.{name} {part}", "5 or more occasions, and 10 recaptures expected", designs)


_GEOMETRIC = [(20, 0.5), (65, 0.5), (40, 3), (100, 1), (300, 0.3), (500, 1.5)]
_GAMMA = [
    _rates(*each, least=50) for each in [(40, 1, 2), (120, 1, 2), (100, 3, 4), (300, 1.5, 1), (1000, 1, 3)]
]

METHODS = [
    Method(
        "multiple.truncated_binomial",
        RECAPTURES,
        [
            _trapping(*each)
            for each in [
                (30, 0.1, 5),
                (120, 0.1, 5),
                (25, 0.3, 5),
                (50, 0.5, 6),
                (100, 0.2, 7),
                (400, 0.2, 4),
            ]
        ],
    ),
    Method(
        "multiple.truncated_poisson",
        RECAPTURES,
        [_rates(*each) for each in [(30, 0.5), (100, 0.5), (30, 1), (50, 3), (200, 1.5), (1000, 0.5)]],
    ),
    Method(
        "multiple.craig",
        RECAPTURES,
        [
            _one_at_a_time(*each)
            for each in [(30, 15), (100, 50), (30, 35), (50, 150), (200, 300), (1000, 500)]
        ],
    ),
    Method(
        "multiple.truncated_geometric",
        RECAPTURES,
        [
            _limited(*each)
            for each in [
                (20, 0.35, 5),
                (60, 0.35, 5),
                (40, 0.7, 10),
                (100, 0.7, 4),
                (100, 0.5, 8),
                (500, 0.4, 6),
            ]
        ],
    ),
    Method("multiple.unlimited_geometric", RECAPTURES, [_rates(*each, 1) for each in _GEOMETRIC]),
    Method("multiple.edwards_eberhardt", RECAPTURES, [_rates(*each, 1) for each in _GEOMETRIC]),
    Method(
        "multiple.eberhardt_two_sample",
        RECAPTURES,
        [_two_samples(*each) for each in [(30, 3), (105, 3), (50, 0.5), (200, 2), (600, 5)]],
    ),
    Method("multiple.truncated_negative_binomial", MIXTURE, _GAMMA, studies=1000),
    Method("multiple.brass_negative_binomial", MIXTURE, _GAMMA, studies=1000),
    Method(
        "multiple.truncated_beta_binomial",
        MIXTURE,
        [
            _trapping(*each, least=50)
            for each in [(40, 0.2, 5, 0.5), (135, 0.2, 5, 0.5), (100, 0.4, 8, 0.4), (500, 0.2, 6, 0.7)]
        ],
        studies=1000,
    ),
    *(
        _differing(name, part, cv)
        for name in ("chao", "jackknife")
        for part, cv in (("with animals alike", 0), ("with a CV of 0.3", 0.3), ("with a CV of 0.6", 0.6))
    ),
    Method(
        "multiple.waiting_time",
        "20 or more waits expected",
        [_waits(*each) for each in [(20, 0.2, 6), (60, 0.2, 6), (30, 0.7, 5), (100, 0.3, 8), (300, 0.1, 8)]],
    ),
    Method(
        "multiple.first_capture_time",
        "30 or more seen, and p at least 0.3",
        [
            _first_captures(*each)
            for each in [
                (15, 0.3, 3),
                (47, 0.3, 3),
                (35, 0.7, 4),
                (100, 0.1, 6),
                (100, 0.4, 5),
                (400, 0.3, 5),
            ]
        ],
    ),
    *(
        _holgate(name, returns, part)
        for name, returns in (("holgate_span", "caught_again"), ("holgate_bivariate", "recaptures"))
        for part in ("staying", "capture")
    ),
    _lists("with no links", {}),
    _lists("with one link", {(1, 2): 2}),
    _lists("with all pairs linked", {(1, 2): 2, (1, 3): 1.5, (2, 3): 1.5}),
]

UNMEASURED: dict[str, str] = {}
