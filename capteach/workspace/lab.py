"""Open JupyterLab on a workspace."""

import os
import secrets
from pathlib import Path
from typing import Any

from capteach.workspace.files import START_PAGE, STATE_FOLDER

START_URL = f"/lab/tree/{START_PAGE}"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def drop_widget_views(notebook: dict[str, Any]) -> None:
    """Keep only the still picture of each demonstration.

    A stored widget dies with its kernel, and would come back as "model not found".
    """
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output["data"].pop(WIDGET_VIEW, None)


def before_save(model: dict[str, Any], **_: Any) -> None:
    """Jupyter's pre-save hook."""
    if model.get("type") == "notebook" and isinstance(model.get("content"), dict):
        drop_widget_views(model["content"])


def prepare_lab(workspace: Path) -> dict[str, object]:
    """Set this process's environment for a server of the course, and return the server's options."""
    workspace = workspace.resolve()
    # Use this environment's kernel, and keep the tabs of other Jupyter projects out of the course.
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    os.environ["JUPYTERLAB_WORKSPACES_DIR"] = str(workspace / STATE_FOLDER / "lab")
    from jupyter_server.services.kernels.kernelmanager import MappingKernelManager

    options: dict[str, object] = {
        "ServerApp.root_dir": workspace,
        "ContentsManager.pre_save_hook": f"{__name__}.{before_save.__name__}",
        "LabApp.default_url": START_URL,
        "LabApp.app_settings_dir": Path(__file__).with_name("lab_settings"),
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    }
    if hasattr(MappingKernelManager, "transport_encryption"):  # without it, newer kernels warn at each start
        options["MappingKernelManager.transport_encryption"] = "auto"
    return options


def launch(workspace: Path, *, port: int, browser: bool) -> None:
    """Serve the workspace to this computer alone, behind a token, until interrupted."""
    options = prepare_lab(workspace)
    from jupyterlab.labapp import LabApp

    token = secrets.token_hex(24)
    options |= {
        "ServerApp.ip": "127.0.0.1",
        "ServerApp.port": port,
        "ServerApp.port_retries": 50,
        "ServerApp.allow_root": hasattr(os, "geteuid") and os.geteuid() == 0,
        "ServerApp.answer_yes": True,
        "ServerApp.log_level": "ERROR",
        "LabApp.log_level": "ERROR",
        "ServerApp.open_browser": browser,
        "LabApp.open_browser": browser,
        "IdentityProvider.token": token,
    }
    # In this process, so that the token never shows in a list of running commands.
    server = LabApp.initialize_server(argv=[f"--{name}={value}" for name, value in options.items()])

    def announce() -> None:
        if port and server.port != port:
            print(f"Port {port} is busy, so the course uses port {server.port}.")
        print(
            "\nThe course is running. If no browser opens, paste this address into one:\n\n"
            f"    http://127.0.0.1:{server.port}{server.base_url}lab/tree/{START_PAGE}?token={token}\n\n"
            "Leave this window open while you work. To stop, save your notebooks and press Ctrl+C here.",
            flush=True,
        )

    server.io_loop.add_callback(announce)
    server.start()
