"""Sheet 4.8: time, behaviour and heterogeneity."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from capteach import multiple
from capteach.core.arrays import Floats
from capteach.core.census import before
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def criterion(random: Stream) -> Iterator[Question]:
    s, base = random.randint(5, 9), -random.randint(600, 1400) / 10
    peaks = np.round(base + np.array([0, random.randint(25, 36), random.randint(2, 9)]) / 10, 1)
    parameters = np.array([2, s + 1, 3])
    yield Number(
        name="aic",
        given={"occasions": s, "peak_m0": peaks[0], "peak_mt": peaks[1], "peak_mb": peaks[2]},
        answer=2 * parameters - 2 * peaks,
        slips={
            "N is a parameter too, in every model.": 2 * (parameters - 1) - 2 * peaks,
            "The log-likelihoods are negative, so taking them away adds.": 2 * parameters + 2 * peaks,
            "Each parameter costs 2.": parameters - 2 * peaks,
        },
        hints=[
            "AIC is twice the parameters, less twice the peak log-likelihood.",
            "Count N and the chances: one for M0, one per occasion for Mt, and two for Mb.",
        ],
        moral="Mt has the highest peak and yet the worst AIC. M0 and Mb are within 2, which is a tie.",
    )


def _chao(frequencies: Floats) -> float:
    return multiple.chao(frequencies=frequencies).value


def function(random: Stream) -> Iterator[Question]:
    lows = np.array([30, 10, 4, 1])
    yield Function(
        name="chao",
        cases=[(random.randint(lows[:length], 2 * lows[:length]),) for length in (3, 4, 4)],
        answer=_chao,
        slips={
            "That is the number missed. Add the animals that were seen.": lambda f: _chao(f) - f.sum(),
            "Divide by twice the number caught twice.": lambda f: f.sum() + f[0] ** 2 / f[1],
            "Put brackets round the whole of 2 * f2.": lambda f: f.sum() + f[0] ** 2 / 2 * f[1],
            "Python counts from 0, so f1 is frequencies[0].": lambda f: f.sum() + f[1] ** 2 / (2 * f[2]),
        },
        hints=["The number seen is the sum of the frequencies.", "Add f1 ** 2 / (2 * f2) to it."],
        moral="Animals caught three times or more count as seen, and have no other say.",
    )


def mice(random: Stream) -> Iterator[Question]:
    size = random.randint(180, 260)
    new = np.round(size * 0.25 * 0.75 ** np.arange(6)).astype(int) + random.randint(-2, 3, 6)
    recaptured = np.round(0.6 * before(new)).astype(int)
    study: dict[str, Any] = {"caught": (new + recaptured).tolist(), "recaptured": recaptured.tolist()}
    plain, learned = multiple.m0(**study), multiple.mb(**study)
    yield Number(
        name="mice",
        given=study,
        answer=learned.value,
        slips={
            "That is from M0 or Mt. Look for the lowest AIC, not the highest.": plain.value,
            "That is the model's AIC. Give its estimate of the population.": learned.aic,
        },
        hints=["multiple.aic_table(**mice) fits all three.", "The best model has a gap of 0."],
        moral=f"M0 would have said {plain.value:.0f}, hardly more than the {new.sum()} mice seen.",
    )
    yield Number(
        name="chances",
        given=study,
        answer=[learned.capture, learned.recapture],
        within=0.0051,
        slips={
            "Give the chance of a first capture first.": [learned.recapture, learned.capture],
            "Divide the recaptures by the tries at marked mice, not by the captures.": [
                learned.capture,
                recaptured.sum() / (new + recaptured).sum(),
            ],
        },
        hints=[
            "Each chance is hits divided by tries. The tries at marked mice are the marks at large, summed.",
            "All the other tries, out of 6 times your estimate, were at mice not yet caught.",
        ],
        moral="These mice are trap-happy. Their eager returns made M0 think that nearly all were marked.",
    )


def report(random: Stream) -> Iterator[Question]:
    traps = 10 * np.array([3, 4, 5, 7, 9]) + 10 * random.randint(0, 2)
    size, new, recaptured = random.randint(140, 200), [0] * 5, [0] * 5
    for i, chance in enumerate(traps / 300):
        recaptured[i], new[i] = round(chance * sum(new)), round(chance * (size - sum(new)))
    caught = np.add(new, recaptured).tolist()
    yield Pick(
        name="newts",
        given={"traps": traps.tolist(), "caught": caught, "recaptured": recaptured},
        answer="mt",
        slips={
            "M0 has one chance for every night, but the number of traps more than doubled.": "m0",
            "Mb needs steady effort. The extra traps prop up the first captures, so it sees too little "
            "fall and runs high.": "mb",
        },
        hints=["Look at the traps. What does each model assume about the nights?"],
        moral="The design itself made the chance vary with time. You knew that before fitting anything.",
    )


def design(random: Stream) -> Iterator[Question]:
    nights = random.randint(7, 15)
    chance = random.randint(6, 13) / 100
    share = round(1 - (1 - chance) ** (nights - 0.5), 3)
    yield Number(
        name="nights",
        given={"shy_chance": chance, "share": share},
        answer=nights,
        within=0.1,
        slips={
            "That is one night short.": nights - 1,
            "That is enough, but fewer nights would do.": nights + 1,
        },
        hints=["A shy animal is missed on every one of s nights with chance (1 - shy_chance) ** s."],
        moral="The fewer shy animals are left unseen, the less the answer depends on the choice of model.",
    )


PARTS = (criterion, function, mice, report, design)
