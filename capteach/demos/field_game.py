"""The field game as a group sees it. Only fish that have been caught are drawn, so none can be counted."""

import base64
from collections.abc import Sequence
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from capteach.classroom.class_sheets import passes_for_data
from capteach.classroom.game import BUDGET, HOURS, TRIALS, Expedition, Haul, expedition
from capteach.classroom.logbooks import FOLDER, Logbook
from capteach.core.display import number
from capteach.core.randomness import stream
from capteach.demos.canvas import WIDTH, Canvas, png, with_caption
from capteach.exercises.sheet import plain_id
from capteach.plots import pond as art
from capteach.plots.style import FAINT, MARKED, MISS, NOTE, PLAIN, UNMARKED

_LABELS = {
    "mark": "Mark",
    "recapture": "Recapture",
    "pass": "Removal pass",
    "tag trial": "Tag trial",
    "bait trial": "Bait trial",
    "crew trial": "Crew trial",
}
_FINDINGS = {
    "tag trial": "{second} of {size} tagged fish still had their tags the next day.",
    "bait trial": "the net took {first} of {size} fish that were new to it, and {second} of {size} that "
    "it had caught before.",
    "crew trial": "the crew took {first} of {size} fish on a first pass, and {second} of {size} on a fourth.",
}
_LONGEST_NAME = 40


def paragraph(text: str, *, role: str = "note", warning: bool = False) -> str:
    """Wrap text for an HTML widget, so that neither tags nor dollar signs in it are acted on."""
    edge = f";border-left:4px solid {MISS};padding-left:0.8em" * warning
    style = f"line-height:1.45;max-width:{100 * WIDTH}px;margin:0.2em 0;white-space:pre-line{edge}"
    return (
        f'<div role="{role}" class="tex2jax_ignore mathjax_ignore" style="{style}">{escape(text)}</div>'
        * bool(text)
    )


def _stage(figure: Figure) -> tuple[Axes, Axes, Axes]:
    water = figure.add_axes((0, 0.13, 0.64, 0.87))
    art.scenery(water)
    log = figure.add_axes((0.67, 0.22, 0.32, 0.69), xlim=(-0.6, BUDGET - 0.4), xticks=[], yticks=[])
    log.spines["left"].set_visible(False)
    log.set_title("Your catches, in order")
    clock = figure.add_axes((0, 0.01, 1, 0.09), xlim=(0, BUDGET + 2.4), ylim=(0, 1))
    clock.set_axis_off()
    return water, log, clock


def _draw_haul(water: Axes, haul: Haul, turn: int) -> None:
    random, order = stream(f"drawing {turn}"), np.arange(haul.caught)
    if haul.job == "pass":  # the crew sweeps the whole pond
        points, length = art.resting_places(haul.caught, random, spacing=0.5), 0.48
    else:
        centre = art.CENTRE + random.uniform(-1, 1, 2) * (2.2, 0.4)
        spiral = 0.29 * np.sqrt(order + 0.5) * np.exp(2.39996j * order)
        points, length = random.permutation(centre + np.column_stack([spiral.real, spiral.imag])), 0.56
        art.net(water, centre, 0.29 * np.sqrt(haul.caught) + 0.45)
    art.fish(
        water, points, art.headings(len(points), random), order[: len(points)] < haul.tagged, length=length
    )


def _draw(axes: tuple[Axes, Axes, Axes], hauls: Sequence[Haul], jobs: Sequence[str]) -> None:
    water, log, clock = axes
    if hauls:
        _draw_haul(water, hauls[-1], len(hauls))
        water.text(0.2, 0.2, "Only your last catch is drawn.", size=8, color=art.ROPE)
    else:
        water.text(8, 5, "The water is too murky\nto see the fish.", ha="center", va="center", color=PLAIN)
    tallest = max([1, *(haul.caught for haul in hauls)])
    for place, haul in enumerate(hauls):  # the axes stay from 0 to 1, so that the background can be kept
        log.bar(place, 0.9 * haul.caught / tallest, color=PLAIN if haul.job == "pass" else UNMARKED)
        log.bar(place, 0.9 * haul.tagged / tallest, color=MARKED)
        log.text(place, 0.9 * haul.caught / tallest + 0.015, str(haul.caught), ha="center", size=7)
        log.text(place, -0.075, haul.job[0].upper(), ha="center", size=8, color=NOTE)
    spent = 0
    for job in jobs:
        color = {"mark": MARKED, "recapture": UNMARKED, "pass": PLAIN}.get(job, art.TRAY)
        clock.barh(0.5, HOURS[job] - 0.08, left=spent, height=1, color=color)
        word, ink = job.split()[0].replace("recapture", "recap."), "white" if job == "pass" else "black"
        clock.text(spent + HOURS[job] / 2 - 0.04, 0.47, word, ha="center", va="center", size=8, color=ink)
        spent += HOURS[job]
    clock.barh(0.5, 0.92, left=np.arange(spent, BUDGET), height=1, color=FAINT)
    clock.text(BUDGET + 0.15, 0.47, f"{_hours(BUDGET - spent)} left", va="center", weight="bold")


def _hours(count: int) -> str:
    return f"{count} hour{'s' * (count != 1)}"


def _news(work: Expedition) -> str:
    if not work.jobs:
        return "Choose your first job."
    if work.jobs[-1] in TRIALS:
        return f"The result of the {work.jobs[-1]} is below."
    haul = work.hauls[-1]
    return {
        "mark": f"You caught and tagged {haul.caught} fish.",
        "recapture": f"You caught {haul.caught} fish, with tags on {haul.tagged}.",
        "pass": f"Pass {work.jobs.count('pass')} took out {haul.caught} fish.",
    }[haul.job]


def _record(work: Expedition) -> list[str]:
    """Write up each survey and trial so far."""
    counts = {
        "marking": "marked {marked}, caught {caught}, recaptured {recaptured}".format(**work.counts)
        * ("mark" in work.jobs),
        "removal": f"catches of {', '.join(map(str, work.catches('pass')))}" * ("pass" in work.jobs),
    }
    lines = []
    for method in filter(counts.get, counts):
        result = "No estimate yet."
        if found := work.estimates.get(method):
            value, lower, upper = (number(x, whole=True) for x in (found.value, *found.interval()))
            result = f"Estimate {value}, interval {lower} to {upper}."
            if np.isinf(found.upper):
                result += " These counts set no upper limit."
        lines.append(f"{method.capitalize()}: {counts[method]}. {result}")
    for job in filter(work.jobs.count, TRIALS):
        size, first, second = work.trial(job)
        lines.append(f"{_LABELS[job]}: {_FINDINGS[job].format(size=size, first=first, second=second)}")
    return lines


class FieldGame:
    """Buttons that spend a group's hours, the pond, the group's record, and the line to hand in.

    Attributes
    ----------
    work
        The jobs done so far, and what they caught.
    caption, warning, line
        The text on show. The last two may be empty.
    """

    def __init__(self, start: Expedition, logbook: Logbook | None, trouble: str = "") -> None:
        self._logbook, self._trouble = logbook, trouble
        self.work = logbook.read() if logbook else start
        self._canvas = Canvas(_stage, 3.25)
        self.buttons = {
            job: widgets.Button(
                description=f"{_LABELS[job]} ({_hours(HOURS[job])})",
                button_style="" if job in TRIALS else "primary",
                layout={"width": "180px"},
            )
            for job in start.offered
        }
        for job, button in self.buttons.items():
            button.on_click(partial(lambda job, _: self.do(job), job))
        self.method = widgets.RadioButtons(description="Hand in", style={"description_width": "initial"})
        self.method.observe(lambda _: self._show_line(), "value")
        self._image = widgets.Image(
            format="png", width=100 * WIDTH, layout={"max_width": "100%", "height": "auto"}
        )
        self._heading, self._text, self._hand_in = widgets.HTML(), widgets.HTML(), widgets.HTML()
        row = widgets.HBox([*self.buttons.values()], layout={"flex_flow": "row wrap", "max_width": "600px"})
        self.widget = widgets.VBox([self._heading, row, self._image, self._text, self.method, self._hand_in])
        self._refresh("Your saved work is back. " * bool(self.work.jobs) + _news(self.work))

    def do(self, *jobs: str) -> "FieldGame":
        """Press the buttons of some jobs."""
        for job in jobs:
            # Another copy of the game may have spent some hours since this one was drawn.
            if self._logbook and len((saved := self._logbook.read()).jobs) > len(self.work.jobs):
                self.work = saved
            if not (obstacle := self._trouble or self.work.obstacle(job)):
                self.work = self.work.after(job)
                if self._logbook:
                    self._logbook.write(self.work)
            self._refresh(obstacle or _news(self.work))
        return self

    def picture(self) -> Image.Image:
        """Return the present picture."""
        return self._canvas.frame(partial(_draw, hauls=self.work.hauls, jobs=self.work.jobs))

    def _warning(self) -> str:
        if not self._logbook:
            return (
                self._trouble
                or "This is practice: nothing is saved or handed in. Run the cell again to start afresh."
            )
        if not self._logbook.warning and not self.work.jobs and (others := self._logbook.other_groups()):
            return (
                f"Work is saved here for {', '.join(map(repr, others[:5]))}. If that is your group, "
                f"use that name."
            )
        return self._logbook.warning

    def _refresh(self, news: str) -> None:
        work = self.work
        where = f"{work.pond.name if work.pond.code else 'Practice pond'}, round {work.pond.round}"
        title = f"{work.group} at {where}" if self._logbook else where
        self.caption = " ".join([f"{title}.", news, f"{_hours(work.hours_left)} left.", *_record(work)])
        self.warning = self._warning()
        for job, button in self.buttons.items():
            button.tooltip = self._trouble or work.obstacle(job) or ""
            button.disabled = bool(button.tooltip)
        self._heading.value = (
            f"<b>{paragraph(title)}</b>{paragraph(self.warning, role='alert', warning=True)}"
        )
        self._image.value = png(self.picture())
        self._text.value = paragraph("\n".join([news, *_record(work)]), role="status")
        if self.method.options != tuple(work.estimates):
            self.method.options = tuple(work.estimates)
            self.method.value = self.method.value or self.method.options[0]
        self.method.layout.display = None if self._logbook and len(work.estimates) > 1 else "none"
        self._show_line()

    def _show_line(self) -> None:
        self.line = self.work.line(self.method.value) if self._logbook and self.method.value else ""
        when = "When you have finished, click" if self.work.hours_left else "Click"
        box = (
            "user-select:all;white-space:pre;display:inline-block;padding:0.2em "
            "0.8em;font-size:1.15em;border:1px solid"
        )
        self._hand_in.value = bool(self.line) * (
            paragraph(
                f"{when} this line, copy it, and paste it into an empty row of the class's spreadsheet."
            )
            + f'<code class="tex2jax_ignore mathjax_ignore" style="{box}">{escape(self.line)}</code>'
        )

    def __repr__(self) -> str:
        return self.caption

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        footer = "A still picture, which may be out of date. Run the cells to carry on where you left off."
        bundle = {
            **self.widget._repr_mimebundle_(),
            "image/png": base64.b64encode(png(with_caption(self.picture(), "", footer))).decode(),
            "text/plain": self.caption,
        }
        return bundle, {"image/png": {"width": 100 * WIDTH, "alt": self.caption}}


def field_game(
    code: str | int = "", group: str | int = "", round: int = 1, *, folder: str | Path = FOLDER
) -> FieldGame:
    """Play one round of the field game.

    Parameters
    ----------
    code, group
        The class code, and the group's name. With both blank, the pond is for practice.
    round
        1, or 2 for the pond in which an assumption is broken.
    folder
        Where the group's jobs are saved.

    Examples
    --------
    >>> field_game()
    Practice pond, round 1. Choose your first job. 12 hours left.
    """
    start = expedition(code, group, round)
    if not start.pond.code and not start.group:
        return FieldGame(start, None)
    if not plain_id(code) or not start.group:
        missing = "your group's name" if start.pond.code else "the class code"
        return FieldGame(start, None, f"Fill in {missing} in the first cell, then run all the cells again.")
    if len(start.group) > _LONGEST_NAME or not passes_for_data(start.group):
        advice = (
            f"Choose another name, of at most {_LONGEST_NAME} letters, that a spreadsheet will not "
            f"take for a total or a comment."
        )
        return FieldGame(start, None, advice)
    return FieldGame(start, Logbook(start, Path(folder)))
