"""A JupyterHub to try the course on. See docs/hub.md.

It has a TEST LOGIN and isolates nobody, so it is not for a real class. It keeps its database and the
students' folders in the folder that it is started from.
"""

import os
import sys
from pathlib import Path

from jupyterhub.utils import random_port

c = get_config()

# The course: the one line that a real hub needs. -P keeps a student's own modules out of the server.
c.Spawner.cmd = [sys.executable, "-P", "-m", "capteach.workspace.hub"]

# TEST LOGIN: whoever knows the one password can log in under any name, another student's included.
password = os.environ.get("CAPTEACH_HUB_PASSWORD", "")
if len(password) < 8:
    sys.exit("Set CAPTEACH_HUB_PASSWORD to a password of 8 characters or more, for the test login.")
c.JupyterHub.authenticator_class = "shared-password"
c.SharedPasswordAuthenticator.user_password = password
c.Authenticator.allow_all = True
c.Authenticator.username_pattern = r"[a-z0-9][a-z0-9._@-]{0,63}\Z"  # it becomes a folder's name

# TEST SPAWNER: every server runs as the account that started the hub, and can read all that it can.
c.JupyterHub.spawner_class = "simple"
homes = str(Path.cwd() / "students").replace("{", "{{").replace("}", "}}")
c.SimpleLocalProcessSpawner.home_dir_template = homes + "/{username}"
c.Spawner.http_timeout = 120

# This computer only. JupyterHub's default is every interface.
c.JupyterHub.bind_url = f"http://127.0.0.1:{int(os.environ.get('CAPTEACH_HUB_PORT', '8000'))}"
c.JupyterHub.hub_bind_url = f"http://127.0.0.1:{random_port()}"
c.ConfigurableHTTPProxy.api_url = f"http://127.0.0.1:{random_port()}"
c.Spawner.ip = "127.0.0.1"

# Find the proxy in this environment even if it has not been activated.
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', os.defpath)}"
