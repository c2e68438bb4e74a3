"""Summarising who was caught when. The work grows with the captures, not with animals times occasions."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from capteach.core.histories import Histories
from capteach.fieldwork.files.cells import quoted
from capteach.fieldwork.files.limits import MOST_OCCASIONS, refuse_past
from capteach.fieldwork.studies import Study

_MOST_CELLS_KEPT = 5_000_000


def from_captures(
    animal: np.ndarray, occasion: np.ndarray, weights: np.ndarray, occasions: int, names: Sequence[str] = ()
) -> Study:
    """Summarise distinct captures, sorted by animal and then by occasion.

    ``weights`` counts the animals that share each number, negatively if they were not released at the end.
    """
    refuse_past(MOST_OCCASIONS, occasions, "occasions", "The study")
    if occasions < 2 or not animal.size:
        raise ValueError(
            "The study has only one occasion, and a recapture needs two."
            if animal.size
            else "No animal was caught."
        )
    size, changes = np.abs(weights), np.diff(animal) > 0
    first, last = np.append(True, changes), np.append(changes, True)

    def tally(chosen: np.ndarray) -> list[int]:
        return np.bincount(occasion[chosen], size[animal[chosen]], occasions).astype(np.int64).tolist()

    lost = last & (weights[animal] < 0)
    times = np.bincount(animal, minlength=size.size)
    counts = {
        "caught": tally(np.ones_like(first)),
        "recaptured": tally(~first),
        "released": tally(~lost),
        "seen_again": tally(~last),
        "frequencies": np.bincount(times, size, occasions + 1)[1:].astype(np.int64).tolist(),
    }
    notes, histories = [], None
    if never := int(size[times == 0].sum()):
        notes.append(f"Histories with no capture were left out: {never:,}.")
    if lost.any():
        notes.append(
            f"Counted as seen, and not released after their last capture: {int(size[animal[lost]].sum()):,}."
        )
    if not lost[occasion < occasions - 1].any() and size.size * occasions <= _MOST_CELLS_KEPT:
        grid = np.zeros((size.size, occasions), bool)
        grid[animal, occasion] = True
        histories = Histories(grid, size)
    return Study("histories", counts, occasions=names, histories=histories, notes=tuple(notes))


def from_grid(grid: np.ndarray, weights: Sequence[int], names: Sequence[str] = ()) -> Study:
    """Summarise a table of trues and falses, with a row for each history."""
    animal, occasion = np.nonzero(grid)
    return from_captures(animal, occasion, np.array(weights), grid.shape[1], names)


def plain_history(text: str) -> str:
    """Remove what may stand between a history's digits, and the apostrophe that keeps it text in Excel."""
    return (
        text
        if text.isascii() and text.isdecimal()
        else unicodedata.normalize("NFKC", text).translate({ord(mark): None for mark in " ,'\"="})
    )


def from_histories(
    texts: Sequence[str],
    weights: Sequence[int],
    fault: Callable[[int, str], ValueError],
    *,
    padded_to: int,
    zeros_lost: int = 0,
) -> Study:
    """Summarise histories such as ``0110``.

    ``fault`` makes the error for a history's place in the list. ``padded_to`` is the number of occasions if
    the user gave it, and ``zeros_lost`` the file's longest history if none begins with a zero.
    """
    longest = max(map(len, texts))
    length = padded_to or zeros_lost or longest
    refuse_past(MOST_OCCASIONS, length, "occasions", "The study")
    for place, text in enumerate(texts):
        if not text or text.strip("01"):
            raise fault(place, _unreadable(text))
    for place, text in enumerate(texts):
        if len(text) > length:
            raise fault(place, f"{quoted(text)} is longer than the {length} occasions given.")
        if len(text) < length and not padded_to:
            raise fault(
                place,
                f"{quoted(text)} is {len(text)} long, but the longest history has {length}. Its "
                f"leading zeros were "
                f"probably lost in a spreadsheet. If so, give the number of occasions, such as "
                f"--occasions {length}.",
            )
    digits = "".join(text.zfill(length) for text in texts).encode()
    study = from_grid(np.frombuffer(digits, "S1").reshape(-1, length) == b"1", weights)
    if short := sum(len(text) < length for text in texts):
        study = replace(
            study,
            notes=(*study.notes, f"Histories padded with leading zeros to {length} occasions: {short:,}."),
        )
    return study


def _unreadable(text: str) -> str:
    if not text:
        return "the history is blank."
    if "e+" in text.lower():
        return (
            f"{quoted(text)} is a history that a spreadsheet has rounded. Format the column as text, "
            f"and enter it again."
        )
    if not text.strip("01."):
        return (
            f"{quoted(text)} has a dot, which means not sampled, and not sampled is not zero. These "
            f"methods need "
            "every animal to be at risk on every occasion: leave that occasion out of every history."
        )
    return f"{quoted(text)} may hold only 0s and 1s. Multi-state and recovery data are not read."
