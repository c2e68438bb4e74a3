"""Sheet 4.7: censuses that stop at a target."""

import math
from collections.abc import Iterator

import numpy as np

from capteach import multiple
from capteach.core.census import before
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def beetles(random: Stream) -> Iterator[Question]:
    n = random.randint(25, 45, 4)
    m = np.array([0, random.randint(1, 4), random.randint(3, 6), random.randint(8, 11)])
    target = 10
    result = multiple.sequential_chapman(n, m)
    yield Number(
        name="by-hand",
        given={"caught": n.tolist(), "recaptured": m.tolist(), "target": target},
        answer=result.value,
        slips={
            "The last haul passed the target. Divide by all the recaptures.": result.pairs / target,
            "Adding one to the recaptures is for a census of fixed length.": result.pairs / (m.sum() + 1),
            "A recaptured beetle is not a new mark. Take the recaptures off the marks at large.": (
                n @ (np.cumsum(n) - n) / m.sum()
            ),
            "Use the marks at large before each haul, not after it.": n @ np.cumsum(n - m) / m.sum(),
        },
        hints=[
            "The marks at large start at 0. Each haul adds its catch less its recaptures.",
            "Multiply each catch by the marks at large before it, add up, and divide by the recaptures.",
        ],
        moral=f"Dividing by the target would have given {result.pairs / target:,.0f}.",
    )


def function(random: Stream) -> Iterator[Question]:
    def caught_singly() -> np.ndarray:
        repeat = np.zeros(random.randint(14, 22), dtype=int)
        repeat[random.choice(np.arange(3, repeat.size - 1), 2, replace=False)] = repeat[-1] = 1
        return repeat

    yield Function(
        name="singly",
        cases=[(caught_singly(),) for _ in range(3)],
        answer=lambda repeat: multiple.sequential_chapman(np.ones(repeat.size), repeat).value,
        within=0.01,
        slips={
            "An animal is not at large as a mark until after its first capture.": (
                lambda repeat: np.cumsum(1 - repeat).sum() / repeat.sum()
            ),
            "That counts every earlier capture as a mark. Only new animals add one.": (
                lambda repeat: np.arange(repeat.size).sum() / repeat.sum()
            ),
            "The number of recaptures was fixed, so do not add one to it.": (
                lambda repeat: before(1 - repeat).sum() / (repeat.sum() + 1)
            ),
        },
        hints=["1 - repeat is 1 for each new animal. You need its running total, up to the capture before."],
        moral="With catches of one, the opportunities are the marks at large added up.",
    )


def totals(random: Stream) -> Iterator[Question]:
    m, r = random.randint(6, 11), random.randint(110, 190)
    result = multiple.sequential_darroch(r + m, r)
    yield Number(
        name="totals",
        given={"captures": r + m, "target": m},
        answer=result.value,
        slips={
            "That is Samuel's approximation. These counts "
            "are small enough for the exactly unbiased one.": multiple.sequential_samuel(r + m, r).value,
            "The captures include the recaptures. Subtract the target to get the animals seen.": (
                multiple.sequential_darroch(r + 2 * m, r + m).value
            ),
            "That is the triangle, which is only a forecast. Use the Stirling numbers.": (r + m) ** 2
            / (2 * m),
        },
        hints=["multiple.sequential_darroch needs the captures and the number of different animals."],
        moral=f"The order of the captures was not needed. The interval is {result.lower:,.0f} to "
        f"{result.upper:,.0f}.",
    )


def quotas(random: Stream) -> Iterator[Question]:
    others = {
        "That is for quotas of unmarked animals.": multiple.inverse_schnabel_unmarked,
        "That is the mean of Chapman's estimates, for fixed catches.": multiple.mean_petersen,
        "That is for one target for the whole study. Here each night "
        "had its own.": multiple.sequential_chapman,
    }
    while True:  # until the formulas can be told apart
        n = np.array([random.randint(40, 60), random.randint(75, 110), random.randint(30, 50)])
        m = np.array([0, random.randint(4, 6), random.randint(6, 9)])
        answer = multiple.inverse_schnabel(n, m).value
        slips = {message: formula(n, m).value for message, formula in others.items()}
        if np.diff(np.sort([answer, *slips.values()])).min() > 2:
            break
    yield Number(
        name="quotas",
        given={"caught": n.tolist(), "recaptured": m.tolist()},
        answer=answer,
        slips=slips,
        hints=["Make an inverse estimate for each night after the first, and take their mean."],
        moral="Each night's estimate is unbiased, and so their mean is too.",
    )


def watching(random: Stream) -> Iterator[Question]:
    yield Pick(
        name="watching",
        given={"threshold": 50 * random.randint(8, 30), "most_recaptures": random.randint(30, 60)},
        answer="more often",
        slips={
            "That would hold for one look, at a target set in advance. How many looks "
            "does he get?": "as often",
            "Every look is another chance to make the claim, and none takes a claim back.": "less often",
        },
        hints=["Think of the interval wandering as the recaptures come in."],
        moral="The interval keeps its promise only if the target was chosen without seeing it.",
    )


def design(random: Stream) -> Iterator[Question]:
    percent, size = random.choice([12, 13, 14, 15, 16, 17, 18, 19]).item(), 500 * random.randint(8, 40)
    target = math.ceil((100 / percent) ** 2)
    plan = {"relative_error": percent / 100, "largest_population": size}
    yield Number(
        name="target",
        given=plan,
        answer=target,
        within=0.01,
        slips={
            "That falls just short of the precision wanted. Round up.": target - 1,
            "The error is one over the square root of the target, so square it.": math.ceil(100 / percent),
        },
        hints=["Solve relative_error = 1 / sqrt(target)."],
        moral="The target did not depend on the population.",
    )
    captures = (2 * target * size) ** 0.5
    yield Number(
        name="work",
        given=plan,
        answer=captures,
        within=5,
        slips={
            "The opportunities form a triangle, not a square: you have lost a 2.": (target * size) ** 0.5,
            "The 2 belongs inside the square root.": 2 * (target * size) ** 0.5,
            "That is the number of opportunities needed. How many captures make that many?": target * size,
        },
        hints=["n captures give about n * n / 2 opportunities, and each recapture takes about N of them."],
        moral=f"That is about {captures / size:.0%} of the population. The work grows only as its "
        f"square root.",
    )


PARTS = (beetles, function, totals, quotas, watching, design)
