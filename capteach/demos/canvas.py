"""A figure that redraws quickly, by painting only what changes over a saved background."""

import struct
import textwrap
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from capteach.plots.style import NOTE, STYLE

WIDTH = 7
#: Pictures are shown 100 pixels to the inch; the rest keeps them sharp on a dense screen.
DPI = 150


@contextmanager
def _course_style() -> Iterator[None]:
    """Do as ``rc_context(STYLE)`` does, without its copy of every setting, which takes a tenth of a frame."""
    saved = {name: mpl.rcParams[name] for name in STYLE}
    mpl.rcParams.update(STYLE)
    try:
        yield
    finally:
        mpl.rcParams.update(saved)


class Canvas:
    """A figure whose fixed parts are drawn once.

    ``stage`` lays out the axes and returns them. Whatever a frame then adds is painted and taken away
    again. A frame may also change limits, ticks or labels, at the cost of a new background.
    """

    def __init__(self, stage: Callable[[Figure], Any], height: float) -> None:
        with mpl.rc_context(STYLE):
            self._figure = Figure(figsize=(WIDTH, height), dpi=DPI)
            self._agg = FigureCanvasAgg(self._figure)
            self._axes = set_stage(self._figure, stage)
        for ax in self._figure.axes:
            # The axes never rescale, yet matplotlib spends a fifth of a frame finding each line's extent.
            vars(ax)["_update_line_limits"] = lambda line: None
        self._fixed = {artist for ax in self._figure.axes for artist in ax.get_children()}
        self._background: Any = None
        self._background_of: object = None

    def frame(self, draw: Callable[[Any], object]) -> Image.Image:
        """Return the picture with ``draw`` applied to the axes."""
        with _course_style():
            try:
                draw(self._axes)
                added = sorted(self._added(), key=lambda artist: artist.get_zorder())
                self._paint_background(added)
                for artist in added:
                    self._figure.draw_artist(artist)
            finally:
                for artist in self._added():
                    artist.remove()
                for ax in self._figure.axes:
                    ax.containers.clear()
        return Image.fromarray(np.asarray(self._agg.buffer_rgba())).convert("RGB")

    def _added(self) -> list[Any]:
        return [
            artist for ax in self._figure.axes for artist in ax.get_children() if artist not in self._fixed
        ]

    def _paint_background(self, added: list[Any]) -> None:
        layout = [_layout(ax) for ax in self._figure.axes]
        if layout == self._background_of:
            self._agg.restore_region(self._background)
            return
        for artist in added:
            artist.set_animated(True)  # which keeps it out of a full draw
        self._agg.draw()
        self._background, self._background_of = self._agg.copy_from_bbox(self._figure.bbox), layout


def set_stage(figure: Figure, stage: Callable[[Figure], Any]) -> Any:
    """Lay out a figure, and hold its axes still whatever is drawn on them later."""
    axes = stage(figure)
    for ax in figure.axes:
        ax.set_autoscale_on(False)
    return axes


def _layout(ax: Axes) -> tuple[object, ...]:
    scales = [
        (a.get_label_text(), a.get_major_locator(), a.get_major_formatter()) for a in (ax.xaxis, ax.yaxis)
    ]
    return ax.get_xlim(), ax.get_ylim(), ax.get_title("left"), ax.get_title("center"), scales


def with_caption(picture: Image.Image, caption: str, footer: str) -> Image.Image:
    """Add text beneath a picture, for a reader who has no live widgets to show it."""
    lines = [(line, 9.5, "black") for line in textwrap.wrap(caption, 96)]
    lines += [(line, 8, NOTE) for line in textwrap.wrap(footer, 116)]
    strip = Figure(figsize=(WIDTH, 0.19 * len(lines) + 0.1), dpi=DPI, facecolor="white")
    for row, (line, size, color) in enumerate(lines):
        strip.text(0.01, 1 - (row + 1) / (len(lines) + 0.5), line, size=size, color=color, parse_math=False)
    agg = FigureCanvasAgg(strip)
    agg.draw()
    return Image.fromarray(np.vstack([np.asarray(picture), np.asarray(agg.buffer_rgba())[..., :3]]))


def png(picture: Image.Image) -> bytes:
    """Encode an RGB picture. Pillow's search for row filters would take longer than the drawing does."""

    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    # A stride one byte too long leaves a zero after each row, which serves as the next row's filter byte.
    unfiltered = b"\0" + picture.tobytes("raw", "RGB", 3 * picture.width + 1)[:-1]
    header = struct.pack(">2I5B", *picture.size, 8, 2, 0, 0, 0)
    return (
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", header)
        + chunk(b"IDAT", zlib.compress(unfiltered, 1))
        + chunk(b"IEND", b"")
    )
