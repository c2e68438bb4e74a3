"""Single marking: mark once, catch once, and count the marks."""

from capteach.single.catchability import (
    catchability_bias,
    catchability_factor,
    heterogeneity_factor,
    marked_advantage,
)
from capteach.single.catchable import total_from_catchable
from capteach.single.comparison import (
    equal_size_chapman_test,
    equal_size_conditional_test,
    equal_size_z_test,
    size_ratio,
)
from capteach.single.cormack import cormack_survival, cormack_test, cormack_test_with_deaths
from capteach.single.estimators import (
    bailey,
    chapman,
    exploitation_rate,
    integer_mle,
    petersen,
    reciprocal_size,
    ricker,
)
from capteach.single.grid_priors import grid_posterior
from capteach.single.inverse import inverse_recaptures, inverse_sightings, inverse_unmarked
from capteach.single.inverse_planning import (
    inverse_catch_size,
    inverse_recaptures_needed,
    inverse_unmarked_bias,
    inverse_variance,
)
from capteach.single.likelihood import joint_log_likelihood, log_likelihood
from capteach.single.mark_ratios import equal_mark_ratios_test, mark_ratio_trend_test
from capteach.single.planning import (
    bailey_bias,
    chapman_bias,
    chapman_variance,
    expected_recaptures,
    petersen_bias,
)
from capteach.single.poisson import poisson_limits, ricker_limits, shortest_poisson_limits
from capteach.single.power_priors import gaskell_parr
from capteach.single.recruits import (
    length_gaps,
    robson_flick,
    robson_flick_combined,
    robson_flick_tail,
    robson_flick_test,
)
from capteach.single.repeated_samples import (
    mean_of_repeats,
    paloheimo,
    paloheimo_exploitation,
    projected_width,
)
from capteach.single.size_classes import class_marked_share_test, class_recapture_test
from capteach.single.strata import schaefer, stratified
from capteach.single.strata_advice import strata_to_pool
from capteach.single.strata_tables import pool_strata
from capteach.single.sub_areas import mean_area_ratio, pooled_areas, sum_of_areas
from capteach.single.tag_loss import (
    equal_tag_loss_test,
    single_and_double_tags,
    two_distinct_tags,
    two_identical_tags,
)
from capteach.single.tag_reporting import (
    paulik,
    recoveries_needed,
    reporting_rate,
    reporting_test,
    reporting_test_power,
)
from capteach.single.turnover import expected_after_turnover

__all__ = [
    "bailey",
    "bailey_bias",
    "catchability_bias",
    "catchability_factor",
    "chapman",
    "chapman_bias",
    "chapman_variance",
    "class_marked_share_test",
    "class_recapture_test",
    "cormack_survival",
    "cormack_test",
    "cormack_test_with_deaths",
    "equal_mark_ratios_test",
    "equal_size_chapman_test",
    "equal_size_conditional_test",
    "equal_size_z_test",
    "equal_tag_loss_test",
    "expected_after_turnover",
    "expected_recaptures",
    "exploitation_rate",
    "gaskell_parr",
    "grid_posterior",
    "heterogeneity_factor",
    "integer_mle",
    "inverse_catch_size",
    "inverse_recaptures",
    "inverse_recaptures_needed",
    "inverse_sightings",
    "inverse_unmarked",
    "inverse_unmarked_bias",
    "inverse_variance",
    "joint_log_likelihood",
    "length_gaps",
    "log_likelihood",
    "mark_ratio_trend_test",
    "marked_advantage",
    "mean_area_ratio",
    "mean_of_repeats",
    "paloheimo",
    "paloheimo_exploitation",
    "paulik",
    "petersen",
    "petersen_bias",
    "poisson_limits",
    "pool_strata",
    "pooled_areas",
    "projected_width",
    "reciprocal_size",
    "recoveries_needed",
    "reporting_rate",
    "reporting_test",
    "reporting_test_power",
    "ricker",
    "ricker_limits",
    "robson_flick",
    "robson_flick_combined",
    "robson_flick_tail",
    "robson_flick_test",
    "schaefer",
    "shortest_poisson_limits",
    "single_and_double_tags",
    "size_ratio",
    "strata_to_pool",
    "stratified",
    "sum_of_areas",
    "total_from_catchable",
    "two_distinct_tags",
    "two_identical_tags",
]
