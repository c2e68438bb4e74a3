"""Lesson 7.3: a form that takes a field sheet and gives back its report."""

import base64
import re
from functools import cached_property
from html import escape
from pathlib import PurePath
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from capteach import fieldwork
from capteach.core.counts import as_choice
from capteach.core.display import number
from capteach.demos.canvas import DPI, WIDTH, png, with_caption
from capteach.fieldwork.figures import study_figure
from capteach.plots.style import MISS, NOTE
from capteach.sheet_flags import parse_flags

#: The drop-down's value for the uploaded file, which may share its name with a sample.
_UPLOADED = "uploaded"
_LABEL = {"description_width": "130px"}
_WIDE = {"width": "100%", "max_width": "645px"}
# A larger message makes the server drop the connection, so the kernel never gets the chance to refuse it.
_LIMIT = (
    "CSV, Excel, OpenDocument or MARK, up to about 10 MB. A larger file stops this button until the "
    "cell is run again: give it to fieldwork.estimate."
)
_TABLES = "<style>.capteach-sheet :is(td,th){padding:.1em .6em;text-align:left}</style>"


class SheetForm:
    """Controls that choose a field sheet, and under them its report or the reason that there is none.

    Attributes
    ----------
    report
        What `fieldwork.estimate` found, or ``None`` if the sheet could not be read.
    caption
        One line on the outcome.
    """

    def __init__(self, sample: str, open: bool, flags: str) -> None:
        self._samples = [(f"{name} ({about})", name) for name, about in fieldwork.SAMPLES.items()]
        self._own_name, self._own_content = "", b""
        self._settling = False
        self.upload = widgets.FileUpload(
            description="Upload a sheet", button_style="primary", layout={"width": "auto", "flex": "none"}
        )
        self.sheet = widgets.Dropdown(
            options=self._samples,
            value=as_choice("sample", sample, fieldwork.SAMPLES),
            description="Sheet",
            style=_LABEL,
            layout=_WIDE,
        )
        self.flags = widgets.Text(
            flags,
            description="Flags, then Enter",
            placeholder="Only if a message asks, such as --column R=recaptured",
            continuous_update=False,
            style=_LABEL,
            layout=_WIDE,
        )
        self.open = widgets.Checkbox(open, description="Open population", style=_LABEL)
        self.status, self.page = widgets.HTML(), widgets.HTML()
        self.upload.observe(self._uploaded, "value")
        for control in (self.sheet, self.flags, self.open):
            control.observe(self._changed, "value")
        self._refresh()

    @cached_property
    def widget(self) -> widgets.VBox:
        """The live form."""
        limit = widgets.HTML(f'<div style="color:{NOTE};line-height:1.3;padding-top:6px">{_LIMIT}</div>')
        rows = [widgets.HBox([self.upload, limit]), self.sheet, self.flags, self.open, self.status, self.page]
        return widgets.VBox(rows)

    def _uploaded(self, change: Any) -> None:
        if not change.new:
            return
        [file] = change.new
        corrected = self.sheet.value == _UPLOADED and file["name"] == self._own_name
        self._own_name, self._own_content = file["name"], bytes(file["content"])
        self._settling = True
        self.sheet.options = [(f"{self._own_name} (your file)", _UPLOADED), *self._samples]
        self.sheet.value = _UPLOADED
        self._settling = False
        self._refresh(keep_flags=corrected)

    def _changed(self, change: Any) -> None:
        if not self._settling:
            self._refresh(keep_flags=change.owner is not self.sheet)

    def _refresh(self, keep_flags: bool = True) -> None:
        if not keep_flags:  # what was said of one sheet could silently misread the next
            self._settling = True
            self.flags.value = ""
            self._settling = False
        own = self.sheet.value == _UPLOADED
        if not own:  # so that uploading the same file again counts as a change
            self.upload.value = ()
        name = self._own_name if own else self.sheet.value
        # The last sheet's numbers must not stand under this sheet's name, even for a moment.
        self.report: fieldwork.Report | None = None
        self.page.value = ""
        self._say(f"Reading {name} ...")
        try:
            options = parse_flags(self.flags.value)
            options["open"] |= self.open.value
            source = self._own_content if own else fieldwork.sample(name)
            self.report = fieldwork.estimate(source, name=name, **options)
        except ValueError as error:
            self._say(f"{name}: {error}", trouble=True)
            return
        except Exception as error:  # a widget's traceback goes to a log that no reader looks at
            self._say(
                f"{name}: capteach failed on this sheet ({type(error).__name__}: {error}).", trouble=True
            )
            raise
        shown = _link(self.report) + self.report._repr_html_()
        self.page.value = f'{_TABLES}<div class="capteach-sheet" style="line-height:1.45">{shown}</div>'
        self._say(f"{name}: {_outcome(self.report)}", trouble=bool(self.report.problems))

    def _say(self, caption: str, trouble: bool = False) -> None:
        self.caption = caption
        style = (
            f"line-height:1.45;max-width:46em;padding:0.3em 0.8em;border-left:4px solid "
            f"{MISS if trouble else NOTE}"
        )
        self.status.value = (
            f'<div role="status" class="tex2jax_ignore mathjax_ignore" '
            f'style="{style}">{escape(caption)}</div>'
        )

    def picture(self) -> Image.Image:
        """Return the picture of the first study that has estimates, or a blank strip."""
        size = WIDTH * DPI
        for analysis in self.report.studies if self.report else ():
            if analysis.findings:
                figure = study_figure(analysis)
                figure.set_dpi(size / figure.get_figwidth())
                canvas = FigureCanvasAgg(figure)
                canvas.draw()
                drawn = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
                return drawn.resize((size, drawn.height))  # in case rounding lost a pixel
        return Image.new("RGB", (size, 10), "white")

    def __repr__(self) -> str:
        return self.caption

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        footer = "A still picture. Run the cell to upload a sheet of your own, and to download its report."
        bundle = {
            **self.widget._repr_mimebundle_(),
            "image/png": base64.b64encode(png(with_caption(self.picture(), self.caption, footer))).decode(),
            "text/plain": self.caption,
        }
        return bundle, {"image/png": {"width": 100 * WIDTH, "alt": self.caption}}


def _outcome(report: fieldwork.Report) -> str:
    read, [first, *others] = f"read with the {report.reading.layout} layout", report.studies
    if others:
        failed = f", of which {len(report.problems):,} could not be analysed" * bool(report.problems)
        return f"{read}. It holds {len(report.studies):,} studies{failed}."
    if first.problem:
        return first.problem
    best = first.findings[0]
    if best.occasion is not None:
        return f"{read}, and analysed as an open population by Jolly-Seber."
    if not np.isfinite([best.value, best.upper]).all():
        return f"{read}. These counts set no upper limit on the population."
    value, lower, upper = (
        number(x, whole=first.seen is not None) for x in (best.value, best.lower, best.upper)
    )
    return f"{read}. Recommended: {best.name}, {value} (95% interval {lower} to {upper})."


def _link(report: fieldwork.Report) -> str:
    """Put the whole report inside a link, so that nothing is written to the server's disk."""
    content = base64.b64encode(report.to_html().encode(errors="replace")).decode()
    name = re.sub(r"[^\w-]+", "-", PurePath(report.name).stem)[:80].strip("-") or "sheet"
    return (
        f'<p><a download="{name}-report.html" href="data:text/html;charset=utf-8;base64,{content}" '
        'style="color:var(--jp-content-link-color,#0072B2);text-decoration:underline">Download the '
        "report</a>, "
        "a web page that needs no other file.</p>"
    )


def upload_sheet(sample: str = "histories.csv", *, open: bool = False, flags: str = "") -> SheetForm:
    """Upload a field sheet, or choose a sample, and see how it was read, its estimates, checks and plots.

    JupyterLab cannot upload more than about 10 MB this way. For a larger file, call `fieldwork.estimate`.

    Parameters
    ----------
    sample
        Which of `fieldwork.SAMPLES` to start with.
    open
        Use the Jolly-Seber model.
    flags
        As for ``capteach estimate``, such as ``"--occasions 6"``.

    Examples
    --------
    >>> upload_sheet("two-sample.csv")
    two-sample.csv: read with the two-sample layout. It holds 3 studies.
    """
    return SheetForm(sample, open, flags)
