"""Sheet 7.2: judging methods against a known count."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import stats

from capteach import multiple
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def luck(random: Stream) -> Iterator[Question]:
    size, s = random.randint(150, 260), random.randint(5, 9)
    captures = round(size * random.randint(130, 170) / 100)
    p = captures / (size * s)
    expected = size * (1 - (1 - p) ** s)
    seen = round(expected * random.randint(72, 82) / 100)
    yield Number(
        name="expected",
        given={"population": size, "occasions": s, "captures": captures, "seen": seen},
        answer=expected,
        within=1.0,
        slips={
            "That is the number never caught. Take it from the population.": size - expected,
            "Every animal offers a try on each occasion, seen or not. Use the true "
            "population to find p.": size * (1 - (1 - captures / (seen * s)) ** s),
            "That is the catch on one occasion. An animal is unseen only if it is missed on "
            "all of them.": size * p,
        },
        hints=[
            "p is the captures divided by population times occasions.",
            "An animal is never caught with chance (1 - p) ** occasions.",
        ],
        moral=f"Only {seen} were seen. The captures fell on too few animals, so M0 will run low.",
    )


def _tally(lower: Any, upper: Any, truth: int) -> int:
    return int(np.sum((lower <= truth) & (truth <= upper)))


def function(random: Stream) -> Iterator[Question]:
    def case(low: int, high: int, held: int) -> tuple[Any, ...]:
        truth = random.randint(200, 500)
        # The last two intervals start exactly at the truth, and have no upper limit.
        lower = truth + np.array([-90] * low + [15] * high + [-40] * held + [0, -60.0])
        upper = lower + random.randint(50, 80, lower.size)
        upper[-1] = np.inf
        return lower, upper, truth

    yield Function(
        name="held",
        cases=[case(3, 1, 1), case(1, 2, 3), case(4, 1, 0)],
        answer=_tally,
        within=0.01,
        slips={
            "That is the number that miss.": lambda a, b, t: a.size - _tally(a, b, t),
            "An interval includes its limits: use <=, not <.": lambda a, b, t: np.sum((a < t) & (t < b)),
            "An interval can also lie wholly above the truth.": lambda a, b, t: np.sum(t <= b),
            "An interval can also lie wholly below the truth.": lambda a, b, t: np.sum(a <= t),
            "Give the count, not the share.": lambda a, b, t: _tally(a, b, t) / a.size,
        },
        hints=[
            "Two things must be true of each interval.",
            "Join two comparisons, each in brackets, with &. Then add up with np.sum.",
        ],
        moral="An interval with no upper limit counts as a success here, so read the widths as well.",
    )


def blind(random: Stream) -> Iterator[Question]:
    size = random.randint(260, 400)
    shares = stats.betabinom.pmf(np.arange(1, 9), 8, 0.6, 2.6)
    frequencies = np.round(size * shares).astype(int) + random.randint(0, 3, 8)
    study: dict[str, Any] = {"frequencies": frequencies.tolist(), "occasions": 8}
    floor = multiple.chao(**study)
    yield Number(
        name="report",
        given=study,
        answer=floor.value,
        slips={
            "That is the equal-catchability estimate. Look at the p-value of the fit.": multiple.m0(
                **study
            ).value,
            "That is the jackknife. Keep to the rule that was set beforehand.": multiple.jackknife(
                **study
            ).value,
            "That is the number seen. Add the estimate of the number missed.": frequencies.sum(),
        },
        hints=[
            "The check is multiple.truncated_binomial(**voles).fit.",
            "If its p-value is 0.05 or less, the rule calls for multiple.chao.",
        ],
        moral="The check objects, so the rule gives Chao's estimate. You chose it without knowing the truth.",
    )
    yield Pick(
        name="claim",
        given={"population": max(size, round(floor.upper) + 10)},
        answer="floor",
        slips={
            "The interval allows for luck in Chao's estimate, but not for animals too shy to "
            "leave a trace.": "interval",
            "The true count is above the estimate. Unequal catchability hides animals.": "ceiling",
            "One of the three is true. Compare the count with each in turn.": "none",
        },
        hints=["Print multiple.chao(**voles), and see on which side of its interval the count lies."],
        moral="The interval missed, yet the claim of a lower bound held. The wording of a report matters.",
    )


def design(random: Stream) -> Iterator[Question]:
    coverage, risk = random.randint(72, 89) / 100, random.randint(3, 10) / 100
    needed = int(np.ceil(np.log(risk) / np.log(coverage)))
    yield Number(
        name="populations",
        given={"coverage": coverage, "risk": risk},
        answer=needed,
        within=0.01,
        slips={
            "With that many, a clean record is still a little too likely.": needed - 1,
            "That is enough, but fewer would do.": needed + 1,
            "That uses the chance of a miss. A clean record needs the interval to hold every time.": np.ceil(
                np.log(risk) / np.log(1 - coverage)
            ),
        },
        hints=[
            "In two independent studies, both intervals hold with chance coverage ** 2.",
            "Add studies until that chance is no more than the risk.",
        ],
        moral="That is more than the lesson had, and it only buys a good chance of seeing a single miss.",
    )


PARTS = (luck, function, blind, design)
