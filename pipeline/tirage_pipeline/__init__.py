"""The jobs, in plain Python. Each folder imports only from those below it: see pyproject.toml."""
