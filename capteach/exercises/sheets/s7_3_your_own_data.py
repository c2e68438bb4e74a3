"""Sheet 7.3: reading a field sheet, judging a recommendation, and reporting."""

from collections.abc import Iterator

from capteach import multiple, removal
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def column_r(random: Stream) -> Iterator[Question]:
    caught = [random.randint(40, 60) for _ in range(3)]
    recaptured = [0, random.randint(7, 12), random.randint(13, 20)]
    died, new_marks = random.randint(3, 6), bool(random.randint(2))
    everything = [caught[0], caught[1] - died, caught[2]]
    new = [back - again for back, again in zip(everything, recaptured, strict=True)]
    at_large = caught[0] + new[1]

    def schnabel(last_marks: int) -> float:
        return (caught[1] * caught[0] + caught[2] * last_marks) / sum(recaptured)

    misreading = (
        "That takes R for all the releases. Then more animals went missing on night 2 than the "
        "notebook says died."
        if new_marks
        else "That takes R for new marks only. Then more animals went back on night 2 than were caught."
    )
    yield Number(
        name="column-r",
        given={
            "caught": caught,
            "recaptured": recaptured,
            "R": new if new_marks else everything,
            "died": died,
        },
        answer=multiple.schnabel(caught, recaptured, everything).value,
        slips={
            misreading: schnabel(at_large + (-1 if new_marks else 1) * recaptured[1]),
            "That puts every animal back. Those that died never carried a mark into the wood.": schnabel(
                at_large + died
            ),
        },
        hints=[
            "How many animals went back on night 2, and how many of those were newly marked? Which is R?",
            "Multiply each catch by the marks at large before it, add up, and divide by all the recaptures.",
        ],
        moral=f"Here R counts {'only the new marks' if new_marks else 'every animal released'}. The "
        f"notebook settled what the heading could not.",
    )


def lost_zeros(random: Stream) -> Iterator[Question]:
    def case(digits: int, occasions: int) -> tuple[int, int]:
        return int("1" + "".join(str(random.randint(2)) for _ in range(digits - 1))), occasions

    yield Function(
        name="first-night",
        cases=[case(2, 6), case(5, 5), case(random.randint(3, 7), 9), case(1, random.randint(4, 9))],
        answer=lambda stored, occasions: occasions - len(str(stored)) + 1,
        within=0.01,
        slips={
            "That is the number of zeros lost. The first capture is on the night "
            "after them.": lambda stored, occasions: occasions - len(str(stored)),
            "That puts the lost zeros at the end, so that every animal is caught on night 1.": lambda *_: 1,
            "That counts the nights from the first capture to the end. Count "
            "from the start.": lambda stored, _: len(str(stored)),
        },
        hints=[
            "In a study of six nights, 101 was once 000101. How many zeros were lost, and which night "
            "follows them?"
        ],
        moral="The repair needs the number of occasions, which the damaged column cannot be trusted to give.",
    )


def blank(random: Stream) -> Iterator[Question]:
    first = random.randint(70, 110)
    catches = [first, first * 6 // 10 + random.randint(-2, 3), first // 3 + random.randint(-2, 3)]
    meant, misread = removal.mle(catches), removal.mle([*catches, 0])
    yield Number(
        name="not-fished",
        given={"catches": [*catches, 0]},
        answer=meant.upper,
        slips={
            "That counts the 0 as a pass that caught nothing. The fourth pass never "
            "took place.": misread.upper,
            "That is the estimate. Give the upper limit of its interval.": meant.value,
        },
        hints=["Give removal.mle only the passes that were fished, and take .upper from its result."],
        moral=f"With the false zero the limit would have been {misread.upper:,.0f}, and the report "
        f"far too sure.",
    )


_STUDIES = {
    "Jolly-Seber": (
        "Butterflies that live about ten days were marked weekly for two months. The checks say that some "
        "were caught more often than others, and the star is on Chao.",
        "Chao",
        "Short lives pass for shyness, and no closed method can mend that.",
    ),
    "Mb": (
        "Voles were trapped on five nights with equal effort. Earlier work found them much alike, but "
        "quick to return for bait once caught. No check objects, and the star is on Darroch.",
        "Darroch",
        "The checks often miss a trap response, and you had your reason before the study began.",
    ),
    "Chao": (
        "Lizards were photographed from a path on six days running, without disturbing them. Some live "
        "beside the path and others far from it. No check objects, and the star is on Darroch.",
        "Darroch",
        "The checks often miss differences between animals, and the layout of the study tells you that "
        "they are there.",
    ),
}
_ASSUMES = {
    "Jolly-Seber": "Jolly-Seber pays for births and deaths with a wider interval, and this study is too "
    "short to need it.",
    "Mb": "Mb is for a closed population whose animals change once caught. Does anything here suggest that?",
    "Chao": "Chao's estimate is for a closed population whose animals differ from the start. Is that the "
    "trouble here?",
    "Darroch": "Darroch's estimate needs a closed population of animals that are alike, and stay so. Is "
    "that what you know of these?",
}


def overrule(random: Stream) -> Iterator[Question]:
    answer = list(_STUDIES)[random.randint(len(_STUDIES))]
    study, starred, moral = _STUDIES[answer]
    yield Pick(
        name="overrule",
        given={"study": study},
        answer=answer,
        slips={reply: method for method, reply in _ASSUMES.items() if method != answer},
        hints=[
            "Ask first whether the population was closed, and then what you knew of the animals before "
            "any check was run."
        ],
        moral=f"{moral} Say in the report that the program suggested {starred}.",
    )


def trial(random: Stream) -> Iterator[Question]:
    right = random.randint(120, 150)
    held_right, held_wrong = right - random.randint(4, 10), random.randint(6, 13)
    coverage = (held_right + held_wrong) / 200
    yield Number(
        name="coverage",
        given={
            "right_choices": right,
            "percent_held_if_right": round(100 * held_right / right, 1),
            "percent_held_if_wrong": round(100 * held_wrong / (200 - right), 1),
        },
        answer=100 * coverage,
        within=0.6,
        slips={
            "That is a share. Multiply it by 100.": coverage,
            "That leaves out the wrong choices whose intervals held all the same.": held_right / 2,
            "That is the coverage after a right choice, but in the field you cannot tell which choices "
            "were right.": 100 * held_right / right,
            "That is the plain average of the two percentages. Weight each by its number of studies.": 50
            * (held_right / right + held_wrong / (200 - right)),
        },
        hints=[
            "Find how many intervals held among the right choices, and how many among the rest. Add them."
        ],
        moral="Every one of those intervals was labelled 95%.",
    )


def design(random: Stream) -> Iterator[Question]:
    share, error = random.randint(70, 86) / 100, (0.01, 0.015, 0.02)[random.randint(3)]
    yield Number(
        name="design",
        given={"coverage": share, "standard_error": error},
        answer=share * (1 - share) / error**2,
        within=1.0,
        slips={
            "The standard error has a square root in it, so square it before you divide.": share
            * (1 - share)
            / error,
            "That uses a coverage of 0.95. Use the one that you expect to find.": 0.95 * 0.05 / error**2,
        },
        hints=[
            "The standard error of a share is the square root of share * (1 - share) / studies. "
            "Solve for the number of studies."
        ],
        moral="That is only minutes of computing, which is little beside a week of trapping.",
    )


PARTS = (column_r, lost_zeros, blank, overrule, trial, design)
