"""Import a register: continuity with earlier frames, checks and freezing."""
