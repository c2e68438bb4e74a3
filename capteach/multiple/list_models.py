"""Fienberg's log-linear models, for lists or samples that may depend on one another."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from math import comb

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.display import html_table
from capteach.core.histories import HistoriesLike
from capteach.core.overlaps import as_cells, members_of
from capteach.core.results import Estimate
from capteach.multiple.empty_cells import empty_cell_notes, live_cells
from capteach.multiple.list_profile import ListProfile
from capteach.multiple.list_terms import Interactions, model_terms
from capteach.multiple.model_choice import AicTable
from capteach.multiple.poisson_table import first_guess, fit_table, information, log_fitted

_HEADER = ("Model", "Deviance", "df", "AIC", "Gap", "Estimate", "95% interval")
_MOST_ENTRIES = 100_000_000
_MOST_LISTS_BY_DEFAULT = 6


@np.errstate(all="ignore")
def log_linear(
    histories: HistoriesLike = None, interactions: Interactions = (), *, cells: ArrayLike | None = None
) -> Estimate:
    """Estimate a population from 2 to 12 overlapping lists, some of which may be linked.

    The logarithm of each history's expected count is an intercept, plus a term for each list that it is on,
    plus a term for each chosen group of lists that it is on all of. The history of zeros has the intercept
    alone, so a Poisson fit to the other histories gives::

        f0 = exp(intercept),    N = r + f0,    Var(N) = f0 + f0² Var(intercept)

    The interaction of all the lists together is taken to be absent, and no data can test that.

    Parameters
    ----------
    histories
        One study, with a 1 for each list that an individual is on.
    interactions
        The groups of lists that are linked, numbered from 1, such as ``[(1, 2), (2, 3)]``; or
        ``"all pairs"``. A group brings in every smaller group inside it. With none, lists are independent.
    cells
        Instead of ``histories``: the count of every history but the one of zeros, in the binary order
        ``001, 010, 011, ...`` on the last axis. Other axes hold separate studies.

    Returns
    -------
    Estimate
        With ``unseen`` (``f0``); ``observed`` and ``fitted`` counts for the histories in ``patterns``;
        ``deviance``, ``df``, ``log_likelihood``, ``parameters`` and ``aic``; and every one of the model's
        ``interactions``. Empty cells can make the value ``inf``, the number seen, or ``nan`` if it is
        unidentified; a note then names the lists.

        An interval holds only if the model does. The default is from the multinomial ``"profile"``
        likelihood. With all pairs linked and small cells that lies too low, so such models default to
        ``"deviance"``, which keeps each ``f0`` that raises the deviance by no more than ``z²``. If the value
        is the number seen, both use the deviance.

    References
    ----------
    Fienberg (1972), Biometrika 59, 591-603. Cormack (1992), Biometrics 48, 567-576, for the interval.

    Examples
    --------
    >>> from capteach import datasets
    >>> fit = log_linear(datasets.rome_hiv.histories, interactions=[(1, 2)])
    >>> fit
    Lists 1-2 linked: 12,318 (SE 1,189; 95% interval 10,266 to 14,992).
    >>> round(fit.deviance, 2), fit.df
    (7.61, 9)
    """
    observed = as_cells(histories, cells)
    shape, size = observed.shape[:-1], observed.shape[-1] + 1
    lists = size.bit_length() - 1
    name, terms = model_terms(interactions, lists)
    if (studies := observed[..., 0].size) > (most := _MOST_ENTRIES // (len(terms) ** 2 + 8 * size)):
        raise ValueError(f"There are {studies:,} studies, but this model fits up to {most:,} in one call.")

    counts = np.insert(observed.reshape(-1, size - 1), 0, 0, axis=1)
    live, kind = live_cells(counts > 0, terms)
    coefficients, deviance = fit_table(counts, live, terms, first_guess(counts, terms))
    fitted = np.where(live, np.exp(log_fitted(coefficients, terms, size)), 0)

    intercept = np.eye(len(terms))[None, :, :1]
    intercept_variance = np.linalg.solve(information(fitted, terms), intercept)[:, 0, 0]
    unseen = np.choose(kind, [np.exp(coefficients[:, 0]), 0, np.inf, np.nan])  # in the order of `Unseen`
    # At an estimate of zero the formula would claim certainty, so there is no variance to give.
    variance = np.choose(kind, [unseen + unseen**2 * intercept_variance, np.nan, np.inf, np.nan])
    seen = observed.sum(axis=-1)
    value = seen + unseen.reshape(shape)

    perfect = (special.xlogy(counts, counts) - counts - special.gammaln(counts + 1)).sum(axis=1)
    log_likelihood = (perfect - deviance / 2).reshape(shape)
    details = {
        "unseen": unseen.reshape(shape),
        "patterns": tuple(f"{cell:0{lists}b}" for cell in range(1, size)),
        "observed": observed.astype(np.int64),
        "fitted": fitted[:, 1:].reshape(observed.shape),
        "interactions": tuple(members_of(term, lists) for term in terms[1 + lists :]),
        "deviance": deviance.reshape(shape),
        "df": size - 1 - len(terms),
        "log_likelihood": log_likelihood,
        "parameters": len(terms),
        "aic": 2 * len(terms) - 2 * log_likelihood,
    }
    all_pairs = lists > 2 and sum(term.bit_count() == 2 for term in terms) == comb(lists, 2)
    limits = tuple(
        (method, ListProfile(counts, terms, value, deviance, by_deviance=method == "deviance").limits)
        for method in (("deviance", "profile") if all_pairs else ("profile", "deviance"))
    )
    notes = empty_cell_notes(live, kind, shape)
    return Estimate(name, value, variance.reshape(shape), seen, notes, limits, details)


@dataclass(frozen=True, eq=False, repr=False)
class LogLinearTable(AicTable):
    """Log-linear models fitted to the same lists: an `AicTable` that shows each model's deviance."""

    def _rows(self) -> list[tuple[str, ...]]:
        return [
            (name, f"{fit.deviance:.1f}", str(fit.df), *rest)
            for fit, (name, _, _, *rest) in zip(self.fits, super()._rows(), strict=True)
        ]

    def __repr__(self) -> str:
        if self.aic.ndim > 1:
            return super().__repr__()
        line = "{}: deviance {}, df {}, AIC {}, gap {}, estimate {} (95% interval {})"
        return "\n".join([*(line.format(*row) for row in self._rows()), *self._notes()])

    def _repr_html_(self) -> str | None:
        return None if self.aic.ndim > 1 else html_table(_HEADER, self._rows(), self._notes())


def log_linear_table(
    histories: HistoriesLike = None,
    models: Iterable[Interactions] | None = None,
    *,
    cells: ArrayLike | None = None,
) -> LogLinearTable:
    """Fit several `log_linear` models, and compare them by ``AIC = 2 parameters - 2 log-likelihood``.

    AIC judges the fit to the cells that were seen. Models that it cannot tell apart may still disagree
    widely about the missing one.

    Parameters
    ----------
    histories, cells
        As for `log_linear`.
    models
        The ``interactions`` of each model, such as ``[[], [(1, 2)], "all pairs"]``. For up to six lists
        they may be left out, which gives independence, each pair by itself, and all pairs.

    References
    ----------
    Akaike (1974), IEEE Transactions on Automatic Control 19, 716-723.

    Examples
    --------
    >>> from capteach import datasets
    >>> table = log_linear_table(datasets.rome_hiv.histories, [[], [(1, 2)], "all pairs"])
    >>> table.best, table.gap.round(1).tolist()
    ('Lists 1-2 linked', [3.4, 0.0, 5.4])
    """
    observed = as_cells(histories, cells)
    lists = observed.shape[-1].bit_length()
    if models is None and lists <= _MOST_LISTS_BY_DEFAULT:
        models = [(), *combinations(range(1, lists + 1), 2), "all pairs"] if lists > 2 else [()]
    chosen = (
        list(models) if models is not None and np.iterable(models) and not isinstance(models, str) else []
    )
    if not chosen:
        raise ValueError(
            f'Say which models of these {lists} lists to compare, as in models=[[], [(1, 2)], "all pairs"].'
        )
    fits = [log_linear(interactions=model, cells=observed) for model in chosen]
    return LogLinearTable(tuple({fit.name: fit for fit in fits}.values()))
