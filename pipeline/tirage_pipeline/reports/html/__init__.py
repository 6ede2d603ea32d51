"""The report: one HTML file, written from the store alone."""
