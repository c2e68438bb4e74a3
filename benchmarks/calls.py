"""Time single estimates, and arrays of studies against a loop of them: python -m benchmarks.calls"""

import timeit
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from capteach import multiple, open_population, removal, simulate, single

STUDIES, LOOPED = 100_000, 100


def seconds(work: Callable[[], object], repeat: int = 7) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeat))


def with_intervals(estimator: Callable[..., Any], counts: Mapping[str, Any]) -> None:
    result = estimator(**counts)
    parts = (
        (result.size, result.survival, result.births)
        if estimator is open_population.jolly_seber
        else (result,)
    )
    for part in parts:
        part.interval()


def one_study(scale: int) -> list[tuple[list[Callable[..., Any]], dict[str, Any]]]:
    """Pair estimators with the counts of a study, scaled up."""

    def scaled(**counts: Any) -> dict[str, Any]:
        return {name: np.multiply(count, scale) for name, count in counts.items()}

    m, r = multiple, removal
    census = scaled(caught=[50, 60, 55, 48, 70, 62], recaptured=[0, 6, 11, 14, 25, 29])
    by_frequency: list[Callable[..., Any]] = [
        m.chao,
        m.jackknife,
        m.truncated_binomial,
        m.truncated_poisson,
        m.truncated_geometric,
        m.truncated_negative_binomial,
        m.truncated_beta_binomial,
    ]
    return [
        (
            [single.petersen, single.chapman, single.ricker, single.bailey],
            scaled(marked=330, caught=795, recaptured=27),
        ),
        ([m.schnabel, m.schnabel_chapman, m.schumacher_eschmeyer, m.darroch, m.m0, m.mt, m.mb], census),
        (by_frequency, scaled(frequencies=[23, 14, 9, 6, 8, 7, 3, 0, 2, 0, 0])),
        ([r.mle, r.zippin, r.carle_strub, r.schnute], scaled(catches=[180, 115, 94, 60])),
        ([r.two_catch], scaled(catches=[79, 28])),
        ([r.leslie, r.delury], scaled(catches=[180, 115, 94, 60], effort=[1, 1, 1, 1])),
        ([open_population.jolly_seber], {**census, **scaled(seen_again=[25, 24, 16, 10, 10, 0])}),
    ]


def single_calls() -> None:
    print(
        "One estimate and interval, in scalar calls of binom.cdf (target 100): small counts, and a "
        "thousand times them"
    )
    unit = seconds(lambda: [stats.binom.cdf(3, 10, 0.3) for _ in range(100)]) / 100
    for (estimators, small), (_, large) in zip(one_study(1), one_study(1000), strict=True):
        for estimator in estimators:
            costs = (
                seconds(partial(with_intervals, estimator, counts), 5) / unit for counts in (small, large)
            )
            print(f"  {estimator.__name__}: {', '.join(f'{cost:,.0f}' for cost in costs)}")


def arrays_against_loops() -> None:
    print(f"{STUDIES:,} studies with intervals, in times the rate of a loop of single calls (target 100)")
    census = simulate.census(500, [50] * 6, studies=STUDIES, seed=1)
    nights = simulate.histories(200, capture=0.3, occasions=6, studies=STUDIES, seed=1).using(
        "caught", "recaptured"
    )
    passes = simulate.removal(200, 0.4, 3, studies=STUDIES, seed=1)
    cases: dict[Callable[..., Any], simulate.Studies] = {
        multiple.darroch: census,
        removal.zippin: passes,
        removal.carle_strub: passes,
        multiple.m0: nights,
        multiple.mt: nights,
        open_population.jolly_seber: simulate.open_census(500, 8, 0.3, studies=STUDIES, seed=1),
    }
    for estimator, studies in cases.items():
        each = [
            {name: count[i] if np.ndim(count) > 1 else count for name, count in studies.items()}
            for i in range(LOOPED)
        ]
        looped = sum(seconds(partial(with_intervals, estimator, counts), 1) for counts in each) / LOOPED
        together = seconds(partial(with_intervals, estimator, studies), 2) / STUDIES
        print(f"  {estimator.__name__}: {looped / together:,.0f} ({together * STUDIES:.2f} s)")


if __name__ == "__main__":
    single_calls()
    arrays_against_loops()
