"""Studies of populations whose size is known, and scores for estimators that try to recover it."""

from capteach.core.randomness import stream
from capteach.simulate.ages import age_sample
from capteach.simulate.calibration import calibrated_catch
from capteach.simulate.cormack import cormack_study
from capteach.simulate.dilution import dated_marks, one_release_followed, releases_then_catch, triple_catch
from capteach.simulate.dispersion import quadrat_counts, times_caught
from capteach.simulate.harvest import fishery
from capteach.simulate.inverse import inverse_sample
from capteach.simulate.lengths import measured_catch
from capteach.simulate.life_histories import lives
from capteach.simulate.multiple_marking import census, histories
from capteach.simulate.open_populations import open_census
from capteach.simulate.outcomes import every_outcome, exact_coverage
from capteach.simulate.recoveries import paired_releases, yearly_releases
from capteach.simulate.registers import overlapping_lists
from capteach.simulate.removals import removal
from capteach.simulate.return_visits import marked_passes, two_visits
from capteach.simulate.scatter import points_about_a_line
from capteach.simulate.scoring import Score, Scores, compare, score
from capteach.simulate.selective import selective_hunt
from capteach.simulate.several_samples import patchy_areas, repeated_catches, repeated_sightings
from capteach.simulate.single_marking import two_sample
from capteach.simulate.stopping import inverse_census, sequential_census
from capteach.simulate.strata import stratified_study
from capteach.simulate.studies import Studies
from capteach.simulate.tags import single_and_double_tags, tag_returns, two_distinct_tags, two_identical_tags
from capteach.simulate.waiting import recapture_waits, visitors

__all__ = [
    "Score",
    "Scores",
    "Studies",
    "age_sample",
    "calibrated_catch",
    "census",
    "compare",
    "cormack_study",
    "dated_marks",
    "every_outcome",
    "exact_coverage",
    "fishery",
    "histories",
    "inverse_census",
    "inverse_sample",
    "lives",
    "marked_passes",
    "measured_catch",
    "one_release_followed",
    "open_census",
    "overlapping_lists",
    "paired_releases",
    "patchy_areas",
    "points_about_a_line",
    "quadrat_counts",
    "recapture_waits",
    "releases_then_catch",
    "removal",
    "repeated_catches",
    "repeated_sightings",
    "score",
    "selective_hunt",
    "sequential_census",
    "single_and_double_tags",
    "stratified_study",
    "stream",
    "tag_returns",
    "times_caught",
    "triple_catch",
    "two_distinct_tags",
    "two_identical_tags",
    "two_sample",
    "two_visits",
    "visitors",
    "yearly_releases",
]
