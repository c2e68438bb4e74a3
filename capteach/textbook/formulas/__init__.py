"""The corrected formulas and their trials. Each module has ``CORRECTIONS`` and ``WORDING``."""
