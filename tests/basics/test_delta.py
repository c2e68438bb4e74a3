import numpy as np
import pytest

from capteach import basics, single
from capteach.core.randomness import stream


def test_it_gives_baileys_variance_for_many_petersen_estimates():
    recaptured = np.array([[5], [31], [47]])
    share = recaptured / 71
    delta = basics.delta_method(lambda x: 48 / x, share, share * (1 - share) / 71)
    assert delta.variance == pytest.approx(single.petersen(48, 71, recaptured[:, 0]).variance, rel=1e-5)
    assert delta.bias == pytest.approx(np.ravel(48 * (1 - share) / share**2 / 71), rel=1e-4)


def test_a_ratio_of_correlated_normals_matches_simulation():
    means, covariance = [10, 20], np.array([[1, 0.8], [0.8, 1]])
    luck = stream(1).standard_normal((200_000, 2)) @ np.linalg.cholesky(covariance).T
    ratios = np.divide(*(means + np.concatenate([luck, -luck])).T)
    delta = basics.delta_method(np.divide, means, covariance=covariance)
    assert delta.variance == pytest.approx(ratios.var(), rel=0.02)
    assert delta.bias == pytest.approx(ratios.mean() - 0.5, rel=0.05)
    assert delta.bias == pytest.approx(10 / 20**3 - 0.8 / 20**2, rel=1e-4)


def test_a_product_lacks_only_goodmans_last_term():
    random = stream(2)
    product = random.poisson(4, 400_000) * random.gamma(2, 2, 400_000)
    delta = basics.delta_method(np.multiply, [4, 4], [4, 8])
    assert delta.variance + 4 * 8 == pytest.approx(product.var(), rel=0.02)


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_units_do_not_matter(unit):
    delta = basics.delta_method(np.log, 5 * unit, (0.5 * unit) ** 2)
    assert (delta.se, delta.bias) == pytest.approx((0.1, -0.005), rel=1e-3)


def test_an_exact_input_adds_nothing():
    delta = basics.delta_method(lambda a, b: a + 3 * b, [0, 2], [0, 4])
    assert (delta.se, *delta.slopes) == pytest.approx((6, 1, 3))
    assert not delta.notes


def test_a_poor_tangent_is_noted():
    assert not basics.delta_method(np.reciprocal, 10, 1).notes
    assert "bends sharply" in basics.delta_method(np.reciprocal, 2, 1).notes[0]
    assert "bends sharply" in basics.delta_method(np.square, 0, 1).notes[0]
    at_zero = basics.delta_method(lambda x: 48 / x, 0, 0)
    assert at_zero.value == np.inf
    assert np.isnan(at_zero.se)
    assert "no finite value" in repr(at_zero)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "Give either"),
        ({"variances": [1, 1], "covariance": np.eye(2)}, "Give either"),
        ({"variances": [1, -2]}, "variance is -2"),
        ({"variances": 1}, "each needs a variance"),
        ({"covariance": [[1, 0.5], [0, 1]]}, "symmetric"),
        ({"covariance": [[1, 2], [2, 1]]}, "too large"),
        ({"formula": np.log, "variances": [1, 1]}, "different number"),
        ({"formula": lambda x: x, "variances": [1, 1]}, "different number"),
        ({"formula": 3.0, "variances": [1, 1]}, "must be a function"),
    ],
)
def test_impossible_input_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        basics.delta_method(**{"formula": np.divide, "values": [1, 2], **arguments})
