import numpy as np
import pytest
from scipy import stats

from capteach import basics, simulate
from capteach.core.randomness import stream
from capteach.core.regression import fit_line

X = np.arange(1.0, 9)
WEIGHTS = np.array([1, 4, 2, 9, 1, 3, 6, 2.0])
Y = np.array([3, 4, 9, 8, 15, 12, 16, 21.0])


def test_the_line_matches_numpy_for_each_of_many_studies():
    random = stream(1)
    x, y, weights = random.uniform(0.1, 9, (3, 20, 6))
    lines = basics.weighted_line(x, y, weights)
    for i in range(20):
        coefficients, covariance = np.polyfit(x[i], y[i], 1, w=np.sqrt(weights[i]), cov=True)
        assert [lines.slope.value[i], lines.intercept.value[i]] == pytest.approx(coefficients)
        assert lines.covariance_matrix[i] == pytest.approx(np.flip(covariance))
        assert lines.at(x)[i] == pytest.approx(np.polyval(coefficients, x[i]))


def test_with_no_weights_it_matches_scipy_even_far_from_the_origin():
    line, peer = basics.weighted_line(X + 1e9, Y), stats.linregress(X, Y)
    assert (line.slope.value, line.slope.se) == pytest.approx((peer.slope, peer.stderr))


@pytest.mark.parametrize(
    ("fit", "intercept", "slope"),
    [
        (basics.weighted_line, 5, 2),
        (basics.line_through_origin, 0, 2),
        (lambda x, y, weights: basics.constant_line(y, weights), 5, 0),
    ],
)
def test_variances_are_unbiased_and_intervals_cover(fit, intercept, slope):
    points = simulate.points_about_a_line(X, intercept, slope, 3 / np.sqrt(WEIGHTS), studies=40_000, seed=2)
    line = fit(**points, weights=WEIGHTS)
    assert line.residual_variance.mean() == pytest.approx(9, rel=0.012)
    for part, truth in ((line.intercept, intercept), (line.slope, slope)):
        assert part.variance.mean() == pytest.approx(part.value.var(), rel=0.03)
        assert part.interval().covers(truth).mean() == pytest.approx(0.95 if truth else 1, abs=0.004)


def test_a_point_of_no_weight_is_as_if_absent():
    weights = np.array([WEIGHTS, [0, *WEIGHTS[1:]]])
    both, short = fit_line(X, [Y, [np.nan, *Y[1:]]], weights), basics.weighted_line(X[1:], Y[1:], WEIGHTS[1:])
    assert both.df.tolist() == [6, 5]
    assert (both.slope.lower[1], both.intercept.upper[1]) == pytest.approx(
        (short.slope.lower, short.intercept.upper)
    )


def test_each_line_is_a_case_of_generalised_least_squares():
    pattern, ones = np.diag(1 / WEIGHTS), np.ones(8)
    free = basics.weighted_line(X, Y, WEIGHTS)
    for columns, parts in (
        ([ones, X], [free.intercept, free.slope]),
        ([X], [basics.line_through_origin(X, Y, WEIGHTS).slope]),
        ([ones], [basics.constant_line(Y, WEIGHTS).intercept]),
    ):
        for general, part in zip(basics.generalised_least_squares(columns, Y, pattern), parts, strict=True):
            assert general.interval() == pytest.approx(part.interval())
    assert basics.generalised_least_squares([ones, X], Y, pattern)[0].covariances == pytest.approx(
        free.covariance_matrix[0]
    )


def test_generalised_least_squares_covers_with_autocorrelated_errors():
    errors = stream(3).standard_normal((40_000, 8))
    for i in range(1, 8):
        errors[:, i] = 0.6 * errors[:, i - 1] + 0.8 * errors[:, i]
    y = 1 + 2 * X + errors
    _, slope = basics.generalised_least_squares([np.ones(8), X], y, 0.6 ** np.abs(X - X[:, None]))
    assert slope.variance.mean() == pytest.approx(slope.value.var(), rel=0.03)
    assert slope.interval().covers(2).mean() == pytest.approx(0.95, abs=0.004)
    assert basics.weighted_line(X, y).slope.interval().covers(2).mean() < 0.85


@pytest.mark.parametrize(
    ("fit", "value", "note"),
    [
        (lambda: basics.weighted_line([0.1] * 3, [1, 2, 4], [1, 3, 7]).slope, np.nan, "fix no slope"),
        (lambda: basics.line_through_origin([0, 0], [1, 2]).slope, np.nan, "fix no slope"),
        (lambda: basics.weighted_line([1, 2], [1, 4]).slope, 3, "too few"),
        (lambda: basics.line_through_origin([2], [6]).slope, 3, "too few"),
        (lambda: basics.weighted_line(X, Y, 0).slope, np.nan, "No point"),
        (lambda: basics.line_through_origin([], []).slope, np.nan, "No point"),
        (lambda: basics.generalised_least_squares([X, 2 * X], Y, np.eye(8))[0], np.nan, "cannot separate"),
        (lambda: basics.generalised_least_squares([[2]], [6], [[1]])[0], 3, "too few"),
    ],
)
def test_uninformative_points_give_one_note_and_no_interval(fit, value, note):
    result = fit()
    assert result.value == pytest.approx(value, nan_ok=True)
    assert np.isnan(result.interval()).all()
    assert [note in text for text in result.notes] == [True]


def test_a_perfect_fit_is_noted_once():
    assert repr(basics.weighted_line(X, 0.3 - 0.1 * X, WEIGHTS)).count("fit exactly") == 1


@pytest.mark.parametrize(
    ("fit", "message"),
    [
        (lambda: basics.weighted_line(X, Y[:3]), "lengths differ"),
        (lambda: basics.weighted_line(X, [1]), "lengths differ"),
        (lambda: basics.weighted_line(X, Y, -WEIGHTS), "weight is -1"),
        (lambda: basics.weighted_line([1, 2], [1, None]), "missing"),
        (lambda: basics.generalised_least_squares([X[:3]], Y, np.eye(8)), "lists of 8"),
        (lambda: basics.generalised_least_squares([X], Y, np.eye(3)), "8 rows"),
        (lambda: basics.generalised_least_squares([X], Y, np.tri(8)), "symmetric"),
        (lambda: basics.generalised_least_squares([X], Y, np.ones((8, 8))), "positive definite"),
        (lambda: simulate.points_about_a_line(X, 0, 1, sd=-1), "sd is -1"),
        (lambda: simulate.points_about_a_line(3, 0, 1, sd=1), "one list"),
    ],
)
def test_impossible_input_is_refused(fit, message):
    with pytest.raises(ValueError, match=message):
        fit()
