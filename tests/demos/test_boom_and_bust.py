import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("settings", "quoted"),
    [
        ({"capture": 0.1}, ["hold the truth 96%"]),
        ({"heterogeneity": 0.7}, ["biased by -36%", "hold the truth 0%", "averages 0.71"]),
        ({"marking_deaths": 0.3}, ["biased by +13%", "averages 0.67"]),
    ],
)
def test_the_lesson_quotes_what_the_sliders_show(settings, quoted):
    caption = repr(demos.boom_and_bust(**settings))
    assert [words for words in quoted if words not in caption] == []
