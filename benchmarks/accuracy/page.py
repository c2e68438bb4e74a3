"""Writing the results as one picture and one table."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from benchmarks.accuracy.measuring import STUDIES, TARGET, Method, Outcome, unmeasured
from capteach.plots.style import FAINT, MISS, NOTE, PLAIN, STYLE

Results = Mapping[str, Sequence[Outcome]]
_LOWEST_SHOWN = 70

_METHOD = f"""# Accuracy

How often does each default 95% interval hold the truth, when the method's own assumptions are true? This
page is written by `python -m benchmarks.accuracy`: do not edit it. Broken assumptions do far more harm than
anything here; see lesson 7.2.

Each estimator is tried on designs from tiny to large, listed in `benchmarks/accuracy/grids`. A design is
scored exactly, by listing its outcomes, or else from {STUDIES:,} seeded studies (1,000 where marked †, for
a general optimiser). That leaves a simulation error of about 0.2 points (0.7 for †). A study with no
interval counts as a miss. Bias is the mean error of the finite estimates, as a share of the truth.

The target is {TARGET:.0%} or more on every adequate design. {{verdict}}

![A row for each estimator, with a dot at the coverage of each design.](accuracy.png)

| Call | Adequate means | Bias, if adequate | Coverage, if adequate | Lowest on thinner designs |
|---|---|---|---|---|
"""


def _adequate(method: Method, results: Results, wanted: bool = True) -> list[Outcome]:
    pairs = zip(method.designs, results[method.call], strict=True)
    return [outcome for design, outcome in pairs if design.adequate == wanted]


def _span(shares: Sequence[float], form: str) -> str:
    known = [100 * share for share in shares if math.isfinite(share)]
    extremes = (min(known), max(known)) if known else ()
    ends = dict.fromkeys(format(end, form) if end < 1000 else "over +1,000" for end in extremes)
    return " to ".join(ends) + "%" if ends else "none"


def _row(method: Method, results: Results) -> str:
    good, thin = _adequate(method, results), _adequate(method, results, False)
    coverage = _span([each.coverage for each in good], ".1f")
    if short := [each for each in good if each.coverage < TARGET]:
        coverage = f"**{coverage}**" + ", with a note" * all(each.noted >= 0.5 for each in short)
    worst = min(thin, key=lambda each: each.coverage, default=None)
    lowest = (
        ""
        if worst is None
        else _span([worst.coverage], ".1f")
        + ", with a note" * (worst.coverage < TARGET and worst.noted >= 0.5)
    )
    call, _, part = method.call.partition(" ")
    name = f"`{call}` {part}".strip() + " †" * (method.studies < STUDIES)
    return (
        f"| {name} | {method.rule} | {_span([each.bias for each in good], '+z.0f')} | {coverage} | "
        f"{lowest} |\n"
    )


def _picture(methods: Sequence[Method], results: Results) -> Figure:
    rows = math.ceil(len(methods) / 2)
    figure = Figure(figsize=(11, 1 + 0.19 * rows), layout="constrained")
    for ax, part in zip(figure.subplots(1, 2), (methods[:rows], methods[rows:]), strict=True):
        ax.axvspan(100 * TARGET, 101, color=FAINT, alpha=0.5, linewidth=0)
        ax.axvline(95, color=NOTE, linewidth=0.8)
        for height, method in enumerate(part):
            for design, outcome in zip(method.designs, results[method.call], strict=True):
                place = 100 * outcome.coverage
                color = MISS if design.adequate and outcome.coverage < TARGET else PLAIN
                shape = "o" if place >= _LOWEST_SHOWN else "<"
                ax.plot(
                    max(place, _LOWEST_SHOWN),
                    height,
                    shape,
                    color=color,
                    markersize=4,
                    markerfacecolor=color if design.adequate else "none",
                    markeredgewidth=0.7,
                )
        ax.set(xlim=(_LOWEST_SHOWN - 1, 101), ylim=(rows, -1), xlabel="Coverage (%)")
        ax.set_yticks(range(len(part)), [method.call for method in part], size=7.5)
        ax.grid(axis="y", color=FAINT, linewidth=0.4)
    figure.suptitle(
        "Filled dots are adequate designs, and hollow ones thinner designs. The shaded band meets "
        "the target.",
        size=10,
    )
    return figure


def write_page(methods: Sequence[Method], results: Results, folder: Path) -> None:
    """Write ``accuracy.md`` and ``accuracy.png``."""
    short = [
        each for each in methods if any(outcome.coverage < TARGET for outcome in _adequate(each, results))
    ]
    designs = sum(len(each.designs) for each in methods)
    verdict = (
        f"Of {len(methods)} estimates, on {designs} designs in all, {len(methods) - len(short)} meet it."
    )
    if short:
        verdict += (
            ' The others are in bold. "With a note" means that most results on such a design carry a warning.'
        )
    text = _METHOD.format(verdict=verdict) + "".join(_row(method, results) for method in methods)
    text += "\nNot measured:\n\n" + "".join(f"- `{call}`: {why}\n" for call, why in unmeasured().items())
    (folder / "accuracy.md").write_text(text, encoding="utf-8")
    with mpl.rc_context(STYLE):
        _picture(methods, results).savefig(folder / "accuracy.png", dpi=110, metadata={"Software": None})
