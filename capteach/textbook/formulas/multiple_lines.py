"""The lines of Schumacher and Eschmeyer, Tanaka and Marten: Nyangoma (1991), section 4.1."""

from collections.abc import Callable
from functools import partial

import numpy as np

from capteach import datasets, multiple, simulate
from capteach.core.census import census
from capteach.core.significance import Significance
from capteach.textbook.trials import Correction, Trial

# Catches exactly as expected from 5,000 animals. Unmarked ones have p = 0.2; marked ones 0.2, or 0.1 if shy.
_SIZE, _NEW, _MARKS = 5000, np.array([1000, 800, 640, 512]), np.array([0, 1000, 1800, 2440])
_ALIKE, _SHY, _K = _MARKS // 5, _MARKS // 10, 2


def _line() -> Trial:
    n, m = _NEW + _ALIKE, _ALIKE
    return Trial(m[3] / n[3], _MARKS[3] / _SIZE, m[3] / _SIZE, 1e-9)


def _schumacher() -> Trial:
    n, m = _NEW + _ALIKE, _ALIKE
    return Trial(_SIZE, multiple.schumacher_eschmeyer(n, m).value, n @ _MARKS**2 / (n @ _MARKS), 1e-9)


def _scatter() -> Trial:
    counts = census(**datasets.squirrels)
    n, m, marks = counts.caught, counts.recaptured, counts.at_large
    [squares] = np.linalg.lstsq((np.sqrt(n) * marks)[:, None], m / np.sqrt(n), rcond=None)[1]
    ours, copy = (np.sum(m**2 / n) - (m @ marks) ** 2 / (weight @ marks**2) for weight in (n, m))
    return Trial(squares, float(ours), float(copy), 1e-6)


def _steepness(test: Callable[..., Significance]) -> Trial:
    studies = simulate.census(74, datasets.squirrels["caught"], studies=1000, seed=1)
    ours, copy = test(**studies, simulations=399), test(**studies, method="t")
    return Trial(0.95, 1 - np.mean(ours.rejects()), 1 - np.mean(copy.rejects()), 0.03)


def _marked_share() -> Trial:
    u, m, marks = _NEW[3], _SHY[3], _MARKS[3]
    weighted = _K * (_SIZE - marks) + marks
    return Trial(m / (u + m), marks / weighted, m / weighted, 1e-9)


def _unmarked() -> Trial:
    u, m, marks = _NEW[3], _ALIKE[3], _MARKS[3]
    return Trial(_SIZE - marks, u * marks / m, u * m / marks, 1e-9)


def _apparent_unmarked() -> Trial:
    u, m, marks = _NEW[3], _SHY[3], _MARKS[3]
    return Trial(u * marks / m, _K * (_SIZE - marks), _K * u, 1e-9)


def _slope() -> Trial:
    fit = multiple.marten(_NEW + _SHY, _SHY)
    x, y = fit.x[1:] - fit.x[1:].mean(), fit.y[1:]
    return Trial(_K, fit.steepness.value, y @ x / (x @ x), 0.02)


def _marten_error() -> Trial:
    fit = multiple.marten(**datasets.squirrels)
    x, y, k = fit.x[1:], fit.y[1:], fit.steepness
    (slope, intercept), covariance = np.polyfit(x, y, 1, cov=True)
    gradient = np.array([intercept / slope**2, -1 / slope])
    scatter = np.sum((y - (k.value * fit.value - x)) ** 2) / (len(x) - 2)
    copy = np.sqrt(scatter / (len(x) * k.value**2) + (k.se * y.mean()) ** 2 / k.value**4)
    return Trial(np.sqrt(gradient @ covariance @ gradient), fit.se, copy, 1e-6)


CORRECTIONS = (
    Correction(
        where="Nyangoma 4.1, Schumacher and Eschmeyer's method",
        what="The line through the origin",
        copy="m_i/n_i = m_i/N + error",
        ours="m_i/n_i = M_i/N + error",
        evidence="Marked share of a fourth catch that is exactly as expected",
        trial=_line,
    ),
    Correction(
        where="Nyangoma 4.1, eq. 4.16",
        what="Schumacher and Eschmeyer's estimate",
        copy="1/N = Σ n_i M_i/Σ n_i M_i²",
        ours="1/N = Σ m_i M_i/Σ n_i M_i²",
        evidence="True size, with four catches exactly as expected",
        trial=_schumacher,
    ),
    Correction(
        where="Nyangoma 4.1, after eq. 4.17",
        what="Sum of squares about the line",
        copy="Σ m_i²/n_i − (Σ m_i M_i)²/Σ m_i M_i²",
        ours="Σ m_i²/n_i − (Σ m_i M_i)²/Σ n_i M_i²",
        evidence="Numerical least squares for the squirrels",
        trial=_scatter,
    ),
    Correction(
        where="Nyangoma 4.1, Tanaka's model",
        what="Judging whether the steepness differs from 1",
        copy="The t interval of ordinary regression",
        ours="Compare with simulated repeats of the same catches",
        evidence="Share of sound studies that a 5% test should pass, tried with N = 74 and the "
        "squirrels' catches",
        trial=partial(_steepness, multiple.tanaka_test),
    ),
    Correction(
        where="Nyangoma 4.1, before eq. 4.18",
        what="Expected marked share in Marten's model",
        copy="m_i/[k (N − M_i) + M_i]",
        ours="M_i/[k (N − M_i) + M_i]",
        evidence="Marked share of a fourth catch that is exactly as expected with k = 2",
        trial=_marked_share,
    ),
    Correction(
        where="Nyangoma 4.1, eq. 4.21",
        what="Estimate of the unmarked animals",
        copy="u_i m_i/M_i",
        ours="u_i M_i/m_i",
        evidence="True number unmarked, at a fourth catch that is exactly as expected",
        trial=_unmarked,
    ),
    Correction(
        where="Nyangoma 4.1, eq. 4.22",
        what="What that estimate comes to if k is not 1",
        copy="k u_i",
        ours="k (N − M_i)",
        evidence="The estimate from a fourth catch that is exactly as expected with k = 2",
        trial=_apparent_unmarked,
    ),
    Correction(
        where="Nyangoma 4.1, the first eq. 4.27",
        what="Marten's estimate of k",
        copy="The slope of the line",
        ours="Minus the slope, as the text says",
        evidence="True k, with four catches exactly as expected",
        trial=_slope,
    ),
    Correction(
        where="Nyangoma 4.1, after the second eq. 4.27",
        what="Standard error of Marten's estimate",
        copy="Residuals about k N − M_i",
        ours="Residuals about k N − k M_i",
        evidence="Delta method on a general line fit, for the squirrels",
        trial=_marten_error,
    ),
    Correction(
        where="Nyangoma 4.1, Marten's model",
        what="Test of k = 1",
        copy="Reject if the t interval for k misses 1",
        ours="Compare with simulated repeats of the same catches",
        evidence="Share of sound studies that a 5% test should pass, tried with N = 74 and the "
        "squirrels' catches",
        trial=partial(_steepness, multiple.marten_test),
    ),
)

WORDING = (
    (
        "Nyangoma 4.1, eq. 4.17",
        "Unreadable",
        "a/(c ± t √(v a)), with a = Σ n_i M_i², c = Σ m_i M_i and v the residual variance",
    ),
    ("Nyangoma 4.1, Tanaka's model", "A plot against m_i", "Against M_i"),
    ("Nyangoma 4.1, Tanaka's model", "log y_i = log(n_i/m_i)", "−log y_i = log(n_i/m_i)"),
    ("Nyangoma 4.1, Tanaka's model", "E[m_i/n_i] > E[n_i/N]", "E[m_i/M_i] > n_i/N"),
    ("Nyangoma 4.1, Marten's model", "m_i/N_i", "m_i/M_i"),
    ("Nyangoma 4.1, eq. 4.18", "E[y_i/m_i M_i]", "The mean of y_i, given M_i"),
    ("Nyangoma 4.1, after eq. 4.25", "M_t = Σ n_t", "M_t = Σ u_j, over j < t"),
    ("Nyangoma 4.1, after eq. 4.25", "U_t M_t/m_t, with the unknown U_t", "u_t M_t/m_t"),
)
