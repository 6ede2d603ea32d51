"""What a design will give, from a frame alone: known before any fieldwork."""
