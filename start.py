"""Install the course and open it: python start.py. Run its tests: python start.py --test."""

import os
import runpy
import sys

# This file keeps to syntax that any Python can read, so that an old one reaches the message.
if sys.version_info < (3, 11):
    sys.exit(
        "capteach needs Python 3.11 or newer, and this is Python %d.%d.\n" % sys.version_info[:2]
        + "Try 'python3 start.py', or install a newer Python from https://www.python.org/downloads/."
    )

if __name__ == "__main__":
    here = os.path.dirname(os.path.abspath(__file__))
    runpy.run_path(os.path.join(here, "tools", "bootstrap.py"), run_name="__main__")
