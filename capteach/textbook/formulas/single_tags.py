"""Nyangoma 3.2, continued: tags that are lost, and tags that go unreported."""

from functools import cache

import numpy as np
from scipy import stats

from capteach import simulate, single
from capteach.core.randomness import stream
from capteach.textbook.trials import Correction, Trial

# The design expects 100 recaptures. With these losses, 24 keep only tag A, 14 only tag B, and 56 both.
N, N1, N2, MU = 1_000_000, 10_000, 10_000, 100
LOSS_A, LOSS_B = 0.2, 0.3


@cache
def _double_tagged() -> simulate.Studies:
    return simulate.two_distinct_tags(N, N1, N2, loss_a=LOSS_A, loss_b=LOSS_B, seed="two tags")


def _lost_both() -> Trial:
    s = _double_tagged()
    a, b, both = s.only_a.mean(), s.only_b.mean(), s.both_tags.mean()
    return Trial(MU * LOSS_A * LOSS_B, MU - a - b - both, MU - a - b + both, 0.05)


def _correction_factor() -> Trial:
    s = _double_tagged()
    found = single.two_distinct_tags(**s)
    factor = 1 / ((1 - found.details["loss_a"]) * (1 - found.details["loss_b"]))
    copy = N1 * N2 / (factor * (s.only_a + s.only_b + s.both_tags))
    return Trial(N, found.value.mean(), copy.mean(), 0.02)


def _distinct_variance() -> Trial:
    from_loss = LOSS_A * LOSS_B / ((1 - LOSS_A) * (1 - LOSS_B))
    copy = N**2 / MU * (from_loss + 1 + 2 / MU + 6 * N**2 / (N1 * N2))
    ours = single.two_distinct_tags(N1, N2, 24, 14, 56).details["textbook_variance"]
    return Trial(single.two_distinct_tags(**_double_tagged()).value.std(), ours**0.5, copy**0.5, 0.04)


def _keeps_both() -> Trial:
    kept = stream("keeps both").random_sample((50_000, 2)) > 0.4
    return Trial(kept.all(axis=1).mean(), (1 - 0.4) ** 2, 1 - 0.4, 0.02)


def _identical_variance() -> Trial:
    studies = simulate.two_identical_tags(N, N1, N2, loss=0.4, seed="identical tags")
    copy = N**2 / MU * (0.4**2 / (1 + 0.4) ** 2 + 1 + 2 / MU + 2 / MU**2)
    ours = single.two_identical_tags(N1, N2, 48, 36).details["textbook_variance"]
    return Trial(single.two_identical_tags(**studies).value.std(), ours**0.5, copy**0.5, 0.04)


def _which_tag() -> Trial:
    s, only_a = _double_tagged(), (1 - LOSS_A) * LOSS_B
    ours, copy = (only_a / (only_a + LOSS_A * (1 - loss)) for loss in (LOSS_B, LOSS_A))
    return Trial(s.only_a.sum() / np.sum(s.only_a + s.only_b), ours, copy, 0.01)


def _inspected_share() -> Trial:
    s = simulate.tag_returns(20_000, 1000, 500, 1500, reporting=0.6, seed="reporting")
    share = s.inspected_tags.sum() / s.recaptured.sum()
    return Trial(share, 500 / (500 + 0.6 * 1500), 500 / (500 + 1500), 0.01)


def _critical_count() -> Trial:
    tags, p0, z = 100, 0.7, stats.norm.isf(0.05)
    counts = np.arange(tags + 1)
    exact = counts[stats.binom.sf(counts - 1, tags, p0) <= 0.05][0]
    ours = counts[single.reporting_test(700, counts, 300, tags - counts, method="normal").p_value < 0.05][0]
    copy = counts[counts > z * np.sqrt(tags * p0 + (1 - p0)) + 0.5 + tags * p0][0]
    return Trial(exact, ours, copy, 0.015)


CORRECTIONS = (
    Correction(
        where="Nyangoma 3.2, estimation of tag loss",
        what="Recaptures that have lost both tags",
        copy="m − only A − only B + both",
        ours="m − only A − only B − both",
        evidence="Known mean among 100 recaptures with losses of 20% and 30%, against simulated counts",
        trial=_lost_both,
    ),
    Correction(
        where="Nyangoma 3.2, before eq. 3.55",
        what="The factor that corrects the recaptures for tag loss, in its last form",
        copy="1/((1 − loss A)(1 − loss B))",
        ours="1/(1 − loss A × loss B)",
        evidence="A known population, against mean simulated estimates with losses of 20% and 30%",
        trial=_correction_factor,
    ),
    Correction(
        where="Nyangoma 3.2, eq. 3.55",
        what="The variance with two kinds of tag: last term",
        copy="6N²/(n₁n₂)",
        ours="6N²/(n₁n₂)²",
        evidence="Standard deviation of simulated estimates of a million animals, with μ = 100",
        trial=_distinct_variance,
    ),
    Correction(
        where="Nyangoma 3.2, before eq. 3.56",
        what="The chance of keeping two identical tags",
        copy="1 − loss",
        ours="(1 − loss)²",
        evidence="Share of simulated animals, with a loss of 40%",
        trial=_keeps_both,
    ),
    Correction(
        where="Nyangoma 3.2, after eq. 3.57",
        what="The variance with two identical tags",
        copy="loss²/(1 + loss)², and 2/μ² last",
        ours="loss²/(1 − loss)², and 6/μ² last",
        evidence="Standard deviation of simulated estimates of a million animals, with μ = 100 and a "
        "loss of 40%",
        trial=_identical_variance,
    ),
    Correction(
        where="Nyangoma 3.2, after eq. 3.58",
        what="The chance that a lone tag is of kind A",
        copy="loss A × (1 − loss A) in the divisor",
        ours="loss A × (1 − loss B)",
        evidence="Share in simulated studies, with losses of 20% and 30%",
        trial=_which_tag,
    ),
    Correction(
        where="Nyangoma 3.2, after eq. 3.60",
        what="The share of reported tags that come from the inspected catch",
        copy="inspected/(inspected + uninspected)",
        ours="inspected/(inspected + reporting rate × uninspected)",
        evidence="Share in simulated studies, with a quarter inspected and 60% of other tags reported",
        trial=_inspected_share,
    ),
    Correction(
        where="Nyangoma 3.2, unreported tags",
        what="The critical count among t reported tags, when a share p₀ is inspected",
        copy="tp₀ + ½ + z √(tp₀ + (1 − p₀))",
        ours="tp₀ + ½ + z √(tp₀(1 − p₀))",
        evidence="Smallest count that the exact 5% test rejects, for t = 100 and p₀ = 0.7",
        trial=_critical_count,
    ),
)

WORDING = (
    ("Nyangoma 3.2, estimation of tag loss", "n₂ for the marked animals caught again", "m"),
    ("Nyangoma 3.2, eq. 3.59 and before", "group a as the one whose tags may go unreported", "group b"),
    (
        "Nyangoma 3.2, before eq. 3.60",
        "the whole catch in the mean of group b's reported tags",
        "group b's catch",
    ),
    ("Nyangoma 3.2, after eq. 3.60", "tags caught, in the binomial coefficient of f₂", "tags reported"),
    (
        "Nyangoma, Table A2",
        "no reporting rates in the panels for 0.10 and 0.01",
        "those of the panel for 0.05",
    ),
    ("Nyangoma, Table A2", "β at the head of the panel for 0.01", "1 − β, the power"),
)
