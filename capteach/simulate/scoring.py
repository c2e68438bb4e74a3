"""How close an estimator comes to a truth that is known."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from capteach.core.arrays import Value
from capteach.core.display import html_table, number, percent
from capteach.core.results import Estimate
from capteach.simulate.studies import Studies

#: Takes a study's counts by name, and returns an `Estimate` or plain numbers.
Estimator: TypeAlias = Callable[..., Any]


@dataclass(frozen=True, repr=False)
class Score:
    """An estimator's record over many studies.

    Attributes
    ----------
    mean, bias, relative_bias, sd, rmse
        The mean estimate; its distance from the truth, in animals and as a share; the standard deviation
        of the estimates; and the root of their mean squared error. All leave out ``no_estimate``.
    no_estimate
        The share of studies whose estimate was infinite or missing.
    coverage, too_low, too_high
        The shares of all studies whose interval held the truth, lay wholly below it, or wholly above.
        A study with no interval counts as a miss.
    """

    name: str
    mean: float
    bias: float
    relative_bias: float
    sd: float
    rmse: float
    no_estimate: float
    coverage: float
    too_low: float
    too_high: float

    def __repr__(self) -> str:
        return f"{self.name}: " + ", ".join(
            f"{label.lower()} {text}" for label, text in self._cells().items()
        )

    def _repr_html_(self) -> str:
        return Scores([self])._repr_html_()

    def _cells(self) -> dict[str, str]:
        return {
            "Mean": number(self.mean),
            "Bias": percent(self.relative_bias, signed=True),
            "SD": number(self.sd),
            "RMSE": number(self.rmse),
            "No estimate": percent(self.no_estimate),
            "Coverage": percent(self.coverage),
        }


class Scores(tuple[Score, ...]):
    """Several scores, shown as one table."""

    def __repr__(self) -> str:
        return "\n".join(map(repr, self))

    def _repr_html_(self) -> str:
        header = ["", *self[0]._cells()] if self else []
        return html_table(header, [(entry.name, *entry._cells().values()) for entry in self])


@np.errstate(all="ignore")
def score(
    estimator: Estimator,
    studies: Studies,
    *,
    method: str | None = None,
    level: float = 0.95,
    truth: Value = None,
) -> Score:
    """Run an estimator on simulated studies and measure it against the truth.

    Parameters
    ----------
    estimator
        One of the package's, or your own function of the same counts. Plain numbers have no coverage.
    studies
        From a simulator, or from `every_outcome` for a score with no simulation error.
    method, level
        Which interval to score, as in ``Estimate.interval``.
    truth
        What to measure against, if not ``studies.truth``.

    Examples
    --------
    >>> from capteach import simulate, single
    >>> score(single.petersen, simulate.every_outcome(population=1000, marked=100, caught=50))
    Petersen: mean 1,250, bias +25.0%, sd 798, rmse 836, no estimate 0.4%, coverage 97.4%
    """
    truth = np.broadcast_to(studies.truth if truth is None else truth, studies.count)
    weights = np.ones(studies.count) if studies.chances is None else studies.chances
    result = estimator(**studies)
    is_estimate = isinstance(result, Estimate)
    values = np.asarray(result.value if is_estimate else result, dtype=float)
    if values.shape != truth.shape:
        raise ValueError(
            f"The estimator gave {values.size} values for {studies.count} studies: it must give one each."
        )
    finite = np.isfinite(values)

    def share(flags: Value) -> float:
        return float(weights[flags].sum() / weights.sum())

    def mean(numbers: Value) -> float:
        return float(np.average(numbers[finite], weights=weights[finite])) if finite.any() else np.nan

    coverage = too_low = too_high = np.nan
    if is_estimate:
        interval = result.interval(level, method)
        coverage, too_low, too_high = map(
            share, (interval.covers(truth), interval.upper < truth, interval.lower > truth)
        )
    centre, bias, target = mean(values), mean(values - truth), mean(truth)
    return Score(
        name=result.name if is_estimate else getattr(estimator, "__name__", "Estimator"),
        mean=centre,
        bias=bias,
        relative_bias=bias / target if target else np.nan,
        sd=mean((values - centre) ** 2) ** 0.5,
        rmse=mean((values - truth) ** 2) ** 0.5,
        no_estimate=share(~finite),
        coverage=coverage,
        too_low=too_low,
        too_high=too_high,
    )


def compare(
    estimators: Iterable[Estimator] | Mapping[str, Estimator], studies: Studies, **options: Any
) -> Scores:
    """Score several estimators on the same studies, with the options of `score`.

    A mapping gives the rows names of your own.

    Examples
    --------
    >>> from capteach import simulate, single
    >>> lake = simulate.every_outcome(population=1000, marked=100, caught=100)
    >>> [round(entry.bias) for entry in compare([single.petersen, single.chapman], lake)]
    [102, 0]
    """
    if isinstance(estimators, Mapping):
        return Scores(
            replace(score(each, studies, **options), name=name) for name, each in estimators.items()
        )
    return Scores(score(each, studies, **options) for each in estimators)
