"""How the time and memory of ``capteach estimate`` grow with a file: python -m benchmarks.field_sheets"""

import datetime
import time
import tracemalloc
from collections.abc import Callable

import numpy as np

from capteach import fieldwork, simulate


def tag_list(captures: int) -> bytes:
    """Write about this many captures, over twenty nights."""
    grid = simulate.lives(captures // 2, 20, 0.1, seed=1).histories
    night = [datetime.date(2024, 5, 1 + i) for i in range(20)]
    return "\n".join(["tag,date", *(f"{a:06},{night[i]}" for i, a in np.argwhere(grid.T))]).encode()


def removal_sheet(sites: int) -> bytes:
    """Write three passes at each of this many sites."""
    catches = simulate.removal(200, 0.4, 3, studies=sites, seed=1).catches.tolist()
    rows = (f"Site {i},{first},{second},{third}" for i, (first, second, third) in enumerate(catches))
    return "\n".join(["site,pass1,pass2,pass3", *rows]).encode()


def measure(content: bytes) -> tuple[float, float]:
    """Return the seconds and the peak megabytes to read, analyse and write out a file."""
    start = time.perf_counter()
    fieldwork.estimate(content).to_json()
    seconds = time.perf_counter() - start
    tracemalloc.start()
    fieldwork.estimate(content).to_json()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def main() -> None:
    work: dict[str, tuple[Callable[[int], bytes], int]] = {
        "captures": (tag_list, 10_000),
        "sites": (removal_sheet, 100),
    }
    for unit, (write, size) in work.items():
        fieldwork.estimate(write(size // 10))  # so that no import is timed
        (seconds, memory), (more_seconds, more_memory) = measure(write(size)), measure(write(10 * size))
        print(
            f"{10 * size:,} {unit} against {size:,}: {more_seconds / seconds:.1f} times the time and "
            f"{more_memory / memory:.1f} times the memory ({more_seconds:.1f} s, {more_memory:.0f} MB)"
        )


if __name__ == "__main__":
    main()
