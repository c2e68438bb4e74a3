"""Multiple marking: catch, mark and release on several occasions."""

from capteach.multiple.alike_frequencies import (
    truncated_binomial,
    truncated_poisson,
    truncated_poisson_dispersion_test,
)
from capteach.multiple.closed_models import m0, mb, mt
from capteach.multiple.cohorts import cohort_table
from capteach.multiple.darroch_census import craig, darroch, expected_seen, mean_captures, samples_of_one
from capteach.multiple.dilution import chapman_sign_test, leslie_dilution_test
from capteach.multiple.eberhardt_samples import eberhardt_two_sample
from capteach.multiple.equal_catchability import leslie_catchability_test, subcategory_test
from capteach.multiple.gaps import count_stays, count_waits
from capteach.multiple.geometric_frequencies import (
    edwards_eberhardt,
    geometric_mean_captures,
    truncated_geometric,
    unlimited_geometric,
)
from capteach.multiple.heterogeneous import chao, jackknife
from capteach.multiple.history_fit import history_fit_test
from capteach.multiple.known_removals import overton
from capteach.multiple.list_models import LogLinearTable, log_linear, log_linear_table
from capteach.multiple.mixed_frequencies import (
    brass_negative_binomial,
    truncated_beta_binomial,
    truncated_negative_binomial,
)
from capteach.multiple.model_choice import AicTable, aic_table
from capteach.multiple.quotas import (
    inverse_schnabel,
    inverse_schnabel_bias,
    inverse_schnabel_error,
    inverse_schnabel_unmarked,
)
from capteach.multiple.ratios import (
    mean_petersen,
    schnabel,
    schnabel_chapman,
    schnabel_mle,
    schumacher_eschmeyer,
)
from capteach.multiple.residence import holgate_bivariate, holgate_efficiency, holgate_span
from capteach.multiple.sequential import sequential_chapman, sequential_darroch, sequential_samuel
from capteach.multiple.single_recapture import mitra_test, single_recapture_resident, single_recapture_stocked
from capteach.multiple.trap_response import marten, marten_test, tanaka, tanaka_test
from capteach.multiple.waits import first_capture_time, waiting_time, waiting_time_fit

__all__ = [
    "AicTable",
    "LogLinearTable",
    "aic_table",
    "brass_negative_binomial",
    "chao",
    "chapman_sign_test",
    "cohort_table",
    "count_stays",
    "count_waits",
    "craig",
    "darroch",
    "eberhardt_two_sample",
    "edwards_eberhardt",
    "expected_seen",
    "first_capture_time",
    "geometric_mean_captures",
    "history_fit_test",
    "holgate_bivariate",
    "holgate_efficiency",
    "holgate_span",
    "inverse_schnabel",
    "inverse_schnabel_bias",
    "inverse_schnabel_error",
    "inverse_schnabel_unmarked",
    "jackknife",
    "leslie_catchability_test",
    "leslie_dilution_test",
    "log_linear",
    "log_linear_table",
    "m0",
    "marten",
    "marten_test",
    "mb",
    "mean_captures",
    "mean_petersen",
    "mitra_test",
    "mt",
    "overton",
    "samples_of_one",
    "schnabel",
    "schnabel_chapman",
    "schnabel_mle",
    "schumacher_eschmeyer",
    "sequential_chapman",
    "sequential_darroch",
    "sequential_samuel",
    "single_recapture_resident",
    "single_recapture_stocked",
    "subcategory_test",
    "tanaka",
    "tanaka_test",
    "truncated_beta_binomial",
    "truncated_binomial",
    "truncated_geometric",
    "truncated_negative_binomial",
    "truncated_poisson",
    "truncated_poisson_dispersion_test",
    "unlimited_geometric",
    "waiting_time",
    "waiting_time_fit",
]
