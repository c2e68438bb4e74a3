import pytest

from capteach import demos


@pytest.mark.parametrize(
    ("model", "cv", "text"),
    [
        ("binomial", 0.9, "model: 5. Truly unseen: 86. The fit is rejected"),
        ("geometric", 0.9, "model: 88. Truly unseen: 86. The fit passes"),
        ("geometric", 1.3, "model: 41. Truly unseen: 144. The fit passes (p-value 0.68"),
    ],
)
def test_the_settings_that_the_lesson_quotes(model, cv, text):
    assert text in demos.missing_zero_bar(model=model, heterogeneity=cv).caption


def test_the_geometric_often_passes_while_its_zero_bar_is_far_too_short():
    demo = demos.missing_zero_bar(model="geometric", heterogeneity=1.3)
    studies = [demo.press("New sample").numbers for _ in range(60)]
    assert all(study.result.unseen < 0.7 * study.missed for study in studies)
    assert 5 < sum(study.result.fit.rejects() for study in studies) < 40
