import os

import pytest

from tools import browser as drive


@pytest.fixture(scope="module")
def browser():
    if not drive.find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "No Chromium: install it, or set CAPTEACH_CHROMIUM."
        )
    with drive.chromium() as running:
        yield running
