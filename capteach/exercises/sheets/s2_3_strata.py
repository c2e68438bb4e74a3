"""Sheet 2.3: populations in strata."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from capteach import single
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def _counts(table: Any, multipliers: Any, marking: Any) -> dict[str, Any]:
    """Return the counts that have exactly these whole multipliers, for the catch and for the marks."""
    table = np.array(table)
    return {
        "marked": (table @ multipliers).tolist(),
        "caught": (marking @ table).tolist(),
        "recaptured": table.tolist(),
    }


def _pooled(marked: Any, caught: Any, recaptured: Any) -> float:
    return float(np.sum(marked) * np.sum(caught) / np.sum(recaptured))


def _two_ponds(random: Stream) -> dict[str, Any]:
    moved = random.randint(4, 9)
    table = [[10 * random.randint(5, 9), moved], [random.randint(11, 20), moved * random.randint(4, 6)]]
    multipliers = [random.randint(3, 6), random.randint(9, 13)]
    study = _counts(table, multipliers, [random.randint(2, 5), random.randint(8, 12)])
    # Scaling up the marks in place of the catch is a slip, so it must not give the right total by chance.
    lucky = np.dot(study["marked"], multipliers) == np.dot(study["caught"], multipliers)
    return _two_ponds(random) if lucky else study


def _three_bays(random: Stream) -> dict[str, Any]:
    table = random.randint(3, 12, (3, 3)) + np.diag(random.randint(40, 70, 3))
    table[0, 1] += 15
    return _counts(table, random.randint([3, 7, 11], [5, 10, 15]), random.randint([3, 6, 12], [5, 9, 16]))


def turtles(random: Stream) -> Iterator[Question]:
    study = _two_ponds(random)
    marked, caught, table = map(np.array, study.values())
    multipliers = np.linalg.solve(table, marked)
    yield Number(
        name="multipliers",
        given=study,
        answer=multipliers.tolist(),
        within=0.06,
        slips={
            "That divides each pond's marks by all their recaptures, as though both traps had the same "
            "multiplier. Each equation needs both x and y.": marked / table.sum(axis=1),
            "You have read down the columns. An equation follows one batch of marks, "
            "along its row.": np.linalg.solve(table.T, marked),
            "Those are the capture probabilities. A multiplier is one over the probability.": 1 / multipliers,
            "Those are the right numbers in the wrong order. Give the east pond's first.": multipliers[::-1],
        },
        hints=[
            "For each row: (recaptured in the east) * x + (recaptured in the west) * y = marked.",
            "Multiply the first equation so that its term in y matches the second's, and subtract.",
        ],
        moral=f"The traps took one turtle in {multipliers[0]:.0f} in the east, and one in "
        f"{multipliers[1]:.0f} in the west.",
    )
    yield Number(
        name="total",
        given=study,
        answer=caught @ multipliers,
        slips={
            "That is the pooled estimate. Scale up each pond's catch by its own multiplier.": _pooled(
                **study
            ),
            "These multipliers belong to the second catch. Apply them to caught, not to marked.": marked
            @ multipliers,
            "That counts only the unmarked turtles. Scale up the whole catch.": (caught - table.sum(axis=0))
            @ multipliers,
        },
        hints=["Each turtle caught in the east stands for x turtles, and each in the west for y."],
        moral=f"Pooling would have said {_pooled(**study):,.0f}: too few, because both samples "
        f"favoured the east.",
    )


def function(random: Stream) -> Iterator[Question]:
    studies = [_two_ponds(random), _three_bays(random)]
    yield Function(
        name="matrix",
        cases=[tuple(map(np.array, study.values())) for study in studies],
        answer=lambda *counts: single.stratified(*counts).value,
        slips={
            "That is the pooled estimate. Solve for a multiplier in each stratum first.": _pooled,
            "The multipliers scale up the catch, not the marks.": lambda a, n, m: a @ np.linalg.solve(m, a),
            "The rows of recaptures must account for the marks, so marked goes into solve.": lambda a, n, m: (
                a @ np.linalg.solve(m, n)
            ),
        },
        hints=[
            "np.linalg.solve(table, right_hand_sides) gives the multipliers.",
            "Multiply each catch by its multiplier, and add up with np.sum.",
        ],
        moral="The same lines served for two strata and for three.",
    )


def crabs(random: Stream) -> Iterator[Question]:
    study = _three_bays(random)
    migration = single.stratified(**study).migration
    while np.count_nonzero(abs(migration - migration[0, 1]) < 2) > 1:  # the wrong cell must not pass
        study = _three_bays(random)
        migration = single.stratified(**study).migration
    yield Number(
        name="migration",
        given=study,
        answer=migration[0, 1],
        slips={
            "That is the journey from bay 2 to bay 1. The row is where the crabs started.": migration[1, 0],
            "That is the journey from bay 2 to bay 3. Python counts rows and columns from 0.": migration[
                1, 2
            ],
            "Those are only the crabs that were seen to move. Each stands for many others.": study[
                "recaptured"
            ][0][1],
        },
        hints=[
            "The result of single.stratified has a table called .migration, laid out like the recaptures."
        ],
        moral=f"That is {migration[0, 1] / migration[0].sum():.0%} of the crabs that began in bay 1.",
    )


def eels(random: Stream) -> Iterator[Question]:
    first, second = random.randint(9, 14), random.randint(5, 9)
    table = [
        [first, second, 0, 0],
        [3 * first, 3 * second, 0, 0],
        [0, 0, random.randint(40, 60), random.randint(15, 25)],
        [0, 0, random.randint(2, 6), random.randint(25, 40)],
    ]
    study = _counts(
        table,
        [3, 4, random.randint(6, 8), random.randint(12, 16)],
        [4, 3, random.randint(5, 8), random.randint(14, 18)],
    )
    advised = single.pool_strata(**study, marking=[[1, 2]], recapture=[[1, 2]])
    value = single.stratified(**advised).value
    yield Number(
        name="pooling",
        given=study,
        answer=value,
        slips={
            "That pools all four reaches, and brings the bias back. Pool only those that the "
            "note names.": _pooled(**study),
            "That is Schaefer's estimate. It gives a number for this table, but a "
            "biased one.": single.schaefer(**study).value,
        },
        hints=[
            "Run single.stratified(**eels) and read the note.",
            "Give single.pool_strata the counts and the groups in the note, and estimate from what "
            "it returns.",
        ],
        moral=f"Reaches 1 and 2 had mixed, so they could be pooled. Pooling all four would have said "
        f"{_pooled(**study):,.0f}.",
    )


def design(random: Stream) -> Iterator[Question]:
    small, times = random.randint(8, 20), random.randint(3, 6)
    traps = 10 * random.randint(2, 5)
    yield Number(
        name="design",
        given={
            "small_wood_hectares": small,
            "large_wood_hectares": small * times,
            "traps": traps * (times + 1),
        },
        answer=traps,
        slips={
            "Equal numbers of traps would give a mouse in the small wood the greater chance "
            "of capture.": traps * (times + 1) / 2,
            "That is the large wood's share. Give the small wood's.": traps * times,
            "Divide by the area of both woods together, not by the large wood's.": traps
            * (times + 1)
            / times,
        },
        hints=[
            "Pooling is safe if every mouse has the same chance of being in the second catch.",
            "So both woods need the same number of traps per hectare.",
        ],
        moral="An even second catch makes pooling safe, however uneven the marking was.",
    )
    favoured = ("small", "large")[random.randint(2)]
    second = ("small", "large")[random.randint(2)]
    same = favoured == second
    yield Pick(
        name="direction",
        given={"marking_favoured": f"the {favoured} wood", "catching_favoured": f"the {second} wood"},
        answer="too low" if same else "too high",
        slips={
            f"The second catch comes mostly from where marks are {'thick' if same else 'thin'}. What does "
            f"that do to its marked share, and so to the estimate?": "too high" if same else "too low",
            "That needs even marking, even catching or complete mixing, and this "
            "study has none.": "about right",
        },
        hints=["Too many marks in the catch make the estimate too low, and too few make it too high."],
        moral="With two strata, favouring the same one twice lowers the estimate, and switching raises it.",
    )


PARTS = (turtles, function, crabs, eels, design)
