import importlib.util
import os

import pytest


def require(extra, *modules):
    if not all(map(importlib.util.find_spec, modules)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            f'The instructors\' extra "{extra}" is not installed: pip install -e ".[{extra}]"'
        )


@pytest.fixture(scope="session")
def nbgrader_extra():
    require("nbgrader", "nbgrader")


@pytest.fixture(scope="session")
def hub_extra():
    require("hub", "jupyterhub", "configurable_http_proxy")
