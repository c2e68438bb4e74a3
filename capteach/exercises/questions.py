"""The kinds of question, and how each judges an answer.

An answer is first recorded as plain JSON, and only the record is judged. A stored notebook can therefore
be marked again without running any of the student's code.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Literal, NamedTuple

import numpy as np

from capteach.core.results import Estimate

_LONGEST_TEXT = 200


class Verdict(NamedTuple):
    """What the checker decided, and what it tells the student."""

    status: Literal["right", "wrong", "not tried"]
    message: str


NOT_TRIED = Verdict("not tried", "")


class Unreadable(Exception):
    """An answer that is not of the kind asked for. The message tells the student what to give."""


@dataclass(frozen=True, kw_only=True)
class Question(ABC):
    """One checked question, with one student's numbers.

    Attributes
    ----------
    given
        The numbers that the sheet shows.
    answer
        The right answer.
    slips
        What to say, and the wrong answer that calls for it.
    hints
        From a nudge to nearly the method.
    moral
        What a right answer has shown.
    """

    name: str
    answer: Any
    hints: Sequence[str]
    moral: str
    given: Mapping[str, Any] = field(default_factory=dict)
    slips: Mapping[str, Any] = field(default_factory=dict)

    def record(self, answer: object) -> Any:
        """Reduce an answer to JSON: ``None`` if there is none yet, or a ``problem`` if it is unreadable."""
        try:
            return None if _blank(answer) else self._read(answer)
        except Unreadable as problem:
            return {"problem": str(problem)}

    def could_record(self, record: Any) -> bool:
        """Say whether something found in a saved notebook has a form that `record` gives."""
        if record is None or isinstance(record, dict):
            return record is None or isinstance(record.get("problem"), str)
        right = self._read(self.answer)
        if isinstance(self.answer, str):
            return record in (right, *self.slips.values())
        if isinstance(right, list):
            return (
                isinstance(record, list)
                and len(record) == len(right)
                and all(map(_is_recorded_number, record))
            )
        return _is_recorded_number(record)

    def judge(self, record: Any) -> Verdict:
        """Judge what `record` returned."""
        if record is None:
            return NOT_TRIED
        if isinstance(record, dict):
            return Verdict("wrong", record["problem"])
        if self._same(record, self._read(self.answer)):
            return Verdict("right", self.moral)
        for message, slip in self.slips.items():
            if self._same(record, self._read(slip)):
                return Verdict("wrong", message)
        return Verdict("wrong", self._no_known_slip(record))

    @abstractmethod
    def _read(self, answer: Any) -> Any: ...

    @abstractmethod
    def _same(self, record: Any, target: Any) -> bool: ...

    def _no_known_slip(self, record: Any) -> str:
        return "Go through the steps again with the numbers on your own sheet."


@dataclass(frozen=True, kw_only=True)
class Number(Question):
    """A number, or several in order. By default it may be rounded to the nearest animal."""

    within: float = 0.5

    def _read(self, answer: Any) -> Any:
        wanted = np.size(self.answer)
        if np.ndim(self.answer) == 0:
            return _number(answer)
        entries = list(answer) if isinstance(answer, list | tuple) or np.ndim(answer) == 1 else []
        if len(entries) != wanted:
            raise Unreadable(f"Give {wanted} numbers in brackets, separated by commas.")
        return None if all(map(_blank, entries)) else [_number(entry) for entry in entries]

    def _same(self, record: Any, target: Any) -> bool:
        return bool(np.all(_close(record, target, self.within)))

    def _no_known_slip(self, record: Any) -> str:
        target = self._read(self.answer)
        right = _close(record, target, self.within)
        if right.any():
            return f"Number {np.argmax(right) + 1} is right. Look again at number {np.argmin(right) + 1}."
        if np.all(_close(record, target, 3 * self.within)):
            return "That is very close. Keep every digit until the last step, and round to the nearest."
        return super()._no_known_slip(record)


@dataclass(frozen=True, kw_only=True)
class Pick(Question):
    """One of a few words. The options are the answer and the slips, so each wrong one has its reply."""

    def _read(self, answer: Any) -> Any:
        options = sorted([self.answer, *self.slips.values()])
        for option in options:
            if isinstance(answer, str) and _plain(answer) == _plain(option):
                return option
        raise Unreadable(f"Answer with one of these, in quotation marks: {', '.join(map(repr, options))}.")

    def _same(self, record: Any, target: Any) -> bool:
        return bool(record == target)


@dataclass(frozen=True, kw_only=True)
class Function(Question):
    """A function that returns a number, tried on each of ``cases``. The slips are functions too."""

    cases: Sequence[tuple[Any, ...]]
    within: float = 0.5

    def _read(self, answer: Callable[..., Any]) -> Any:
        if not callable(answer):
            raise Unreadable("Give the function itself: its name, with no brackets after it.")
        results = []
        for case in self.cases:
            try:
                with np.errstate(all="ignore"):
                    results.append(answer(*(np.copy(x) if isinstance(x, np.ndarray) else x for x in case)))
            except Exception as error:
                cause = f"{type(error).__name__}: {error}"[:_LONGEST_TEXT]
                raise Unreadable(
                    f"Called with {_arguments(case)}, your function stopped with {cause}"
                ) from None
        if all(result is ... for result in results):
            return None
        if any(result is None for result in results):
            raise Unreadable("Your function gave nothing back. Does it end with a return line?")
        return [_number(result) for result in results]

    def _same(self, record: Any, target: Any) -> bool:
        return bool(np.all(_close(record, target, self.within)))

    def _no_known_slip(self, record: Any) -> str:
        first = int(np.argmin(_close(record, self._read(self.answer), self.within)))
        return (
            f"Called with {_arguments(self.cases[first])}, your function gives "
            f"{float(record[first]):.6g}. Work that case by hand."
        )


def _is_recorded_number(record: Any) -> bool:
    return (
        record in ("inf", "-inf", "nan")
        or type(record) is float
        or (type(record) is int and abs(record) < 1e308)
    )


def _blank(answer: object) -> bool:
    return answer is None or answer is ... or (isinstance(answer, str) and not answer.strip(". "))


def _number(answer: Any) -> float | str:
    if isinstance(answer, Estimate):
        raise Unreadable(
            "That is the whole result. Give the one part that was asked for, such as its .value."
        )
    if isinstance(answer, np.ndarray) and answer.size == 1:
        answer = answer.item()
    if isinstance(answer, tuple):
        raise Unreadable("Give one number, without commas: Python reads 9,409 as two numbers.")
    if not isinstance(answer, Real) or isinstance(answer, bool):
        raise Unreadable(
            "Give a number, without quotation marks." if isinstance(answer, str) else "Give one number."
        )
    try:
        value = float(answer)
    except OverflowError:
        raise Unreadable("That number is far too large.") from None
    # JSON has no infinity; and ten figures are the same on every machine.
    return float(f"{value:.10g}") if math.isfinite(value) else str(value)


def _close(record: Any, target: Any, within: float) -> np.ndarray:
    return np.isclose(np.array(record, dtype=float), np.array(target, dtype=float), rtol=1e-9, atol=within)


def _plain(text: str) -> str:
    return " ".join(text.casefold().replace("-", " ").replace("_", " ").split()).rstrip(".")


def _arguments(case: tuple[Any, ...]) -> str:
    return ", ".join(str(np.asarray(argument).tolist()) for argument in case)
