"""Each municipality's population in one year, from the surveys around it."""
