"""Sheet 5.4: survival between two visits, and marks added to two catches."""

import math
from collections.abc import Iterator

from capteach import removal, single
from capteach.core.randomness import Stream
from capteach.core.results import Estimate
from capteach.exercises.questions import Function, Number, Pick, Question


def parr(random: Stream) -> Iterator[Question]:
    c1, c2 = random.randint(120, 141), random.randint(58, 69)
    c3, c4 = random.randint(72, 91), random.randint(12, 18)
    d = random.randint(16, 24)
    result = removal.survival_returned([c1, c2, c3, c4], d)
    yield Number(
        name="survival",
        given={"catches": (c1, c2, c3, c4), "handling_deaths": d},
        answer=result.value,
        within=0.006,
        slips={
            "The parr that died in handling were never at risk. Take them off the first "
            "population.": result.second_size / result.first_size,
            "That compares the catches, which assumes one p for both visits. Estimate each "
            "population first.": (c3 + c4) / (c1 + c2),
            "That is the share that died. Give the share that survived.": 1 - result.value,
            "The catch went back, so take off only the parr that died, not all that "
            "were caught.": result.second_size / (result.first_size - c1 - c2),
        },
        hints=[
            "Each visit's population is its first catch squared, over the fall between its catches.",
            "Divide the second population by the number left alive after the first visit.",
        ],
        moral=f"The catches alone suggest {(c3 + c4) / (c1 + c2):.2f}, but p rose from "
        f"{result.first_p:.2f} to {result.second_p:.2f}.",
    )


def rate(random: Stream) -> Iterator[Question]:
    yield Function(
        name="rate",
        cases=[(random.randint(20, 70) / 100, random.randint(3, 10)) for _ in range(3)],
        answer=lambda phi, months: -math.log(phi) / months,
        within=0.0006,
        slips={
            "The logarithm of a share is negative. Z has a minus sign in front.": lambda phi, months: (
                math.log(phi) / months
            ),
            "That is the rate for the whole gap. Divide by the months.": lambda phi, months: -math.log(phi),
            "That shares the deaths out evenly, but later months have fewer animals to lose. Use "
            "a logarithm.": lambda phi, months: (1 - phi) / months,
            "That is the monthly survival. Z is minus its logarithm.": lambda phi, months: (
                phi ** (1 / months)
            ),
            "Use the natural logarithm, np.log.": lambda phi, months: -math.log10(phi) / months,
        },
        hints=["Survival over t months is exp(-Z t). Solve for Z."],
        moral="Rates on one clock can be compared between studies whose visits were different times apart.",
    )


def crayfish(random: Stream) -> Iterator[Question]:
    catches = (
        random.randint(880, 921),
        random.randint(490, 511),
        random.randint(190, 221),
        random.randint(68, 81),
    )
    result = removal.survival_kept(catches)
    yield Number(
        name="kept",
        given={"catches": catches},
        answer=(result.value, result.lower, result.upper),
        within=0.006,
        slips={
            "That counts the trapped crayfish as natural deaths. They were not put back.": _with_limits(
                removal.survival_returned(catches)
            ),
            "That assumes one p for both visits, and the traps were changed.": _with_limits(
                removal.survival_kept_common_p(catches)
            ),
        },
        hints=[
            "Was the first catch returned or kept? Can the visits share a p?",
            "The result has .value, .lower and .upper.",
        ],
        moral=f"The interval is wide for a study that caught {sum(catches):,} crayfish. Only those that "
        f"escaped the first visit were at risk, and their number is poorly known.",
    )


def _with_limits(result: Estimate) -> tuple[float, float, float]:
    return result.value, result.lower, result.upper


def bullheads(random: Stream) -> Iterator[Question]:
    marked, unmarked, recaptured = random.randint(140, 161), random.randint(38, 47), random.randint(46, 56)
    study = {"marked": marked, "caught": unmarked + recaptured, "recaptured": recaptured}
    yield Pick(
        name="diagnose",
        given=study,
        answer="chapman",
        slips={
            "The weak second pass makes the unmarked catch fall too steeply, so this estimate "
            "is too low.": "removal",
            "The combined estimate assumes one p for both passes, which the muddy water broke.": "combined",
        },
        hints=[
            "The test will object, but cannot say why. Which assumption do the field notes break, and "
            "who needs it?"
        ],
        moral=f"Chapman's estimate is {single.chapman(**study).value:.0f}; removal says only "
        f"{removal.two_catch_of_unmarked(**study).value:.0f}. The field notes made the choice, not the test.",
    )


def design(random: Stream) -> Iterator[Question]:
    population, p = 50 * random.randint(12, 31), random.randint(30, 46) / 100
    q = 1 - p
    without, marks = population * q**2 * (1 + q) / p**3, population * q**2 / p**2
    yield Number(
        name="design",
        given={"population": population, "capture": p},
        answer=(math.sqrt(without), math.sqrt(marks)),
        within=1.0,
        slips={
            "Those are variances. Take their square roots.": (without, marks),
            "Marking divides the variance by (1 + q) / p, so it divides the standard error by the square "
            "root of that.": (
                math.sqrt(without),
                math.sqrt(without) * p / (1 + q),
            ),
            "Give the standard error without marks first. It is the larger.": (
                math.sqrt(marks),
                math.sqrt(without),
            ),
        },
        hints=[
            "Without marks the variance is N q² (1 + q) / p³.",
            "Marking divides that variance by (1 + q) / p.",
        ],
        moral=f"The clips divide the variance by {(1 + q) / p:.1f}, with no extra fishing.",
    )


PARTS = (parr, rate, crayfish, bullheads, design)
