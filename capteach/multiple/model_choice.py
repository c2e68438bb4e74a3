"""Choosing among the closed-population models by Akaike's information criterion."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.display import html_table, number
from capteach.core.histories import HistoriesLike
from capteach.core.results import Estimate
from capteach.multiple.closed_counts import closed_counts
from capteach.multiple.closed_models import m0, mb, mt

_HEADER = ("Model", "Log-likelihood", "Parameters", "AIC", "Gap", "Estimate", "95% interval")


@dataclass(frozen=True, eq=False, repr=False)
class AicTable:
    """Models fitted to the same counts. Arrays have the models on their last axis, in the order of `fits`.

    Attributes
    ----------
    fits
        Each model's `Estimate`.
    """

    fits: tuple[Estimate, ...]

    @property
    def aic(self) -> Floats:
        """Twice the number of parameters, less twice the log-likelihood. Lower is better."""
        return frozen(np.stack([fit.aic for fit in self.fits], axis=-1))

    @property
    def gap(self) -> Floats:
        """How far each model's AIC lies above the lowest."""
        return frozen(self.aic - self.aic.min(axis=-1, keepdims=True))

    @property
    def best(self) -> Value:
        """The name of the model with the lowest AIC."""
        return frozen(np.array([fit.name for fit in self.fits])[self.aic.argmin(axis=-1)])

    def _rows(self) -> list[tuple[str, ...]]:
        return [
            (
                fit.name,
                f"{fit.log_likelihood:z.1f}",
                str(fit.parameters),
                f"{fit.aic:z.1f}",
                f"{gap:.1f}",
                number(fit.value, whole=True),
                " to ".join(number(limit, whole=True) for limit in fit.interval()),
            )
            for fit, gap in zip(self.fits, self.gap, strict=True)
        ]

    def _notes(self) -> list[str]:
        return [f"{fit.name}: {note}" for fit in self.fits for note in fit.notes]

    def __repr__(self) -> str:
        if self.aic.ndim > 1:
            wins = ", ".join(f"{fit.name} in {np.sum(self.best == fit.name):,}" for fit in self.fits)
            return f"Of {self.best.size:,} studies, AIC prefers {wins}."
        line = "{}: log-likelihood {}, {} parameters, AIC {}, gap {}, estimate {} (95% interval {})"
        return "\n".join([*(line.format(*row) for row in self._rows()), *self._notes()])

    def _repr_html_(self) -> str | None:
        return None if self.aic.ndim > 1 else html_table(_HEADER, self._rows(), self._notes())


def aic_table(
    histories: HistoriesLike = None,
    *,
    caught: ArrayLike | None = None,
    recaptured: ArrayLike | None = None,
    released: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    occasions: int | None = None,
) -> AicTable:
    """Fit `m0`, `mt` and `mb`, and compare them by ``AIC = 2 parameters - 2 log-likelihood``.

    The arguments are those of `mt`. Programs differ in the constant that they leave out of the likelihood,
    so compare only the gaps. The lowest AIC marks the best of these three, which may all be wrong: none
    allows for differences among animals.

    References
    ----------
    Akaike (1974), IEEE Transactions on Automatic Control 19, 716-723.

    Examples
    --------
    >>> table = aic_table(caught=[16, 28, 20, 26, 23, 32], recaptured=[0, 4, 11, 17, 17, 28])
    >>> table.best, table.gap.round(1).tolist()
    ('Mt', [0.2, 0.0, 1.2])
    """
    counts = closed_counts(histories, caught, recaptured, released, frequencies, occasions)
    n, m = counts.caught_and_recaptured("The AIC table")
    return AicTable(tuple(model(caught=n, recaptured=m) for model in (m0, mt, mb)))
