"""Sheet 3.5: tags that fall off or go unreported."""

from collections.abc import Iterator

from capteach import single
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def direction(random: Stream) -> Iterator[Question]:
    population = 100 * random.randint(40, 90)
    loss, reporting = random.randint(15, 30) / 100, random.randint(55, 70) / 100
    counted = (1 - loss) * reporting
    yield Number(
        name="how-far",
        given={"population": population, "loss": loss, "reporting": reporting},
        answer=population / counted,
        within=50,
        slips={
            "That is below the truth. Missing tags shrink the recaptures, and the formula divides by "
            "the recaptures.": population * counted,
            "That allows for loss alone. Some of the tags that stay on are not reported.": population
            / (1 - loss),
            "That allows for reporting alone. Some tags fall off first.": population / reporting,
            "Use the share of tags that stay on, not the share lost.": population / (loss * reporting),
        },
        hints=[
            "To be counted, a tag must stay on and then be reported. What share do both?",
            "The recaptures are multiplied by that share, so the estimate is divided by it.",
        ],
        moral=f"The estimate is {1 / counted - 1:.0%} too high. Both faults push it the same way.",
    )


def seals(random: Stream) -> Iterator[Question]:
    one, both = random.randint(34, 50), random.randint(26, 40)
    n1, n2 = random.randint(400, 600), random.randint(600, 900)
    study = {"marked": n1, "caught": n2, "one_tag": one, "both_tags": both}
    result = single.two_identical_tags(n1, n2, one, both)
    yield Number(
        name="loss",
        given=study,
        answer=result.loss,
        within=0.0051,
        slips={
            "That is the share of seals with one tag. A seal with both supplies two witnesses.": one
            / (one + both),
            "That is the chance that a tag stays on.": 1 - result.loss,
            "That counts the gaps on the seals recognised, and forgets those that lost both tags. Ask each "
            "tag that was seen about its partner.": one / (2 * (one + both)),
            "Give a share between 0 and 1, not a percentage.": 100 * result.loss,
        },
        hints=["Count the tags that were seen. What share of them had lost their partner?"],
        moral=f"So about {result.loss**2:.0%} of the marked seals have lost both tags.",
    )


def function(random: Stream) -> Iterator[Question]:
    def study() -> tuple[int, ...]:
        return tuple(random.randint(*span) for span in ((300, 600), (500, 900), (20, 50), (25, 60)))

    def showing(one: int, both: int, power: int) -> float:
        return 1 - (one / (one + 2 * both)) ** power

    yield Function(
        name="correct",
        cases=[study() for _ in range(3)],
        answer=lambda *counts: single.two_identical_tags(*counts).value,
        slips={
            "That is the uncorrected estimate. Add the animals that lost both tags to the recaptures.": (
                lambda n1, n2, one, both: n1 * n2 / (one + both)
            ),
            "An animal goes unrecognised only if it loses both tags, so square the chance of loss.": (
                lambda n1, n2, one, both: n1 * n2 * showing(one, both, 1) / (one + both)
            ),
            "Your correction raises the estimate. There were more recaptures than were recognised, so "
            "divide them by the share recognised.": (
                lambda n1, n2, one, both: n1 * n2 / showing(one, both, 2) / (one + both)
            ),
        },
        hints=[
            "Find the chance of loss as in question 2. A share 1 - loss**2 of the recaptures is recognised.",
            "Divide one_tag + both_tags by that share, and use the result in Petersen's formula.",
        ],
        moral="The correction can only add recaptures, so it can only lower the estimate.",
    )


def ducks(random: Stream) -> Iterator[Question]:
    n1, na, nb = random.randint(800, 1200), random.randint(300, 400), random.randint(1400, 1900)
    ra = random.randint(30, 45)
    rb = round(ra * nb / na * random.uniform(0.33, 0.45))
    study = {"marked": n1, "inspected": na, "inspected_tags": ra, "uninspected": nb, "reported_tags": rb}
    result = single.paulik(**study)
    yield Number(
        name="reporting",
        given=study,
        answer=result.reporting,
        within=0.0051,
        slips={
            "That is upside down. Divide the hunters' tagged share by the wardens'.": 1 / result.reporting,
            "That is the share that is not reported.": 1 - result.reporting,
            "The two parts of the bag differ in size, so compare their tagged shares, not their counts.": rb
            / ra,
            "Give a share between 0 and 1, not a percentage.": 100 * result.reporting,
        },
        hints=["At the wardens' rate, how many rings should the uninspected ducks have carried?"],
        moral=f"About {ra * nb / na - rb:.0f} rings were never sent in.",
    )
    trusting = n1 * (na + nb) / (ra + rb)
    yield Number(
        name="ducks",
        given=study,
        answer=result.value,
        within=1.0,
        slips={
            "That takes the hunters' returns at face value, and so is too high.": trusting,
            "The wardens' rings came from the inspected ducks only, not the whole bag.": n1 * (na + nb) / ra,
            "That is Chapman's formula on the right counts: a sound choice, but Paulik's estimate uses "
            "Petersen's.": single.chapman(n1, na, ra).value,
            "The wardens missed nothing, so their rings need no correction.": trusting * result.reporting,
        },
        hints=["Which part of the bag tells you about the ducks, and which about the hunters?"],
        moral=f"Trusting the hunters would have given {trusting:,.0f}.",
    )


def side_by_side(random: Stream) -> Iterator[Question]:
    yield Pick(
        name="together",
        given={"one_tag": random.randint(3, 8), "both_tags": random.randint(60, 95)},
        answer="too high",
        slips={
            "Lobsters that lost both tags are counted as unmarked. Does that leave too many recaptures, or "
            "too few?": "too low",
            "The correction sees loss only through lobsters with one tag left. How many does a moult "
            "leave?": "about right",
        },
        hints=[
            "A pair that is lost together leaves no witness. Is the loss overestimated or underestimated?"
        ],
        moral="Few lone tags can mean secure tags, or tags that go together. The counts cannot say which.",
    )


def design(random: Stream) -> Iterator[Question]:
    reporting, share = random.randint(50, 66) / 100, random.randint(15, 31) / 100
    tags = single.recoveries_needed(reporting, share, power=0.9)
    yield Number(
        name="design",
        given={"reporting": reporting, "inspected_share": share},
        answer=(tags, 100 * single.reporting_test_power(tags, reporting, share)),
        within=0.51,
        slips={
            "Give the power as a percentage.": (tags, single.reporting_test_power(tags, reporting, share)),
            "That plan is for 80% power. Ask for power=0.9.": (
                fewer := single.recoveries_needed(reporting, share),
                100 * single.reporting_test_power(fewer, reporting, share),
            ),
        },
        hints=[
            "single.recoveries_needed(**plan, power=0.9) is the table.",
            "Give its answer to single.reporting_test_power, and multiply by 100.",
        ],
        moral="The table is an approximation, so check the real power and leave a margin.",
    )


PARTS = (direction, seals, function, ducks, side_by_side, design)
