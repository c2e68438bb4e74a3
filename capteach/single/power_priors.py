"""Gaskell and Parr's posterior for a two-sample study, for priors that fall as a power of the size."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats, Value, frozen, solve_distinct
from capteach.core.counts import as_numbers, refuse, same_shape
from capteach.core.results import Estimate, notes_where
from capteach.single.estimators import FEW_RECAPTURES
from capteach.single.samples import two_samples

_STEEPEST = 100
#: From this many recaptures on, the 95% interval of the default prior covers 93% of studies or more.
_ENOUGH_TO_COVER = 20

_NO_SAMPLE = "No animal was marked, or none was caught, so the data add nothing to the prior."
_IMPROPER = (
    "With so few recaptures this prior gives no posterior: its weights have no finite total. "
    "Give a real prior to single.grid_posterior, or report the lower limit from single.bailey."
)
_NO_MEAN = "The posterior's tail is so long that its mean is infinite. Quote the median and the interval."
_NO_VARIANCE = (
    "The posterior's tail is so long that its variance is infinite. Quote the median and the interval."
)
_ONLY_PRIOR = "No marked animal was recaptured, so the upper limit comes from the prior and not the data."
_COUNTED_TWICE = (
    "There are more recaptures than marks, which is right only if an animal could be counted more than once."
)
_FEW = f"With fewer than {FEW_RECAPTURES} recaptures the answer leans on the prior. Try another power."
_CREDIBLE_ONLY = (
    f"With fewer than {_ENOUGH_TO_COVER} recaptures this credible interval may hold the truth in fewer "
    "studies than its level suggests. For a confidence interval, use single.bailey."
)


@np.errstate(all="ignore")
def gaskell_parr(
    marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike, *, power: ArrayLike = 1
) -> Estimate:
    """Find the posterior of the population when the prior is proportional to ``1 / N**power``.

    With ``a`` for the power, the marked share ``n1 / N`` has the posterior
    ``Beta(m + a - 1, n2 - m + 1)``, and the posterior mean of ``N`` is ``n1 (n2 + a - 1)/(m + a - 2)``.
    That mean is no correction for bias: at ``a = 1`` it runs higher than `petersen`.

    The likelihood is binomial and ``N`` is continuous from ``n1`` up. So, as in `bailey`, an animal may
    be counted twice, and ``seen`` counts the marked ones only. For a netted sample that is a large part
    of the population, use `grid_posterior`.

    Parameters
    ----------
    marked, caught, recaptured
        As in `petersen`.
    power
        From 0 to 100. At 0 the prior is flat; 1, Gaskell and Parr's choice, gives every doubling of the
        population the same weight; 2 is flat in the marked share.

    Returns
    -------
    Estimate
        The posterior mean and variance, with ``median`` and ``mode``, and a ``"credible"`` interval that
        leaves equal chances on either side. The variance is infinite unless ``m + a > 3``, and the mean
        unless ``m + a > 2``. Unless ``m + a > 1`` there is no posterior, and the rest is ``nan``.

    References
    ----------
    Gaskell and Parr (1966), whose three means are given in chapter 2 of Nyangoma (1991).

    Examples
    --------
    >>> carp = gaskell_parr(marked=330, caught=795, recaptured=27)
    >>> carp
    Gaskell-Parr: 10,090 (SE 1,985; 95% interval 6,939 to 14,668).
    >>> round(carp.median), round(carp.mode)
    (9842, 9381)
    >>> gaskell_parr(100, 50, 10, power=[0, 1, 2]).value.round(1).tolist()
    [612.5, 555.6, 510.0]
    """
    n1, n2, m = two_samples(marked, caught, recaptured, replacement=True)
    a = as_numbers("power", power)
    refuse(
        (a < 0) | (a > _STEEPEST),
        f"power is {{a}}, but it must be from 0 to {_STEEPEST}. For a prior of 1 / N, write power=1.",
        a=a,
    )
    same_shape(marked=n1, caught=n2, recaptured=m, power=a)
    n1, n2, m, a = np.broadcast_arrays(n1, n2, m, a)

    mean = np.where(m + a > 2, n1 * (n2 + a - 1) / (m + a - 2), np.inf)
    variance = np.where(m + a > 3, mean**2 * (n2 - m + 1) / ((m + a - 3) * (n2 + a - 1)), np.inf)
    mode = n1 * (n2 + a) / (m + a)

    sampled = (n1 > 0) & (n2 > 0)
    proper = sampled & (m + a > 1)
    quantile = partial(_quantile, np.where(proper, n1, np.nan), n2, m, a)
    return Estimate(
        "Gaskell-Parr",
        np.where(sampled, mean, np.nan),
        np.where(sampled, variance, np.nan),
        seen=n1,
        notes=notes_where(
            (~sampled, _NO_SAMPLE),
            (sampled & ~proper, _IMPROPER),
            (proper & np.isinf(mean), _NO_MEAN),
            (proper & np.isfinite(mean) & np.isinf(variance), _NO_VARIANCE),
            (proper & (m == 0), _ONLY_PRIOR),
            (proper & (m > 0) & (m < FEW_RECAPTURES), _FEW),
            (proper & (m >= FEW_RECAPTURES) & (m < _ENOUGH_TO_COVER), _CREDIBLE_ONLY),
            (m > n1, _COUNTED_TWICE),
        ),
        limits=(("credible", partial(_credible, quantile)),),
        details={"median": frozen(quantile(0.5)), "mode": frozen(np.where(proper, mode, np.nan))},
    )


def _credible(quantile: partial[Floats], level: float) -> tuple[Value, Value]:
    return quantile((1 - level) / 2), quantile((1 + level) / 2)


def _quantile(n1: Floats, n2: Floats, m: Floats, a: Floats, below: float) -> Floats:
    """Return the size with a posterior chance ``below`` under it. A small size is a large marked share."""
    # solve_distinct takes whole numbers, so each power goes by its place in a list.
    powers, places = np.unique(a, return_inverse=True)

    def share(n2: Floats, m: Floats, place: Floats) -> tuple[Floats]:
        return (special.betainccinv(m + powers[place.astype(int)] - 1, n2 - m + 1, below),)

    return n1 / solve_distinct(share, n2, m, places.reshape(a.shape).astype(float))[0]
