"""Estimate how many animals there are, and see how well each method does.

Import the part you need, such as ``from capteach import single``. Nothing is imported here, so that
the estimators load without the plotting and notebook libraries.
"""
