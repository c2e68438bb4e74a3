"""Measure the resident memory of a hub and of each student on it: python -m benchmarks.hub."""

import tempfile
from pathlib import Path

import nbformat

from tools.hub import Visitor, running_hub

LESSON = "course/3-single-marking/3.1-estimators.ipynb"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, running_hub(Path(folder)) as hub:
        own = [hub.process, *hub.process.children()]
        for name in ("ab12", "cd34"):
            student = Visitor(hub)
            student.log_in(name, hub.password)
            student.arrive()
            cells = nbformat.read(hub.workspace(name) / LESSON, as_version=4).cells
            sources = [cell.source for cell in cells if cell.cell_type == "code"]
            student.run(f"for source in {sources!r}: get_ipython().run_cell(source).raise_error()")
        print(f"hub and proxy: {sum(each.memory_info().rss for each in own) / 1e6:.0f} MB")
        for server in set(hub.process.children()) - set(own):
            kernel = sum(each.memory_info().rss for each in server.children())
            print(f"a student: server {server.memory_info().rss / 1e6:.0f} MB, kernel {kernel / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
