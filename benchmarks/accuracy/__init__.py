"""The simulated censuses by which `python -m benchmarks.coverage` judges the estimators."""
