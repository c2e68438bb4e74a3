"""Sheet 1.1: the proportion argument."""

from collections.abc import Iterator

from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def snails(random: Stream) -> Iterator[Question]:
    marked, caught, recaptured = random.randint(62, 120), random.randint(41, 60), random.randint(8, 16)
    given = {"marked": marked, "caught": caught, "recaptured": recaptured}
    seen = marked + caught - recaptured
    yield Number(
        name="share",
        given=given,
        answer=recaptured / caught,
        within=0.005,
        slips={
            "That is the share of the painted snails that you found again. What share of the second "
            "night's snails had paint?": recaptured / marked,
            "That is a percentage. Give it as a number between 0 and 1.": 100 * recaptured / caught,
            "The fraction is upside down: a share cannot be more than 1.": caught / recaptured,
            "The second night's count already includes the painted snails.": recaptured
            / (caught + recaptured),
        },
        hints=[
            "Look at the second night only.",
            "Divide the painted snails found that night by all found that night.",
        ],
        moral="This is your best guess at the painted share of every snail in the garden.",
    )
    yield Number(
        name="population",
        given=given,
        answer=marked * caught / recaptured,
        slips={
            "That counts only the snails you handled. How many did you miss?": seen,
            "You multiplied by the share. The painted snails are that share of the whole, so divide.": (
                marked * recaptured / caught
            ),
            "That estimates the unpainted snails. Add the painted ones.": marked
            * (caught - recaptured)
            / recaptured,
        },
        hints=[
            "If the painted snails were a quarter of the garden, the garden would hold four times as many.",
            "Divide the number you painted by the share, without rounding the share first.",
        ],
        moral="That takes in all the snails that you never saw.",
    )
    yield Number(
        name="seen",
        given=given,
        answer=seen,
        slips={
            "That counts the snails found on both nights twice.": marked + caught,
            "The recaptured snails are part of both counts already: take them off once.": marked
            + caught
            + recaptured,
            "You took the recaptured snails off twice, so now they are not counted at all.": seen
            - recaptured,
        },
        hints=["Count the painted snails, then add the ones that were new to you on the second night."],
        moral="Whatever else goes wrong with a study, the population cannot be smaller than this.",
    )


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="function",
        cases=[(random.randint(100, 300), random.randint(60, 90), random.randint(7, 20)) for _ in range(4)],
        answer=lambda marked, caught, recaptured: marked * caught / recaptured,
        within=1.0,
        slips={
            "Your function multiplies by the marked share. It should divide by it.": lambda n1, n2, m: (
                n1 * m / n2
            ),
            "Your function returns the marked share, which is only the first step.": lambda n1, n2, m: m / n2,
        },
        hints=["Write down what you did in questions 1 and 2, with names in place of the numbers."],
        moral="You have written the Petersen estimator.",
    )


def direction(random: Stream) -> Iterator[Question]:
    fewer_marks = [
        "Rain washed the paint off some of the shells.",
        "The bright paint helped thrushes to find and eat the painted snails.",
        "Being handled made the painted snails hide for a week.",
    ]
    more_marks = [
        "The bright paint made painted snails easier for you to spot.",
        "You released the painted snails under one flowerpot, and searched mostly around it.",
        "On both nights you searched only the path, which the same few snails always cross.",
    ]
    stories = (fewer_marks, more_marks) if random.randint(2) else (more_marks, fewer_marks)
    for name, among in zip(("first-mishap", "second-mishap"), stories, strict=True):
        right, wrong, share = (
            ("too high", "too low", "smaller") if among is fewer_marks else ("too low", "too high", "larger")
        )
        yield Pick(
            name=name,
            given={"mishap": among[random.randint(3)]},
            answer=right,
            slips={
                "Take it in two steps. Does this raise or lower the painted share of your second count? "
                "And you divide by that share.": wrong,
                "It does matter: the painted share of your count no longer matches "
                "the garden's.": "about right",
            },
            hints=["Will you find more painted snails than a fair search would, or fewer?"],
            moral=f"The painted share comes out {share} than it should, and the estimate moves "
            f"the other way.",
        )


def plan(random: Stream) -> Iterator[Question]:
    marked, wanted = 10 * random.randint(5, 10), random.randint(12, 25)
    population = marked * random.randint(7, 15)
    yield Number(
        name="plan",
        given={"population": population, "marked": marked, "wanted": wanted},
        answer=wanted * population / marked,
        slips={
            "That many would give one painted snail, on average. You want more than one.": population
            / marked,
            "The share is upside down. You must look at more snails than you want recaptures.": wanted
            * marked
            / population,
        },
        hints=["One snail in how many will carry paint?", "So how many must you look at for each recapture?"],
        moral="Painting twice as many would halve that search.",
    )


PARTS = (snails, function, direction, plan)
