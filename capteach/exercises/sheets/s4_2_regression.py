"""Sheet 4.2: straight lines through a census."""

from collections.abc import Iterator

import numpy as np

from capteach import multiple
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def two_points(random: Stream) -> Iterator[Question]:
    size, steepness = 10 * random.randint(18, 30), random.choice([0.3, 0.4, 0.6, 0.7])
    marks = 10 * np.array([random.randint(3, 7), random.randint(10, 15)])
    apparent = np.round(steepness * (size - marks)).astype(int)
    given = {"at_large": marks.tolist(), "apparent": apparent.tolist()}
    yield Number(
        name="steepness",
        given=given,
        answer=steepness,
        within=0.01,
        slips={
            "That is the slope. The steepness is how far the line falls, so it is positive here.": -steepness,
            "That is upside down. Divide the fall by the extra marks.": 1 / steepness,
        },
        hints=["How far did the apparent number fall? How many marks were added meanwhile?"],
        moral=f"It is under 1: marked mice are about {1 / steepness:.1f} times as catchable as the rest.",
    )
    yield Number(
        name="crossing",
        given=given,
        answer=size,
        slips={
            "That takes the apparent number at face value, as if the steepness were 1.": marks[1]
            + apparent[1],
            "That is how many are still unmarked. Add those already marked.": size - marks[1],
            "Divide by the steepness: a flatter line takes longer to come down.": marks[1]
            + apparent[1] * steepness,
        },
        hints=[
            "Start at the second point. Each further mark lowers the line by the steepness.",
            "Find how many more marks bring it to zero, and add those already at large.",
        ],
        moral=f"Taken at face value, the two nights would say {marks[0] + apparent[0]} and "
        f"{marks[1] + apparent[1]}.",
    )


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="apparent",
        cases=[
            (random.randint(25, 40), random.randint(low, low + 4), random.randint(50, 90))
            for low in (2, 6, 12)
        ],
        answer=lambda n, m, marks: (n - m) * (marks + 1) / (m + 1),
        within=0.05,
        slips={
            "That fails on a day with no recaptures. Add one to the marks and to the recaptures.": (
                lambda n, m, marks: (n - m) * marks / m
            ),
            "That scales up the whole catch. Scale up only its unmarked animals.": (
                lambda n, m, marks: n * (marks + 1) / (m + 1)
            ),
            "Add one to the marks and to the recaptures, but not to the new animals.": (
                lambda n, m, marks: (n - m + 1) * (marks + 1) / (m + 1)
            ),
        },
        hints=[
            "The new animals are caught - recaptured.",
            "Each stands for about at_large / recaptured animals. Add one to both parts of that fraction.",
        ],
        moral="These are the heights of the dots in Marten's graph.",
    )


def crayfish(random: Stream) -> Iterator[Question]:
    # Counts stay close to their expected values, so that every student's crayfish are plainly trap-shy.
    size, advantage = random.randint(700, 900), random.uniform(0.35, 0.42)
    caught, recaptured, marks = [], [], 0
    for chance in random.uniform(0.2, 0.26, 10):
        new = round(chance * (size - marks)) + random.randint(-4, 5)
        recaptured.append(round(advantage * chance * marks))
        caught.append(new + recaptured[-1])
        marks += new
    study = {"caught": caught, "recaptured": recaptured}
    n, m = np.array(caught), np.array(recaptured)
    marten = multiple.marten(n, m)
    yield Number(
        name="crayfish",
        given=study,
        answer=marten.value,
        slips={
            "That is Schumacher and Eschmeyer's estimate, which assumes "
            "fair traps.": multiple.schumacher_eschmeyer(n, m).value,
            "That is Tanaka's estimate. Use Marten's line.": multiple.tanaka(n, m).value,
            "That is the number of different crayfish seen.": marks,
        },
        hints=["multiple.marten(**crayfish) fits the line, and its .value is the estimate."],
        moral=f"Schnabel's formula gives {multiple.schnabel(n, m).value:,.0f} for the same counts.",
    )
    yield Pick(
        name="diagnosis",
        given=study,
        answer="trap-shy",
        slips={
            "Trap-happy animals make the line flatter than 1. Look at its steepness.": "trap-happy",
            "Heterogeneity puts the bold among the marked, which makes the line "
            "flatter than 1.": "heterogeneity",
            "Run multiple.marten_test on the counts: fair traps very seldom give such a line.": "luck",
        },
        hints=["The result has a .steepness. Is it over or under 1? Then try multiple.marten_test."],
        moral=f"The steepness is {marten.steepness.value:.1f}: marked crayfish turn up too seldom.",
    )


def p_value(random: Stream) -> Iterator[Question]:
    woods, lower = 2000, random.randint(60, 180)
    yield Number(
        name="p-value",
        given={"woods": woods, "as_low": lower, "t_test_p_value": random.randint(11, 40) / 1000},
        answer=2 * lower / woods,
        within=0.0051,
        slips={
            "That is one tail. A line that was too steep would have counted too, so double it.": lower
            / woods,
            "That is the share of woods with a steeper line than the study's.": 1 - lower / woods,
            "That is a percentage. Give a share between 0 and 1.": 200 * lower / woods,
        },
        hints=["Find the share of fair woods in the tail.", "Then allow for the other tail."],
        moral="That is over 0.05. The t test's alarm may well be one of its many false ones.",
    )


def design(random: Stream) -> Iterator[Question]:
    chance, wanted = random.randint(8, 16) / 100, random.choice([0.7, 0.75, 0.8])
    nights = int(np.ceil(np.log(1 - wanted) / np.log(1 - chance)))
    yield Number(
        name="nights",
        given={"chance": chance, "wanted": float(wanted)},
        answer=nights + 1,
        within=0.1,
        slips={
            "By then enough are marked, but they are not at large until the next night's catch.": nights,
            "That supposes as many new animals each night as on the first. They dwindle.": np.ceil(
                wanted / chance - 1e-9
            )
            + 1,
        },
        hints=[
            "After k nights, a share (1 - chance) ** k is still unmarked.",
            "Each dot is placed at the marks at large before that night's catch.",
        ],
        moral="Trap response does not come into it, since only first captures add marks.",
    )


PARTS = (two_points, function, crayfish, p_value, design)
