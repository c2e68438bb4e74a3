"""The dissertation's appendix: each table as a curve, with its printed cells on it."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Self

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach.core.arrays import Floats, Value
from capteach.demos.controls import Choice, Control, Slider
from capteach.demos.demo import Demo
from capteach.plots.style import NOTE, PLAIN, TRUTH, UNMARKED, thousands
from capteach.textbook import tables
from capteach.textbook.store import BLANK, every_printed


@dataclass(frozen=True)
class Table:
    """How to show one table.

    Attributes
    ----------
    sliders
        The function's arguments, in order. The first runs along the curve.
    arguments
        Takes the labels of a printed cell's row and column, and gives the function's arguments there.
    shown
        The format of a value in the caption.
    """

    function: Callable[..., Value]
    sliders: tuple[Slider, ...]
    arguments: Callable[[Any, Any], tuple[float, ...]]
    ylabel: str
    ylim: tuple[float, float]
    shown: str
    yscale: str = "linear"


_TABLES = {
    "A1": Table(
        tables.a1,
        (Slider("recaptured", "Recaptured, m", start=20, low=0, high=80),),
        lambda m, _: (m,),
        "Multipliers of n₁n₂",
        (0.007, 30),
        "#.5g",
        "log",
    ),
    "A2": Table(
        tables.a2,
        (
            Slider("reporting", "Reporting rate", start=0.5, low=0.05, high=0.97, step=0.01),
            Slider("power", "Power", start=0.8, low=0.5, high=0.99, step=0.01),
            Slider("inspected_share", "Share inspected, p₀", start=0.25, low=0.05, high=0.95, step=0.01),
            Slider("alpha", "Size of the test, alpha", start=0.05, low=0.01, high=0.2, step=0.01),
        ),
        lambda pair, share: (*map(float, pair.split(",")), share),
        "Recoveries needed",
        (0.7, 700_000),
        ",.0f",
        "log",
    ),
    "A3": Table(
        tables.a3,
        (
            Slider(
                "share_new", "Share of captures new, a", start=0.5, low=0.03, high=1, step=0.001, shown=".3f"
            ),
        ),
        lambda head, step: (head + step,),
        "Captures per animal, x",
        (-1, 35),
        ".8f",
    ),
    "A4": Table(
        tables.a4,
        (
            Slider("chance", "Geometric parameter, P", start=0.3, low=0, high=1, step=0.01),
            Slider("occasions", "Occasions, s", start=11, low=1, high=30),
        ),
        lambda s, chance: (chance, s),
        "Mean captures of an animal seen",
        (0, 16),
        ".4f",
    ),
    "A5": Table(
        tables.a5,
        (Slider("x", "Rate times duration, x", start=2, low=0, high=12, step=0.05),),
        lambda units, tenths: (units + tenths,),
        "Mean time over duration, f(x)",
        (0, 0.52),
        ".5f",
    ),
    "A_K(S)": Table(
        tables.a_k,
        (
            Slider("survival", "Survival, S", start=0.6, low=0, high=1, step=0.005, shown=".3f"),
            Slider("oldest", "Oldest coded age, K", start=5, low=1, high=12),
        ),
        lambda survival, oldest: (survival, oldest),
        "Mean coded age",
        (-0.2, 6.2),
        ".5f",
    ),
}
_WHICH = Choice("table", "Table", tuple(_TABLES))
_CONTROLS: tuple[Control, ...] = (_WHICH, *(slider for table in _TABLES.values() for slider in table.sliders))


@dataclass(frozen=True)
class Reading:
    """One look-up. ``value`` and each row of ``curve`` hold two numbers for Table A1, and otherwise one."""

    table: Table
    at: tuple[float, ...]
    value: Floats
    along: Floats
    curve: Floats
    #: The cells printed on this curve, as text, by their first argument.
    cells: dict[float, list[str]]


@cache
def _curves(name: str) -> dict[tuple[float, ...], dict[float, list[str]]]:
    """Return a table's printed cells, by the arguments that pick a curve and then by the one along it."""
    found: dict[tuple[float, ...], dict[float, list[str]]] = defaultdict(lambda: defaultdict(list))
    for entry in every_printed():
        if entry.notebook == "tables" and entry.rows and name in entry.where:
            panel = [float(alpha) for alpha in entry.where.split(" = ")[1:]]
            for (i, j), text in np.ndenumerate(entry.cells):
                arguments = _TABLES[name].arguments(entry.rows[i], entry.columns[j])
                first, *others = (round(each, 10) for each in (*arguments, *panel))
                if text != BLANK:
                    found[tuple(others)][first].append(str(text))
    return {others: dict(cells) for others, cells in found.items()}


def _compute(table: str, **settings: float) -> Reading:
    chosen = _TABLES[table]
    first, *others = at = tuple(settings[slider.name] for slider in chosen.sliders)
    axis = chosen.sliders[0]
    along = np.linspace(axis.low, axis.high, round((axis.high - axis.low) / axis.step) + 1)
    values = np.atleast_2d(chosen.function(np.append(first, along), *others)).T
    return Reading(chosen, at, values[0], along, values[1:], _curves(table).get(tuple(others), {}))


def _stage(figure: Figure) -> Axes:
    figure.subplots_adjust(left=0.12, right=0.97, bottom=0.14, top=0.9)
    return figure.subplots()


def _draw(ax: Axes, reading: Reading) -> None:
    table, along = reading.table, reading.along
    if ax.get_yscale() != table.yscale:  # setting it afresh would repaint the background at every move
        ax.set_yscale(table.yscale)
        ax.yaxis.set_major_formatter(thousands())
    margin = 0.02 * np.ptp(along)
    ax.set(xlim=(along[0] - margin, along[-1] + margin), ylim=table.ylim)
    ax.set(xlabel=table.sliders[0].label, ylabel=table.ylabel)
    points = np.reshape([(x, float(text)) for x, texts in reading.cells.items() for text in texts], (-1, 2))
    [dots] = ax.plot(*points.T, "o", color=UNMARKED, markersize=5, markeredgewidth=0, alpha=0.7)
    line, *_ = ax.plot(along, reading.curve, color=PLAIN, linewidth=1.2)
    here = np.full_like(reading.value, reading.at[0])
    ax.axvline(here[0], color=NOTE, linewidth=0.8, linestyle=":")
    [ring] = ax.plot(here, reading.value, "o", color=TRUTH, markersize=10, fillstyle="none")
    ax.legend(
        [line, dots, ring],
        ["the function", "printed cells", "your look-up"],
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=3,
    )


def _caption(reading: Reading) -> str:
    table = reading.table
    given = ", ".join(f"{slider.name}={at:g}" for slider, at in zip(table.sliders, reading.at, strict=True))
    ours = " and ".join(
        f"{each:{table.shown}}" if np.isfinite(each) else "no upper limit" for each in reading.value
    )
    theirs = " and ".join(dict.fromkeys(reading.cells.get(reading.at[0], ()))) or "no cell for this"
    return f"tables.{table.function.__name__}({given}) gives {ours}. The printed table has {theirs}."


class Lookup(Demo[Reading]):
    """A demonstration that shows only the sliders of the chosen table. The others keep their settings."""

    def set(self, **changes: Any) -> Self:
        """Change some settings, as moving their controls would."""
        with self._every_control():
            return super().set(**changes)

    @cached_property
    def widget(self) -> widgets.VBox:
        """The live controls, picture and caption."""
        with self._every_control():
            return super().widget

    @contextmanager
    def _every_control(self) -> Iterator[None]:
        self.controls = _CONTROLS
        try:
            yield
        finally:
            self.controls = (_WHICH, *_TABLES[self.settings["table"]].sliders)
            shown = {control.name for control in self.controls}
            for name, widget in self._inputs.items():
                widget.layout.display = None if name in shown else "none"


def table_lookup(**settings: Any) -> Demo[Reading]:
    """Look up a value in one of the appendix's tables, on its printed cells, between them or beyond them.

    The settings are ``table`` and the arguments of its function in `textbook.tables`, as in
    ``table_lookup(table="A4", chance=0.25, occasions=30)``.
    """
    return Lookup(
        settings,
        controls=_CONTROLS,
        compute=_compute,
        stage=_stage,
        draw=_draw,
        caption=_caption,
        buttons=(),
        hidden=(),
    )
