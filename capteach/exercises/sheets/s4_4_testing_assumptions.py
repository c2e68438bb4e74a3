"""Sheet 4.4: testing the assumptions of a census."""

from collections.abc import Iterator

import numpy as np

from capteach import multiple
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def history(random: Stream) -> Iterator[Question]:
    size, caught = 10 * random.randint(28, 36), [random.randint(low, low + 20) for low in (70, 50, 110)]
    a, b, c = np.divide(caught, size)
    yield Number(
        name="history",
        given={"population": size, "caught": caught},
        answer=size * a * (1 - b) * c,
        within=0.051,
        slips={
            "That includes the voles also caught on night 2. Multiply by the chance of a miss.": size * a * c,
            "That is history 111. Night 2 was a miss.": size * a * b * c,
            "That is one vole's chance. Multiply by the population.": a * (1 - b) * c,
        },
        hints=[
            "Each night's chance is its catch over the population.",
            "Multiply caught, missed and caught.",
        ],
        moral="Doing this for all seven histories gives the expected counts for Pearson's statistic.",
    )


def _leslie(came_back: np.ndarray, caught: np.ndarray, *, start: int = 0, binomial: bool = True) -> float:
    p = caught / came_back.sum()
    squares = came_back * (np.arange(came_back.size) - p.sum()) ** 2
    return float(squares[start:].sum() / np.sum(p * (1 - p) if binomial else p))


def function(random: Stream) -> Iterator[Question]:
    cases = []
    for nights in (3, 4, 5):
        record = random.random_sample((random.randint(50, 80), nights)) < random.uniform(0.25, 0.45, nights)
        cases.append((np.bincount(record.sum(axis=1), minlength=nights + 1), record.sum(axis=0)))
    yield Function(
        name="leslie",
        cases=cases,
        answer=_leslie,
        within=0.051,
        slips={
            "That leaves out the animals that never came back. They count too.": lambda f, g: _leslie(
                f, g, start=1
            ),
            "That divides by the sum of P. Each night's variance is P (1 - P).": lambda f, g: _leslie(
                f, g, binomial=False
            ),
            "That is the ratio of two variances. T uses the sum of squares, not its mean.": lambda f, g: (
                _leslie(f, g) / f.sum()
            ),
        },
        hints=[
            "The size of the cohort is came_back.sum(), and each night's chance is caught divided by that.",
            "The mean number of recaptures is P.sum(). Weight each squared distance from it by came_back.",
        ],
        moral="If the animals are all alike, T should be near the size of the cohort.",
    )


def newts(random: Stream) -> Iterator[Question]:
    table = np.zeros((4, 4), dtype=int)
    table[0] = [random.randint(low, low + 6) for low in (100, 56, 44, 30)]
    table[1, 1:] = [random.randint(low, low + 5) for low in (44, 25, 18)]
    table[2, 2:] = [random.randint(low, low + 5) for low in (34, 17)]
    table[3, 3] = random.randint(36, 42)
    caught, given = table.sum(axis=0), {"table": table.tolist()}
    yield Number(
        name="shares",
        given=given,
        answer=table[0, 1:] / caught[1:],
        within=0.0051,
        slips={
            "Those are percentages. Give shares from 0 to 1.": 100 * table[0, 1:] / caught[1:],
            "Those are shares of the recaptures. A catch includes the new newts too.": table[0, 1:]
            / np.triu(table, 1).sum(axis=0)[1:],
        },
        hints=[
            "A night's catch is the sum of its column.",
            "Divide the first row by the catches, leaving out night 1.",
        ],
        moral="The share falls every night, which it should not do in a closed, equally catchable pond.",
    )
    textbook = multiple.leslie_dilution_test(table=table, method="textbook")
    statistic, share = round(textbook.statistic, 1), round(textbook.share_caught, 2)
    yield Number(
        name="calibrate",
        given={"statistic": statistic, "share_caught": share},
        answer=statistic / (1 - share),
        within=0.2,
        slips={
            "The textbook statistic is already too small. Divide by the factor.": statistic * (1 - share),
            "Divide by the share that was not caught.": statistic / share,
            "That is the textbook statistic, with no allowance for the heavy trapping.": statistic,
        },
        hints=["A catch of n from N varies less than the textbook supposes, by a factor of 1 - n/N."],
        moral="On 3 degrees of freedom anything above 7.8 rejects. Newcomers or trap-happy newts could "
        "be the cause.",
    )


def shrews(random: Stream) -> Iterator[Question]:
    first, dying = random.randint(110, 150), bool(random.randint(2))
    caught = np.round(first * (0.8 if dying else 1) ** np.arange(7)).astype(int) + random.randint(-4, 5, 7)
    p_values = {
        "dilution": random.randint(20, 90) / 100,
        "catchability": random.randint(1, 4) / 1000,
        "catchability_of_survivors": random.randint(30, 90) / 100 if dying else random.randint(2, 9) / 1000,
    }
    replies = {
        "newcomers": "Newcomers would dilute the cohorts, and would not set off the catchability test.",
        "trap-happy": "That changes all marked shrews alike, so the catchability test would not see it.",
        "deaths": "The known survivors differ too, and the catches hold steady.",
        "bold and shy": "That would not shrink the catches. And see what happens among the known survivors.",
    }
    answer = "deaths" if dying else "bold and shy"
    yield Pick(
        name="diagnose",
        given={"caught": caught.tolist(), **p_values},
        answer=answer,
        slips={reply: fault for fault, reply in replies.items() if fault != answer},
        hints=[
            "Two faults set off the catchability test and leave the shares steady.",
            "Which of them could show among shrews known to be alive?",
        ],
        moral="The catchability test alone could not have told you: it takes the survivors or the catches.",
    )


def design(random: Stream) -> Iterator[Question]:
    # Far enough from the target on both sides that no seed changes the answer; see the tests.
    nights, capture, heterogeneity = DESIGNS[random.randint(len(DESIGNS))]
    yield Number(
        name="nights",
        given={"population": 5 * random.randint(39, 42), "capture": capture, "heterogeneity": heterogeneity},
        answer=nights,
        within=0.1,
        slips={
            "That study would miss the fault too often. Try a longer one.": nights - 2,
            "That is enough, but a shorter study would do.": nights + 2,
        },
        hints=[
            "Give simulate.histories the population, capture, nights and heterogeneity.",
            "Pass its .histories to the test. The power is .rejects().mean().",
        ],
        moral="A pass in a much shorter study would have told you little.",
    )


#: The nights needed for a power of 70%, with the capture chance and heterogeneity that need them.
DESIGNS = ((6, 0.3, 0.52), (8, 0.2, 0.59), (8, 0.3, 0.41))
PARTS = (history, function, newts, shrews, design)
