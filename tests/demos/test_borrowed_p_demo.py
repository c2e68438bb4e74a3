import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("settings", "quoted"),
    [
        ({}, "estimates: 25.1. Forecast: 22.6, or 9.6"),
        ({"sites": 4}, "estimates: 14.2."),
        ({"sites": 16}, "estimates: 10.9."),
        ({"capture": 0.85}, "estimates: 10.5."),
        ({"sites": 16, "site_sd": 0.06}, "estimates: 19.5. Forecast: 10.9,"),
    ],
)
def test_the_numbers_that_the_lesson_quotes(settings, quoted):
    assert quoted in demos.borrowed_error(**settings).caption
