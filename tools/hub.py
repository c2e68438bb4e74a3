"""Drive hub/jupyterhub_config.py on loopback as students would, for the tests and the benchmark."""

import html
import json
import os
import re
import secrets
import subprocess
import sys
import time
import urllib.parse
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from http.cookiejar import CookieJar
from pathlib import Path
from typing import Any

import psutil
import websocket

from tools.browser import PATIENCE_MS, free_port

CONFIG = Path(__file__).resolve().parents[1] / "hub/jupyterhub_config.py"
COMMAND = [sys.executable, "-m", "jupyterhub", "-f", str(CONFIG)]
_PATIENCE = PATIENCE_MS / 1000


@dataclass(frozen=True)
class Hub:
    """A running hub."""

    address: str
    password: str
    folder: Path
    process: psutil.Process

    def workspace(self, name: str) -> Path:
        """Return the folder of a student's notebooks."""
        return self.folder / "students" / name / "capture-course"

    def wait_for(self, attempt: Callable[[], object]) -> None:
        """Repeat a request until it succeeds, or fail with the hub's log."""
        deadline = time.monotonic() + _PATIENCE
        while time.monotonic() < deadline and self.process.status() != psutil.STATUS_ZOMBIE:
            with suppress(OSError):
                if attempt():
                    return
            time.sleep(0.2)
        raise RuntimeError(f"The hub did not answer:\n{(self.folder / 'hub.log').read_text()}")


class Visitor:
    """One person's browser, with cookies of its own."""

    def __init__(self, hub: Hub) -> None:
        self.hub, self.server, self._token = hub, "", ""
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(CookieJar())
        )

    def open(self, path: str, form: dict[str, str] | None = None) -> tuple[str, str]:
        """Return the address at which a request ends up, and the page there."""
        data = urllib.parse.urlencode(form).encode() if form else None
        with self._opener.open(self.hub.address + path, data, _PATIENCE) as reply:
            return reply.url, reply.read().decode()

    def log_in(self, name: str, password: str) -> None:
        """Fill in the login form. A refusal raises ``HTTPError``."""
        xsrf = re.findall(r'name="_xsrf"\s+value="([^"]+)"', self.open("/hub/login")[1])[0]
        self.open("/hub/login", {"username": name, "password": password, "_xsrf": html.unescape(xsrf)})
        self.server = f"/user/{name.lower()}"

    def arrive(self) -> str:
        """Wait for the student's server, and return the address that it opens."""
        self.hub.wait_for(lambda: self.open("/hub/spawn")[0].startswith(self.hub.address + self.server))
        address, page = self.open(f"{self.server}/")
        self._token = re.findall(r'"token": "([^"]+)"', page)[0]
        return address

    def api(self, path: str, body: object = None, method: str | None = None) -> Any:
        """Call a path of the hub with the token that Lab's page was given."""
        data = None if body is None else json.dumps(body).encode()
        headers = {"Authorization": f"token {self._token}"}
        request = urllib.request.Request(self.hub.address + path, data, headers, method=method)
        with self._opener.open(request, timeout=_PATIENCE) as reply:
            return json.load(reply)

    def run(self, code: str) -> str:
        """Run code in a new kernel, which is left running, and return what it prints."""
        kernel = self.api(f"{self.server}/api/kernels", {"name": "python3"})["id"]
        address = f"{self.hub.address.replace('http', 'ws')}{self.server}/api/kernels/{kernel}/channels"
        header = {"msg_id": "run", "msg_type": "execute_request", "session": "visitor", "version": "5.3"}
        request = {"header": header, "parent_header": {}, "metadata": {}, "channel": "shell"}
        connection = websocket.create_connection(
            address, _PATIENCE, header={"Authorization": f"token {self._token}"}, http_no_proxy=["127.0.0.1"]
        )
        printed = ""
        with closing(connection):
            connection.send(json.dumps({**request, "content": {"code": code, "silent": False}}))
            while True:
                if isinstance(frame := connection.recv(), bytes):  # a widget's picture
                    continue
                message = json.loads(frame)
                if message["parent_header"].get("msg_id") != "run":
                    continue
                if message["msg_type"] == "error":
                    raise RuntimeError("\n".join(message["content"]["traceback"]))
                if message["content"].get("name") == "stdout":
                    printed += message["content"]["text"]
                if message["content"].get("execution_state") == "idle":
                    return printed


@contextmanager
def running_hub(folder: Path) -> Iterator[Hub]:
    """Run the shipped configuration in ``folder``, and stop every process that it starts."""
    port, password = free_port(), secrets.token_hex(16)
    environment = {**os.environ, "CAPTEACH_HUB_PASSWORD": password, "CAPTEACH_HUB_PORT": str(port)}
    environment = {name: value for name, value in environment.items() if not name.lower().endswith("_proxy")}
    with (folder / "hub.log").open("wb") as log:
        process = psutil.Popen(
            [*COMMAND, "--Spawner.args=--allow-root"],  # CI is often root
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
    try:
        hub = Hub(f"http://127.0.0.1:{port}", password, folder, process)
        hub.wait_for(lambda: Visitor(hub).open("/hub/login"))
        yield hub
    finally:
        started = [process, *process.children(recursive=True)]
        process.terminate()
        with suppress(psutil.TimeoutExpired):
            process.wait(30)
        for each in started:
            with suppress(psutil.NoSuchProcess):
                each.kill()
        psutil.wait_procs(started, 5)
