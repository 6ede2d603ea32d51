"""Benchmarks: each figure is measured beside its baseline in one run."""
