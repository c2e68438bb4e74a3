import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("settings", "quoted"),
    [
        ({}, "Pooled 10,022"),
        ({"crossing": 0.2}, "Pooled 8,751, Schaefer 9,120"),
        ({"crossing": 0}, "Pooled 8,006, Schaefer 9,965, Matrix 9,965"),
        ({"crossing": 0.2, "marking": 0.1}, "Pooled 9,971"),
        ({"crossing": 0.2, "capture": 0.1}, "Pooled 10,012"),
    ],
)
def test_the_numbers_that_lesson_2_3_quotes(settings, quoted):
    assert quoted in demos.two_basins(**settings).caption
