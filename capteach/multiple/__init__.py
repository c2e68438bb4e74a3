"""Multiple marking: catch, mark and release on several occasions."""

from capteach.multiple.darroch_census import craig, darroch, expected_seen, mean_captures, samples_of_one
from capteach.multiple.ratios import (
    mean_petersen,
    schnabel,
    schnabel_chapman,
    schnabel_mle,
    schumacher_eschmeyer,
)

__all__ = [
    "craig",
    "darroch",
    "expected_seen",
    "mean_captures",
    "mean_petersen",
    "samples_of_one",
    "schnabel",
    "schnabel_chapman",
    "schnabel_mle",
    "schumacher_eschmeyer",
]
