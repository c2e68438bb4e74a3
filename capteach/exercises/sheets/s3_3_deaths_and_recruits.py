"""Sheet 3.3: deaths and recruits between the samples."""

from collections.abc import Iterator

import numpy as np

from capteach import single
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question

_WHICH_SIZE = {
    "first": "The estimate is the first size only if the marked share has stayed as it was. Has it?",
    "second": "The estimate is the second size only if every mark that was released is still there. Is it?",
    "above both": "That takes both a loss of marks and a fall in the marked share. Have both happened?",
    "between": "The estimate is no compromise between the sizes. Work out what became of the marked share.",
    "below both": "That would need the marked share to rise, and nothing here raises it.",
}


def _which_size(name: str, answer: str, given: dict[str, int], moral: str) -> Question:
    return Pick(
        name=name,
        given=given,
        answer=answer,
        slips={reply: option for option, reply in _WHICH_SIZE.items() if option != answer},
        hints=[
            "Work out how many marked animals, and how many in all, are there for the second sample.",
            "Turn that into 'one in so many', and multiply by the number of marks released.",
        ],
        moral=moral,
    )


def voles(random: Stream) -> Iterator[Question]:
    size, marked = 20 * random.randint(25, 45), 20 * random.randint(5, 9)
    survival, recruits = (0.5, 0.6, 0.75, 0.8)[random.randint(4)], 10 * random.randint(11, 24) + 3
    final = survival * size + recruits
    answer = single.expected_after_turnover(size, marked, survival=survival, recruits=recruits)
    yield Number(
        name="both",
        given={"population": size, "marked": marked, "survival": survival, "recruits": recruits},
        answer=answer,
        within=1.0,
        slips={
            "That is the true size at the second sample. The formula multiplies by all the marks "
            "released, not by those still alive.": final,
            "That would be right if none had died. Deaths make each recruit count for more.": size + recruits,
            "That would be right with deaths alone. The recruits dilute the marks.": size,
            "Divide the recruits by the survival; do not multiply.": size + recruits * survival,
        },
        hints=[
            "How many marked voles are alive at the second sample, and how many voles in all?",
            "Divide all by marked, and multiply by the number of marks released.",
        ],
        moral=f"The meadow held {size:,} voles and then {final:,.0f}. The estimate is above both.",
    )


def beetles(random: Stream) -> Iterator[Question]:
    size, marked = 100 * random.randint(8, 20), 10 * random.randint(10, 20)
    yield _which_size(
        "leavers",
        "first",
        {"population": size, "marked": marked, "percent_leaving": 10 * random.randint(2, 6)},
        "Leaving for good is like dying. It takes marked and unmarked alike, so the share is unchanged.",
    )
    yield _which_size(
        "paint",
        "above both",
        {"population": size, "marked": marked, "painted_and_eaten": random.randint(25, 50)},
        "Deaths that single out the marked lower the population and raise the estimate.",
    )


def by_class(random: Stream) -> Iterator[Question]:
    caught = [int(random.randint(low, low + 20)) for low in (80, 60, 50)]
    recaptured = [int(random.randint(low, low + 5)) for low in (3, 13, 14)]
    test = single.class_marked_share_test(caught, recaptured)
    yield Number(
        name="classes",
        given={"caught": caught, "recaptured": recaptured},
        answer=(test.expected[0], test.statistic),
        within=0.1,
        slips={
            "The second number is the p-value. Give the statistic.": (test.expected[0], test.p_value),
            "The classes differ in size, so they do not expect a third of the marks each.": (
                sum(recaptured) / 3,
                test.statistic,
            ),
            "Divide each squared difference by expected * (1 - share), not by expected alone.": (
                test.expected[0],
                np.sum((recaptured - test.expected) ** 2 / test.expected),
            ),
        },
        hints=[
            "The expected count is the marked share of the whole catch times the number in the class.",
            "single.class_marked_share_test(**perch).statistic is the second number.",
        ],
        moral=f"The smallest class held {recaptured[0]} marks. {test.reading}",
    )
    yield Pick(
        name="meaning",
        answer="rare if equal",
        slips={
            "The p-value is worked out by supposing that the shares are equal, so it cannot be the "
            "chance that they are.": "chance of equal",
            "A first sample that missed the small perch would give the same pattern.": "proves recruits",
            "A p-value says how surprising the counts are, not how large the bias is.": "small bias",
        },
        hints=["In the lesson, what did we suppose before dealing out the tags at random?"],
        moral="That is evidence that the shares differ. To say why they differ takes biology.",
    )


def culling(random: Stream) -> Iterator[Question]:
    def case(dropped: int) -> tuple[int, np.ndarray, int]:
        crowded = random.randint(40, 70, dropped - 1)
        return random.randint(100, 200), np.r_[crowded, random.randint(0, 10, 11)], dropped

    yield Function(
        name="gaps",
        cases=[case(dropped) for dropped in (2, 3, 2)],
        answer=lambda n1, gaps, dropped: (n1 + 1) * (gaps[dropped:].mean() + 1) - 1,
        slips={
            "That uses every gap, so it is Chapman's estimate with the recruits still in.": (
                lambda n1, gaps, dropped: (n1 + 1) * (gaps.mean() + 1) - 1
            ),
            "Add one to the mean gap, for the marked fish that goes with it.": (
                lambda n1, gaps, dropped: (n1 + 1) * gaps[dropped:].mean() - 1
            ),
            "That averages the gaps that were to be dropped. Put the colon after the number.": (
                lambda n1, gaps, dropped: (n1 + 1) * (gaps[:dropped].mean() + 1) - 1
            ),
            "Make Chapman's adjustment: add one to the number marked, and take one off at the end.": (
                lambda n1, gaps, dropped: n1 * (gaps[dropped:].mean() + 1)
            ),
        },
        hints=["gaps[2:] is all but the first two gaps, and .mean() averages them."],
        moral="With the recruits gone, this estimates the population at the time of marking.",
    )


def design(random: Stream) -> Iterator[Question]:
    size, weekly = 100 * random.randint(20, 40), random.randint(25, 40)
    survival = (0.95, 0.96, 0.97)[random.randint(3)]
    weeks = np.arange(1, 30)
    excess = weekly * weeks / survival**weeks
    longest = random.randint(7, 12)
    # Midway between two weeks, so that rounding cannot change the answer.
    allowed = 10 * round((excess[longest - 1] + excess[longest]) / 20)
    yield Number(
        name="wait",
        given={
            "population": size,
            "weekly_survival": survival,
            "weekly_recruits": weekly,
            "allowed_excess": allowed,
        },
        answer=longest,
        within=0.01,
        slips={
            "By that week the excess has passed the limit. Give the last week within it.": longest + 1,
            "That leaves out the deaths, which make each recruit count for more.": allowed // weekly,
        },
        hints=[
            "The excess is recruits / survival, with both taken over the whole wait.",
            "Print weekly_recruits * weeks / weekly_survival ** weeks for each week from 1 to 15.",
        ],
        moral="Larger samples would not buy you one more day: this error does not shrink with effort.",
    )


PARTS = (voles, beetles, by_class, culling, design)
