"""Time a million studies against the time NumPy takes only to draw them: python -m benchmarks.studies"""

import statistics
import timeit
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from capteach import multiple, removal, single

STUDIES = 1_000_000


@dataclass(frozen=True)
class Case:
    """How to draw the counts, and how to estimate from them."""

    draw: Callable[[np.random.Generator], Any]
    estimate: Callable[[Any], object]


CATCHES = [50] * 6


def draw_census(random: np.random.Generator) -> np.ndarray:
    marks, columns = np.full(STUDIES, CATCHES[0]), [np.zeros(STUDIES, dtype=int)]
    for catch in CATCHES[1:]:
        columns.append(random.hypergeometric(marks, 500 - marks, catch))
        marks += catch - columns[-1]
    return np.column_stack(columns)


def draw_removal(random: np.random.Generator) -> np.ndarray:
    left, columns = np.full(STUDIES, 200), []
    for _ in range(3):
        columns.append(random.binomial(left, 0.4))
        left -= columns[-1]
    return np.column_stack(columns)


CASES = {
    "Chapman, exact intervals (N = 1,000, samples of 150)": Case(
        lambda random: random.hypergeometric(150, 850, 150, STUDIES),
        lambda recaptured: single.chapman(150, 150, recaptured).interval(),
    ),
    "Schnabel, score intervals (N = 500, six samples of 50)": Case(
        draw_census, lambda recaptured: multiple.schnabel(CATCHES, recaptured).interval()
    ),
    "Darroch, score intervals (the same)": Case(
        draw_census, lambda recaptured: multiple.darroch(CATCHES, recaptured).interval()
    ),
    "Removal MLE, profile intervals (N = 200, p = 0.4, three passes)": Case(
        draw_removal, lambda catches: removal.mle(catches).interval()
    ),
}


def seconds(work: Callable[[], object]) -> float:
    return statistics.median(timeit.repeat(work, number=1, repeat=5))


def report(name: str, case: Case) -> None:
    random = np.random.default_rng(1)
    counts = case.draw(random)
    drawing, estimating = seconds(lambda: case.draw(random)), seconds(lambda: case.estimate(counts))
    fewer = seconds(lambda: case.estimate(counts[: STUDIES // 10]))
    tracemalloc.start()
    case.estimate(counts)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(
        f"{name}: {estimating / drawing:.2f} times the draws (target 2); a tenth as many take "
        f"1/{estimating / fewer:.1f} of the time (target 1/12); "
        f"{estimating:.3f} s against {drawing:.3f} s; peak {peak / 1e6:.0f} MB allocated (target 1,000)"
    )


if __name__ == "__main__":
    for name, case in CASES.items():
        report(name, case)
