"""Single marking: mark once, catch once, and count the marks."""

from capteach.single.estimators import (
    bailey,
    chapman,
    exploitation_rate,
    integer_mle,
    petersen,
    reciprocal_size,
    ricker,
)
from capteach.single.planning import (
    bailey_bias,
    chapman_bias,
    chapman_variance,
    expected_recaptures,
    petersen_bias,
)
from capteach.single.poisson import poisson_limits, ricker_limits, shortest_poisson_limits

__all__ = [
    "bailey",
    "bailey_bias",
    "chapman",
    "chapman_bias",
    "chapman_variance",
    "expected_recaptures",
    "exploitation_rate",
    "integer_mle",
    "petersen",
    "petersen_bias",
    "poisson_limits",
    "reciprocal_size",
    "ricker",
    "ricker_limits",
    "shortest_poisson_limits",
]
