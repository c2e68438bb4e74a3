"""Does every capture history turn up as often as it should? See Nyangoma (1991), section 4.1."""

import numpy as np

from capteach.core.arrays import Flags, Floats, frozen
from capteach.core.counts import as_choice
from capteach.core.histories import HistoriesLike
from capteach.core.pooling import LEAST_EXPECTED, pooled_chi_square, tally
from capteach.core.results import notes_where
from capteach.core.significance import Significance, chi_square_test
from capteach.multiple.cohorts import (
    cohort_counts,
    count_histories,
    every_history,
    read_studies,
    refuse_large_table,
)
from capteach.multiple.darroch_census import darroch

_MOST_OCCASIONS = 15


@np.errstate(all="ignore")
def history_fit_test(
    histories: HistoriesLike, *, least_expected: float = LEAST_EXPECTED, method: str = "calibrated"
) -> Significance:
    """Test whether the histories fit a closed population in which all animals are equally catchable.

    With Darroch's estimate ``N`` and ``p_i = n_i / N``, a history expects ``N`` times the product of
    ``p_i`` for each capture and ``1 - p_i`` for each miss. Pearson's statistic over ``d`` classes has
    ``d - s - 1`` degrees of freedom, so it needs three occasions. It takes at most 15.

    Parameters
    ----------
    histories
        In any form that `as_histories` takes, or an array with the axes (study, animal, occasion).
        Every animal is taken to have been released.
    least_expected
        Histories are listed by number of captures, and neighbours pooled until they expect this many.
        With 0, there are ``d = 2^s - 1`` classes.
    method
        ``"textbook"`` takes off all ``s`` degrees of freedom after pooling too, and then rejects too often:
        the chances were fitted to the unpooled histories. ``"calibrated"`` takes off only the part of the
        fitting that the pooled classes still show, and rescales the statistic so that chi-square has its
        mean and variance. Without pooling the two agree.

    Returns
    -------
    Significance
        With the details of `pooled_chi_square`, the histories as text in ``labels``, and ``population``.

    References
    ----------
    Darroch (1958), as given by Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> fit = history_fit_test({"100": 40, "010": 40, "001": 40, "110": 10, "101": 10, "011": 10, "111": 20})
    >>> fit.df, fit.rejects()
    (3.0, True)
    """
    as_choice("method", method, ("calibrated", "textbook"))
    rows, animals = read_studies(histories)
    s = rows.shape[-1]
    if s > _MOST_OCCASIONS:
        raise ValueError(
            f"{s} occasions allow too many different histories: this test takes at most "
            f"{_MOST_OCCASIONS} occasions."
        )
    refuse_large_table(int(np.prod(animals.shape[:-1])) * 2**s)
    table = cohort_counts(rows, animals)
    caught, new = table.sum(axis=-2), np.diagonal(table, axis1=-2, axis2=-1)
    size = np.asarray(darroch(caught, caught - new).value)
    p = caught / size[..., None]

    # Histories with equally many captures are neighbours, so pooling keeps the trace of heterogeneity.
    possible = every_history(s)
    order = np.lexsort((-np.arange(2**s), possible.sum(axis=-1)))[1:]
    expected = size[..., None]
    for i in range(s):
        expected = expected * np.where(possible[order, i], p[..., i, None], 1 - p[..., i, None])
    observed = count_histories(rows, animals)[..., order]
    fit = pooled_chi_square("", observed, expected, fitted=0, least_expected=least_expected)

    # An occasion that caught nothing, or everything, has no chance to fit and costs no freedom.
    df = np.maximum(fit.df - np.count_nonzero((p > 0) & (p < 1), axis=-1), 0)
    statistic = fit.statistic
    if method == "calibrated":
        shown = _fitting_shown(possible[order], np.nan_to_num(expected), fit.groups)
        mean = fit.df - np.einsum("...ii", shown)
        half_variance = 2 * mean - fit.df + np.einsum("...ij,...ji", shown, shown)
        statistic = statistic * mean / half_variance
        df = np.where(mean > 1e-6, np.round(mean**2 / half_variance, 6), 0)
    df = np.where(df >= 1, df, 0)
    has_model, pooled = np.isfinite(size), fit.pooled_expected
    notes = notes_where(
        (~has_model, "With no recaptures there is no estimate of the population, and no model to test."),
        (
            has_model & (df == 0),
            "Too few classes of history are left, after pooling and fitting, for a test.",
        ),
        (
            (df > 0) & np.any((pooled > 0) & (pooled < 1), axis=-1),
            "A history expects less than one animal, so the p-value is only a rough guide.",
        ),
    )
    return chi_square_test(
        "Fit of histories",
        np.where(df > 0, statistic, np.nan),
        df,
        "the histories do not fit a closed, equally catchable population",
        notes,
        labels=tuple(f"{number:0{s}b}" for number in order),
        population=frozen(size),
        **fit.details,
    )


def _fitting_shown(possible: Flags, expected: Floats, groups: np.ndarray) -> Floats:
    """Return the information in the pooled classes over that in the histories, as a matrix.

    Each is a covariance of the captures: between the classes, and among all the animals seen. An
    eigenvalue ``a`` leaves one of the statistic's squared normal terms with a weight of ``1 - a``.
    """
    x, classes = possible.astype(float), groups.max(initial=0) + 1
    caught, seen = expected @ x, expected.sum(axis=-1)[..., None, None]
    centre = np.nan_to_num(caught[..., :, None] * caught[..., None, :] / seen)
    by_class = np.stack([tally(groups, classes, expected * column) for column in x.T], axis=-2)
    means = np.nan_to_num(by_class / tally(groups, classes, expected)[..., None, :])
    between = by_class @ np.swapaxes(means, -1, -2) - centre
    among = np.stack([(expected * column) @ x for column in x.T], axis=-1) - centre
    return np.linalg.pinv(among, 1e-10, hermitian=True) @ between
