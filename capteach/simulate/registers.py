"""Lists that overlap, and that may depend on one another."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.counts import as_count, as_number, as_probabilities, as_probability
from capteach.core.overlaps import as_group, check_lists
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies, as_studies, refuse_too_many


def overlapping_lists(
    population: int,
    capture: ArrayLike,
    *,
    links: Mapping[tuple[int, int], float] | None = None,
    hard_to_reach: float = 0.0,
    reach: float = 0.2,
    studies: int = 1000,
    seed: Seed = None,
) -> Studies:
    """Pass a population by each list in turn, and count those who end with each history.

    Parameters
    ----------
    capture
        For each list, the chance of getting on it, before any link or lack of reach.
    links
        ``{(1, 2): 3}`` multiplies the odds of getting on list 2 by 3 for those on list 1, as referrals
        would. Below 1, it keeps them away. Lists are numbered from 1, and the earlier comes first.
    hard_to_reach, reach
        Each individual's chance of being hard to reach, which multiplies all their ``capture`` by ``reach``.

    Returns
    -------
    Studies
        With ``cells``, as `multiple.log_linear` takes them. ``unseen`` is the number on no list.

    Examples
    --------
    >>> city = overlapping_lists(2000, [0.3, 0.3, 0.3], links={(1, 2): 3}, studies=5, seed=1)
    >>> city.cells.shape, (city.cells.sum(axis=1) + city.unseen).tolist()
    ((5, 7), [2000, 2000, 2000, 2000, 2000])
    """
    size, chances = as_count("population", population, least=1), as_probabilities("capture", capture)
    if chances.ndim != 1:
        raise ValueError("Give capture as one chance for each list, such as [0.3, 0.2, 0.4].")
    lists = check_lists(chances.size)
    factors = _factors({} if links is None else links, lists)
    share, reached = as_probability("hard_to_reach", hard_to_reach), as_probability("reach", reach)
    count, random = as_studies(studies), stream(seed)
    refuse_too_many(2 * count * 2**lists)

    # The axes are study, ordinary or hard to reach, and history so far. Each list splits every group in two.
    hard = random.binomial(size, share, count)
    groups = np.stack([size - hard, hard], axis=1)[..., None]
    for i, chance in enumerate(chances):
        on_earlier = np.arange(2**i)[:, None] >> np.arange(i)[::-1] & 1
        factor = np.prod(factors[:i, i] ** on_earlier, axis=1)
        p = chance * np.array([[1], [reached]])
        listed = random.binomial(
            groups, np.where(p < 1, p * factor, 1) / np.where(p < 1, 1 - p + p * factor, 1)
        )
        groups = np.stack([groups - listed, listed], axis=-1).reshape(count, 2, -1)
    table = groups.sum(axis=1)
    return Studies({"cells": table[:, 1:]}, truth=size, count=count, unseen=table[:, 0])


def _factors(links: Mapping[tuple[int, int], float], lists: int) -> Floats:
    if not isinstance(links, Mapping):
        raise ValueError(f"links is {links!r}, but it must give a factor for each pair, as in {{(1, 2): 3}}.")
    factors = np.ones((lists, lists))
    for pair, given in links.items():
        members, factor = as_group("links", pair, lists), as_number(f"The link {pair}", given)
        if len(members) != 2 or members[0] > members[1]:
            raise ValueError(f"links holds {pair}, but a link is two lists, the earlier first.")
        if not 0 <= factor <= 1e9:
            raise ValueError(f"The link {pair} is {factor:g}, but it must be from 0 to a billion.")
        factors[members[0] - 1, members[1] - 1] = factor
    return factors
