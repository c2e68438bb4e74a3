"""Holgate's methods, for animals that arrive, stay a while, and leave for good.

An animal stays each further interval with chance ``phi``, and while present is caught on each occasion with
chance ``p = 1 - q``. Its span is the number of intervals from its first capture to its last. The occasions
must be evenly spaced, and the study long compared with a stay: otherwise ``phi`` comes out too low.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.counts import as_counts, as_probabilities, refuse, same_shape
from capteach.core.results import Estimate, notes_where
from capteach.multiple.chance_limits import likelihood_limits


@np.errstate(all="ignore")
def holgate_span(seen: ArrayLike, caught_again: ArrayLike, total_span: ArrayLike) -> Estimate:
    """Estimate the chances of staying and of capture from first and last captures alone.

    With ``u`` the share of animals caught again and ``y`` the mean span, ``phi = 1 - u / y`` and
    ``q = (phi - u) / (phi (1 - u))``. If that ``q`` is negative, the likelihood is greatest at ``q = 0``
    and ``phi = y / (1 + y)``, which are returned with a note.

    Parameters
    ----------
    seen, caught_again
        The different animals caught, and how many of them were caught more than once.
    total_span
        The intervals from first capture to last, added over the animals.

    Returns
    -------
    Estimate
        Of ``phi``, with a profile-likelihood interval. The detail ``capture`` is the `Estimate` of ``p``,
        and ``covariance`` is that of the estimates of ``phi`` and ``p``.

    References
    ----------
    Holgate (1964), as given in Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> stay = holgate_span(seen=130, caught_again=80, total_span=400)
    >>> round(stay.value, 3), round(stay.capture.value, 3)
    (0.8, 0.4)
    """
    r, again, span = _checked(seen, "caught_again", caught_again, total_span)
    refuse(again > r, "{again} animals were caught again, but only {r} were seen.", again=again, r=r)
    u, y = again / r, span / r
    phi = 1 - u / y
    edge = (span > 0) & (r * (span - again) <= again * span)  # phi <= u, in whole numbers
    q = np.where(edge, 0, (phi - u) / (phi * (1 - u)))
    phi = np.where(edge, y / (1 + y), phi)
    spread = (
        (1 - phi) ** 2 * (1 - q * phi) / (1 - q),
        (1 - q) * (1 - q * phi**2) * (1 - q * phi) / (phi**2 * (1 - phi)),
        (1 - phi) * (1 - q * phi) / phi,
    )
    return _result("Holgate's spans", phi, q, spread, (r, span, again, np.zeros_like(r)))


@np.errstate(all="ignore")
def holgate_bivariate(seen: ArrayLike, recaptures: ArrayLike, total_span: ArrayLike) -> Estimate:
    """Estimate the chances of staying and of capture, using the captures between first and last as well.

    With ``a`` the mean recaptures and ``y`` the mean span of the animals seen,
    ``phi = (y - a + a y) / (y (1 + a))`` and ``q = (y - a) (1 + a) / (y - a + a y)``.

    Parameters
    ----------
    seen, recaptures
        The different animals caught, and all their captures after the first.
    total_span
        The intervals from first capture to last, added over the animals. `count_stays` gives all three.

    Returns
    -------
    Estimate
        Of ``phi``, with the same intervals and details as `holgate_span`.

    References
    ----------
    Holgate, P. (1966). Biometrics 22, 925-936; as given in Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> stay = holgate_bivariate(seen=130, recaptures=208, total_span=400)
    >>> round(stay.value, 3), round(stay.capture.value, 3)
    (0.8, 0.4)
    """
    r, m, span = _checked(seen, "recaptures", recaptures, total_span)
    refuse((r == 0) & (m > 0), "recaptures is {m}, but no animal was seen.", m=m)
    a, y = m / r, span / r
    phi = (y - a + a * y) / (y * (1 + a))
    q = (y - a) * (1 + a) / (y - a + a * y)
    spread = (
        (1 - phi) ** 2 * (q + phi + q**2 * phi**2 - 3 * q * phi) / ((1 - q) * (1 - q * phi)),
        q * (1 - q) * (1 - q * phi**2) * (1 - phi) / (phi**2 * (1 - q * phi)),
        q * (1 - phi) ** 3 / (phi * (1 - q * phi)),
    )
    return _result("Holgate's bivariate", phi, q, spread, (r, span, m, span - m))


@np.errstate(all="ignore")
def holgate_efficiency(staying: ArrayLike, capture: ArrayLike) -> Value:
    """Return the efficiency of `holgate_span` relative to `holgate_bivariate`: ``q (1-phi)² / (1 - q phi)²``.

    It is the ratio of the determinants of their covariance matrices, and is at most 1. It is ``nan`` if
    animals never leave and are never caught.

    References
    ----------
    Holgate, P. (1966). Biometrics 22, 925-936; as given in Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> round(holgate_efficiency(staying=0.8, capture=0.4), 3)
    0.089
    """
    phi, q = as_probabilities("staying", staying), 1 - as_probabilities("capture", capture)
    same_shape(staying=phi, capture=q)
    return frozen(q * (1 - phi) ** 2 / (1 - q * phi) ** 2)


def _checked(seen: ArrayLike, name: str, returns: ArrayLike, total_span: ArrayLike) -> tuple[Floats, ...]:
    r, m, span = as_counts("seen", seen), as_counts(name, returns), as_counts("total_span", total_span)
    same_shape(**{"seen": r, name: m, "total_span": span})
    start = f"total_span is {{span}} and {name} is {{m}}, but "
    refuse(span < m, start + "every recapture adds at least 1 to the span.", span=span, m=m)
    refuse((m == 0) & (span > 0), start + "an animal caught once has a span of 0.", span=span, m=m)
    return tuple(np.broadcast_arrays(r, m, span))


#: Animals seen, total span, and the powers of p and of q in the likelihood. Only the powers tell the
#: two methods apart.
Counts = tuple[Floats, Floats, Floats, Floats]


def _result(name: str, phi: Floats, q: Floats, spread: tuple[Floats, ...], counts: Counts) -> Estimate:
    """Build the result. ``spread`` is the variances of phi and q, and their covariance, for one animal."""
    r, span, *_ = counts
    phi_variance, q_variance, covariance = (each / r for each in spread)
    notes = notes_where(
        (span == 0, "No animal was caught twice, so leaving cannot be told from being missed."),
        (
            q == 0,
            "These counts are most likely if no animal present is ever missed. The standard errors do not "
            "hold at that extreme: report the intervals.",
        ),
    )
    p_limits = partial(likelihood_limits, partial(_profile_of_capture, counts), 1 - q)
    phi_limits = partial(likelihood_limits, partial(_profile_of_staying, counts), phi)
    capture = Estimate(f"{name}, capture", 1 - q, q_variance, None, notes, (("profile", p_limits),))
    details = {"capture": capture, "covariance": -covariance}
    return Estimate(f"{name}, staying", phi, phi_variance, None, notes, (("profile", phi_limits),), details)


def _log_likelihood(counts: Counts, phi: Floats, q: Floats) -> Floats:
    r, span, hits, misses = counts
    never_again = (1 - phi) / (1 - q * phi)
    return (
        special.xlogy(r, never_again)
        + special.xlogy(span, phi)
        + special.xlog1py(hits, -q)
        + special.xlogy(misses, q)
    )


def _profile_of_staying(counts: Counts, phi: Floats) -> Floats:
    # The best q solves a q² - b q + misses = 0. Each form of the root avoids a cancellation.
    r, _, hits, misses = counts
    a, b = phi * (hits + misses - r), hits + misses + phi * (misses - r)
    root = np.sqrt(np.maximum(b**2 - 4 * a * misses, 0))
    q = np.where(b > 0, 2 * misses / (b + root), (b - root) / (2 * a))
    return _log_likelihood(counts, phi, np.clip(q, 0, 1))


def _profile_of_capture(counts: Counts, p: Floats) -> Floats:
    # The best phi solves span (1 - phi) (1 - q phi) = r p phi.
    r, span, *_ = counts
    root = np.sqrt((p * (span - r)) ** 2 + 4 * span * r * p)
    return _log_likelihood(counts, 2 * span / (span * (2 - p) + r * p + root), 1 - p)
