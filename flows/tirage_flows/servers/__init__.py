"""The Prefect server that a flow runs on: a configured one, or one that Tirage starts."""
