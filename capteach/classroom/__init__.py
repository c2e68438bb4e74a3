"""Running a class: the field game, and grading."""

from capteach.classroom.gradebooks import Gradebook
from capteach.classroom.grading import Grade, grade
from capteach.classroom.marks import write_marks
from capteach.classroom.spreadsheets import read_roster

__all__ = ["Grade", "Gradebook", "grade", "read_roster", "write_marks"]
