"""The ideas and statistical tools that the estimators are built from."""

from capteach.basics.likelihood import (
    covariance_from_information,
    integer_maximum_likelihood,
    likelihood_interval,
    maximum_likelihood,
    moment_estimates,
)
from capteach.basics.survival import (
    expected_survivors,
    instantaneous_mortality,
    life_expectancy,
    lifetime_density,
    survival_from_mortality,
)
from capteach.core.histories import Histories, as_histories

__all__ = [
    "Histories",
    "as_histories",
    "covariance_from_information",
    "expected_survivors",
    "instantaneous_mortality",
    "integer_maximum_likelihood",
    "life_expectancy",
    "lifetime_density",
    "likelihood_interval",
    "maximum_likelihood",
    "moment_estimates",
    "survival_from_mortality",
]
