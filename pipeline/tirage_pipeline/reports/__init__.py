"""The report, its charts, exports and field lists."""
