import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("kept", "unseen_deaths", "quoted"),
    [
        (30, 0, "ends with 320. Mean estimates: Schnabel 393, Overton 502, Darroch 502"),
        (50, 0, "Schnabel 316, Overton 502, Darroch 502"),
        (30, 8, "Overton 561, Darroch 559"),
    ],
)
def test_the_settings_that_the_lesson_quotes(kept, unseen_deaths, quoted):
    assert quoted in demos.shrinking_lake(kept=kept, unseen_deaths=unseen_deaths).caption
