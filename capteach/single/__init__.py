"""Single marking: mark once, catch once, and count the marks."""

from capteach.single.catchable import total_from_catchable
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
from capteach.single.recruits import (
    length_gaps,
    robson_flick,
    robson_flick_combined,
    robson_flick_tail,
    robson_flick_test,
)
from capteach.single.size_classes import class_marked_share_test, class_recapture_test
from capteach.single.turnover import expected_after_turnover

__all__ = [
    "bailey",
    "bailey_bias",
    "chapman",
    "chapman_bias",
    "chapman_variance",
    "class_marked_share_test",
    "class_recapture_test",
    "expected_after_turnover",
    "expected_recaptures",
    "exploitation_rate",
    "integer_mle",
    "length_gaps",
    "petersen",
    "petersen_bias",
    "poisson_limits",
    "reciprocal_size",
    "ricker",
    "ricker_limits",
    "robson_flick",
    "robson_flick_combined",
    "robson_flick_tail",
    "robson_flick_test",
    "shortest_poisson_limits",
    "total_from_catchable",
]
