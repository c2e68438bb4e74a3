"""The ideas and statistical tools that the estimators are built from."""

from capteach.basics.delta import delta_method
from capteach.basics.fit import (
    binomial_dispersion_test,
    binomial_frequency_test,
    multinomial_fit_test,
    poisson_dispersion_test,
    poisson_frequency_test,
)
from capteach.basics.likelihood import (
    covariance_from_information,
    integer_maximum_likelihood,
    likelihood_interval,
    maximum_likelihood,
)
from capteach.basics.lines import constant_line, generalised_least_squares, line_through_origin, weighted_line
from capteach.basics.means import serial_mean, unweighted_mean, weighted_mean
from capteach.basics.moments import moment_estimates
from capteach.basics.survival import (
    expected_survivors,
    instantaneous_mortality,
    life_expectancy,
    lifetime_density,
    survival_from_mortality,
)
from capteach.core.histories import Histories
from capteach.core.histories import as_histories as histories

__all__ = [
    "Histories",
    "binomial_dispersion_test",
    "binomial_frequency_test",
    "constant_line",
    "covariance_from_information",
    "delta_method",
    "expected_survivors",
    "generalised_least_squares",
    "histories",
    "instantaneous_mortality",
    "integer_maximum_likelihood",
    "life_expectancy",
    "lifetime_density",
    "likelihood_interval",
    "line_through_origin",
    "maximum_likelihood",
    "moment_estimates",
    "multinomial_fit_test",
    "poisson_dispersion_test",
    "poisson_frequency_test",
    "serial_mean",
    "survival_from_mortality",
    "unweighted_mean",
    "weighted_line",
    "weighted_mean",
]
