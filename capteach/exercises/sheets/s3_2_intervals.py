"""Sheet 3.2: confidence intervals and their coverage."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from capteach import simulate, single
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def turtles(random: Stream) -> Iterator[Question]:
    n1, n2, m = random.randint(70, 120), random.randint(50, 70), random.randint(7, 12)
    study = {"marked": n1, "caught": n2, "recaptured": m}
    result = single.chapman(**study)
    estimate, se = round(result.value), round(result.se)
    wald = (estimate - 1.96 * se, estimate + 1.96 * se)
    yield Number(
        name="wald",
        given={**study, "estimate": estimate, "se": se},
        answer=wald,
        within=2.0,  # allows for working from the unrounded estimate and standard error
        slips={
            "That is one standard error each way. A 95% interval takes 1.96.": (estimate - se, estimate + se),
            "You used 2 standard errors. That is fine in your head, but use 1.96 here.": (
                estimate - 2 * se,
                estimate + 2 * se,
            ),
            "Give the lower limit first.": wald[::-1],
            "That is the exact interval. This question asks for Wald's.": result.interval(),
        },
        hints=["Go 1.96 standard errors below the estimate, and 1.96 above."],
        moral="It is symmetric, although the evidence is not.",
    )
    yield Number(
        name="exact",
        given=study,
        answer=result.interval(0.9),
        slips={
            "That is the 95% interval. Ask for a level of 0.90.": result.interval(),
            "That is Wald's interval. Leave the method out to get the exact one.": result.interval(
                0.9, "wald"
            ),
        },
        hints=["single.chapman(...) returns a result, and its .interval() takes a level."],
        moral=f"Even at 90%, its upper limit is above the {wald[1]:,.0f} of Wald's 95% interval.",
    )
    claim = 10 * round(wald[1] / 10) + 20
    at_least = stats.hypergeom(claim, n1, n2).sf
    yield Number(
        name="tail",
        given={**study, "claim": claim},
        answer=at_least(m - 1),
        within=0.002,
        slips={
            "That leaves out the count that you saw. .sf(k) is the chance of more than k, so "
            "go one lower.": at_least(m),
            "That is the chance of this many or fewer. A large population makes many recaptures surprising, "
            "so use the other tail.": 1 - at_least(m),
            "That is a percentage. Give it as a number between 0 and 1.": 100 * at_least(m - 1),
        },
        hints=[
            "stats.hypergeom(population, marked, caught) is the distribution of the recaptures.",
            "Its .sf(k) is the chance of more than k. You want 'recaptured or more'.",
        ],
        moral="That is well above 2.5%, so the data do not rule the claim out, although Wald's "
        "interval does.",
    )


def function(random: Stream) -> Iterator[Question]:
    cases = []
    for size in (8, 10, 12):
        truth = 100 * random.randint(3, 9)
        lower = truth + random.randint(-150, 60, size)
        upper = lower + random.randint(70, 200, size)
        lower[:3], upper[:3] = (truth, truth - 90, truth + 20), (truth + 80, truth - 10, truth + 95)
        cases.append((lower, upper, truth))

    def coverage(lower: np.ndarray, upper: np.ndarray, truth: int) -> float:
        return float(np.mean((lower <= truth) & (truth <= upper)))

    yield Function(
        name="coverage",
        cases=cases,
        answer=coverage,
        within=0.005,
        slips={
            "An interval includes its limits: use <=, not <.": lambda low, high, n: np.mean(
                (low < n) & (n < high)
            ),
            "That counts the intervals that cover. Divide by how many there are.": lambda *case: (
                coverage(*case) * len(case[0])
            ),
            "That is a percentage. Return a number between 0 and 1.": lambda *case: 100 * coverage(*case),
            "You tested the lower limits only. An interval can also lie wholly "
            "below the truth.": lambda low, high, n: np.mean(low <= n),
        },
        hints=[
            "lower <= truth gives an array of True and False. Join two such arrays with &, each in brackets.",
            "The .mean() of an array of True and False is the share that are True.",
        ],
        moral="Anyone who can simulate a study can now test any interval that a book recommends.",
    )


def audit(random: Stream) -> Iterator[Question]:
    size, n1, n2 = 50 * random.randint(16, 25), random.randint(50, 65), random.randint(50, 65)
    wald, exact = (
        float(simulate.exact_coverage(single.chapman, size, n1, n2, method=name))
        for name in ("wald", "exact")
    )
    yield Number(
        name="audit",
        given={"population": size, "marked": n1, "caught": n2},
        answer=wald,
        within=0.017,  # four standard errors of a simulation of 10,000 studies
        slips={
            "That is the coverage of the exact interval. Ask for method='wald'.": exact,
            "That is the share of misses. Coverage is the share of hits.": 1 - wald,
        },
        hints=[
            "simulate.two_sample(**plan, seed=1) draws the studies.",
            "single.chapman(**studies).interval(method='wald') gives both arrays of limits. Return a "
            "share, not a percentage.",
        ],
        moral=f"The exact interval covers {exact:.0%} of the time in the same design.",
    )


def meaning(random: Stream) -> Iterator[Question]:
    lower, upper = single.chapman(
        random.randint(150, 250), random.randint(150, 250), random.randint(15, 30)
    ).interval()
    statements = {
        "": "The method that gave these limits catches the true size in at least 95% of studies.",
        "Another study would give other limits, and its estimate can fall outside these far more often than "
        "one time in twenty.": f"95% of repeat studies would give an estimate between {lower:,.0f} and "
        f"{upper:,.0f}.",
        "The population is one fixed number, inside these limits or not. The 95% describes the method, over "
        "many studies.": f"The population lies between {lower:,.0f} and {upper:,.0f} on 95% of days.",
        "The interval allows for the luck of the catch and nothing else. Remember the golf tees.": (
            "Even if some tags fell off, there is only a 5% risk that the limits are wrong."
        ),
    }
    replies = [list(statements)[i] for i in random.permutation(len(statements))]
    letters = dict(zip(replies, "ABCD", strict=True))
    yield Pick(
        name="meaning",
        given={letter: statements[reply] for reply, letter in letters.items()},
        answer=letters[""],
        slips={reply: letter for reply, letter in letters.items() if reply},
        hints=["Think of the hundred stacked intervals. What stayed still, and what moved?"],
        moral="And it does so only while the assumptions hold.",
    )


PARTS = (turtles, function, audit, meaning)
