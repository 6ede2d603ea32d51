"""The sections of the design file."""
