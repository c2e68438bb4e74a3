import numpy as np
import pytest
from matplotlib.figure import Figure

from capteach import datasets, demos, multiple, plots, simulate


@pytest.mark.parametrize(("response", "quoted"), [(2, [836, 913, 1041]), (0.5, [1299, 1102, 996])])
def test_the_estimates_that_the_lesson_quotes(response, quoted):
    lines = demos.three_lines(trap_response=response).numbers
    assert [
        round(result.value) for result in (lines.schumacher_eschmeyer, lines.tanaka, lines.marten)
    ] == quoted


def test_the_band_meets_zero_at_fiellers_limits():
    result = multiple.tanaka(**datasets.squirrels)
    ax = plots.falling_line(result.x, result.y, result.line, limits=(1.5, 2.6), ax=Figure().subplots())
    x, y = ax.collections[0].get_paths()[0].vertices.T
    crossings = np.sort(x[:-1][(y[:-1] * y[1:] < 0) & (np.diff(x) != 0)])
    assert crossings == pytest.approx(np.log10(result.interval(method="fieller")), abs=0.01)


def test_only_one_study_can_be_drawn():
    many = multiple.marten(**simulate.census(100, [30] * 5, studies=3, seed=1))
    with pytest.raises(ValueError, match="3 studies"):
        plots.falling_line(many.x, many.y, many.line, limits=(0, 100))
