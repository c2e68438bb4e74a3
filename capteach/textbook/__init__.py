"""What the five publications print, and how our own results compare with it."""

from capteach.textbook import tables
from capteach.textbook.comparison import Comparison, compare
from capteach.textbook.store import PUBLICATIONS, Printed, every_printed, printed
from capteach.textbook.trials import (
    Correction,
    Slips,
    Trial,
    Trials,
    formula_corrections,
    try_formulas,
    wording_slips,
)

__all__ = [
    "PUBLICATIONS",
    "Comparison",
    "Correction",
    "Printed",
    "Slips",
    "Trial",
    "Trials",
    "compare",
    "every_printed",
    "formula_corrections",
    "printed",
    "tables",
    "try_formulas",
    "wording_slips",
]
