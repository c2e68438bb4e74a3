"""The largest files that are read. Past a limit the file is refused before the work is begun."""

MOST_BYTES = 50_000_000
MOST_UNPACKED_BYTES = 300_000_000
MOST_ROWS = 1_000_000
MOST_CELLS = 25_000_000
MOST_OCCASIONS = 1_000
MOST_STUDIES = 10_000


class TooLarge(ValueError):
    """A file or a study that is past a limit."""


def refuse_past(limit: int, found: int, what: str, whose: str = "It") -> None:
    """Raise `TooLarge` if there are too many of something."""
    if found > limit:
        raise TooLarge(f"{whose} has at least {found:,} {what}, and the limit is {limit:,}.")
