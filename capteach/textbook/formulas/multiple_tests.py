"""Tests of a multiple census's assumptions: Nyangoma (1991), section 4.1.

A test at the 5% level should pass 95% of the studies in which every assumption holds.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from capteach import multiple, simulate
from capteach.core.significance import Significance
from capteach.textbook.trials import Correction, Trial

_EIGHT = (400, 0.3, 8)


def _sound(design: tuple[int, float, int]) -> np.ndarray:
    """Simulate the histories of studies with this population, capture probability and number of occasions."""
    return simulate.histories(*design, studies=2000, seed=1).histories


def _calibration(test: Callable[..., Significance], design: tuple[int, float, int]) -> Trial:
    histories = _sound(design)
    ours, copy = test(histories), test(histories, method="textbook")
    return Trial(0.95, 1 - np.mean(ours.rejects()), 1 - np.mean(copy.rejects()), 0.02)


def _cohort_share() -> Trial:
    size, first, second, both = 1000, 100, 200, 20
    return Trial(first / size, both / second, both / first, 1e-9)


def _array() -> Trial:
    table = multiple.cohort_table(_sound(_EIGHT))
    b, u, n = table[:, 1, 2], table.diagonal(axis1=1, axis2=2), table.sum(axis=1)
    return Trial(
        1 / _EIGHT[0], np.mean(b / (u[:, 1] * n[:, 2])), float(np.mean(b / (u[:, 1] * u[:, 2]))), 0.02
    )


def _joined_signs() -> Trial:
    test, s = multiple.chapman_sign_test(_sound(_EIGHT), method="joined"), _EIGHT[2]
    t = s * (s - 1) / 2
    z = (test.rises - (t - 1) / 2) / np.sqrt((t + 1) / 2)
    return Trial(0.95, 1 - np.mean(test.rejects()), np.mean(abs(z) < 1.96), 0.02)


def _row_signs() -> Trial:
    test, s = multiple.chapman_sign_test(_sound(_EIGHT)), _EIGHT[2]
    z = (test.rises - (s - 1) * (s - 2) / 2) / np.sqrt((s + 3) * (s - 2) / 4)
    # The rises take few values, so no cut-off passes exactly 95%.
    return Trial(0.95, 1 - np.mean(test.rejects()), np.mean(z > -1.645), 0.05)


CORRECTIONS = (
    Correction(
        where="Nyangoma 4.1, test of the multinomial model",
        what="Fit of the histories, after pooling rare ones",
        copy="Chi-square on (pooled classes − s − 1)",
        ours="Take off only the fitting that the pooled classes still show, and rescale",
        evidence="Share of sound studies that a 5% test should pass, tried with N = 80, p = 0.3 and "
        "six occasions",
        trial=partial(_calibration, multiple.history_fit_test, (80, 0.3, 6)),
    ),
    Correction(
        where="Nyangoma 4.1, Chapman's sign tests",
        what="Share of catch j that was first marked in catch i",
        copy="b_ij/n_i",
        ours="b_ij/n_j",
        evidence="True share u_1/N, with catches of 100 and 200 from 1,000 exactly as expected",
        trial=_cohort_share,
    ),
    Correction(
        where="Nyangoma 4.1, Chapman's sign tests",
        what="The first entries of the array",
        copy="b_ij/(u_i u_j)",
        ours="b_ij/(u_i n_j)",
        evidence="True 1/N, against the simulated mean for i = 2 and j = 3, with N = 400 and p = 0.3",
        trial=_array,
    ),
    Correction(
        where="Nyangoma 4.1, Chapman's sign tests",
        what="Variance of the rises, with the rows joined",
        copy="(t + 1)/2",
        ours="(t + 1)/12",
        evidence="Share of sound studies that a 5% test should pass, tried with N = 400, p = 0.3 and "
        "eight occasions",
        trial=_joined_signs,
    ),
    Correction(
        where="Nyangoma 4.1, Chapman's sign tests",
        what="Mean and variance of the rises within rows",
        copy="(s − 1)(s − 2)/2 and (s + 3)(s − 2)/4",
        ours="(s − 1)(s − 2)/4 and (s + 3)(s − 2)/24",
        evidence="Share of sound studies that a 5% test should pass, tried with N = 400, p = 0.3 and "
        "eight occasions",
        trial=_row_signs,
    ),
    Correction(
        where="Nyangoma 4.1, Leslie's test for dilution",
        what="The statistic, when each catch takes much of the population",
        copy="Pearson's T, which the text says neglects sampling without replacement",
        ours="T/(1 − n/N)",
        evidence="Share of sound studies that a 5% test should pass, tried with N = 400, p = 0.3 and "
        "eight occasions",
        trial=partial(_calibration, multiple.leslie_dilution_test, _EIGHT),
    ),
    Correction(
        where="Nyangoma 4.1, Leslie's test of equal catchability",
        what="Adding up the cohorts, when many are small",
        copy="Σ T on Σ (G − 1) degrees of freedom; the text advises G > 20",
        ours="Each T has mean G: rescale the sum to its exact mean and variance",
        evidence="Share of sound studies that a 5% test should pass, tried with N = 60, p = 0.1 and "
        "15 occasions",
        trial=partial(_calibration, multiple.leslie_catchability_test, (60, 0.1, 15)),
    ),
)

WORDING = (
    (
        "Nyangoma 4.1, test of the multinomial model",
        "p_i q_i^(N − r_i)",
        "p_i^n_i q_i^(N − n_i), as in eq. 4.2",
    ),
    ("Nyangoma 4.1, Leslie's test for dilution", "One table called both 4.5 and 4.1", "Table 4.1"),
    ("Nyangoma 4.1, table 4.1", "u_2 as the first column's total", "n_2"),
    (
        "Nyangoma 4.1, after table 4.1",
        "The likelihood equations seem to have no explicit solution",
        "They have one, which multiple.leslie_dilution_test uses",
    ),
    (
        "Nyangoma 4.1, Leslie's test of equal catchability",
        "t = s − 2, s − 3, ..., s",
        "t = s − 2, s − 3, ..., 3",
    ),
    ("Nyangoma 4.1, approximate tests", "If T_1 is significant, so is T'", "If T' is significant, so is T"),
)
