"""Rerun notebooks, store them tidily, and regenerate the exercise sheets.

    python -m tools.refresh 3.1-estimators          a lesson and its sheet, by any start of their name
    python -m tools.refresh solutions/1.1-the-idea.ipynb
    python -m tools.refresh --all

With no names it only regenerates the exercises. Run twice, it changes nothing.
"""

import argparse
import base64
import hashlib
import io
import os
import sys
from collections import Counter
from pathlib import Path

import nbformat
import numpy as np
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from PIL import Image
from scipy.spatial import KDTree

from capteach.workspace.lab import drop_widget_views
from tools.sheets import label_for_nbgrader, without_answers

ROOT = Path(__file__).resolve().parents[1]
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
#: A figure's alternative text is in its cell's metadata, as ``mystnb.image.alt``.
_KEPT = ("tags", "mystnb")


def notebooks_in(*folders: Path) -> list[Path]:
    """List the notebooks under some folders, without Jupyter's checkpoints."""
    found = (path for folder in folders for path in folder.rglob("*.ipynb"))
    return sorted(path for path in found if path.parent.name != ".ipynb_checkpoints")


def run(notebook: NotebookNode) -> None:
    """Run every cell in this environment's kernel."""
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    os.environ.pop("CAPTEACH_STUDENT", None)  # stored solutions show the self-study numbers
    NotebookClient(
        notebook, kernel_name="python3", timeout=300, record_timing=False, coalesce_streams=True
    ).execute()


def tidy(notebook: NotebookNode) -> None:
    """Remove whatever differs from run to run, and shrink the pictures."""
    notebook.metadata, notebook.nbformat_minor = nbformat.from_dict(METADATA), 5
    drop_widget_views(notebook)
    repeats: Counter[str] = Counter()
    for cell in notebook.cells:
        repeats[cell.source] += 1
        cell.id = hashlib.sha256(f"{repeats[cell.source]} {cell.source}".encode()).hexdigest()[:8]
        cell.metadata = nbformat.from_dict({key: value for key in _KEPT if (value := cell.metadata.get(key))})
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output.data["image/png"] = _fewer_colours(output.data["image/png"])


def _fewer_colours(encoded: str) -> str:
    picture = Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB")
    # Pillow's own palettes shift flat areas of colour, so keep the commonest exactly and let it fill gaps.
    tally = sorted(picture.getcolors(picture.width * picture.height) or [], reverse=True)
    used = np.array([colour for _, colour in tally])
    filler = picture.quantize(80, Image.Quantize.MAXCOVERAGE).getpalette() or []
    palette = np.vstack([used[:40], np.reshape(filler, (-1, 3))[:80]]).astype(np.uint8)
    nearest, code = np.zeros(2**24, dtype=np.uint8), (2**16, 2**8, 1)
    nearest[used @ code] = KDTree(palette).query(used)[1]
    indexed = Image.fromarray(nearest[np.asarray(picture) @ code])
    indexed.putpalette(palette.tobytes())
    file = io.BytesIO()
    indexed.save(file, "PNG", optimize=True)
    return base64.b64encode(file.getvalue()).decode()


def write(notebook: NotebookNode, path: Path) -> None:
    """Write a notebook if it has changed, and say so."""
    content = (nbformat.writes(notebook) + "\n").encode()
    if not path.exists() or path.read_bytes() != content:
        path.write_bytes(content)
        print(f"wrote {path.parent.name}/{path.name}")


def refresh(path: Path) -> None:
    """Rerun one lesson or solution in place."""
    notebook = nbformat.read(path, as_version=4)
    run(notebook)
    tidy(notebook)
    if path.parent.name == "solutions":
        label_for_nbgrader(notebook)
    write(notebook, path)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", help="paths, or the starts of notebook names")
    parser.add_argument("--all", action="store_true", help="rerun every lesson and solution")
    options = parser.parse_args()

    known = notebooks_in(ROOT / "course", ROOT / "solutions")
    chosen = set(known if options.all else [])
    for name in options.names:
        matches = {path for path in known if path == Path(name).resolve() or path.name.startswith(name)}
        if not matches:
            parser.error(f"no lesson or solution matches {name!r}")
        chosen |= matches
    for path in sorted(chosen):
        try:
            refresh(path)
        except (CellExecutionError, ValueError) as error:
            sys.exit(f"{path.relative_to(ROOT)} was left as it was:\n{error}")
    for path in notebooks_in(ROOT / "solutions"):
        write(without_answers(nbformat.read(path, as_version=4)), ROOT / "exercises" / path.name)


if __name__ == "__main__":
    main()
