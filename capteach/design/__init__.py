"""Choosing a method, and planning a study."""

from capteach.design.catalogue import METHODS
from capteach.design.chooser import Advice, methods_for

__all__ = ["METHODS", "Advice", "methods_for"]
