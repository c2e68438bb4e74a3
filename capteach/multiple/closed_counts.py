"""What the closed-population models share: the counts that they read, and the log-normal interval."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value
from capteach.core.census import MAX_OCCASIONS, by_occasion, census, total
from capteach.core.counts import as_count, refuse
from capteach.core.histories import HistoriesLike, as_histories
from capteach.core.results import log_normal_factor

NOTHING_CAUGHT = "Nothing was caught, so the data give no estimate."


@dataclass(frozen=True)
class ClosedCounts:
    """Checked summaries of capture histories. Those that were not given are ``None``."""

    occasions: int
    seen: Floats
    captures: Floats
    catches: tuple[Floats, Floats] | None
    frequencies: Floats | None

    def caught_and_recaptured(self, method: str) -> tuple[Floats, Floats]:
        """Return ``n_i`` and ``m_i``, or say that this method cannot do without them."""
        if self.catches is None:
            raise ValueError(
                f"{method} needs to know when the animals were caught, which frequencies do not say. "
                "Give histories, or caught and recaptured."
            )
        return self.catches

    def first_frequencies(self, count: int, method: str) -> Floats:
        """Return ``f_1`` to ``f_count``, or say that this method cannot do without them."""
        if self.frequencies is None:
            raise ValueError(
                f"{method} needs to know how often each animal was caught, which caught and recaptured do "
                'not say. Give histories or frequencies; for simulated studies, add .using("frequencies").'
            )
        f = self.frequencies[..., :count]
        return np.concatenate([f, np.zeros((*f.shape[:-1], count - f.shape[-1]))], axis=-1)


def closed_counts(
    histories: HistoriesLike,
    caught: ArrayLike | None,
    recaptured: ArrayLike | None,
    released: ArrayLike | None,
    frequencies: ArrayLike | None,
    occasions: int | None,
) -> ClosedCounts:
    """Read histories, or their summaries by occasion, by frequency, or both."""
    s = None if occasions is None else as_count("occasions", occasions, least=2)
    if histories is not None:
        if any(counts is not None for counts in (caught, recaptured, released, frequencies)):
            raise ValueError("Give histories or summary counts, but not both.")
        return _from_histories(histories, s)

    catches = None
    if caught is not None and recaptured is not None:
        n, m = catches = _all_released(caught, recaptured, released)
        if s not in (None, n.shape[-1]):
            raise ValueError(f"occasions is {s}, but the catches cover {n.shape[-1]}.")
        s, seen, captures = n.shape[-1], total(n - m), total(n)
    elif frequencies is None or any(counts is not None for counts in (caught, recaptured, released)):
        raise ValueError("Give histories, or both caught and recaptured, or frequencies.")
    if frequencies is None:
        return ClosedCounts(n.shape[-1], np.asarray(seen), np.asarray(captures), catches, None)

    [f] = by_occasion(1 if s else 2, frequencies=frequencies)
    s, k = s or f.shape[-1], np.arange(1.0, f.shape[-1] + 1)
    refuse(s > MAX_OCCASIONS, f"occasions is {s:,}, but capteach handles up to {MAX_OCCASIONS:,}.")
    refuse(
        (f > 0) & (k > s), "{f} animals cannot have been caught {k} times in {s} occasions.", f=f, k=k, s=s
    )
    if catches is not None:
        if np.shape(seen) != f.shape[:-1]:
            raise ValueError("caught and frequencies must describe the same number of studies.")
        refuse(
            (total(f) != seen) | (total(f, k) != captures),
            "The frequencies add up to {a} captures of {b} animals, but the catches to {n} captures of {r}.",
            a=total(f, k),
            b=total(f),
            n=captures,
            r=seen,
        )
    return ClosedCounts(s, np.asarray(total(f)), np.asarray(total(f, k)), catches, f)


def _from_histories(histories: HistoriesLike, occasions: int | None) -> ClosedCounts:
    study = as_histories(histories)
    if study.occasions < 2:
        raise ValueError("The histories have 1 occasion, but a recapture needs at least 2.")
    if occasions not in (None, study.occasions):
        raise ValueError(f"occasions is {occasions}, but the histories cover {study.occasions}.")
    n, m, f = (tally.astype(float) for tally in (study.caught, study.recaptured, study.frequencies))
    return ClosedCounts(study.occasions, np.asarray(total(f)), np.asarray(total(n)), (n, m), f)


def _all_released(
    caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None
) -> tuple[Floats, Floats]:
    counts = census(caught, recaptured, released)
    n, m, _ = np.broadcast_arrays(counts.caught, counts.recaptured, counts.at_large)
    if released is not None:
        [back] = by_occasion(2, released=released)
        refuse(
            back != n,
            "Occasion {i} has {n} caught but {back} released, and this model needs every animal put back. "
            "multiple.darroch allows for removals.",
            i=np.arange(1, n.shape[-1] + 1),
            n=n,
            back=back,
        )
    return n, m


def log_normal_limits(value: Value, variance: Value, seen: Value, level: float) -> tuple[Value, Value]:
    """Take the logarithm of the number never caught to be normal, as Chao (1987) does.

    With ``f_0 = N - r``, the limits are ``r + f_0 / C`` and ``r + f_0 C``, where
    ``C = exp(z sqrt(log(1 + variance / f_0²)))``. If ``f_0`` or the variance is not a positive number,
    the rule says nothing, and the interval is everything from ``r`` up.

    Examples
    --------
    >>> np.round(log_normal_limits(150.0, 400.0, 100.0, 0.95))
    array([123., 206.])
    """
    missed = value - seen
    factor = log_normal_factor(missed, variance, level)
    usable = (missed > 0) & (variance > 0) & np.isfinite(missed)
    return np.where(usable, seen + missed / factor, seen), np.where(usable, seen + missed * factor, np.inf)
