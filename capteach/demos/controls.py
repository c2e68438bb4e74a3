"""The controls of a demonstration: what each may hold, and the widget that shows it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

import ipywidgets as widgets

from capteach.core.counts import as_choice

Settings: TypeAlias = Mapping[str, Any]

_LABEL = {"description_width": "215px"}


@dataclass(frozen=True)
class Slider:
    """A number from ``low`` to ``high``. It is whole if ``step`` is an ``int``; ``shown`` is its format."""

    name: str
    label: str
    start: float
    low: float
    high: float
    step: float = 1
    shown: str = ""

    @property
    def extremes(self) -> tuple[Any, ...]:
        return self.low, self.high

    def checked(self, value: Any) -> Any:
        whole = isinstance(self.step, int)
        if not isinstance(value, Real) or not self.low <= float(value) <= self.high or (whole and value % 1):
            kind = "whole number" if whole else "number"
            raise ValueError(
                f"{self.name} is {value!r}, but it must be a {kind} from {self.low} to {self.high}."
            )
        return round(float(value)) if whole else round(float(value), 10)

    def describe(self, value: Any) -> str:
        return f"{self.label}: {value:{self._format}}"

    def widget(self, value: Any) -> widgets.Widget:
        kind = widgets.IntSlider if isinstance(self.step, int) else widgets.FloatSlider
        return kind(
            value=value,
            min=self.low,
            max=self.high,
            step=self.step,
            description=self.label,
            readout_format=self._format,
            style=_LABEL,
            layout={"width": "100%", "max_width": "645px"},
        )

    @property
    def _format(self) -> str:
        return self.shown or (",d" if isinstance(self.step, int) else ".2f")


@dataclass(frozen=True)
class Choice:
    """One of a few named options, starting at the first."""

    name: str
    label: str
    options: tuple[str, ...]

    @property
    def start(self) -> str:
        return self.options[0]

    @property
    def extremes(self) -> tuple[Any, ...]:
        return self.options

    def checked(self, value: Any) -> Any:
        return as_choice(self.name, value, self.options)

    def describe(self, value: Any) -> str:
        return f"{self.label}: {value}"

    def widget(self, value: Any) -> widgets.Widget:
        layout = {"width": "100%", "max_width": "475px"}
        return widgets.Dropdown(
            options=self.options, value=value, description=self.label, style=_LABEL, layout=layout
        )


@dataclass(frozen=True)
class Switch:
    """Something that is on or off."""

    name: str
    label: str
    start: bool = False
    extremes = (False, True)

    def checked(self, value: Any) -> Any:
        if value not in self.extremes:
            raise ValueError(f"{self.name} is {value!r}, but it must be True or False.")
        return bool(value)

    def describe(self, value: Any) -> str:
        return f"{self.label}: {'yes' if value else 'no'}"

    def widget(self, value: Any) -> widgets.Widget:
        return widgets.Checkbox(value=value, description=self.label, indent=False, layout={"width": "auto"})


@dataclass(frozen=True)
class Button:
    """A press that changes some settings: ``press`` takes the present ones and returns the changes."""

    label: str
    press: Callable[[Settings], Settings]
    primary: bool = False

    def widget(self) -> widgets.Widget:
        style = "primary" if self.primary else ""
        return widgets.Button(description=self.label, button_style=style, layout={"width": "auto"})


Control: TypeAlias = Slider | Choice | Switch

#: Sliders keep the seed, so that only the change moves. This button is how luck gets its turn.
SEED = Slider("seed", "Seed", start=1, low=0, high=10**9)
NEW_SAMPLE = Button("New sample", lambda now: {"seed": (now["seed"] + 1) % SEED.high})
