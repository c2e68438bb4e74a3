"""The bias of every estimator, and the coverage of its default interval: python -m benchmarks.accuracy"""
