"""One table that says how to draw a possible study for each public estimator and test.

A shape takes a `Dice` and returns the keyword arguments of one study.
"""

from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

import numpy as np

from capteach import basics, multiple, open_population, removal, single
from capteach.core.counts import MAX_COUNT

PACKAGES = (basics, single, multiple, removal, open_population)


@dataclass
class Dice:
    """Draws counts of at most ``top``, for a study of ``length`` occasions or classes."""

    random: Random
    top: int
    length: int

    def count(self, most=None, least=0):
        most = int(self.top if most is None else min(most, self.top))
        if self.random.random() < 0.25:
            count = self.random.choice((0, 1, most - 1, most))
        else:
            count = round(most * self.random.random() ** 2)  # Real studies mostly recapture a small share.
        return max(least, min(count, most))

    def counts(self, length=None, least=0):
        return [self.count(least=least) for _ in range(length or self.length)]

    def within(self, limits):
        return [self.count(limit) for limit in limits]

    def split(self, total, parts):
        """Return counts that add up to at most ``total``."""
        counts = []
        for _ in range(parts):
            counts.append(self.count(total - sum(counts)))
        return counts

    def above(self, count):
        return min(count + self.count(), MAX_COUNT)


def lists(*names, length=None, least=0):
    return lambda dice: {name: dice.counts(length, least) for name in names}


def scalars(*names):
    return lambda dice: {name: dice.count() for name in names}


def parts_of(wholes, parts):
    """Counts called ``wholes``, and counts called ``parts`` whose sum is at most the least of them."""

    def shape(dice):
        study = scalars(*wholes.split())(dice)
        names = parts.split()
        return study | dict(zip(names, dice.split(min(study.values()), len(names)), strict=True))

    return shape


def joined(*shapes, **fixed):
    return lambda dice: {name: value for shape in shapes for name, value in shape(dice).items()} | fixed


def classes(*wholes):
    def shape(dice):
        study = lists(*wholes)(dice)
        return study | {"recaptured": dice.within(np.min(list(study.values()), axis=0))}

    return shape


two_sample = parts_of("marked caught", "recaptured")
three_samples = parts_of("marked", "second_only third_only both")
second_release = parts_of("released", "released_recaptured")


def quota(dice):
    return {name: max(count, 1) for name, count in two_sample(dice).items()}


def two_studies(dice):
    return {"first": two_sample(dice), "second": two_sample(dice)}


def one_release(dice):
    marked, caught = dice.count(), dice.counts()
    recaptured = np.minimum(dice.split(marked, dice.length), dice.within(caught)).tolist()
    return {"marked": marked, "caught": caught, "recaptured": recaptured}


def one_catch(dice):
    study = one_release(dice)
    return study | {"marked": study["caught"], "caught": study["marked"]}


def tag_returns(dice):
    study = joined(parts_of("inspected", "inspected_tags"), parts_of("uninspected", "reported_tags"))(dice)
    return study | {"marked": dice.above(study["inspected_tags"] + study["reported_tags"])}


def mixed_tags(dice):
    tags = joined(
        parts_of("marked_single", "recaptured_single"), parts_of("marked_double", "one_tag both_tags")
    )
    study = tags(dice)
    return study | {"caught": dice.above(study["recaptured_single"] + study["one_tag"] + study["both_tags"])}


def measured_fish(dice):
    has_mark = [dice.count(1) for _ in range(4 * dice.length)]
    return {"lengths": dice.counts(len(has_mark), least=1), "has_mark": has_mark}


def _table(dice, skip):
    """Return releases, catches and a square table of returns, whose row i starts at column ``skip(i)``."""
    released = dice.counts()
    table = [[0] * skip(i) + dice.split(count, dice.length - skip(i)) for i, count in enumerate(released)]
    return released, [dice.above(total) for total in np.sum(table, axis=0).tolist()], table


def table(*names, triangular=False):
    """Releases, catches and returns, under the names given. A name of None leaves that part out."""

    def shape(dice):
        counts = _table(dice, lambda i: i if triangular else 0)
        return {name: value for name, value in zip(names, counts, strict=True) if name}

    return shape


def census(losses):
    def shape(dice):
        caught, recaptured, released, marks = dice.counts(), [], [], 0
        for catch in caught:
            recaptured.append(dice.count(min(catch, marks)))
            released.append(catch - dice.count(catch // 4) if losses else catch)
            marks += released[-1] - recaptured[-1]
        return {"caught": caught, "recaptured": recaptured} | ({"released": released} if losses else {})

    return shape


def two_censuses(dice):
    first, second = census(False)(dice), census(False)(dice)
    return {name: [first[name], second[name]] for name in first}


def histories(dice):
    patterns = [f"{code:0{dice.length}b}" for code in range(1, 2**dice.length)]
    return {
        "histories": {pattern: dice.count(dice.top // 2) for pattern in patterns[:: dice.length // 5 + 1]}
    }


def open_study(*names):
    def shape(dice):
        released, caught, returns = _table(replace(dice, length=max(dice.length, 3)), lambda i: i + 1)
        counts = released, np.maximum(caught, released).tolist(), returns
        return {name: value for name, value in zip(names, counts, strict=True) if name}

    return shape


def cohorts(dice):
    new = dice.counts()
    return {"table": [[0] * i + [n] + dice.within([n] * (len(new) - i - 1)) for i, n in enumerate(new)]}


def samples_of_one(dice):
    seen = dice.count(100_000, least=1)
    return {"captures": seen + dice.count(1000, least=1), "seen": seen}


def quota_census(marked, unmarked):
    """Every later catch holds at least this many marked and unmarked animals."""

    def shape(dice):
        caught, recaptured = [dice.count(least=marked)], [0]
        for _ in range(dice.length - 1):
            recaptured.append(dice.count(sum(caught) - sum(recaptured), least=marked))
            caught.append(min(recaptured[-1] + dice.count(least=unmarked), MAX_COUNT))
        return {"caught": caught, "recaptured": recaptured}

    return shape


def triple_catch(dice):
    first, second = dice.counts(2)
    recaptured = dice.count(min(first, second))
    third = {
        "first_only": dice.count(first - recaptured),
        "second_only": dice.count(second - recaptured),
        "both": dice.count(recaptured),
    }
    return {"caught": [first, second, dice.above(sum(third.values()))], "recaptured": recaptured, **third}


def frequencies(dice):
    return {"frequencies": dice.counts(), "occasions": dice.length + 1}


def stays(dice):
    seen = dice.count()
    caught_again = dice.count(seen)
    return {
        "seen": seen,
        "caught_again": caught_again,
        "total_span": caught_again and dice.above(caught_again),
    }


def stays_and_recaptures(dice):
    study = stays(dice)
    study["recaptures"] = study.pop("caught_again")
    return study


def known_site(dice):
    population = dice.count(least=1)
    return {"catches": dice.split(population, dice.length), "population": population}


def known_sites(dice):
    sites = [known_site(dice) for _ in range(3)]
    return {name: [site[name] for site in sites] for name in sites[0]}


def surveys(dice):
    before, after = parts_of("surveyed_before", "focal_before"), parts_of("surveyed_after", "focal_after")
    return joined(before, after, scalars("focal_removed", "others_removed"))(dice)


def trials(dice):
    most = dice.length**3
    return {"counts": dice.within([most] * 12), "trials": most}


def log_likelihood(dice):
    marked, caught, recaptured = two_sample(dice).values()
    return {
        "log_likelihood": lambda size: single.log_likelihood(size, marked, caught, recaptured),
        "seen": marked + caught - recaptured,
    }


def binomial_likelihood(dice):
    hits, misses = dice.counts(2)
    return {"log_likelihood": lambda p: hits * np.log(p) + misses * np.log1p(-p), "start": 0.5}


def moments(dice):
    marked, caught, recaptured = two_sample(dice).values()
    return {
        "expected": lambda size: marked * caught / size,
        "observed": recaptured,
        "start": marked + caught + 1,
    }


def multipliers(dice):
    return {"multipliers": [removal.known_size_multiplier(**known_site(dice)) for _ in range(2)]}


class Row(NamedTuple):
    """``shared`` names the arguments that serve every study. ``many`` is False if there can be only one."""

    names: str
    shape: object
    shared: str = ""
    many: bool = True


catches = lists("catches")
four_catches = lists("catches", length=4)

TABLE = {
    basics: [
        Row("serial_mean unweighted_mean", lists("values")),
        Row("weighted_mean", lists("values", "weights", least=1)),
        Row("poisson_dispersion_test", lists("counts")),
        Row("poisson_frequency_test", lambda dice: {"counts": dice.within([1000] * 12)}, many=False),
        Row("binomial_dispersion_test", trials, "trials"),
        Row("binomial_frequency_test", trials, many=False),
        Row(
            "multinomial_fit_test",
            joined(lists("observed", length=3), chances=[0.5, 0.25, 0.15], fitted=0),
            "chances fitted",
        ),
        Row(
            "delta_method", joined(scalars("values", "variances"), formula=lambda x: 48 / (x + 1)), many=False
        ),
        Row(
            "generalised_least_squares",
            joined(lists("y", length=3), columns=[[1, 2, 3]], pattern=np.eye(3)),
            "columns pattern",
        ),
        Row("integer_maximum_likelihood", log_likelihood, many=False),
        Row("maximum_likelihood", joined(binomial_likelihood, bounds=(0, 1)), many=False),
        Row("moment_estimates", moments, many=False),
    ],
    single: [
        Row(
            "petersen chapman bailey ricker integer_mle exploitation_rate reciprocal_size gaskell_parr",
            two_sample,
        ),
        Row(
            "inverse_unmarked",
            lambda dice: (study := two_sample(dice)) | {"caught": min(study["caught"] + 1, MAX_COUNT)},
        ),
        Row("inverse_recaptures inverse_sightings", quota),
        Row(
            "grid_posterior",
            joined(two_sample, sizes=[1, 5, 50, 2000, MAX_COUNT], prior=[1, 2, 3, 2, 1]),
            "sizes prior",
        ),
        Row("total_from_catchable", joined(two_sample, parts_of("examined", "catchable"))),
        Row("two_distinct_tags", parts_of("marked caught", "only_a only_b both_tags")),
        Row("two_identical_tags", parts_of("marked caught", "one_tag both_tags")),
        Row("single_and_double_tags", mixed_tags),
        Row("equal_tag_loss_test", scalars("only_a", "only_b")),
        Row("paulik reporting_rate reporting_test", tag_returns),
        Row("size_ratio equal_size_chapman_test equal_size_conditional_test equal_size_z_test", two_studies),
        Row("cormack_test", three_samples),
        Row("cormack_survival cormack_test_with_deaths", joined(three_samples, second_release)),
        Row("class_marked_share_test equal_mark_ratios_test mark_ratio_trend_test", classes("caught")),
        Row("class_recapture_test", classes("marked")),
        Row("sum_of_areas", joined(classes("marked", "caught"), areas=10), "areas"),
        Row("mean_area_ratio pooled_areas mean_of_repeats paloheimo paloheimo_exploitation", one_release),
        Row("schaefer stratified", table("marked", "caught", "recaptured")),
        Row(
            "robson_flick",
            joined(measured_fish, lambda dice: {"marked": dice.above(4 * dice.length)}),
            many=False,
        ),
        Row("robson_flick_test", measured_fish, many=False),
        Row("robson_flick_combined", lambda dice: {"tails": [n / dice.top for n in dice.counts()]}),
    ],
    multiple: [
        Row(
            "schnabel schnabel_chapman schnabel_mle schumacher_eschmeyer darroch overton mean_petersen "
            "marten tanaka marten_test tanaka_test",
            census(losses=True),
        ),
        Row("mt mb", census(losses=False)),
        Row("inverse_schnabel_unmarked", quota_census(marked=0, unmarked=1)),
        Row("inverse_schnabel sequential_chapman", quota_census(marked=1, unmarked=0)),
        Row("subcategory_test", two_censuses),
        Row("samples_of_one", parts_of("captures", "seen")),
        Row("sequential_darroch sequential_samuel", samples_of_one),
        Row("eberhardt_two_sample", two_sample),
        Row("craig", lists("frequencies")),
        Row(
            "m0 chao jackknife truncated_binomial truncated_poisson truncated_geometric "
            "unlimited_geometric edwards_eberhardt brass_negative_binomial truncated_negative_binomial "
            "truncated_beta_binomial truncated_poisson_dispersion_test",
            frequencies,
            "occasions",
        ),
        Row("single_recapture_resident single_recapture_stocked", classes("marked", "caught")),
        Row("mitra_test", table("marked", None, "returns", triangular=True)),
        Row("chapman_sign_test leslie_dilution_test", cohorts),
        Row("history_fit_test leslie_catchability_test", histories, many=False),
        Row("log_linear", lists("cells", length=7)),
        Row("first_capture_time", lists("new")),
        Row("waiting_time waiting_time_fit", lists("waited")),
        Row("holgate_span", stays),
        Row("holgate_bivariate", stays_and_recaptures),
    ],
    removal: [
        Row("mle zippin carle_strub schnute delury_equal_effort depletion_fit_test first_pass_test", catches),
        Row("two_catch two_catch_multiplier", lists("catches", length=2)),
        Row("leslie delury", joined(catches, lists("effort", least=1))),
        Row(
            "survival_kept survival_kept_common_p survival_returned survival_returned_common_p "
            "two_visit_chi_square two_visit_z_test",
            four_catches,
        ),
        Row(
            "survival_rate mortality_rate",
            lambda dice: {"survival": removal.survival_returned(dice.counts(4)), "time": dice.count(least=1)},
            many=False,
        ),
        Row("first_catch_multiplier known_size_multiplier constant_p_test", known_site),
        Row(
            "mean_first_catch_multiplier mean_multiplier pooled_multiplier between_sites_test common_p_test",
            known_sites,
            many=False,
        ),
        Row("weighted_multiplier", multipliers, many=False),
        Row(
            "one_catch",
            lambda dice: {"caught": dice.count(), "multiplier": removal.two_catch_multiplier(dice.counts(2))},
            many=False,
        ),
        Row("two_catch_of_unmarked two_catch_with_marks marked_catchability_test", two_sample),
        Row("change_in_ratio", surveys),
    ],
    open_population: [
        Row("chapman_robson heincke truncated_catch_curve catch_curve_fit", catches),
        Row(
            "two_releases",
            joined(
                parts_of("first_released", "first_recovered"), parts_of("second_released", "second_recovered")
            ),
        ),
        Row("jackson_leslie", table("released", "caught", "recovered", triangular=True)),
        Row("jackson_positive parker_model parker_regression", one_release),
        Row("jackson_negative", one_catch),
        Row("fisher_ford chapman_poisson", open_study("released", "caught", "marks")),
        Row("bailey_triple_catch leslie_chitty", triple_catch),
        Row("jolly_seber", open_study("released", "caught", "m_array")),
        Row("cormack_survival", open_study("released", None, "m_array")),
    ],
}

ROWS = {
    getattr(package, name): row
    for package, rows in TABLE.items()
    for row in rows
    for name in row.names.split()
}
