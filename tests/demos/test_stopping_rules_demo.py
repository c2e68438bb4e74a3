import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("settings", "captures", "interval"),
    [
        ({}, 177, "877 to 3,124"),
        ({"target": 40}, 282, "690 to 1,287"),
        ({"target": 40, "trap_response": 0.5}, 355, "1,109 to 2,069"),
    ],
)
def test_the_settings_that_the_lesson_quotes(settings, captures, interval):
    caption = demos.run_to_target(**settings).caption
    assert f"at capture {captures}." in caption
    assert f"interval {interval};" in caption
