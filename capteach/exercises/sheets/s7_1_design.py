"""Sheet 7.1: planning a study."""

import math
from collections.abc import Iterator

from capteach import design
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def window(random: Stream) -> Iterator[Question]:
    population = 100 * random.randint(18, 25)
    while True:  # keep both limits clear of whole numbers
        marked, caught = random.randint(200, 290), random.randint(330, 420)
        mu = marked * caught / population
        low, high = mu / 1.25, mu / 0.75
        if 0.1 < low % 1 < 0.9 and 0.1 < high % 1 < 0.9:
            break
    fewest, most = math.ceil(low), math.floor(high)
    yield Number(
        name="window",
        given={"population": population, "marked": marked, "caught": caught},
        answer=[fewest, most],
        within=0.05,
        slips={
            "Those are the recaptures within 25% of their own mean. The goal is about the estimate, which "
            "divides by them.": [math.ceil(0.75 * mu), math.floor(1.25 * mu)],
            "Round inwards. Each of those counts gives an estimate just outside the goal.": [
                fewest - 1,
                most + 1,
            ],
            "Give the smaller count first. It is the one that goes with the larger estimate.": [most, fewest],
            "Recaptures are whole numbers. Which are the first and last between those limits?": [low, high],
        },
        hints=[
            "Write down the highest and the lowest estimate that would count as a success.",
            "Petersen's formula turned round is m = marked * caught / estimate.",
        ],
        moral=f"You expect {mu:.1f} recaptures, so there is less room below than above.",
    )


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="half-each",
        cases=[
            (
                100 * random.randint(20, 60),
                random.randint(5, 10),
                random.randint(2, 5),
                500 * random.randint(20, 60),
            )
            for _ in range(3)
        ],
        answer=lambda budget, mark, catch, size: budget**2 / (4 * mark * catch * size),
        within=0.3,
        slips={
            "That spends the whole budget on each sample. Each gets half.": (
                lambda budget, mark, catch, size: budget**2 / (mark * catch * size)
            ),
            "That makes the two samples equal. Make the two sums of money equal.": (
                lambda budget, mark, catch, size: (budget / (mark + catch)) ** 2 / size
            ),
            "That is marked times caught. Divide by the population.": (
                lambda budget, mark, catch, size: budget**2 / (4 * mark * catch)
            ),
        },
        hints=[
            "Half the budget, divided by the cost of one animal, is the size of a sample.",
            "The expected recaptures are marked * caught / population.",
        ],
        moral="The budget enters twice, so twice the money buys four times the recaptures.",
    )


def crayfish(random: Stream) -> Iterator[Question]:
    guess, marked = 100 * random.randint(30, 50), random.randint(280, 380)
    low, high = guess // 2, 2 * guess

    def to_catch(population: int, accuracy: float = 0.25) -> int:
        return design.exact_sizes(population, marked, accuracy=accuracy).caught

    caught, rough = to_catch(guess), design.robson_regier_sizes(guess, marked, accuracy=0.25).caught
    yield Number(
        name="catch",
        given={"population": guess, "marked": marked},
        answer=caught,
        slips={
            "That is for two equal samples. Tell the function how many are already marked.": (
                design.exact_sizes(guess, accuracy=0.25).caught
            ),
            "That is the catch for within 20%, as in the lesson. Here 25% will do.": to_catch(guess, 0.2),
            # Now and then the two agree, and then there is no slip to be made.
            **(
                {"That is Robson and Regier's approximation. Give the exact size.": rough}
                if rough != caught
                else {}
            ),
        },
        hints=["design.exact_sizes takes population, marked and accuracy. The result has a .caught."],
        moral=f"That catch should hold about {marked * caught / guess:.0f} marked crayfish.",
    )
    chance = design.two_sample_chance([high, guess, low], marked, caught, accuracy=0.25)
    yield Number(
        name="wrong-guess",
        given={"population": guess, "marked": marked},
        answer=100 * chance[0],
        within=0.6,
        slips={
            "That is a share. Multiply it by 100.": chance[0],
            "That is the chance if the guess is right. Keep the samples, and double the population.": 100
            * chance[1],
            "That is for half as many crayfish. There are twice as many.": 100 * chance[2],
        },
        hints=["Give design.two_sample_chance the true population, with the samples that you planned."],
        moral=f"To be safe at {high:,} crayfish you would have had to catch {to_catch(high):,}.",
    )


def lost_tags(random: Stream) -> Iterator[Question]:
    percent_lost = random.randint(18, 30)
    too_high = percent_lost / (100 - percent_lost)
    yield Pick(
        name="flawed-plan",
        given={"budget": 500 * random.randint(6, 16), "percent_of_tags_lost": percent_lost},
        answer="better tags",
        slips={
            f"Larger samples gather the estimates more tightly around a value {too_high:.0%} too high, "
            "which is outside the goal.": "larger samples",
            "The split changes the scatter. Does it change the share of marks that go unseen?": "new split",
            "More occasions bring more recaptures, but also more time in which "
            "to lose tags.": "more occasions",
        },
        hints=[
            "If a fifth of the tags fall off, a fifth of the recaptures go unseen. What is the estimate then?"
        ],
        moral=f"The loss makes the estimate about {too_high:.0%} too high, however much is spent "
        f"on catching.",
    )


def stream_survey(random: Stream) -> Iterator[Question]:
    population = 50 * random.randint(8, 15)
    quick, careful = random.randint(20, 26) / 100, random.randint(45, 53) / 100
    hours = [2, random.randint(3, 5)]
    passes = [design.removal_passes(population, p, accuracy=0.1).passes for p in (quick, careful)]
    totals = [count * each for count, each in zip(passes, hours, strict=True)]
    yield Number(
        name="crews",
        given={
            "population": population,
            "quick_p": quick,
            "quick_hours": hours[0],
            "careful_p": careful,
            "careful_hours": hours[1],
        },
        answer=totals,
        within=0.05,
        slips={
            "Those are the numbers of passes. Turn them into hours.": passes,
            "Each crew's passes take that crew's own time.": [passes[0] * hours[1], passes[1] * hours[0]],
        },
        hints=["Call design.removal_passes once for each crew, with accuracy=0.1. The result has a .passes."],
        moral=f"The careful crew needs {passes[1]} passes where the quick one needs {passes[0]}, which also "
        "gives the fish less time to learn.",
    )


PARTS = (window, function, crayfish, lost_tags, stream_survey)
