"""Sheet 2.4: overlapping lists and log-linear models."""

from collections.abc import Iterator

from capteach import multiple
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question

_RANGES = {
    "n100": (150, 200),
    "n010": (90, 130),
    "n001": (110, 150),
    "n110": (100, 130),
    "n101": (42, 56),
    "n011": (26, 36),
    "n111": (30, 40),
}


def _three_lists(random: Stream) -> dict[str, int]:
    return {name: random.randint(*limits) for name, limits in _RANGES.items()}


def owls(random: Stream) -> Iterator[Question]:
    first, second, both = random.randint(120, 160), random.randint(80, 100), random.randint(18, 26)
    missing = first * second / both
    yield Number(
        name="missing-cell",
        given={"club_only": first, "farmers_only": second, "both": both},
        answer=missing,
        within=1.0,
        slips={
            "That is the whole population. Take away the sites that are on a list.": missing
            + first
            + second
            + both,
            "That is the number of sites on at least one list. How many are on neither?": first
            + second
            + both,
            "The overlap goes underneath: the smaller it is, the more must have been missed.": first
            * both
            / second,
        },
        hints=[
            "Among the club's sites, how many did the farmers miss for each one that they found?",
            "Apply that ratio to the sites that the farmers found and the club did not.",
        ],
        moral=f"With the {first + second + both} known sites, that makes about "
        f"{missing + first + second + both:,.0f}, if the lists are independent.",
    )
    yield Pick(
        name="direction",
        answer="too low",
        slips={
            "Tip-offs put more sites on both lists. Is that count on the top or the bottom of "
            "the formula?": "too high",
            "The formula needs the farmers to find the club's sites no more readily than any "
            "others. Do they?": "about right",
        },
        hints=["Which of the three counts do the tip-offs swell, and which do they shrink?"],
        moral="A large overlap looks like thorough searching, and two lists cannot show that it is not.",
    )


def function(random: Stream) -> Iterator[Question]:
    def missing(n100: int, n010: int, n001: int, n110: int, n101: int, n011: int, n111: int) -> float:
        return n010 * (n100 + n001 + n101) / (n110 + n011 + n111)

    yield Function(
        name="merge",
        cases=[tuple(_three_lists(random).values()) for _ in range(3)],
        answer=missing,
        within=1.0,
        slips={
            "That merges lists 1 and 2, as the lesson did. Here list 2 is the one that stands alone.": (
                lambda a, b, c, ab, ac, bc, abc: c * (a + b + ab) / (ac + bc + abc)
            ),
            "That is the whole population. Return only the number on no list.": lambda *n: (
                missing(*n) + sum(n)
            ),
            "Those on all three lists are on list 2 and on the merged list, so they belong in the overlap.": (
                lambda a, b, c, ab, ac, bc, abc: b * (a + c + ac) / (ab + bc)
            ),
        },
        hints=[
            "Sort the seven counts into three heaps: list 2 only, the merged list only, and both.",
            "The middle digit says whether a history is on list 2. Three histories have a 0 there.",
        ],
        moral="That is what log_linear gives as .unseen with interactions=[(1, 3)].",
    )


def hedgehogs(random: Stream) -> Iterator[Question]:
    # Lists 1 and 2 are linked in these ranges. Moving the digits round moves the link to another pair.
    turn, counts = random.randint(3), _three_lists(random)
    histories = dict(sorted((name[1 + turn :] + name[1 : 1 + turn], count) for name, count in counts.items()))
    table = multiple.log_linear_table(histories)
    independent, *_, all_pairs = table.fits
    best = table.fits[int(table.aic.argmin())]
    slips = {
        "That takes the lists to be independent. Look at that model's AIC.": independent.value,
        "That is the number on no list. Add those that were seen.": best.unseen,
        "That is the number seen. Add those on no list.": best.seen,
    }
    if abs(all_pairs.value - best.value) > 2:
        slips["All pairs has the lowest deviance, but not the lowest AIC, which charges for parameters."] = (
            all_pairs.value
        )
    yield Number(
        name="choose",
        given={"histories": histories},
        answer=best.value,
        within=1.0,
        slips=slips,
        hints=[
            "multiple.log_linear_table(hedgehogs.histories) fits the five models.",
            "Find the row whose gap is 0.",
        ],
        moral=f"Independence would have said {independent.value:,.0f}, and its AIC is higher by "
        f"{table.gap[0]:.0f}.",
    )


def empty_overlap(random: Stream) -> Iterator[Question]:
    histories = {name[1:]: count // 5 for name, count in _three_lists(random).items()}
    del histories["111"]
    yield Pick(
        name="complete",
        given={"histories": histories},
        answer="empty cell",
        slips={
            "Most patients are on just one list. Would that be so if the lists "
            "missed nobody?": "lists complete",
            "With three lists, all pairs has no degrees of freedom, so its deviance is 0 whatever "
            "the counts.": "good fit",
        },
        hints=[
            "Fit the model and read the note.",
            "Which history is absent, and where does it stand in the formula?",
        ],
        moral="One patient on all three lists would change the estimate, which is why the interval "
        "reaches well above it.",
    )


def design(random: Stream) -> Iterator[Question]:
    first, second = random.randint(15, 26) / 100, random.randint(10, 21) / 100
    population, wanted = 500 * random.randint(8, 13), random.randint(15, 26)
    yield Number(
        name="design",
        given={"population": population, "share_on_1": first, "share_on_2": second, "wanted": wanted},
        answer=100 * wanted / (population * first * second),
        slips={
            "That is a share. Multiply it by 100.": wanted / (population * first * second),
            "That would put enough people on lists 1 and 3, but they must be on list 2 as well.": 100
            * wanted
            / (population * first),
        },
        hints=[
            "How many people do you expect on both of the first two lists?",
            "The third list must find the wanted number among those.",
        ],
        moral="The all-pairs estimate is only as firm as its smallest cell, so plan for that one.",
    )


PARTS = (owls, function, hedgehogs, empty_overlap, design)
