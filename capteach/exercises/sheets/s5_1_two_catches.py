"""Sheet 5.1: removal with two catches."""

from collections.abc import Iterator

import numpy as np

from capteach import removal
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def bullheads(random: Stream) -> Iterator[Question]:
    c1, c2 = random.randint(90, 131), random.randint(32, 43)
    given, result = {"catches": [c1, c2]}, removal.two_catch([c1, c2])
    yield Number(
        name="chance",
        given=given,
        answer=result.p,
        within=0.0051,
        slips={
            "That is q, the share that escapes a pass. Take it from 1.": c2 / c1,
            "That is the first pass's share of the total catch, which ignores the fish never caught.": (
                c1 / (c1 + c2)
            ),
            "Give the chance as a number between 0 and 1, not as a percentage.": 100 * result.p,
        },
        hints=["The second catch divided by the first is the share that the first pass left behind."],
        moral="The fall in the catch tells you how good the gear is, without a single mark.",
    )
    yield Number(
        name="left",
        given=given,
        answer=result.value - c1 - c2,
        slips={
            "That is the population before the fishing. Take off both catches.": result.value,
            "That is what the first pass left. Take off the second catch too.": result.value - c1,
        },
        hints=[
            "The population is the first catch divided by the unrounded p.",
            "Then subtract both catches.",
        ],
        moral="This is the only part of the population that had to be estimated. The rest is in the buckets.",
    )


def _variance(population: float, p: float) -> float:
    return float(removal.forecast_variance(population, p, passes=2))


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="standard-error",
        cases=[(10 * random.randint(10, 60), p) for p in (0.3, 0.55, 0.7)],
        answer=lambda size, p: _variance(size, p) ** 0.5,
        within=0.06,
        slips={
            "That is the variance. Take its square root.": _variance,
            "You have p and q the wrong way round: q is the chance of escaping.": lambda size, p: (
                _variance(size, 1 - p) ** 0.5
            ),
            "The variance has q squared on top, and you have q.": lambda size, p: (
                (_variance(size, p) / (1 - p)) ** 0.5
            ),
        },
        hints=["Start with q = 1 - p. In Python, p cubed is p**3.", "A square root is ** 0.5."],
        moral="The cube of p underneath is why weak gear costs so much.",
    )


def crayfish(random: Stream) -> Iterator[Question]:
    c1 = random.randint(16, 34)
    catches = [c1, c1 - random.randint(1, 3)]
    result = removal.two_catch(catches)
    yield Number(
        name="at-least",
        given={"catches": catches},
        answer=result.lower,
        slips={
            "That is the number caught. The likelihood rules out a little more than that.": sum(catches),
            "That is the estimate. Give the lower limit of its interval.": result.value,
            "That is two standard errors below the estimate, and it is negative. Use the default interval.": (
                result.interval(method="two-se").lower
            ),
        },
        hints=["removal.two_catch takes the list of catches, and its result has a .lower."],
        moral="Catches this level would be surprising if the pool had been nearly emptied.",
    )
    yield Pick(
        name="report",
        given={"catches": catches},
        answer="the lower limit",
        slips={
            "Move one crayfish from the first catch to the second, and see what "
            "becomes of it.": "the estimate",
            "Dropping the sites whose catches hardly fell keeps those with low estimates, and throws away "
            "what this one does show.": "nothing",
        },
        hints=["Look at the upper limit, and at .valid."],
        moral="The interval has no upper limit, so 'at least this many' is all that these catches support.",
    )


def tired_crew(random: Stream) -> Iterator[Question]:
    size, first, second = (
        100 * random.randint(3, 10),
        random.choice([0.5, 0.6]),
        random.choice([0.3, 0.35, 0.4]),
    )
    c1, c2 = size * first, size * (1 - first) * second
    yield Number(
        name="tired-crew",
        given={"population": size, "first_chance": float(first), "second_chance": float(second)},
        answer=c1**2 / (c1 - c2),
        slips={
            "That is the truth. The crew do not know that their chance fell, and use the "
            "usual formula.": size,
            "The second pass works only on the fish that the first left behind.": c1**2
            / (c1 - size * second),
            "That is their total catch. Put the two catches into the formula.": c1 + c2,
        },
        hints=[
            "The first catch is population times first_chance.",
            "The second is what remains times second_chance. Keep any fraction of a fish.",
        ],
        moral="Too low: a weak second pass looks just like a stream that is running out of fish.",
    )


def design(random: Stream) -> Iterator[Question]:
    size, chances = 10 * random.randint(8, 60), np.arange(1, 100) / 100
    errors = np.sqrt(removal.forecast_variance(size, chances, passes=2))
    least = chances[np.argmax(errors < size / 10)]
    yield Number(
        name="gear",
        given={"population": size},
        answer=least,
        within=0.004,
        slips={
            "That falls just short: its standard error is still above a tenth.": least - 0.01,
            "That is enough, but a slightly smaller chance would do.": least + 0.01,
            "That only meets Seber and Le Cren's rule, a standard error of a quarter. You want a tenth.": (
                chances[np.argmax(errors < size / 4)]
            ),
        },
        hints=["Use your standard_error function.", "Try 0.3, 0.4, 0.5 and 0.6, and then narrow it down."],
        moral="Even with hundreds of fish, each pass must take a large share of them.",
    )


PARTS = (bullheads, function, crayfish, tired_crew, design)
