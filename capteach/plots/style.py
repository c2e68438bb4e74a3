"""One look for every figure. The colours are from the colour-blind-safe sets of Okabe and Ito, and Tol."""

from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.ticker import StrMethodFormatter

TRUTH = "#000000"
MARKED = "#E69F00"
UNMARKED = "#7A8B99"
#: An interval that misses, a test that rejects, a value that is ruled out.
MISS = "#D55E00"
#: For a quantity that has no colour of its own.
PLAIN = "#44607A"
FAINT = "#D5DBE0"
NOTE = "#555555"

#: Each estimator and interval keeps its colour in every lesson.
COLOURS = {
    "petersen": "#0072B2",
    "chapman": "#009E73",
    "bailey": "#CC79A7",
    "ricker": "#56B4E9",
    "robson-flick": "#999933",
    "double tags": "#8C510A",
    "paulik": "#6699CC",
    "inverse": "#AA4499",
    "frequency test": "#44AA99",
    "dispersion test": "#AA4499",
    "z test": "#999933",
    "chapman's test": "#117733",
    "conditional test": "#6699CC",
    "schnabel": "#117733",
    "darroch": "#762A83",
    "schumacher-eschmeyer": "#B8860B",
    "mean petersen": "#0072B2",
    "waiting time": "#225588",
    "holgate": "#994455",
    "overton": "#C51B7D",
    "sequential chapman": "#117733",
    "m0": "#4477AA",
    "mt": "#228833",
    "mb": "#CC6677",
    "chao": "#AA3377",
    "jackknife": "#997700",
    "tanaka": "#CC6677",
    "marten": "#1B7F9E",
    "truncated binomial": "#661100",
    "truncated poisson": "#6699CC",
    "truncated geometric": "#228877",
    "negative binomial": "#CC6677",
    "beta-binomial": "#004488",
    "eberhardt": "#8C510A",
    "removal mle": "#1B5E9B",
    "zippin": "#5AAE61",
    "two catches": "#5AAE61",
    "carle-strub": "#C2649A",
    "profile": "#332288",
    "fixed-p": "#A6611A",
    "with marks": "#7B3294",
    "two catches with marks": "#7B3294",
    "separate p": "#2C7FB8",
    "common p": "#B35806",
    "one catch": "#B5446E",
    "leslie": "#007C91",
    "delury": "#9C4F96",
    "change in ratio": "#6B8E23",
    "schnute": "#00838F",
    "jolly-seber": "#005A9C",
    "schaefer": "#999933",
    "stratified": "#661100",
    "exact": "#332288",
    "wald": "#882255",
}

STYLE: dict[Any, Any] = {
    "figure.figsize": (7, 3.2),
    "figure.dpi": 100,
    "figure.facecolor": "white",
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": NOTE,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=[PLAIN, "#44AA99", "#AA4499", "#999933"]),
    "xtick.color": NOTE,
    "ytick.color": NOTE,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "lines.linewidth": 2,
    "legend.frameon": False,
    "legend.fontsize": 9,
}


def use_style() -> None:
    """Give every later figure the course's look, and make it sharp in a notebook."""
    mpl.rcParams.update(STYLE)
    from IPython.core.getipython import get_ipython

    if hasattr(get_ipython(), "kernel"):
        from matplotlib_inline.backend_inline import set_matplotlib_formats

        set_matplotlib_formats("retina")


def colour(name: str) -> str:
    """Return the colour of an estimator or interval, or a neutral one if it has none.

    Examples
    --------
    >>> colour("Chapman"), colour("my own")
    ('#009E73', '#44607A')
    """
    return COLOURS.get(name.lower(), PLAIN)


def axes_or_new(ax: Axes | None, height: float | None = None) -> Axes:
    """Return ``ax``, or the axes of a new pyplot figure."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=(7, height) if height else None)[1]


def thousands() -> StrMethodFormatter:
    """Return a tick format with separators, for an axis of animals."""
    return StrMethodFormatter("{x:,g}")
