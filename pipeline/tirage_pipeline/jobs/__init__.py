"""The jobs that change a store: import, draw and rerun, amend, approve, withdraw."""
