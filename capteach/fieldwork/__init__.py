"""Reading a field sheet, analysing its studies, and writing the report."""

from capteach.fieldwork.analysis import Analysis, Finding, analyse
from capteach.fieldwork.options import Options
from capteach.fieldwork.reading import read
from capteach.fieldwork.report import Report, estimate
from capteach.fieldwork.samples import SAMPLES, sample
from capteach.fieldwork.studies import Reading, Study

__all__ = [
    "SAMPLES",
    "Analysis",
    "Finding",
    "Options",
    "Reading",
    "Report",
    "Study",
    "analyse",
    "estimate",
    "read",
    "sample",
]
