import numpy as np
import pytest
from scipy import stats

from capteach.core.crossing import zero_crossing
from capteach.core.randomness import stream
from capteach.core.regression import fit_line

X = np.arange(6.0)


def test_fiellers_limits_match_a_t_test_at_every_place():
    random, grid, kinds = stream(1), np.linspace(-60, 60, 12_001), set()
    y = random.normal(0, 2, (300, 1)) - random.normal(0.5, 0.6, (300, 1)) * X + random.normal(0, 1, (300, 6))
    weights = random.uniform(0.5, 2, 6)
    lower, upper = zero_crossing(fit_line(X, y, weights)).fieller(0.9)
    centre = np.average(X, weights=weights)
    for row, low, high in zip(y, lower, upper, strict=True):
        fit, cov = np.polyfit(X, row, 1, w=np.sqrt(weights), cov=True)
        se = np.sqrt(cov[0, 0] * grid**2 + 2 * cov[0, 1] * grid + cov[1, 1])
        t = np.polyval(fit, grid) / se / stats.t.ppf(0.95, 4)
        # A falling line crosses to the right of where it is surely positive, and left of where negative.
        falling = np.cumsum(t[::-1] > 1)[::-1] + np.cumsum(t < -1) == 0
        if np.isnan(low):
            assert fit[0] > stats.t.ppf(0.95, 4) * cov[0, 0] ** 0.5
        elif np.all(np.abs(np.nan_to_num([low - centre, high - centre], posinf=0, neginf=0)) < 50):
            assert np.array_equal((low <= grid) & (grid <= high), falling)
        kinds.add((np.isnan(low), np.isinf(low), np.isinf(high)))
    assert len(kinds) == 5


def test_the_standard_error_is_the_books():
    y = np.array([41, 33, 31, 20, 18, 7])
    fit, crossing = stats.linregress(X, y), zero_crossing(fit_line(X, y))
    scatter = np.sum((y - fit.intercept - fit.slope * X) ** 2) / 4
    se = np.sqrt(scatter / (6 * fit.slope**2) + (fit.stderr * y.mean()) ** 2 / fit.slope**4)
    assert (crossing.value, crossing.se) == pytest.approx((-fit.intercept / fit.slope, se))
    assert crossing.t(0.95) == pytest.approx(stats.t.interval(0.95, 4, crossing.value, se))


@pytest.mark.parametrize(
    ("x", "y", "value", "limits"),
    [
        ([0, 1, 2], [4, 3, 2], 4, (4, 4)),
        ([0, 1], [4, 3], 4, (np.nan, np.nan)),
        ([0, 1, 2], [2, 3, 4], np.inf, (np.nan, np.nan)),
        ([0, 1, 3], [0.1, 0.1, 0.3 / 3], np.inf, None),
        ([0, 1, 2], [0, 0, 0], np.inf, (np.nan, np.nan)),
        ([1, 1, 1], [4, 3, 2], np.nan, (np.nan, np.nan)),
    ],
)
def test_degenerate_lines(x, y, value, limits):
    crossing = zero_crossing(fit_line(x, y))
    assert crossing.value == pytest.approx(value, nan_ok=True)
    assert limits is None or crossing.fieller(0.95) == pytest.approx(limits, nan_ok=True)
