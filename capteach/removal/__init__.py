"""Removal: take animals out, and watch the catch fall."""

from capteach.removal.estimators import carle_strub, forecast_variance, mle, two_catch, zippin
from capteach.removal.intervals import known_p_interval, log_likelihood

__all__ = [
    "carle_strub",
    "forecast_variance",
    "known_p_interval",
    "log_likelihood",
    "mle",
    "two_catch",
    "zippin",
]
