import io
import itertools
import warnings

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from capteach import demos
from capteach.demos.canvas import DPI
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo, NothingToDraw
from capteach.plots.style import STYLE

# The upload form is not a Demo, and has tests of its own.
every_demo = pytest.mark.parametrize("name", [name for name in demos.__all__ if name != "upload_sheet"])


def corners(demo):
    controls = [control for control in (*demo.controls, *demo.hidden) if control.name != "seed"]
    for values in itertools.product(*(control.extremes for control in controls)):
        yield {control.name: value for control, value in zip(controls, values, strict=True)}


@every_demo
def test_every_corner_gives_a_picture_or_a_plain_message_and_leaves_no_trace(name):
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        warnings.simplefilter("error", UserWarning)
        demo = getattr(demos, name)()
        start, first = demo.settings, demo.picture()
        assert demo.numbers is not None
        for corner in corners(demo):
            picture = demo.set(**corner).picture()
            assert demo.numbers is None or np.ptp(np.asarray(picture)) > 0
            words = set(demo.caption.lower().replace("%", " ").replace(",", " ").replace(".", " ").split())
            assert len(words) > 4
            assert not words & {"nan", "inf", "-inf", "+inf", "+nan"}, (corner, demo.caption)
        assert demo.set(**start).picture() == first


@every_demo
def test_every_control_and_button_changes_the_live_picture(name):
    demo = getattr(demos, name)()
    *rows, last_row, image, _ = demo.widget.children
    buttons = last_row.children[: len(demo.buttons)]
    inputs = {widget.description: widget for widget in (*rows, *last_row.children)}
    for button in buttons:
        before = image.value
        button.click()
        assert image.value != before, button.description
    for control in demo.controls:
        seen = {bytes(image.value)}
        for value in control.extremes:
            inputs[control.label].value = value
            assert demo.settings[control.name] == value
            seen.add(bytes(image.value))
        inputs[control.label].value = control.start
        assert len(seen) > 1, control.label


@every_demo
def test_the_quick_picture_is_the_one_that_a_fresh_figure_gives(name):
    import matplotlib as mpl

    demo = getattr(demos, name)()
    with mpl.rc_context(STYLE):
        canvas = FigureCanvasAgg(demo.draw_on(Figure(dpi=DPI)))
        canvas.draw()
    fresh = np.asarray(canvas.buffer_rgba())[..., :3].astype(int)
    # Only the order of painting may differ, where data cross an axis line.
    assert np.mean(np.abs(fresh - np.asarray(demo.picture())).max(axis=2) > 8) < 0.004


def test_a_notebook_gets_the_widget_a_still_and_the_numbers():
    demo = demos.pond(casts=1)
    bundle, _ = demo._repr_mimebundle_()
    assert set(bundle) == {"application/vnd.jupyter.widget-view+json", "image/png", "text/plain"}
    assert bundle["text/plain"] == demo.caption
    assert Image.open(io.BytesIO(demo.widget.children[-2].value)).tobytes() == demo.picture().tobytes()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"marked": 999}, "from 5 to 150"),
        ({"marked": 7.5}, "whole number"),
        ({"reveal": "yes"}, "True or False"),
        ({"fish": 3}, "no setting 'fish'"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(ValueError, match=message):
        demos.pond(**settings)


def toy(draw):
    def compute(top):
        if not top:
            raise NothingToDraw("There is <nothing> to draw.")
        return top

    slider = Slider("top", "Top", start=1, low=0, high=9)
    return Demo(
        {},
        controls=[slider],
        hidden=[],
        buttons=[],
        compute=compute,
        stage=Figure.subplots,
        draw=draw,
        caption=str,
    )


def test_settings_with_no_study_give_their_reason_as_text():
    demo = toy(lambda ax, top: ax.bar([0.5], [top], color="red"))
    *_, image, text = demo.widget.children
    demo.set(top=0)
    assert "There is &lt;nothing&gt; to draw." in text.value
    assert (255, 0, 0) not in [colour for _, colour in Image.open(io.BytesIO(image.value)).getcolors(10**6)]


def test_a_frame_may_rescale_its_axes():
    def rescale(ax, top):
        ax.set_ylim(0, top)

    moved = toy(rescale)
    first = moved.picture()
    assert moved.set(top=7).picture() == toy(rescale).set(top=7).picture() != first
