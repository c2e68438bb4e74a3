"""A pond seen from above, with fish and a net. It is drawn in a box 16 wide and 10 high."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Circle, Ellipse, Rectangle, Wedge

from capteach.core.arrays import Flags, Floats
from capteach.core.randomness import Stream, stream
from capteach.plots.style import MARKED
from capteach.simulate.pond import cast_nets

CENTRE = np.array([8.0, 5.0])
JETTY_END = np.array([2.0, 4.3])
GRASS, SAND, REED, WOOD, ROPE = "#CFE0B4", "#E9DDB8", "#5C8244", "#B08455", "#5A4126"
WATER = ("#BFE3EC", "#A9D7E6", "#96CCE0", "#88C2DA")
TRAY = "#F5F1E6"
_PLAIN_FISH = "#3F5566"

_BACK = np.array(
    [(0.5, 0), (0.44, 0.085), (0.31, 0.155), (0.12, 0.185), (-0.08, 0.145), (-0.28, 0.045), (-0.52, 0.19)]
)
_FISH = np.vstack([_BACK, [(-0.44, 0)], _BACK[:0:-1] * (1, -1)]) @ (1, 1j)


def _shore(angle: Floats) -> Floats:
    return 0.94 + 0.04 * np.sin(2 * angle + 0.9) + 0.04 * np.sin(3 * angle + 4.2) + 0.02 * np.sin(5 * angle)


def _at(angle: Floats, depth: float | Floats) -> Floats:
    return (
        CENTRE
        + np.stack([7.6 * np.cos(angle), 4.7 * np.sin(angle)], axis=-1) * (_shore(angle) * depth)[..., None]
    )


def resting_places(count: int, random: Stream, spacing: float = 0.58) -> Floats:
    """Choose places in open water from a shaken grid, so that no fish hides another."""
    column, row = np.meshgrid(np.arange(16 / spacing), np.arange(12 / spacing))
    grid = spacing * np.column_stack([(column + row % 2 / 2).ravel(), 0.83 * row.ravel()])
    grid = grid + spacing * random.uniform(-0.19, 0.19, grid.shape)
    x, y = ((grid - CENTRE) / (7.6, 4.7)).T
    open_water = (np.hypot(x, y) < 0.93 * _shore(np.arctan2(y, x))) & (grid[:, 0] > JETTY_END[0])
    return random.permutation(grid[open_water])[:count]


def headings(count: int, random: Stream) -> Floats:
    """Point half the fish roughly east and half roughly west."""
    return random.normal(0, 0.45, count) + np.pi * (np.arange(count) % 2)


def scenery(ax: Axes) -> None:
    """Draw the bank, the water, reeds, lily pads and a jetty."""
    ax.set(xlim=(0, 16), ylim=(0, 10), aspect="equal")
    ax.set_axis_off()
    ax.add_patch(Rectangle((0, 0), 16, 10, color=GRASS, zorder=0))
    around = np.linspace(0, 2 * np.pi, 200)
    for depth, color in zip((1.055, 1, 0.9, 0.72, 0.48), (SAND, *WATER), strict=True):
        ax.fill(*_at(around, depth).T, color=color, linewidth=0, zorder=0.5)

    random = stream(3)
    for x, y in _at(np.array([0.62, 0.78, 2.25, 2.42, 3.95, 5.35, 5.52]), 1.05):
        for lean, height in zip(np.linspace(-0.35, 0.35, 6), random.uniform(0.45, 0.9, 6), strict=True):
            ax.plot([x + lean / 2, x + lean], [y - 0.15, y + height], color=REED, linewidth=1, zorder=1)
            if height > 0.7:
                ax.add_patch(
                    Ellipse((x + lean, y + height), 0.09, 0.26, angle=-35 * lean, color=ROPE, zorder=1.1)
                )
    for (x, y), turn in zip(
        _at(np.array([1.2, 1.29, 1.37, 4.5, 4.6, 6.1]), 0.955), random.uniform(0, 360, 6), strict=True
    ):
        ax.add_patch(
            Wedge(
                (x, y), 0.25, turn, turn + 320, facecolor="#7DB46C", edgecolor=REED, linewidth=0.5, zorder=1
            )
        )
    for x in np.arange(0.05, JETTY_END[0] - 0.3, 0.24):
        ax.add_patch(
            Rectangle(
                (x, JETTY_END[1] - 0.4), 0.22, 0.8, facecolor=WOOD, edgecolor=ROPE, linewidth=0.4, zorder=1
            )
        )


def fish(
    ax: Axes, points: Floats, headings: Floats, marked: Flags, *, length: float = 0.56, opacity: float = 1.0
) -> None:
    """Draw a fish at each point. Marked ones are bright with a dark edge, so colour is not the only sign."""
    heads = length * np.exp(1j * headings)
    middles = points @ (1, 1j)
    outlines = middles[:, None] + heads[:, None] * _FISH
    shapes = np.stack([outlines.real, outlines.imag], axis=-1)
    for chosen, face, edge in ((~marked, to_rgba(_PLAIN_FISH, opacity), 0), (marked, to_rgba(MARKED), 0.5)):
        shoal = PolyCollection(
            list(shapes[chosen]), facecolors=[face], edgecolors=ROPE, linewidths=edge, zorder=2
        )
        ax.add_collection(shoal, autolim=False)
    eyes = middles + heads * (0.3 + 0.03j)
    ax.plot(eyes.real, eyes.imag, "o", color="white", markersize=1.1, markeredgewidth=0, zorder=2.1)


def net(ax: Axes, centre: Floats, radius: float) -> None:
    """Draw a round net with its mesh and floats."""
    x, y = centre
    ax.add_patch(Circle((x, y), radius, facecolor=(1, 1, 1, 0.75), edgecolor=ROPE, linewidth=1.6, zorder=1.5))
    offsets = np.arange(-radius + 0.17, radius, 0.34)
    reach = np.sqrt(radius**2 - offsets**2)
    strands = np.column_stack([offsets - 1j * reach, offsets + 1j * reach, offsets * np.nan]).ravel()
    mesh = np.concatenate([strands, strands * 1j]) * np.exp(0.25j * np.pi)
    ax.plot(x + mesh.real, y + mesh.imag, color=ROPE, linewidth=0.35, alpha=0.3, zorder=1.6)
    floats = radius * np.exp(2j * np.pi * np.arange(14) / 14)
    ax.plot(
        x + floats.real,
        y + floats.imag,
        "o",
        color="white",
        markeredgecolor=ROPE,
        markersize=3.5,
        zorder=2.5,
    )


def gathered(places: Floats, in_net: Flags, centre: Floats) -> Floats:
    """Draw the netted fish in a little, so that none seems to lie across the rope."""
    return np.where(in_net[:, None], centre + 0.86 * (places - centre), places)


def pond_story(axes: Sequence[Axes] | None = None) -> None:
    """Draw a study of 84 fish in four scenes: the pond, 20 marked, the marks mixed in, and a net of 12."""
    if axes is None:
        import matplotlib.pyplot as plt

        layout = {"left": 0, "right": 1, "bottom": 0, "top": 0.94, "wspace": 0.03, "hspace": 0.13}
        axes = list(plt.subplots(2, 2, figsize=(7, 4.9), gridspec_kw=layout)[1].flat)
    random = stream(18)
    places = resting_places(84, random, spacing=1.0)
    released, mixed = (
        cast_nets(places, JETTY_END, CENTRE[None], 20, 12, mixing, random) for mixing in (0, 1)
    )
    scenes = {
        "1. A pond with fish in it": np.zeros(len(places), dtype=bool),
        "2. Mark 20 and put them back": released.is_marked[0],
        "3. Let them mix": mixed.is_marked[0],
        "4. Cast a net and count the marks": mixed.is_marked[0],
    }
    facing = headings(len(places), random)
    for ax, (title, is_marked) in zip(axes, scenes.items(), strict=True):
        scenery(ax)
        ax.set_title(title)
        in_net = mixed.in_net[0] & (ax is axes[-1])
        points = gathered(places, in_net, CENTRE)
        for chosen, opacity in ((~in_net, 0.35 if in_net.any() else 0.8), (in_net, 1.0)):
            fish(ax, points[chosen], facing[chosen], is_marked[chosen], length=0.85, opacity=opacity)
    net(axes[-1], CENTRE, mixed.radius[0])
    axes[-1].add_patch(Rectangle((0, 0), 16, 1.15, color=TRAY, zorder=1.9))
    axes[-1].text(0.25, 0.5, "In the net:", va="center", size=9)
    row = np.arange(12)
    fish(
        axes[-1],
        np.column_stack([4.1 + 1.02 * row, np.full(12, 0.55)]),
        np.zeros(12),
        row < mixed.recaptured[0],
        length=0.9,
    )
