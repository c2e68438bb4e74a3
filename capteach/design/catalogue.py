"""The course's main methods, by the kind of study that each is for."""

from typing import NamedTuple

#: Each chapter's folder, and its title.
CHAPTERS = {
    "1-principles": "Principles",
    "2-literature": "The literature",
    "3-single-marking": "Single marking",
    "4-multiple-marking": "Multiple marking",
    "5-removal": "Removal",
    "6-open-populations": "Open populations",
    "7-practice": "Practice",
}


class Design(NamedTuple):
    """A kind of study, and the reason that its methods work."""

    name: str
    reason: str


class Method(NamedTuple):
    """One row of `METHODS`. The call is a name within ``capteach``."""

    design: Design
    name: str
    call: str
    lesson: str

    @property
    def number(self) -> str:
        """The lesson's number, such as ``3.1``."""
        return self.lesson.partition("-")[0]

    @property
    def path(self) -> str:
        """The lesson's notebook, within the ``course`` folder."""
        return f"{next(folder for folder in CHAPTERS if folder[0] == self.lesson[0])}/{self.lesson}.ipynb"


TWO = Design(
    "Two samples, closed", "The marked share of the second sample stands for that of the population."
)
SCARCE = Design(
    "Two samples, few recaptures", "Add what you knew before, or keep catching until you have enough."
)
UNEQUAL = Design(
    "Two samples, unequal catchability", "Size classes, or a third sample, can expose the differences."
)
STRATA = Design(
    "Two samples, several areas", "Recording where each animal was marked and found allows for poor mixing."
)
TAGS = Design("Tags lost or not reported", "A second tag, or an inspected catch, measures what goes missing.")
TURNOVER = Design(
    "Two samples, open", "Deaths alone leave the marked share as it was. Newcomers must be taken out."
)
CENSUS = Design(
    "Several occasions, closed", "Marks build up, and the recaptures of every occasion are pooled."
)
REPEATS = Design("One marking, several later samples", "The later samples can be checked against each other.")
QUOTAS = Design(
    "Several occasions, few recaptures", "Fix the recaptures in advance, and sample until you have them."
)
MODELS = Design(
    "Several occasions, unequal catchability", "The pattern of repeat captures shows how catchability varies."
)
BY_DAY = Design(
    "Several occasions, uneven effort", "Each occasion is given a capture probability of its own."
)
LOSSES = Design(
    "Several occasions, animals taken out", "Known losses are subtracted from the marks and the population."
)
OPEN = Design(
    "Several occasions, open, individual marks",
    "Animals missed and then seen again reveal how many marks are alive.",
)
BATCHES = Design(
    "Several occasions, open, marks that give only a date",
    "Births dilute all marks, and deaths thin old marks more than new.",
)
ONE_PASS = Design(
    "One removal", "One catch cannot measure the capture probability, so it is borrowed from other sites."
)
TWO_PASSES = Design(
    "Two removals, closed", "With equal effort, the fall in the catch shows what share each pass takes."
)
HARVEST = Design(
    "Surveys before and after a selective harvest",
    "A known removal shifts a small population's make-up more than a large one's.",
)
PASSES = Design(
    "Three or more removals, closed",
    "The fall in the catch gives the size, and the extra passes test the model.",
)
FLAT = Design(
    "Removals that hardly fall", "A mild assumption about the capture probability keeps the estimate finite."
)
FIRST_PASS = Design(
    "Removals, unequal catchability",
    "The first pass, which takes the boldest, gets its own capture probability.",
)
CLIPPED = Design(
    "Two removals, with marked animals",
    "A known number of marks gives a second measure of the capture probability.",
)
EFFORT = Design("Removals, uneven effort", "The catch per unit of effort falls in step with the population.")
VISITS = Design(
    "Removals on two visits", "Each visit is short enough to be closed, and comparing them gives survival."
)
TWO_LISTS = Design("Two lists", "Being on the first list is the mark, and the second list is the catch.")
LISTS = Design("Three or more lists", "The overlaps show how the lists depend on each other.")
AGES = Design(
    "Ages in a catch", "If recruitment and survival are steady, each age is a fixed share of the last."
)
ANY = Design("Any study", "These are the tools from which the other methods are built.")

#: The main methods of every lesson, grouped by design. Within a design, the one to try first comes first.
METHODS = (
    Method(TWO, "Chapman's estimate", "single.chapman", "3.1-estimators"),
    Method(TWO, "Its confidence interval", "single.chapman", "3.2-intervals"),
    Method(TWO, "Petersen's estimate", "single.petersen", "1.1-the-idea"),
    Method(TWO, "Bailey's estimate, for sightings", "single.bailey", "3.1-estimators"),
    Method(TWO, "Comparing two populations", "single.size_ratio", "3.8-two-populations"),
    Method(SCARCE, "Gaskell and Parr's Bayesian estimate", "single.gaskell_parr", "2.2-priors"),
    Method(SCARCE, "Inverse sampling", "single.inverse_recaptures", "3.7-inverse-sampling"),
    Method(UNEQUAL, "Recapture rates by class", "single.class_recapture_test", "3.3-deaths-and-recruits"),
    Method(UNEQUAL, "Cormack's test, with a third sample", "single.cormack_test", "3.4-catchability"),
    Method(STRATA, "Stratified estimate", "single.stratified", "2.3-strata"),
    Method(STRATA, "Schaefer's estimate", "single.schaefer", "2.3-strata"),
    Method(STRATA, "Pooled sub-areas", "single.pooled_areas", "3.6-several-samples"),
    Method(TAGS, "Double tagging", "single.two_identical_tags", "3.5-lost-tags"),
    Method(TAGS, "Paulik's estimate, for unreported tags", "single.paulik", "3.5-lost-tags"),
    Method(TURNOVER, "Chapman's estimate, if none arrive", "single.chapman", "3.3-deaths-and-recruits"),
    Method(TURNOVER, "Robson and Flick's, from lengths", "single.robson_flick", "3.3-deaths-and-recruits"),
    Method(CENSUS, "Darroch's maximum likelihood", "multiple.darroch", "4.1-schnabel-census"),
    Method(CENSUS, "Schnabel's estimate, corrected", "multiple.schnabel_chapman", "4.1-schnabel-census"),
    Method(CENSUS, "Schumacher and Eschmeyer's line", "multiple.schumacher_eschmeyer", "4.2-regression"),
    Method(CENSUS, "Capture frequencies", "multiple.truncated_binomial", "4.5-capture-frequencies"),
    Method(CENSUS, "Waits between captures", "multiple.waiting_time", "4.6-waiting-times"),
    Method(CENSUS, "Test of the assumptions", "multiple.history_fit_test", "4.4-testing-assumptions"),
    Method(REPEATS, "Mean of repeated estimates", "single.mean_of_repeats", "3.6-several-samples"),
    Method(REPEATS, "Test of the marked shares", "single.equal_mark_ratios_test", "3.6-several-samples"),
    Method(QUOTAS, "Sequential census", "multiple.sequential_chapman", "4.7-stopping-rules"),
    Method(QUOTAS, "Inverse Schnabel census", "multiple.inverse_schnabel", "4.7-stopping-rules"),
    Method(MODELS, "Chao's estimate, if animals differ", "multiple.chao", "4.8-time-behaviour-heterogeneity"),
    Method(
        MODELS, "The jackknife, if animals differ", "multiple.jackknife", "4.8-time-behaviour-heterogeneity"
    ),
    Method(MODELS, "Model Mb, if animals learn", "multiple.mb", "4.8-time-behaviour-heterogeneity"),
    Method(MODELS, "Marten's line, if animals learn", "multiple.marten", "4.2-regression"),
    Method(BY_DAY, "Model Mt", "multiple.mt", "4.8-time-behaviour-heterogeneity"),
    Method(
        BY_DAY, "Comparing models M0, Mt and Mb", "multiple.aic_table", "4.8-time-behaviour-heterogeneity"
    ),
    Method(LOSSES, "Overton's estimate", "multiple.overton", "4.3-known-removals"),
    Method(
        LOSSES, "Marks returned from a harvest", "multiple.single_recapture_resident", "4.3-known-removals"
    ),
    Method(OPEN, "Jolly-Seber: size, survival, births", "open_population.jolly_seber", "6.3-jolly-seber"),
    Method(OPEN, "Cormack's model: survival only", "open_population.cormack_survival", "6.3-jolly-seber"),
    Method(OPEN, "Holgate's length of stay", "multiple.holgate_bivariate", "4.6-waiting-times"),
    Method(BATCHES, "Fisher and Ford's method", "open_population.fisher_ford", "6.2-dilution"),
    Method(BATCHES, "Bailey's triple catch", "open_population.bailey_triple_catch", "6.2-dilution"),
    Method(BATCHES, "Jackson's positive: one release", "open_population.jackson_positive", "6.2-dilution"),
    Method(BATCHES, "Parker's line: one release", "open_population.parker_regression", "6.2-dilution"),
    Method(
        BATCHES, "Jackson's negative: one final catch", "open_population.jackson_negative", "6.2-dilution"
    ),
    Method(BATCHES, "Survival from two releases", "open_population.two_releases", "6.1-survival"),
    Method(ONE_PASS, "One catch, scaled up", "removal.one_catch", "5.3-one-catch"),
    Method(ONE_PASS, "The scale, from sites of known size", "removal.pooled_multiplier", "5.3-one-catch"),
    Method(TWO_PASSES, "The two-catch estimate", "removal.two_catch", "5.1-two-catches"),
    Method(HARVEST, "Change in ratio", "removal.change_in_ratio", "5.5-effort-and-ratios"),
    Method(PASSES, "Maximum likelihood", "removal.mle", "5.2-more-passes"),
    Method(PASSES, "Zippin's estimate", "removal.zippin", "5.2-more-passes"),
    Method(PASSES, "Test of a steady capture probability", "removal.depletion_fit_test", "5.2-more-passes"),
    Method(FLAT, "Carle and Strub's estimate", "removal.carle_strub", "5.2-more-passes"),
    Method(FIRST_PASS, "Schnute's estimate", "removal.schnute", "5.2-more-passes"),
    Method(CLIPPED, "Two catches with marks", "removal.two_catch_with_marks", "5.4-survival-and-marks"),
    Method(EFFORT, "Leslie's line", "removal.leslie", "5.5-effort-and-ratios"),
    Method(EFFORT, "DeLury's line", "removal.delury", "5.5-effort-and-ratios"),
    Method(VISITS, "Survival, first catch put back", "removal.survival_returned", "5.4-survival-and-marks"),
    Method(VISITS, "Survival, first catch kept", "removal.survival_kept", "5.4-survival-and-marks"),
    Method(TWO_LISTS, "Chapman's estimate", "single.chapman", "3.1-estimators"),
    Method(LISTS, "Log-linear models", "multiple.log_linear", "2.4-overlapping-lists"),
    Method(AGES, "Chapman and Robson's survival", "open_population.chapman_robson", "6.1-survival"),
    Method(AGES, "Heincke's survival", "open_population.heincke", "6.1-survival"),
    Method(ANY, "Summaries of capture histories", "basics.histories", "1.2-notation"),
    Method(ANY, "Maximum likelihood", "basics.maximum_likelihood", "1.3-likelihood"),
    Method(ANY, "Standard errors by the delta method", "basics.delta_method", "1.4-standard-errors"),
    Method(ANY, "A weighted line", "basics.weighted_line", "1.5-fitting-lines"),
    Method(ANY, "Goodness of fit", "basics.multinomial_fit_test", "1.6-goodness-of-fit"),
)
