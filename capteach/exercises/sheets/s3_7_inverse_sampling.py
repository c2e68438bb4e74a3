"""Sheet 3.7: sampling until a target is met."""

from collections.abc import Iterator

from capteach import single
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def _study(random: Stream) -> dict[str, int]:
    return {
        "marked": random.randint(60, 120),
        "caught": random.randint(180, 320),
        "recaptured": random.randint(8, 16),
    }


def voles(random: Stream) -> Iterator[Question]:
    study = _study(random)
    n1, n2, m = study.values()
    value, direct = single.inverse_recaptures(**study).value, single.chapman(**study).value
    yield Number(
        name="by-hand",
        given=study,
        answer=value,
        slips={
            "That is Chapman's estimate, for a fixed catch. Here the last vole was bound "
            "to be marked.": direct,
            "That is Petersen's formula. Add one to the number marked, and take one off at the end.": n1
            * n2
            / m,
            "Take one off at the end.": value + 1,
            "That formula is for stopping at a number of unmarked animals.": n2 * (n1 + 1) / (m + 1) - 1,
        },
        hints=["Set the last vole aside, and apply Chapman's formula to the rest."],
        moral=f"Ignoring the stopping rule would have given {direct:,.0f}.",
    )


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="wait",
        cases=[
            (100 * random.randint(10, 50), random.randint(40, 90), random.randint(8, 25)) for _ in range(3)
        ],
        answer=lambda size, n1, m: single.inverse_catch_size(size, n1, recaptured=m).mean,
        within=0.01,
        slips={
            "That is the wait for sightings, where an animal can be counted again. For a catch, add one to "
            "the population and to the number marked.": lambda size, n1, m: m * size / n1,
            "That is the wait for one mark. You need target of them.": lambda size, n1, m: (
                (size + 1) / (n1 + 1)
            ),
            "That counts the unmarked animals only. The marked ones are caught too.": (
                lambda size, n1, m: m * (size - n1) / (n1 + 1)
            ),
        },
        hints=["The inverse estimate is unbiased. Set it equal to the population, and solve for the catch."],
        moral="The wait grows in step with the population, so a budget still needs a guess at it.",
    )


def gulls(random: Stream) -> Iterator[Question]:
    study = _study(random)
    result = single.inverse_sightings(**study)
    yield Number(
        name="gulls",
        given=study,
        answer=(result.value, result.lower, result.upper),
        within=1.0,
        slips={
            message: (other.value, other.lower, other.upper)
            for message, other in {
                "That is for a fixed number of sightings. This count stopped at a target.": single.bailey(
                    **study
                ),
                "That is for a catch of different animals. Here a gull could be counted twice.": (
                    single.inverse_recaptures(**study)
                ),
                "The estimate is right, but that interval is for a fixed catch.": single.petersen(**study),
            }.items()
        },
        hints=[
            "Two things choose the function: what stopped the study, and whether repeats were possible.",
            "A result has .value, .lower and .upper.",
        ],
        moral="With this stopping rule Petersen's formula needs no correction.",
    )


def unfinished(random: Stream) -> Iterator[Question]:
    surveys = random.randint(30, 50)
    yield Pick(
        name="dropped",
        given={"surveys": surveys, "finished": surveys - random.randint(12, 19)},
        answer="too low",
        slips={
            "The surveys that finished met their marks quickly. Does a short wait give a high estimate or "
            "a low one?": "too high",
            "The formula is unbiased over all surveys, long waits included. Which ones "
            "were left out?": "about right",
        },
        hints=["Think what the estimates would have been if the abandoned surveys had carried on."],
        moral="The abandoned surveys should be kept, and analysed as direct studies.",
    )


def design(random: Stream) -> Iterator[Question]:
    n1, error = random.randint(80, 140), random.randint(12, 17) / 100
    size = 100 * random.randint(20, 45)
    plan = {"marked": n1, "relative_error": error, "largest_population": size}
    target = single.inverse_recaptures_needed(n1, error)
    yield Number(
        name="target",
        given=plan,
        answer=target,
        within=0.01,
        slips={
            "That is one short of the precision wanted. Round up.": target - 1,
            "That is the square-root rule. With so few marks, a smaller target will do.": -(-1 // error**2),
        },
        hints=["single.inverse_recaptures_needed takes the number marked and the relative error."],
        moral="You did not need the population to find that.",
    )
    catch = single.inverse_catch_size(size, n1, recaptured=target)
    yield Number(
        name="budget",
        given=plan,
        answer=catch.mean + 2 * catch.sd,
        within=1.5,
        slips={
            "That is the average catch. Nearly half of all studies would need more.": catch.mean,
            "Add two standard deviations, not one.": catch.mean + catch.sd,
            "The risk is a long wait, so add the two standard deviations.": catch.mean - 2 * catch.sd,
        },
        hints=["single.inverse_catch_size(population, marked, recaptured=target) has a .mean and an .sd."],
        moral=f"That is {2 * catch.sd / catch.mean:.0%} above the average catch: the price of a "
        f"fixed precision.",
    )


PARTS = (voles, function, gulls, unfinished, design)
