"""Sheet 4.6: waiting times and times of residence."""

from collections.abc import Iterator

import numpy as np

from capteach import multiple
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def by_hand(random: Stream) -> Iterator[Question]:
    waited = np.array(
        [random.randint(low, high) for low, high in ((26, 35), (12, 18), (6, 10), (3, 6), (1, 4), (1, 3))]
    )
    animals, nights = waited.sum(), waited @ np.arange(1, 7)
    yield Number(
        name="mean-wait",
        given={"waited": waited.tolist()},
        answer=multiple.waiting_time(waited).value,
        within=0.0051,
        slips={
            "That is the mean wait. The chance is one divided by it.": nights / animals,
            "That averages the counts. Each count is a number of voles, so weight the waits by them.": 1
            / waited.mean(),
            "The first count is of voles that waited one night, not zero.": animals / (nights - animals),
        },
        hints=[
            "Multiply each wait by the number of voles that had it, and add.",
            "Divide the number of voles by that total.",
        ],
        moral="The short formula is safe here only because the trapping went on long after the longest wait.",
    )


def _share(p: float, wait: int, nights_left: int) -> float:
    return p * (1 - p) ** (wait - 1) / (1 - (1 - p) ** nights_left)


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="share",
        cases=[(random.randint(12, 36) / 100, wait, left) for wait, left in ((1, 2), (2, 5), (4, 6))],
        answer=_share,
        within=0.001,
        slips={
            "That is the chance if the study never ends. Divide by the chance of coming "
            "back in time.": lambda p, z, left: p * (1 - p) ** (z - 1),
            "The last night of a wait is a capture, so there is one miss fewer "
            "than the wait.": lambda p, z, left: (1 - p) * _share(p, z, left),
            "That divides by the chance of being missed every night. You need the chance "
            "of not being.": lambda p, z, left: p * (1 - p) ** (z - 1 - left),
        },
        hints=[
            "Start with wait - 1 misses and then a capture.",
            "The chances of all the waits that fit add up to 1 - (1 - p) ** nights_left.",
        ],
        moral="With fewer nights left, the short waits share out what the long ones would have had.",
    )


def late_start(random: Stream) -> Iterator[Question]:
    waited = [random.randint(low, low + 4) for low in (38, 23, 13, 7, 2)]
    could_wait = [random.randint(low, low + 3) for low in (4, 10, 16, 22)]
    could_wait.append(sum(waited) - sum(could_wait))
    p = multiple.waiting_time(waited, could_wait).value
    yield Number(
        name="short-study",
        given={"waited": waited, "could_wait": could_wait},
        answer=p,
        within=0.0051,
        slips={
            "That ignores the end of the study. Pass could_wait as well.": multiple.waiting_time(
                waited
            ).value,
            "That is the chance of a miss.": 1 - p,
        },
        hints=["multiple.waiting_time takes both lists.", "Its result has a .value."],
        moral=f"Ignoring the end of the study would have given {multiple.waiting_time(waited).value:.2f}.",
    )


def deaths(random: Stream) -> Iterator[Question]:
    estimate, survival = random.randint(34, 46) / 100, random.randint(78, 89) / 100
    given = {"estimate": estimate, "survival": survival, "fit_p_value": random.randint(40, 90) / 100}
    yield Pick(
        name="good-fit",
        given=given,
        answer="too high",
        slips={
            "A steady loss of animals leaves the waits geometric, so the test would pass "
            "either way.": "about right",
            "Which is more likely to be cut off by death, a short wait or a long one?": "too low",
        },
        hints=["A beetle must stay alive for the whole of its wait."],
        moral="Deaths remove the long waits most, and what is left still fits the model.",
    )
    yield Number(
        name="corrected",
        given=given,
        answer=1 - (1 - estimate) / survival,
        within=0.0051,
        slips={
            "That is q, the chance of a miss. Take it from 1.": (1 - estimate) / survival,
            "Survival multiplies the chance of a miss, not the chance of capture.": estimate * survival,
            "That applies the deaths a second time. Divide by the survival to undo them.": 1
            - (1 - estimate) * survival,
        },
        hints=["The waits measure 1 - survival * q.", "Solve for q, then use p = 1 - q."],
        moral="The correction needed a survival rate, which the waits themselves could not supply.",
    )


def stopover(random: Stream) -> Iterator[Question]:
    seen, m, span = random.randint(90, 120), random.randint(130, 170), random.randint(330, 420)
    stay = multiple.holgate_bivariate(seen, m, span)
    yield Number(
        name="stopover",
        given={"seen": seen, "recaptures": m, "total_span": span},
        answer=[stay.value, stay.capture.value],
        within=0.0051,
        slips={
            "Those are the right numbers in the wrong order.": [stay.capture.value, stay.value],
            "The second number is what the waits alone measure, which counts leaving as capture.": [
                stay.value,
                m / span,
            ],
            "The second number is the chance of staying and being caught. Divide it by the first.": [
                stay.value,
                stay.value * stay.capture.value,
            ],
        },
        hints=[
            "recaptures / total_span is the chance that a wait stops. The rest is 'there and missed'.",
            "A share recaptures / (recaptures + seen) of the stops are 'there and caught'.",
        ],
        moral=f"The waits alone would have put the chance of capture at {m / span:.2f}.",
    )


def design(random: Stream) -> Iterator[Question]:
    p, share = random.randint(11, 22) / 100, random.randint(90, 98) / 100
    nights = int(np.ceil(np.log(1 - share) / np.log(1 - p)))
    yield Number(
        name="nights",
        given={"capture": p, "share": share},
        answer=nights,
        within=0.1,
        slips={
            "That is one night too few to reach the share.": nights - 1,
            "That is enough, but one night fewer would do.": nights + 1,
            "That is about the mean wait, and many animals wait longer than the mean.": round(1 / p),
        },
        hints=[
            "An animal is missed on every one of the nights with chance (1 - capture) ** nights.",
            "Add nights until 1 minus that reaches the share.",
        ],
        moral=f"That is {nights * p:.1f} times the mean wait. Allowing for the end in the analysis "
        f"is cheaper.",
    )


PARTS = (by_hand, function, late_start, deaths, stopover, design)
