"""Sheet 6.1: survival from ages, and from two releases."""

import math
from collections.abc import Iterator

import numpy as np

from capteach import open_population
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question

#: Lets an answer be rounded to three decimal places, or cut off there.
_THREE_PLACES = 0.001


def _falling(random: Stream, ages: int) -> list[int]:
    """Return catches that fall by more than half each year, and end with a fish or two."""
    counts = [random.randint(1, 3), random.randint(3, 6)]
    while len(counts) < ages:
        counts.append(round(counts[-1] * random.uniform(2.1, 2.6)))
    return counts[::-1]


def _total(catches: list[int], start: int = 0) -> int:
    return sum(age * count for age, count in enumerate(catches, start))


def _chapman_robson(catches: list[int], start: int = 0) -> float:
    total = _total(catches, start)
    return total / (sum(catches) + total - 1)


def perch(random: Stream) -> Iterator[Question]:
    catches = _falling(random, 5)
    catches[0] -= random.randint(0, 6)
    n, total = sum(catches), _total(catches)
    result = open_population.chapman_robson(catches)
    yield Number(
        name="by-hand",
        given={"ages": [3, 4, 5, 6, 7], "catches": catches},
        answer=result.value,
        within=_THREE_PLACES,
        slips={
            "Code the ages first: the youngest fish count as 0, not 3.": _chapman_robson(catches, 3),
            "The coded ages start at 0, not 1.": _chapman_robson(catches, 1),
            "Nearly. Take one off the denominator, which removes the bias.": total / (n + total),
            "That is the mean coded age. The denominator needs T as well as n.": total / n,
            "That is the share that die. Give the share that survive.": 1 - result.value,
        },
        hints=[
            "Code the ages 0 to 4. Multiply each by its catch, and add up to get T.",
            "With n fish in all, the estimate is T / (n + T - 1).",
        ],
        moral=f"These fish had come through {total} years between them. The mortality rate Z is "
        f"{result.mortality_rate.value:.2f} a year.",
    )


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="heincke",
        cases=[
            ([first + random.randint(10, 30), *rest],)
            for first, *rest in (_falling(random, k) for k in (4, 5, 6))
        ],
        answer=lambda catches: open_population.heincke(catches).value,
        within=_THREE_PLACES,
        slips={
            "That is the share of the youngest age, which estimates deaths. Take it from 1.": lambda c: (
                c[0] / sum(c)
            ),
            "That compares only the first two ages. Use the whole sample.": lambda c: c[1] / c[0],
            "Python counts from 0, so the youngest age is catches[0].": lambda c: 1 - c[1] / sum(c),
        },
        hints=["What share of all the fish are past the youngest age?", "sum(catches) counts all the fish."],
        moral="It never asked how old the older fish were. That saves work, and costs precision.",
    )


def small_fish(random: Stream) -> Iterator[Question]:
    full = _falling(random, 7)
    catches = [round(full[0] * random.uniform(0.1, 0.2)), round(full[0] * random.uniform(0.65, 0.85)), *full]
    result = open_population.chapman_robson(full)
    yield Number(
        name="mesh",
        given={"ages": list(range(1, 10)), "catches": catches},
        answer=result.mortality_rate.value,
        within=_THREE_PLACES,
        slips={
            "Ages 1 and 2 are scarcer in the catch than age 3, so the net must be missing them. Leave them "
            "out.": -math.log(_chapman_robson(catches)),
            "Age 2 is not fully catchable either. Start at the peak.": -math.log(
                _chapman_robson(catches[1:])
            ),
            "That is the survival. Turn it into Z.": result.value,
            "That is the share that die in a year. Z is -log(survival).": 1 - result.value,
        },
        hints=[
            "catches[2:] is the list without its first two entries.",
            "The result of open_population.chapman_robson has .mortality_rate.value.",
        ],
        moral=f"Survival is {result.value:.2f}. With the young fish left in, it would have seemed to be "
        f"{_chapman_robson(catches):.2f}.",
    )


def unreadable_scales(random: Stream) -> Iterator[Question]:
    first, phi = random.randint(90, 140), random.uniform(0.62, 0.75)
    catches = [round(first * phi**age) + random.randint(-3, 4) for age in range(4)]
    result, naive = open_population.truncated_catch_curve(catches), _chapman_robson(catches)
    yield Number(
        name="old-fish",
        given={"ages": [2, 3, 4, 5], "catches": catches},
        answer=result.value,
        within=_THREE_PLACES,
        slips={
            "That is Chapman and Robson's usual formula, which takes it that no fish lived past 5.": naive,
            "Heincke's estimate needs the older fish to be counted, even if they are not aged.": (
                open_population.heincke(catches).value
            ),
        },
        hints=[
            "The older fish were in the lake but could not enter the table. Which method allows for that?"
        ],
        moral=f"The usual formula would have said {naive:.2f}, far too low.",
    )


def recovering_stock(random: Stream) -> Iterator[Question]:
    trend = (-0.2, -0.15, -0.1, 0.1, 0.15, 0.2)[random.randint(6)]
    apparent = random.randint(45, 66) / 100
    right, wrong = ("too low", "too high") if trend > 0 else ("too high", "too low")
    yield Pick(
        name="trend",
        given={"estimate": apparent, "yearly_change_in_recruitment": f"{trend:+.0%}"},
        answer=right,
        slips={
            "The old fish were recruited long ago. Were their year classes larger at the start than today's, "
            "or smaller? The method puts the whole difference down to deaths.": wrong,
            "A steady trend leaves the catch curve straight, so the test passes whatever the "
            "trend does to the slope.": "about right",
        },
        hints=["Imagine that no fish ever died. Would the catch rise or fall with age?"],
        moral=f"Survival is nearer {apparent} times {1 + trend:g}, which is {apparent * (1 + trend):.2f}.",
    )


def ducks(random: Stream) -> Iterator[Question]:
    r1, r2 = 10 * random.randint(70, 90), 10 * random.randint(40, 55)
    m2 = random.randint(40, 55)
    m1, early = round(r1 * m2 / r2 * random.uniform(0.55, 0.7)), random.randint(65, 90)
    result = open_population.two_releases(r1, r2, m1, m2)
    yield Number(
        name="rings",
        given={
            "ringed_year_1": r1,
            "ringed_year_2": r2,
            "first_batch_shot_year_1": early,
            "first_batch_shot_year_2": m1,
            "second_batch_shot_year_2": m2,
        },
        answer=result.value,
        within=_THREE_PLACES,
        slips={
            "That is the plain ratio. Add one to both counts of the second batch.": m1 * r2 / (r1 * m2),
            "Use only the season that both batches went through.": (m1 + early) * (r2 + 1) / (r1 * (m2 + 1)),
            "The batches differ in size, so compare shares, not counts.": m1 / m2,
            "Being shot in year 1 is one way of not surviving. Leave those ducks in the first batch.": (
                m1 * (r2 + 1) / ((r1 - early) * (m2 + 1))
            ),
        },
        hints=["One of the five counts is not needed.", "Divide m1 / R1 by (m2 + 1) / (R2 + 1)."],
        moral=f"The 95% interval is {result.lower:.2f} to {result.upper:.2f}: wide, for {r1 + r2:,} rings.",
    )


def design(random: Stream) -> Iterator[Question]:
    phi, error = random.randint(55, 76) / 100, (0.01, 0.015, 0.02)[random.randint(3)]
    needed = phi * (1 - phi) ** 2 / error**2
    yield Number(
        name="design",
        given={"survival": phi, "standard_error": error},
        answer=np.ceil(needed - 1e-9),
        within=1.0,
        slips={
            "That is what Heincke's method would need. Chapman and Robson's variance has "
            "(1 - survival) squared.": needed / (1 - phi),
            "The formula gives a variance, so square the standard error.": needed * error,
        },
        hints=[
            "Set survival * (1 - survival)**2 / n equal to the square of the standard error, and solve for n."
        ],
        moral="That deals with the luck of the net. Uneven year classes add an error that no sample "
        "size removes.",
    )


PARTS = (perch, function, small_fish, unreadable_scales, recovering_stock, ducks, design)
