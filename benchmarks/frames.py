"""Time a step of every demonstration against making its figure afresh: python -m benchmarks.frames

Both sides compute the numbers and end with a PNG at the same resolution. No browser is involved.
"""

import io
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from capteach import demos
from capteach.demos import canvas
from capteach.demos.controls import Slider
from capteach.demos.demo import Demo

STEPS, TARGET = 5, 0.5


def steps_of(demo: Demo[Any]) -> list[dict[str, Any]]:
    """Return a few settings of the first slider that shows, or else of the first control."""
    control = next((each for each in demo.controls if isinstance(each, Slider)), demo.controls[0])
    if not isinstance(control, Slider):
        return [{control.name: control.extremes[(i + 1) % len(control.extremes)]} for i in range(STEPS)]
    step = control.step if control.start + STEPS * control.step <= control.high else -control.step
    values = (control.start + step * (i + 1) for i in range(STEPS))
    return [{control.name: min(max(value, control.low), control.high)} for value in values]


def seconds(work: Callable[..., object], *arguments: Any, **settings: Any) -> float:
    start = time.process_time()
    work(*arguments, **settings)
    return time.process_time() - start


def afresh(demo: Demo[Any]) -> None:
    with mpl.rc_context(canvas.STYLE):
        demo.draw_on(Figure(dpi=canvas.DPI)).savefig(io.BytesIO(), format="png")


def measure(demo: Demo[Any]) -> tuple[float, float, float]:
    """Return the median seconds of computing, of a live frame, and of a fresh figure."""
    demo.picture()
    times = [
        (seconds(demo.set, **settings), seconds(lambda: canvas.png(demo.picture())), seconds(afresh, demo))
        for settings in steps_of(demo)
    ]
    computing, frame, fresh = map(statistics.median, zip(*times, strict=True))
    return computing, frame, fresh


def main() -> None:
    made = {name: getattr(demos, name)() for name in sys.argv[1:] or demos.__all__}
    times = {name: measure(demo) for name, demo in made.items() if isinstance(demo, Demo)}
    shares = {
        name: (computing + frame) / (computing + fresh) for name, (computing, frame, fresh) in times.items()
    }
    for name in sorted(shares, key=shares.__getitem__, reverse=True):
        computing, frame, fresh = (1000 * each for each in times[name])
        print(
            f"{name}: {shares[name]:.2f} (computing {computing:.0f} ms, frame {frame:.0f}, afresh "
            f"{fresh:.0f})"
        )
    print(f"{sum(share <= TARGET for share in shares.values())} of {len(shares)} meet the target of {TARGET}")


if __name__ == "__main__":
    main()
