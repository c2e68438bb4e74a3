"""Choosing a method, and planning a study."""

from capteach.design.budgets import best_split, cheapest_split
from capteach.design.catalogue import METHODS
from capteach.design.chances import two_sample_accuracy, two_sample_chance
from capteach.design.chooser import Advice, methods_for
from capteach.design.line_up import every_closed_estimate
from capteach.design.plans import CensusPlan, Plan, RemovalPlan, TwoSamplePlan
from capteach.design.repeats import census_occasions, removal_passes
from capteach.design.sample_sizes import exact_sizes, robson_regier_sizes

__all__ = [
    "METHODS",
    "Advice",
    "CensusPlan",
    "Plan",
    "RemovalPlan",
    "TwoSamplePlan",
    "best_split",
    "census_occasions",
    "cheapest_split",
    "every_closed_estimate",
    "exact_sizes",
    "methods_for",
    "removal_passes",
    "robson_regier_sizes",
    "two_sample_accuracy",
    "two_sample_chance",
]
