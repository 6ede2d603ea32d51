"""Tirage."""
