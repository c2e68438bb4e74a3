import numpy as np
import pytest

from capteach.core.search import bisect, first_true, reached

CURVES = {
    "gentle": np.log,
    "steep": lambda x: x**9,
    "flat then sharp": lambda x: -np.exp(-x / 50),
    "a jump, with a useless measure": lambda x: np.floor(x) * 1e6,
}


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("name", CURVES)
def test_interpolation_finds_what_halving_finds(name, whole):
    curve, roots = CURVES[name], np.array([1.0, 1.5, 2, 37.2, 900, 1000])
    floor, guess = np.ones(6), np.full(6, 20.0)
    halved = first_true(lambda x: curve(x) >= curve(roots), floor, guess, whole=whole)
    found = first_true(lambda x: reached(curve(x) - curve(roots)), floor, guess, whole=whole)
    np.testing.assert_allclose(found, halved, rtol=0 if whole else 1e-12)


def test_interpolation_takes_far_fewer_steps():
    tried = []

    def holds(x):
        tried.append(x)
        return reached(np.log(x) - 5)

    assert bisect(holds, np.ones(1), np.full(1, 1000.0)) == pytest.approx(np.exp(5), rel=1e-12)
    assert len(tried) <= 14
