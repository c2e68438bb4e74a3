"""Filling in a copy of a gradebook exported from Moodle or Canvas."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from capteach.classroom.grading import Grade
from capteach.classroom.spreadsheets import ID_HEADINGS, as_csv, read_rows
from capteach.exercises.sheet import plain_id
from capteach.fieldwork.files.cells import as_number, is_number
from capteach.fieldwork.layouts.headings import key

_MOODLE_FILE = re.compile(r"_(\d+)_assignsubmission_")
_CANVAS_FILE = re.compile(r"(?:^|/)[^_/]+_(?:late_)?(\d+)_\d+_", re.IGNORECASE)
_PARTICIPANT = re.compile(r"\D+?(\d+)")
_MARKS_COLUMN = re.compile(r"grade|.*\(\d+\)|(?!course total|category total).*\(real\)", re.IGNORECASE)
#: In Canvas, "ID" and "Student" hold its own number and a name, and not the id that students type.
_TYPED_IDS = (*ID_HEADINGS[:-2], "emailaddress", "email")


class Gradebook:
    """An exported gradebook, or Moodle's offline grading worksheet, and the column to fill.

    ``column`` is that column's heading or a part of it. It is needed if more than one could hold marks.
    """

    def __init__(self, path: Path, column: str | None = None) -> None:
        rows, self.separator = read_rows(path)
        if len(rows) < 2:
            raise ValueError("It has no students.")
        self.headings, *body = rows
        self.rows = [row + [""] * (len(self.headings) - len(row)) for row in body if any(row)]
        self.keys = [key(heading) for heading in self.headings]
        self.column = self._marks_column(column)
        self.is_canvas = {"student", "id"} <= set(self.keys)
        self.by_number = self._numbers()
        self.by_id = self._ids()
        if not self.by_number and not self.by_id:
            raise ValueError(
                "No column identifies its students. Keep Moodle's Identifier or ID number, or Canvas's ID."
            )

    def _marks_column(self, wanted: str | None) -> int:
        headings = [heading.strip().casefold() for heading in self.headings]
        if wanted is None:
            found = [i for i, heading in enumerate(headings) if _MARKS_COLUMN.fullmatch(heading)]
        else:
            name = wanted.strip().casefold()
            found = (
                [headings.index(name)]
                if name in headings
                else [i for i, heading in enumerate(headings) if name in heading]
            )
        if len(found) != 1:
            listed = ", ".join(repr(self.headings[i]) for i in (found or range(len(headings)))[:30])
            raise ValueError(f"Name the column to fill with --into. Choose from: {listed}.")
        return found[0]

    def _numbers(self) -> dict[str, int]:
        """Find each row by the number that the system puts in its students' file names."""
        if self.is_canvas:
            column = self.keys.index("id")
            return {row[column].strip(): i for i, row in enumerate(self.rows) if row[column].strip()}
        # Moodle translates "Participant 12" and its heading, but it always comes first.
        found = [_PARTICIPANT.fullmatch(row[0].strip()) for row in self.rows]
        is_worksheet = all(found) and self.keys[0] not in (*_TYPED_IDS, "id")
        return {each[1]: i for i, each in enumerate(found) if each and is_worksheet}

    def _ids(self) -> dict[str, set[int]]:
        names, rows = _TYPED_IDS if self.is_canvas else (*_TYPED_IDS, "id"), defaultdict(set)
        for column in (i for i, name in enumerate(self.keys) if name in names):
            for i, row in enumerate(self.rows):
                for spelling in {plain_id(row[column]), plain_id(row[column]).partition("@")[0]} - {""}:
                    rows[spelling].add(i)
        return dict(rows)

    def _row_of(self, grade: Grade) -> int:
        named = (_CANVAS_FILE if self.is_canvas else _MOODLE_FILE).search(grade.file)
        by_file, by_id = self.by_number.get(named[1]) if named else None, self.by_id.get(grade.student, set())
        if by_file is not None and by_id and by_file not in by_id:
            raise ValueError("its id belongs to another student in the gradebook")
        if by_file is None and len(by_id) != 1:
            raise ValueError(
                f"{'several students match' if by_id else 'no student matches'} its file name or id"
            )
        return min(by_id) if by_file is None else by_file

    def _out_of(self, row: list[str]) -> str:
        if self.is_canvas:
            return next((each[self.column] for each in self.rows[:3] if key(each[0]) == "pointspossible"), "")
        if "maximumgrade" in self.keys:
            return row[self.keys.index("maximumgrade")]
        after = row[self.column + 1 : self.column + 2]  # where a translated worksheet has it
        return after[0] if after and self.by_number else ""

    def filled(self, grades: Sequence[Grade]) -> tuple[str, list[str]]:
        """Return a copy as CSV, and a line for each score that could not be entered.

        Scores are scaled to the points possible, where the gradebook gives them. A file with a problem leaves
        its student's cell as it was.
        """
        places, troubles = defaultdict(list), []
        for grade in (each for each in grades if not each.problem):
            try:
                places[self._row_of(grade)].append(grade)
            except ValueError as error:
                troubles.append(f"{grade.file}: not entered in the gradebook, because {error}.")
        rows = [list(row) for row in self.rows]
        for place, [grade, *others] in places.items():
            if others:
                troubles += [
                    f"{each.file}: not entered in the gradebook, because its student has several scores."
                    for each in (grade, *others)
                ]
                continue
            most, score = self._out_of(rows[place]).strip(), float(grade.score or 0)
            if is_number(most) and (points := as_number(most, ".")) > 0:
                score *= points / len(grade.verdicts)
            rows[place][self.column] = f"{round(score, 2):g}".replace(".", "," if "," in most[-3:] else ".")
        return as_csv([self.headings, *rows], self.separator), troubles
