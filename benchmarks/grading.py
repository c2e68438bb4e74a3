"""Time grading 300 sheets against running 5 of them: python -m benchmarks.grading"""

import copy
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat

from capteach.exercises import open_sheet
from capteach.exercises.sheet import RECORD_TYPE
from tools import refresh

#: The sheet that takes longest to set, and so to grade.
SHEET = "3.1-estimators"
STUDENTS, RUN = 300, 5


def hand_in(folder: Path) -> None:
    """Write a solved sheet for each student, with the records that their own checks would leave."""
    solution = nbformat.read(refresh.ROOT / "solutions" / f"{SHEET}.ipynb", as_version=4)
    for student in (f"s{number}" for number in range(STUDENTS)):
        notebook, sheet = copy.deepcopy(solution), open_sheet(SHEET, student)
        for cell in notebook.cells:
            cell.source = cell.source.replace('student_id = ""', f'student_id = "{student}"')
            for output in cell.get("outputs", []):
                if record := output.get("data", {}).get(RECORD_TYPE):
                    question = sheet.question(record["question"])
                    record.update(student=student, answer=question.record(question.answer))
        nbformat.write(notebook, folder / f"{student}.ipynb")


def main() -> None:
    with tempfile.TemporaryDirectory() as work, tempfile.TemporaryDirectory() as out:
        hand_in(Path(work))
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "capteach", "grade", work, "--out", out], check=True)
        grading = time.perf_counter() - start
        megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (
            1e6 if sys.platform == "darwin" else 1e3
        )
        start = time.perf_counter()
        for path in sorted(Path(work).iterdir())[:RUN]:
            refresh.run(nbformat.read(path, as_version=4))
        running = time.perf_counter() - start
    print(
        f"Grading {STUDENTS} takes {grading / running:.2f} of the time to run {RUN} ({grading:.1f} s, "
        f"{megabytes:.0f} MB)"
    )


if __name__ == "__main__":
    main()
