"""Darroch's and Schnabel's estimates, and the inverse census: Nyangoma (1991), sections 4.1 and 4.2."""

import numpy as np
from scipy import optimize

from capteach import multiple, simulate
from capteach.core.census import census
from capteach.simulate import Studies
from capteach.textbook.trials import Correction, Trial

# Four catches from 625 animals, each holding exactly the marked share of the population.
_SIZE, _CAUGHT, _RECAPTURED = 625, np.full(4, 125), np.array([0, 25, 45, 61])
_MARKS = census(_CAUGHT, _RECAPTURED).at_large


def _censuses() -> Studies:
    return simulate.census(500, [50] * 6, studies=5000, seed=1)


def _marks_at_large() -> Trial:
    study = simulate.histories(200, 0.3, 4, studies=1, seed=1)
    n, m = study.caught[0], study.recaptured[0]
    return Trial(study.histories[0, :, :3].any(axis=1).sum(), census(n, m).at_large[3], m[:3].sum(), 1e-9)


def _step() -> Trial:
    escape, one_fewer = (size * np.prod(1 - _CAUGHT / size) for size in (_SIZE, _SIZE - 1))
    rise = np.diff(multiple.expected_seen([_SIZE - 1, _SIZE], _CAUGHT))[0]
    return Trial(rise, 1 - escape + one_fewer, 1 - escape - one_fewer, 1e-6)


def _lower_bound() -> Trial:
    n, m, seen = _CAUGHT[1:], _RECAPTURED[1:], np.sum(_CAUGHT - _RECAPTURED)
    return Trial(_SIZE, max(seen, min(n * _MARKS[1:] / m)), max(seen, min(n * m / m)), 1e-9)


def _darroch_variance() -> Trial:
    studies = _censuses()
    fit, n = multiple.darroch(**studies), studies.caught
    size = np.asarray(fit.value)
    copy = 1 / (1 / (size - fit.seen) + (len(n) + 1) / size - np.sum(1 / (size[:, None] - n), axis=1))
    return Trial(size.var(), float(np.mean(fit.variance)), copy.mean(), 0.1)


def _darroch_interval() -> Trial:
    studies = _censuses()
    fit = multiple.darroch(**studies)
    ours = fit.interval(method="corrected-wald").covers(studies.truth)
    copy = abs(fit.value - fit.bias - studies.truth) <= 1.96 / fit.variance
    return Trial(0.95, float(np.mean(ours)), np.mean(copy), 0.03)


def _samuel() -> Trial:
    s, r = 300, 155
    root = optimize.brentq(lambda size: 1 - r / size - (1 - 1 / size) ** s, r, 10 * r)
    second = multiple.mean_captures(r / (s + multiple.mean_captures(r / s)))
    return Trial(root, multiple.samples_of_one(s, r).samuel_bounds[0], s * second, 0.01)


def _schnabel_likelihood() -> Trial:
    n, m = _CAUGHT, _RECAPTURED
    copy = optimize.brentq(lambda size: np.sum((n - m) * _MARKS / (size - m)) - m.sum(), 100, 10_000)
    return Trial(_SIZE, multiple.schnabel_mle(n, m).value, copy, 1e-6)


def _schnabel() -> Trial:
    n, m = _CAUGHT, _RECAPTURED
    return Trial(_SIZE, multiple.schnabel(n, m).value, n @ m / m.sum(), 1e-9)


def _schnabel_interval() -> Trial:
    studies = _censuses()
    counts, size = census(**studies), studies.truth
    copy = size * (counts.recaptures - counts.pairs / size) ** 2 / counts.pairs <= 1.96**2
    return Trial(0.95, simulate.score(multiple.schnabel, studies).coverage, copy.mean(), 0.02)


def _quotas() -> tuple[np.ndarray, np.ndarray]:
    """Return the quotas of a lightly marked census, and its simulated estimates as shares of the truth."""
    quotas = np.array([10, 10, 15, 20])
    studies = simulate.inverse_census(100_000, 2000, recaptured=quotas, studies=10_000, seed=1)
    return quotas, multiple.inverse_schnabel(**studies).value / studies.truth


def _inverse_variance() -> Trial:
    m, shares = _quotas()
    return Trial(shares.var(), multiple.inverse_schnabel_error(m) ** 2, np.sum(1 / m) / len(m), 0.1)


def _inverse_error() -> Trial:
    m, shares = _quotas()
    return Trial(shares.std(), multiple.inverse_schnabel_error(m), np.sum(1 / m) / len(m), 0.05)


def _unmarked_quotas() -> Trial:
    studies = simulate.inverse_census(1000, 150, unmarked=[80] * 4, studies=5000, seed=1)
    counts = census(**studies)
    n, m, marks = counts.caught[:, 1:], counts.recaptured[:, 1:], counts.at_large[:, 1:]
    ours = np.mean(multiple.inverse_schnabel_unmarked(**studies).value)
    return Trial(studies.truth, float(ours), float(np.mean(n * (marks + 1) / m - 1)), 0.01)


CORRECTIONS = (
    Correction(
        where="Nyangoma 4.1, notation, and again for Marten's model",
        what="Marked animals at large",
        copy="M_i = Σ m_j",
        ours="M_i = Σ u_j, over j < i",
        evidence="Animals marked before the fourth catch, counted in a simulated study",
        trial=_marks_at_large,
    ),
    Correction(
        where="Nyangoma 4.1, Robson and Regier's iteration",
        what="The slope of each step",
        copy="1 − N g(N) − (N − 1) g(N − 1)",
        ours="1 − N g(N) + (N − 1) g(N − 1)",
        evidence="Rise in the expected r from N = 624 to 625, with four catches of 125",
        trial=_step,
    ),
    Correction(
        where="Nyangoma 4.1, after eq. 4.5",
        what="Chapman's lower bound for Darroch's estimate",
        copy="max(r, min n_i m_i/m_i)",
        ours="max(r, min n_i M_i/m_i)",
        evidence="True size, on which the bounds close when every catch is as expected",
        trial=_lower_bound,
    ),
    Correction(
        where="Nyangoma 4.1, before eq. 4.6",
        what="Variance of Darroch's estimate",
        copy="1/[1/(N − r) + (s + 1)/N − Σ 1/(N − n_i)]",
        ours="1/[1/(N − r) + (s − 1)/N − Σ 1/(N − n_i)]",
        evidence="Simulated variance, with N = 500 and six catches of 50",
        trial=_darroch_variance,
    ),
    Correction(
        where="Nyangoma 4.1, eq. 4.6",
        what="Interval for Darroch's estimate",
        copy="± 1.96/variance",
        ours="± 1.96 √variance",
        evidence="Coverage promised, tried with N = 500 and six catches of 50",
        trial=_darroch_interval,
    ),
    Correction(
        where="Nyangoma 4.1, after eq. 4.11",
        what="Samuel's second approximation",
        copy="s × D″",
        ours="s/D″",
        evidence="Numerical root of eq. 4.9, for 300 captures of 155 animals",
        trial=_samuel,
    ),
    Correction(
        where="Nyangoma 4.1, eq. 4.13",
        what="Schnabel's likelihood equation",
        copy="Σ u_i M_i/(N − m_i) = m",
        ours="Σ u_i M_i/(N − M_i) = m",
        evidence="True size, with four catches of 125 exactly as expected",
        trial=_schnabel_likelihood,
    ),
    Correction(
        where="Nyangoma 4.1, after eq. 4.13",
        what="Schnabel's estimate",
        copy="Σ n_i m_i/m",
        ours="Σ n_i M_i/m",
        evidence="True size, with four catches of 125 exactly as expected",
        trial=_schnabel,
    ),
    Correction(
        where="Nyangoma 4.1, before eq. 4.15",
        what="The quadratic whose roots are Schnabel's limits",
        copy="N (m − λ/N)²/λ = 1.96²",
        ours="N (m − λ/N)²/λ = 1.96² (1 − δ), as eq. 4.15 assumes",
        evidence="Coverage promised, tried with N = 500 and six catches of 50",
        trial=_schnabel_interval,
    ),
    Correction(
        where="Nyangoma 4.2, quotas of marked animals",
        what="Variance of the mean estimate",
        copy="N² Σ(1/m_i)/(s − 1)",
        ours="N² Σ(1/m_i)/(s − 1)²",
        evidence="Simulated variance over N², with light marking and quotas of 10, 10, 15 and 20",
        trial=_inverse_variance,
    ),
    Correction(
        where="Nyangoma 4.2, quotas of marked animals",
        what="Coefficient of variation of the mean estimate",
        copy="Σ(1/m_i)/(s − 1)",
        ours="√(Σ 1/m_i)/(s − 1)",
        evidence="Simulated standard deviation over N, with light marking and quotas of 10, 10, 15 and 20",
        trial=_inverse_error,
    ),
    Correction(
        where="Nyangoma 4.2, quotas of unmarked animals",
        what="Each sample's estimate",
        copy="n_i (M_i + 1)/m_i − 1",
        ours="n_i (M_i + 1)/(m_i + 1) − 1",
        evidence="True size, against the mean estimate with 150 marked and then four quotas of 80",
        trial=_unmarked_quotas,
    ),
)

WORDING = (
    (
        "Nyangoma 4.1, mean Petersen estimate",
        "Estimates and sums from i = 1",
        "From i = 2: the first catch gives no estimate",
    ),
    ("Nyangoma 4.1, before eq. 4.15", "The normal approximation is for N > 50", "For m > 50"),
    (
        "Nyangoma 4.1, Overton's method",
        "A reference to eq. 4.14, which is absent",
        "Schnabel's interval, eq. 4.15",
    ),
    ("Nyangoma 4.2, joint probability", "A product from i = 1", "From i = 2: the first catch has no quota"),
)
