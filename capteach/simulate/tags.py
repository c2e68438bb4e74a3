"""Studies in which tags fall off, or are caught and not reported.

Besides its counts, each result has ``recaptured``: the tagged animals recorded, which is what an
uncorrected estimate would use. ``population``, ``studies`` and ``seed`` are as in `two_sample`.
"""

import numpy as np

from capteach.core.arrays import Value
from capteach.core.counts import as_count, as_probability
from capteach.core.randomness import Seed, Stream, stream
from capteach.simulate.outcomes import one_plan
from capteach.simulate.studies import Studies, as_studies


def two_distinct_tags(
    population: int,
    marked: int,
    caught: int,
    *,
    loss_a: float = 0.0,
    loss_b: float = 0.0,
    together: float = 0.0,
    reporting: float = 1.0,
    studies: int = 10_000,
    seed: Seed = None,
) -> Studies:
    """Simulate studies for ``single.two_distinct_tags``.

    Parameters
    ----------
    loss_a, loss_b
        The chance that each kind of tag falls off.
    together
        The share of animals in which one piece of luck decides the fate of both tags. It leaves each
        tag's chance of loss unchanged; at 0 the tags are independent.
    reporting
        The chance that an animal caught with any tag is recorded as tagged.

    Examples
    --------
    >>> two_distinct_tags(1000, 200, 200, loss_a=0.2, loss_b=0.3, studies=50, seed=1)
    50 simulated studies, with marked, caught, only_a, only_b, both_tags
    """
    size, n1, n2 = one_plan(population, marked, caught, False)
    random, count = stream(seed), as_studies(studies)
    losses = as_probability("loss_a", loss_a), as_probability("loss_b", loss_b)
    found = _catch(random, _shed(random, np.full(count, n1), *losses, together), size, n2)
    a, b, both = np.asarray(random.binomial(found, as_probability("reporting", reporting)))
    counts = {"marked": n1, "caught": n2, "only_a": a, "only_b": b, "both_tags": both}
    return Studies(counts, truth=size, count=count, recaptured=a + b + both)


def two_identical_tags(
    population: int,
    marked: int,
    caught: int,
    *,
    loss: float = 0.0,
    together: float = 0.0,
    reporting: float = 1.0,
    studies: int = 10_000,
    seed: Seed = None,
) -> Studies:
    """Simulate studies for ``single.two_identical_tags``: `two_distinct_tags` with one chance of ``loss``.

    Examples
    --------
    >>> two_identical_tags(1000, 200, 200, loss=0.3, together=1, studies=4, seed=1).one_tag
    array([0, 0, 0, 0])
    """
    loss = as_probability("loss", loss)
    pairs = two_distinct_tags(
        population,
        marked,
        caught,
        loss_a=loss,
        loss_b=loss,
        together=together,
        reporting=reporting,
        studies=studies,
        seed=seed,
    )
    counts = {
        "marked": pairs.marked,
        "caught": pairs.caught,
        "one_tag": pairs.only_a + pairs.only_b,
        "both_tags": pairs.both_tags,
    }
    return Studies(counts, truth=pairs.truth, count=pairs.count, recaptured=pairs.recaptured)


def single_and_double_tags(
    population: int,
    marked_single: int,
    marked_double: int,
    caught: int,
    *,
    loss: float = 0.0,
    together: float = 0.0,
    replacement: bool = False,
    studies: int = 10_000,
    seed: Seed = None,
) -> Studies:
    """Simulate studies for ``single.single_and_double_tags``, with the options of `two_identical_tags`.

    With ``replacement`` the second sample is of sightings; tell the estimator so too.

    Examples
    --------
    >>> single_and_double_tags(1000, 200, 50, 200, loss=0, studies=4, seed=1).one_tag
    array([0, 0, 0, 0])
    """
    singles, doubles = as_count("marked_single", marked_single), as_count("marked_double", marked_double)
    size, _, n2 = one_plan(population, singles + doubles, caught, replacement)
    random, count, loss = stream(seed), as_studies(studies), as_probability("loss", loss)
    a, b, both = _shed(random, np.full(count, doubles), loss, loss, together)
    groups = [random.binomial(singles, 1 - loss, count), a + b, both]
    lone, one, both = _catch(random, groups, size, n2, replacement)
    counts = {
        "marked_single": singles,
        "marked_double": doubles,
        "caught": n2,
        "recaptured_single": lone,
        "one_tag": one,
        "both_tags": both,
    }
    return Studies(counts, truth=size, count=count, recaptured=lone + one + both)


def tag_returns(
    population: int,
    marked: int,
    inspected: int,
    uninspected: int,
    *,
    reporting: float = 1.0,
    inspectors_find: float = 1.0,
    studies: int = 10_000,
    seed: Seed = None,
) -> Studies:
    """Simulate a catch of which only part is inspected, for ``single.paulik`` and its relatives.

    Parameters
    ----------
    reporting
        The chance that a tag in the uninspected part is handed in.
    inspectors_find
        The chance that a tag in the inspected part is found. Paulik's methods assume 1.

    Examples
    --------
    >>> tag_returns(1000, 100, 50, 150, reporting=0, studies=4, seed=1).reported_tags
    array([0, 0, 0, 0])
    """
    na, nb = as_count("inspected", inspected), as_count("uninspected", uninspected)
    size, n1, n2 = one_plan(population, marked, na + nb, False)
    random, count = stream(seed), as_studies(studies)
    [tags] = _catch(random, [np.full(count, n1)], size, n2)
    [at_inspection] = _catch(random, [tags], n2, na)
    ra = random.binomial(at_inspection, as_probability("inspectors_find", inspectors_find))
    rb = random.binomial(tags - at_inspection, as_probability("reporting", reporting))
    counts = {"marked": n1, "inspected": na, "inspected_tags": ra, "uninspected": nb, "reported_tags": rb}
    return Studies(counts, truth=size, count=count, recaptured=ra + rb)


def _shed(random: Stream, animals: np.ndarray, loss_a: float, loss_b: float, together: float) -> list[Value]:
    """Return how many animals keep A alone, B alone and both."""
    linked = as_probability("together", together)
    lose_both = linked * min(loss_a, loss_b) + (1 - linked) * loss_a * loss_b
    without_a = random.binomial(animals, loss_a)
    bare = random.binomial(without_a, min(lose_both / loss_a, 1) if loss_a else 0)
    with_a = animals - without_a
    only_a = random.binomial(with_a, np.clip((loss_b - lose_both) / (1 - loss_a), 0, 1) if loss_a < 1 else 0)
    return [only_a, without_a - bare, with_a - only_a]


def _catch(random: Stream, groups: list[Value], size: int, caught: int, replacement: bool = False) -> Value:
    """Return how many of each group fall in a catch from ``size`` animals, the rest being in no group."""
    found, left, room = [], np.full_like(groups[0], size), np.full_like(groups[0], caught)
    for group in groups:
        if replacement:
            taken = random.binomial(room, group / np.maximum(left, 1))
        else:
            # NumPy refuses an empty sample, so a full net draws one stand-in, which is then discarded.
            full = room == 0
            taken = random.hypergeometric(group, left - group + full, room + full) * ~full
        found.append(taken)
        left, room = left - group, room - taken
    return np.array(found)
