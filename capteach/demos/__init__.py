"""The lessons' live demonstrations. End a cell with ``demos.<name>()`` to show one.

Keywords set the controls' starting values, as in ``demos.pond(marked=100)``.
"""

from capteach.demos.appendix_tables import table_lookup
from capteach.demos.assumption_tests import five_alarms
from capteach.demos.borrowed_p import borrowed_error
from capteach.demos.budget import spend_the_budget
from capteach.demos.capture_frequencies import missing_zero_bar
from capteach.demos.capture_histories import history_grid
from capteach.demos.catch_curves import unsteady_catch_curve
from capteach.demos.catch_effort import drifting_catchability
from capteach.demos.catchability import bold_and_shy, unfair_catch
from capteach.demos.census_lines import three_lines
from capteach.demos.closed_models import wrong_model_table
from capteach.demos.clumped_counts import clumped_nests
from capteach.demos.deaths_and_recruits import culling_recruits, summer_in_the_lake
from capteach.demos.dilution import forwards_and_backwards, three_catches
from capteach.demos.field_sheets import upload_sheet
from capteach.demos.fitting_lines import weighted_lines
from capteach.demos.inverse_sampling import fixed_or_inverse
from capteach.demos.jolly_seber import boom_and_bust
from capteach.demos.known_removals import shrinking_lake
from capteach.demos.known_truth import against_the_truth
from capteach.demos.lost_tags import missing_tags, tag_repairs
from capteach.demos.map_of_methods import early_remedies, method_chooser
from capteach.demos.more_passes import frozen_or_free, removal_ridge
from capteach.demos.overlapping_lists import linked_lists
from capteach.demos.priors import prior_meets_data
from capteach.demos.schnabel_census import day_by_day
from capteach.demos.several_samples import more_weeks, patchy_marks
from capteach.demos.standard_errors import delta_tangent
from capteach.demos.stopping_rules import run_to_target
from capteach.demos.strata import two_basins
from capteach.demos.survival_and_marks import fin_clips, second_visit
from capteach.demos.the_idea import mixing, pond
from capteach.demos.two_catches import emptying_stream, trout_that_hide
from capteach.demos.two_populations import two_lakes
from capteach.demos.two_sample_estimators import shrinking_samples
from capteach.demos.two_sample_intervals import coverage, hundred_intervals, lake_on_trial
from capteach.demos.two_sample_likelihood import likelihood_curve
from capteach.demos.waiting_times import vanishing_mice

__all__ = [
    "against_the_truth",
    "bold_and_shy",
    "boom_and_bust",
    "borrowed_error",
    "clumped_nests",
    "coverage",
    "culling_recruits",
    "day_by_day",
    "delta_tangent",
    "drifting_catchability",
    "early_remedies",
    "emptying_stream",
    "fin_clips",
    "five_alarms",
    "fixed_or_inverse",
    "forwards_and_backwards",
    "frozen_or_free",
    "history_grid",
    "hundred_intervals",
    "lake_on_trial",
    "likelihood_curve",
    "linked_lists",
    "method_chooser",
    "missing_tags",
    "missing_zero_bar",
    "mixing",
    "more_weeks",
    "patchy_marks",
    "pond",
    "prior_meets_data",
    "removal_ridge",
    "run_to_target",
    "second_visit",
    "shrinking_lake",
    "shrinking_samples",
    "spend_the_budget",
    "summer_in_the_lake",
    "table_lookup",
    "tag_repairs",
    "three_catches",
    "three_lines",
    "trout_that_hide",
    "two_basins",
    "two_lakes",
    "unfair_catch",
    "unsteady_catch_curve",
    "upload_sheet",
    "vanishing_mice",
    "weighted_lines",
    "wrong_model_table",
]
