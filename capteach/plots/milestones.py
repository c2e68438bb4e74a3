"""Lesson 2.1: the history of the subject, one lane for each problem."""

from matplotlib.axes import Axes

from capteach.plots.style import FAINT, NOTE, PLAIN, axes_or_new

# The year, the name, and where the name goes: above (1) or below (-1), and which end is at the dot.
# The dates are those of Nyangoma (1991), chapter 2, except Petersen's, which is Pollock's.
_LANES = {
    "We cannot\ncount them all": [
        (1786, "Laplace", 1, "center"),
        (1896, "Petersen", -1, "center"),
        (1919, "Dahl", 1, "center"),
        (1930, "Lincoln", -1, "center"),
        (1933, "Jackson", 1, "left"),
    ],
    "Recaptures\nare few": [
        (1938, "Schnabel", 1, "center"),
        (1951, "Chapman; Bailey", -1, "right"),
        (1958, "Darroch", 1, "center"),
        (1966, "Gaskell and Parr", -1, "center"),
    ],
    "We cannot\nmark them": [
        (1939, "Leslie and Davis", 1, "right"),
        (1940, "Kelker", -1, "right"),
        (1947, "DeLury", 1, "left"),
        (1951, "Moran", -1, "left"),
    ],
    "Animals\nare not alike": [
        (1956, "Chapman and Junge", -1, "right"),
        (1972, "Fienberg", -1, "center"),
        (1978, "Burnham and Overton", 1, "center"),
    ],
    "Animals\ncome and go": [
        (1937, "Jackson", 1, "center"),
        (1947, "Fisher and Ford", -1, "center"),
        (1965, "Jolly; Seber", 1, "center"),
    ],
}
_BREAK, _SKIPPED = 1888, 92  # the empty century after Laplace is cut out of the axis


def timeline(*, ax: Axes | None = None) -> Axes:
    """Show when each of the subject's five problems was tackled, and by whom."""
    ax = axes_or_new(ax, height=4)
    for lane, events in enumerate(_LANES.values()):
        ax.axhline(lane, color=FAINT, linewidth=3, zorder=0)
        for year, name, side, end in events:
            at = year + _SKIPPED if year < _BREAK else year
            ax.plot(at, lane, "o", color=PLAIN)
            nudge = {"left": -4, "center": 0, "right": 4}[end]
            ax.annotate(
                name,
                (at, lane),
                (nudge, 10 * side),
                textcoords="offset points",
                ha=end,
                va="center",
                size=8.5,
            )
    ax.axvspan(_BREAK - 2.5, _BREAK + 0.5, color="white", zorder=1)
    ax.text(_BREAK - 1, 0, "//", ha="center", va="center", color=NOTE)
    years = range(1900, 1981, 20)
    ax.set_xticks([1786 + _SKIPPED, _BREAK - 1, *years], ["1786", "//", *map(str, years)])
    ax.set_yticks(range(len(_LANES)), list(_LANES), color="black", size=9.5)
    ax.set(xlim=(1870, 1996), ylim=(len(_LANES) - 0.4, -0.6), xlabel="Year of publication")
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    return ax
