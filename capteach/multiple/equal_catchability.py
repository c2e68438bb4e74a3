"""Are the marked animals all equally catchable? See Nyangoma (1991), section 4.1."""

from collections.abc import Mapping
from numbers import Number

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capteach.core.arrays import Floats
from capteach.core.census import by_occasion, census, total
from capteach.core.counts import as_choice, as_counts, refuse, same_shape
from capteach.core.histories import HistoriesLike
from capteach.core.pooling import tally
from capteach.core.results import notes_where
from capteach.core.significance import Significance, chi_square_test, equal_shares
from capteach.multiple.cohorts import cohort_counts, cohort_table, read_studies

#: The sizes G, the catches g_j and the frequencies f_0, f_1, ... of some groups, and the occasions t of each.
_Groups = tuple[Floats, Floats, Floats, Floats]


@np.errstate(all="ignore")
def subcategory_test(
    histories: Mapping[str, HistoriesLike] | None = None,
    *,
    caught: ArrayLike | None = None,
    recaptured: ArrayLike | None = None,
    released: ArrayLike | None = None,
) -> Significance:
    """Test whether marked animals of different kinds, such as the sexes, are recaptured at the same rate.

    Each occasion gives a table of ``m_ix`` recaptured and ``M_ix - m_ix`` missed in ``w`` categories. Their
    Pearson statistics add up, on ``(s - 1)(w - 1)`` degrees of freedom. Categories with no marks at large
    are left out, and so are occasions that recaptured none or all. A difference in survival also shows.

    Parameters
    ----------
    histories
        Each category's name and its histories: in any form that `as_histories` takes, or an array with
        the axes (study, animal, occasion).
    caught, recaptured, released
        In place of the histories, the counts of `schnabel` with a row per category.

    Returns
    -------
    Significance
        With ``rates``, each category's recaptures over its chances of one, and the statistic ``by_occasion``.

    References
    ----------
    Nyangoma (1991), section 4.1.

    Examples
    --------
    >>> test = subcategory_test(caught=[[50, 40], [50, 45]], recaptured=[[0, 10], [0, 20]])
    >>> round(test.statistic, 2), test.df, test.rates.tolist()
    (4.76, 1, [0.2, 0.4])
    """
    if histories is not None and caught is None and recaptured is None and released is None:
        caught, recaptured = _by_category(histories)
    elif histories is not None or caught is None or recaptured is None:
        raise ValueError("Give either histories, or caught and recaptured, but not both.")
    counts = census(caught, recaptured, released)
    if counts.at_large.ndim < 2 or counts.at_large.shape[-2] < 2:
        raise ValueError("caught and recaptured need a row for each of 2 or more categories.")
    m, marks = (np.swapaxes(each, -1, -2) for each in np.broadcast_arrays(counts.recaptured, counts.at_large))
    terms, freedom = equal_shares(m, marks)
    used = np.isfinite(terms) & (freedom > 0)
    df = np.sum(freedom, axis=-1, where=used)
    share = m.sum(axis=-1, keepdims=True) / marks.sum(axis=-1, keepdims=True)
    sparse = used[..., None] & (marks > 0) & (marks * np.minimum(share, 1 - share) < 1)
    notes = notes_where(
        (
            df == 0,
            "No occasion had marks of two categories at large and recaptured some but not all of them.",
        ),
        (
            sparse.any(axis=(-2, -1)),
            "A cell expects less than one animal, so the p-value is only a rough guide.",
        ),
    )
    return chi_square_test(
        "Subcategory test",
        np.where(df > 0, np.sum(terms, axis=-1, where=used), np.nan),
        df,
        "the categories are recaptured at different rates",
        notes,
        rates=m.sum(axis=-2) / marks.sum(axis=-2),
        by_occasion=np.where(used, terms, np.nan),
    )


def _by_category(histories: Mapping[str, HistoriesLike]) -> tuple[Floats, Floats]:
    if (
        not isinstance(histories, Mapping)
        or len(histories) < 2
        or any(isinstance(each, Number) for each in histories.values())
    ):
        raise ValueError(
            "Give the histories of 2 or more categories by name, as in "
            '{"males": ["011", "110"], "females": ["101"]}.'
        )
    tables = [cohort_table(each) for each in histories.values()]
    if len({table.shape for table in tables}) > 1:
        raise ValueError("Every category must have the same number of occasions, and of studies.")
    b = np.stack(tables, axis=-3).astype(float)
    return b.sum(axis=-2), np.triu(b, 1).sum(axis=-2)


@np.errstate(all="ignore")
def leslie_catchability_test(
    histories: HistoriesLike = None,
    *,
    survivors: bool = False,
    group_size: ArrayLike | None = None,
    caught: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    method: str = "calibrated",
) -> Significance:
    """Test whether the numbers of captures vary more among known animals than luck would make them.

    Of ``G`` animals present on ``t`` occasions, a share ``P_j`` is caught on occasion ``j``. If one animal is
    caught ``x`` times, ``T = sum((x - mean)^2) / sum(P_j (1 - P_j))``, with the zeros included. Each cohort
    with three or more later occasions is such a group, and their statistics and degrees of freedom add up.

    Parameters
    ----------
    histories
        In any form that `as_histories` takes, or an array with the axes (study, animal, occasion).
        Every animal is taken to have been released.
    survivors
        Use only the animals caught on the last occasion, and only the occasions before it. They are known
        to have been alive, so deaths cannot pass for unequal catchability.
    group_size
        Test one group of this known size on every occasion, in place of the cohorts. Members that have no
        history were never caught.
    caught, frequencies
        In place of that group's histories: its catch on each occasion, and the animals caught once, twice
        and so on.
    method
        ``"textbook"`` refers ``T`` to chi-square on ``G - 1``, and ``"normal"`` refers
        ``sqrt(2T) - sqrt(2 df - 1)`` to the normal curve. ``"binomial"`` and ``"poisson"`` divide by
        ``mean (1 - mean/t)`` and by ``mean``, which can only make ``T`` smaller. With few occasions all
        reject too seldom, and with many small cohorts the first two reject too often.
        Given the catches, ``T`` has mean ``G`` and variance
        ``2 G^2 (1 - sum(v^2)/sum(v)^2) / (G - 1)``, where ``v_j = P_j (1 - P_j)``. ``"calibrated"`` rescales
        it, and chooses the degrees of freedom, so that chi-square has that mean and variance.

    Returns
    -------
    Significance
        With ``observed`` and ``expected``: the animals caught 0, 1, 2 ... times, a row per group.

    References
    ----------
    Leslie (1958) and Carothers (1971), as given by Nyangoma (1991), section 4.1. The calibration is not
    from there: it follows from the hypergeometric overlap of each pair of catches.

    Examples
    --------
    >>> group = {"group_size": 40, "caught": [20, 20, 20], "frequencies": [10, 10, 10]}
    >>> test = leslie_catchability_test(**group, method="textbook")
    >>> round(test.statistic, 1), test.df, test.expected.tolist()
    (66.7, 39, [[5.0, 15.0, 15.0, 5.0]])
    """
    as_choice("method", method, ("calibrated", "textbook", "normal", "binomial", "poisson"))
    if survivors and group_size is not None:
        raise ValueError("survivors picks animals from the cohorts, so it cannot be used with group_size.")
    if histories is not None and caught is None and frequencies is None:
        size, g, f, t = (
            _cohorts(histories, survivors)
            if group_size is None
            else _known_group(group_size, *_summaries(histories))
        )
    elif histories is None and group_size is not None and caught is not None and frequencies is not None:
        size, g, f, t = _known_group(group_size, caught, frequencies)
    else:
        raise ValueError("Give either histories, or all of group_size, caught and frequencies.")

    p = np.nan_to_num(g / size[..., None])
    v, mean = p * (1 - p), total(p)
    squares = total(f, (np.arange(f.shape[-1]) - mean[..., None]) ** 2)
    variance = {"binomial": mean * (1 - mean / t), "poisson": mean}.get(method, total(v))
    # Unless two occasions each caught a part of the group, the catches alone fix the spread.
    used = np.count_nonzero(v, axis=-1) > 1
    testable = used.any(axis=-1)
    statistic = np.where(testable, np.sum(squares / variance, axis=-1, where=used), np.nan)
    df = np.sum(size - 1, axis=-1, where=used).astype(int)
    if method == "calibrated":
        centre = np.sum(size, axis=-1, where=used)
        spread = np.sum(2 * size**2 / (size - 1) * (1 - total(v, v) / total(v) ** 2), axis=-1, where=used)
        statistic, df = statistic * 2 * centre / spread, np.where(testable, 2 * centre**2 / spread, 0)

    notes = notes_where(
        (
            ~testable,
            "No group could be tested. A cohort needs three later occasions, and two must catch some but "
            "not all of it.",
        ),
        (
            testable & (np.sum(size, axis=-1, where=used) <= 20),
            "With 20 animals or fewer, the p-value is only a rough guide.",
        ),
    )
    name, finding = "Leslie's catchability test", "some animals are caught more often than others"
    details = {"observed": f, "expected": size[..., None] * _chances_of_each_count(p)}
    if method == "normal":
        z = np.sqrt(2 * statistic) - np.sqrt(2 * df - 1)
        return Significance(name, z, special.ndtr(-z), finding, None, notes, details)
    return chi_square_test(name, statistic, df, finding, notes, **details)


def _chances_of_each_count(p: Floats) -> Floats:
    """Multiply out ``prod(1 - P_j + P_j y)``: the coefficient of ``y^x`` is the chance of ``x`` captures."""
    chances = np.zeros((*p.shape[:-1], p.shape[-1] + 1))
    chances[..., 0] = 1
    for chance in np.moveaxis(p, -1, 0)[..., None]:
        chances = chances * (1 - chance) + np.roll(chances, 1, axis=-1) * chance
    return chances


def _cohorts(histories: HistoriesLike, survivors: bool) -> _Groups:
    rows, animals = read_studies(histories)
    if survivors:
        rows, animals = rows[..., :-1], animals * (rows[..., -1] & rows[..., :-1].any(axis=-1))
    s = rows.shape[-1]
    cohorts = max(s - 3, 0)
    # Number each pairing of a cohort with a count of recaptures, so that one tally serves them all.
    kind = s * rows.argmax(axis=-1) + np.maximum(rows.sum(axis=-1) - 1, 0)
    f = tally(np.broadcast_to(kind, animals.shape), s * s, animals).reshape(*animals.shape[:-1], s, s)
    g = np.triu(cohort_counts(rows, animals), 1)[..., :cohorts, 1:]
    return total(f)[..., :cohorts], g, f[..., :cohorts, :], s - 1.0 - np.arange(cohorts)


def _summaries(histories: HistoriesLike) -> tuple[Floats, Floats]:
    rows, animals = read_studies(histories)
    times = np.broadcast_to(rows.sum(axis=-1), animals.shape)
    return np.sum(animals[..., None] * rows, axis=-2), tally(times, rows.shape[-1] + 1, animals)[..., 1:]


def _known_group(group_size: ArrayLike, caught: ArrayLike, frequencies: ArrayLike) -> _Groups:
    size, [g], [f] = (
        as_counts("group_size", group_size),
        by_occasion(2, caught=caught),
        by_occasion(1, frequencies=frequencies),
    )
    shape, t = same_shape(group_size=size, caught=g[..., 0], frequencies=f[..., 0]), g.shape[-1]
    if f.shape[-1] > t:
        raise ValueError(
            f"frequencies has {f.shape[-1]} entries, but no animal can be caught more than {t} times."
        )
    seen, captures = total(f), f @ np.arange(1, f.shape[-1] + 1)
    refuse(
        seen > size, "{seen} different animals were caught, but group_size is {size}.", seen=seen, size=size
    )
    refuse(
        captures != total(g),
        "frequencies accounts for {captures} captures, but caught adds up to {catch}.",
        captures=captures,
        catch=total(g),
    )
    every = np.zeros((*shape, t + 1))
    every[..., 0], every[..., 1 : f.shape[-1] + 1] = size - seen, f
    # Any k occasions can hold no more than k captures of one animal.
    k = np.arange(1, t + 1)
    largest, most = (
        np.cumsum(-np.sort(-g), axis=-1),
        np.cumsum(size[..., None] - np.cumsum(every, axis=-1)[..., :-1], axis=-1),
    )
    refuse(
        largest > most,
        "The largest {k} of the catches hold {largest} captures, but these frequencies allow only {most}.",
        k=k,
        largest=largest,
        most=most,
    )
    return (
        np.broadcast_to(size, shape)[..., None],
        np.broadcast_to(g, (*shape, t))[..., None, :],
        every[..., None, :],
        np.array([float(t)]),
    )
