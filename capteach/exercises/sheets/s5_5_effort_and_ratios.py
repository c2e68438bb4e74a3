"""Sheet 5.5: catch and effort, and change in ratio."""

from collections.abc import Iterator

import numpy as np

from capteach import removal
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def crayfish(random: Stream) -> Iterator[Question]:
    # These ranges make the second catch larger than the first, and well under the number left.
    traps = [10 * random.randint(5, 7), 10 * random.randint(10, 13)]
    rates = (random.randint(70, 90) - np.array([0, random.randint(12, 21)])) / 10
    catches = np.round(rates * traps).astype(int)
    given = {"catches": catches.tolist(), "traps": traps}
    yield Number(
        name="per-trap",
        given=given,
        answer=rates,
        within=0.05,
        slips={
            "That is traps per crayfish. Divide the other way.": 1 / rates,
            "Divide each night's catch by that night's own traps.": catches / sum(traps),
        },
        hints=["Catch per unit of effort is the catch divided by the traps."],
        moral="The catch rose, but only because the effort did. The catch per trap fell.",
    )
    share = 1 - rates[1] / rates[0]
    yield Number(
        name="two-nights",
        given=given,
        answer=catches[0] / share,
        within=1,
        slips={
            "Only the first night's catch had been removed when the second night began.": catches.sum()
            / share,
            "That is how many were left after the first night. Add its catch.": catches[0] / share
            - catches[0],
            "That divides by the share of the rate that remained. Use the share that was lost.": catches[0]
            / (1 - share),
        },
        hints=[
            "By what share did the catch per trap fall?",
            "The first night's catch was that same share of the population.",
        ],
        moral="That is Leslie's line through two points, which leave no scatter from which to get "
        "an interval.",
    )


def _crossing(x: np.ndarray, y: np.ndarray) -> float:
    slope, intercept = np.polyfit(x, y, 1)
    return float(-intercept / slope)


def _season(random: Stream, catchability: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Make up a fishery's catches and effort. The noise is bounded, so that every id's line falls."""
    left, effort = 100.0 * random.randint(30, 60), random.randint(12, 40, len(catchability))
    catches = []
    for share in catchability * effort * random.uniform(0.95, 1.05, len(effort)):
        catches.append(round(left * share))
        left -= catches[-1]
    return np.array(catches), effort


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="leslie",
        cases=[_season(random, np.full(days, 0.005)) for days in (5, 6, 8)],
        answer=lambda c, e: removal.leslie(c, e).value,
        slips={
            "Your x includes each day's own catch. Use only the catch before that day.": lambda c, e: (
                _crossing(np.cumsum(c), c / e)
            ),
            "Your y is the catch. Divide it by the effort.": lambda c, e: _crossing(np.cumsum(c) - c, c),
            "The sign is wrong: the slope is negative, and the population is not.": lambda c, e: (
                -_crossing(np.cumsum(c) - c, c / e)
            ),
        },
        hints=[
            "x is np.cumsum(catches) - catches, and y is the catch per unit of effort.",
            "np.polyfit(x, y, 1) gives the slope and then the intercept. Where is intercept + "
            "slope * x zero?",
        ],
        moral="The line meets zero at the total catch that would leave nothing behind.",
    )


def crabs(random: Stream) -> Iterator[Question]:
    start = random.randint(3, 6)
    c, e = _season(random, 0.004 * np.r_[np.linspace(0.3, 0.6, start), np.ones(8)])
    given = {"catches": c.tolist(), "effort": e.tolist(), "cold_days": start}
    fit = removal.leslie(c[start:], e[start:])
    yield Number(
        name="crabs",
        given=given,
        answer=fit.value + c[:start].sum(),
        within=1,
        slips={
            "That is the population when the cold days ended. Add the crabs taken during them.": fit.value,
            "That is how many were left at the end of the season.": fit.value - fit.removed,
            "That line includes the cold days, when catchability was lower.": removal.leslie(c, e).value,
        },
        hints=[
            "crabs.catches[crabs.cold_days:] leaves out the cold days. Do the same to the effort.",
            "The fit estimates the crabs present on its own first day. Some had been caught before then.",
        ],
        moral="The cold days cannot go into the line, but the crabs caught on them were part of the "
        "population.",
    )
    yield Pick(
        name="drift",
        answer="too low",
        slips={
            "Wariness steepens the fall in the catch per trap. Does a steeper line reach zero "
            "sooner or later?": "too high",
            "A steady drift can leave the points close to a line, and both methods assume that "
            "there is none.": "about right",
        },
        hints=["The method blames the whole fall in the catch per trap on the removals."],
        moral="The removals get the credit for a fall that was partly wariness, so they seem a larger "
        "share than they were.",
    )


def deer(random: Stream) -> Iterator[Question]:
    x1, x2 = random.randint(170, 200), random.randint(85, 115)
    males, females = random.randint(220, 300), random.randint(30, 70)
    p1, p2, removed = x1 / 400, x2 / 400, males + females
    size = (males - removed * p2) / (p1 - p2)
    yield Number(
        name="herd",
        given={
            "surveyed": 400,
            "males_before": x1,
            "males_after": x2,
            "males_shot": males,
            "females_shot": females,
        },
        answer=size,
        within=1,
        slips={
            "That is the herd after the hunt. Add the deer that were shot.": size - removed,
            "D is all the deer removed, females included.": males * (1 - p2) / (p1 - p2),
            "That is the number of males before the hunt.": size * p1,
            "The top line is the males removed, less D times the later share.": males / (p1 - p2),
        },
        hints=["Turn each survey into the males' share.", "N = (D_male - D * P2) / (P1 - P2)."],
        moral="The hunt took males well beyond their share, which is what made the ratio move.",
    )


def design(random: Stream) -> Iterator[Question]:
    size = 100 * random.randint(10, 20)
    males, fall = round(size * random.randint(40, 51) / 100), random.randint(10, 16)
    target = males / size - fall / 100
    needed = (males - target * size) / (1 - target)
    yield Number(
        name="cull",
        given={"population": size, "males": males, "target": round(target, 2)},
        answer=needed,
        within=1,
        slips={
            "Each male removed also makes the whole herd smaller.": males - target * size,
            "That is the size of the herd after the hunt.": size - needed,
        },
        hints=[
            "After removing D males, their share is (males - D) / (population - D).",
            "The females do not change, and must end up as 1 - target of the herd. How large is that herd?",
        ],
        moral=f"Moving the share by {fall} points takes {needed / males:.0%} of the males. The method "
        f"suits a heavy hunt that would happen anyway.",
    )


PARTS = (crayfish, function, crabs, deer, design)
