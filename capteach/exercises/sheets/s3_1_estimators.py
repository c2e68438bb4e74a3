"""Sheet 3.1: the four two-sample estimators."""

import math
from collections.abc import Iterator

from capteach import simulate, single
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def _study(random: Stream) -> dict[str, int]:
    return {
        "marked": random.randint(110, 190),
        "caught": random.randint(70, 105),
        "recaptured": random.randint(8, 15),
    }


def newts(random: Stream) -> Iterator[Question]:
    study = _study(random)
    n1, n2, m = study.values()
    chapman = single.chapman(**study)
    yield Number(
        name="chapman",
        given=study,
        answer=chapman.value,
        slips={
            "That is the plain Petersen value, and Chapman's was asked for. Chapman adds one to each count "
            "first, and takes one off at the end.": single.petersen(**study).value,
            "That is one too many, which is Ricker's value. Chapman takes one off at the end.": chapman.value
            + 1,
            "That is Bailey's value. Chapman adds one to the number marked as well.": single.bailey(
                **study
            ).value,
            "Add one to the recaptures too, before you divide.": (n1 + 1) * (n2 + 1) / m - 1,
        },
        hints=[
            "Start from Petersen's formula, and add one to each of its three counts.",
            "Then subtract one from the result.",
        ],
        moral=f"Petersen's formula would have said {n1 * n2 / m:,.0f}.",
    )
    yield Number(
        name="rough-error",
        given=study,
        answer=chapman.value / math.sqrt(m),
        within=1.0,
        slips={
            "That is the error as a share of the estimate. Turn it into newts.": 1 / math.sqrt(m),
            "Divide by the square root of the recaptures, not by the recaptures.": chapman.value / m,
            "That is the package's full formula. Use the square-root rule here, and "
            "then compare.": chapman.se,
            "Use Chapman's estimate from question 1, not Petersen's.": n1 * n2 / m / math.sqrt(m),
        },
        hints=[
            "The standard error is about the estimate divided by the square root of one of the counts. Which?"
        ],
        moral=f"The full formula gives {chapman.se:.0f}. The rule errs on the cautious side.",
    )


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="bailey",
        cases=[tuple(_study(random).values()) for _ in range(3)] + [(random.randint(20, 40), 120, 55)],
        answer=lambda *counts: single.bailey(*counts).value,
        slips={
            "That is Petersen's formula. Bailey adds one to the catch and to the "
            "recaptures.": lambda n1, n2, m: n1 * n2 / m,
            "That is Chapman's formula. Bailey leaves the number marked alone, and subtracts nothing.": (
                lambda n1, n2, m: (n1 + 1) * (n2 + 1) / (m + 1) - 1
            ),
            "Put brackets round the whole denominator: Python divides before it adds.": lambda n1, n2, m: (
                n1 * (n2 + 1) / m + 1
            ),
        },
        hints=["Only the two counts from the second sample get an extra one."],
        moral="It also worked on a case with more recaptures than marks, which only sightings can give.",
    )


def bias(random: Stream) -> Iterator[Question]:
    plan = {
        "population": 100 * random.randint(16, 21),
        "marked": random.randint(110, 130),
        "caught": random.randint(90, 110),
    }
    outcomes = simulate.every_outcome(plan["population"], plan["marked"], plan["caught"])
    petersen, chapman = simulate.compare([single.petersen, single.chapman], outcomes)
    yield Number(
        name="bias",
        given=plan,
        answer=100 * petersen.relative_bias,
        within=3.0,  # four standard errors of a simulation of 10,000 studies
        slips={
            "That is near zero: either it is Chapman's bias, or it is a share and needs "
            "multiplying by 100.": (100 * chapman.relative_bias),
            "That is the bias in animals. Give it as a percentage of the true population.": petersen.bias,
            "Subtract the other way round: bias is the mean estimate minus the truth.": -100
            * petersen.relative_bias,
        },
        hints=[
            "simulate.two_sample(**plan, seed=1) draws the studies.",
            "simulate.score(single.petersen, studies).relative_bias is a share; multiply it by 100.",
        ],
        moral=f"In the same studies Chapman's estimate is out by {abs(chapman.relative_bias):.1%} "
        f"on average.",
    )


def empty_net(random: Stream) -> Iterator[Question]:
    marked, caught = random.randint(25, 60), random.randint(25, 60)
    result = single.chapman(marked, caught, 0)
    yield Pick(
        name="no-recaptures",
        given={"marked": marked, "caught": caught, "recaptured": 0},
        answer="lower limit",
        slips={
            f"The formula gives {result.value:,.0f}, but it would give the same in a lake with a million "
            "crayfish, where no recaptures is just what you would expect.": "estimate",
            "No recaptures is what a huge population gives, so no size is too large for "
            "these data.": "upper limit",
            "The study did learn something. In a small population, could both samples have missed "
            "each other?": "nothing",
        },
        hints=["Run single.chapman on the counts, and read the note and the interval."],
        moral=f"The report can say that there are at least {result.lower:,.0f} crayfish. It cannot "
        f"give a maximum.",
    )


def design(random: Stream) -> Iterator[Question]:
    population, marked = 500 * random.randint(8, 20), 10 * random.randint(30, 60)
    error = (0.1, 0.125, 0.2)[random.randint(3)]
    yield Number(
        name="design",
        given={"population": population, "marked": marked, "relative_error": error},
        answer=population / marked / error**2,
        within=1.0,
        slips={
            "That is the number of recaptures you need. How large a catch will hold that many?": 1 / error**2,
            "The error falls with the square root of the recaptures, so square it.": population
            / marked
            / error,
        },
        hints=[
            "First find the recaptures you need: the relative error is about 1 / sqrt(recaptures).",
            "Expected recaptures are marked * caught / population. Solve for caught.",
        ],
        moral="To halve that error you would need four times the catch.",
    )


PARTS = (newts, function, bias, empty_net, design)
