"""Sheet 4.1: the Schnabel census."""

from collections.abc import Iterator

import numpy as np

from capteach import multiple
from capteach.core.census import before
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def _nights(random: Stream) -> dict[str, list[int]]:
    recaptured = [0, random.randint(2, 5), random.randint(5, 8), random.randint(8, 12)]
    return {"caught": random.randint(24, 40, 4).tolist(), "recaptured": recaptured}


def voles(random: Stream) -> Iterator[Question]:
    study = _nights(random)
    n, m = np.array(study["caught"]), np.array(study["recaptured"])
    marks = before(n - m)
    yield Number(
        name="at-large",
        given=study,
        answer=marks,
        slips={
            "Those are the marks at the end of each night. Count them before the night's catch.": np.cumsum(
                n - m
            ),
            "A recaptured vole already had a tag, so it adds no new mark.": before(n),
            "That adds up the recaptures. New marks come from the voles that had no tag.": before(m),
        },
        hints=["Before the first night there are none.", "Each night adds caught minus recaptured."],
        moral="These take the place of the first sample in a Petersen study.",
    )
    yield Number(
        name="schnabel",
        given=study,
        answer=multiple.schnabel(n, m).value,
        slips={
            "That divides by one more than the recaptures, which is "
            "Chapman's form.": multiple.schnabel_chapman(n, m).value,
            "That is the number of different voles seen.": (n - m).sum(),
            "Multiply each catch by the marks at large before it, not after.": n @ np.cumsum(n - m) / m.sum(),
        },
        hints=[
            "Multiply each catch by its marks at large, and add the products.",
            "Divide by all the recaptures.",
        ],
        moral=f"Darroch's estimate for the same counts is {multiple.darroch(n, m).value:.0f}.",
    )


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="expected-seen",
        cases=[(10 * random.randint(9, 20), random.randint(20, 50, nights)) for nights in (2, 4, 6)],
        answer=multiple.expected_seen,
        slips={
            "That is how many are never caught. Take them from the population.": lambda size, n: (
                size * np.prod(1 - n / size)
            ),
            "That is one animal's chance of being seen. Multiply by the population.": lambda size, n: (
                1 - np.prod(1 - n / size)
            ),
            "That counts captures, so an animal caught twice is counted twice.": lambda size, n: n.sum(),
        },
        hints=[
            "1 - caught / population is an array: the chance of escaping each catch.",
            "Its .prod() is the chance of escaping them all.",
        ],
        moral="Darroch's estimate is the population at which this equals the number really seen.",
    )


def report(random: Stream) -> Iterator[Question]:
    first = random.randint(28, 40)
    new = np.array([first, *(random.randint(low, low + 2) for low in (2, 1, 1, 4, 7))])
    m = np.array([0, *random.randint(19, 26, 3), *random.randint(10, 13, 2)])
    study = {"caught": (new + m).tolist(), "recaptured": m.tolist()}
    given = {**study, "published": round(multiple.schnabel(new + m, m).value)}
    yield Number(
        name="seen",
        given=given,
        answer=new.sum(),
        slips={
            "That counts captures. Take off the recaptures.": (new + m).sum(),
            "That leaves out the lizards that were new on the last day.": new[:-1].sum(),
        },
        hints=["Every capture is either a new lizard or a recapture."],
        moral="That is more than the published estimate, which therefore cannot be right.",
    )
    yield Pick(
        name="verdict",
        given=given,
        answer="suspect the assumptions",
        slips={
            "Darroch's estimate cannot fall below the number seen, but it rests on the same assumptions. "
            "Look at how the number of new lizards rises again at the end.": "switch to darroch and trust it",
            "The arithmetic is right. Schnabel's formula can give less than the "
            "number seen.": "suspect the arithmetic",
        },
        hints=[
            "Work out the new lizards on each day. In a closed, equally catchable population, should they "
            "rise or fall?"
        ],
        moral="New lizards had nearly run out, and then came back. Some arrived, or some were much "
        "harder to catch.",
    )


def design(random: Stream) -> Iterator[Question]:
    size, catch, nights = 50 * random.randint(12, 19), random.randint(18, 27), random.randint(7, 12)
    expected = [catch * s - multiple.expected_seen(size, [catch] * s) for s in (nights - 1, nights)]
    wanted = round(sum(expected) / 2)
    yield Number(
        name="nights",
        given={"population": size, "catch": catch, "wanted": wanted},
        answer=nights,
        within=0.1,
        slips={
            "That is one night short: it expects fewer recaptures than you want.": nights - 1,
            "That is enough, but fewer nights would do.": nights + 1,
        },
        hints=[
            "Expected recaptures are all the captures, less the different animals expected.",
            "[catch] * nights is the list of catches. Try longer and longer studies.",
        ],
        moral="Half as many nights would have brought only about a quarter of the recaptures.",
    )


PARTS = (voles, function, report, design)
