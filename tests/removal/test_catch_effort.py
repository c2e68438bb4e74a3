import numpy as np
import pytest

from capteach import datasets, removal, simulate

BASS = dict(datasets.bass)
LOBSTERS = {name: values[16:] for name, values in datasets.lobsters.items()}
# Blue crabs, from Fischler (1965).
CRABS = {
    "catches": [33541, 47326, 36460, 33157, 29207, 33125, 14191, 9503, 13115, 13663, 10865, 9887],
    "effort": [194, 248, 243, 301, 357, 352, 269, 244, 256, 258, 234, 227],
}
both_lines = pytest.mark.parametrize("method", [removal.leslie, removal.delury])


@pytest.mark.parametrize(
    ("method", "data", "midpoint", "expected"),
    [
        (
            removal.leslie,
            BASS,
            False,
            [1060.295599, 169.2676197, 669.9637682, 1450.62743, 0.01484402527, 0.003520490941],
        ),
        (
            removal.leslie,
            BASS,
            True,
            [1077.571304, 177.8035211, 667.5556493, 1487.586959, 0.0152507815, 0.003911632052],
        ),
        (
            removal.leslie,
            LOBSTERS,
            False,
            [120.5214375, 8.924754393, 101.4987738, 139.5441012, 0.007365469363, 0.0007666078592],
        ),
        (
            removal.delury,
            BASS,
            False,
            [1098.503255, 191.6048926, 656.6615804, 1540.34493, 0.01319375328, 0.00358577692],
        ),
        (
            removal.delury,
            BASS,
            True,
            [1150.419562, 187.6083109, 717.7940215, 1583.045103, 0.01319375328, 0.00358577692],
        ),
        (
            removal.delury,
            CRABS,
            False,
            [319825.6599, 21837.17234, 271169.4078, 368481.912, 0.0005252546787, 6.42365329e-05],
        ),
    ],
)
def test_the_lines_agree_with_fsa(method, data, midpoint, expected):
    """FSA 0.10.0 calls the midpoint Ricker.mod, and lets its t interval start below the catch."""
    fit = method(**data, midpoint=midpoint)
    found = [fit.value, fit.se, *fit.interval(method="t"), fit.catchability, fit.catchability_se]
    assert found == pytest.approx(expected, rel=1e-8)


def test_the_defaults():
    leslie, delury = removal.leslie(**BASS), removal.delury(**BASS)
    assert (round(leslie.value), leslie.methods[0], leslie.seen) == (1060, "fieller", 710)
    assert (round(delury.value), delury.methods[0]) == (1150, "profile")
    assert removal.delury([510, 240, 130, 61], effort=1, midpoint=False).lower == 941


def test_fiellers_limits_are_the_sizes_that_just_pass_a_t_test():
    fit, catches = removal.leslie(**BASS), np.array(BASS["catches"])
    x, y = np.cumsum(catches) - catches, catches / 7
    for size in fit.interval():
        (_, height), covariance = np.polyfit(x - size, y, 1, cov=True)
        assert abs(height) / covariance[1, 1] ** 0.5 == pytest.approx(2.306004)


def test_leslie_is_centred_and_its_error_is_honest():
    studies = simulate.removal(1000, 0.2, 6, studies=20_000, seed=1)
    fit = removal.leslie(studies.catches, studies.effort)
    assert np.median(fit.value) == pytest.approx(999, abs=2)
    assert fit.value.std() == pytest.approx(56, abs=1.5)
    assert fit.interval().covers(1000).mean() == pytest.approx(0.955, abs=0.006)
    assert fit.interval(method="t").covers(1000).mean() == pytest.approx(0.953, abs=0.006)
    for each in (fit, removal.delury(studies.catches, 1), removal.delury_equal_effort(studies.catches)):
        assert each.variance.mean() ** 0.5 == pytest.approx(each.value.std(), rel=0.1)
        assert each.interval().covers(1000).mean() > 0.94


@pytest.mark.parametrize(("p", "passes", "medians"), [(0.5, 4, (1000, 1020, 720)), (0.2, 6, (997, 999, 893))])
def test_delury_needs_the_midpoint(p, passes, medians):
    c = simulate.removal(1000, p, passes, studies=20_000, seed=2).catches
    fits = removal.delury_equal_effort(c), removal.delury(c, 1), removal.delury(c, 1, midpoint=False)
    assert [np.median(fit.value) for fit in fits] == pytest.approx(medians, abs=2.5)


def test_the_equal_effort_variance_is_the_delta_methods():
    catches = [510, 240, 130, 61]
    (b, a), covariance = np.polyfit(range(4), np.log(catches), 1, cov=True)
    step = 1e-7
    size, by_b, by_a = (np.exp(a + da) / (1 - np.exp(b + db)) for db, da in ((0, 0), (step, 0), (0, step)))
    gradient = np.array([by_b - size, by_a - size]) / step
    fit = removal.delury_equal_effort(catches)
    assert [fit.value, fit.variance] == pytest.approx([size, gradient @ covariance @ gradient], rel=1e-5)
    assert [fit.p, fit.p_se] == pytest.approx([1 - np.exp(b), np.exp(b) * covariance[0, 0] ** 0.5])


def test_two_equal_passes_give_the_two_catch_estimate_with_no_error():
    for fit in (removal.leslie([79, 28], 3), removal.delury_equal_effort([79, 28])):
        assert fit.value == pytest.approx(79**2 / 51)
        assert np.isnan(fit.se)
        assert "too few points" in fit.notes[0]


@both_lines
def test_units_idle_passes_and_batches_change_nothing(method):
    effort = np.array([3.0, 1, 4, 2, 5])
    catches = simulate.removal(2000, 0.06, effort=effort, studies=20, seed=3).catches
    together = method(catches, effort)
    for row, *expected in zip(catches, together.value, *together.interval(), strict=True):
        one = method(np.insert(row, 2, 0) / 997, np.insert(effort, 2, 0) * 60)
        assert 997 * np.array([one.value, *one.interval()]) == pytest.approx(expected)


@both_lines
@pytest.mark.parametrize("catches", [[10, 10, 10], [0.1] * 7, [5, 9, 8], [10, 12], [10, 21, 30, 41, 50]])
def test_no_fall_gives_no_bound(method, catches):
    fit = method(catches, 3)
    assert fit.value == fit.upper == np.inf
    assert sum(catches) - 1e-9 <= fit.lower < np.inf
    [note] = fit.notes
    assert "does not fall" in note


@pytest.mark.parametrize(
    ("method", "catches", "note"),
    [
        (removal.leslie, [0, 0, 0], "Nothing was caught"),
        (removal.delury, [0, 0, 0], "Nothing was caught"),
        (removal.leslie, [0, 0, 5], "no slope"),
        (removal.delury, [9, 4, 0], "no logarithm"),
        (lambda catches, _: removal.delury_equal_effort(catches), [9, 0, 2], "no logarithm"),
    ],
)
def test_data_that_say_nothing(method, catches, note):
    fit = method(catches, 1)
    assert np.isnan(fit.value)
    assert note in fit.notes[0]


def test_doubtful_fits_say_so():
    weak = removal.leslie([30, 20, 25], 1)
    assert weak.upper == np.inf
    assert "could be luck" in weak.notes[0]
    assert "certainty" in removal.leslie([40, 20, 10], 1).notes[0]
    pinned = removal.delury([500, 251, 124, 63], 1, midpoint=False)
    assert pinned.lower == pinned.upper == 938
    assert "no measure of certainty" in pinned.notes[0]
    for catches in ([100, 10, 30, 2], [10, 1, 3.5, 0.2]):
        low = removal.leslie(catches, 1)
        assert low.interval(method="fieller").lower < low.value < low.lower == pytest.approx(sum(catches))
        assert "certainly too low" in low.notes[0]


@both_lines
@pytest.mark.parametrize(
    ("catches", "effort", "message"),
    [
        ([9, None, 2], 1, "missing.*Pass 2 of 3"),
        ([9, 4, -0.5], 1, "-0.5.*negative.*Pass 3 of 3"),
        ([9, 4, 2], [1, "", 1], "effort is missing.*Pass 2 of 3"),
        ([9, 4, 2], [-1, 1, 1], "effort is -1.*Pass 1 of 3"),
        ([9, 4, 2], [1, 0, 1], "effort is 0.*Pass 2 of 3"),
        ([9, 4, 2], [1], "lengths differ"),
        ([2e9, 4], 1, "up to 1,000,000,000"),
        (9, 1, "from 2 to"),
    ],
)
def test_impossible_input_is_named(method, catches, effort, message):
    with pytest.raises(ValueError, match=message):
        method(catches, effort)
