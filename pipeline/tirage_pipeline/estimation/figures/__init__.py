"""Estimates and tables, from the answers and their weights."""
