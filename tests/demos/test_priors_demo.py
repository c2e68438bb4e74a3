"""The settings whose numbers lesson 2.2 quotes."""

import numpy as np
import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("settings", "recaptured", "interval", "verdict"),
    [
        ({}, 3, (5780, 12_200), "holds"),
        ({"caught": 800}, 24, (7420, 12_580), "holds"),
        ({"caught": 5000}, 171, (8720, 10_600), "holds"),
        ({"guess": 5000, "factor": 1.2, "caught": 800}, 24, (5280, 7120), "misses"),
        ({"guess": 5000, "factor": 1.2, "caught": 5000}, 171, (7900, 9160), "misses"),
        ({"guess": 5000, "factor": 3.0, "caught": 800}, 24, (7440, 14_820), "holds"),
    ],
)
def test_the_warden_gives_way_and_the_angler_does_not(settings, recaptured, interval, verdict):
    demo = demos.prior_meets_data(**settings)
    assert (demo.numbers.recaptured, demo.numbers.result.interval()) == (recaptured, interval)
    assert f"{verdict} the truth" in demo.caption


def test_with_no_catch_the_posterior_is_the_prior():
    update = demos.prior_meets_data(caught=0).numbers
    assert np.allclose(update.posterior, update.prior)


def test_the_grid_holds_the_vaguest_prior():
    result = demos.prior_meets_data(guess=20_000, factor=3.0, caught=0).numbers.result
    assert result.interval() == pytest.approx((20_000 / 3, 20_000 * 3), rel=0.01)
