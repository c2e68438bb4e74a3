"""Sheet 1.6: tests of fit, their size and their power."""

from collections.abc import Iterator

import numpy as np

from capteach import basics, simulate
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def voles(random: Stream) -> Iterator[Question]:
    expected = np.array([random.randint(*span) for span in ((18, 25), (48, 56), (40, 47), (9, 13))])
    # The small classes have the excesses, so that dividing by the observed counts gives a different answer.
    ones, twos, many = random.randint(9, 12), random.randint(7, 10), random.randint(7, 9)
    gaps = np.array([ones, -twos, twos - ones - many, many])
    observed = expected + gaps
    yield Number(
        name="pearson",
        given={"observed": tuple(observed.tolist()), "expected": tuple(expected.tolist())},
        answer=np.sum(gaps**2 / expected),
        within=0.15,
        slips={
            "Divide each squared gap by its expected count before you add.": np.sum(gaps**2),
            "Divide by the expected counts, not the observed ones.": np.sum(gaps**2 / observed),
            "Square each gap before you divide.": np.sum(np.abs(gaps) / expected),
            "Divide class by class. You have divided the total by the number of voles.": np.sum(gaps**2)
            / expected.sum(),
            "Divide by the expected count itself, not by its square root.": np.sum(
                gaps**2 / np.sqrt(expected)
            ),
        },
        hints=[
            "Each class adds (observed - expected) ** 2 / expected.",
            "Divide by the expected count, never the observed one, and add the four terms.",
        ],
        moral="Luck alone gives about as much as the degrees of freedom, which are 2 here. These "
        "voles fit badly.",
    )


def freedom(random: Stream) -> Iterator[Question]:
    full = random.randint(3, 6)
    head = sorted(random.randint(7, 40, full).tolist(), reverse=True)
    tail = [random.randint(30, 40) / 10, random.randint(20, 28) / 10, random.randint(3, 10) / 10, 0.1]
    yield Number(
        name="freedom",
        given={"expected": (*map(float, head), *tail)},
        answer=full - 1,
        within=0.1,
        slips={
            "That is the number of pooled classes. Some of their freedom has been used up.": full + 1,
            "Two freedoms are used up: one by matching the total seen, and one by fitting p.": full,
            "Pool first: the last four classes each expect fewer than five.": full + 2,
            "One too few. The last four classes together expect more than five, so they make a class "
            "of their own.": full - 2,
        },
        hints=[
            "Go along the list, closing a class once it expects five. Leftovers join the last class.",
            "Count the pooled classes, and take off one for the total and one for each fitted parameter.",
        ],
        moral="Had the population been known, the mice never caught could have made one more class.",
    )


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="dispersion",
        cases=[(np.append(random.randint(1, 9, size), [0, 11]),) for size in (6, 10, 18)],
        answer=lambda counts: basics.poisson_dispersion_test(counts).statistic,
        within=0.06,
        slips={
            "That is the variance over the mean. The statistic adds the squared distances, and does not "
            "average them.": lambda x: x.var() / x.mean(),
            "That is the sample variance over the mean. Multiply by the degrees of freedom.": lambda x: (
                x.var(ddof=1) / x.mean()
            ),
            "Now divide by the variance that the Poisson model expects, which is the mean.": lambda x: (
                x.size * x.var()
            ),
            "Square each distance before adding: the plain distances cancel.": lambda x: 0,
        },
        hints=[
            "counts - counts.mean() gives every distance at once.",
            "Square them, add them with .sum(), and divide by the mean.",
        ],
        moral="For nests or animals placed at random, this comes to about one less than the "
        "number of counts.",
    )


def enclosure(random: Stream) -> Iterator[Question]:
    # A fixed core of counts keeps every id's p-value away from 0 and 1.
    middle = [3, 3, 4, 4, 4, 4, 5, 5, 2, 6, 2, 6]
    counts = random.permutation(
        [*middle, *random.randint(3, 6, random.randint(2, 6)), 1, 7, random.randint(0, 2), 7]
    )
    test = basics.binomial_dispersion_test(counts, trials=8)
    yield Number(
        name="enclosure",
        given={"counts": tuple(counts.tolist()), "nights": 8},
        answer=test.p_value,
        within=0.0006,
        slips={
            "That is the Poisson test. No lizard can be caught more than eight times, so the model "
            "is binomial.": basics.poisson_dispersion_test(counts).p_value,
            "That is the statistic. Give its p-value.": test.statistic,
            "That is the area to the left of the statistic. A p-value is the area to the right.": 1
            - test.p_value,
        },
        hints=[
            "The counts have an upper limit, and there are too few of them for a frequency test.",
            "Use basics.binomial_dispersion_test, with the nights as trials, and take .p_value.",
        ],
        moral="Luck gives this much spread rarely enough to doubt that the lizards are alike."
        if test.rejects()
        else "That is not enough to reject, though with so few lizards a real difference could "
        "well be missed.",
    )


def proof_reading(random: Stream) -> Iterator[Question]:
    yield Pick(
        name="proof-reading",
        given={"studies": 10_000, "rejected": random.randint(1100, 1700)},
        answer="faulty test",
        slips={
            "Power is the share of rejections when the model is false. Here it is true, so each one is a "
            "false alarm.": "high power",
            "The studies were simulated from the model itself, so it cannot be wrong "
            "about them.": "wrong model",
            "A sound test would reject about 500, give or take some 20. Luck cannot double that.": "bad luck",
        },
        hints=["What share of studies should a test at the 5% level reject when the model is true?"],
        moral="Its size is far above 5%. Look for a misplaced factor, or too few degrees of freedom.",
    )


def design(random: Stream) -> Iterator[Question]:
    quadrats, mean, clumping = (
        random.randint(34, 43),
        random.randint(20, 36) / 10,
        random.randint(7, 9) / 10 + 1,
    )
    surveys = simulate.quadrat_counts(quadrats, mean, clumping=clumping, studies=3000, seed=0)
    power = 100 * basics.poisson_dispersion_test(**surveys).rejects().mean()
    yield Number(
        name="power",
        given={"quadrats": quadrats, "mean": mean, "clumping": round(clumping, 1)},
        answer=power,
        within=4.0,  # four standard errors of the gap between this simulation and one of 5,000 surveys
        slips={
            "That is a share. Multiply it by 100.": power / 100,
            "That is the size of the test. Simulate with the clumping, so that the model is false.": 5.5,
            "That is much too low. Count the surveys that reject, not those that pass, and use the "
            "dispersion test.": 100 - power,
        },
        hints=[
            "simulate.quadrat_counts(**plan, seed=1).counts holds the surveys.",
            "Give them to basics.poisson_dispersion_test, and take the mean of .rejects().",
        ],
        moral=f"So about {100 - power:.0f} such surveys in 100 would pass a shore that is really clumped.",
    )


PARTS = (voles, freedom, function, enclosure, proof_reading, design)
