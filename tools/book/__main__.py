"""Build the site from the committed notebooks, with every warning an error."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tools.book.pages import gather
from tools.refresh import ROOT


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", nargs="?", type=Path, default=ROOT / "_build/html", help="where to put it")
    out = parser.parse_args().out.resolve()
    with tempfile.TemporaryDirectory() as work:
        gather(source := Path(work, "source"))
        # The notebook reader leaves its own files beside the output, so build out of the way and then copy.
        settings: list[str | Path] = [
            "-q",
            "-W",
            "--keep-going",
            "-c",
            Path(__file__).parent,
            "-d",
            Path(work, "trees"),
        ]
        if status := subprocess.call([sys.executable, "-m", "sphinx", *settings, source, Path(work, "html")]):
            return status
        shutil.copytree(Path(work, "html"), out, dirs_exist_ok=True)
    print(f"Open {out / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
