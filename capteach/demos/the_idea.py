"""Lesson 1.1: the pond."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capteach import single
from capteach.core.arrays import Floats
from capteach.core.display import number
from capteach.core.randomness import stream
from capteach.demos.controls import SEED, Button, Choice, Settings, Slider, Switch
from capteach.demos.demo import Demo
from capteach.plots import pond as art
from capteach.plots.distributions import truth_line
from capteach.plots.style import MISS, NOTE, TRUTH, colour
from capteach.simulate.pond import Casts, cast_nets

_MOST_CASTS = 200
_STRIP_END, _NO_MARKS = 700, 780
_NET_SITES = {"the far side": (11.6, 5.2), "beside the jetty": (4.2, 4.6)}
_TRAY_COLUMNS = 5


@dataclass(frozen=True)
class Pond:
    """A pond, and the casts made in it so far. Before the first, ``casts`` holds one that is not shown."""

    places: Floats
    headings: Floats
    marked: int
    caught: int
    casts: Casts
    estimates: Floats
    mixing: float
    reveal: bool

    @property
    def size(self) -> int:
        return len(self.places)

    @property
    def recaptured(self) -> int:
        return int(self.casts.recaptured[-1])


def _fish_the_pond(
    marked: int,
    caught: int,
    casts: int,
    mixing: float,
    reveal: bool,
    seed: int,
    site: str | None = None,
    size: int | None = None,
) -> Pond:
    random, rounds = stream(f"pond {seed}"), max(casts, 1)
    places = art.resting_places(size or random.randint(170, 281), random)
    wobble = stream(f"nets {seed}").uniform(-1, 1, (rounds, 2))
    centres = _NET_SITES[site] + 0.6 * wobble if site else art.CENTRE + wobble * (3.2, 1.2)
    made = cast_nets(places, art.JETTY_END, centres, marked, caught, mixing, stream(f"fish {seed}"))
    headings = art.headings(len(places), stream(f"headings {seed} {casts}"))
    estimates = single.petersen(marked, caught, made.recaptured[:casts]).value
    return Pond(places, headings, marked, caught, made, estimates, mixing, reveal)


def _stage(figure: Figure) -> tuple[Axes, Axes, Axes]:
    water = figure.add_axes((0, 0.29, 0.76, 0.71))
    art.scenery(water)
    tray = figure.add_axes((0.775, 0.29, 0.22, 0.71), xlim=(0, 5.4), ylim=(0, 11.7), xticks=[], yticks=[])
    tray.set_facecolor(art.TRAY)
    tray.spines[:].set_visible(False)
    tray.text(2.7, 11.05, "In the net", ha="center", weight="bold")
    strip = figure.add_axes((0.02, 0.095, 0.96, 0.15), xlim=(0, _NO_MARKS + 35), ylim=(0, 1), yticks=[])
    strip.set_xticks([*range(0, _STRIP_END, 100), _STRIP_END, _NO_MARKS])
    strip.set_xticklabels([*map(str, range(0, _STRIP_END, 100)), f"{_STRIP_END}+", "no marks"])
    strip.set_xlabel("Fish in the pond, as estimated by each cast", labelpad=2)
    strip.spines["left"].set_visible(False)
    return water, tray, strip


def _draw_water(ax: Axes, pond: Pond) -> None:
    is_marked, in_net = pond.casts.is_marked[-1], pond.casts.in_net[-1] & (pond.estimates.size > 0)
    points = art.gathered(pond.places, in_net, pond.casts.centre[-1])
    for chosen, opacity in ((~in_net, 0.45), (in_net, 1.0)):
        art.fish(ax, points[chosen], pond.headings[chosen], is_marked[chosen], opacity=opacity)
    if in_net.any():
        art.net(ax, pond.casts.centre[-1], pond.casts.radius[-1])


def _draw(axes: tuple[Axes, Axes, Axes], pond: Pond) -> None:
    water, tray, strip = axes
    _draw_water(water, pond)
    if pond.reveal:
        truth_line(strip, pond.size, f"truth: {pond.size}")
    row, column = np.divmod(np.arange(pond.caught), _TRAY_COLUMNS)
    laid_out = np.column_stack([0.7 + column, 10.3 - 0.76 * row])
    if not pond.estimates.size:
        tray.plot(*laid_out.T, "o", color="#DDD5BF", markersize=5)
        tray.text(2.7, 0.45, f"room for {pond.caught}", ha="center", color=NOTE)
        strip.text(_STRIP_END + 90, 0.3, "Each cast will add a dot here.", ha="right", color=NOTE, size=9)
        return
    art.fish(tray, laid_out, np.zeros(pond.caught), np.arange(pond.caught) < pond.recaptured, length=0.9)
    tray.text(2.7, 0.45, f"{pond.recaptured} of {pond.caught} marked", ha="center")

    at = np.where(np.isinf(pond.estimates), _NO_MARKS, np.minimum(pond.estimates, _STRIP_END))
    place_in_pile = np.tril(at[:, None] == at, -1).sum(axis=1)
    heights = 0.09 + place_in_pile * min(0.115, 0.82 / max(place_in_pile.max(), 1))
    for chosen, color in (
        (np.isfinite(pond.estimates), colour("petersen")),
        (np.isinf(pond.estimates), MISS),
    ):
        strip.plot(
            at[chosen],
            heights[chosen],
            "o",
            color=color,
            markersize=5.5,
            markeredgecolor="white",
            markeredgewidth=0.4,
        )
    strip.plot(
        at[-1], heights[-1], "o", markerfacecolor="none", markeredgecolor=TRUTH, markersize=9, clip_on=False
    )


def _caption(pond: Pond) -> str:
    truth = f" The pond holds {pond.size}." if pond.reveal else ""
    if not pond.estimates.size:
        where = (
            "have spread through the pond. Cast the net."
            if pond.mixing
            else "are by the jetty. Let them mix."
        )
        return f"The {pond.marked} marked fish {where}{truth}"
    catch = f"Cast {pond.estimates.size}: {pond.recaptured} of the {pond.caught} fish in the net are marked."
    if not pond.recaptured:
        return f"{catch} With no marks to go by, this cast gives no estimate.{truth}"
    return (
        f"{catch} If the pond is like the net, our {pond.marked} marked fish are {pond.recaptured} in every "
        f"{pond.caught}, which makes about {pond.estimates[-1]:.0f} fish.{truth}"
    )


def _more_casts(now: Settings, count: int) -> Settings:
    return {"casts": min(now["casts"] + count, _MOST_CASTS), "mixed": True}


def pond(**settings: Any) -> Demo[Pond]:
    """Mark fish in a pond, let them mix, cast a net, and collect the estimates."""
    return Demo(
        settings,
        controls=[
            Slider("marked", "Fish you mark", start=50, low=5, high=150, step=5),
            Slider("caught", "Fish the net holds", start=30, low=5, high=60, step=5),
            Switch("reveal", "Reveal the truth"),
        ],
        buttons=[
            Button("Let them mix", lambda now: {"mixed": True}),
            Button("Cast the net", lambda now: _more_casts(now, 1), primary=True),
            Button("Cast 20 times", lambda now: _more_casts(now, 20)),
            Button(
                "New pond",
                lambda now: {
                    "seed": (now["seed"] + 1) % SEED.high,
                    "casts": 0,
                    "mixed": False,
                    "reveal": False,
                },
            ),
        ],
        hidden=[SEED, Slider("casts", "Casts", start=0, low=0, high=_MOST_CASTS), Switch("mixed", "Mixed")],
        compute=lambda mixed, casts, **rest: _fish_the_pond(
            casts=casts, mixing=float(mixed or casts > 0), **rest
        ),
        stage=_stage,
        draw=_draw,
        caption=_caption,
        height=4.7,
    )


def _mixing_caption(pond: Pond) -> str:
    middle = np.median(pond.estimates)
    typical = (
        f"The middle estimate is {number(middle, whole=True)}"
        if np.isfinite(middle)
        else "Most give no estimate"
    )
    return (
        f"{pond.estimates.size} casts found {pond.casts.recaptured.mean():.1f} marked fish each, on average. "
        f"{typical}; the truth is {pond.size}."
    )


def mixing(**settings: Any) -> Demo[Pond]:
    """Cast the net before the marked fish have spread through the pond."""
    return Demo(
        settings,
        controls=[
            Slider(
                "mixing", "How well they have mixed", start=1.0, low=0.0, high=1.0, step=0.05, shown=".0%"
            ),
            Choice("site", "Where you cast", tuple(_NET_SITES)),
        ],
        compute=lambda **now: _fish_the_pond(marked=60, caught=40, casts=40, reveal=True, size=240, **now),
        stage=_stage,
        draw=_draw,
        caption=_mixing_caption,
        height=4.7,
    )
