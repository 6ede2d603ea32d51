"""Results in words and table cells, for the terminal, the report and Prefect."""
