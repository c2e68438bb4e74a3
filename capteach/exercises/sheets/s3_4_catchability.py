"""Sheet 3.4: unequal catchability."""

from collections.abc import Iterator

from capteach import single
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def crabs(random: Stream) -> Iterator[Question]:
    bold, shy = 100 * random.randint(3, 7), 100 * random.randint(7, 13)
    high, low = random.randint(8, 13) / 20, random.randint(2, 6) / 50
    size, sample = bold + shy, bold * high + shy * low
    factor = single.catchability_factor([high, low], [high, low], shares=[bold, shy])
    yield Number(
        name="two-kinds",
        given={"bold": bold, "shy": shy, "bold_chance": high, "shy_chance": low},
        answer=size * factor,
        within=15.0,  # admits Chapman's formula, and recaptures rounded to whole crabs
        slips={
            "That is the true number. You would get it by giving the marked crabs the average chance of "
            "capture, but most of them are bold. Count the recaptures of each kind separately.": size,
            "That is the size of each sample. Go on to the recaptures, and Petersen's formula.": sample,
            "That is the number of recaptures. Now put it into Petersen's formula.": sample**2
            / (size * factor),
        },
        hints=[
            "Find how many of each kind are marked. The second sample is the same size as the first.",
            "A marked bold crab is recaptured with bold_chance, and a marked shy one with shy_chance.",
        ],
        moral=f"The shore holds {size:,} crabs, so the study finds {factor:.0%} of them, with no bad luck.",
    )


def function(random: Stream) -> Iterator[Question]:
    yield Function(
        name="advantage",
        cases=[(100 * random.randint(8, 20), 10 * random.randint(12, 30), a) for a in (2.0, 0.5, 1.25, 1.0)],
        answer=lambda size, n1, a: (
            size * single.catchability_factor(n1 / size, 0.2, second_if_marked=0.2 * a)
        ),
        slips={
            "The marked animals are known to exist, so only the unmarked are scaled.": (
                lambda size, n1, a: size / a
            ),
            "That goes the wrong way. An advantage to the marked makes the unmarked look scarce.": (
                lambda size, n1, a: n1 + (size - n1) * a
            ),
            "That is how many unmarked animals there seem to be. Add the marked ones.": (
                lambda size, n1, a: (size - n1) / a
            ),
        },
        hints=["Split the population into the marked, who count in full, and the unmarked, who do not."],
        moral="With an advantage of 1 it returns the truth. The size of the second sample never "
        "came into it.",
    )


_HIGH, _LOW, _RIGHT = "too high", "too low", "about right"

# Each is a made-up study, the way its estimate errs, and why.
_BEHAVIOUR = (
    (
        "Squirrels are trapped twice. Each one caught eats a heap of nuts and is let go unharmed",
        _LOW,
        "Squirrels that have been fed come back, so the second sample holds too many marks.",
    ),
    (
        "Warblers are netted twice. A bird that has been tangled once steers round the nets afterwards",
        _HIGH,
        "Marked birds avoid the nets, so the second sample holds too few marks.",
    ),
    (
        "Trout are stunned with an electric current twice. Large trout are far easier to stun than small",
        _LOW,
        "Both samples favour the large trout, so the second holds too many marks.",
    ),
    (
        "Foxes are collared at cages that only the bold enter, then sampled by cameras that record every "
        "fox equally often",
        _RIGHT,
        "The cameras do not care which foxes are bold, and one fair sample is enough.",
    ),
)
_PLACES = (
    (
        "Snails are painted at the north end of a long hedge, and collected next day at the south end",
        _HIGH,
        "Few marked snails have reached the south end, so the sample holds too few marks.",
    ),
    (
        "Beetles in a large wood are marked round one log, and trapped next day round the same log",
        _LOW,
        "The marked beetles are still near the log, so the sample holds too many marks.",
    ),
    (
        "Limpets are painted at one end of a reef, and stay put. The second sample is drawn at random "
        "from the whole reef",
        _RIGHT,
        "Marked or not, every limpet has the same chance in the second sample, so they need not mix.",
    ),
)
_REPLIES = {
    _HIGH: "That would need too few marks in the second sample. Are the marked animals harder to catch?",
    _LOW: "That would need too many marks in the second sample. Are the marked animals easier to catch?",
    _RIGHT: "That would need marked and unmarked animals to be equally catchable the second time. Are they?",
}


def directions(random: Stream) -> Iterator[Question]:
    for name, stories in (("behaviour", _BEHAVIOUR), ("place", _PLACES)):
        story, answer, reason = stories[random.randint(len(stories))]
        yield Pick(
            name=name,
            given={"study": f"{story}."},
            answer=answer,
            slips={reply: option for option, reply in _REPLIES.items() if option != answer},
            hints=["Compare the marked share of the second sample with that of the whole population."],
            moral=reason,
        )


def lizards(random: Stream) -> Iterator[Question]:
    n1, both = random.randint(290, 320), random.randint(46, 56)
    second_only, third_only = random.randint(42, 52), random.randint(52, 62)
    study = {"marked": n1, "second_only": second_only, "third_only": third_only, "both": both}
    test = single.cormack_test(**study)
    yield Number(
        name="known-population",
        given=study,
        answer=n1 / (1 + test.squared_cv),
        within=2.5,  # admits Chapman's formula
        slips={
            "The lizards in both samples belong to each of them: add both to second_only, and to "
            "third_only.": second_only * third_only / both,
            "That is how many were seen again. Estimate how many there were to see.": second_only
            + third_only
            + both,
            "That is the true number. What would samples two and three alone have told you?": n1,
        },
        hints=["Sample two plays the part of the marking, sample three the catch, and both the recaptures."],
        moral=f"There are really {n1}. Cormack's test puts the CV at {test.squared_cv**0.5:.2f}.",
    )


def minnows(random: Stream) -> Iterator[Question]:
    n1, r2 = 10 * random.randint(90, 100), 10 * random.randint(38, 42)
    second, third = random.randint(190, 220), random.randint(205, 225)
    returned = random.randint(150, 165)
    both = round(second * returned / r2) + random.randint(6, 9)
    first_batch = {"marked": n1, "second_only": second - both, "third_only": third - both, "both": both}
    study = {**first_batch, "released": r2, "released_recaptured": returned}
    test = single.cormack_test_with_deaths(**study)
    yield Number(
        name="deaths",
        given=study,
        answer=test.p_value,
        within=0.0051,
        slips={
            "That is the closed test, which takes dead minnows for uncatchable ones. Use the test that "
            "needs the fresh batch.": single.cormack_test(**first_batch).p_value,
            "That is the estimate of the squared CV. Give the .p_value.": test.squared_cv,
            "That is the test statistic. Give the .p_value.": test.statistic,
        },
        hints=["Which of Cormack's two tests allows for deaths? Hand it **minnows."],
        moral="No clear evidence of heterogeneity is left. Deaths explain the colleague's result: only about "
        f"{single.cormack_survival(**study).value:.0%} of the first batch lived to the second sample.",
    )


def design(random: Stream) -> Iterator[Question]:
    cv, least = random.randint(12, 18) / 20, random.randint(85, 93) / 100
    yield Number(
        name="design",
        given={"heterogeneity": cv, "least_share": least},
        answer=(1 / least - 1) / cv**2,
        within=0.0101,  # rounding down is right too, since this is an upper limit
        slips={
            "The formula has the square of the CV.": (1 / least - 1) / cv,
            "That is the share found by using the same method twice. Find the persistence that would raise "
            "it to least_share.": single.heterogeneity_factor(cv),
            "Take away the 1 before you divide by the squared CV.": 1 / least / cv**2,
        },
        hints=[
            "The estimate aims at 1 / (1 + persistence * CV**2) of the truth.",
            "Set that equal to least_share and solve, or try values in single.heterogeneity_factor.",
        ],
        moral=f"The same method twice would find only {single.heterogeneity_factor(cv):.0%} of the fish.",
    )


PARTS = (crabs, function, directions, lizards, minnows, design)
