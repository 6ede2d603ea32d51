"""How work is run: retries, threads and clusters, progress, waiting, and being told to stop."""
