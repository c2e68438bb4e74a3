"""The designs on which each estimator is measured. Each module lists its own in ``METHODS``."""
