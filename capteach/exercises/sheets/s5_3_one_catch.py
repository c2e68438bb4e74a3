"""Sheet 5.3: one catch, with the capture probability borrowed."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from capteach import removal
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def bullheads(random: Stream) -> Iterator[Question]:
    c1, c2, caught = random.randint(80, 100), random.randint(24, 34), random.randint(120, 170)
    yield Number(
        name="one-catch",
        given={"calibration": [c1, c2], "caught": caught},
        answer=caught * c1 / (c1 - c2),
        slips={
            "That multiplies by p. The population is larger than the catch, so divide.": caught
            * (1 - c2 / c1),
            "The second catch over the first is q, the share that escapes. You need p.": caught * c1 / c2,
            "That is the population of the calibration site.": c1**2 / (c1 - c2),
        },
        hints=[
            "At the calibration site, p is the fall in the catch divided by the first catch.",
            "Divide the new catch by p.",
        ],
        moral="It holds only if one pass takes the same share at both sites.",
    )


def errors(random: Stream) -> Iterator[Question]:
    cases = [
        (random.randint(30, 60), theta, random.randint(12, 20) * theta / 100) for theta in (1.5, 1.8, 2.5)
    ]
    yield Function(
        name="standard-error",
        cases=cases,
        answer=lambda c, t, se: c * t * np.sqrt((1 - 1 / t) / c + (se / t) ** 2),
        slips={
            "That adds the two relative errors. Add their squares, and take the root.": lambda c, t, se: (
                c * t * (np.sqrt((1 - 1 / t) / c) + se / t)
            ),
            "That treats the multiplier as exactly known.": lambda c, t, se: c * t * np.sqrt((1 - 1 / t) / c),
            "That leaves out the luck of the catch itself.": lambda c, t, se: c * se,
            "That is the relative error. Multiply it by the estimate.": lambda c, t, se: np.sqrt(
                (1 - 1 / t) / c + (se / t) ** 2
            ),
        },
        hints=[
            "The catch's squared relative error is q / caught, where q = 1 - 1 / multiplier.",
            "The multiplier's is (multiplier_se / multiplier) ** 2.",
        ],
        moral="However good the multiplier becomes, the catch's own term stays.",
    )


def emptied(random: Stream) -> Iterator[Question]:
    catches = [random.randint(low, high) for low, high in ((190, 230), (38, 44), (14, 18), (5, 8))]
    size = sum(catches) + random.randint(4, 7)
    given = {"catches": catches, "population": size}
    every_pass = removal.known_size_multiplier(catches, size).value
    first_pass = removal.first_catch_multiplier(catches, size).value
    yield Number(
        name="known-p",
        given=given,
        answer=1 / every_pass,
        within=0.0051,
        slips={
            "That uses only the first pass.": catches[0] / size,
            "That is the share caught by all four passes together, not by one.": sum(catches) / size,
            "That is the multiplier, 1/p.": every_pass,
            "A fish that has been removed does not face the later passes.": sum(catches) / (4 * size),
        },
        hints=[
            "How many fish were present just before each pass?",
            "Divide all the captures by all those chances.",
        ],
        moral=f"The first pass alone took a larger share than that: {catches[0] / size:.2f}.",
    )
    yield Pick(
        name="lend",
        given=given,
        answer="first catch",
        slips={
            "That would be the most precise if p were constant. Work out the share taken "
            "by each pass.": "all passes",
            "That ignores the known population, and a poor second pass makes it too small.": "two catches",
        },
        hints=["Divide each catch by the fish present. Which of those passes is like the one at a new site?"],
        moral=f"The new sites get only a first pass, so lend {first_pass:.2f} and not {every_pass:.2f}.",
    )


def report(random: Stream) -> Iterator[Question]:
    statistic = random.randint(790, 940) / 100
    yield Number(
        name="p-value",
        given={"passes": 6, "statistic": statistic},
        answer=special.chdtrc(3, statistic),
        within=0.00051,
        slips={
            "That is the authors' figure, which takes no account of the pooling.": special.chdtrc(
                5, statistic
            ),
            "There are five classes, but both the total and the fitted p use up a freedom.": special.chdtrc(
                4, statistic
            ),
            "That is one degree of freedom too few. The population was known, not fitted.": special.chdtrc(
                2, statistic
            ),
            "That is the area to the left of the statistic.": special.chdtr(3, statistic),
        },
        hints=[
            "Count the classes after pooling, and take off two.",
            "stats.chi2.sf(statistic, df) gives the p-value.",
        ],
        moral="With the right degrees of freedom, constant p is rejected at the 5% level.",
    )


def design(random: Stream) -> Iterator[Question]:
    p, size, each = random.randint(55, 66) / 100, 10 * random.randint(12, 20), 10 * random.randint(6, 10)
    q, sites = 1 - p, random.randint(4, 7)
    of_catch, of_one_site = q / (size * p), q * (1 + q) / (each * p**3)
    wanted = round(float(np.sqrt(of_catch + of_one_site / (sites - 0.5))), 3)
    yield Number(
        name="sites",
        given={"p": p, "population": size, "site_size": each, "wanted": wanted},
        answer=sites,
        within=0.1,
        slips={
            "That is too few. Include the luck of the catch itself, and round up.": sites - 1,
            "That is enough, but fewer sites would do.": sites + 1,
        },
        hints=[
            "The squared relative error is q / (N p) + q (1 + q) / (N_cal p³).",
            "N_cal is all the calibration sites together. Try 1, 2, 3 and more of them.",
        ],
        moral=f"No number of sites could bring the relative error below {of_catch**0.5:.1%}.",
    )


PARTS = (bullheads, errors, emptied, report, design)
