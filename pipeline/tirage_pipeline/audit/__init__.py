"""Read a store as an auditor or an operator would: verify it, and say where it stands."""
