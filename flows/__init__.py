"""Steps of the pipeline as plain functions, and the Prefect flows that wrap them."""
