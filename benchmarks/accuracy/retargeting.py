"""Scoring one part of a result against a truth other than the simulator's own."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from benchmarks.accuracy.measuring import Design, Method
from capteach.core.arrays import Value
from capteach.core.results import Estimate
from capteach.simulate import Studies

Truth = Callable[[Studies], Value]


def aimed_at(truth: Truth, designs: Iterable[Design]) -> list[Design]:
    """Return the same designs, with a truth that is worked out from the simulated studies."""

    def redraw(draw: Callable[..., Studies], **options: Any) -> Studies:
        drawn = draw(**options)
        return Studies(dict(drawn), truth=truth(drawn), count=drawn.count)

    return [design._replace(draw=partial(redraw, design.draw)) for design in designs]


def detail_of(method: Method, name: str, truth: Truth) -> Method:
    """Return the method that measures the attribute ``name`` of another's result, on the same designs."""
    whole = method.estimate or method.function
    designs = aimed_at(truth, method.designs)
    return Method(f"{method.call} {name}", method.rule, designs, lambda **c: getattr(whole(**c), name))


def entry(result: Estimate, index: int) -> Estimate:
    """Return one entry of a result's last axis, with its default limits and the notes of the whole."""

    def limits(level: float) -> tuple[Value, Value]:
        lower, upper = result.interval(level)
        return lower[..., index], upper[..., index]

    value, variance = result.value[..., index], result.variance[..., index]
    return Estimate(result.name, value, variance, None, result.notes, ((result.methods[0], limits),))
