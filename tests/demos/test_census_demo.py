import pytest

from capteach import demos, multiple


@pytest.mark.parametrize(
    ("day", "quoted"),
    [
        (4, "so far: 12. Estimate 295, interval 191 to 497"),
        (8, "so far: 49. Estimate 304, interval 249 to 384"),
        (12, "interval 301 to"),
    ],
)
def test_the_days_that_the_lesson_quotes(day, quoted):
    demo = demos.day_by_day(day=day)
    assert quoted in demo.caption
    assert demo.numbers.estimates[-1, 0] == pytest.approx(
        multiple.darroch([25] * day, demo.numbers.recaptured).value
    )
