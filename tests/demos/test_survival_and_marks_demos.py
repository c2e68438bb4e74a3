import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("demo", "settings", "quoted"),
    [
        (demos.second_visit, {}, ["Separate p 0.18 to 0.61", "Common p 0.24 to 0.36", " 5%"]),
        (demos.second_visit, {"second_p": 0.75}, ["Common p 0.38 to 0.51"]),
        (demos.second_visit, {"second_p": 0.75, "population": 2000}, ["0.27 to 0.33", "0.42 to 0.46"]),
        (demos.second_visit, {"recruits": 30}, ["0.27 to 0.82", "0.37 to 0.50", " 5%"]),
        (demos.fin_clips, {}, ["Two catches 176 to 247", "Chapman 183 to 218"]),
        (demos.fin_clips, {"trap_response": 0.7}, ["Two catches 176 to 247", "Chapman 214 to 275", "29%"]),
        (demos.fin_clips, {"second_pass": 0.85}, ["Two catches 158 to 201", "Chapman 180 to 222", "33%"]),
    ],
)
def test_the_settings_that_the_lesson_quotes(demo, settings, quoted):
    caption = demo(**settings).caption
    assert all(words in caption for words in quoted), caption
