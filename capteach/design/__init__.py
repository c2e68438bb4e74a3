"""Choosing a method, and planning a study."""

from capteach.design.catalogue import METHODS
from capteach.design.chooser import Advice, methods_for
from capteach.design.line_up import every_closed_estimate

__all__ = ["METHODS", "Advice", "every_closed_estimate", "methods_for"]
