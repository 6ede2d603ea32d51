"""Reports, charts, estimates and exports, all read from the store."""
