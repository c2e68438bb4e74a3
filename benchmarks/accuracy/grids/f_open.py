"""Open populations: catch curves, releases, the dilution methods, Jolly-Seber and Cormack."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from benchmarks.accuracy.measuring import Design, Method
from benchmarks.accuracy.retargeting import Truth, aimed_at, detail_of, entry
from capteach import open_population, simulate

_PHI, _DILUTION = 0.8, 1.25  # births make up for deaths
_STEADY: dict[str, Any] = {"survival": _PHI, "dilution": _DILUTION}
_MIDDLE = 2  # the third of six occasions


def _ages(ages: int | None = None) -> list[Design]:
    grid = ((10, 0.5), (30, 0.3), (30, 0.7), (100, 0.15), (100, 0.5), (1000, 0.6))
    return [
        Design(f"{n} aged, survival {phi}", partial(simulate.age_sample, phi, n, ages=ages), n >= 30)
        for n, phi in grid
    ]


def _recoveries(draw: Callable[[int, float], Any]) -> list[Design]:
    """Survival is 0.5, so half as many come back from the earlier batch as from the later."""
    grid = ((20, 0.1), (45, 0.45), (100, 0.1), (200, 0.1), (500, 0.2), (5000, 0.05))
    return [Design(f"{r} released, recovery {f}", draw(r, f), 0.5 * r * f >= 10) for r, f in grid]


def _catches(draw: Callable[[int, int], Any], thinnest: float) -> list[Design]:
    """Catch ``n`` of ``N`` each time. The thinnest count of recaptures has mean ``thinnest n² / N``."""
    grid = ((100, 15), (100, 60), (500, 50), (500, 100), (1000, 160), (5000, 500), (20_000, 2000))
    return [
        Design(f"N {size}, catches of {n}", draw(size, n), thinnest * n * n / size >= 10) for size, n in grid
    ]


def _census(size: int, p: float) -> Design:
    """On the third occasion the share of animals that are marked is ``phi p (1 + phi q)``."""
    recaptures = size * p * _PHI * p * (1 + _PHI * (1 - p))
    return Design(
        f"N {size}, p {p}", partial(simulate.open_census, size, 6, p, survival=_PHI), recaptures >= 10
    )


def _at(index: int, method: Method) -> Method:
    whole = method.estimate or method.function
    return replace(method, estimate=lambda **counts: entry(whole(**counts), index))


def _cormack(caught: Any, **counts: Any) -> Any:
    return open_population.cormack_survival(**counts)


def _capture(size: int, p: float) -> Design:
    return aimed_at(lambda _: p, [_census(size, p)])[0]


def _survival(_: object) -> float:
    return _PHI


def _dilution(_: object) -> float:
    return _DILUTION


def _middle(name: str) -> Truth:
    return lambda drawn: getattr(drawn, name)[:, _MIDDLE]


_TEN = "10 expected in each count of recaptures"
_CENSUSES = ((50, 0.2), (50, 0.5), (50, 0.95), (100, 0.3), (200, 0.2), (300, 0.97), (500, 0.5), (3000, 0.15))
_SIX = [_census(*each) for each in _CENSUSES]
_FOLLOWED = _catches(
    lambda size, n: partial(simulate.one_release_followed, size, n, [n] * 4, **_STEADY), _PHI**4
)
_TRIPLE = _catches(lambda size, n: partial(simulate.triple_catch, size, [n] * 3, **_STEADY), _PHI**2)

_CURVES = [
    Method("open_population.heincke", "30 animals aged", _ages()),
    Method("open_population.chapman_robson", "30 animals aged", _ages()),
    Method("open_population.truncated_catch_curve", "30 animals aged", _ages(4)),
]
_POSITIVE = Method("open_population.jackson_positive", _TEN, _FOLLOWED)
_NEGATIVE = Method(
    "open_population.jackson_negative",
    _TEN,
    _catches(
        lambda size, n: partial(simulate.releases_then_catch, size, [n // 2] * 3, n, **_STEADY), _PHI**3 / 2
    ),
)
_PARKER = Method("open_population.parker_regression", _TEN, _FOLLOWED)
_BAILEY = Method("open_population.bailey_triple_catch", _TEN, _TRIPLE)
_FISHER_FORD = Method(
    "open_population.fisher_ford",
    _TEN,
    _catches(lambda size, n: partial(simulate.dated_marks, size, [n] * 4, **_STEADY), _PHI**3),
)
_CHAPMAN = Method(
    "open_population.chapman_poisson",
    _TEN,
    _catches(lambda size, n: partial(simulate.dated_marks, size, [n] * 4, survival=0.9), 1),
)
_JOLLY = Method("open_population.jolly_seber", "10 recaptures expected on the occasion", _SIX)
_CORMACK = Method("open_population.cormack_survival", _JOLLY.rule, _SIX, _cormack)

METHODS = [
    *(
        each
        for curve in _CURVES
        for each in (curve, detail_of(curve, "mortality_rate", lambda drawn: -np.log(drawn.truth)))
    ),
    Method(
        "open_population.two_releases",
        "10 recoveries expected from each batch",
        _recoveries(lambda r, f: partial(simulate.paired_releases, r, r, 0.5, f)),
    ),
    _at(
        1,
        Method(
            "open_population.jackson_leslie",
            "10 recoveries expected from each batch",
            aimed_at(
                lambda _: 0.5, _recoveries(lambda r, f: partial(simulate.yearly_releases, [r] * 3, 0.5, f))
            ),
        ),
    ),
    _POSITIVE,
    detail_of(_POSITIVE, "dilution", _dilution),
    _NEGATIVE,
    detail_of(_NEGATIVE, "survival", _survival),
    _PARKER,
    detail_of(_PARKER, "dilution", _dilution),
    _BAILEY,
    detail_of(_BAILEY, "survival", _survival),
    detail_of(_BAILEY, "dilution", _dilution),
    Method("open_population.leslie_chitty", _TEN, aimed_at(_survival, _TRIPLE)),
    _at(_MIDDLE, replace(_FISHER_FORD, designs=aimed_at(_middle("sizes"), _FISHER_FORD.designs))),
    detail_of(_FISHER_FORD, "survival", _survival),
    _CHAPMAN,
    detail_of(_CHAPMAN, "survival", lambda _: 0.9),
    _at(_MIDDLE, detail_of(_JOLLY, "size", _middle("sizes"))),
    _at(_MIDDLE, detail_of(_JOLLY, "survival", _survival)),
    _at(_MIDDLE, detail_of(_JOLLY, "births", _middle("births"))),
    _at(_MIDDLE, detail_of(_CORMACK, "survival", _survival)),
    _at(_MIDDLE, detail_of(_CORMACK, "marks", _middle("marks"))),
    _at(
        _MIDDLE,
        Method(
            "open_population.cormack_survival capture_probability",
            _JOLLY.rule,
            [_capture(*each) for each in _CENSUSES],
            lambda **counts: _cormack(**counts).capture_probability,
        ),
    ),
]

UNMEASURED = {
    "open_population.parker_model": (
        "Fitted one study at a time, at a minute for each design. With few recaptures the fit often fails: "
        "the size was covered in 78% of 1,000 studies of 2,000 animals. Such results carry a note."
    )
}
