"""The exercise sheets: each student's own numbers, and a checker that recognises common slips."""

from capteach.exercises.sheet import Feedback, Sheet, open_sheet, sheet_names

__all__ = ["Feedback", "Sheet", "open_sheet", "sheet_names"]
