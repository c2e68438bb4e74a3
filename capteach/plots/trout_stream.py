"""A reach of stream seen from above, shut by two nets, with trays on its bank. Its box is 28 by 12."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, FancyBboxPatch, Rectangle

from capteach.core.arrays import Floats
from capteach.core.randomness import Stream, stream
from capteach.plots.pond import GRASS, REED, ROPE, SAND, TRAY, WATER, WOOD, fish, headings

WIDTH, HEIGHT = 28, 12
_NETS = (1.3, 26.7)
_TRAY_LEFT, _TRAY_MIDDLES, _TRAY_ROWS = 3.9, (2.5, 0.9), 4
_SPOTS = np.array([0.16 + 0.07j, 0.08 - 0.07j, -0.02 + 0.05j, -0.13 - 0.03j])


def _middle(x: Floats) -> Floats:
    return 7.75 + 0.65 * np.sin(0.3 * x + 0.4)


def _across(x: Floats, side: float | Floats) -> Floats:
    """Return the height of a point ``side`` of the way from mid-stream to the bank, which is at 1 or -1."""
    return _middle(x) + side * (2.65 + 0.22 * np.sin(0.55 * x + 2 + np.sign(side)))


def lies(count: int, random: Stream) -> tuple[Floats, Floats]:
    """Give up to 140 trout a place between the nets and a heading. They face upstream, to the left."""
    column, row = (grid.ravel() for grid in np.meshgrid(np.arange(20), np.arange(7)))
    x = 2.5 + 1.18 * (column + row % 2 / 2) + random.uniform(-0.16, 0.16, row.size)
    y = _across(x, (row - 3) / 3.7 + random.uniform(-0.06, 0.06, row.size))
    chosen = random.permutation(row.size)[:count]
    sway = 0.35 * np.sin(headings(count, random))
    bend = _middle(x + 0.5) - _middle(x - 0.5)
    return np.column_stack([x, y])[chosen], np.pi + bend[chosen] + sway


def reach(ax: Axes) -> None:
    """Draw the banks, the water with its stones and ripples, the two stop nets, and two empty trays."""
    ax.set(xlim=(0, WIDTH), ylim=(0, HEIGHT), aspect="equal")
    ax.set_axis_off()
    ax.add_patch(Rectangle((0, 0), WIDTH, HEIGHT, color=GRASS, zorder=0))
    along = np.linspace(0, WIDTH, 200)
    for side, color in zip((1.16, 1, 0.8, 0.5), (SAND, *WATER[:3]), strict=True):
        ax.fill_between(
            along, _across(along, -side), _across(along, side), color=color, linewidth=0, zorder=0.5
        )

    random = stream(5)
    for x, side in zip(random.uniform(0, WIDTH, 60), np.tile([-1.06, 1.06], 30), strict=True):
        size, shade = random.uniform(0.25, 0.7), random.uniform(0.6, 0.78)
        place = (x, float(_across(x, side + random.uniform(-0.06, 0.06))))
        stone = Ellipse(place, size, 0.65 * size, angle=random.uniform(-30, 30), zorder=1)
        stone.set(facecolor=(shade, shade - 0.01, shade - 0.05), edgecolor="#857F72", linewidth=0.3)
        ax.add_patch(stone)
    for x, side in zip(random.uniform(-1, WIDTH, 45), random.uniform(-0.85, 0.85, 45), strict=True):
        run = x + np.linspace(0, 1.3, 14)
        ax.plot(
            run,
            _across(run, side) + 0.04 * np.sin(9 * run),
            color="white",
            alpha=0.6,
            linewidth=0.6,
            zorder=1,
        )
    for x, side in (
        (3.2, -1.3),
        (6.4, -1.35),
        (11.5, 1.17),
        (14, 1.2),
        (17.6, 1.17),
        (23.5, -1.35),
        (25, -1.3),
    ):
        foot = _across(np.array(x), side)
        for lean, height in zip(np.linspace(-0.4, 0.4, 6), random.uniform(0.4, 0.9, 6), strict=True):
            ax.plot([x + lean / 2, x + lean], [foot, foot + height], color=REED, linewidth=0.9, zorder=1.1)

    sag = 1 - np.linspace(-1, 1, 15) ** 2
    for x in _NETS:
        near, far = _across(np.array(x), np.array([-1.18, 1.18]))
        y = np.linspace(near, far, sag.size)
        rope, belly = x + 0.15 * sag, x + 0.7 * sag
        mesh = np.column_stack([rope, belly])
        ax.fill(
            np.r_[rope, belly[::-1]],
            np.r_[y, y[::-1]],
            facecolor=(1, 1, 1, 0.5),
            edgecolor=ROPE,
            linewidth=0.5,
        )
        for first in (0, 1):
            ax.plot(mesh[np.arange(y.size), (np.arange(y.size) + first) % 2], y, color=ROPE, linewidth=0.4)
        ax.plot(
            rope,
            y,
            "o-",
            color=ROPE,
            markerfacecolor="white",
            markersize=2.5,
            linewidth=1,
            markeredgewidth=0.5,
        )
        ax.plot([x, x], y[[0, -1]], "o", color=WOOD, markeredgecolor=ROPE, markersize=5)
    for middle, label in zip(_TRAY_MIDDLES, ("First pass", "Second pass"), strict=True):
        tray = FancyBboxPatch((_TRAY_LEFT, middle - 0.52), 23.5, 1.04, "round,pad=0.2", zorder=1)
        tray.set(facecolor=TRAY, edgecolor=WOOD, linewidth=0.8)
        ax.add_patch(tray)
        ax.text(_TRAY_LEFT - 0.45, middle, label, ha="right", va="center", size=8.5)


def trout(ax: Axes, points: Floats, facing: Floats, *, length: float = 1.0) -> None:
    """Draw a speckled fish at each point."""
    fish(ax, points, facing, np.zeros(len(points), dtype=bool), length=length)
    spots = ((points @ (1, 1j))[:, None] + length * np.exp(1j * facing)[:, None] * _SPOTS).ravel()
    ax.plot(spots.real, spots.imag, "o", color=SAND, markersize=1.1 * length, markeredgewidth=0, zorder=2.1)


def fill_tray(ax: Axes, tray: int, count: int) -> None:
    """Lay out a catch of up to 120 from the left of a tray, so that the two catches compare like bars."""
    column, row = np.divmod(np.arange(count), _TRAY_ROWS)
    middle = _TRAY_MIDDLES[tray]
    points = np.column_stack([_TRAY_LEFT + 0.4 + 0.73 * column, middle + 0.48 - 0.32 * row])
    trout(ax, points, np.full(count, np.pi), length=0.68)
    ax.text(
        _TRAY_LEFT + 0.25 + 0.73 * np.ceil(count / _TRAY_ROWS), middle, str(count), va="center", weight="bold"
    )
