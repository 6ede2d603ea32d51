"""The designs side by side, on a stored frame."""
