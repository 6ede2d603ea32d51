"""Arrow in, files out: each written whole or not at all."""
