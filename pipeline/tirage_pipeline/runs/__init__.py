"""Draw a year, correct its sample, and verify it."""
