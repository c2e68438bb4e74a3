"""Choosing a method, and planning a study."""

from capteach.design.chooser import METHODS, Advice, methods_for

__all__ = ["METHODS", "Advice", "methods_for"]
