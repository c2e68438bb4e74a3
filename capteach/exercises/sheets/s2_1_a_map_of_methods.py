"""Sheet 2.1: the ideas behind the methods, and choosing among them."""

from collections.abc import Iterator

import numpy as np

from capteach import simulate
from capteach.core.randomness import Stream
from capteach.design.chooser import methods_for
from capteach.exercises.questions import Function, Number, Pick, Question


def province(random: Stream) -> Iterator[Question]:
    births, people = 100 * random.randint(180, 320), 100 * random.randint(410, 520)
    baptised = random.randint(4300, 5600)
    estimate = births * people / (baptised / 3)
    yield Number(
        name="laplace",
        given={"yearly_births": births, "people_in_villages": people, "village_births_in_3_years": baptised},
        answer=estimate,
        within=500,
        slips={
            "The villages' births are for three years, and the province's for one. Divide the "
            "villages' by 3.": estimate / 3,
            "You have multiplied the villages' births by 3. To get one year's, divide.": estimate / 9,
            "That is the number of people for each birth. Now scale it up to the province.": people
            / (baptised / 3),
            "The villages are part of the province, so their people are already in the estimate.": estimate
            + people,
        },
        hints=[
            "Find the villages' births in one year, and then their people for each birth.",
            "Multiply that ratio by the province's yearly births.",
        ],
        moral="The year's babies were the marked animals, and the villages were the second sample.",
    )


def pooling(random: Stream) -> Iterator[Question]:
    cases = []
    for nights in (3, 4, 5):
        caught, recaptured = (
            random.randint(25, 45, nights),
            np.arange(nights) * 3 + random.randint(1, 4, nights),
        )
        recaptured[0] = 0
        new = caught - recaptured
        cases.append((caught, np.cumsum(new) - new, recaptured))
    yield Function(
        name="schnabel",
        cases=cases,
        answer=lambda n, marks, m: np.sum(n * marks) / np.sum(m),
        slips={
            "Multiply each night's catch by that night's marks before you add.": lambda n, marks, m: (
                np.sum(n) * np.sum(marks) / np.sum(m)
            ),
            "Look at the top of your fraction. It needs the marks at large, not the "
            "recaptures.": lambda n, marks, m: np.sum(n * m) / np.sum(m),
            "That averages the nightly estimates. Add up the tops and the bottoms, and "
            "divide once.": lambda n, marks, m: np.mean(n[1:] * marks[1:] / m[1:]),
        },
        hints=[
            "Each night has a Petersen fraction, caught * at_large / recaptured.",
            "Add the tops with np.sum, add the bottoms, and divide.",
        ],
        moral="A night with no recaptures does no harm to this formula, so long as some night has one.",
    )


def moths(random: Stream) -> Iterator[Question]:
    recaptured, released, again = random.randint(18, 30), random.randint(90, 120), random.randint(30, 42)
    skipped, ever = random.randint(20, 30), random.randint(230, 300)
    missed = skipped * released / again
    yield Number(
        name="marks-alive",
        given={
            "ever_marked": ever,
            "recaptured": recaptured,
            "released": released,
            "released_seen_later": again,
            "missed_seen_later": skipped,
        },
        answer=recaptured + missed,
        slips={
            "That is the marked moths that were alive and missed. Add those that were "
            "caught tonight.": missed,
            "That counts only the moths known to be alive. Others were alive and never "
            "seen again.": recaptured + skipped,
            "Divide by the share seen later. Multiplying makes the group smaller than its "
            "known part.": recaptured + skipped * again / released,
            "That is every mark put out so far, and many of those moths have died.": ever,
        },
        hints=[
            "What share of tonight's release was seen later?",
            "The missed moths seen later are the same share of all the missed moths that were alive.",
        ],
        moral=f"A closed method would have used all {ever} marks, and made the population "
        f"{ever / (recaptured + missed):.1f} times as large.",
    )


def choosing(random: Stream) -> Iterator[Question]:
    kind, several = random.randint(4), random.randint(4, 8)
    record, count, population = [
        ("marks", 2, "closed"),
        ("marks", several, "closed"),
        ("marks", several, "open"),
        ("removals", several, "closed"),
    ][kind]
    days = count * random.randint(1, 4)
    life = days * random.randint(60, 90) if population == "closed" else days // 2 + 1
    replies = {
        "single.chapman": "Chapman's estimate is for exactly two samples, with marks.",
        "multiple.darroch": "Darroch's estimate is for three or more samples, with marks, in a "
        "population that stays closed.",
        "open_population.jolly_seber": "Jolly and Seber's method is for marked animals that come and go. "
        "Compare the length of the study with their lives.",
        "removal.mle": "A removal method is for animals that are not put back.",
    }
    answer = methods_for(record, "two" if count == 2 else "three or more", population).methods[0].call
    yield Pick(
        name="choose",
        given={
            "each_catch_is": "marked and let go" if record == "marks" else "kept",
            "samples": count,
            "study_days": days,
            "life_expectancy_days": life,
        },
        answer=answer,
        slips={reply: call for call, reply in replies.items() if call != answer},
        hints=[
            "The population is nearly closed if the study is a small part of a life.",
            "Give your answers to design.methods_for, and read the top row.",
        ],
        moral="The design chose the method before a single count was made.",
    )


def misprint(random: Stream) -> Iterator[Question]:
    plan = {
        "population": 50 * random.randint(20, 24),
        "marked": random.randint(150, 170),
        "caught": random.randint(125, 140),
    }
    size, n1, n2 = plan.values()
    outcomes = simulate.every_outcome(size, n1, n2)
    # No recaptures has a chance below one in ten million, so the student's simulation will not meet it.
    some = outcomes.recaptured > 0
    mean = np.average(
        n1 * (n2 + 1) / outcomes.recaptured[some] + 1, weights=np.asarray(outcomes.chances)[some]
    )
    too_high = 100 * (mean / size - 1)
    yield Number(
        name="misprint",
        given=plan,
        answer=too_high,
        within=1.5,  # four standard errors of a simulation of 10,000 studies, and rounding
        slips={
            "That is near zero. Either you mended the brackets, or you have a share that needs "
            "multiplying by 100.": 0.0,
            "That is the excess in animals. Give it as a percentage of the true population.": mean - size,
            "That is the mean as a percentage of the truth. Subtract 100.": 100 + too_high,
        },
        hints=[
            "simulate.two_sample(plan.population, plan.marked, plan.caught, seed=1).recaptured has the "
            "recaptures.",
            "Apply the formula exactly as printed, and compare the mean with plan.population.",
        ],
        moral="With (recaptured + 1) in brackets it is Bailey's formula, and the excess goes. No single "
        "estimate would have looked wrong.",
    )


def planning(random: Stream) -> Iterator[Question]:
    size, p, nights = (
        20 * random.randint(15, 31),
        (0.04, 0.05, 0.06)[random.randint(3)],
        random.randint(6, 11),
    )
    s = np.arange(nights + 1)
    recaptures = size * p * s - size * (1 - (1 - p) ** s)
    wanted = round((recaptures[-2] + recaptures[-1]) / 2)
    yield Number(
        name="nights",
        given={"population": size, "capture_probability": p, "recaptures_wanted": wanted},
        answer=nights,
        within=0.01,
        slips={
            "That is the last night on which you are still short.": nights - 1,
            "That many nights give enough captures, but most of those are of new animals.": np.ceil(
                wanted / (size * p)
            ),
            "That is enough, but so is one night fewer.": nights + 1,
        },
        hints=[
            "In s nights you expect N * p * s captures, of N * (1 - (1 - p) ** s) different animals.",
            "Every capture that is not an animal's first is a recapture. Try s = 2, 3, 4 and so on.",
        ],
        moral=f"Two nights would give {recaptures[2]:.1f} recaptures on average, and {nights} give "
        f"{recaptures[-1]:.0f}. The price is that the population must stay closed for longer.",
    )


PARTS = (province, pooling, moths, choosing, misprint, planning)
