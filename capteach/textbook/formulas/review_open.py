"""The open-population formulas in Nyangoma's review, which numbers occasions from 0 as the arrays do."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import optimize

from capteach import basics, open_population, simulate
from capteach.core.arrays import Floats
from capteach.open_population.jolly import JollySeberFit
from capteach.simulate.studies import Studies
from capteach.textbook.trials import Correction, Trial

# The expected recaptures in a catch of 1,000 from 4,000 animals, after three releases of 500 with phi = 0.6.
_RETURNS, _AGES = np.array([27, 45, 75]), np.array([3, 2, 1])
_MOTHS = "The known size on the third occasion, from the mean counts of simulated studies"
_MEADOW = "in simulated studies of 2,000 animals, p = 0.3, φ = 0.8"


def _jackson_size() -> Trial:
    ours = open_population.jackson_positive(500, [1000] * 3, _RETURNS[::-1], method="sums").value
    y = _RETURNS[::-1] / (500 * 1000)
    return Trial(4000, float(ours), y[:-1].sum() ** 2 / y[1:].sum() - y[:-2].sum(), 1e-6)


def _negative(alive: Callable[[float], Floats], sample: Callable[[float], float]) -> tuple[Floats, Floats]:
    """Return N and phi by our method, and from a likelihood with these shares alive and this sample size."""

    def log_likelihood(size: float, phi: float) -> float:
        shares = 500 * alive(phi) / size
        return (sample(size) - _RETURNS.sum()) * np.log(1 - shares.sum()) + _RETURNS @ np.log(shares)

    ours = open_population.jackson_negative([500] * 3, 1000, _RETURNS)
    copy = basics.maximum_likelihood(log_likelihood, [4000, 0.6], bounds=[(_RETURNS.sum(), 1e6), (0, 9)])
    return np.array([ours.value, ours.survival.value]), np.asarray(copy.value)


def _negative_exponent() -> Trial:
    ours, copy = _negative(lambda phi: phi**_AGES, lambda size: size)
    return Trial(4000, ours[0], copy[0], 1e-6)


def _negative_survival() -> Trial:
    ours, copy = _negative(lambda phi: np.exp(-(1 - phi) * (4 - _AGES)), lambda size: 1000)
    return Trial(0.6, ours[1], copy[1], 1e-6)


def _heincke() -> Trial:
    catches = simulate.age_sample(0.6, 100, ages=4, studies=1000, seed=1).catches
    ours = float(np.mean(open_population.truncated_catch_curve(catches).value))
    return Trial(0.6, ours, np.mean(catches[:, 1:].sum(axis=1) / catches.sum(axis=1)), 0.02)


@cache
def _trellis(occasions: int, births: int) -> tuple[Floats, Floats]:
    """Return the mean catches, and the mean table of dated marks, in a population of 10,000."""
    moths = simulate.dated_marks(10_000, [2000] * occasions, survival=0.8, births=births, studies=500, seed=2)
    return moths.caught.mean(axis=0).round(), moths.marks.mean(axis=0).round()


def _fisher_ford(*, inverted: bool) -> Trial:
    (n, marks), j = _trellis(4, births=2000), 2
    fit = open_population.fisher_ford(n, n, marks, corrected=False)
    phi, m = fit.survival.value, marks[:, j].sum()
    copy = m / (n[:j] @ phi ** (j - np.arange(j))) if inverted else np.sum(n[1:j] * phi ** (j - 1)) / m
    return Trial(10_000, np.asarray(fit.value)[j], n[j] * copy, 0.02)


def _leslie_variance() -> Trial:
    years = simulate.yearly_releases([5000, 5000], 0.6, 0.02, studies=10_000, seed=3)
    fit = open_population.jackson_leslie(**years)
    phi, m = np.ravel(fit.value), years.recovered[:, 1, 1]
    return Trial(phi.var(), float(np.mean(fit.variance)), np.mean(phi * (1 - phi) / m), 0.08)


def _triple_catch() -> Trial:
    flies = simulate.triple_catch(5000, [1000] * 3, survival=0.8, births=1000, studies=2000, seed=4)
    ours, n = open_population.bailey_triple_catch(**flies, corrected=False).survival.value, flies.caught
    copy = (n[:, 1] + flies.recaptured) * (flies.first_only + flies.both) / (n[:, 0] * flies.second_only)
    return Trial(0.8, np.mean(ours), copy.mean(), 0.02)


@cache
def _meadow() -> tuple[Studies, JollySeberFit]:
    meadow = simulate.open_census(2000, 6, 0.3, survival=0.8, losses=0.05, studies=5000, seed=5)
    return meadow, open_population.jolly_seber(**meadow, corrected=False)


def _at(i: int) -> tuple[Floats, ...]:
    """Return n, m, R, 1/a - 1/R and the estimates of M, N, phi and B on one occasion of every study."""
    meadow, fit = _meadow()
    counts = meadow.caught, meadow.recaptured, meadow.released
    estimates = fit.marks.value, fit.size.value, fit.survival.value, fit.births.value
    n, m, released, *rest = (np.asarray(each)[:, i] for each in (*counts, *estimates))
    return n, m, released, 1 / meadow.seen_again[:, i] - 1 / released, *rest


def _size_variance() -> Trial:
    (meadow, fit), (_, m, released, noise, marks, size, _, _) = _meadow(), _at(2)
    copy = size * (size - m) * ((marks - m + released) * noise / marks + (size - marks) / (m * size))
    return Trial(np.var(size - meadow.sizes[:, 2]), fit.size.variance[:, 2].mean(), copy.mean(), 0.08)


def _cohorts() -> Trial:
    (meadow, fit), (*_, births), (*_, size, _, _) = _meadow(), _at(1), _at(2)
    ours = np.asarray(fit.expected_size_variance(founders=2000) - fit.size.variance)[:, 2]
    # The copy's sum has only the newest cohort here, and all of that is alive.
    return Trial(meadow.sizes[:, 2].var(), ours.mean(), (size - births**2 / births).mean(), 0.08)


def _survival_variance() -> Trial:
    (_, m, released, noise, marks, _, phi, _), (_, m2, released2, noise2, marks2, *_) = _at(2), _at(3)
    copy = phi**2 * (marks2 - m2) * (marks2 - m2 - released2) / marks2**2 * noise2
    copy += (marks - m) / (marks - m + released) * noise + (1 - phi) / marks2
    return Trial(phi.var(), _meadow()[1].survival.variance[:, 2].mean(), copy.mean(), 0.08)


def _births_variance() -> Trial:
    n, m, released, noise, marks, size, phi, births = _at(2)
    n2, m2, released2, noise2, marks2, size2, _, _ = _at(3)
    leaving = marks - m + released
    copy = (
        births**2 * (marks2 - m2) * (marks2 + released2) / marks2**2 * noise2
        + (marks - m) / leaving * (phi * released * (size - m) / marks) ** 2 * noise
        + (size - n) * (size2 - births) * (size - marks) * (1 - phi) / (marks * leaving)
        + size2 * (size2 - n2) * (size2 - marks2) * marks2**-m2
        + phi**2 * size * (size - n) * (1 + (size - marks) / (marks * m))
    )
    return Trial(births.var(), _meadow()[1].births.variance[:, 2].mean(), copy.mean(), 0.08)


@cache
def _small_study() -> tuple[Trial, Trial]:
    """Try the corrected M and N on the third occasion, where the study has a recapture to divide by."""
    pond = simulate.open_census(100, 6, 0.2, survival=0.8, studies=5000, seed=6)
    fit = open_population.jolly_seber(**pond)
    n, m, again, z = (x[:, 2] for x in (pond.caught, pond.recaptured, pond.seen_again, fit.table.missed))
    marks, some = z * (n + 1) / (again + 1) + (m + 1), m > 0
    size = np.mean((n * marks)[some] / m[some])
    first = Trial(pond.marks[:, 2].mean(), fit.marks.value[:, 2].mean(), marks.mean(), 0.02)
    return first, Trial(pond.sizes[some, 2].mean(), fit.size.value[some, 2].mean(), size, 0.05)


def _poisson_mean() -> Trial:
    (n, marks), i, j = _trellis(5, births=0), 1, 3
    return Trial(marks[i, j], n[i] * n[j] / 0.8**i / 10_000, n[j] * n[j] / 0.8**i * 10_000, 0.02)


def _poisson_equation() -> Trial:
    n, marks = _trellis(5, births=0)
    i, pairs, m = np.arange(5), np.triu(np.outer(n, n), 1).sum(axis=1), marks.sum(axis=1)
    copy = optimize.brentq(lambda phi: m.sum() * (pairs @ phi**-i) - (i @ m) * pairs.sum() / phi, 0.05, 1)
    return Trial(0.8, open_population.chapman_poisson(n, n, marks).survival.value, copy, 0.02)


CORRECTIONS = (
    Correction(
        where="Nyangoma 2.1, Jackson's positive method",
        what="Size from y₀, the standardised recaptures run back to the day of release",
        copy="y₀",
        ours="1/y₀",
        evidence="A known population, from its expected counts",
        trial=_jackson_size,
    ),
    Correction(
        where="Nyangoma 2.1, Bailey's likelihood for the negative method",
        what="Power of the unmarked share",
        copy="N − m, which puts the peak at N = m",
        ours="n − m, the unmarked in the catch",
        evidence="A known population, from its expected counts, with the shares put right",
        trial=_negative_exponent,
    ),
    Correction(
        where="Nyangoma 2.1, Bailey's likelihood for the negative method",
        what="Share of release j still alive at the catch on day s",
        copy="exp(−(1 − φ) j)",
        ours="φ^(s − j)",
        evidence="A known survival, from expected counts, with the power put right",
        trial=_negative_survival,
    ),
    Correction(
        where="Nyangoma 2.1, Heincke (1913)",
        what="Survival from a catch curve whose oldest ages are missing",
        copy="the share past the youngest age, called unbiased with no condition",
        ours="the truncated likelihood equation, which the copy gives next",
        evidence="A known survival, from simulated samples cut off at four ages",
        trial=_heincke,
    ),
    Correction(
        where="Nyangoma 2.1, Fisher and Ford",
        what="Size on occasion j",
        copy="nⱼmⱼ/Mⱼ",
        ours="nⱼMⱼ/mⱼ",
        evidence=f"{_MOTHS}, with Mⱼ put right",
        trial=lambda: _fisher_ford(inverted=True),
    ),
    Correction(
        where="Nyangoma 2.1, Fisher and Ford",
        what="Marks at large, Mⱼ",
        copy="ΣRᵢ φ^(j − 1), counting days from 0 and leaving out day 0",
        ours="ΣRᵢ φ^(j − i), over every release before j",
        evidence=f"{_MOTHS}, by nⱼMⱼ/mⱼ",
        trial=lambda: _fisher_ford(inverted=False),
    ),
    Correction(
        where="Nyangoma 2.1, Jackson (1948) and Leslie (1952)",
        what="Variance of survival, with m recoveries from the later of two equal releases",
        copy="φ (1 − φ)/m",
        ours="φ (1 + φ)/m",
        evidence="Variance in simulated studies with φ = 0.6 and about 100 such recoveries",
        trial=_leslie_variance,
    ),
    Correction(
        where="Nyangoma 2.1, Bailey's triple catch",
        what="Survival over the first interval",
        copy="(n₂ + m₁₂) m₁₃/(n₁m₂₃)",
        ours="(n₂ − m₁₂) m₁₃/(n₁m₂₃)",
        evidence="A known survival, from simulated catches of a fifth of the population",
        trial=_triple_catch,
    ),
    Correction(
        where="Nyangoma 2.1, Jolly-Seber",
        what="First factor in the variance of the size",
        copy="Nᵢ(Nᵢ − mᵢ)",
        ours="Nᵢ(Nᵢ − nᵢ)",
        evidence=f"Variance of the error {_MEADOW}",
        trial=_size_variance,
    ),
    Correction(
        where="Nyangoma 2.1, Jolly-Seber",
        what="Variance of the real size: Nᵢ less a sum over the cohorts that entered",
        copy="leaves out the founders and the first newcomers",
        ours="takes every cohort",
        evidence=f"Variance of the number alive {_MEADOW}",
        trial=_cohorts,
    ),
    Correction(
        where="Nyangoma 2.1, Jolly-Seber",
        what="Variance of survival",
        copy="Mᵢ₊₁ − mᵢ₊₁ − Rᵢ₊₁ in the first term, and φᵢ² on that term only",
        ours="Mᵢ₊₁ − mᵢ₊₁ + Rᵢ₊₁, and φᵢ² on all three terms",
        evidence=f"Variance {_MEADOW}",
        trial=_survival_variance,
    ),
    Correction(
        where="Nyangoma 2.1, Jolly-Seber",
        what="Variance of the births",
        copy="M + R; N − m; M in the last three denominators; m as a power; a term φ²N(N − n)",
        ours="M − m + R; N − M; N there; m as a factor; no such term",
        evidence=f"Variance {_MEADOW}",
        trial=_births_variance,
    ),
    Correction(
        where="Nyangoma 2.1, Seber's modified estimates",
        what="Marks alive, with less bias",
        copy="zᵢ(Rᵢ + 1)/(aᵢ + 1) + mᵢ + 1",
        ours="zᵢ(Rᵢ + 1)/(aᵢ + 1) + mᵢ",
        evidence="Mean number of marks alive in simulated studies of 100 animals, p = 0.2",
        trial=lambda: _small_study()[0],
    ),
    Correction(
        where="Nyangoma 2.1, Seber's modified estimates",
        what="Size, with less bias, from each version's own Mᵢ",
        copy="nᵢMᵢ/mᵢ",
        ours="(nᵢ + 1) Mᵢ/(mᵢ + 1)",
        evidence="Mean number alive in those studies, leaving out any with mᵢ = 0",
        trial=lambda: _small_study()[1],
    ),
    Correction(
        where="Nyangoma 2.1, Chapman (1954)",
        what="Expected marks of release i in catch j, with t intervals before that release",
        copy="Rⱼnⱼφ⁻ᵗ × N",
        ours="Rᵢnⱼφ⁻ᵗ / N",
        evidence="Mean count in simulated studies",
        trial=_poisson_mean,
    ),
    Correction(
        where="Nyangoma 2.1, Chapman (1954)",
        what="Likelihood equation for survival",
        copy="m ΣRᵢnⱼφ⁻ᵗ = (Σt mᵢⱼ) ΣRᵢnⱼφ⁻¹, at its root below 1",
        ours="m Σt Rᵢnⱼφ⁻ᵗ = (Σt mᵢⱼ) ΣRᵢnⱼφ⁻ᵗ",
        evidence="A known survival, from the mean counts of simulated studies",
        trial=_poisson_equation,
    ),
)

WORDING = (
    ("Nyangoma 2.1, Ricker (1944)", "R₂m₁/(R₁m₂) is called the mortality", "the survival"),
    ("Nyangoma 2.1, Jackson's survival sums", "a term for marks given on the last day", "earlier days only"),
    ("Nyangoma 2.1, Jackson (1948) and Leslie (1952)", "a lower sum from j = i + 1", "from j = i + 2"),
    ("Nyangoma 2.1, Leslie and Chitty's method B", "the last column's two cells", "each in the other's row"),
    ("Nyangoma 2.1, Bailey's triple catch", "three observations, of which two are listed", "m₂₃ as well"),
    ("Nyangoma 2.1, Jolly-Seber", "survival from the second occasion on", "from the first, where M₁ = 0"),
    ("Nyangoma 2.1, Jolly-Seber", "unbalanced brackets in the variance of size", "one pair round both terms"),
    ("Nyangoma 2.1, Jolly-Seber", "Nᵢ × the sum over cohorts, when it is quoted again", "Nᵢ − that sum"),
    ("Nyangoma 2.1, Chapman (1954)", "nⱼMᵢⱼ/Nᵢ, and E[mᵢⱼ] for the marks alive", "nⱼMᵢⱼ/Nⱼ, and E[Mᵢⱼ]"),
)
