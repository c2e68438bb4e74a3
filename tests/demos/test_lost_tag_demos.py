"""The settings that lesson 3.5 quotes."""

import numpy as np
import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("loss", "reporting", "tags", "times"), [(0.5, 1, 50, 2), (0, 0.5, 50, 2), (0.5, 0.5, 25, 4)]
)
def test_missing_tags_raise_the_estimate(loss, reporting, tags, times):
    missing = demos.missing_tags(loss=loss, reporting=reporting).numbers
    assert round(missing.counted.mean()) == tags
    assert missing.estimates.mean() == pytest.approx(10_000 * times, rel=0.05)


def test_each_repair_mends_its_own_fault():
    def means(**settings):
        rows = demos.tag_repairs(loss=0.4, **settings).numbers.values()
        return [round(np.nanmean(values), -2) for values in rows]

    assert means()[1::2] == [10_000, 10_100]
    assert means(reporting=0.6)[1::2] == [16_800, 10_100]
    assert means(reporting=0.6, together=0.5)[3] == 13_700
    assert means(reporting=0.6, together=1)[2:] == [17_200, 17_200]
