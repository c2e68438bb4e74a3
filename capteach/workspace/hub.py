"""A student's server on any JupyterHub: ``python -P -m capteach.workspace.hub``, as ``Spawner.cmd``.

The spawner runs this as the student. The copies are therefore the student's own, and no link left in a
workspace can make the hub, which is often root, write elsewhere. The hub itself needs no capteach.
"""

import os
import sys
from pathlib import Path

from capteach.workspace.files import copy_course
from capteach.workspace.lab import START_URL, prepare_lab

FOLDER = "~/capture-course"


def prepare_student() -> dict[str, object]:
    """Give the student of this server a workspace and an id, and return the server's options."""
    if not (login := os.environ.get("JUPYTERHUB_USER")):
        raise SystemExit("This is for JupyterHub to run. On your own computer use: capteach start DIR")
    # A hub whose logins are not the students' ids may have set the id already.
    os.environ["CAPTEACH_STUDENT"] = os.environ.get("CAPTEACH_STUDENT") or login
    workspace = Path(os.environ.get("JUPYTERHUB_ROOT_DIR") or FOLDER).expanduser().absolute()
    try:
        copy_course(workspace, solutions=False)
    except (OSError, ValueError) as problem:
        # Start all the same: Lab is the student's only way to free some disk or move what is in the way.
        print(f"capteach: the course in {workspace} was not brought up to date: {problem}", file=sys.stderr)
    options = prepare_lab(workspace if workspace.is_dir() else Path.home())
    return {**options, "ServerApp.default_url": START_URL}


def main() -> None:
    """Start JupyterHub's single-user server on the workspace. Arguments are passed on to it."""
    options = prepare_student()
    given = {argument.partition("=")[0] for argument in sys.argv[1:]}
    # Jupyter refuses an option that is given twice, so those in Spawner.args replace ours.
    ours = [f"--{name}={value}" for name, value in options.items() if f"--{name}" not in given]
    from jupyterhub.singleuser import main as serve

    serve([*ours, *sys.argv[1:]])


if __name__ == "__main__":
    main()
