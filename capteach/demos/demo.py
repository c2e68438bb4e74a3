"""The wiring that every demonstration shares."""

import base64
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from html import escape
from typing import Any, Generic, Self, TypeVar

import ipywidgets as widgets
from matplotlib.figure import Figure
from PIL import Image

from capteach.demos.canvas import WIDTH, Canvas, png, set_stage, with_caption
from capteach.demos.controls import NEW_SAMPLE, SEED, Button, Control, Settings, Switch

Numbers = TypeVar("Numbers")

_PIXELS = 100 * WIDTH


class NothingToDraw(ValueError):
    """Raised by ``compute`` for settings that describe no study. Its message becomes the caption."""


class Demo(Generic[Numbers]):
    """Controls, one picture, and a line of text under it.

    Parameters
    ----------
    settings
        Starting values that replace those of the controls.
    controls, buttons
        What the reader can change.
    hidden
        Settings that have no widget, and that only buttons change.
    compute
        Takes every setting by name and returns the numbers.
    stage
        Takes an empty figure, draws what never changes, and returns the axes.
    draw
        Takes those axes and the numbers, and adds what does change. It must name its colours.
    caption
        Takes the numbers and says what matters about them.
    height
        Of the picture, in inches.
    """

    def __init__(
        self,
        settings: Settings,
        *,
        controls: Sequence[Control],
        compute: Callable[..., Numbers],
        stage: Callable[[Figure], Any],
        draw: Callable[[Any, Numbers], object],
        caption: Callable[[Numbers], str],
        buttons: Sequence[Button] = (NEW_SAMPLE,),
        hidden: Sequence[Control] = (SEED,),
        height: float = 3.4,
    ) -> None:
        self.controls, self.buttons, self.hidden = tuple(controls), tuple(buttons), tuple(hidden)
        self.height = height
        self._compute, self._stage, self._draw, self._caption = compute, stage, draw, caption
        self.settings: Settings = {control.name: control.start for control in (*controls, *hidden)}
        self._inputs: dict[str, widgets.Widget] = {}
        self.set(**settings)

    def set(self, **changes: Any) -> Self:
        """Change some settings, as moving their controls would."""
        known = {control.name: control for control in (*self.controls, *self.hidden)}
        if unknown := changes.keys() - known.keys():
            raise ValueError(f"There is no setting {min(unknown)!r}. Choose from: {', '.join(known)}.")
        self.settings = {
            **self.settings,
            **{name: known[name].checked(value) for name, value in changes.items()},
        }
        self.numbers: Numbers | None
        try:
            self.numbers = self._compute(**self.settings)
            self.caption = self._caption(self.numbers)
        except NothingToDraw as reason:
            self.numbers, self.caption = None, str(reason)
        if self._inputs:
            for name in changes.keys() & self._inputs.keys():
                self._inputs[name].value = self.settings[name]
            self._refresh()
        return self

    def press(self, label: str) -> Self:
        """Press the button with this label."""
        known = {button.label: button for button in self.buttons}
        if label not in known:
            raise ValueError(f"There is no button {label!r}. Choose from: {', '.join(known)}.")
        return self.set(**known[label].press(self.settings))

    def picture(self) -> Image.Image:
        """Return the present picture."""
        return self._canvas.frame(self._draw_numbers)

    def draw_on(self, figure: Figure) -> Figure:
        """Draw the present picture on an empty figure of your own, to save or to add to."""
        figure.set_size_inches(WIDTH, self.height)
        self._draw_numbers(set_stage(figure, self._stage))
        return figure

    @cached_property
    def widget(self) -> widgets.VBox:
        """The live controls, picture and caption."""
        self._image = widgets.Image(
            format="png", width=_PIXELS, layout={"max_width": "100%", "height": "auto"}
        )
        self._text = widgets.HTML(layout={"max_width": f"{_PIXELS}px"})
        rows: list[widgets.Widget] = []
        last_row = [button.widget() for button in self.buttons]
        for button in last_row:
            button.on_click(lambda pressed: self.press(pressed.description))
        for control in self.controls:
            self._inputs[control.name] = widget = control.widget(self.settings[control.name])
            widget.observe(partial(self._moved, control), "value")
            (last_row if isinstance(control, Switch) else rows).append(widget)
        self._refresh()
        buttons = widgets.HBox(last_row, layout={"flex_flow": "row wrap", "grid_gap": "2px 6px"})
        return widgets.VBox([*rows, buttons, self._image, self._text])

    @cached_property
    def _canvas(self) -> Canvas:
        return Canvas(self._stage, self.height)

    def _draw_numbers(self, axes: Any) -> None:
        if self.numbers is not None:
            self._draw(axes, self.numbers)

    def _moved(self, control: Control, change: Any) -> None:
        if control.checked(change.new) != self.settings[control.name]:  # else `set` moved it
            self.set(**{control.name: change.new})

    def _refresh(self) -> None:
        self._image.value = png(self.picture())
        # A fixed least height keeps the page from jumping when the caption gains a line.
        self._text.value = (
            f'<div role="status" style="line-height:1.45;min-height:3em">{escape(self.caption)}</div>'
        )

    def __repr__(self) -> str:
        return self.caption

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        # A notebook keeps the still picture, so that it shows something before it is run.
        shown = "; ".join(control.describe(self.settings[control.name]) for control in self.controls)
        still = with_caption(
            self.picture(), self.caption, f"A still picture. Run the cell for its controls. {shown}."
        )
        bundle = {
            **self.widget._repr_mimebundle_(),
            "image/png": base64.b64encode(png(still)).decode(),
            "text/plain": self.caption,
        }
        return bundle, {"image/png": {"width": _PIXELS, "alt": self.caption}}
