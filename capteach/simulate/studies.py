"""What a simulator returns."""

from collections.abc import Mapping

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.counts import as_count
from capteach.core.records import Record

MAX_STUDIES = 10**8
_MOST_CELLS = 300_000_000


def as_studies(studies: int) -> int:
    """Check how many studies were asked for, before any memory is spent on them."""
    count = as_count("studies", studies, least=1)
    if count > MAX_STUDIES:
        raise ValueError(f"studies is {count:,}, but one call draws at most {MAX_STUDIES:,}.")
    return count


def refuse_too_many(cells: int) -> None:
    """Refuse a simulation whose arrays would not fit in memory."""
    if cells > _MOST_CELLS:
        raise ValueError(
            f"That needs {cells:,} entries, and one call holds at most {_MOST_CELLS:,}. Ask for "
            f"fewer studies."
        )


class Studies(Record):
    """The counts of many simulated studies, named as the estimators' arguments.

    Pass them on with ``estimator(**studies)``. A count that is the same in every study is one number.

    Attributes
    ----------
    truth
        The size of the simulated population, or whatever else the studies set out to estimate.
    count
        How many studies there are.
    chances
        The probability of each study, if they list every possible outcome; otherwise ``None``.

    Further keywords become attributes too: facts that the simulation knows and a field worker would not.
    """

    def __init__(
        self,
        counts: Mapping[str, Value],
        *,
        truth: Value,
        count: int,
        chances: Floats | None = None,
        **facts: Value,
    ) -> None:
        about = {"truth": truth, "count": count, "chances": chances, **facts}
        super().__init__(
            {name: frozen(value) for name, value in counts.items()},
            about={name: frozen(value) for name, value in about.items()},
        )

    def using(self, *names: str) -> "Studies":
        """Return the same studies, set to hand these attributes to an estimator."""
        facts = {
            name: value
            for name, value in vars(self).items()
            if name not in names and not name.startswith("_")
        }
        return Studies({name: getattr(self, name) for name in names}, **facts)

    def __repr__(self) -> str:
        kind = "simulated studies" if self.chances is None else "possible outcomes"
        return f"{self.count:,} {kind}, with {', '.join(self)}"
