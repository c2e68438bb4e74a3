"""The corrected formulas and their trials. Each module lists its own in ``CORRECTIONS``."""
