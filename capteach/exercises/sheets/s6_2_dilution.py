"""Sheet 6.2: births forwards, deaths backwards, and the triple catch."""

from collections.abc import Iterator

from capteach import open_population
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def grasshoppers(random: Stream) -> Iterator[Question]:
    study = {
        "red": random.randint(380, 420),
        "caught_2": random.randint(300, 330),
        "red_2": random.randint(50, 58),
        "blue": 0,
        "caught_3": random.randint(230, 260),
        "red_3": random.randint(25, 30),
        "blue_3": random.randint(24, 29),
    }
    study["blue"] = study["caught_2"] - study["red_2"]
    red, n2, red_2, blue, n3, red_3, blue_3 = study.values()
    result = open_population.bailey_triple_catch([red, n2, n3], red_2, red_3, blue_3, 0, corrected=False)
    dilution, survival = result.dilution.value, result.survival.value
    yield Number(
        name="dilution",
        given=study,
        answer=dilution,
        within=0.006,
        slips={
            "That is upside down. Births make the later share smaller, so the earlier share goes on top.": 1
            / dilution,
            "The two catches differ in size. Compare the red shares, not the red counts.": red_2 / red_3,
            "That is the newcomers for each survivor. The dilution counts the survivor too.": dilution - 1,
        },
        hints=[
            "Births are read forwards: one colour in two catches.",
            "Divide the red share of the second catch by the red share of the third.",
        ],
        moral=f"That is about {100 * (dilution - 1):.0f} newcomers for every 100 survivors, "
        f"however many died.",
    )
    yield Number(
        name="survival",
        given=study,
        answer=survival,
        within=0.006,
        slips={
            "More were painted red than blue. Compare the fractions of each colour that came back, not "
            "the counts.": red_3 / blue_3,
            "That is upside down. The red have faced the extra week, so they go on top.": 1 / survival,
            "Only the unmarked part of the second catch counts as blue.": survival * n2 / blue,
        },
        hints=[
            "Deaths are read backwards: two colours in one catch.",
            "Divide the fraction of the red that is in the third catch by the same fraction for the blue.",
        ],
        moral="Newcomers dilute both colours alike, so they cancel from this ratio.",
    )
    yield Number(
        name="size",
        given=study,
        answer=result.value,
        within=20.0,  # allows for a survival rounded to two places, and a size rounded to ten
        slips={
            "That is Petersen's estimate, which takes every red grasshopper to be alive.": red * n2 / red_2,
            "That is the number of red ones alive. What share of the meadow were they?": survival * red,
            "Deaths leave fewer red ones, so multiply by survival.": red * n2 / red_2 / survival,
        },
        hints=["Use Petersen's formula on the second catch, with the red survivors as the number marked."],
        moral=f"Petersen's formula, counting the dead as marked, would have said {red * n2 / red_2:,.0f}.",
    )


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="share",
        cases=[
            (random.randint(8, 20) / 100, random.randint(50, 70) / 100, random.randint(110, 130) / 100, weeks)
            for weeks in (1, 2, 4)
        ],
        answer=lambda share, survival, dilution, weeks: share / dilution**weeks,
        within=1e-4,
        slips={
            "Deaths shrink the marked and the unmarked alike, so survival cancels from the share.": (
                lambda share, survival, dilution, weeks: share * (survival / dilution) ** weeks
            ),
            "That is the fall in the number of marked animals. What makes their share fall?": (
                lambda share, survival, dilution, weeks: share * survival**weeks
            ),
            "Newcomers make the share smaller, so divide by the dilution.": (
                lambda share, survival, dilution, weeks: share * dilution**weeks
            ),
            "The share is divided by the dilution again every week, so use a power.": (
                lambda share, survival, dilution, weeks: share / (dilution * weeks)
            ),
        },
        hints=[
            "Each week the marked are multiplied by survival, and the whole population by survival "
            "* dilution."
        ],
        moral="The function has no use for survival, which is why one colour cannot measure it.",
    )


def beetles(random: Stream) -> Iterator[Question]:
    marked = [random.randint(low, low + 30) for low in (330, 270, 220, 170)]
    recaptured = [random.randint(low, low + 4) for low in (10, 13, 17, 22)]
    caught = random.randint(380, 440)

    def survival(marked: list[int], recaptured: list[int], method: str = "mle") -> float:
        return open_population.jackson_negative(marked, caught, recaptured, method=method).survival.value

    yield Number(
        name="beetles",
        given={"marked": marked, "caught": caught, "recaptured": recaptured},
        answer=survival(marked, recaptured),
        within=0.006,
        slips={
            "That is the size of the population. The result keeps the survival in .survival.value.": (
                open_population.jackson_negative(marked, caught, recaptured).value
            ),
            "That is the share that dies. Give the share that survives.": 1 - survival(marked, recaptured),
            "The lists are already in the order that the function wants, oldest first.": survival(
                marked[::-1], recaptured[::-1]
            ),
            "The releases differ in size, so give the function all four.": survival(
                [marked[0]] * 4, recaptured
            ),
        },
        hints=[
            "Several colours in one catch are read backwards. Which of Jackson's methods is that?",
            "open_population.jackson_negative(**beetles) has an estimate called .survival.",
        ],
        moral="The same catch says nothing about births, which dilute all four colours alike.",
    )


def snails(random: Stream) -> Iterator[Question]:
    catches = [random.randint(low, low + 40) for low in (480, 330, 220, 140)]
    share = random.randint(14, 22) / 100
    yield Pick(
        name="snails",
        given={"caught": catches, "recaptured": [round(share * n) + random.randint(-1, 2) for n in catches]},
        answer="few births",
        slips={
            "A level share is what deaths alone would give, however many there were.": "few deaths",
            "One of the two is right. Which of births and deaths can change a marked share?": "few of either",
            "Births that replaced the dead would be unmarked, and the share "
            "would fall.": "births balance deaths",
        },
        hints=["Work out the marked share of each catch. What would have made it fall?"],
        moral="The catches shrink, which might mean deaths or only less searching. One colour "
        "cannot tell you.",
    )


def design(random: Stream) -> Iterator[Question]:
    population, painted = 500 * random.randint(8, 17), 50 * random.randint(10, 17)
    phi, error = random.randint(11, 17) / 20, (0.15, 0.2)[random.randint(2)]
    each = population / painted / error**2
    yield Number(
        name="design",
        given={"population": population, "painted": painted, "survival": phi, "relative_error": error},
        answer=each * (1 / phi**2 + 1 / phi),
        within=1.0,
        slips={
            "That takes every painted animal to be alive. Some of each colour will have died.": 2 * each,
            "By the third catch the red have faced two weeks of deaths, and the blue one.": each
            * (1 / phi + 1),
            "The red have faced two weeks of deaths, not one.": 2 * each / phi,
            "The error is the square root of the sum, so square it.": each * error * (1 / phi**2 + 1 / phi),
        },
        hints=[
            "A catch of n expects n * painted * survival**2 / population red, and n * painted * survival "
            "/ population blue.",
            "Set 1 / red + 1 / blue equal to relative_error**2, and solve for n.",
        ],
        moral="The red recaptures are the scarcer, so they supply more than half of the variance.",
    )


PARTS = (grasshoppers, function, beetles, snails, design)
