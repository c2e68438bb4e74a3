"""Removal: take animals out, and watch the catch fall."""

from capteach.removal.borrowing import one_catch
from capteach.removal.catch_effort import delury, delury_equal_effort, leslie
from capteach.removal.class_ratios import change_in_ratio
from capteach.removal.constant_p import between_sites_test, common_p_test, constant_p_test
from capteach.removal.estimators import carle_strub, forecast_variance, mle, two_catch, zippin
from capteach.removal.first_pass import first_pass_test, schnute
from capteach.removal.fit import depletion_fit_test
from capteach.removal.intervals import known_p_interval, log_likelihood
from capteach.removal.marks import marked_catchability_test, two_catch_of_unmarked, two_catch_with_marks
from capteach.removal.multipliers import (
    first_catch_multiplier,
    known_size_multiplier,
    mean_first_catch_multiplier,
    mean_multiplier,
    pooled_multiplier,
    two_catch_multiplier,
    weighted_multiplier,
)
from capteach.removal.rates import mortality_rate, survival_rate
from capteach.removal.survival import (
    survival_kept,
    survival_kept_common_p,
    survival_returned,
    survival_returned_common_p,
)
from capteach.removal.visit_tests import two_visit_chi_square, two_visit_z_test

__all__ = [
    "between_sites_test",
    "carle_strub",
    "change_in_ratio",
    "common_p_test",
    "constant_p_test",
    "delury",
    "delury_equal_effort",
    "depletion_fit_test",
    "first_catch_multiplier",
    "first_pass_test",
    "forecast_variance",
    "known_p_interval",
    "known_size_multiplier",
    "leslie",
    "log_likelihood",
    "marked_catchability_test",
    "mean_first_catch_multiplier",
    "mean_multiplier",
    "mle",
    "mortality_rate",
    "one_catch",
    "pooled_multiplier",
    "schnute",
    "survival_kept",
    "survival_kept_common_p",
    "survival_rate",
    "survival_returned",
    "survival_returned_common_p",
    "two_catch",
    "two_catch_multiplier",
    "two_catch_of_unmarked",
    "two_catch_with_marks",
    "two_visit_chi_square",
    "two_visit_z_test",
    "weighted_multiplier",
    "zippin",
]
