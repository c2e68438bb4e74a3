"""The settings whose numbers lessons 1.2 and 1.3 quote."""

import numpy as np
import pytest

from capteach import demos


@pytest.mark.parametrize(("chance", "missed"), [(0.2, 7), (0.1, 15), (0.5, 1)])
def test_squirrels_never_seen(chance, missed):
    assert f"Never seen: {missed}." in demos.history_grid(capture_probability=chance).caption


def test_an_open_wood_lists_more_squirrels_than_it_ever_held():
    wood = demos.history_grid(capture_probability=0.5, survival=0.8, births=2).numbers
    assert (wood.histories.any(axis=1).sum(), wood.sizes.max(), wood.sizes[-1]) == (35, 30, 17)


@pytest.mark.parametrize(
    ("settings", "recaptured", "interval"),
    [
        ({"marked": 1500, "caught": 1500}, 245, (8300, 10_200)),
        ({"marked": 100, "caught": 300}, 2, (5000, 89_200)),
        ({"marked": 1500, "caught": 1500, "tag_loss": 0.3}, 168, (11_800, 15_400)),
        ({"marked": 20, "caught": 100}, 0, (1100, np.inf)),
    ],
)
def test_the_curve_sharpens_moves_and_loses_its_peak(settings, recaptured, interval):
    curves = demos.likelihood_curve(**settings).numbers
    assert (curves.recaptured, tuple(np.round(curves.interval, -2))) == (recaptured, interval)
