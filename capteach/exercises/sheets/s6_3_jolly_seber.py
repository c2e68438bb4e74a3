"""Sheet 6.3: the Jolly-Seber model."""

from collections.abc import Iterator

import numpy as np

from capteach import open_population, simulate
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def newts(random: Stream) -> Iterator[Question]:
    n, m, again, z = (random.randint(*span) for span in ((90, 110), (24, 34), (36, 46), (28, 36)))
    released = n - random.randint(6, 11)
    given = {"caught": n, "recaptured": m, "released": released, "seen_again": again, "missed": z}
    marks = m + z * released / again
    yield Number(
        name="marks",
        given=given,
        answer=marks,
        slips={
            "Those are the marked newts that were not caught. Add the ones in the catch.": marks - m,
            "That counts only the marks that we know were alive. Others were missed and never seen again.": m
            + z,
            "Only the newts that were released could be seen again.": m + z * n / again,
            "The share seen again is upside down: the missed group is larger than the part of it "
            "that was seen.": m + z * again / released,
        },
        hints=[
            "What share of the released newts was seen again?",
            "The missed newts are that share of their group.",
        ],
        moral="This takes the place of the number marked in Petersen's formula.",
    )
    yield Number(
        name="size",
        given=given,
        answer=marks * n / m,
        within=2.5,
        slips={
            "The marked share of the catch is recaptured / caught, whether or not all were released.": marks
            * released
            / m,
            "That leaves out the marked newts in the catch.": (marks - m) * n / m,
        },
        hints=["Use Petersen's formula, with your count of the marks alive."],
        moral="One proportion counted the marks, and another counted the newts.",
    )


def step(random: Stream) -> Iterator[Question]:
    spans = ((150, 200), (30, 50), (90, 120), (130, 170))
    yield Function(
        name="survival",
        cases=[tuple(random.randint(*span) for span in spans) for _ in range(3)],
        answer=lambda marks, m, released, later: later / (marks - m + released),
        within=0.005,
        slips={
            "The marks that set out include the animals just released.": lambda marks, m, released, later: (
                later / marks
            ),
            "The recaptured animals are in both marks and released, so that counts "
            "them twice.": lambda marks, m, released, later: later / (marks + released),
            "That is upside down.": lambda marks, m, released, later: (marks - m + released) / later,
        },
        hints=[
            "How many marked animals are free just after the sample?",
            "Those not caught, plus those released.",
        ],
        moral="Births never enter into it, because no animal is born with a mark.",
    )


def butterflies(random: Stream) -> Iterator[Question]:
    deaths = bool(random.randint(2))
    study = simulate.open_census(
        random.randint(800, 1000),
        7,
        0.5,
        survival=[0.85] * 3 + [0.35 if deaths else 0.85] * 3,
        births=[220] * 3 + [220 if deaths else 0] * 3,
        losses=0.1,
        studies=1,
        seed=int(random.randint(10**6)),
    )
    given = {name: counts[0].tolist() for name, counts in study.items()}
    size = open_population.jolly_seber(**given).size
    lower, upper = size.interval()
    yield Number(
        name="fourth",
        given=given,
        answer=[size.value[3], lower[3], upper[3]],
        within=1,
        slips={
            "That is occasion 5. Python counts from 0, so occasion 4 is [3].": [
                size.value[4],
                lower[4],
                upper[4],
            ]
        },
        hints=[
            "Call open_population.jolly_seber(**meadow), and look at its .size.",
            "The limits are in .lower and .upper.",
        ],
        moral="Now look at what happens to the population after that.",
    )
    slip = (
        {"Look at the births again: they carry on after occasion 4. What happens to survival?": "births"}
        if deaths
        else {"Survival stays near one level, within its intervals. What happens to the births?": "deaths"}
    )
    yield Pick(
        name="cause",
        given=given,
        answer="deaths" if deaths else "births",
        slips={**slip, "One of the two changes by no more than its intervals allow.": "both"},
        hints=[
            "Plot .survival and .births with plots.by_occasion, and compare the gaps before and after "
            "occasion 4."
        ],
        moral="The sizes alone could not have told you. A classmate's meadow may have the other cause.",
    )


def report(random: Stream) -> Iterator[Question]:
    high = random.randint(108, 122)
    hundredths = np.array([random.randint(76, 84), high, 166 - high, random.randint(76, 84)])
    yield Pick(
        name="zigzag",
        given={"survival": (hundredths / 100).tolist(), "standard_error": [0.12, 0.24, 0.17, 0.13]},
        answer="one count of marks",
        slips={
            "Newcomers have no marks, so they cannot raise an estimate of survival.": "immigration",
            "That would not explain the value above 1 just before it. Which number do the two "
            "gaps share?": "a cold snap",
            "Values above 1 are common when the arithmetic is right.": "a slip in the arithmetic",
        },
        hints=["Which estimate ends the second gap and starts the third?"],
        moral="Too many marks estimated on occasion 3 would raise one survival and lower the next.",
    )


def plan(random: Stream) -> Iterator[Question]:
    first = random.randint(3, 7)
    last = first + random.randint(3, 9)
    yield Number(
        name="samples",
        given={"first_week": first, "last_week": last},
        answer=last - first + 3,
        slips={
            "The first sample has no past and the last has no future, so neither gives a size.": last
            - first
            + 1,
            "One more. Count the weeks wanted, including both ends, then add a sample before "
            "and one after.": last - first + 2,
        },
        hints=["Which occasions of the capsid study had no estimate of size?"],
        moral="The extra sample at each end is the price of not assuming a closed population.",
    )


PARTS = (newts, step, butterflies, report, plan)
