"""Removal: take animals out, and watch the catch fall."""

from capteach.removal.estimators import carle_strub, forecast_variance, mle, two_catch, zippin
from capteach.removal.intervals import known_p_interval, log_likelihood
from capteach.removal.marks import marked_catchability_test, two_catch_of_unmarked, two_catch_with_marks
from capteach.removal.rates import mortality_rate, survival_rate
from capteach.removal.survival import (
    survival_kept,
    survival_kept_common_p,
    survival_returned,
    survival_returned_common_p,
)
from capteach.removal.visit_tests import two_visit_chi_square, two_visit_z_test

__all__ = [
    "carle_strub",
    "forecast_variance",
    "known_p_interval",
    "log_likelihood",
    "marked_catchability_test",
    "mle",
    "mortality_rate",
    "survival_kept",
    "survival_kept_common_p",
    "survival_rate",
    "survival_returned",
    "survival_returned_common_p",
    "two_catch",
    "two_catch_of_unmarked",
    "two_catch_with_marks",
    "two_visit_chi_square",
    "two_visit_z_test",
    "zippin",
]
