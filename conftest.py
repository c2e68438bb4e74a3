"""At the top of the project, so that it also covers doctests and notebooks that are run alone."""

import os

# A developer's own id would change the numbers of every sheet opened with a blank one.
os.environ.pop("CAPTEACH_STUDENT", None)
