"""One module per sheet, named after its lesson: ``s3_1_estimators`` holds ``3.1-estimators``.

A module lists its ``PARTS``. A part takes a random stream and yields the questions on one made-up study.
Its name seeds that stream, so renaming a part, or changing its draws, would change students' numbers.
"""
