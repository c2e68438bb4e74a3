"""A population estimate from one catch, with the capture probability borrowed from elsewhere."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.counts import as_counts, as_numbers, refuse, same_shape
from capteach.core.results import Estimate, notes_where, z_value
from capteach.removal.multipliers import is_multiplier


@np.errstate(all="ignore")
def one_catch(caught: ArrayLike, multiplier: Estimate | ArrayLike) -> Estimate:
    """Estimate the population from a single catch ``C`` and a multiplier ``t = 1/p``: ``N = C t``.

    If ``t`` has bias ``B`` and mean squared error ``S``, the bias of N is ``NpB`` and its variance is
    ``N²p²S + Nq/p + Nq(pS + 2B)``. Nothing here allows for p being different at the new site.

    Parameters
    ----------
    caught
        The animals taken in one pass, or a list with one such catch for each new site. Estimates that
        share a multiplier share its error, so for a total add the catches first.
    multiplier
        A result such as that of `two_catch_multiplier`, made from other catches than this one. A plain
        number is taken as exactly known.

    Returns
    -------
    Estimate
        With the details ``p``, ``bias``, and the three terms of the variance: ``multiplier_variance``,
        ``catch_variance`` and ``joint_variance``. The default ``"fieller"`` interval keeps each N whose
        expected catch is near enough to C, allowing for the luck of the catch and for the multiplier's
        own interval. ``"two-se"`` is the paper's, whatever the level: it subtracts the bias first.

    References
    ----------
    Seber and Le Cren (1967), equation 4.1 and example 2.

    Examples
    --------
    >>> from capteach.removal import two_catch_multiplier
    >>> one_catch(111, two_catch_multiplier([79, 28]))
    One catch: 172 (SE 23; 95% interval 141 to 249).
    """
    catch, borrowed = as_counts("caught", caught), _as_multiplier(multiplier)
    t = np.asarray(borrowed.value)
    same_shape(caught=catch, multiplier=t)
    value, p = catch * t, 1 / t
    q = 1 - p
    of_multiplier = catch**2 * borrowed.variance
    of_catch = value * q / p
    joint = value * q * (p * borrowed.variance + 2 * borrowed.bias)
    variance = np.where(np.isinf(value), np.inf, of_multiplier + of_catch + joint)
    bias = catch * borrowed.bias
    empty = "Nothing was caught, which does not show that nothing is there. Report the upper limit."
    return Estimate(
        "One catch",
        value,
        variance,
        catch,
        (*borrowed.notes, *notes_where((catch == 0, empty))),
        (
            ("fieller", partial(_fieller_limits, catch, borrowed)),
            (
                "two-se",
                lambda level: (value - bias - 2 * np.sqrt(variance), value - bias + 2 * np.sqrt(variance)),
            ),
        ),
        {
            "p": p,
            "bias": bias,
            "multiplier_variance": of_multiplier,
            "catch_variance": of_catch,
            "joint_variance": joint,
        },
    )


def _as_multiplier(multiplier: Estimate | ArrayLike) -> Estimate:
    if isinstance(multiplier, Estimate):
        if not is_multiplier(multiplier):
            raise ValueError(
                f"multiplier is a {multiplier.name!r} result, which does not estimate 1/p. "
                "Use a function such as two_catch_multiplier."
            )
        return multiplier
    t = as_numbers("multiplier", multiplier)
    refuse(t < 1, "multiplier is {t}, but it cannot be below 1: give 1/p, not p.", t=t)
    return Estimate("Known multiplier", t, 0, details={"bias": 0.0})


def _fieller_limits(catch: Floats, multiplier: Estimate, level: float) -> tuple[Value, Value]:
    """Solve ``(C - Np)² = z² N p' (1 - p') + N² (p - p')²``, where p' is a limit of the interval for p."""
    p = np.nan_to_num(1 / np.asarray(multiplier.value))
    most, least = (1 / np.asarray(limit) for limit in multiplier.interval(level))

    def quadratic(edge: Floats) -> tuple[Floats, Floats]:
        luck, gap = z_value(level) ** 2 * edge * (1 - edge), p - edge
        root = np.sqrt(luck**2 + 4 * catch * p * luck + (2 * catch * gap) ** 2)
        return edge * (p + gap), (2 * catch * p + luck + root) / 2

    # Each root is taken in the form that does not subtract two nearly equal numbers.
    lower = np.where(catch > 0, catch**2 / quadratic(most)[1], 0)
    leading, half_sum = quadratic(least)
    return lower, np.where(least > 0, half_sum / leading, np.inf)
