"""Sheet 4.3: known removals, and tags released into a harvest."""

from collections.abc import Iterator

import numpy as np

from capteach import multiple
from capteach.core.census import before, census
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def pond(random: Stream) -> Iterator[Question]:
    first, second, m = random.randint(70, 100), random.randint(50, 70), random.randint(8, 14)
    kept, kept_later = random.randint(20, 35), random.randint(6, 15)
    marks = first - kept
    yield Number(
        name="two-nights",
        given={"caught": [first, second], "recaptured": [0, m], "released": [marks, second - kept_later]},
        answer=second * marks / m + kept,
        slips={
            "That is the number present on the second night. Add those already gone.": second * marks / m,
            "The crayfish that were kept carry no marks in the pond.": second * first / m,
            "You added the removals, but also counted them as marks at large.": second * first / m + kept,
            "Those kept on the second night were present for that catch, so they are counted already.": (
                second * marks / m + kept + kept_later
            ),
        },
        hints=[
            "Petersen's formula, with the marks really released, gives the number present on night two.",
            "How many had left the pond before that catch?",
        ],
        moral="With two occasions, this is both Overton's estimate and Darroch's.",
    )


def function(random: Stream) -> Iterator[Question]:
    cases = [
        (
            10 * random.randint(30, 40),
            random.randint(50, 80, days),
            before(random.randint(20, 35, days).astype(float)),
            before(random.randint(20, 35, days).astype(float)),
        )
        for days in (3, 4, 5)
    ]
    yield Function(
        name="expected",
        cases=cases,
        within=0.05,
        answer=lambda size, n, marks, gone: np.sum(n * marks / (size - gone)),
        slips={
            "That is Schnabel's sum, in which the population never shrinks.": lambda size, n, marks, gone: (
                np.sum(n * marks / size)
            ),
            "Removals make the population smaller: subtract them.": lambda size, n, marks, gone: np.sum(
                n * marks / (size + gone)
            ),
            "The marks at large already leave out the animals removed.": lambda size, n, marks, gone: np.sum(
                n * (marks - gone) / (size - gone)
            ),
        },
        hints=[
            "population - removed is an array: the animals present on each occasion.",
            "Each catch expects its size times the marked share of those present. Add them with np.sum.",
        ],
        moral="Overton's estimate is the population at which this equals the recaptures really made.",
    )


def cull(random: Stream) -> Iterator[Question]:
    n = random.randint(85, 100, 5)
    back = n - random.randint(35, 45, 5)
    m = np.array([0, *(random.randint(low, low + 4) for low in (6, 14, 21, 28))])
    start = multiple.darroch(n, m, back).value
    yield Number(
        name="left",
        given={"caught": n.tolist(), "recaptured": m.tolist(), "released": back.tolist()},
        answer=start - (n - back).sum(),
        within=1,
        slips={
            "That is the population at the start. Take off the pike that were kept.": start,
            "The pike kept from the last catch have gone too.": start - census(n, m, back).removed[-1],
            "Take off the pike that were kept, not those that were released.": start - back.sum(),
            "Pass released as well, or the package will assume that every pike went back.": (
                multiple.darroch(n, m).value - (n - back).sum()
            ),
        },
        hints=[
            "multiple.darroch(**pike).value is the population at the start.",
            "Each netting removed caught minus released.",
        ],
        moral="The removals are known exactly, so the same subtraction turns the interval for the start "
        "into one for the end.",
    )


def reservoir(random: Stream) -> Iterator[Question]:
    study = {
        "marked": (10 * random.randint(10, 16, 3)).tolist(),
        "caught": random.randint(250, 320, 3).tolist(),
        "recaptured": [random.randint(low, low + 6) for low in (14, 28, 40)],
    }
    wild = multiple.single_recapture_stocked(**study).value
    yield Number(
        name="wild",
        given=study,
        answer=wild,
        within=1,
        slips={
            "That treats the tagged trout as wild ones. They came from a hatchery.": (
                multiple.single_recapture_resident(**study).value
            ),
            "The estimate already leaves out the hatchery trout.": wild - sum(study["marked"]),
            "Only the wild trout are wanted, so do not add the hatchery trout.": wild + sum(study["marked"]),
        },
        hints=["Did tagging add fish to the reservoir, or only change fish that were there?"],
        moral="The counts alone could not have told you which design this was. The field notes did.",
    )


def faulty_batch(random: Stream) -> Iterator[Question]:
    names, weak = ("first", "second", "third"), random.randint(3)
    marked = 50 * random.randint(8, 13, 4)
    alive = marked * np.where(np.arange(4) == weak, 0.4, 1)
    waited = np.arange(4) - np.arange(4)[:, None]
    means = alive[:, None] * 0.15 * 0.85**waited
    returns = np.triu(np.round(means).astype(int) + random.randint(-3, 4, (4, 4)))
    yield Pick(
        name="batch",
        given={"marked": marked.tolist(), "returns": returns.tolist()},
        answer=names[weak],
        slips={
            f"The {name} batch gave more tags than expected in all. Look for a row that falls short.": name
            for name in names
            if name != names[weak]
        },
        hints=[
            "The result of multiple.mitra_test has .observed and .expected. Subtract one from the other.",
            "Dead fish are never caught, so look in the last column.",
        ],
        moral="Dead fish counted as marks at large make the estimate too high. Had every batch suffered "
        "alike, the test would hardly have noticed.",
    )


def design(random: Stream) -> Iterator[Question]:
    size, catch = 1000 * random.randint(8, 15), 10 * random.randint(30, 50)
    weeks, wanted = random.randint(4, 7), 5 * random.randint(10, 17)
    tags = wanted * size / (weeks * catch)
    yield Number(
        name="tags",
        given={"population": size, "catch": catch, "weeks": weeks, "wanted": wanted},
        answer=tags,
        within=1,
        slips={
            "That many would bring the returns in one week. Use the whole season's catch.": tags * weeks,
            "The lake shrinks, but the tags shrink with it. The marked share stays as it began.": (
                wanted / sum(catch / (size - catch * week) for week in range(weeks))
            ),
        },
        hints=[
            "Catching fish at random does not change the marked share, on average.",
            "The returns are that share of all the fish landed.",
        ],
        moral="A tag released later would meet fewer catches, so this is the cheapest timing. But with one "
        "batch there is no Mitra's test.",
    )


PARTS = (pond, function, cull, reservoir, faulty_batch, design)
