"""Samples, field lists and frames as CSV, Parquet or Excel files."""
