"""Sheet 1.2: histories, their summaries, and survival."""

import math
from collections.abc import Iterator

import numpy as np

from capteach import basics
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Question


def _daily_counts(random: Stream, days: int) -> tuple[list[int], list[int]]:
    new = random.randint(4, 9, days)
    recaptured = np.r_[0, random.randint(1, 4, days - 1) + np.arange(days - 1)]
    return (new + recaptured).tolist(), recaptured.tolist()


def dormice(random: Stream) -> Iterator[Question]:
    # The fixed histories, and the redrawing, keep the likely slips apart from the answer and each other.
    while True:
        codes = random.permutation([0b1010, 0b0111, 0b0010, 0b1100, 0b1001, *random.randint(1, 16, 4)])
        texts = [f"{code:04b}" for code in codes]
        study = basics.histories(texts)
        if study.new[2] != study.recaptured[1]:
            break
    yield Number(
        name="third-night",
        given={"histories": texts},
        answer=[study.caught[2], study.recaptured[2], study.at_large[2]],
        within=0.01,
        slips={
            "The marks at large are counted before the night's catch. Leave out animals first caught "
            "on night 3.": [
                study.caught[2],
                study.recaptured[2],
                study.at_large[3],
            ],
            "An animal caught on both earlier nights carries one mark, so count it once.": [
                study.caught[2],
                study.recaptured[2],
                study.caught[:2].sum(),
            ],
            "A recapture is an animal caught on any earlier night, not only the night before.": [
                study.caught[2],
                sum(text[1:3] == "11" for text in texts),
                study.at_large[2],
            ],
        },
        hints=[
            "The catch is the number of histories whose third digit is 1.",
            "An animal is marked before night 3 if either of its first two digits is 1.",
        ],
        moral="Those three counts are a two-sample study in miniature: caught, recaptured and marked.",
    )


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="seen",
        cases=[_daily_counts(random, days) for days in (3, 5, 7)],
        answer=lambda caught, recaptured: sum(caught) - sum(recaptured),
        slips={
            "That counts captures, so some animals are in it several times.": lambda n, m: sum(n),
            "The recaptures are already part of the catch. Take them away.": lambda n, m: sum(n) + sum(m),
            "That leaves out the animals that were new on the last occasion.": lambda n, m: (
                sum(n[:-1]) - sum(m[:-1])
            ),
        },
        hints=["Every animal that was seen was new exactly once.", "sum(caught) adds up a list."],
        moral="Every capture is either an animal's first or a recapture.",
    )


def lizards(random: Stream) -> Iterator[Question]:
    f = [random.randint(low, high) for low, high in ((25, 45), (12, 22), (5, 11), (1, 5))]
    seen, captures = sum(f), sum(k * count for k, count in enumerate(f, start=1))
    yield Number(
        name="frequencies",
        given={"frequencies": f},
        answer=captures - seen,
        slips={
            "That is all the captures. Each lizard's first was not a recapture.": captures,
            "That is the number of different lizards seen.": seen,
            "That is how many lizards were ever recaptured. One caught three times gave two recaptures.": seen
            - f[0],
        },
        hints=["How many recaptures does a lizard caught once give? And one caught four times?"],
        moral=f"The survey made {captures} captures of {seen} lizards. It has no count of those "
        f"never caught.",
    )


def copying_error(random: Stream) -> Iterator[Question]:
    new, day = np.r_[random.randint(12, 18), random.randint(2, 6, 5)], random.randint(3, 6)
    # Nearly every mark comes back each day, so that the impossible day does not stand out by its size.
    absent = np.r_[0, random.randint(1, 6, 5)]
    absent[day - 1] = -1
    marks = np.cumsum(new) - new - absent
    caught, recaptured = (new + marks).tolist(), marks.tolist()
    yield Number(
        name="impossible-day",
        given={"caught": caught, "recaptured": recaptured},
        answer=day,
        within=0.01,
        slips={
            "That day is possible. Count the days from 1, although Python counts from 0.": day - 1,
            "That day is possible. Compare each day with the marks put out before it.": day + 1,
        },
        hints=["Work out the new animals on each day, and from them the marks at large before each day."],
        moral=f"It claims {recaptured[day - 1]} recaptures when only {recaptured[day - 1] - 1} crabs had "
        f"been marked.",
    )


def voles(random: Stream) -> Iterator[Question]:
    phi, weeks = random.randint(86, 95) / 100, random.randint(5, 10)
    gone, life = 100 * (1 - phi**weeks), basics.life_expectancy(phi)
    yield Number(
        name="deaths",
        given={"weekly_survival": phi, "weeks": weeks},
        answer=gone,
        slips={
            "Each week's deaths come from those still alive. Multiply the survivals; do not add "
            "the losses.": 100 * weeks * (1 - phi),
            "That is the share. Multiply it by 100.": gone / 100,
        },
        hints=["The share still alive is the weekly survival to the power of the weeks. The rest have died."],
        moral=f"With a life expectancy of {life:.0f} weeks, these voles are far from closed over {weeks}.",
    )


def design(random: Stream) -> Iterator[Question]:
    p, share = random.randint(7, 20) / 100, (0.85, 0.9, 0.95)[random.randint(3)]
    nights = math.ceil(math.log(1 - share) / math.log(1 - p))
    yield Number(
        name="nights",
        given={"capture_probability": p, "share_wanted": share},
        answer=nights,
        within=0.01,
        slips={
            "That falls just short of the share wanted.": nights - 1,
            "That would do if every capture were a new animal, but more and more are recaptures.": math.ceil(
                share / p
            ),
        },
        hints=[
            "The share never seen after s nights is (1 - p) ** s.",
            "Try s = 1, 2, 3 and so on, until the share seen reaches the share wanted.",
        ],
        moral="The last few animals cost the most nights, which is why we estimate them and do not wait.",
    )


PARTS = (dormice, function, lizards, copying_error, voles, design)
