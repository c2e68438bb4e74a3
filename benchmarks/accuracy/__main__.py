"""Measure every estimator and write docs/accuracy.md, or print the figures of just some."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tqdm import tqdm

from benchmarks.accuracy.measuring import TARGET, Outcome, every_method, measure
from benchmarks.accuracy.page import write_page

METHODS = every_method()


def _timed(task: tuple[int, int]) -> tuple[Outcome, float]:
    method, start = METHODS[task[0]], time.process_time()
    return measure(method, method.designs[task[1]]), time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names", nargs="*", help="the starts of calls, such as removal.mle; no page is then written"
    )
    parser.add_argument("--jobs", type=int, default=2, help="processes to use (default 2)")
    options = parser.parse_args()
    chosen = [i for i, method in enumerate(METHODS) if method.call.startswith(tuple(options.names or [""]))]
    if not chosen:
        parser.error("no method starts with that")
    tasks = [(i, j) for i in chosen for j in range(len(METHODS[i].designs))]
    results: dict[str, list[Outcome]] = {METHODS[i].call: [] for i in chosen}
    with ProcessPoolExecutor(options.jobs) as pool:
        progress = tqdm(pool.map(_timed, tasks), total=len(tasks), unit="design", disable=None)
        for (i, j), (outcome, seconds) in zip(tasks, progress, strict=True):
            method, design = METHODS[i], METHODS[i].designs[j]
            results[method.call].append(outcome)
            short = bool(design.adequate and outcome.coverage < TARGET)
            if options.names or short:
                tqdm.write(
                    f"{method.call}, {design.label}{'' if design.adequate else ' (thin)'}: bias "
                    f"{outcome.bias:+.1%}, "
                    f"coverage {outcome.coverage:.1%}{' SHORT' * short}, noted {outcome.noted:.0%}, "
                    f"{seconds:.1f} s"
                )
    if not options.names:
        write_page(METHODS, results, Path(__file__).resolve().parents[2] / "docs")


if __name__ == "__main__":
    main()
