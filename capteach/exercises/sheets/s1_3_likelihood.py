"""Sheet 1.3: likelihoods, their intervals, and a second unknown."""

from collections.abc import Iterator
from math import comb, sqrt

import numpy as np

from capteach import single
from capteach.core.arrays import Floats
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def _chance(size: int, n1: int, n2: int, m: int) -> float:
    return comb(n1, m) * comb(size - n1, n2 - m) / comb(size, n2)


def _limits(sizes: Floats, n1: int, n2: int, m: int, cutoff: float = 0.147) -> list[float]:
    heights = single.log_likelihood(sizes, n1, n2, m)
    kept = sizes[heights >= heights.max() + np.log(cutoff)]
    return [kept[0], kept[-1]]


def terrapins(random: Stream) -> Iterator[Question]:
    size, n1 = random.randint(9, 14), random.randint(3, 6)
    chance = _chance(size, n1, 2, 1)
    yield Number(
        name="by-hand",
        given={"population": size, "marked": n1, "caught": 2, "recaptured": 1},
        answer=chance,
        within=0.0051,
        slips={
            "Either terrapin could be the marked one. If you count ordered pairs, count both orders.": chance
            / 2,
            "That puts the first terrapin back before the second is caught. They are two "
            "different animals.": 2 * n1 * (size - n1) / size**2,
            "That is the number of pairs with one mark. Divide by the number of all possible pairs.": n1
            * (size - n1),
        },
        hints=[
            "Count the pairs made of one marked and one unmarked terrapin.",
            "Among N animals there are N * (N - 1) / 2 different pairs.",
        ],
        moral=f"That is one point on the likelihood curve: its height at a population of {size}.",
    )


def function(random: Stream) -> Iterator[Question]:
    def ratio(first: int, second: int, n1: int, n2: int, m: int) -> float:
        return _chance(first, n1, n2, m) / _chance(second, n1, n2, m)

    yield Function(
        name="ratio",
        cases=[
            (random.randint(90, 120), random.randint(220, 300), 30, random.randint(20, 26), m)
            for m in (3, 5, 6)
        ],
        answer=ratio,
        within=0.005,
        slips={
            "That is upside down. The first population's likelihood goes on top.": lambda *case: (
                1 / ratio(*case)
            ),
            "That is the difference of the logs. Use np.exp to turn it into a ratio.": lambda *case: np.log(
                ratio(*case)
            ),
            "Divide the likelihoods, not their logs.": lambda a, b, *counts: (
                np.log(_chance(a, *counts)) / np.log(_chance(b, *counts))
            ),
        },
        hints=[
            "stats.hypergeom.pmf(recaptured, population, marked, caught) is one likelihood. You need two."
        ],
        moral="A likelihood means little alone. Ratios like this one are what the data have to say.",
    )


def dragonflies(random: Stream) -> Iterator[Question]:
    n1, n2, m = random.randint(60, 90), random.randint(55, 80), random.randint(10, 15)
    sizes = np.arange(100.0, 2000)
    lower, upper = _limits(sizes, n1, n2, m)
    yield Number(
        name="interval",
        given={"marked": n1, "caught": n2, "recaptured": m},
        answer=[lower, upper],
        within=6,
        slips={
            "You cut the curve at 5% of its peak. A 95% interval cuts it at 14.7%.": _limits(
                sizes, n1, n2, m, 0.05
            ),
            "You cut the curve at 95% of its peak. A 95% interval cuts it at 14.7%.": _limits(
                sizes, n1, n2, m, 0.95
            ),
            "Give the lower limit first.": [upper, lower],
        },
        hints=[
            "Work out the likelihood for np.arange(100, 2000), and divide by its maximum.",
            "Keep the sizes at which that is at least 0.147, and take the smallest and the largest.",
        ],
        moral=f"The peak is at {n1 * n2 // m}, nearer the lower limit: large populations are harder "
        f"to rule out.",
    )


def trout(random: Stream) -> Iterator[Question]:
    first, second = random.randint(90, 140), random.randint(30, 42)
    size = first**2 / (first - second)
    yield Number(
        name="moments",
        given={"first": first, "second": second},
        answer=size,
        within=1.0,
        slips={
            "That is the number removed. Some trout escaped both sweeps.": first + second,
            "second / first is the chance of escaping a sweep, 1 - p, and not p.": first**2 / second,
            "That is p. Now use it to find the population.": 1 - second / first,
        },
        hints=[
            "Divide the second expected catch by the first. What is left?",
            "Once you have p, N is first / p.",
        ],
        moral="Two counts gave two unknowns, with no marks at all. This is the removal method of chapter 5.",
    )


def frozen_probability(random: Stream) -> Iterator[Question]:
    n1, n2, m = random.randint(180, 260), random.randint(300, 420), random.randint(28, 40)
    p, size = m / n1, n1 * n2 / m
    frozen, free = sqrt((size - n1) * (1 - p) / p), sqrt(n1 * n2 * (n1 - m) * (n2 - m) / m**3)
    yield Pick(
        name="frozen",
        given={
            "marked": n1,
            "caught": n2,
            "recaptured": m,
            "estimate": round(size),
            "claimed_se": round(frozen),
        },
        answer="too small",
        slips={
            f"It would be, if p were known. But p came from only {m} recaptures, and any error in it "
            f"passes into N.": "about right",
            "Holding p fixed rules out populations that would fit well with another p. Does that widen "
            "the curve or narrow it?": "too large",
        },
        hints=["Think of the ridge. Is a slice across it wider or narrower than the whole ridge?"],
        moral=f"With p free the standard error is about {round(free, -1):.0f}, or {free / frozen:.1f} "
        f"times the claim.",
    )


def design(random: Stream) -> Iterator[Question]:
    size, n1 = 100 * random.randint(15, 31), random.randint(30, 60)
    catches = np.arange(1, 600)
    none = np.exp(single.log_likelihood(size, n1, catches, 0))
    yield Number(
        name="design",
        given={"population": size, "marked": n1},
        answer=catches[np.argmax(none <= 0.01)],
        within=1.0,
        slips={
            "That catch holds one mark on average, but it often holds none.": size / n1,
            "That leaves a chance of 10%, and 1% is 0.01.": catches[np.argmax(none <= 0.1)],
            "That is the catch for a chance of 5%.": catches[np.argmax(none <= 0.05)],
        },
        hints=[
            "The curve has no peak when there are no recaptures.",
            "stats.hypergeom.pmf(0, population, marked, caught) is the chance of that. Raise caught until "
            "it is 0.01 or less.",
        ],
        moral="That catch expects four or five recaptures. It buys a peak, though still a very broad one.",
    )


PARTS = (terrapins, function, dragonflies, trout, frozen_probability, design)
