"""Inverse censuses, in which every sample after the first goes on until it meets a quota of its own.

Each such sample is an inverse study of the marks then at large. See Nyangoma (1991), section 4.2.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Value, frozen
from capteach.core.census import Census, before, by_occasion, census
from capteach.core.counts import as_counts, refuse, same_shape
from capteach.core.results import Estimate, Limits, notes_where, t_limits
from capteach.multiple.gamma_limits import stretched_limits, waiting_limits
from capteach.single.inverse import inverse_recaptures, inverse_unmarked
from capteach.single.inverse_planning import inverse_unmarked_bias


def inverse_schnabel(caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None = None) -> Estimate:
    """Estimate the population when each later sample went on until it held a set number of recaptures.

    The estimate is the mean of ``n_i (M_i + 1)/m_i - 1``, adding back any animals removed earlier. It and
    its variance are exactly unbiased. The arguments are those of `schnabel`.

    The default interval is the ``"chi-square"`` one of `sequential_chapman`, for the number of recaptures
    that would give the same precision. ``by_occasion`` holds the separate estimates;
    ``empirical_variance`` and the ``"t"`` interval come from their scatter, and need three occasions.

    References
    ----------
    Chapman (1952), as given by Nyangoma (1991), section 4.2.

    Examples
    --------
    >>> inverse_schnabel(caught=[49, 40, 25], recaptured=[0, 5, 5]).by_occasion
    array([ nan, 399., 424.])
    """
    counts = census(caught, recaptured, released)
    _refuse_unmet(counts.recaptured, "marked")
    each = inverse_recaptures(*_later(counts))
    return _mean("Inverse Schnabel", each, counts, worth=_worth(counts.recaptured[..., 1:]))


def inverse_schnabel_unmarked(
    caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None = None
) -> Estimate:
    """Estimate the population when each later sample went on until it held a set number of unmarked animals.

    The estimate is the mean of ``n_i (M_i + 1)/(m_i + 1) - 1``, and is otherwise like `inverse_schnabel`.
    It runs low when single samples have few recaptures: see `inverse_schnabel_bias`. The default
    ``"stretched"`` interval is the ``"chi-square"`` one, with its upper limit raised to allow for that.

    References
    ----------
    Nyangoma (1991), section 4.2.

    Examples
    --------
    >>> inverse_schnabel_unmarked(caught=[49, 45, 49], recaptured=[0, 5, 9]).value
    407.0
    """
    counts = census(caught, recaptured, released)
    _refuse_unmet(counts.caught - counts.recaptured, "unmarked")
    each, m = inverse_unmarked(*_later(counts)), counts.recaptured[..., 1:]
    blind, none = np.isnan(each.value).any(axis=-1), counts.recaptures == 0
    result = _mean(
        "Inverse Schnabel, unmarked",
        each,
        counts,
        worth=_worth(m + 1),
        cases=(
            (blind, "A sample was taken with no marks at large, so this mean gives no estimate."),
            (~blind & none, "No marked animal was recaptured: report the lower limit, not the estimate."),
            (
                ~blind & ~none & (m.mean(axis=-1) < 4),
                "With under four recaptures an occasion this mean runs low. Prefer darroch.",
            ),
        ),
    )
    stretched = partial(stretched_limits, dict(result.limits)["chi-square"], counts)
    return replace(result, limits=(("stretched", stretched), *result.limits))


def inverse_schnabel_error(quotas: ArrayLike) -> Value:
    """Return the standard error of `inverse_schnabel`, as a share of N, for these quotas of recaptures.

    For ``k`` quotas it is ``sqrt(sum(1/m_i)) / k``. This supposes that few of the animals are marked, and
    otherwise errs on the safe side.

    References
    ----------
    Chapman (1952), as given by Nyangoma (1991), section 4.2.

    Examples
    --------
    >>> round(inverse_schnabel_error([10, 10, 15, 20]), 3)
    0.141
    """
    [m] = by_occasion(1, quotas=quotas)
    refuse(m == 0, "A quota is 0, but each must be at least 1. Leave out the first sample, which has none.")
    return frozen(_worth(m) ** -0.5)


def inverse_schnabel_bias(population: ArrayLike, unmarked: ArrayLike) -> Value:
    """Return the exact bias of `inverse_schnabel_unmarked`: the mean of each later sample's own bias.

    ``unmarked`` lists the first catch, and then the quotas of unmarked animals. All are released.

    References
    ----------
    Nyangoma (1991), equation 3.79 and section 4.2.

    Examples
    --------
    >>> round(inverse_schnabel_bias(population=100, unmarked=[20, 15]), 3)
    -2.253
    """
    size, [u] = as_counts("population", population), by_occasion(2, unmarked=unmarked)
    same_shape(population=size, unmarked=u[..., 0])
    refuse(u == 0, "unmarked is 0, but the first catch and every quota must be at least 1.")
    return frozen(inverse_unmarked_bias(size[..., None], before(u)[..., 1:], u[..., 1:]).mean(axis=-1))


def _refuse_unmet(found: Value, kind: str) -> None:
    i = np.arange(1, found.shape[-1] + 1)
    refuse(
        (found == 0) & (i > 1),
        f"Occasion {{i}} has no {kind} animal, so it cannot have met a quota of them. If the catches were "
        "not set by quotas, use multiple.darroch.",
        i=i,
    )


def _later(counts: Census) -> tuple[Value, Value, Value]:
    return counts.at_large[..., 1:], counts.caught[..., 1:], counts.recaptured[..., 1:]


def _worth(m: Value) -> Value:
    """The recaptures with which one sample would be as precise as the mean of samples with ``m`` each."""
    return m.shape[-1] ** 2 / np.sum(1 / m, axis=-1)


@np.errstate(all="ignore")
def _mean(
    name: str, later: Estimate, counts: Census, worth: Value, cases: tuple[tuple[Value, str], ...] = ()
) -> Estimate:
    each = later.value + counts.removed[..., 1:]
    k, value = each.shape[-1], each.mean(axis=-1)
    # Each estimate is on target whatever happened earlier, so their errors are uncorrelated.
    variance = later.variance.sum(axis=-1) / k**2
    empirical = np.sum((each - value[..., None]) ** 2, axis=-1) / (k * (k - 1))
    limits: tuple[tuple[str, Limits], ...] = (
        ("chi-square", partial(_limits, value, worth, counts.recaptures)),
        ("t", partial(t_limits, value, empirical, k - 1)),
    )
    notes = notes_where(
        *cases, (variance == 0, "A standard error of 0 is not certainty. Rely on the interval.")
    )
    details = {"by_occasion": np.insert(each, 0, np.nan, axis=-1), "empirical_variance": empirical}
    return Estimate(name, value, variance, counts.seen, notes, limits, details)


def _limits(value: Value, worth: Value, recaptures: Value, level: float) -> tuple[Value, Value]:
    lower, upper = waiting_limits(value, worth, level)
    return lower, np.where((recaptures > 0) | np.isnan(value), upper, np.inf)
