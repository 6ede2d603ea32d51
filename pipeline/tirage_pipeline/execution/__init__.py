"""Run a job's steps: retries, and batches on a Dask cluster."""
