import numpy as np
import pytest

from capteach import demos


def test_the_settings_that_the_lesson_quotes():
    demo = demos.wrong_model_table(trend=0.3, trap_response=2, heterogeneity=0.6)
    _, time, behaviour, heterogeneity = demo.numbers.bias
    assert np.abs(time).argmax() == 2
    assert behaviour[0] < -0.1
    assert heterogeneity[:3].max() < -0.15
    assert "behaviour, Jackknife +57%" in demo.set(trap_response=0.5).caption
    assert demo.set(heterogeneity=1).numbers.bias[3, 3:] == pytest.approx(-0.25, abs=0.03)
