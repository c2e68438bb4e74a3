"""Settings for marking the sheets with nbgrader. Copy this into its course folder; see docs/hub.md."""

c = get_config()

c.CourseDirectory.course_id = "capteach"

# The wording of exercises/. nbgrader's own stub raises, which would stop Run All in an unfinished sheet.
c.ClearSolutions.code_stub = {"python": "# Your work goes here. Replace the three dots with your answer."}
c.ClearSolutions.text_stub = "*Double-click here and write your answer.*"

# Otherwise a right answer scores 0 if its check was deleted.
c.OverwriteCells.add_missing_cells = True
