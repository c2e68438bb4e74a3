"""The instructor's view of the field game: the class's intervals, and the truth when it is asked for."""

import base64
import io
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from PIL import Image

from capteach.classroom.ponds import NO_FAULT, hidden_pond
from capteach.classroom.pool_pictures import as_png, pool_figure
from capteach.classroom.pooling import pool, simulated_class
from capteach.demos.canvas import DPI, WIDTH, png, with_caption
from capteach.demos.field_game import paragraph
from capteach.exercises.sheet import plain_id

#: The class code of the simulated class.
REHEARSAL = "rehearsal"


class Projector:
    """Ways to bring in the class's spreadsheet, and under them its picture.

    Attributes
    ----------
    caption, problems
        The text on show: what the class found, and what could not be read.
    """

    def __init__(
        self,
        code: str | None,
        round: int | None,
        source: Any,
        options: dict[str, Any],
        *,
        simulated: bool = False,
        reveal: bool = False,
    ) -> None:
        self._code, self._round, self._source, self._options = code, round, source, options
        self._rehearsal = source if simulated else None
        self.upload = widgets.FileUpload(
            description="Upload the sheet", button_style="primary", layout={"width": "auto", "flex": "none"}
        )
        self.paste = widgets.Textarea(
            placeholder="Or paste its cells here, then click outside the box",
            rows=1,
            continuous_update=False,
            layout={"width": "420px"},
        )
        self.truth = widgets.Checkbox(reveal, description="Reveal the truth", indent=False)
        self.fault = widgets.Checkbox(reveal, description="Reveal the fault", indent=False)
        self.beans = widgets.Text(
            description="To reveal, type the true count and Enter",
            continuous_update=False,
            style={"description_width": "initial"},
            layout={"width": "380px"},
        )
        self._image = widgets.Image(format="png", layout={"max_width": "100%", "height": "auto"})
        self._text = widgets.HTML()
        self.upload.observe(self._uploaded, "value")
        self.paste.observe(self._pasted, "value")
        for control in (self.truth, self.fault, self.beans):
            control.observe(lambda _: self._refresh(), "value")
        secrets = [self.beans] if code is None else [self.truth, self.fault][:round]
        self.widget = widgets.VBox(
            [widgets.HBox([self.upload, self.paste]), widgets.HBox(secrets), self._image, self._text]
        )
        self._refresh()

    def _uploaded(self, change: Any) -> None:
        if change.new:
            self._source = bytes(change.new[0]["content"])
            self._refresh()

    def _pasted(self, change: Any) -> None:
        if change.new.strip():
            self._source = change.new.encode(errors="replace")
            self.upload.value, self.paste.value = (), ""  # so that the next paste replaces this one
            self._refresh()

    def _count(self) -> int | None:
        if not (text := self.beans.value.replace(",", "").strip()):
            return None
        if not text.isdecimal():
            raise ValueError(f"The true count is {self.beans.value!r}, but it must be a whole number.")
        return int(text)

    def _gather(self) -> tuple[list[str], list[str]]:
        """Draw the picture, and return the lines of the caption and the problems."""
        if self._source is None:
            where = (
                ""
                if self._code is None
                else f"Every group should see the name {hidden_pond(self._code).name}. "
            )
            return [f"{where}Upload or paste the class's spreadsheet."], []
        pooled = pool(self._source, code=self._code, truth=self._count(), round=self._round, **self._options)
        if not pooled.rounds:
            return ["The spreadsheet has no results for this round yet."], [*pooled.problems]
        reveal = self.truth.value or self._code is None
        self._picture = as_png(pool_figure(pooled.rounds, reveal=reveal))
        lines = ["A simulated class."] * (self._source is self._rehearsal)
        if self._rehearsal is not None and not lines:
            self._picture = b""
            return ["Fill in the class code in the first cell, then run all the cells again."], []
        for round in pooled.rounds:
            lines += round.summary(reveal=reveal) + [round.fault.story] * (
                self.fault.value and round.fault != NO_FAULT
            )
        return [*lines, *pooled.notes], [*pooled.problems]

    def _refresh(self) -> None:
        self._picture = b""  # the last sheet's picture must not stand over this sheet's complaint
        try:
            lines, self.problems = self._gather()
        except ValueError as error:
            lines, self.problems = [], [str(error)]
        except OSError as error:
            lines, self.problems = [], [f"Cannot read {error.filename}: {error.strerror}."]
        self.caption = " ".join([*lines, *self.problems])
        self._image.value, self._image.layout.display = self._picture, None if self._picture else "none"
        if self._picture:
            self._image.width = 110 * self.picture().width // DPI
        self._text.value = paragraph("\n".join(lines), role="status") + paragraph(
            "\n".join(self.problems), role="alert", warning=True
        )

    def picture(self) -> Image.Image:
        """Return the present picture, or a blank strip."""
        if not self._picture:
            return Image.new("RGB", (WIDTH * DPI, 10), "white")
        return Image.open(io.BytesIO(self._picture)).convert("RGB")

    def __repr__(self) -> str:
        return self.caption

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        picture = self.picture()
        fitted = picture.resize((WIDTH * DPI, max(1, picture.height * WIDTH * DPI // picture.width)))
        still = with_caption(
            fitted,
            self.caption if self.caption.isascii() else "",
            "A still picture. Run the cell for its controls.",
        )
        bundle = {
            **self.widget._repr_mimebundle_(),
            "image/png": base64.b64encode(png(still)).decode(),
            "text/plain": self.caption,
        }
        return bundle, {"image/png": {"width": 100 * WIDTH, "alt": self.caption}}


def projector(
    code: str | int = "", round: int = 1, file: str | Path = "", *, reveal: bool = False, **options: Any
) -> Projector:
    """Show one round of the field game to the class.

    Parameters
    ----------
    code
        The class code. With none, a simulated class is shown.
    file
        The class's spreadsheet, unless it is to be uploaded or pasted.
    reveal
        Start with the truth and the fault on show.
    **options
        ``sheet``, ``encoding``, ``decimal`` or ``columns``, for a file that does not explain itself.

    Examples
    --------
    >>> projector("tuesday").caption.endswith("Upload or paste the class's spreadsheet.")
    True
    """
    hidden_pond(code, round)
    if plain_id(code):
        return Projector(str(code), round, file or None, options, reveal=reveal)
    if file:
        raise ValueError("Give the class code as well as the file.")
    return Projector(REHEARSAL, round, simulated_class(REHEARSAL).encode(), {}, simulated=True, reveal=reveal)


def bean_jar(file: str | Path = "", **options: Any) -> Projector:
    """Show a class's results from a jar of beans. The true count is typed in only to reveal it."""
    return Projector(None, None, file or None, options)
