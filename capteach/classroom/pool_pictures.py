"""The class's intervals, stacked, with each group's name beside its own."""

import io
import math
import warnings
from collections.abc import Sequence
from itertools import count
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image

from capteach.classroom.hand_ins import HandIn
from capteach.classroom.pooling import Round
from capteach.plots.distributions import truth_line
from capteach.plots.style import MISS, NOTE, PLAIN, STYLE, thousands

#: Written into each picture, so that a later run knows which files it may replace.
_SIGNATURE = "capteach pool"
_ROWS_IN_A_COLUMN, _MOST_COLUMNS, _MOST_NAMED = 36, 4, 400
#: In inches: a row, the names beside a column, and the margins of a round.
_ROW, _NAMES, _ABOVE, _BELOW = 0.19, 1.55, 0.75, 0.6


def _columns(round: Round) -> list[list[HandIn | str]]:
    """Deal the results into columns, with a heading wherever a method starts or carries on."""
    rows = [each for results in round.by_method.values() for each in results]
    wanted = min(math.ceil(len(rows) / _ROWS_IN_A_COLUMN), _MOST_COLUMNS) if len(rows) <= _MOST_NAMED else 1
    length, columns = math.ceil(len(rows) / wanted), []
    for start in range(0, len(rows), length):
        column: list[HandIn | str] = []
        for place, each in enumerate(part := rows[start : start + length]):
            if [*round.by_method] != [""] and (not place or part[place - 1].method != each.method):
                column.append(each.method.capitalize() or "No method given")
            column.append(each)
        columns.append(column)
    return columns


def _scale_end(results: Sequence[HandIn]) -> float:
    """End the scale where one wild result cannot squash the rest. The truth plays no part, lest it show."""
    middles = [each.estimate if math.isfinite(each.estimate) else each.lower for each in results]
    middles = [x for x in middles if x > 0]
    ends = [x for each in results for x in (each.estimate, each.upper) if math.isfinite(x)]
    return (
        1.08 * min(max(*ends, *middles), 3 * float(np.median(middles)))
        if middles and ends
        else 1.5 * max([1, *middles])
    )


def _draw_column(ax: Axes, column: Sequence[HandIn | str], end: float, truth: int | None) -> None:
    named = len(column) <= _MOST_NAMED
    for row, each in enumerate(column):
        where = {"transform": ax.get_yaxis_transform(), "ha": "right", "va": "center", "parse_math": False}
        if isinstance(each, str):
            ax.text(-0.02, row, each, weight="bold", size=10, **where)  # type: ignore[arg-type]
            ax.axhspan(row - 0.4, row + 0.4, color="#EEF1F4", linewidth=0, zorder=0)
            continue
        misses = truth is not None and each.has_interval and not each.holds(truth)
        color = MISS if misses else PLAIN
        if named:
            name = each.group if len(each.group) <= 18 else f"{each.group[:11]}…{each.group[-6:]}"
            ax.text(-0.02, row, name, size=9, color=MISS if misses else "black", **where)  # type: ignore[arg-type]
        width = (3.2 if misses else 1.6) if named else 0.5
        ax.plot(
            np.clip([each.lower, each.upper], 0, end),
            [row, row],
            color=color,
            linewidth=width,
            solid_capstyle="butt",
        )
        if each.upper > end or each.estimate > end:
            ax.plot(end, row, ">", color=color, markersize=5, clip_on=False)
        if each.estimate <= end:
            shape = "s" if each.method == "removal" else "o"
            ax.plot(
                each.estimate,
                row,
                shape,
                color=color,
                markersize=6.5 if named else 2,
                markeredgecolor="white",
                markeredgewidth=0.6 * named,
            )
    if truth is not None:
        truth_line(ax, truth, f"truth: {truth:,}")


def pool_figure(rounds: Sequence[Round], *, reveal: bool = False) -> Figure:
    """Stack each round's intervals. With ``reveal``, draw the truth, and the misses thick and coloured."""
    dealt = [_columns(round) for round in rounds]
    lengths = [max(4, *map(len, columns)) for columns in dealt]
    heights = [length * _ROW if length <= _MOST_NAMED else 8 for length in lengths]
    width = max(8, 4.4 * max(map(len, dealt)))
    top = height = sum(heights) + len(rounds) * (_ABOVE + _BELOW)
    with mpl.rc_context(STYLE):
        figure = Figure(figsize=(width, height), dpi=150)
        for round, columns, length, tall in zip(rounds, dealt, lengths, heights, strict=True):
            truth = round.truth if reveal else None
            end = max(_scale_end(round.results), 1.05 * (truth or 0))
            key = "Each line is a group's interval, with a dot at its estimate. An arrow runs off the scale."
            figure.text(0.1 / width, (top - 0.25) / height, round.title, size=12, weight="bold")
            figure.text(
                0.1 / width,
                (top - 0.45) / height,
                key + " Thick lines miss." * (truth is not None),
                size=9,
                color=NOTE,
            )
            top -= _ABOVE + tall
            across = width / len(columns)
            for place, column in enumerate(columns):
                box = (
                    (place * across + _NAMES) / width,
                    top / height,
                    (across - _NAMES - 0.25) / width,
                    tall / height,
                )
                ax = figure.add_axes(
                    box, xlim=(0, end), ylim=(length - 0.3, -0.7), yticks=[], xlabel="Population"
                )
                ax.spines["left"].set_visible(False)
                ax.xaxis.set_major_locator(
                    MaxNLocator(8 if len(columns) == 1 else 4, steps=[1, 2, 5, 10], integer=True)
                )
                ax.xaxis.set_major_formatter(thousands())
                ax.grid(axis="x", color="#E6EAEE")
                _draw_column(ax, column, end, truth)
            top -= _BELOW
    return figure


def as_png(figure: Figure) -> bytes:
    """Render a figure, signed as ours."""
    file = io.BytesIO()
    with mpl.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        FigureCanvasAgg(figure).print_png(file, metadata={"Software": _SIGNATURE})
    return file.getvalue()


def may_replace(path: Path) -> bool:
    """Say whether a path is free, or holds only an empty file or an earlier picture of ours."""
    if not path.is_file():
        return not path.exists() and not path.is_symlink()
    try:
        with Image.open(path, formats=["PNG"]) as picture:
            return picture.info.get("Software") == _SIGNATURE
    except (OSError, ValueError, Image.DecompressionBombError):
        return path.stat().st_size == 0


def picture_path(source: Path) -> Path:
    """Choose a name for the picture, beside its spreadsheet."""
    names = (f"{source.stem}-pooled{f'-{n}' * (n > 1)}.png" for n in count(1))
    return next(filter(may_replace, map(source.with_name, names)))
